"""pyndr learns noisy deictic rules from examples of a stochastic world.

The names below are the public interface; docs/python.md describes them. The rest is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyndr.advice import advise
    from pyndr.engine.checkup import doctor
    from pyndr.errors import PyndrError, PyndrWarning
    from pyndr.formats.example_file import load_examples, save_examples
    from pyndr.inspection import inspect
    from pyndr.learning.learner import Interrupted, learn
    from pyndr.logic.state import Example, State
    from pyndr.model import Model, load_model
    from pyndr.pddl.export import export
    from pyndr.planning.acting import run
    from pyndr.planning.planner import plan
    from pyndr.teaching.report import write_report
    from pyndr.toplevel import shell
    from pyndr.worlds import generate, load_world

__version__ = "0.1.0"
__all__ = [
    "Example",
    "Interrupted",
    "Model",
    "PyndrError",
    "PyndrWarning",
    "State",
    "advise",
    "doctor",
    "export",
    "generate",
    "inspect",
    "learn",
    "load_examples",
    "load_model",
    "load_world",
    "plan",
    "run",
    "save_examples",
    "shell",
    "write_report",
]

# Each module is imported at first use, which keeps `pyndr --help` quick.
_HOMES = {
    "advice": ["advise"],
    "engine.checkup": ["doctor"],
    "errors": ["PyndrError", "PyndrWarning"],
    "formats.example_file": ["load_examples", "save_examples"],
    "learning.learner": ["Interrupted", "learn"],
    "logic.state": ["Example", "State"],
    "model": ["Model", "load_model"],
    "inspection": ["inspect"],
    "pddl.export": ["export"],
    "planning.acting": ["run"],
    "planning.planner": ["plan"],
    "teaching.report": ["write_report"],
    "toplevel": ["shell"],
    "worlds": ["generate", "load_world"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"pyndr.{module}"), name)
        raise AttributeError(f"module 'pyndr' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
