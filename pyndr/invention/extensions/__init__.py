"""What pyndr adds to the invention of section 5.2. `--paper` uses none of it."""
