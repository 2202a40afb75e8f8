"""RDDL worlds, through the real pyRDDLGym, against probabilities that are worked out here."""

import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from importlib.util import find_spec
from random import Random

import pytest
from support import ROOT, run

import pyndr
from pyndr import PyndrError, State

pytestmark = pytest.mark.skipif(not find_spec("pyRDDLGym"), reason="needs the extra rddl")

GARDEN = ROOT / "examples" / "rddl"
SMALL, LARGE = GARDEN / "instance1.rddl", GARDEN / "instance2.rddl"

DOMAIN = """domain lamps {{
    types {{ desk-lamp : object; shade : {{@dim, @half-lit, @bright}}; }};
    pvariables {{
        WATTS(desk-lamp) : {{ non-fluent, real, default = 0.25 }};
        lit(desk-lamp) : {{ state-fluent, bool, default = false }};
        Turn-On(desk-lamp) : {{ action-fluent, bool, default = false }};
        {fluents}
    }};
    cpfs {{ lit'(?l) = {lit}; {cpfs} }};
    reward = sum_{{?l : desk-lamp}} [lit(?l)];
    {more}
}}
"""
INSTANCE = """non-fluents desk {{
    domain = lamps;
    objects {{ desk-lamp : {{{lamps}}}; }};
    non-fluents {{ WATTS(a) = 0.1234567; }};
}}
instance one {{
    domain = lamps; non-fluents = desk; max-nondef-actions = 2; horizon = {horizon}; discount = 0.9;
}}
"""
PARTS = {"fluents": "", "lit": "lit(?l) | Turn-On(?l)", "cpfs": "", "more": ""}
PARTS |= {"lamps": "a, Lamp-b", "horizon": 4}


@pytest.fixture
def lamps(tmp_path):
    def load(**parts):
        (tmp_path / "domain.rddl").write_text(DOMAIN.format(**PARTS | parts))
        (tmp_path / "one.rddl").write_text(INSTANCE.format(**PARTS | parts))
        return pyndr.load_world(tmp_path / "one.rddl")

    return load


def fluent(name, kind="bool", default="false", role="state-fluent"):
    return f"{name} : {{ {role}, {kind}, default = {default} }};"


def start(world):
    return world.start(Random(0))


def offered(episode):
    return [*map(str, episode.actions)]


def test_how_facts_and_actions_are_spelled(lamps):
    fluents = fluent("Glow(desk-lamp)", "shade", "@half-lit") + fluent("age", "int", "0")
    fluents += fluent("NICE(shade)", default="true", role="non-fluent") + fluent(
        "heat", "real", 1.0
    )
    cpfs = (
        "Glow'(?l) = if (Turn-On(?l)) then @bright else Glow(?l); age' = age + 1; heat' = heat / 3;"
    )
    episode = start(lamps(fluents=fluents, cpfs=cpfs))
    assert offered(episode) == ["noop", "turn_on(a)", "turn_on(Lamp_b)"]
    assert episode.step("turn_on(Lamp_b)") == State(
        "desk_lamp(a), desk_lamp(Lamp_b), shade(dim), shade(half_lit), shade(bright), nice(dim),"
        "nice(half_lit), nice(bright), watts(a)=0.123457, watts(Lamp_b)=0.25, lit(Lamp_b),"
        "glow(a)=half_lit, glow(Lamp_b)=bright, age=1, heat=0.333333"
    )


def test_the_world_moves_on_and_pays_until_its_horizon(lamps):
    world = lamps(lit="~lit(?l)")
    episode, other = start(world), start(world)
    actions = episode.actions
    assert ["lit(a)" in episode.step(x) for x in (None, "noop", None)] == [True, False, True]
    assert (episode.earned, episode.over) == (2, False)
    last = episode.step(None)
    assert (episode.earned, episode.over, episode.terminated) == (4, True, False)
    assert episode.step(None) == last and episode.actions is actions
    assert "lit(a)" in other.step(None)
    examples = pyndr.generate(lamps(lit="true"), 9)
    assert ["lit(a)" in e.state for e in examples] == ([False, True, True, True] * 3)[:9]
    assert not any(example.done for example in examples)


def test_only_a_terminal_state_is_an_ending(lamps):
    both = "forall_{?l : desk-lamp} [lit(?l)]"
    world = lamps(more=f"termination {{ {both}; }};", horizon="pos-inf")
    examples = pyndr.generate(world, 50)
    lit = [len([x for x in e.next_state if x.startswith("lit")]) for e in examples]
    assert [e.done for e in examples] == [count == 2 for count in lit] and 2 in lit
    assert world.horizon is None
    episode = start(lamps(lit="true", more=f"state-invariants {{ ~({both}); }};"))
    episode.step(None)
    assert episode.over and not episode.terminated


def test_only_allowed_actions_are_offered(lamps):
    rule = "forall_{?l : desk-lamp} [Turn-On(?l) => ~lit(?l)];"
    episode = start(lamps(more=f"action-preconditions {{ {rule} }};"))
    actions = episode.actions
    episode.step(None)
    assert episode.actions is actions
    episode.step("turn_on(a)")
    assert offered(episode) == ["noop", "turn_on(Lamp_b)"] and len(actions) == 3
    with pytest.raises(PyndrError, match=r"turn_on\(a\) is not allowed"):
        episode.step("turn_on(a)")
    with pytest.raises(PyndrError, match="has no action jump"):
        episode.step("jump")
    rule += "exists_{?l : desk-lamp} [Turn-On(?l)];"
    episode = start(lamps(more=f"action-preconditions {{ {rule} }};"))
    assert offered(episode) == ["turn_on(a)", "turn_on(Lamp_b)"]
    episode.step("turn_on(a)")
    episode.step("turn_on(Lamp_b)")
    assert episode.over and not episode.terminated


def garden_chance(example):
    """The garden's law, from its facts."""
    state, after, action = example.state, example.next_state, str(example.action)
    winds = {fact.args[0]: fact.value for fact in state.facts if fact.name == "wind"}
    total = 1.0
    for bed, wind in winds.items():
        near = sum(f"beside({bed},{x})" in state and f"weedy({x})" in state for x in winds)
        mulched = f"mulched({bed})" in state
        weedy = 1 if f"weedy({bed})" in state else 0 if mulched else 0.05 + 0.2 * near
        weedy *= action != f"weed({bed})"
        kept = 1 if action == f"mulch({bed})" else mulched * (1 - wind)
        for name, chance in (("weedy", weedy), ("mulched", kept)):
            total *= chance if f"{name}({bed})" in after else 1 - chance
    return total


def test_the_law_of_the_garden():
    world = pyndr.load_world(LARGE)
    for example in pyndr.generate(world, 100):
        law = world.law(example.state, example.action)
        assert law[example.next_state] == pytest.approx(garden_chance(example))
        assert law.get(example.next_state.changed(delete=["bed(b1)"]), 0) == 0
    state = start(world).state
    assert state.changed(delete=["weedy(b1)"]) not in world.law(state, "noop")
    with pytest.raises(PyndrError, match="not of this instance: it lacks bed"):
        world.law(start(pyndr.load_world(SMALL)).state, "noop")


def test_nested_and_discrete_draws_match_hand_sums_and_frequencies(lamps):
    world = lamps(
        fluents=fluent("glow", "shade", "@dim")
        + fluent("age", "int", "0")
        + "odds : { interm-fluent, real };",
        lit="if (Turn-On(?l)) then Bernoulli(if (Bernoulli(odds)) then 0.9 else 0.1) else false",
        cpfs="odds = 0.25 * (age + 1); age' = age + 1;"
        "glow' = Discrete(shade, @dim : 0.2, @half-lit : 0.0, @bright : 0.8);",
    )
    state = start(world).state
    law = world.law(state, "turn_on(a)")
    aged = state.changed(["age=1"], ["age=0", "glow=dim"])
    assert dict(law) == pytest.approx(
        {
            aged.changed(["glow=dim"]): 0.2 * 0.7,
            aged.changed(["glow=dim", "lit(a)"]): 0.2 * 0.3,
            aged.changed(["glow=bright"]): 0.8 * 0.7,
            aged.changed(["glow=bright", "lit(a)"]): 0.8 * 0.3,
        }
    )
    seen = Counter(world.start(Random(n)).step("turn_on(a)") for n in range(2000))
    assert {x: n / 2000 for x, n in seen.items()} == pytest.approx(dict(law), abs=0.04)


def test_a_law_too_large_to_list_still_answers(lamps):
    world = lamps(lit="Bernoulli(0.5)", lamps=", ".join(["a", *(f"l{n}" for n in range(69))]))
    state = start(world).state
    assert world.law(state, "noop")[state] == 0.5**70
    with pytest.raises(PyndrError, match="too many to list"):
        dict(world.law(state, "noop").items())


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"lit": "Normal(0, 1) > 0"}, "lit' draws from Normal"),
        ({"lit": "exists_{?m : desk-lamp} [Bernoulli(0.5)]"}, "lit' has a draw inside a sum"),
        (
            {"lit": "c", "fluents": "c : { interm-fluent, bool };", "cpfs": "c = Bernoulli(0.5);"},
            "lit' depends on c,",
        ),
        ({"lit": "c'", "fluents": fluent("c"), "cpfs": "c' = Bernoulli(0.5);"}, "depends on c',"),
        ({"fluents": fluent("heat", "real", 1.0), "cpfs": "heat' = heat / 3;"}, "heat is a real"),
    ],
)
def test_a_law_that_would_be_inexact_is_refused(lamps, parts, cause):
    world = lamps(**parts)
    (example,) = pyndr.generate(world, 1)
    with pytest.raises(PyndrError, match=rf"domain\.rddl: .*{cause}"):
        world.law(example.state, example.action)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"fluents": fluent("up", "real", 0.0, "action-fluent")}, "domain.rddl: up is .* real"),
        ({"fluents": fluent("up", "int", 0, "action-fluent")}, "domain.rddl: up is .* int"),
        ({"fluents": fluent("up", "shade", "@dim", "action-fluent")}, "up is .* shade"),
        ({"fluents": fluent("up", "bool", "true", "action-fluent")}, "up is .* defaults to true"),
        ({"fluents": "seen : { observ-fluent, bool };"}, "domain.rddl: seen is an observ"),
        ({"fluents": fluent("LIT", role="non-fluent")}, "LIT and lit would both be spelled lit"),
        ({"fluents": fluent("SHADE", role="non-fluent")}, "the type shade and SHADE"),
        ({"fluents": fluent("NoOp", role="action-fluent")}, "doing nothing and the action NoOp"),
        ({"fluents": fluent("MOST", "real", "pos-inf", "non-fluent")}, "(?i)most"),
        ({"lamps": "a, b-c, b_c"}, "one.rddl: b-c and b_c would both"),
        ({"lamps": "b"}, "one.rddl: .*WATTS"),
        ({"lamps": "a b"}, "one.rddl:3: syntax error at or just before 'b'"),
        ({"lit": "lit(?l) |"}, "domain.rddl:9: syntax error at or just before ';'"),
        ({"lit": "!lit(?l)"}, "domain.rddl:9: RDDL has no character '!'"),
        ({"lit": "dark(?l)"}, "domain.rddl: .*dark"),
        ({"lit": "Bernoulli(2.0)"}, r"domain.rddl: Bernoulli p must be in the range \[0, 1\]"),
        ({"horizon": 0}, "one.rddl: it needs a horizon"),
        ({"more": "termination { true; };"}, "one.rddl: its first state is terminal"),
        ({"more": "action-preconditions { false; };"}, "allow neither noop nor any one action"),
    ],
)
def test_what_cannot_be_played_is_refused_in_one_line(lamps, capfd, parts, message):
    with pytest.raises(PyndrError, match=message) as refusal:
        pyndr.generate(lamps(**parts), 1)
    assert not re.search("[\n\x1b]", str(refusal.value))
    assert capfd.readouterr() == ("", "")


def test_where_the_domain_is_found(tmp_path):
    domain, expected = GARDEN / "domain.rddl", pyndr.generate(SMALL, 30)
    alone, both = tmp_path / "alone.rddl", tmp_path / "both.RDDL"
    alone.write_bytes(SMALL.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    both.write_text(domain.read_text() + SMALL.read_text())
    for files in ([alone, domain], [domain, alone], [both]):
        assert pyndr.generate(pyndr.load_world(*files), 30) == expected
    for text, message in (
        (SMALL.read_text(), "neither in it nor in domain.rddl beside it; give --domain"),
        (domain.read_text(), "needs an RDDL instance, and this file is only a domain"),
        ("", "needs an RDDL instance, and this file has none"),
        (SMALL.read_text() + LARGE.read_text(), r":\d+: this is a second instance"),
        (SMALL.read_text().rstrip("}\n"), r":\d+: the file ends too soon"),
        (both.read_text().replace("= plot1", "= plot7"), "asks for the non-fluents plot7"),
        (re.sub("reward = .*", "", both.read_text()), "lacks the section reward"),
    ):
        alone.write_text(text)
        with pytest.raises(PyndrError, match=f"alone.rddl.*{message}"):
            pyndr.load_world(alone)


def test_generate_is_quiet_and_repeats(tmp_path):
    for file in GARDEN.iterdir():
        shutil.copy(file, tmp_path)
    before = sorted(tmp_path.iterdir())
    first, second, other = (
        run(
            "generate",
            SMALL.name,
            "-n",
            50,
            "--seed",
            seed,
            cwd=tmp_path,
            env={"PYTHONHASHSEED": h},
        )
        for seed, h in ((1, "1"), (1, "2"), (2, "1"))
    )
    assert first.stdout == second.stdout != other.stdout and first.stderr == ""
    assert len([json.loads(line) for line in first.stdout.splitlines()]) == 50
    assert (
        "would overwrite" in run("generate", SMALL.name, "-o", "domain.rddl", cwd=tmp_path).stderr
    )
    assert sorted(tmp_path.iterdir()) == before


def test_running_exploring_and_evaluating(lamps):
    rule = "forall_{?l : desk-lamp} [Turn-On(?l) => ~lit(?l)];"
    world = lamps(more=f"action-preconditions {{ {rule} }};", horizon=12)
    model = pyndr.explore(world, 40)
    assert model.evaluate(pyndr.generate(world, 30), world).distance < 0.1
    with pytest.raises(PyndrError, match="no goal or reward of its own"):
        pyndr.run(replace(model, rewards=()), world)
    assert len(pyndr.run(model, world).episodes[0].steps) == 12
    assert pyndr.run(model, world, goal="forall(desk_lamp(X), lit(X))").success_rate == 1
    steps = []
    pyndr.run(lambda episode, left: None, world, reward="count(lit(_))", watch=steps.append)
    assert len(steps) == 12


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_pyrddlgym_is_optional():
    code = "import sys; sys.modules['pyRDDLGym'] = None; import pyndr; pyndr.generate('coins', 1)"
    assert "pip install 'pyndr[rddl]'" in python(f"{code}; pyndr.load_world('a.rddl')").stderr


def test_the_plotting_backend_is_left_alone():
    code = f"import matplotlib as m, pyndr; m.use('svg'); pyndr.load_world({str(SMALL)!r})"
    assert python(f"{code}; print(m.get_backend())").stdout == "svg\n"
