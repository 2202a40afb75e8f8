"""The wider language as PPDDL: other evaluators run the export, and it has the model's law."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from plado_oracle import Plado
from support import BLOCKS, ROOT, run

import pyndr
from pyndr import PyndrError, PyndrWarning, State
from pyndr.logic.facts import Action, Fact
from pyndr.logic.rule import Outcome

# unified-planning calls pyparsing by its old names.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:.*(pyparsing|unified_planning)")

STORED = ROOT / "tests" / "stored" / "model-2.pl"
COURIER = ROOT / "examples" / "pddl" / "domain.pddl"
OBJECTS = ("a", "b", "depot")
PREDICATES = {"p": 1, "q": 1, "r": 2, "wet": 0}
FUNCTIONS = {"f": 1, "g": 1, "heat": 0}

CASES = {
    "constants and equality": r"""
        rule(act(X, Y), [Z: [r(X, Z), Z \= Y]], [X \= depot], [0.7: [r(Z, depot)], 0.3: []]).
        rule(act(X, Y), [], [X = Y, p(depot)], [1: [\+ p(X), wet]]).""",
    "some and none": r"""
        rule(act(X, Y), [], [some(Z: [r(X, Z), \+ q(Z)])], [0.5: [p(Y)], 0.5: [\+ p(X)]]).
        rule(act(X, Y), [], [\+ some(Z: [r(Z, Y), Z \= X])], [1: [q(X)]]).""",
    "every, nested": r"""
        lonely(X) :- \+ q(X).
        rule(act(X, Y), [], [], [0.6: [every(Z: [p(Z), lonely(Z)],
            [r(Z, X), every(W: [r(Z, W)], [\+ r(Z, W)])])], 0.4: [wet]]).""",
    "arithmetic and reals": r"""
        rule(act(X, Y), [], [f(X) > g(Y) - 0.5, heat < 1.5],
             [0.5: [f(X) = f(X) - g(Y), heat = heat() + 0.25],
              0.5: [g(X) = f(Y) * 2, heat = -0.5]]).
        rule(act(X, Y), [], [heat >= 1.5, f(X) = f(Y)], [1: [f(X) = g(X)]]).""",
    "unequal numbers": r"rule(act(X, Y), [], [\+ f(X) = f(Y) + 0.5], [1: [wet]]).",
    "strict bounds that overlap": r"""
        rule(act(X, Y), [], [heat > 0], [1: [p(X)]]).
        rule(act(X, Y), [], [heat > 1], [1: [q(X)]]).
        rule(act(X, Y), [], [heat =< 0], [1: [r(X, Y)]]).""",
    "the later value wins, and an amount is added once": r"""
        rule(act(X, Y), [], [], [0.5: [f(X) = f(X) + 1, f(Y) = f(Y) + 2],
            0.25: [every(Z: [p(Z)], [heat = heat() + 1, g(Z) = g(Z) - 1]), g(X) = 7],
            0.25: [g(X) = 7, every(Z: [q(Z)], [g(Z) = f(Z)])]]).""",
    "groups": r"""
        rule(act(X, Y), [Z: [r(X, Z)]], [], [0.8: [q(Z)], 0.2: []]).
        rule(act(X, Y), [], [p(X)], [0.25: [wet], 0.75: [f(Y) = f(Y) + 1]], [group(1)]).
        rule(act(X, Y), [], [p(Y)], [0.5: [\+ wet], 0.5: []], [group(1)]).""",
    "each": r"""
        rule(act(X, Y), [each(Z): [p(Z)], W: [r(Z, W)]], [], [0.5: [\+ p(Z), q(W)], 0.5: []]).
        rule(act(X, Y), [each(Z): [q(Z)]], [Z \= X], [0.1: [f(Z) = f(Z) + 1], 0.9: [wet]]).
        rule(act(X, Y), [], [], [0.5: [r(X, Y)], 0.5: []]).""",
    "one draw adds what another deletes": r"""
        rule(act(X, Y), [], [], [0.5: [p(X), \+ p(Y)], 0.5: []]).
        rule(act(X, Y), [each(Z): [q(Z)]], [], [0.5: [\+ p(Z)], 0.5: [p(Y)]], [group(1)]).""",
    "draws that look alike": r"""
        rule(act(X, Y), [], [], [0.5: [wet], 0.5: []]).
        rule(act(X, Y), [], [], [0.5: [wet], 0.5: []], [group(1)]).""",
    "every action": r"""
        rule(A, [each(Z): [p(Z)]], [A \= act(Z, _)], [0.25: [\+ p(Z)], 0.75: []]).
        rule(A, [each(Z): [p(Z)]], [q(Z), A \= rest], [0.5: [\+ p(Z)], 0.5: []]).
        rule(A, [Z: [A = act(_, Z)]], [], [0.5: [p(Z)], 0.5: []]).
        rule(act(X, Y), [], [], [0.5: [r(X, Y)], 0.5: []]).""",
    "tests of the action inside quantifiers": r"""
        rule(A, [], [some(Z: [q(Z), A = act(Z, depot)])], [0.5: [wet], 0.5: []]).
        rule(A, [], [count(Z: [p(Z), A = rest]) = 0, A \= act(depot, depot)],
             [1: [\+ q(depot)]]).""",
    "several each": r"""
        rule(act(X, Y), [each(Z): [p(Z)], each(W): [r(Z, W)]], [], [0.5: [\+ r(Z, W)], 0.5: []]).
        rule(act(X, Y), [each(Z): [q(Z)], each(W): [r(W, Z)]], [p(W)], [1: [r(Z, W)]]).
        rule(act(X, Y), [V: [r(X, V)], each(Z): [r(V, Z)]], [], [1: [q(Z)]]).""",
    "rivals that test different subjects": r"""
        rule(act(X, Y), [each(Z): [p(Z)], each(W): [q(W)]], [], [1: [r(Z, W)]]).
        rule(act(X, Y), [each(Z): [], each(W): [\+ p(W)]], [], [1: [\+ r(Z, W)]]).""",
    "counts": r"""
        rule(act(X, Y), [], [count(Z: [r(X, Z)]) = 2], [0.5: [p(X)], 0.5: [q(X)]]).
        rule(act(X, Y), [], [count([Z, W]: [r(Z, W), p(Z)]) >= 1,
             count([Z, W]: [r(Z, W), p(Z)]) < 3], [1: [r(Y, Y)]], [group(1)]).
        rule(act(X, Y), [], [count([Z, W]: [r(Y, Z), r(Z, W)]) = 0], [1: [wet]], [group(2)]).""",
    "small rules that change one predicate": r"""
        rule(act(X, Y), [], [\+ p(X)], [0.5: [p(X)], 0.5: []], [group(1)]).
        rule(act(X, Y), [each(Z): [\+ p(Z)]], [r(X, Z)], [0.25: [p(Z)], 0.75: []], [group(2)]).
        rule(act(X, Y), [], [p(Y)], [0.5: [\+ p(Y)], 0.5: []], [group(3)]).
        rule(A, [each(Z): [p(Z), q(Z)]], [], [0.1: [\+ p(Z)], 0.9: []]).""",
}


@pytest.fixture
def wider(write):
    symbols = [f"predicate({name}, {n})." for name, n in PREDICATES.items()]
    symbols += [f"function({name}, {n})." for name, n in FUNCTIONS.items()]
    return lambda text: pyndr.load_model(write(f"pyndr_model(3). {' '.join(symbols)} {text}"))


def terms(symbols):
    return [(name, *args) for name, n in symbols.items() for args in product(OBJECTS, repeat=n)]


def random_problem(rng, domain):
    """A state, and the problem that starts in it."""
    atoms = [term for term in terms(PREDICATES) if rng.random() < 0.45]
    values = {term: rng.choice([0, 0.5, 1, 1.5, 2]) for term in terms(FUNCTIONS)}
    facts = [str(Action(name, tuple(args))) for name, *args in atoms]
    facts += [f"{Action(name, tuple(args))}={v}" for (name, *args), v in values.items()]
    init = [f"({' '.join(atom)})" for atom in atoms]
    init += [
        f"(= ({' '.join(t)}) {v})" for t, v in values.items() if re.search(rf"\({t[0]}\b", domain)
    ]
    objects = "a b" if "(:constants depot)" in domain else "a b depot"
    text = f"(:objects {objects}) (:init {' '.join(init)}) (:goal (and))"
    return State(facts, OBJECTS), f"(define (problem p) (:domain learned) {text})"


def pyndr_laws(domain, problem, state):
    """By the evaluator of PPDDL worlds, which shares no code with that of rules."""
    world = pyndr.load_world(problem, domain)
    return lambda action: [
        {state.facts ^ after.facts: p for after, p in world.law(state, action).items()}
    ]


def plado_laws(domain, problem, state):
    plado = Plado(domain, problem)
    applicable = plado.applicable(plado.start)
    return lambda action: [
        plado.flips(plado.start, successors)
        for exported, successors in applicable.items()
        if exported.args[:2] == action.args and (action.args or exported.name == action.name)
    ]


def unified_planning_laws(domain, problem, state):
    reader = pytest.importorskip("unified_planning.io").PDDLReader()
    engines = pytest.importorskip("unified_planning.engines")
    task = reader.parse_problem(str(domain), str(problem))
    simulator = engines.UPSequentialSimulator(task, error_on_failed_checks=False)
    start = simulator.get_initial_state()

    def facts(of):
        for fluent in task.initial_values:
            value, args = of.get_value(fluent).constant_value(), tuple(map(str, fluent.args))
            if value is not False:
                yield Fact(fluent.fluent().name, args, None if value is True else float(value))

    steps = [
        (tuple(map(str, args)), simulator.apply(start, schema, args))
        for schema, args in simulator.get_applicable_actions(start)
    ]

    def laws(action):
        nexts = [after for args, after in steps if args[:2] == action.args]
        return [{frozenset(facts(start)) ^ frozenset(facts(after)): 1} for after in nexts]

    return laws


def compare(model, folder, to, reader, meant=None):
    """Returns the rules that were seen to govern, in the model `meant` if that is another."""
    domain, problem, rng, seen = folder / "domain.pddl", folder / "problem.pddl", Random(0), set()
    text = pyndr.export(model, to, domain)
    for _ in range(6):
        state, written = random_problem(rng, text)
        problem.write_text(written)
        laws = reader(domain, problem, state)
        for args in product(OBJECTS, repeat=2):
            prediction = (meant or model).predict(state, Action("act", args))
            seen |= {prediction.rule, *prediction.rules} - {None}
            expected = {state.facts ^ o.state.facts: o.probability for o in prediction.outcomes}
            found = laws(Action("act", args)) or [{frozenset(): 1}]
            assert found == [pytest.approx(expected)], (state, args)
    return seen


# plado 0.1.6 skips a negated condition on two parameters, cannot negate a numeric `=`, and
# misjudges `f > g - 0.5`. unified-planning runs these instead, with one outcome to a rule.
BEYOND_PLADO = (
    "constants and equality",
    "some and none",
    "unequal numbers",
    "arithmetic and reals",
)


@pytest.mark.parametrize(
    ("case", "reader"),
    [(case, pyndr_laws) for case in CASES]
    + [(case, plado_laws) for case in CASES if case not in BEYOND_PLADO],
)
def test_an_export_has_the_models_law(wider, tmp_path, case, reader):
    model = wider(CASES[case])
    seen = compare(model, tmp_path, "ppddl", reader)
    # Rule 2 of the overlapping bounds never covers alone.
    assert len(seen) == len(model.rules) - ("overlap" in case)


@pytest.mark.parametrize("case", BEYOND_PLADO)
def test_unified_planning_agrees_on_the_first_outcomes(wider, tmp_path, case):
    model = wider(CASES[case])
    rules = [replace(r, outcomes=(Outcome(1.0, r.outcomes[0].effects),)) for r in model.rules]
    seen = compare(replace(model, rules=tuple(rules)), tmp_path, "pddl", unified_planning_laws)
    assert len(seen) == len(rules)


CERTAIN = r"""
    rule(act(X, Y), [Z: [r(X, Z)]], [\+ some(W: [q(W), W \= Y, W \= depot]), f(X) < g(Y) + 1.5],
         [1: [every(W: [p(W)], [r(W, Z)]), f(X) = f(X) - 0.5, p(Y), heat = g(X)]]).
    rule(act(X, Y), [each(Z): [q(Z)]], [], [1: [\+ p(Z), g(Z) = g(Z) + 1]]).
    rule(act(X, Y), [], [\+ wet], [1: [wet]], [group(1)])."""


@pytest.mark.parametrize("reader", [pyndr_laws, unified_planning_laws])
def test_a_certain_model_keeps_its_law_in_plain_pddl(wider, tmp_path, reader):
    assert compare(wider(CERTAIN), tmp_path, "pddl", reader) == {1, 2, 3}
    assert "probabilistic" not in (tmp_path / "domain.pddl").read_text()


@pytest.mark.parametrize("reader", [pyndr_laws, plado_laws])
def test_an_action_without_rules_has_the_worlds_own_effects(wider, tmp_path, reader):
    """`rest` is known only from a test, and `noop` only from its default rule."""
    model = wider(CASES["every action"] + " default_rule(noop, [1: []]).")
    domain, problem, rng = tmp_path / "domain.pddl", tmp_path / "problem.pddl", Random(0)
    text = pyndr.export(model, "ppddl", domain)
    assert re.findall(r":action (\S+)", text) == ["act", "noop", "rest"]
    assert re.findall(r"; Rules (.*), with", text) == ["1, 2, 3, 4", "1, 2", "1"]
    for _, name in product(range(4), ("noop", "rest")):
        state, written = random_problem(rng, text)
        problem.write_text(written)
        outcomes = model.predict(state, name).outcomes
        expected = {state.facts ^ o.state.facts: o.probability for o in outcomes}
        assert reader(domain, problem, state)(Action(name, ())) == [pytest.approx(expected)]


def test_a_rule_that_adds_only_false_facts_needs_no_second_condition(wider):
    model = wider(CASES["small rules that change one predicate"])
    assert pyndr.export(model).count("(when") == len(model.rules)


def test_draws_may_set_a_function_of_all_their_subjects(wider):
    rule = "rule(go, [each(X): [p(X)], each(Y): [q(Y)]], [], [1: [{} = 1]])."
    assert "(assign (far ?v1 ?v2) 1)" in pyndr.export(wider(rule.format("far(X, Y)")))
    with pytest.raises(PyndrError, match="rule 1: its objects may each set the same value of f"):
        pyndr.export(wider(rule.format("f(X)")))


@pytest.mark.parametrize("reader", [pyndr_laws, unified_planning_laws])
def test_in_plain_pddl_a_formula_says_where_its_change_happens(wider, tmp_path, reader):
    """The main rule's change is wherever it is possible, and a side effect where it is likelier."""
    rules = r"""
        rule(act(X, Y), [], [], [f(X) - 1: [r(X, Y)], otherwise: []], [mean(0.1)]).
        rule(A, [each(Z): [p(Z)]], [], [g(Z) / 2: [\+ p(Z)], otherwise: [], 0.5: noise])."""
    certain = r"""
        rule(act(X, Y), [], [f(X) > 1], [1: [r(X, Y)]]).
        rule(A, [each(Z): [p(Z)]], [g(Z) > 0.5], [1: [\+ p(Z)]])."""
    assert compare(wider(rules), tmp_path, "pddl", reader, wider(certain)) == {1, 2}


@pytest.mark.parametrize(
    ("outcomes", "to", "message"),
    [
        ("heat(): [wet], otherwise: []", "ppddl", "rule 1: its probability is a formula"),
        ("heat(): [wet], otherwise: [p(a)]", "pddl", "of rule 1: .* one change and none"),
        ("logistic(heat()): [wet], otherwise: []", "pddl", "of rule 1: it uses the logistic"),
        ("count(X: [p(X)]) / 9: [wet], otherwise: []", "pddl", "of rule 1: it calculates with a"),
    ],
)
def test_a_formula_that_cannot_be_said_is_refused(wider, outcomes, to, message):
    with pytest.raises(PyndrError, match=f"PDDL cannot say .*{message}"):
        pyndr.export(wider(f"rule(go, [], [], [{outcomes}])."), to)


def read_by_others(model, folder, **options):
    """The names of the actions, if unified-planning and the pddl package agree on them."""
    pyndr.export(model, "pddl", folder / "domain.pddl", **options)
    domain = pytest.importorskip("pddl").parse_domain(folder / "domain.pddl")
    reader = pytest.importorskip("unified_planning.io").PDDLReader()
    names = {action.name for action in reader.parse_problem(str(folder / "domain.pddl")).actions}
    assert names == {str(action.name) for action in domain.actions}
    return names


@pytest.mark.parametrize("case", CASES)
def test_other_parsers_read_each_part(wider, tmp_path, case):
    assert read_by_others(wider(CASES[case]), tmp_path)


def test_other_parsers_read_the_papers_rules(tmp_path):
    model = pyndr.load_model(BLOCKS / "model.pl")
    assert len(read_by_others(model, tmp_path, unroll=2)) == len(model.rules)


@pytest.mark.parametrize("declared", [None, COURIER])
def test_other_parsers_read_a_learned_model(tmp_path, declared):
    examples = pyndr.generate(COURIER.with_name("town.pddl"), 200)
    assert read_by_others(pyndr.learn(examples, domain=declared), tmp_path)


def test_a_reserved_word_is_renamed(model_of, tmp_path):
    model = model_of("rule(load(X), [], [object(X), number(X)], [1: [in(X, van)]]).")
    with pytest.warns(PyndrWarning, match="'object' is esc--object"):
        assert read_by_others(model, tmp_path) == {"load"}


def test_an_unlikely_side_effect_is_left_out_of_plain_pddl(wider):
    model = wider("""
        rule(act(X, Y), [], [], [0.3: [p(X)], 0.7: []]).
        rule(act(X, Y), [], [], [0.1: [q(X)], 0.9: []], [group(1)]).
        rule(act(X, Y), [], [], [0.6: [wet], 0.4: []], [group(2)]).""")
    assert ":effect (and (p ?x1) (wet))" in pyndr.export(model, "pddl")
    with pytest.raises(PyndrError, match="PDDL cannot say rule 2 with an action for each outcome"):
        pyndr.export(model, "pddl", outcomes="all")


def test_the_noise_of_any_group_leads_to_the_dead_end(wider, tmp_path):
    model = wider(r"""
        rule(act(X, Y), [each(Z): [p(Z)]], [], [0.9: [q(Z)], 0.1: noise]).
        default_rule(act(X, Y), [0.5: [], 0.5: noise], [group(1)]).""")
    pyndr.export(model, "ppddl", tmp_path / "domain.pddl", noise="dead-end")
    problem = "(:objects a b) (:init (p a) (p b)) (:goal (noise-happened))"
    (tmp_path / "p.pddl").write_text(f"(define (problem p) (:domain learned) {problem})")
    plado = Plado(tmp_path / "domain.pddl", tmp_path / "p.pddl")
    successors = plado.applicable(plado.start)[Action("act", ("a", "a"))]
    assert sum(p for state, p in successors if plado.is_goal(state)) == pytest.approx(
        model.predict("p(a), p(b)", "act(a,a)").noise
    )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            "rule(go, [], [], [1: [heat = 1]]). rule(go, [], [], [1: [heat = 2]], [group(1)]).",
            "rules 1 and 2: they may each set the same value of heat",
        ),
        (
            "rule(go, [each(X): [p(X)]], [], [1: [heat = heat() + 1]]).",
            "rule 1: its objects may each set the same value of heat",
        ),
        (
            "n(X) = N :- aggregate_all(count, r(_, X), N). rule(go(X), [], [], [1: [wet]]). "
            "rule(set(X), [], [], [1: [f(X) = f(X) + n(X)]]).",
            "rule 2: it calculates with a count",
        ),
        ("rule(go, [], [count(X: [p(X)]) > 8], [1: [wet]]).", "rule 1: it needs a count of 9"),
        ("rule(go, [], [count(X: [p(X)]) > heat], [1: [wet]]).", "rule 1: it compares a count"),
        (
            "rule(A, [], [], [1: [wet]]).",
            "rule 1: it is for every action, and the model names none",
        ),
    ],
)
@pytest.mark.parametrize("to", ["ppddl", "pddl"])
def test_what_pddl_cannot_say_is_refused_with_the_rules_number(wider, rules, message, to):
    with pytest.raises(PyndrError, match=f"PDDL cannot say {message}"):
        pyndr.export(wider(rules), to)


def test_one_of_is_refused_where_it_would_be_exported(wider):
    done = run("export", STORED, "--to", "ppddl")
    assert done.returncode == 1
    assert re.fullmatch(r"error: PDDL cannot say rule 2: one_of .* --no-wider.*\n", done.stderr)
    model = wider("rule(go, [], [], [0.9: [wet], 0.1: [one_of(Z: [p(Z)], [q(Z)])]]).")
    assert ":effect (and (wet))" in pyndr.export(model, "pddl")
    with pytest.raises(PyndrError, match="rule 1: one_of"):
        pyndr.export(model, "pddl", outcomes="all")


def test_probabilities_have_eight_decimals_and_sum_to_at_most_one(wider):
    outcomes = ", ".join(f"{1 / 6!r}: [heat = {n}]" for n in range(6))
    written = re.findall(r"0\.\d+", pyndr.export(wider(f"rule(go, [], [], [{outcomes}]).")))
    assert [len(p) for p in written] == [len("0.") + 8] * 6
    assert sum(map(Fraction, written)) == 1


def test_numbers_have_no_exponent(wider):
    assert "(< (heat) 0.0000001)" in pyndr.export(
        wider("rule(go, [], [heat < 1.0e-7], [1: [wet]]).")
    )
