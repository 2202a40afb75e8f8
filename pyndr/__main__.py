from pyndr.cli import main

main()
