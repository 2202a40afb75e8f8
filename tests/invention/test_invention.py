from random import Random

import pytest
from support import BLOCKS, run, step

import pyndr
from pyndr import PyndrError
from pyndr.engine.dataset import Dataset
from pyndr.formats.gloss import gloss
from pyndr.formats.prolog_text import concept_text
from pyndr.invention import operators
from pyndr.invention.basis import used_literals
from pyndr.invention.concept_pool import ConceptPool
from pyndr.invention.lockstep import Processes
from pyndr.invention.operators import pattern
from pyndr.logic.formula import Atom, Compare, Not, Some, Variable, mentioned
from pyndr.logic.vocabulary import Vocabulary
from pyndr_sims.forest import chain, links

ON, BLOCK, SIZE = pattern("on", 2), pattern("block", 1), pattern("size", 1)


def distance(model, world):
    return model.evaluate(pyndr.generate(world, 400, seed=999), world).distance


@pytest.fixture(scope="module")
def towers():
    """The model, and the events of its search."""
    events = []
    examples = pyndr.generate("towers", 1200, seed=7)
    return pyndr.learn(examples, invent=True, watch=events.append), events


def test_the_rules_pick_out_the_held_block_the_top_and_the_height(towers):
    """By extension, in fresh states that have more blocks than any that it learned from."""
    model, _ = towers
    seen = set()
    for example in pyndr.generate(pyndr.load_world("towers", blocks=9), 150, seed=8):
        state, under = example.state, links(example.state, "on")
        (table,) = (x for x in state.objects if f"table({x})" in state)
        held = state.objects - {table, *under}
        target = min(under)
        top = chain({below: above for above, below in under.items()}, target)[-1]
        if not held:
            outcomes = model.predict(state, f"pickup({target})").outcomes
            assert {o.delete for o in outcomes} == {(f"on({top},{under[top]})",), ()}
            assert model.predict(state, f"puton({target})").rule is None
            continue
        chances = {o.add: o.probability for o in model.predict(state, f"puton({target})").outcomes}
        is_tall = len(chain(under, top)) - 1 >= 4
        assert chances[(f"on({min(held)},{top})",)] == pytest.approx(
            0.3 if is_tall else 0.9, abs=0.12
        )
        assert model.predict(state, f"pickup({target})").rule is None
        seen.add(is_tall)
    assert seen == {True, False}


@pytest.mark.parametrize("world", ["river", "office"])
def test_worlds_that_need_a_closure_and_a_count(world):
    examples = pyndr.generate(world, 1500, seed=3)
    model = pyndr.learn(examples, invent=True)
    definitions = " ".join(map(concept_text, model.concepts))
    assert "closure" in definitions
    assert "aggregate_all" in definitions
    assert distance(model, world) < 0.03


def taps(count, size):
    """A tap runs unless the pump at the end of its hose, or any pump that feeds that, is dry."""
    rng = Random(size)
    for _ in range(count):
        pumps = rng.sample([f"p{n}" for n in range(size)], size)
        feeder = {pump: rng.choice(pumps[:n]) for n, pump in enumerate(pumps) if n}
        dry, sources = rng.sample(pumps, 1), rng.sample(pumps, 3)
        state = [f"dry({dry[0]})", *(f"fed({a},{b})" for a, b in feeder.items())]
        state += [f"fits(t{n},h{n})" for n in range(3)]
        state += [f"from(h{n},{pump})" for n, pump in enumerate(sources)]
        tap = rng.randrange(3)
        runs = dry[0] not in chain(feeder, sources[tap])
        yield pyndr.Example(state, f"turn(t{tap})", state + [f"runs(t{tap})"] * runs)


def test_a_concept_at_the_end_of_a_chain_of_references():
    model = pyndr.learn(taps(400, size=6), invent=True)
    assert model.evaluate(list(taps(100, size=9))).log_likelihood == pytest.approx(0, abs=0.01)


def test_the_names_of_predicates_do_not_matter():
    examples = pyndr.generate("river", 100, seed=1)

    def disguised(state):
        return [fact.replace("flows", "halt").replace("frozen", "anything") for fact in state]

    others = [
        pyndr.Example(disguised(e.state), e.action, disguised(e.next_state), e.state.objects)
        for e in examples
    ]
    scores = [pyndr.learn(e, invent=True).evaluate(e).score for e in (examples, others)]
    assert scores[0] == pytest.approx(scores[1])


def test_a_world_that_needs_no_concept_gets_the_plain_rules(gripper_examples, gripper_model):
    model = pyndr.learn(gripper_examples, invent=True)
    assert (model.concepts, model.rules) == ((), gripper_model.rules)


def test_concepts_that_do_not_pay_are_given_up():
    """Two concepts raise the score of these three examples by 6.5."""
    examples = pyndr.load_examples(BLOCKS / "worked-example.pl")
    assert pyndr.learn(examples, invent=True, concept_alpha=2).concepts
    assert not pyndr.learn(examples, invent=True, concept_alpha=4).concepts


def test_rules_that_imitate_a_concept_case_by_case_are_given_up():
    """On these examples the first round writes a rule for each height of stack."""
    model = pyndr.learn(pyndr.generate("towers", 2000, seed=0), invent=True)
    assert len(model.rules) <= 6


def test_invention_builds_on_supplied_concepts(write):
    path = write("upstream(X, Y) :- closure(flows, Y, X).")
    model = pyndr.learn(pyndr.generate("river", 600), invent=True, concepts=path)
    assert model.concepts[0].name == "upstream"
    assert "upstream_count(X) = N :- aggregate_all(count, upstream(X, _), N)." in str(model)


def test_a_concept_has_to_earn_its_price():
    examples = pyndr.generate("river", 60)
    assert pyndr.learn(examples, invent=True).concepts
    assert not pyndr.learn(examples, invent=True, concept_alpha=1000).concepts


def test_the_rounds_are_told(towers):
    _, events = towers
    proposals = [event for event in events if event.kind == "proposal"]
    verdicts = [event for event in events if event.kind == "verdict"]
    assert (
        [p.round for p in proposals]
        == [v.round for v in verdicts]
        == [*range(1, len(verdicts) + 1)]
    )
    assert [v.score for v in verdicts] == sorted(v.score for v in verdicts)
    assert {d.reason for d in proposals[1].discarded} == {
        "constant",
        "already tried",
        "same extension",
    }
    assert proposals[-1].looks_ahead
    assert "no_on_and_on_star" in [concept.name for concept in verdicts[-1].kept]


def test_no_count_stands_in_for_a_plain_concept(towers):
    """The only count that towers needs is the height, and only to tell tall stacks from low."""
    model, _ = towers
    counts = {concept.name for concept in model.concepts if concept.value is not None}
    literals = [literal for rule in model.rules for literal in rule.antecedent.literals]
    tests = {(x.op, x.right) for x in literals if counts.intersection(mentioned(x))}
    assert len(counts) == 1
    assert tests <= {("=<", 3), (">=", 4)}


@pytest.mark.parametrize(
    ("concepts", "clauses"),
    [
        (
            operators.quantify(ON, "any"),
            "on_some(X) :- on(X, _). on_all(X) :- forall(any(Y), on(X, Y)). "
            "some_on(X) :- on(_, X). all_on(X) :- forall(any(Y), on(Y, X)).",
        ),
        (
            operators.quantify(BLOCK, "any"),
            "some_block :- block(_). all_block :- forall(any(X), block(X)).",
        ),
        (
            operators.close(ON),
            "on_plus(X, Y) :- closure(on, X, Y). on_star(X, Y) :- closure0(on, X, Y).",
        ),
        (
            operators.conjoin(BLOCK, Not(pattern("some_on", 1))),
            "block_and_no_on(X) :- block(X), \\+ some_on(X).",
        ),
        (
            operators.conjoin(BLOCK, ON),
            "block_and_on(X, Y) :- block(X), on(X, Y). on_to_block(X, Y) :- block(Y), on(X, Y).",
        ),
        (
            operators.conjoin(ON, pattern("by", 2)),
            "on_and_by(X, Y) :- on(X, Y), by(X, Y). on_and_reverse_by(X, Y) :- on(X, Y), by(Y, X). "
            "on_from_self_by(X, Y) :- on(X, Y), by(X, X). "
            "on_to_self_by(X, Y) :- on(X, Y), by(Y, Y).",
        ),
        (
            operators.count(Compare(">=", SIZE, 2), "any"),
            "count_size_at_least_2 = N :- aggregate_all(count, size(_) >= 2, N).",
        ),
        (
            operators.count(Not(BLOCK), "any"),
            "count_not_block = N :- aggregate_all(count, (any(X), \\+ block(X)), N).",
        ),
        (
            operators.count(ON, "any"),
            "on_count(X) = N :- aggregate_all(count, on(X, _), N). "
            "count_on(X) = N :- aggregate_all(count, on(_, X), N).",
        ),
    ],
)
def test_the_operators_of_figure_7(concepts, clauses):
    assert " ".join(map(concept_text, concepts)) == clauses


def test_the_sieve_says_why_it_discards(model_of):
    examples = pyndr.generate("towers", 30)
    proposed = model_of("""
        clear(X) :- \\+ on(_, X).
        covered(X) :- on(_, X).            under(X, Y) :- on(Y, X).
        has_table :- table(_).             loop(X) :- on(X, X).
        supports(X) = N :- aggregate_all(count, on(X, _), N).
        stands(X) :- on(X, _).""").concepts
    with Dataset([e for e in examples if e.action.name == "puton"]) as data:
        pool = ConceptPool([data], Vocabulary(examples).symbols, [], Processes())
        passed, _, discards = pool.add(proposed)
        assert {discard.reason for discard in pool.add(proposed)[2]} == {"already tried"}
    assert [concept.name for concept in passed] == ["covered", "stands"]
    assert {d.concept.name: (d.reason, d.twin) for d in discards} == {
        "clear": ("same extension", "covered"),
        "under": ("same extension", "on"),
        "has_table": ("constant", ""),
        "loop": ("constant", ""),
        "supports": ("same extension", "stands"),
    }


def test_glosses(model_of):
    model = model_of((BLOCKS / "concepts.pl").read_text() + "ok :- forall(on(X, _), size(X) =< 2).")
    assert [gloss(concept) for concept in model.concepts] == [
        "clear(X) holds when there is no Y for which on(Y, X)",
        "inhand(X) holds when block(X) and there is no Y for which on(X, Y)",
        "inhand_nil holds when there is no X for which inhand(X)",
        "above(X, Y) holds when one or more steps of on lead from X to Y",
        "topstack(X, Y) holds when clear(X) and zero or more steps of on lead from X to Y",
        "height(X) is the number of objects Y for which above(X, Y)",
        "ok holds when for every X and Y with on(X, Y), size(X) is at most 2",
    ]


def test_concepts_are_saved_and_can_be_renamed(towers, tmp_path):
    model, _ = towers
    path, unseen = tmp_path / "model.pl", pyndr.generate("towers", 40, seed=1)
    model.save(path)
    names = {concept.name: f"Neu-{n}" for n, concept in enumerate(model.concepts)}
    assert run("rename", path, *map("=".join, names.items())).returncode == 0
    renamed = pyndr.load_model(path)
    assert [concept.name for concept in renamed.concepts] == list(names.values())
    assert list(renamed.predict_all(unseen)) == list(model.predict_all(unseen))


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"nope": "x"}, "no concept nope"),
        ({"clear": "on"}, "on is taken"),
        ({"clear": "above"}, "is taken"),
        ({"clear": "+"}, "no letter"),
    ],
)
def test_a_bad_renaming_is_refused(names, message):
    model = pyndr.learn([step("block(a), on(a,t)", "go")], concepts=BLOCKS / "concepts.pl")
    with pytest.raises(PyndrError, match=message):
        model.rename(names)


def test_wider_literals_are_not_built_upon():
    x, y = Variable(0), Variable(1)
    size, both = Atom("size", (x,)), (Atom("on", (y, x)), Atom("red", (y,)))
    wider = [Compare(">=", size, Atom("size", (y,))), Compare("<", size, 2.5), Some(y, both)]
    assert used_literals([*wider, Compare("=", x, y), Not(both[1])], []) == [Atom("red", (x,))]


def test_no_concept_stands_in_for_a_choice_at_random():
    rng, rooms, examples = Random(0), "abcde", []
    for _ in range(200):
        here, *others = (f"{room}{rng.randrange(1000)}" for room in rooms)
        doors = rng.sample(others, rng.randint(1, 3))
        state = [*(f"door({here},{x})" for x in doors), *(f"room({x})" for x in others)]
        examples.append(step(state, f"leave({here})", [f"seen({rng.choice(doors)})"]))
    model = pyndr.learn(examples, invent=True)
    assert not model.concepts
    assert "one of { Y : door(X, Y) } (seen(Y))" in str(model)
