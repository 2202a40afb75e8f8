"""The relations that inductive logic programming is taught with.

A task takes a random generator and a number of objects. It gives some facts, and the tuples of
objects of which the relation is true.
"""

from random import Random

import pyndr


def then(first, second):
    return {(a, c) for a, b in first for other, c in second if b == other}


def repeated(steps):
    more = steps | then(steps, steps)
    return steps if more == steps else repeated(more)


def family(rng, size):
    facts = {
        (role, rng.choice(range(side, child, 2)[-2:]), child)
        for child in range(2, size)
        for side, role in enumerate(["mother", "father"])
    }
    return facts, {fact[1:] for fact in facts}


def grandparent(rng, size):
    facts, parents = family(rng, size)
    return facts, then(parents, parents)


def ancestor(rng, size):
    facts, parents = family(rng, size)
    return facts, repeated(parents)


def sibling(rng, size):
    parents = {(rng.randrange(child // 2 + 1), child) for child in range(1, size)}
    pairs = {(a, b) for z, a in parents for other, b in parents if z == other and a != b}
    return {("parent", *pair) for pair in parents}, pairs


def even(rng, size):
    facts = {("zero", 0), *(("succ", n, n + 1) for n in range(size - 1))}
    return facts, {(n,) for n in range(0, size, 2)}


def eastbound(rng, size):
    facts, east = {("train", 0), ("train", 1)}, set()
    for car in range(2, size):
        train, kinds = rng.randrange(2), [k for k in ("short", "closed") if rng.random() < 0.5]
        facts |= {("has_car", train, car), *((kind, car) for kind in kinds)}
        east |= {(train,)} if len(kinds) == 2 else set()
    return facts, east


TASKS = (grandparent, ancestor, sibling, even, eastbound)


def questions(task, count, size, seed=0):
    """Examples in which `ask` makes `yes` true if the relation holds, as it does in over half."""
    rng = Random(size + 1000 * seed)
    while count:
        facts, true = task(rng, size)
        if not true:
            continue
        args = rng.choice(sorted(true))
        args = args if count % 2 else tuple(rng.randrange(size) for _ in args)
        names = [f"o{n}" for n in rng.sample(range(1000), size)]
        action, *state = (
            f"{name}({','.join(names[n] for n in rest)})"
            for name, *rest in [("ask", *args), *facts]
        )
        yield pyndr.Example(state, action, state + ["yes"] * (args in true))
        count -= 1
