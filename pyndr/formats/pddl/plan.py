"""Plans as planners write them: `(pickup a)` on each line, perhaps with a time and a duration."""

import re

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.logic.facts import excerpt
from pyndr.logic.python_values import joint_action

REPLAY = "`pyndr replay PROBLEM PLAN` makes examples of a problem and a plan"

_TIME = r"(?:step\s*+)?\d[\d.]*+\s*+:\s*+"
_ACTION = re.compile(r"\(\s*+(\w[^():]*+)\)")
_STEP = re.compile(rf"(?:{_TIME})?((?>(?:{_ACTION.pattern}\s*+)+))(?:\[[\w.:; ]*+\])?")
# FF prints its plan without brackets, in the middle of its other output.
_FF_PLAN = "found legal plan as follows"
_FF_STEP = re.compile(rf"{_TIME}(\w[\w -]*+)")


def is_plan(start: str) -> bool:
    """`start` is what follows a file's opening comments."""
    line = _code(start.partition("\n")[0])
    return bool(_STEP.fullmatch(line)) or _is_joint(line)


def read_plan(path: PathLike) -> list[tuple[int, list[str]]]:
    """Each step's line, and its action and arguments."""
    text, source = read_text(path), source_name(path)
    from_ff = _FF_PLAN in text
    steps: list[tuple[int, list[str]]] = []
    for number, line in enumerate(map(_code, text.split("\n")), 1):
        if from_ff:
            if (found := _FF_STEP.fullmatch(line)) and found[1] != "REACH-GOAL":
                steps.append((number, found[1].split()))
        elif found := _STEP.fullmatch(line):
            steps += [(number, action.split()) for action in _ACTION.findall(found[1])]
        elif _is_joint(line):
            joint = joint_action(found[0] for found in _ACTION.finditer(line))
            raise PyndrError(joint.cause, source, number)
        elif line:
            cause = f"expected a step such as (pickup a), not {excerpt(line)}"
            raise PyndrError(cause, source, number)
    if not steps:
        raise PyndrError("the plan has no steps", source)
    return steps


def _is_joint(line: str) -> bool:
    return bool(re.match(rf"\[\s*{_ACTION.pattern}\s*,", line))


def _code(line: str) -> str:
    return line.partition(";")[0].strip()
