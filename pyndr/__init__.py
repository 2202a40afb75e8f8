"""pyndr learns noisy deictic rules from examples of a stochastic world.

The names below are the public interface; docs/python.md describes them. The rest is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyndr.api.define import define
    from pyndr.api.explore import explore
    from pyndr.api.learn import Interrupted, learn
    from pyndr.api.run import run
    from pyndr.api.shell import shell
    from pyndr.engine.querying import shortest_plan
    from pyndr.errors import PyndrError, PyndrWarning
    from pyndr.exporting.domain import export
    from pyndr.formats.example_file import load_examples
    from pyndr.formats.python_examples import save_examples
    from pyndr.logic.state import Example, State
    from pyndr.model import Model, load_model
    from pyndr.planning.planner import plan
    from pyndr.reports.advice import advise
    from pyndr.reports.checkup import doctor
    from pyndr.reports.inspection import inspect
    from pyndr.reports.page.report import write_report
    from pyndr.worlds.environment import from_gymnasium
    from pyndr.worlds.ppddl.replay import replay
    from pyndr.worlds.registry import load_world
    from pyndr.worlds.sampling import generate

__version__ = "0.1.0"
__all__ = [
    "Example",
    "Interrupted",
    "Model",
    "PyndrError",
    "PyndrWarning",
    "State",
    "advise",
    "define",
    "doctor",
    "explore",
    "export",
    "from_gymnasium",
    "generate",
    "inspect",
    "learn",
    "load_examples",
    "load_model",
    "load_world",
    "plan",
    "replay",
    "run",
    "save_examples",
    "shell",
    "shortest_plan",
    "write_report",
]

# Each module is imported at first use, which keeps `pyndr --help` quick.
_HOMES = {
    "api.define": ["define"],
    "api.explore": ["explore"],
    "api.learn": ["Interrupted", "learn"],
    "api.run": ["run"],
    "api.shell": ["shell"],
    "engine.querying": ["shortest_plan"],
    "errors": ["PyndrError", "PyndrWarning"],
    "exporting.domain": ["export"],
    "formats.example_file": ["load_examples"],
    "formats.python_examples": ["save_examples"],
    "logic.state": ["Example", "State"],
    "model": ["Model", "load_model"],
    "planning.planner": ["plan"],
    "reports.advice": ["advise"],
    "reports.checkup": ["doctor"],
    "reports.inspection": ["inspect"],
    "reports.page.report": ["write_report"],
    "worlds.environment": ["from_gymnasium"],
    "worlds.ppddl.replay": ["replay"],
    "worlds.registry": ["load_world"],
    "worlds.sampling": ["generate"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"pyndr.{module}"), name)
        raise AttributeError(f"module 'pyndr' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
