"""Learning from faulty readings, against the law of a world and the errors that were planted."""

import json
from random import Random

import pytest
from support import run

import pyndr
from pyndr import Example, PyndrWarning, State

DOORS = ["d1", "d2", "d3", "d4"]
FACTS = [f"{name}({door})" for name in ("open", "locked", "oiled") for door in DOORS] + ["alarm"]
ACTIONS = [f"{name}({door})" for name in ("push", "shut", "lock", "unlock") for door in DOORS]


def law(state, action):
    """The chance that the action works, and the facts that it then adds and deletes."""
    name, door = action[:-1].split("(")
    opened, locked = f"open({door})", f"locked({door})"
    if name == "push" and not {opened, locked} & state:
        return 0.8, {opened, "alarm"}, set()
    if name == "shut" and opened in state:
        return 1, set(), {opened, "alarm"}
    if name == "lock" and not {opened, locked} & state:
        return 1, {locked}, set()
    return (0.6, set(), {locked}) if name == "unlock" and locked in state else (0, set(), set())


def log(count, length, flip=0.0, hide=0.0, seed=0):
    """The true steps, and their readings, in episodes of this length."""
    rng, true, read = Random(seed), [], []

    def reading(state):
        seen = {fact: (fact in state) != (rng.random() < flip) for fact in FACTS}
        return {fact: None if rng.random() < hide else value for fact, value in seen.items()}

    while len(true) < count:
        state = {f"{name}({x})" for x in DOORS if (name := rng.choice(["open", "locked", ""]))}
        state |= {fact for fact in FACTS[8:] if rng.random() < 0.5}
        seen = reading(state)
        for _ in range(length):
            chance, add, delete = law(state, action := rng.choice(ACTIONS))
            after = state - delete | add if rng.random() < chance else state
            true.append(Example(state, action, after, DOORS))
            read.append(Example(seen, action, seen := reading(after), DOORS))
            state = after
    return true, read


def distance(model):
    unseen, errors = log(400, 1, seed=99)[0], []
    for example, prediction in zip(unseen, model.predict_all(unseen), strict=True):
        chance = law(set(example.state), str(example.action))[0]
        truth = chance if example.state != example.next_state else 1 - chance
        errors.append(abs(truth - prediction.probability))
    return sum(errors) / len(errors)


@pytest.mark.parametrize(("length", "flip", "hide"), [(20, 0.05, 0), (1, 0.02, 0), (20, 0.02, 0.2)])
def test_the_rules_and_the_rates_are_found(length, flip, hide):
    model = pyndr.learn(log(2000, length, flip, hide)[1], sensor_errors=True)
    assert distance(model) < 0.04
    assert len(model.rules) <= 5
    for sensor in model.sensors:
        assert (sensor.false_rate + sensor.missed_rate) / 2 == pytest.approx(flip, rel=0.4)


def test_unknown_facts_need_no_flag():
    model = pyndr.learn(log(1500, 20, hide=0.3)[1])
    assert (distance(model) < 0.04, model.sensors) == (True, ())


@pytest.mark.parametrize("length", [1, 20])
def test_a_clean_log_gives_the_same_rules_and_no_errors(length):
    true = log(1000, length)[0]
    model = pyndr.learn(true, sensor_errors=True)
    assert model.rules == pyndr.learn(true).rules
    assert max(rate for sensor in model.sensors for rate in sensor[1:3]) < 0.002
    assert not list(model.corrections.misreadings())


def test_the_planted_errors_are_listed_and_corrected(tmp_path):
    true, read = log(1000, 20, 0.03)
    pyndr.save_examples(read, tmp_path / "log.jsonl")
    options = ["--sensor-errors", "--list-errors", "--corrected", "true.jsonl", "--holdout", 0.2]
    done = run("learn", "log.jsonl", *options, cwd=tmp_path)
    after = [line for line in done.stdout.splitlines() if line.endswith("after the action")]
    listed = {tuple(line.split()[:2]) for line in after}
    planted = {
        (f"log.jsonl:{line}:", str(fact))
        for line, (step, seen) in enumerate(zip(true, read, strict=True), 1)
        for fact in step.next_state.facts ^ seen.next_state.facts
    }
    assert len(listed & planted) > 0.85 * len(listed | planted)
    corrected = pyndr.load_examples(tmp_path / "true.jsonl")
    assert sum(map(Example.__eq__, corrected, true)) > 900
    assert "judged on the examples that were kept out" in done.stdout


def test_facts_that_move_by_themselves_are_not_taken_for_errors():
    """Two kinds of car enter a lane at random, and drive along it."""
    rng, cars, steps = Random(0), set(), []
    lane = [*(f"next(p{n},p{n + 1})" for n in range(5)), "entry(p0)", "exit(p5)"]
    for _ in range(600):
        moved = {(kind, at + 1) for kind, at in cars if at < 5}
        moved |= {(kind, 0) for kind in ("van", "bus") if rng.random() < 0.3}
        before, after = ([*lane, *(f"{kind}(p{at})" for kind, at in x)] for x in (cars, moved))
        steps.append(Example(before, "wait", after))
        cars = moved
    assert not pyndr.inspect(steps).notes


@pytest.mark.parametrize("has_levels", [True, False])
def test_separate_examples_show_jitter_only_around_levels(has_levels):
    rng = Random(0)
    values = [rng.randrange(10) if has_levels else rng.uniform(0, 10) for _ in range(500)]
    steps = [({"x": rng.gauss(x, 0.02)}, "wait", {"x": rng.gauss(x, 0.02)}) for x in values]
    assert bool(pyndr.inspect(steps).notes) == has_levels


def test_a_time_limit_still_gives_a_model_of_known_states():
    with pytest.warns(PyndrWarning, match="time limit"):
        model = pyndr.learn(log(300, 20, 0.05, 0.1)[1], sensor_errors=True, time_limit=0)
    assert len(model.sensors) == 4
    assert not any(example.unknown for example in model.corrections.examples)


def test_a_misread_log_is_noticed_and_a_clean_one_is_not():
    true, read = log(600, 20, 0.02)
    assert "--sensor-errors" in str(pyndr.inspect(read))
    assert "--sensor-errors" in pyndr.advise(pyndr.Model(), read)[0]
    with pytest.raises(PyndrWarning, match="--sensor-errors"):
        pyndr.learn(read)
    assert not pyndr.inspect(true).notes
    for world in ("slippery-gripper", "trucks", "towers", "coins", "office", "river"):
        assert not pyndr.inspect(pyndr.generate(world, 600)).notes


@pytest.mark.parametrize(("flip", "hide"), [(0.2, 0), (0, 0.7)])
def test_trajectories_give_the_cautious_rules_of_clean_ones(tmp_path, flip, hide):
    """The steps that changed something are those of a planner, whose actions always work."""
    true, rng = log(3000, 60)[0], Random(0)

    def learned(flip, hide):
        def listed(state):
            seen = [
                (x, (x in state) != (rng.random() < flip)) for x in FACTS if rng.random() >= hide
            ]
            return " ".join(spelled(x) if holds else f"(not {spelled(x)})" for x, holds in seen)

        text = ""
        for first in range(0, len(true), 60):
            steps = [x for x in true[first : first + 60] if x.state != x.next_state]
            text += f"(observation (:state {listed(steps[0].state)})"
            text += "".join(
                f"(:action {spelled(x.action)}) (:state {listed(x.next_state)})" for x in steps
            )
            text += ")\n"
        (tmp_path / "log.traj").write_text(text)
        model = pyndr.learn(tmp_path / "log.traj", sensor_errors=bool(flip))
        return {x.action: (set(x.antecedent.context), set(x.effects)) for x in model.rules}

    def spelled(term):
        return f"({str(term).replace('(', ' ').rstrip(')')})"

    assert learned(flip, hide) == learned(0, 0)


@pytest.mark.parametrize(
    "steps",
    [
        [([], "wait", [])],
        [("n=1", "up", "n=2")] * 3,
        [("lit", "flip", []), ([], "flip", "lit")],
        [({"lit(a)": None}, "flip(a)", {"lit(a)": None})],
    ],
    ids=json.dumps,
)
def test_the_smallest_logs_are_learned(steps):
    model = pyndr.learn(steps, sensor_errors=True)
    assert len(model.corrections.examples) == len(steps)
    assert all(isinstance(x.state, State) and not x.unknown for x in model.corrections.examples)
