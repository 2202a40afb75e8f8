"""Writes questions about random families. `ask(X, Y)` makes `yes` true if X is Y's grandparent.

python examples/family/questions.py family.jsonl
"""

import sys
from collections.abc import Iterator
from random import Random

import pyndr

NAMES = ["ash", "bo", "cy", "dee", "eli", "fen", "gil", "hui", "ira", "jo", "kim", "lou", "max"]


def answers(parents: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """The law, which pyndr is not told. Change it to teach another relation."""
    return {(x, y) for x, z in parents for other, y in parents if other == z}


def questions(count: int, size: int = 8, seed: int = 0) -> Iterator[pyndr.Example]:
    """Each question has a family of its own. Every other answer is yes."""
    rng = Random(seed)
    for number in range(count):
        people = rng.sample(NAMES, size)
        links = [
            (role, rng.choice(people[side:i:2][-2:]), child)
            for i, child in enumerate(people[2:], 2)
            for side, role in enumerate(["mother", "father"])
        ]
        true = answers({(parent, child) for _, parent, child in links})
        says_yes = number % 2 == 0
        x, y = rng.choice([(x, y) for x in people for y in people if ((x, y) in true) == says_yes])
        state = [f"{role}({parent},{child})" for role, parent, child in links]
        yield pyndr.Example(state, f"ask({x},{y})", state + ["yes"] * says_yes)


if __name__ == "__main__":
    pyndr.save_examples(questions(200), sys.argv[1])
