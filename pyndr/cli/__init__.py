"""The `pyndr` command. Results go to standard output; progress and errors go to standard error."""

import os
import sys
import warnings
from importlib import import_module
from pkgutil import iter_modules

import click

import pyndr
from pyndr.cli import commands
from pyndr.cli.terminal import tell
from pyndr.errors import PyndrError, PyndrWarning


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(pyndr.__version__)
def _group() -> None:
    """Learn noisy deictic rules from examples of a stochastic world."""


def main() -> None:
    warnings.simplefilter("always", PyndrWarning)
    warnings.showwarning = lambda message, *_: tell(f"warning: {message}")
    for module in iter_modules(commands.__path__):
        _group.add_command(import_module(f"{commands.__name__}.{module.name}").command)
    try:
        _group(prog_name="pyndr")
    except PyndrError as error:
        tell(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        tell(f"error: cannot write the results: {error.strerror}")
        # Python would try to flush them again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
