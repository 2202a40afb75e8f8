"""Learning the reward and the endings that no state shows, against the laws that made them."""

import warnings
from itertools import product
from random import Random

import pytest

import pyndr
from pyndr import Example, PyndrWarning
from pyndr.engine.prediction import step_totals


def paid(model, examples):
    return [reward for reward, _ in step_totals(model, examples)]


def farm(count, plots, pay, seed=0):
    """Watering makes a plot wet, most of the time. `pay` sees the facts before and after."""
    rng, names = Random(seed), [f"p{n}" for n in range(plots)]
    for _ in range(count):
        state = {f"plot({p})": True for p in names} | {"market": rng.random() < 0.5}
        state |= {f"{x}({p})": rng.random() < 0.4 for p in names for x in ("wet", "weedy")}
        state |= {f"size({p})": rng.randint(1, 40) for p in names}
        target = rng.choice([*names, None])
        after = state | ({f"wet({target})": True} if target and rng.random() < 0.7 else {})
        action = f"water({target})" if target else "rest"
        yield Example(state, action, after, reward=pay(names, state, target, after, rng))


LAWS = {
    "a count and a cost": (
        2,
        lambda ps, s, t, n, _: sum(s[f"wet({p})"] for p in ps) - 0.75 * bool(t),
    ),
    "a listed number": (
        1,
        lambda ps, s, t, n, _: sum(s[f"size({p})"] for p in ps if not s[f"weedy({p})"]),
    ),
    "the argument": (1, lambda ps, s, t, n, _: -2.5 * bool(t and s[f"weedy({t})"] and s["market"])),
    "a threshold": (1, lambda ps, s, t, n, _: 3 * sum(s[f"size({p})"] >= 18 for p in ps)),
    "what came of it": (
        1,
        lambda ps, s, t, n, _: 10 * sum(n[f"wet({p})"] and not s[f"wet({p})"] for p in ps),
    ),
}


@pytest.mark.parametrize("law", LAWS)
def test_an_exact_reward_is_found_and_carries_over_to_a_larger_world(law, tmp_path):
    rules, pay = LAWS[law]
    learned = pyndr.learn(farm(600, 3, pay))
    learned.save(tmp_path / "model.pl")
    model, larger = pyndr.load_model(tmp_path / "model.pl"), list(farm(100, 7, pay, seed=1))
    assert model.rewards == learned.rewards
    assert len(model.rewards) == rules
    assert any(rule.after for rule in model.rewards) == (law == "what came of it")
    assert paid(model, larger) == [example.reward for example in larger]


def test_a_random_reward_gives_its_mean():
    def pay(plots, state, target, after, rng):
        return 2 * sum(state[f"wet({p})"] for p in plots) + rng.gauss(0, 3)

    [rule] = pyndr.learn(farm(1000, 3, pay)).rewards
    assert rule.names == {"wet"}
    assert rule.amount == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.gauss(5, 1),
        lambda rng: 500 * (rng.random() < 0.01) - 1,
        lambda rng: rng.paretovariate(1.5),
    ],
    ids=["normal", "jackpot", "heavy tail"],
)
@pytest.mark.parametrize("seed", range(2))
def test_pure_noise_is_one_constant(draw, seed):
    [rule] = pyndr.learn(farm(500, 3, lambda *given: draw(given[-1]), seed)).rewards
    assert not rule.names


@pytest.mark.parametrize("amount", [0, -1, 0.125])
def test_a_constant_reward_is_one_rule(amount):
    [rule] = pyndr.learn(farm(20, 2, lambda *_: amount)).rewards
    assert (rule.amount, rule.names, rule.examples) == (amount, set(), 20)


def test_an_object_is_named_where_nothing_describes_it():
    prizes = {"a": 0, "b": 7, "c": 0, "d": -2}
    examples = [
        Example(
            [f"arm({x})" for x in prizes], f"pull({arm})", [f"arm({x})" for x in prizes], reward=r
        )
        for arm, r in [*prizes.items()] * 50
    ]
    model = pyndr.learn(examples)
    assert paid(model, examples[:4]) == list(prizes.values())
    assert len(model.rewards) == 2


def test_each_room_that_has_some_dirt_counts_once():
    def house(rooms, seed):
        rng, tiles = Random(seed), list(product(range(rooms), range(3)))
        for _ in range(400):
            dirty = [tile for tile in tiles if rng.random() < 0.3]
            state = [f"in(t{r}{t},r{r})" for r, t in tiles] + [f"dirty(t{r}{t})" for r, t in dirty]
            yield Example(state, "look", state, reward=-len({room for room, _ in dirty}))

    larger = list(house(5, 1))
    assert paid(pyndr.learn(house(3, 0)), larger) == [example.reward for example in larger]


def test_a_supplied_concept_is_read_in_the_next_state(write):
    def pay(plots, state, target, after, rng):
        return 5 * all(after[f"wet({p})"] or after[f"weedy({p})"] for p in plots)

    concepts = write("soaked :- forall(plot(X), (wet(X) ; weedy(X))).")
    [rule] = pyndr.learn(farm(600, 3, pay), concepts=concepts).rewards
    assert (rule.names, rule.amount, len(rule.after)) == ({"soaked"}, 5, 1)


def test_examples_without_a_reward_are_left_out_and_the_order_does_not_matter():
    _, pay = LAWS["a count and a cost"]
    examples = list(farm(300, 3, pay))
    unpaid = list(farm(100, 3, lambda *_: None, seed=1))
    assert pyndr.learn(unpaid + examples[::-1]).rewards == pyndr.learn(examples).rewards
    assert pyndr.learn(unpaid).rewards == pyndr.learn(examples[:30], paper=True).rewards == ()


def test_the_reward_is_learned_again_only_from_rewards_of_every_action():
    first = pyndr.learn(farm(300, 3, LAWS["a count and a cost"][1]))
    flat = list(farm(100, 3, lambda *_: 4))
    resting = [example for example in flat if example.action.name == "rest"]
    assert pyndr.learn(farm(100, 3, lambda *_: None), start=first).rewards == first.rewards
    assert pyndr.learn(resting, start=first).rewards == first.rewards
    assert [rule.amount for rule in pyndr.learn(flat, start=first).rewards] == [4]


def test_without_time_the_reward_is_its_mean():
    examples = [Example("a", "wait", "b", reward=n % 2) for n in range(50)]
    with pytest.warns(PyndrWarning, match="time limit"):
        assert [rule.amount for rule in pyndr.learn(examples, time_limit=0).rewards] == [0.5]


def test_an_action_that_ends_an_episode_makes_no_state_an_ending():
    """The pile falls at 6. One may also stop, and at 5 nearly always does."""
    rng, examples = Random(0), []
    for height in [*range(6)] * 100:
        state, after = {"height": height}, {"height": height + rng.randint(1, 2)}
        if rng.random() < (0.95 if height == 5 else 0.5):
            examples.append(Example(state, "stop", state, done=True))
        else:
            examples.append(Example(state, "add", after, done=after["height"] >= 6))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model = pyndr.learn(examples)
    assert [n for n in range(8) if model.query(model.ending, {"height": n})] == [6, 7]
    assert [(rule.action, rule.names, rule.amount) for rule in model.ends] == [("stop", set(), 1)]
