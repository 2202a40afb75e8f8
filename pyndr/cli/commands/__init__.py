"""One module for each command, which it calls `command`. Each is a thin layer over a call."""
