"""Paths and helpers that several test modules use."""

import os
import subprocess
import sys
from pathlib import Path

from pyndr import Example, State
from pyndr.api.algorithm import choose_algorithm
from pyndr.engine.installation import locate
from pyndr.learning.factor import FactorLearner
from pyndr.learning.score import static_and_fluent
from pyndr.learning.stopping import Limit
from pyndr.settings import Settings

ROOT = Path(__file__).parent.parent
BLOCKS = ROOT / "examples" / "blocks"
OUTSIDE_DATA = Path(os.environ.get("PYNDR_TEST_DATA", ROOT / "build" / "data")).resolve()
AMLGYM, IPPC = OUTSIDE_DATA / "amlgym", OUTSIDE_DATA / "ippc"
PYNDR = str(Path(sys.executable).with_name("pyndr"))


def run(*args, env=None, **options):
    """Runs the installed command."""
    return subprocess.run(
        [PYNDR, *map(str, args)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | (env or {}),
        timeout=120,
        **options,
    )


def plain_swipl():
    """The program that belongs with Janus's library, or else the one on PATH."""
    return next(locate().home.glob("bin/*/swipl"), "swipl")


def step(state, action, add=(), delete=(), objects=()):
    """An example, given by what changes."""
    before = State(state, objects)
    return Example(before, action, before.changed(add, delete))


def learner_of(examples, concepts=(), **options):
    """One action's learner, for a `with` block."""
    method = choose_algorithm(Settings().updated(**options)).method
    return FactorLearner(examples, concepts, (), method, static_and_fluent(examples), Limit())
