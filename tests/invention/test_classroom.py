"""The relations that ILP is taught with. The laws here are written apart from the product."""

from random import Random

import pytest

import pyndr
from pyndr.formats.prolog_text import concept_text
from pyndr.invention.unfolding import unfolded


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


def questions(task, count, size):
    rng = Random(size)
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


PARENT = ["father_or_mother(X, Y) :- father(X, Y).", "father_or_mother(X, Y) :- mother(X, Y)."]
DEFINITIONS = {
    grandparent: [
        *PARENT,
        "father_or_mother_twice(X, Y) :- father_or_mother(X, Z), father_or_mother(Z, Y).",
    ],
    ancestor: [*PARENT, "father_or_mother_plus(X, Y) :- closure(father_or_mother, X, Y)."],
    sibling: ["same_parent(X, Y) :- parent(Z, X), parent(Z, Y), X \\= Y."],
    even: [
        "succ_twice(X, Y) :- succ(X, Z), succ(Z, Y).",
        "zero_succ_twice_star(X) :- zero(Y), closure0(succ_twice, Y, X).",
    ],
    eastbound: ["has_car_closed_and_short(X) :- has_car(X, Y), closed(Y), short(Y)."],
}


@pytest.mark.parametrize("task", DEFINITIONS)
def test_the_textbook_definition_is_invented(task, tmp_path):
    model = pyndr.learn(questions(task, 300, size=9), invent=True)
    assert "\n".join(map(concept_text, model.concepts)).splitlines() == DEFINITIONS[task]
    model.save(tmp_path / "model.pl")
    loaded = pyndr.load_model(tmp_path / "model.pl")
    assert loaded.concepts == model.concepts
    assert {p.probability for p in loaded.predict_all(questions(task, 100, size=14))} == {1}


def test_the_paper_has_no_composition_and_no_disjunction():
    events = []
    pyndr.learn(questions(grandparent, 10, size=5), invent=True, paper=True, watch=events.append)
    names = [c.name for event in events if event.kind == "proposal" for c in event.proposed]
    assert names
    assert not [name for name in names if "_or_" in name or "_twice" in name or "_then_" in name]


@pytest.mark.parametrize(
    ("helper", "concept", "expected"),
    [
        ("h(X) :- p(X, Y), q(Y).", "c(X) :- p(X, Y), h(Y).", "c(X) :- p(X, Y), p(Y, Z), q(Z)."),
        ("h(X) :- q(X), r(X).", "c(X) :- q(X), h(X).", "c(X) :- q(X), r(X)."),
        ("h(X) :- \\+ q(X).", "c(X) :- h(Y), p(X, Y).", "c(X) :- p(X, Y), \\+ q(Y)."),
        ("h(X) :- p(X, _).", "c(X) :- q(X), \\+ h(X).", "c(X) :- q(X), \\+ p(X, _)."),
        # Some object is not q, which is not to say that none is.
        ("h(X) :- \\+ q(X).", "c :- h(_).", None),
        # The objects with a p are fewer than the pairs.
        ("h(X) :- p(X, _).", "c = N :- aggregate_all(count, h(_), N).", None),
    ],
)
def test_unfolding_keeps_the_meaning(helper, concept, expected, model_of):
    vocabulary = "v(X) :- p(X, X), q(X), r(X)."
    path = model_of(f"{helper} {concept} {vocabulary}")
    helper, concept = path.concepts[:2]
    result = unfolded(concept, helper)
    assert (result and concept_text(result)) == expected
