"""The `pyndr` command. Results go to standard output; progress and errors go to standard error."""

import os
import sys
import warnings

from pyndr.cli.commands import commands
from pyndr.cli.terminal import tell
from pyndr.errors import PyndrError, PyndrWarning


def main() -> None:
    warnings.simplefilter("always", PyndrWarning)
    warnings.showwarning = lambda message, *_: tell(f"warning: {message}")
    try:
        commands(prog_name="pyndr")
    except PyndrError as error:
        tell(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        tell(f"error: cannot write the results: {error.strerror}")
        # Python would try to flush them again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
