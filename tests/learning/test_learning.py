import pickle
import threading
from itertools import pairwise
from math import fsum
from random import Random

import pytest
from support import BLOCKS, run, step

import pyndr
from pyndr import Example, PyndrError, PyndrWarning, State
from pyndr.logic.formula import Variable, arguments


def distance(model, world, n=500):
    return model.evaluate(pyndr.generate(world, n, seed=999), world).distance


def terms_of(model):
    literals = [x for rule in model.rules for x in (*rule.antecedent.literals, *rule.effects)]
    return {t for r in model.rules for t in r.antecedent.args}.union(*map(arguments, literals))


@pytest.mark.parametrize("world", ["slippery-gripper", "trucks"])
def test_a_thousand_examples_come_close_to_the_true_law(world):
    models = [pyndr.learn(pyndr.generate(world, 1000, seed=seed)) for seed in range(3)]
    assert fsum(distance(model, world) for model in models) / 3 <= 0.03


def test_variables_beat_constants(gripper_examples, gripper_model):
    relational, propositional = (
        distance(pyndr.learn(gripper_examples, mode=mode), "slippery-gripper")
        for mode in ("relational", "propositional")
    )
    assert max(distance(gripper_model, "slippery-gripper"), relational) < propositional


def test_each_variant_keeps_to_its_language(gripper_examples, gripper_model):
    relational = pyndr.learn(gripper_examples, mode="relational")
    propositional = pyndr.learn(gripper_examples, mode="propositional")
    unreferenced = pyndr.learn(gripper_examples, references=False)
    assert {type(term) for term in terms_of(gripper_model)} == {Variable}
    assert {type(term) for term in terms_of(unreferenced)} == {Variable}
    assert {type(term) for term in terms_of(relational)} == {Variable, str}
    assert {type(term) for term in terms_of(propositional)} == {str}
    assert any(rule.antecedent.references for rule in gripper_model.rules)
    for model in (relational, propositional, unreferenced):
        assert not any(rule.antecedent.references for rule in model.rules)


def test_without_noise_no_rule_has_any():
    long = [f"p{n}(a)" for n in range(20)]
    examples = [step("", "go(a)", ["q(a)"])] * 30 + [step("", "go(a)", long)]
    assert any(rule.noise for rule in pyndr.learn(examples).rules)
    model = pyndr.learn(examples, noise=False)
    assert model.rules
    assert not any(rule.noise for rule in (*model.rules, *model.defaults))


@pytest.mark.parametrize("mode", ["deictic", "relational", "propositional"])
def test_the_search_and_the_plain_clauses_agree_on_the_model(gripper_examples, mode):
    events = []
    model = pyndr.learn(gripper_examples, mode=mode, watch=events.append)
    final = {event.action: event.score for event in events if event.kind == "step"}
    assert model.evaluate(gripper_examples).score == pytest.approx(sum(final.values()), abs=1e-3)
    numbers = [prediction.rule for prediction in model.predict_all(gripper_examples)]
    assert [r.examples for r in model.rules] == [
        numbers.count(n + 1) for n in range(len(model.rules))
    ]


def lamps(rng):
    """A switch feeds a socket, which feeds a lamp. Names are fresh in each example."""
    names = [f"n{n}" for n in rng.sample(range(10**6), 9)]
    switches, sockets, bulbs = names[:3], names[3:6], names[6:]
    facts = [f"feeds({a},{b})" for a, b in zip(switches + sockets, sockets + bulbs, strict=True)]
    return step(facts, f"press({switches[0]})", [f"lit({bulbs[0]})"] * (rng.random() < 0.8))


def test_an_object_two_steps_from_the_action_is_found():
    rng = Random(0)
    model = pyndr.learn([lamps(rng) for _ in range(100)])
    likeliest = model.predict(
        "feeds(s,k), feeds(k,l), feeds(x,y), feeds(y,z)", "press(s)"
    ).outcomes[0]
    assert (likeliest.add, likeliest.probability) == (("lit(l)",), pytest.approx(0.8, abs=0.1))


def robot(rng):
    """It goes to an open room if its battery is above 2, and its light turns green."""
    rooms = [f"r{n}" for n in rng.sample(range(1000), 4)]
    here, there, charge = *rng.sample(rooms, 2), rng.randint(0, 5)
    doors = {room: rng.choice(["open", "open", "shut", "ajar"]) for room in rooms}
    state = [f"door({r})={d}" for r, d in doors.items()] + [f"battery={charge}", f"place={here}"]
    moves = charge > 2 and doors[there] == "open"
    change = ([f"place={there}", f"seen({here})", "light=green"], [f"place={here}"])
    return step(state, f"go({there})", *(change if moves else ()))


def test_integer_discrete_and_object_valued_functions_are_learned():
    rng = Random(1)
    model = pyndr.learn([robot(rng) for _ in range(300)])
    assert "go(X) : { Y : place = Y }\n  door(X) = open, battery ≥ 3" in str(model)
    assert {p.probability for p in model.predict_all(robot(rng) for _ in range(100))} == {1}


def test_a_restriction_of_several_literals_is_found():
    def example(rng):
        blocks = [f"b{n}" for n in rng.sample(range(1000), 6)]
        stacks = [["t", *blocks[: rng.randint(2, 4)]], ["t", *blocks[4:]]]
        facts = [f"on({b},{a})" for stack in stacks for a, b in pairwise(stack)]
        state = [*facts, "table(t)", *(f"block({b})" for b in blocks)]
        return step(state, f"tap({stacks[0][1]})", [f"marked({stacks[0][-1]})"])

    rng = Random(2)
    model = pyndr.learn([example(rng) for _ in range(100)], concepts=BLOCKS / "concepts.pl")
    assert {p.probability for p in model.predict_all(example(rng) for _ in range(50))} == {1}
    assert len(model.rules) == 1


def test_refining_makes_a_split_that_the_score_cannot_afford():
    long = ["p(a)", "q(a)", "r(a)", "s(a)", "t(a)", "u(a)", "v(a)", "w(a)"]
    examples = [step("wet", "go(a)", long)] * 20 + [step("wet", "go(a)")] * 20
    examples += [step("", "go(a)", long)] * 35 + [step("", "go(a)")] * 5
    assert len(pyndr.learn(examples, refine=False).rules) == 1
    model = pyndr.learn(examples)
    chances = [
        model.predict(state, "go(a)", [*state, *long]).probability for state in (["wet"], [])
    ]
    assert chances == pytest.approx([0.5, 0.875])


def test_refining_drops_a_threshold_that_only_shuts_out_bad_luck():
    examples = [step(f"size(a)={n}", "go(a)", ["done(a)"]) for n in range(12) for _ in range(3)]
    examples += [step(f"size(a)={n}", "go(a)") for n in (3, 7, 12)]
    assert pyndr.learn(examples, refine=False).predict("size(a)=20", "go(a)").rule is None
    assert pyndr.learn(examples).predict("size(a)=20", "go(a)").rule == 1


def test_refining_splits_off_a_case_that_has_a_precondition_of_its_own():
    """Putting on the table looks like putting on a block that was not clear to begin with."""
    cases, effects = ("block(a), clear(a)", ""), [f"p{n}(a)" for n in range(8)]
    examples = [step(state, "put(a)", effects, ["clear(a)"]) for state in cases] * 30
    examples += [step(state, "put(a)") for state in (*cases, "block(a)")] * 3
    assert pyndr.learn(examples, refine=False, wider=False).predict("block(a)", "put(a)").rule
    assert pyndr.learn(examples).predict("block(a)", "put(a)").rule is None


def test_refining_keeps_what_an_action_uses_up_as_a_precondition():
    examples = [step("fuel(a)", "burn(a)", ["ash(a)"], ["fuel(a)"])] * 5
    assert pyndr.learn(examples, refine=False).predict("", "burn(a)").rule == 1
    assert pyndr.learn(examples).predict("", "burn(a)").rule is None


@pytest.mark.parametrize("mode", ["deictic", "relational"])
def test_the_hash_seed_does_not_matter(tmp_path, mode):
    path = tmp_path / "examples.jsonl"
    rng = Random(3)
    pyndr.save_examples(pyndr.generate("trucks", 300) + [robot(rng) for _ in range(60)], path)
    runs = [run("learn", path, "--mode", mode, "-o", "-", env={"PYTHONHASHSEED": s}) for s in "123"]
    assert "rule(walk" in runs[0].stdout
    assert runs[0].stdout == runs[1].stdout == runs[2].stdout


def test_two_calls_do_not_see_each_other(gripper_examples, gripper_model, write):
    # The same names, with other meanings.
    other = [step("on(a,b), block(a)", "pickup(a,b)", ["painted(b)"])] * 5
    first = pyndr.learn(other, concepts=write("clear(X) :- on(X, _). wet :- block(_)."))
    assert pyndr.learn(gripper_examples) == gripper_model
    assert pyndr.learn(other, concepts=write("clear(X) :- on(X, _). wet :- block(_).")) == first


def test_threads_can_learn_at_once(gripper_examples, gripper_model):
    models = []
    threads = [
        threading.Thread(target=lambda: models.append(pyndr.learn(gripper_examples))) for _ in "ab"
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert models == [gripper_model] * 2


def test_models_and_examples_pickle(gripper_examples, gripper_model):
    expected = list(gripper_model.predict_all(gripper_examples[:20]))
    model, examples = pickle.loads(pickle.dumps((gripper_model, gripper_examples[:20])))
    assert list(model.predict_all(examples)) == expected
    assert examples[0].state.objects == gripper_examples[0].state.objects


def test_constants_with_skolem_names_bring_a_warning():
    rng = Random(0)
    with pytest.warns(PyndrWarning, match="names seem arbitrary"):
        pyndr.learn([lamps(rng) for _ in range(15)], mode="propositional")


def test_a_world_without_objects_or_facts_is_learned():
    model = pyndr.learn([Example([], "wake", ["awake"])] * 3 + [Example([], "wait", [])])
    assert model.predict([], "wake").outcomes[0].state == State("awake")


@pytest.mark.parametrize(
    ("examples", "options", "message"),
    [
        ([], {}, "there are no examples"),
        ([1, 2], {}, "expected examples"),
        ([Example("p", "go")], {}, "example 1 has no next state"),
        ([step("p", "go")], {"mode": "lifted"}, "mode is one of"),
        ([step("p", "go")], {"alpha": float("nan")}, "alpha is"),
        ([step("p", "go")], {"p_min": 0}, "p_min is"),
        ([step("p", "go"), step("p(a)", "go")], {}, "p has two arities"),
    ],
)
def test_a_bad_call_is_refused(examples, options, message):
    with pytest.raises(PyndrError, match=message):
        pyndr.learn(examples, **options)


def test_a_rule_that_seldom_works_keeps_its_preconditions():
    """Three landings cannot pay for a literal. In some failures the effects hold already."""
    levels = "next(l0,l1), next(l1,l2)"
    flying, landed = f"flying, fuel(l2), {levels}", f"landed, fuel(l1), {levels}"
    examples = [pyndr.Example(flying, "land(l2,l1)", landed)] * 3
    examples += [pyndr.Example(flying, "land(l2,l1)", flying)] * 60
    examples += [pyndr.Example(flying, "land(l2,l0)", flying)] * 10
    examples += [pyndr.Example(landed, "land(l2,l1)", landed)] * 3
    model = pyndr.learn(examples, mode="deictic")
    assert model.predict(flying, "land(l2,l1)", landed).probability == pytest.approx(3 / 63, 1e-3)
    for state, action in ((flying, "land(l2,l0)"), (f"fuel(l2), {levels}", "land(l2,l1)")):
        assert model.predict(state, action, state).probability == 1
