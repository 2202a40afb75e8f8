"""The relations that ILP is taught with. The laws are written apart from the product."""

import pytest
from laws.classroom import ancestor, eastbound, even, grandparent, questions, sibling

import pyndr
from pyndr.formats.prolog_text import concept_text
from pyndr.invention.unfolding import unfolded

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
