"""What `suite.py --without NAME` can switch off.

A switch is a context manager inside which `pyndr.learn` does without one of our additions. Where
no option does that, use `unittest.mock.patch`. A switch is entered once for each task, so it has
to be reusable, as a patch is.
"""

from contextlib import AbstractContextManager
from functools import wraps
from types import ModuleType
from typing import Any
from unittest.mock import patch

from pyndr import learn
from pyndr.invention.extensions import rounds
from pyndr.invention.extensions.paths import Paths
from pyndr.invention.extensions.propose import Candidates
from pyndr.learning.extensions import chains, guided, replace_lits, replace_refs
from pyndr.learning.factor import FactorLearner


def options(**fixed: Any) -> AbstractContextManager[Any]:
    """These options of `pyndr.learn` win over a task's own."""
    return patch("pyndr.learn", lambda examples, **given: learn(examples, **given | fixed))


def operator(module: ModuleType, name: str) -> AbstractContextManager[Any]:
    """The operator finds nothing."""
    return patch.object(module, name, wraps(getattr(module, name))(lambda *_: []))


SWITCHES: dict[str, AbstractContextManager[Any]] = {
    "refine": options(refine=False),
    "wider": options(wider=False),
    "factors": patch("pyndr.learning.action.divide", lambda *_: []),
    "challenge": patch.object(FactorLearner, "challenge", lambda *_, **__: iter(())),
    "AddLits": operator(guided, "add_lits"),
    "ChangeRanges": operator(replace_lits, "change_ranges"),
    "ReplaceLits": operator(replace_lits, "replace_lits"),
    "ReplaceRefs": operator(replace_refs, "replace_refs"),
    "AddChains": operator(chains, "add_chains"),
    "paths": patch.object(Paths, "_build", lambda *_: None),
    "look-ahead": patch.object(Candidates, "look_ahead", lambda candidates: candidates),
    "SimplestLiterals": patch.object(rounds, "simpler_twins", lambda *_: []),
}
