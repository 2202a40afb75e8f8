"""Worlds that change by themselves. Each law here gives the chances that the model has to match."""

import pickle
from itertools import product
from math import exp, prod
from random import Random
from statistics import fmean

import pytest
from support import ROOT, step

import pyndr
from pyndr import Example, State
from pyndr.logic.model import changing_by_themselves

GARDEN = ROOT / "examples" / "rddl"


def drawn(facts, action, chances, rng):
    """An example in which each fact of `chances` flips with its own, and its true probability."""
    flips = [fact for fact, p in chances.items() if rng.random() < p]
    truth = prod(p if fact in flips else 1 - p for fact, p in chances.items())
    return step(facts, action, {*flips} - {*facts}, {*flips} & {*facts}), truth


def learned(law, n=1500, size=6, **options):
    rng = Random(0)
    return pyndr.learn([law(size, rng)[0] for _ in range(n)], **options)


def variation(model, law, size=10):
    """The total variation distance, in a world that is larger than the one that was seen."""
    rng = Random(1)
    examples, truths = zip(*[law(size, rng) for _ in range(150)], strict=True)
    pairs = zip(model.predict_all(examples), truths, strict=True)
    return fmean(max(0, 1 - prediction.probability / truth) for prediction, truth in pairs)


def epidemic(size, rng, acting=True):
    people = [f"p{size}_{i}" for i in range(size)]
    meets = {x: Random(x).sample([y for y in people if y != x], 3) for x in people}
    sick, patient = [x for x in people if rng.random() < 0.4], rng.choice([None, *people])
    patient = patient if acting else None
    facts = [f"meets({y}, {x})" for x in people for y in meets[x]] + [f"sick({x})" for x in sick]
    chances = {
        f"sick({x})": (1 if x == patient else 0.2)
        if x in sick
        else 1 - 0.98 * 0.7 ** sum(y in sick for y in meets[x])
        for x in people
    }
    return drawn(facts, f"cure({patient})" if patient else "noop", chances, rng)


@pytest.fixture(scope="module")
def epidemic_model():
    return learned(epidemic)


def test_contagion_is_three_rules_for_any_number_of_people(epidemic_model):
    assert [rule.action for rule in epidemic_model.rules] == ["", "", "cure"]
    assert [rule.chance is not None for rule in epidemic_model.rules] == [True, False, False]
    assert variation(epidemic_model, epidemic) < 0.06


def test_a_learned_model_is_stored_whole(epidemic_model, tmp_path):
    epidemic_model.save(tmp_path / "model.pl")
    assert "pyndr_model(3)." in (tmp_path / "model.pl").read_text()
    assert pyndr.load_model(tmp_path / "model.pl").rules == epidemic_model.rules
    assert pickle.loads(pickle.dumps(epidemic_model)).rules == epidemic_model.rules


def test_a_world_with_one_action_gets_rules_of_that_action():
    def law(size, rng):
        return epidemic(size, rng, acting=False)

    model = learned(law, size=10)
    assert [rule.action for rule in model.rules] == ["noop", "noop"]
    assert variation(model, law, 12) < 0.06


def test_doing_nothing_needs_no_advice(epidemic_model):
    rng = Random(2)
    assert not pyndr.advise(epidemic_model, [epidemic(6, rng)[0] for _ in range(300)])


@pytest.mark.parametrize("option", [{"paper": True}, {"wider": False}])
def test_it_can_be_switched_off(option, tmp_path):
    learned(epidemic, n=60, size=4, **option).save(tmp_path / "model.pl")
    assert "pyndr_model(1)." in (tmp_path / "model.pl").read_text()


def test_going_on_with_one_action_keeps_what_happens_by_itself(epidemic_model):
    rng = Random(3)
    cures = [x for _ in range(200) if (x := epidemic(6, rng)[0]).action.name == "cure"]
    assert set(pyndr.learn(cures, start=epidemic_model).rules) == set(epidemic_model.rules)


def test_no_time_loses_no_rule(epidemic_model):
    rng = Random(3)
    with pytest.warns(pyndr.PyndrWarning, match="time limit"):
        model = pyndr.learn(
            [epidemic(6, rng)[0] for _ in range(200)], start=epidemic_model, time_limit=0
        )
    assert variation(model, epidemic) == variation(epidemic_model, epidemic)


def test_the_trace_tells_of_the_rules_for_every_action():
    events = []
    model = learned(epidemic, n=500, watch=events.append)
    [last] = [x for x in events if x.kind == "step" and x.operator == "AllActions"]
    assert [rule.antecedent for rule in last.rules if not rule.action] == [
        rule.antecedent for rule in model.rules if not rule.action
    ]


def moss(size, rng):
    """Moss grows on a cell that has exactly two mossy sides, and dies at the cell's own rate."""
    cells = list(product(range(size // 2), repeat=2))
    green = {cell for cell in cells if rng.random() < 0.5}
    sides = {a: [b for b in cells if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1] for a in cells}
    dry = {cell: round(Random(f"{size} {cell}").uniform(0.05, 0.6), 2) for cell in cells}
    name = "r{0[0]}, c{0[1]}".format
    facts = [f"row(r{i})" for i in range(size // 2)] + [f"col(c{i})" for i in range(size // 2)]
    facts += [f"side({name(a)}, {name(b)})" for a in cells for b in sides[a]]
    facts += [f"dry({name(x)}) = {dry[x]}" for x in cells] + [f"moss({name(x)})" for x in green]
    raked = rng.choice([None, *cells])
    chances = {
        f"moss({name(x)})": (1 if x == raked else dry[x])
        if x in green
        else 0.7 * (sum(y in green for y in sides[x]) == 2)
        for x in cells
    }
    return drawn(facts, f"rake({name(raked)})" if raked else "noop", chances, rng)


def test_a_grid_has_two_subjects_a_count_and_a_listed_chance():
    model = learned(moss, n=800)
    assert len(model.rules) == 3
    assert not any(rule.constants for rule in model.rules)
    assert "dry(X, Y) : ¬moss(X, Y)" in str(model)
    assert variation(model, moss, 8) < 0.06


def sprinklers(size, rng):
    """An action that acts on the objects that belong to its argument, and shields them too."""
    beds = {f"b{i}": f"z{i % 3}" for i in range(size)}
    zone, wet = rng.choice([None, "z0", "z1", "z2"]), [x for x in beds if rng.random() < 0.5]
    facts = [f"in({x}, {z})" for x, z in beds.items()] + [f"bed({x})" for x in beds]
    chances = {
        f"wet({x})": 0.4 * (z != zone) if x in wet else 0.9 if z == zone else 0.1
        for x, z in beds.items()
    }
    action = f"water({zone})" if zone else rng.choice(["noop", "look"])
    return drawn(facts + [f"wet({x})" for x in wet], action, chances, rng)


def test_a_rule_may_ask_how_the_action_is_related_to_its_subject():
    model = learned(sprinklers)
    assert len(model.rules) == 3
    assert variation(model, sprinklers) < 0.06


def own_rule(chance):
    """Asking someone has two effects, with a chance that depends on a number and on a count."""

    def law(size, rng):
        people = [f"p{i}" for i in range(size)]
        knows = [(x, y) for x in people for y in people if x != y and rng.random() < 0.6]
        willing = {x for x in people if rng.random() < 0.6}
        charm, asked = {x: round(rng.random(), 2) for x in people}, rng.choice(people)
        facts = [f"knows({x}, {y})" for x, y in knows] + [f"willing({x})" for x in willing]
        facts += [fact for x in people for fact in (f"waiting({x})", f"charm({x}) = {charm[x]}")]
        p = chance(charm[asked], sum(y in willing for x, y in knows if x == asked))
        if rng.random() < p:
            return step(facts, f"ask({asked})", [f"member({asked})"], [f"waiting({asked})"]), p
        return step(facts, f"ask({asked})"), 1 - p

    return law


@pytest.mark.parametrize(
    ("chance", "printed"),
    [
        (lambda charm, _: charm, "charm(X) : member(X), ¬waiting(X)"),
        (lambda _, n: 0.9 * (n >= 3), "count { Y : knows(X, Y), willing(Y) } ≥ 3"),
        (lambda _, n: 1 / (1 + exp(3 - 1.5 * n)), "logistic("),
        (lambda *_: 0.6, "] : member(X), ¬waiting(X)"),
    ],
)
def test_an_action_s_own_rule_has_a_count_or_a_formula_only_where_it_pays(chance, printed):
    model = learned(own_rule(chance), n=1000)
    assert len(model.rules) == 1
    assert printed in str(model)
    assert variation(model, own_rule(chance), 8) < 0.03


def test_facts_that_change_together_keep_one_outcome():
    """The weather turns, a queue grows and a cat roams, whatever is done."""
    rng, log = Random(0), []
    doors = [f"door(r{i}, r{(i + way) % 5})" for i in range(5) for way in (1, -1)]
    for _ in range(1200):
        sky, other = rng.sample(["sunny", "rainy"], 2)
        room, queue, lamp = rng.randrange(5), rng.randrange(6), f"r{rng.randrange(5)}"
        after = [other if rng.random() < 0.3 else sky, f"queue = {queue + (rng.random() < 0.4)}"]
        after += [f"cat(r{(room + rng.choice([1, -1])) % 5})", *doors]
        action = rng.choice(["noop", f"light({lamp})"])
        after += [f"lit({lamp})"] * (action != "noop")
        log.append(Example([sky, f"queue = {queue}", f"cat(r{room})", *doors], action, after))
    model = pyndr.learn(log)
    assert changing_by_themselves(model) == {"sunny", "rainy", "queue", "cat"}
    state = State(["sunny", "queue = 9", "cat(r0)", *doors])
    turned = ["rainy", "queue = 10", "cat(r1)", "lit(r2)", *doors]
    asked = [Example(state, "light(r2)", after) for after in (turned, [*turned, "sunny"])]
    right, torn = model.predict_all(asked)
    assert right.probability == pytest.approx(0.3 * 0.4 * 0.5, abs=0.015)
    assert torn.probability == 0


def test_a_treatment_cures_two_things_at_once_although_each_comes_by_itself():
    rng, people, log = Random(0), [f"p{i}" for i in range(5)], []
    for _ in range(1000):
        ills = [f"{ill}({x})" for ill in ("fever", "cough") for x in people]
        has, patient = [ill for ill in ills if rng.random() < 0.5], rng.choice([None, *people])
        caught = [ill for ill in ills if ill not in has and rng.random() < 0.1]
        cured = [ill for ill in has if f"({patient})" in ill] * (rng.random() < 0.7)
        log.append(step(has, f"treat({patient})" if patient else "noop", caught, cured, people))
    outcomes = pyndr.learn(log).predict("fever(a), cough(a)", "treat(a)").outcomes
    assert {len(x.delete): x.probability for x in outcomes} == pytest.approx(
        {2: 0.7, 0: 0.3}, abs=0.05
    )


def test_a_run_mends_rules_for_every_action_that_miss_its_steps(tmp_path):
    text = r"""pyndr_model(3). default_rule(noop, [1: []]).
        rule(weed(X), [], [], [1: [\+ weedy(X)]]). rule(mulch(X), [], [], [1: [mulched(X)]]).
        rule(A, [each(X): [mulched(X)]], [], [0.2: [\+ mulched(X)], 0.8: []])."""
    (tmp_path / "model.pl").write_text(text)
    model, aim = pyndr.load_model(tmp_path / "model.pl"), "count(mulched(X)) - count(weedy(X))"
    run = pyndr.run(model, GARDEN / "instance1.rddl", reward=aim, depth=1, episodes=10, learn=True)
    steps = [Example(x.state, x.action, x.next_state) for x in run.episodes[-1].steps]
    assert run.model.evaluate(steps).impossible < model.evaluate(steps).impossible / 2


@pytest.mark.parametrize("world", ["slippery-gripper", "trucks", "towers"])
def test_nothing_changes_by_itself_in_the_paper_s_worlds(world, tmp_path):
    pyndr.learn(pyndr.generate(world, 600, seed=3)).save(tmp_path / "model.pl")
    assert not changing_by_themselves(pyndr.load_model(tmp_path / "model.pl"))


def test_exploring_finds_what_changes_by_itself_and_what_each_action_does():
    model = pyndr.explore(GARDEN / "instance1.rddl", 300)
    assert changing_by_themselves(model) == {"weedy", "mulched"}
    assert {rule.action for rule in model.rules} == {"", "weed", "mulch"}
    assert not model.exploration.never_worked


def test_an_action_that_does_nothing_never_worked_although_the_world_changed(tmp_path):
    domain = (GARDEN / "domain.rddl").read_text().replace("if (weed(?b))", "if (false)")
    (tmp_path / "domain.rddl").write_text(domain)
    world = pyndr.load_world(GARDEN / "instance1.rddl", tmp_path / "domain.rddl")
    assert pyndr.explore(world, 300).exploration.never_worked == ("weed",)


def test_a_slippery_move_does_not_happen_by_itself():
    """Each move goes ahead or to either side, so all four share most of their results."""
    rng, ways = Random(0), {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}
    names, cells = list(ways), [(x, y) for x in range(3) for y in range(3)]
    step = {(c, w): ((c[0] + i) % 3, (c[1] + j) % 3) for c in cells for w, (i, j) in ways.items()}
    grid = [f"{w}(c{a[0]}{a[1]},c{b[0]}{b[1]})" for (a, w), b in step.items()]
    examples = []
    for _ in range(4000):
        cell, way = rng.choice(cells), rng.randrange(4)
        to = step[cell, names[(way + rng.choice([-1, 0, 1])) % 4]]
        before, after = ([*grid, f"at(c{x}{y})"] for x, y in (cell, to))
        examples.append(Example(before, f"go_{names[way]}", after))
    model = pyndr.learn(examples)
    assert [(x.action, x.antecedent.context) for x in model.rules] == [
        (f"go_{way}", ()) for way in sorted(ways)
    ]
