"""Examples from a PDDL problem and a plan for it."""

import re
from collections.abc import Sequence
from pathlib import Path
from random import Random

from pyndr.errors import PyndrError
from pyndr.formats.decoding import opening
from pyndr.formats.pddl.expressions import Spellings
from pyndr.formats.pddl.names import unescape
from pyndr.formats.pddl.plan import is_plan, read_plan
from pyndr.formats.pddl.task import Task, read_task
from pyndr.formats.text import PathLike, read_start, source_name
from pyndr.logic.facts import Action
from pyndr.logic.spelling import did_you_mean
from pyndr.logic.state import Example, State
from pyndr.worlds.ppddl.transitions import draw
from pyndr.worlds.ppddl.walks import initial

_DEFINITION = re.compile(r"\(\s*define\b", re.IGNORECASE)
_PROBLEM = re.compile(r"\(\s*define\s*\(\s*problem\b", re.IGNORECASE)


def replay(
    problem: PathLike, plan: PathLike, domain: PathLike | None = None, *, seed: int = 0
) -> list[Example]:
    """The trajectory of `plan` from the problem's first state. `seed` draws random effects."""
    task, rng = read_task(problem, domain), Random(seed)
    where = initial(task, rng)
    state = State(where.facts(), task.objects)
    examples: list[Example] = []
    for line, words in read_plan(plan):
        place = source_name(plan), line
        try:
            action = _action(task, words)
        except PyndrError as error:
            raise PyndrError(error.cause, *place) from None
        operator = task.operators[action.name]
        binding = dict(zip(operator.parameters, action.args, strict=True))
        for conditions, what in (
            (operator.typing, "types"),
            (operator.precondition, "precondition"),
        ):
            if next(iter(where.solutions(conditions, binding)), None) is None:
                cause = f"step {len(examples) + 1}, {action}, does not meet the action's {what}"
                raise PyndrError(cause, *place)
        where = where.changed(*draw(operator.effects, where, binding, rng)[0].net(where))
        before, state = state, State(where.facts(), task.objects)
        examples.append(Example(before, action, state, from_trajectory=True, place=place))
    return examples


def _action(task: Task, words: list[str]) -> Action:
    """In the spelling of the domain and the problem, since planners change the case."""

    def spelled(word: str, names: Sequence[str], kind: str) -> str:
        name = unescape(word)
        if (found := name if name in names else Spellings(names).get(name)) is None:
            raise PyndrError(f"there is no {kind} {name}{did_you_mean(name, names)}")
        return found

    name = spelled(words[0], list(task.operators), "action")
    args = tuple(spelled(word, list(task.objects), "object") for word in words[1:])
    if len(args) != (arity := len(task.operators[name].parameters)):
        raise PyndrError(f"{Action(name, args)} has the wrong arity: in the domain it is {arity}")
    return Action(name, args)


def is_replay(files: Sequence[str]) -> bool:
    """Whether they start with a PDDL file and end with a plan."""
    return bool(_DEFINITION.match(_start(files[0]))) and is_plan(_start(files[-1]))


def replay_files(files: Sequence[str], domain: PathLike | None, seed: int = 0) -> list[Example]:
    """Each problem in `files` is followed by its plans. A domain may stand before them."""
    examples: list[Example] = []
    problem, waiting = None, False
    for file in files:
        is_definition = _DEFINITION.match(start := _start(file))
        if is_definition and not _PROBLEM.search(start):
            domain = file
        elif is_definition and waiting:
            break
        elif is_definition or problem is None:
            problem, waiting = file, True
        else:
            examples += replay(problem, file, domain, seed=seed)
            waiting = False
    if waiting or not examples:
        cause = "expected a PDDL problem, and after it a plan"
        raise PyndrError(cause, source_name(problem or files[0]))
    return examples


def _start(path: str) -> str:
    """A pipe is not looked into, since it can be read only once."""
    text = read_start(path) if Path(path).is_file() else ""
    return opening(text, len(text))
