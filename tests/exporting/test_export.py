"""An exported domain, read by pyndr, plado or pyperplan, does what the model predicts."""

import warnings
from collections import Counter
from itertools import product
from random import Random

import pytest
from hypothesis import Phase, given, reject, settings
from hypothesis import strategies as st
from plado.parser import parse, parse_and_normalize
from plado_oracle import Plado
from pyperplan import planner
from strategies import (
    OBJECTS,
    PRIMITIVES,
    antecedents,
    concept_lists,
    literals,
    random_facts,
    wider_models,
)
from support import AMLGYM, BLOCKS, ROOT, run

import pyndr
from pyndr import Example, Model, PyndrError, PyndrWarning, State
from pyndr.formats.pddl.domain import read_domain
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import Every
from pyndr.logic.rule import Outcome, Rule
from pyndr.settings import Settings

TOWN = ROOT / "examples" / "pddl" / "town.pddl"
COURIER = TOWN.with_name("domain.pddl")
EMPTY = "(define (problem p) (:domain learned))"


def read_back(model, folder, to="ppddl", **options):
    pyndr.export(model, to, folder / "export.pddl", **options)
    (folder / "empty.pddl").write_text(EMPTY)
    return pyndr.load_world(folder / "empty.pddl", folder / "export.pddl")


def predicted(model, state, action, encode=frozenset):
    """The probability of each set of facts that change, with noise as no change."""
    prediction, flips = model.predict(state, action), Counter()
    flips[frozenset()] += prediction.noise
    for outcome in prediction.outcomes:
        flips[frozenset(encode(state.facts ^ outcome.state.facts))] += outcome.probability
    return pytest.approx(dict(+flips), abs=1e-7)


def law(world, state, action):
    return {state.facts ^ after.facts: p for after, p in world.law(state, action).items()}


def named(value):
    return value if isinstance(value, str) else f"n{value}".replace(".", "_")


class Encoding:
    """States as the header of an exported domain says to write them."""

    def __init__(self, path):
        self.domain = read_domain(path)
        self.text = path.read_text()

    def __call__(self, facts):
        for name, args, value in facts:
            if value is not None and name in self.domain.predicates:
                yield Fact(name, (*args, named(value)))
            elif value is None or (not isinstance(value, str) and f"({name}" in self.text):
                yield Fact(name, args, value)

    def state(self, state):
        written = State(self(state.facts), [*state.objects, *self.domain.constants])
        return written.changed([f"mere-value({v})" for v in written.objects - state.objects])

    def problem(self, state):
        written, parts = self.state(state), []
        for name, args, value in sorted(written.facts, key=str):
            atom = f"({' '.join([name, *args])})"
            if value is not None or name in self.domain.predicates:
                parts.append(atom if value is None else f"(= {atom} {value})")
        objects = " ".join(sorted(written.objects.difference(self.domain.constants)))
        return (
            f"(define (problem p) (:domain learned) (:objects {objects}) "
            f"(:init {' '.join(parts)}) (:goal (and)))"
        )


def check_with_plado(model, state, actions, folder):
    """At most one ground action stands for each of the model's, and it has the same law."""
    encoding = Encoding(folder / "export.pddl")
    (folder / "problem.pddl").write_text(encoding.problem(state))
    plado = Plado(folder / "export.pddl", folder / "problem.pddl")
    applicable = plado.applicable(plado.start)
    for action in actions:
        laws = [
            plado.flips(plado.start, successors)
            for (name, args), successors in applicable.items()
            if (name.split("-rule")[0], args[: len(action.args)]) == action
        ]
        assert len(laws) == (model.predict(state, action).rule is not None)
        for found in laws:
            assert found == predicted(model, state, action, encoding)


@st.composite
def models(draw):
    concepts = draw(concept_lists())
    symbols = [*PRIMITIVES, *[concept.symbol for concept in concepts] * 4]
    rules = []
    for _ in range(draw(st.integers(1, 3))):
        antecedent = draw(antecedents(symbols))
        effects = st.lists(
            literals(PRIMITIVES, antecedent.variables, ["="]), min_size=1, max_size=3
        )
        outcomes = (Outcome(0.6, tuple(draw(effects))), Outcome(0.3, tuple(draw(effects))))
        rules.append(Rule("act", antecedent, outcomes, 0.1))
    return Model(Settings(), PRIMITIVES, tuple(concepts), tuple(rules), ())


@settings(max_examples=25, phases=[Phase.generate])
@given(model=wider_models((None, None, Every), noise=0), seed=st.integers(0, 1000))
def test_random_wider_models_read_back_with_their_own_law(tmp_path_factory, model, seed):
    folder, rng = tmp_path_factory.mktemp("export"), Random(seed)
    try:
        world = read_back(model, folder)
    except PyndrError as error:
        if not error.cause.startswith("PDDL cannot say"):
            raise
        reject()
    encoding = Encoding(folder / "export.pddl")
    for _ in range(4):
        # An export asks that numeric functions have values.
        facts = [Fact("level", (), 1), *(Fact("size", (x,), 1) for x in OBJECTS)]
        facts = {fact[:2]: fact for fact in (*facts, *random_facts(rng, OBJECTS))}
        state = State(facts.values(), OBJECTS)
        for args in rng.sample(list(product(OBJECTS, repeat=2)), 4):
            action = Action("act", args)
            if not model.predict(state, action).omitted:
                found = law(world, encoding.state(state), action)
                assert found == predicted(model, state, action, encoding)


@settings(max_examples=15, phases=[Phase.generate])
@given(model=models(), seed=st.integers(0, 1000), unroll=st.sampled_from([None, len(OBJECTS)]))
def test_random_models_read_back_with_their_own_law(tmp_path_factory, model, seed, unroll):
    folder, rng = tmp_path_factory.mktemp("export"), Random(seed)
    try:
        world = read_back(model, folder, unroll=unroll)
    except PyndrError as error:
        if not error.cause.startswith("PDDL cannot say"):
            raise
        reject()
    encoding = Encoding(folder / "export.pddl")
    (folder / "problem.pddl").write_text(encoding.problem(State((), OBJECTS)))
    (parse_and_normalize if unroll else parse)(folder / "export.pddl", folder / "problem.pddl")
    for _ in range(4):
        state = State(random_facts(rng, OBJECTS), OBJECTS)
        for args in rng.sample(list(product(OBJECTS, repeat=2)), 4):
            action = Action("act", args)
            found = law(world, encoding.state(state), action)
            assert found == predicted(model, state, action, encoding)


EVERY_KIND = """
predicate(wet, 0). predicate(block, 1). predicate(on, 2). predicate(between, 3).
function(level, 0). function(size, 1). function(colour, 1). function(owner, 1).
clear(X) :- \\+ on(_, X).
above(X, Y) :- closure(on, X, Y).
top(Y, X) :- clear(Y), closure0(on, Y, X).
ties(X) = N :- aggregate_all(count, (on(X, _) ; above(_, X)), N).
neat :- forall(block(X), (colour(X) = red ; size(X) > level)).
twins(X, Y) :- colour(X) = colour(Y), X \\= Y.
rule(act(X, Y), [Z: [top(Z, X)]], [\\+ wet], [0.5: [on(Y, Z), size(X) = 1, size(Y) = -1],
     0.25: [colour(Z) = blue], 0.25: noise]).
rule(act(X, Y), [], [twins(X, Y), ties(X) =< 2], [0.7: [owner(X) = Y, \\+ block(X)], 0.3: []]).
rule(act(X, a), [Z: [owner(X) = Z]], [wet, neat], [1.0: [\\+ wet, \\+ owner(X) = Z]]).
rule(act(X, X), [Z: [\\+ block(Z)]], [\\+ ties(X) = 1, \\+ size(X) >= 2], [1.0: [level = 2]]).
rule(rest, [], [\\+ neat], [0.9: [wet], 0.1: noise]).
"""


@pytest.mark.parametrize("unroll", [None, len(OBJECTS)])
def test_every_kind_of_concept_and_function_reads_back(model_of, tmp_path, unroll):
    model, rng = model_of(EVERY_KIND), Random(1)
    world = read_back(model, tmp_path, unroll=unroll)
    encoding = Encoding(tmp_path / "export.pddl")
    actions = [Action("rest"), *(Action("act", args) for args in product(OBJECTS, repeat=2))]
    used = Counter()
    for _ in range(100):
        state = State(random_facts(rng, OBJECTS), OBJECTS)
        predictions = model.predict_all(Example(state, action) for action in actions)
        for action, prediction in zip(actions, predictions, strict=True):
            used[prediction.rule] += 1
            if used[prediction.rule] <= (20 if prediction.rule else 150):
                found = law(world, encoding.state(state), action)
                assert found == predicted(model, state, action, encoding)
    assert set(used) == {None, 1, 2, 3, 4, 5}
    (tmp_path / "problem.pddl").write_text(encoding.problem(state))
    domain, _ = parse(tmp_path / "export.pddl", tmp_path / "problem.pddl")
    assert (len(domain.actions), bool(domain.derived_predicates)) == (5, unroll is None)


def test_plado_runs_the_papers_rules_once_closures_are_unrolled(tmp_path):
    model = pyndr.load_model(BLOCKS / "model.pl")
    pyndr.export(model, "ppddl", tmp_path / "export.pddl", unroll=5)
    blocks = "table(t), block(a), block(b), block(c), block(d), on(a,t), on(b,a), on(c,b)"
    actions = [Action(name, (x,)) for name in ("pickup", "puton") for x in "abcdt"]
    for more in ("", "on(d,t)", "block(e), on(d,c)"):
        check_with_plado(model, State(f"{blocks}, {more}"), actions, tmp_path)


def test_a_learned_model_reads_back(gripper_model, gripper_examples, tmp_path):
    world = read_back(gripper_model, tmp_path)
    for example in gripper_examples[:80]:
        state, action = example.state, example.action
        assert law(world, state, action) == predicted(gripper_model, state, action)
    for example in gripper_examples[:4]:
        check_with_plado(gripper_model, example.state, [example.action], tmp_path)


@pytest.mark.parametrize(("height", "lands"), [(3, True), (4, False)])
def test_a_count_is_compiled(tmp_path, height, lands):
    world = read_back(pyndr.load_model(BLOCKS / "model.pl"), tmp_path)
    tower = [f"on(b{n + 1},b{n})" for n in range(height)] + [
        f"block(b{n + 1})" for n in range(height)
    ]
    state = State([*tower, "table(b0)", "block(held)"])
    landed = state.changed([f"on(held,b{height})"])
    assert world.law(state, "puton(b1)").get(landed, 0) == pytest.approx(0.9 * lands)


@pytest.mark.parametrize(
    ("clauses", "message"),
    [
        ("t(X) :- n(X) > n(a).", "the concept t: it compares a count with something other"),
        ("t(X) :- n(X) >= 30.", "the concept n: it needs a count of 30"),
        ("t(X) :- size(X) >= 3, size(X) = big.", "the function size: it is both"),
    ],
)
def test_what_pddl_cannot_say_is_refused_by_name(model_of, tmp_path, clauses, message):
    model = model_of(
        "predicate(on, 2). predicate(wet, 0). function(size, 1).\n"
        f"n(X) = N :- aggregate_all(count, on(_, X), N).\n{clauses}\n"
        "rule(go(X), [], [t(X)], [1.0: [wet]])."
    )
    with pytest.raises(PyndrError, match=f"PDDL cannot say {message}"):
        pyndr.export(model, "ppddl", tmp_path / "out")
    assert not (tmp_path / "out").exists()


NOISY = """
rule(go, [], [\\+ wet], [0.2: [], 0.4: [wet], 0.2: [cold], 0.2: noise]).
default_rule(go, [0.9: [], 0.1: noise]).
default_rule(wait, [1.0: []]).
"""


@pytest.mark.parametrize(
    ("noise", "dry", "wet"),
    [
        ("unchanged", {"": 0.4, "wet": 0.4, "cold": 0.2}, {"wet": 1}),
        ("rescale", {"": 0.25, "wet": 0.5, "cold": 0.25}, {"wet": 1}),
        (
            "dead-end",
            {"": 0.2, "wet": 0.4, "cold": 0.2, "noise-happened": 0.2},
            {"wet": 0.9, "noise-happened, wet": 0.1},
        ),
    ],
)
def test_noise_is_a_choice(model_of, tmp_path, noise, dry, wet):
    world = read_back(model_of(NOISY), tmp_path, noise=noise)
    for state, expected in (("", dry), ("wet", wet)):
        found = {str(after): p for after, p in world.law(state, "go").items()}
        assert found == pytest.approx(expected)
    assert world.law("", "wait") == {State(): 1}
    assert (len(world.law("noise-happened", "go")) == 1) == (noise == "dead-end")


def test_plado_reads_rules_that_never_apply_or_change_nothing(model_of, tmp_path):
    model = model_of(NOISY + "rule(stay, [], [], [1.0: []]). rule(stay, [], [wet], [1.0: [cold]]).")
    pyndr.export(model, "ppddl", tmp_path / "export.pddl")
    for state in (State(), State("wet")):
        check_with_plado(model, state, [Action("go"), Action("stay")], tmp_path)


def test_determinisations(model_of, tmp_path):
    model = model_of(NOISY)
    world = read_back(model, tmp_path, "pddl")
    assert list(world.start(Random(0)).actions) == [Action("go")]
    assert world.law("", "go") == {State("wet"): 1}
    world = read_back(model, tmp_path, "pddl", outcomes="all")
    laws = [world.law("", action) for action in world.start(Random(0)).actions]
    assert laws == [{State("wet"): 1}, {State("cold"): 1}]
    assert "left out: wait" in (tmp_path / "export.pddl").read_text()


def test_names_keep_their_spelling_or_come_back_to_it(model_of, tmp_path):
    model = model_of("""
        rule('go; (now)'(X), [], [and(X, '7'), 'On'(X), \\+ on(X), table('würfel'), at('BLOCK-A'),
             \\+ object(X)],
             [1.0: [when(X, 'room 1'), 'not-flattire', 'esc--a'('block-a'), '?x'('-')]]).
    """)
    with pytest.warns(PyndrWarning, match="'room 1' is esc--room_20_1"):
        world = read_back(model, tmp_path)
    text = (tmp_path / "export.pddl").read_text()
    assert all(
        name in text
        for name in ("(table würfel)", "(at BLOCK-A)", "(not-flattire)", "(esc--object ")
    )
    state, action = (
        State("and(k,7), On(k), table(würfel), at(BLOCK-A)"),
        Action("go; (now)", ("k",)),
    )
    assert model.predict(state, action).rule == 1
    assert law(world, state, action) == predicted(model, state, action)
    init = "(esc--and k esc--7) (On k) (table würfel) (at BLOCK-A)"
    problem = f"(define (problem p) (:domain learned) (:objects k) (:init {init}) (:goal (and)))"
    (tmp_path / "p.pddl").write_text(problem)
    plado = Plado(tmp_path / "export.pddl", tmp_path / "p.pddl")
    assert len(plado.applicable(plado.start)) == 1


@pytest.fixture(scope="module")
def town_examples():
    return pyndr.generate(TOWN, 400)


@pytest.mark.parametrize("domain", [None, COURIER])
def test_the_problem_that_a_model_was_learned_from_runs_on_its_export(
    town_examples, tmp_path, domain
):
    model = pyndr.learn(town_examples, domain=domain)
    pyndr.export(model, "ppddl", tmp_path / "export.pddl")
    world = pyndr.load_world(TOWN, tmp_path / "export.pddl")
    assert world.start(Random(0)).state == pyndr.load_world(TOWN).start(Random(0)).state
    assert model.evaluate(town_examples, world).distance < 1e-6
    if domain:
        plado = Plado(tmp_path / "export.pddl", TOWN)
        assert {action.args[-1] for action in plado.applicable(plado.start)} == {
            "bridge",
            "depot",
            "market",
        }


def test_a_declared_action_stays_whole(model_of, write, tmp_path):
    declared = write("""(define (domain yard) (:types crate lid - thing) (:constants tin - lid)
        (:predicates (on ?a ?b - thing) (open ?a - thing))
        (:action pry :parameters (?v1 - thing)))""")
    rules = model_of("""
        rule(pry(X), [Y: [on(Y, X), lid(Y)]], [crate(X)], [1.0: [open(X), \\+ on(Y, X)]]).
        rule(pry(X), [], [\\+ on(tin, X), \\+ crate(X)], [1.0: [open(X)]]).
        rule(pry(X), [], [on(X, X)], [1.0: [\\+ open(X)]]).
    """).rules
    model = Model(Settings(), (), (), rules, (), read_domain(declared))
    world, rng = read_back(model, tmp_path, "pddl"), Random(0)
    assert read_domain(tmp_path / "export.pddl") == model.domain
    objects = ["tin", "cap", "box"]
    types = ["lid(tin)", "lid(cap)", "crate(box)"]
    atoms = [f"on({a},{b})" for a in objects for b in objects] + [f"open({a})" for a in objects]
    for _ in range(60):
        state, action = State(types + rng.sample(atoms, 4)), f"pry({rng.choice(objects)})"
        assert law(world, state, action) == predicted(model, state, action)


@pytest.mark.skipif(not AMLGYM.is_dir(), reason="needs the AMLGym trajectories")
@pytest.mark.parametrize("name", ["blocksworld", "depots", "ferry", "miconic", "satellite"])
def test_pyperplan_finds_valid_plans_with_a_learned_domain(tmp_path, name):
    folder, learned = AMLGYM / name, tmp_path / "learned.pddl"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PyndrWarning)
        examples = [e for f in sorted(folder.glob("*_traj")) for e in pyndr.load_examples(f)]
        pyndr.export(pyndr.learn(examples, domain=folder / "domain.pddl"), "pddl", learned)
    assert read_domain(learned) == read_domain(folder / "domain.pddl")
    problems = sorted(folder.glob("*_prob.pddl"))
    assert problems
    for problem in problems:
        plan = planner.search_plan(
            learned, problem, planner.SEARCHES["gbf"], planner.HEURISTICS["hff"]
        )
        truth = Plado(folder / "domain.pddl", problem)
        state = truth.start
        for step in plan:
            action, *args = step.name.strip("()").split()
            [(state, _)] = truth.applicable(state)[Action(action, tuple(args))]
        assert truth.is_goal(state)


def test_the_command(tmp_path):
    model = BLOCKS / "model.pl"
    done = run("export", model, "--to", "pddl", "--outcomes", "all", "-o", tmp_path / "out.pddl")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    expected = pyndr.export(pyndr.load_model(model), "pddl", outcomes="all")
    assert (tmp_path / "out.pddl").read_text() == expected
    done = run("export", model, "--to", "pddl", "--noise", "rescale")
    assert done.returncode == 1
    assert "only for an export to ppddl" in done.stderr
