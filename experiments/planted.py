"""How often the search finds rules as good as the random ones that its examples came from.

A planted model has two or three actions. Each has up to three chained references, a context, and
a split into two rules, whose outcomes overlap and may include noise. The states have predicates of
arity 0 to 3, and functions with integer, symbolic and object values.
"""

import argparse
import tempfile
import time
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from resumable import ROOT, kept, spread

import pyndr

OBJECTS = 5
FLAGS, MARKS, SINGLES = ("lit", "calm"), ("red", "big", "old"), ("home", "king")
MAPS, RELATIONS, SHAPES = ("next", "mate"), ("likes", "owes"), ("cube", "ball", "cone")


def random_state(rng: Random) -> pyndr.State:
    names = [f"n{n}" for n in rng.sample(range(10_000), OBJECTS)]
    pairs = list(product(names, repeat=2))
    facts = [flag for flag in FLAGS if rng.random() < 0.5]
    facts += [f"{single}({rng.choice(names)})" for single in SINGLES]
    facts += [f"{m}({x})" for m in (*MARKS, "wet") for x in names if rng.random() < 0.5]
    for name in MAPS:
        facts += [
            f"{name}({x},{y})" for x, y in zip(names, rng.sample(names, OBJECTS), strict=True)
        ]
    facts += [f"{r}({x},{y})" for r in RELATIONS for x, y in pairs if rng.random() < 0.45]
    facts += [f"judge({x},{y},{rng.choice(names)})" for x, y in pairs]
    for x in names:
        facts += [f"size({x})={rng.randrange(6)}", f"shape({x})={rng.choice(SHAPES)}"]
        facts += [f"boss({x})={rng.choice(names)}"]
    return pyndr.State(facts)


def random_reference(rng: Random, known: list[str], new: str) -> str:
    a, b = rng.choice(known[-2:] or [new]), rng.choice(known or [new])
    options = [f"{single}({new})" for single in SINGLES]
    if known:
        options += [f"{name}({x},{y})" for name in MAPS for x, y in ((a, new), (new, a))]
        options += [f"boss({a}) = {new}", f"judge({a},{b},{new})"]
    return f"{new}: [{rng.choice(options)}]"


def random_tests(rng: Random, variables: list[str]) -> Iterator[tuple[str, str]]:
    """Literals with their negations, each about another symbol."""
    for name in rng.sample([*FLAGS, *MARKS, *RELATIONS, "size", "shape"], 4):
        x, y = rng.choices(variables, k=2)
        if name == "size":
            bound = rng.randint(2, 4)
            yield f"size({x}) >= {bound}", f"size({x}) < {bound}"
        elif name == "shape":
            shape = rng.choice(SHAPES)
            yield f"shape({x}) = {shape}", f"shape({x}) \\= {shape}"
        else:
            atom = (
                name if name in FLAGS else f"{name}({x})" if name in MARKS else f"{name}({x},{y})"
            )
            yield atom, f"\\+ {atom}"


def random_rules(rng: Random, action: str, arity: int) -> Iterator[str]:
    variables, references = list("XY"[:arity]), []
    for new in "ABC"[: rng.randint(1, 3)]:
        references.append(random_reference(rng, variables, new))
        variables.append(new)
    head = f"{action}({','.join(variables[:arity])})" if arity else action
    split, *tests = islice(random_tests(rng, variables), rng.randint(2, 3))
    context = [rng.choice(signs) for signs in tests]
    x, y, z = rng.choices(variables, k=3)
    # `wet` often holds already, so the outcomes overlap.
    first = f"[wet({x}), {rng.choice([f'seen({y})', f'size({y}) = 0', f'boss({y}) = {z}'])}]"
    second = rng.choice([f"[wet({x})]", f"[\\+ wet({z}), tied({y},{z})]"])
    noise = rng.choice([0, 0.03])
    for literal, (p, q) in zip(split, ((0.8, 0.1), (0.2, 0.6)), strict=True):
        outcomes = f"{p}: {first}, {q}: {second}, {1 - p - q - noise:.2f}: [], {noise}: noise"
        conditions = f"[{', '.join(references)}], [{', '.join([*context, literal])}]"
        yield f"rule({head}, {conditions}, [{outcomes}])."


class Planted:
    """Half of its examples are covered by a rule. Noise draws two relations anew."""

    def __init__(self, number: int) -> None:
        rng = Random(f"model {number}")
        self.arities = {f"act{n}": rng.randint(0, 2) for n in range(rng.randint(2, 3))}
        rules = [rule for item in self.arities.items() for rule in random_rules(rng, *item)]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.pl")
            path.write_text("\n".join(["pyndr_model(1).", *rules]))
            self.model = pyndr.load_model(path)

    def example(self, rng: Random) -> pyndr.Example:
        name, covered = rng.choice(sorted(self.arities)), rng.random() < 0.5
        while True:
            state = random_state(rng)
            objects = sorted(state.objects)
            args = ",".join(rng.choices(objects, k=self.arities[name]))
            action = f"{name}({args})" if args else name
            prediction = self.model.predict(state, action)
            if bool(prediction.rule) == covered:
                break
        others = [f"{name}({x},{y})" for name in RELATIONS for x, y in product(objects, repeat=2)]
        noisy = state.changed(rng.sample(others, len(others) // 2), others)
        states = [*(outcome.state for outcome in prediction.outcomes), noisy]
        weights = [*(outcome.probability for outcome in prediction.outcomes), prediction.noise]
        return pyndr.Example(state, action, rng.choices(states, weights)[0])


class Result(NamedTuple):
    number: int
    learned: float
    planted: float
    seconds: float


def trial(number: int, n: int) -> Result:
    """Both models' scores on the training examples."""
    world = Planted(number)
    examples = pyndr.generate(world, n, seed=number)
    began = time.process_time()
    model = pyndr.learn(examples)
    seconds = time.process_time() - began
    scores = (each.evaluate(examples).score for each in (model, world.model))
    return Result(number, *scores, seconds)


def kept_trial(number: int, n: int, folder: Path) -> Any:
    return Result(*kept(folder / f"{n}-{number}.json", lambda: trial(number, n)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=100, help="the first model's number")
    parser.add_argument("--models", type=int, default=40)
    parser.add_argument("-n", type=int, default=1000, help="examples, of all actions together")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "planted")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    numbers = range(options.first, options.first + options.models)
    results = spread(kept_trial, [(k, options.n, options.cache) for k in numbers], options.jobs)
    missed = [result for result in results if result.learned < result.planted]
    for number, learned, planted, _ in missed:
        print(f"model {number}: {learned:.1f}, where the planted rules score {planted:.1f}")
    slowest = max(result.seconds for result in results)
    print(f"reached in {len(results) - len(missed)} of {len(results)}; slowest {slowest:.1f} s")


if __name__ == "__main__":
    main()
