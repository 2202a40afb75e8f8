"""Runs libPRADA's learning program, and measures its rules by turning them into a pyndr model."""

import re
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import pyndr
from benchmarking.measure import Bench, Row, measure

_ATOM = re.compile(r"(-?)(\w+)\(([^)]*)\)")


def learn(bench: Bench, program: str, name: str, world: Any, n: int) -> Row:
    """For worlds without functions."""
    examples = pyndr.load_examples(bench.examples(name, world, n))
    folder = bench.folder / "prada"
    folder.mkdir(exist_ok=True)
    spellings = _write_input(examples, folder)
    row = measure(Path(program).resolve(), "--p-min", "1e-7", folder=folder)
    clauses = _clauses((folder / "learned_rules.dat").read_text(), spellings)
    (folder / "model.pl").write_text("\n".join(["pyndr_model(1).", *clauses]))
    return row._replace(distance=bench.distance(folder / "model.pl", world))


def _write_input(examples: list[pyndr.Example], folder: Path) -> dict[str, str]:
    """It wants numbers for objects and no underscores. Gives our spelling of each of its names."""
    objects = sorted({name for example in examples for name in example.state.objects})
    declared: dict[str, str] = {}
    spellings: dict[str, str] = {}

    def written(fact: str, kind: str) -> str:
        name, *args = re.findall(r"[^(),]+", fact)
        theirs = name.replace("_", "")
        spellings[theirs] = name
        declared[theirs] = f"{theirs} {len(args)} {kind} binary\n"
        return f"{theirs}({' '.join(str(60 + objects.index(arg)) for arg in args)})"

    with (folder / "data.dat").open("w") as file:
        for example in examples:
            before, after = (
                "".join(f"{written(fact, 'primitive')} " for fact in state)
                for state in (example.state, example.next_state)
            )
            print(before, written(str(example.action), "action"), after, "", sep="\n", file=file)
    (folder / "symbols.dat").write_text("".join(sorted(declared.values())))
    return spellings


def _clauses(learned: str, spellings: dict[str, str]) -> Iterator[str]:
    """Its free variables have to have one binding among the other objects; a concept says so.

    Its default rule is left out, so that it predicts no change, which is the kindest reading.
    """

    def literals(line: str) -> list[str]:
        return [
            "\\+ " * bool(sign) + spellings[name] + (f"({', '.join(args.split())})" if args else "")
            for sign, name, args in _ATOM.findall(line)
        ]

    for number, block in enumerate(learned.split("ACTION:\n")[1:]):
        action, _, context, _, *rest = block.splitlines()
        if "default()" in action:
            continue
        given = re.findall(r"\b[A-Z]\b", action)
        every = list(dict.fromkeys([*given, *re.findall(r"\b[A-Z]\b", context)]))
        body = [*literals(context), *(f"{a} \\= {b}" for a, b in combinations(every, 2))]
        heads = [
            f"r{number}_{k}({', '.join(every[:k])})" for k in range(len(given), len(every) + 1)
        ]
        yield f"{heads[-1]} :- {', '.join(body) or f'{given[0]} = {given[0]}'}."
        yield from (f"{head} :- {heads[-1]}." for head in heads[:-1])
        references = [f"{v}: [{h}]" for v, h in zip(every[len(given) :], heads[1:], strict=True)]
        lines = [line for line in rest if line.startswith("  ")]
        total = sum(float(line.split()[0]) for line in lines)
        outcomes = [
            f"{float(line.split()[0]) / total:.9f}: "
            + ("noise" if "<noise>" in line else f"[{', '.join(literals(line))}]")
            for line in lines
        ]
        parts = (", ".join(references), heads[0], ", ".join(outcomes))
        yield "rule({}, [{}], [{}], [{}]).".format(literals(action)[0], *parts)
