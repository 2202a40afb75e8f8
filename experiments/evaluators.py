"""Could PPDDL worlds run on prolog/formula.pl? Puts the questions of `generate` to both evaluators.

A question is whether some conditions have a solution in a state. Each evaluator stops at the first
solution, and their answers have to agree. Prolog is not charged for crossing the bridge, for
building states or for ordering conjuncts, while Python is charged for its indexes and join order.
"""

import json
import subprocess
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any
from unittest.mock import patch

from ippc import find_problems

import pyndr
from pyndr.engine.wire import Wire, encode
from pyndr.logic.facts import quote
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    ForAll,
    Formula,
    Not,
    Or,
    Variable,
    substitute,
    walk,
)
from pyndr.logic.ppddl import Conditions, counterexample, free_variables, relation_types
from pyndr.worlds.ppddl.situation import Binding, Relation, Situation

Questions = dict[Situation, list[tuple[Conditions, Binding]]]

# Writing out every state of a large problem would take far longer than the measurement.
MAX_STATES = 400


def record(problem: Path, examples: int) -> Questions:
    """What `generate` asks, without what the evaluator asks itself on the way."""
    asked: Questions = {}
    solutions, holds = Situation.solutions, Situation.holds
    inside = False

    def noting_solutions(where: Situation, goals: Any, binding: Binding, rng: Any = None) -> Any:
        nonlocal inside
        found = solutions(where, goals, binding, rng)
        if inside:
            yield from found
            return
        asked.setdefault(where, []).append((tuple(goals), binding))
        while True:
            inside = True
            solution = next(found, None)
            inside = False
            if solution is None:
                return
            yield solution

    def noting_holds(where: Situation, condition: Formula, binding: Binding) -> bool:
        if inside:
            return holds(where, condition, binding)
        return next(noting_solutions(where, [condition], binding), None) is not None

    with patch.multiple(Situation, solutions=noting_solutions, holds=noting_holds):
        pyndr.generate(problem, examples)
    return {
        where: asked[where] for where in Random(0).sample([*asked], min(len(asked), MAX_STATES))
    }


def in_python(asked: Questions) -> tuple[float, list[list[int]]]:
    """The indexes are built anew, and states share a relation if they did in `generate`."""
    fresh = {r: Relation(r.rows) for where in asked for r in where.relations.values()}
    copies = [
        Situation(where.task, {name: fresh[r] for name, r in where.relations.items()}, where.values)
        for where in asked
    ]
    start = process_time()
    answers = [
        [int(next(where.solutions(*question), None) is not None) for question in questions]
        for where, questions in zip(copies, asked.values(), strict=True)
    ]
    return process_time() - start, answers


def ordered(conditions: Sequence[Formula], bound: set[Variable]) -> And:
    """For Prolog: tests as soon as their variables are bound, and predicates before types."""

    def rank(goal: Formula) -> tuple[bool, ...]:
        free = free_variables(goal)
        if not isinstance(goal, Atom):
            return not free <= bound, True, True
        return not free <= bound, False, bool(relation_types(goal.name)), not free & bound

    def nested(goal: Formula) -> Formula:
        match goal:
            case ForAll():
                return Not(ordered(counterexample(goal), set(free_variables(goal))))
            case Not(inner):
                return Not(nested(inner))
            case And(parts) | Or(parts):
                return type(goal)(tuple(map(nested, parts)))
        return goal

    rest, goals = list(conditions), []
    while rest:
        goal = min(rest, key=rank)
        rest.remove(goal)
        bound = bound | free_variables(goal)
        goals.append(goal)
    return And(tuple(map(nested, goals)))


def prolog_text(wire: Wire) -> str:
    if not isinstance(wire, list):
        return quote(wire).replace("\n", "\\n") if isinstance(wire, str) else str(wire)
    functor, parts = wire[0], ",".join(map(prolog_text, wire[1:]))
    if functor == "$VAR":
        return f"_V{parts}"
    return f"[{parts}]" if functor == "[]" else prolog_text(functor) + (parts and f"({parts})")


def in_prolog(asked: Questions, folder: Path) -> tuple[float, list[list[int]]]:
    with (folder / "questions.pl").open("w", encoding="utf-8") as file:
        for where, questions in asked.items():
            facts: list[Wire] = [["=", [f, *args], n] for (f, args), n in where.values.items()]
            facts += [[name, *row] for name, r in where.relations.items() for row in r.rows]
            formulas = [
                encode(substitute(ordered(goals, set(binding)), dict(binding.items())))
                for goals, binding in questions
            ]
            file.write(prolog_text(["questions", ["[]", *facts], ["[]", *formulas]]) + ".\n")
    goal = "replay('questions.pl', Seconds, Answers), print([Seconds, Answers])"
    command = ["swipl", "-g", goal, "-t", "halt", str(Path(__file__).resolve().with_suffix(".pl"))]
    seconds, answers = json.loads(subprocess.check_output(command, cwd=folder))
    return seconds, answers


def triangle(side: int, domain: Path, folder: Path) -> Path:
    """A problem for triangle tireworld with side * side locations, half of them on roads."""
    cells = [(row, column) for row in range(1, side + 1) for column in range(1, side + 1)]
    inside = [(row, column) for row, column in cells if row + column <= side + 1]
    facts = ["(vehicle-at l-1-1) (not-flattire)"]
    for row, column in inside:
        ends = [(row + 1, column), (row - 1, column + 1)] + [(row, column + 1)] * (row % 2)
        facts += [f"(road l-{row}-{column} l-{r}-{c})" for r, c in ends if (r, c) in inside]
        facts += [f"(spare-in l-{row}-{column})"] * (row % 2 == 0)
    objects = " ".join(f"l-{row}-{column}" for row, column in cells)
    path = folder / f"side-{side}.pddl"
    path.write_text(
        f"{domain.read_text()}\n(define (problem large) (:domain triangle-tire) "
        f"(:objects {objects} - location) (:init {' '.join(facts)}))"
    )
    return path


def rows(path: Path, examples: int, sides: Sequence[int], folder: Path) -> Iterator[str]:
    problems = [(problem.parent.name, problem) for problem in find_problems(path, 1)]
    for name, problem in [each for each in problems if "triangle" in each[0]]:
        problems += [(name, triangle(n, problem.with_name("domain.pddl"), folder)) for n in sides]
    for name, problem in problems:
        asked = record(problem, examples)
        task = next(iter(asked)).task
        goals = tuple(goals for questions in asked.values() for goals, _ in questions)
        if task.derived or any(isinstance(node, Arithmetic) for node in walk(goals)):
            yield f"| {name} | not compared: it has derived predicates or arithmetic | | | | |"
            continue
        (python, expected), (prolog, answers) = in_python(asked), in_prolog(asked, folder)
        if answers != expected:
            raise SystemExit(f"the evaluators disagree on {problem}")
        each = [f"{1e6 * seconds / len(goals):.0f}" for seconds in (python, prolog)]
        cells = [name, len(task.objects), len(goals), *each, f"{prolog / python:.1f}"]
        yield f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a folder of domains' folders, or one problem")
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it works")
    options = parser.parse_args()
    examples, sides = (20, [5]) if options.quick else (1000, [11, 21, 41])
    print("| Domain | Objects | Questions | Python (µs) | Prolog (µs) | Ratio |")
    print("| --- " * 6 + "|")
    with TemporaryDirectory() as folder:
        for row in rows(options.path, examples, sides, Path(folder)):
            print(row, flush=True)


if __name__ == "__main__":
    main()
