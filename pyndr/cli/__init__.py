"""The `pyndr` command. Results go to standard output; progress and errors go to standard error."""

import atexit
import gc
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

# Looking for cycles after every 700 new objects, as Python does, takes a tenth of a small job. This
# many objects hold a few megabytes.
_OBJECTS_PER_COLLECTION = 50_000


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(pyndr.__version__)
def _group() -> None:
    """Learn noisy deictic rules from examples of a stochastic world."""


def _tune_process() -> None:
    """The command has its process to itself, unlike the library."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # the system frees what is left faster than the collector does
    # numpy's threads cost as much to start as its import, and --jobs says how many cores to use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def main() -> None:
    _tune_process()
    warnings.simplefilter("always", PyndrWarning)
    warnings.showwarning = lambda message, *_: tell(f"warning: {message}")
    names = [module.name for module in iter_modules(commands.__path__)]
    for name in {*names} & {*sys.argv[1:2]} or names:
        _group.add_command(import_module(f"{commands.__name__}.{name}").command)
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
