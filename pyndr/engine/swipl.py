"""The program swipl, made from its library: `python swipl.py LIBRARY ARGUMENT...`.

The shell runs this, so it needs no executable and always gets the Prolog that Janus uses. It is run
by its path, and so imports nothing of pyndr.
"""

import ctypes
import os
import signal
import sys

_kept: list[object] = []  # Prolog goes on using its arguments


def initialise(library: str, options: list[str]) -> bool:
    """Starts Prolog in this process. Its plugins look for its functions among the global ones."""
    words = [os.fsencode(word) for word in ("swipl", *options)]
    arguments = (ctypes.c_char_p * (len(words) + 1))(*words)
    _kept.append(arguments)
    return bool(ctypes.CDLL(library, ctypes.RTLD_GLOBAL).PL_initialise(len(words), arguments))


def main(library: str, *options: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's handler would never get to run
    prolog = ctypes.CDLL(library)
    prolog.PL_halt(0 if initialise(library, list(options)) and prolog.PL_toplevel() else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
