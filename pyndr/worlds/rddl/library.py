"""Keeping pyRDDLGym's prints, warnings and exceptions from the user."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from unittest.mock import patch

import numpy as np

from pyndr.errors import PyndrError

# A message may hold a whole array of values.
_LONGEST_CAUSE = 300
_ABOUT_THE_INSTANCE = re.compile("the instance|init-state|non-fluents block")


def import_pyrddlgym() -> None:
    """To be called before the other modules of this package are imported."""
    try:
        # It would switch off the windows of the user's own plots.
        with quietly(), patch("matplotlib.use"):
            import_module("pyRDDLGym")
    except ImportError as error:
        cause = f"an RDDL world needs pyRDDLGym ({error}): pip install 'pyndr[rddl]'"
        raise PyndrError(cause) from None


@contextmanager
def quietly() -> Iterator[None]:
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        yield


@contextmanager
def explained(domain: str, instance: str) -> Iterator[None]:
    """Turns an exception into one line. Bad RDDL raises many kinds, with no common base."""
    try:
        # Both branches of an `if` are computed, so the one not taken may divide by zero.
        with np.errstate(all="ignore"):
            yield
    except PyndrError:
        raise
    except Exception as error:
        cause, _, expression = str(error).partition("\n>> ")
        if not type(error).__name__.startswith("RDDL"):
            cause = f"pyRDDLGym fails on it with {type(error).__name__}: {cause}"
        source = instance if _ABOUT_THE_INSTANCE.search(cause) else domain
        if expression:
            cause = f"{_shortened(cause).rstrip('.')}, in {_shortened(expression)}"
        raise PyndrError(cause if expression else _shortened(cause), source) from None


def _shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_CAUSE else line[:_LONGEST_CAUSE] + "..."
