"""Random states, concepts and rules over one small vocabulary that has every kind of symbol."""

from dataclasses import replace
from itertools import product
from random import Random

from hypothesis import strategies as st

from pyndr import Example, Model, State
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Action, Fact, Symbol
from pyndr.logic.formula import (
    And,
    Arithmetic,
    Atom,
    Closure,
    Compare,
    Count,
    Every,
    ForAll,
    HowMany,
    IsAction,
    Not,
    OneOf,
    Or,
    Some,
    Variable,
    affirmed,
    walk,
)
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import (
    ANY_ACTION,
    Antecedent,
    Each,
    Outcome,
    Reference,
    Rule,
    unconditional,
)

OBJECTS = ("a", "b", "c", "red")
PREDICATES = (Symbol("wet", 0), Symbol("block", 1), Symbol("on", 2), Symbol("between", 3))
RANGES = {
    Symbol("level", 0, "function"): (0, 1, 2),
    Symbol("size", 1, "function"): (-1, 1, 2, 0.5),
    Symbol("colour", 1, "function"): ("red", "blue"),  # red is an object in some states
    Symbol("owner", 1, "function"): OBJECTS,
}
PRIMITIVES = (*PREDICATES, *RANGES)
NUMERIC = list(RANGES)[:2]
ACTION = Variable(50)


def random_facts(rng, objects):
    density = rng.choice([0.15, 0.4, 0.7])
    for symbol in PRIMITIVES:
        for args in product(objects, repeat=symbol.arity):
            if rng.random() < density / max(symbol.arity - 1, 1) + 0.3 * (symbol in RANGES):
                yield Fact(symbol.name, args, rng.choice(RANGES.get(symbol, [None])))


def random_example(rng):
    """`act` takes two arguments, and changes up to two facts."""
    objects = rng.sample(OBJECTS, rng.randint(1, 4))
    state = State(random_facts(rng, objects), objects)
    facts = {fact[:2]: fact for fact in sorted(state.facts, key=str)}
    others = list(random_facts(rng, objects))
    for fact in rng.sample(others, min(rng.randint(0, 2), len(others))):
        if facts.pop(fact[:2], None) != fact:
            facts[fact[:2]] = fact
    return Example(state, Action("act", tuple(rng.choices(objects, k=2))), facts.values())


@st.composite
def datasets(draw):
    """From a seed, since Hypothesis favours empty states when it picks each fact."""
    rng = Random(draw(st.integers(0, 10**6)))
    return [random_example(rng) for _ in range(draw(st.sampled_from([1, 5, 20, 70])))]


def terms(variables):
    """Mostly variables."""
    return st.sampled_from([*variables] * 5 + ["a", "red"])


def applications(symbols, variables):
    return st.sampled_from(symbols).flatmap(
        lambda s: st.builds(Atom, st.just(s.name), st.tuples(*[terms(variables)] * s.arity))
    )


def formulas(symbols):
    variables = [Variable(n) for n in range(4)]
    predicates = [s for s in symbols if s.kind == "predicate"]
    functions = applications([s for s in symbols if s.kind == "function"], variables)
    values = functions | terms(variables) | st.integers(0, 2) | st.just("blue")
    steps = st.sampled_from([s.name for s in predicates if s.arity == 2])
    leaves = st.one_of(
        applications(predicates, variables),
        st.builds(Closure, steps, terms(variables), terms(variables), st.booleans()),
        st.builds(Compare, st.just("="), functions | st.sampled_from(variables), values),
        st.builds(Compare, st.sampled_from(["<", "=<", ">", ">="]), functions, values),
    )
    return st.recursive(
        leaves,
        lambda inner: st.one_of(
            st.builds(Not, inner),
            st.builds(And, st.tuples(inner, inner)),
            st.builds(Or, st.tuples(inner, inner)),
            st.builds(ForAll, inner, inner),
            st.builds(Count, inner, st.integers(0, 2) | st.sampled_from(variables)),
        ),
        max_leaves=4,
    )


@st.composite
def concept_lists(draw):
    """Each concept may use those before it."""
    concepts = []
    for n in range(draw(st.integers(1, 3))):
        body = draw(formulas([*PRIMITIVES, *[concept.symbol for concept in concepts] * 3]))
        parameters = tuple(map(Variable, range(draw(st.integers(0, 2)))))
        value = draw(st.sampled_from([None, None, Variable(9)]))
        concepts.append(Concept(f"c{n}", parameters, Count(body, value) if value else body, value))
    return concepts


def quantities(variables):
    functions = applications(NUMERIC, variables)
    amounts = functions | st.sampled_from([1, 2, 0.5])
    return functions | st.builds(Arithmetic, st.sampled_from("+-"), st.tuples(functions, amounts))


@st.composite
def literals(draw, symbols, variables, ops=("=", "=<", ">="), wider=False):
    symbol = draw(st.sampled_from(symbols))
    args = tuple(draw(terms(variables)) for _ in range(symbol.arity))
    literal = Atom(symbol.name, args)
    if symbol.kind == "function":
        values = RANGES.get(symbol, (0, 1, 2))
        if isinstance(values[0], int):
            constants = st.sampled_from([v for v in values if wider or isinstance(v, int)])
            right = constants | quantities(variables) if wider else constants
            literal = Compare(draw(st.sampled_from(ops)), literal, draw(right))
        else:
            literal = Compare("=", literal, draw(st.sampled_from(values) | terms(variables)))
    return literal if draw(st.booleans()) else Not(literal)


@st.composite
def restricted(draw, symbols, variables):
    """A new variable and its restriction."""
    new = Variable(10 + len(variables))
    known = [*variables, new, new]
    return new, tuple(draw(st.lists(literals(symbols, known, wider=True), max_size=2)))


def conditions(symbols, variables, wider):
    if not wider:
        return literals(symbols, variables)
    equality = st.builds(Compare, st.just("="), st.sampled_from(variables), terms(variables))
    others = equality | restricted(symbols, variables).map(lambda parts: Some(*parts))
    plain = literals(symbols, variables, ("=", "<", "=<", ">", ">="), wider)
    return plain | plain | others | st.builds(Not, others)


@st.composite
def effect_lists(draw, variables, kinds=(None, Every, OneOf), many=()):
    """`many` are the variables of the Every that these effects stand in."""

    def is_ordered(effect):
        test = affirmed(effect)
        if isinstance(test, Atom) or not many:
            return True
        return len(many) == 1 and (many[0] in test.left.args or many[0] not in walk(test.right))

    simple = literals(PRIMITIVES[1:], variables, ["="], wider=True).filter(is_ordered)
    effects = draw(st.lists(simple, min_size=1, max_size=3 if len(kinds) == 3 else 2))
    if kind := draw(st.sampled_from(kinds)):
        new, restriction = draw(restricted(PRIMITIVES, variables))
        inside = (*many, new) if kind is Every else many
        deeper = (None, None, Every, None) if len(kinds) == 3 else (None,)
        inner = draw(effect_lists([*variables, new, new], deeper, inside))
        effects[draw(st.integers(0, len(effects) - 1))] = kind(new, restriction, inner)
    return tuple(effects)


@st.composite
def antecedents(draw, symbols, wider=False):
    x, y = Variable(0), Variable(1)
    args = draw(st.sampled_from([(x, y)] * 5 + [(x, x), (x, "a"), ("b", y)]))
    antecedent = Antecedent(args)
    for _ in range(draw(st.integers(0, 2))):
        variable = antecedent.new_variable()
        known = [*antecedent.variables, variable, variable]
        restriction = draw(st.lists(conditions(symbols, known, wider), min_size=1, max_size=2))
        antecedent = antecedent.with_references(Reference(variable, tuple(restriction)))
    context = draw(st.lists(conditions(symbols, antecedent.variables, wider), max_size=2))
    return antecedent.with_context(*context)


@st.composite
def wider_models(draw, kinds=(None, Every, OneOf), noise=0.25):
    """Rules for `act` in two groups, some of them for each object."""
    rules = []
    for _ in range(draw(st.integers(2, 3))):
        antecedent = draw(antecedents(PRIMITIVES, wider=True))
        if antecedent.references and draw(st.booleans()):
            first, *others = antecedent.references
            antecedent = antecedent._replace(references=(Each(*first), *others))
        effects = draw(effect_lists(antecedent.variables, kinds))
        outcomes = (Outcome(0.5, effects), Outcome(0.5 - noise, ()))
        rules.append(Rule("act", antecedent, outcomes, noise, group=draw(st.integers(0, 1))))
    return Model(vocabulary=PRIMITIVES, rules=tuple(rules))


@st.composite
def counts(draw, symbols, variables):
    counted = (Variable(30), Variable(31))[: draw(st.integers(1, 2))]
    restriction = st.lists(conditions(symbols, [*variables, *counted * 2], True), max_size=2)
    return HowMany(counted, tuple(draw(restriction)))


def chances(symbols, variables):
    """Their values are often out of range, or missing."""
    numbers = st.sampled_from([1, 2, 0.25, -0.5])
    reading = applications(NUMERIC, variables) | counts(symbols, variables)
    formulas = st.recursive(
        reading | numbers,
        lambda inner: (
            st.builds(Arithmetic, st.sampled_from("+-*/"), st.tuples(inner, inner))
            | st.builds(Arithmetic, st.just("logistic"), st.tuples(inner))
        ),
        max_leaves=3,
    )
    return formulas | reading.map(lambda side: Arithmetic("/", (side, 5)))


@st.composite
def action_tests(draw, variables):
    ignored = (Variable(40), Variable(41))
    args = tuple(draw(terms(variables) | st.just(other)) for other in ignored)
    acting = IsAction(ACTION, "act", args, tuple(x for x in ignored if x in args))
    test = draw(st.sampled_from([acting, acting, IsAction(ACTION, "rest")]))
    return draw(st.sampled_from([test, Not(test), Not(test)]))


@st.composite
def with_condition(draw, antecedent, condition):
    """Adds `condition(variables)` to the context, or to one of the restrictions."""
    references = list(antecedent.references)
    at = draw(st.integers(0, len(references)))
    known = antecedent._replace(references=tuple(references[: at + 1])).variables
    literal = draw(condition([variable for variable in known if variable != ACTION]))
    if at == len(references):
        return antecedent.with_context(literal)
    references[at] = references[at]._replace(restriction=(*references[at].restriction, literal))
    return antecedent._replace(references=tuple(references))


def with_count(antecedent, symbols):
    def comparisons(variables):
        ops, bounds = st.sampled_from(["=", "=<", ">=", ">"]), st.integers(0, 2)
        test = st.builds(Compare, ops, counts(symbols, variables), bounds | quantities(variables))
        return test | st.builds(Not, test)

    return with_condition(antecedent, comparisons)


@st.composite
def for_every_action(draw, antecedent):
    """The arguments become references: to the action's own, or the first to each block."""
    references, ignored = [], Variable(42)
    for at, arg in enumerate(antecedent.args):
        if isinstance(arg, Variable) and arg not in antecedent.args[:at]:
            args = (ignored, arg) if at else (arg, ignored)
            own = Reference(arg, (IsAction(ACTION, "act", args, (ignored,)),))
            other = (Reference if at else Each)(arg, (Atom("block", (arg,)),))
            references.append(draw(st.sampled_from([own, other])))
    general = Antecedent((ACTION,), (*references, *antecedent.references), antecedent.context)
    return draw(st.just(general) | with_condition(general, action_tests))


@st.composite
def restless(draw, models):
    """Its rules get counts, formulas, several `each` and every action as their head, at random."""
    model, rules = draw(models), []
    symbols = [*PRIMITIVES, *(concept.symbol for concept in model.concepts)]
    for rule in model.rules:
        antecedent = rule.antecedent
        if draw(st.booleans()):
            rule = replace(rule, chance=draw(chances(symbols, antecedent.variables)))
        if draw(st.booleans()):
            references = tuple(Each(*reference) for reference in antecedent.references)
            antecedent = antecedent._replace(references=references)
        if draw(st.booleans()):
            antecedent = draw(with_count(antecedent, symbols))
        if draw(st.booleans()):
            antecedent = draw(for_every_action(antecedent))
            rule = replace(rule, action=ANY_ACTION, group=0)
        rules.append(replace(rule, antecedent=antecedent))
    idle = (Rule(x, unconditional(n), (Outcome(1.0, ()),)) for x, n in (("rest", 0), ("act", 2)))
    defaults = {(rule.action, rule.group): rule for rule in (*idle, *model.defaults)}
    return replace(model, rules=tuple(rules), defaults=tuple(defaults.values()))


@st.composite
def reward_rules(draw, symbols):
    """For `act` or for every action, and often with few conditions, so that they cover."""
    antecedent = draw(antecedents(symbols, wider=True) | st.just(unconditional(2)))
    if draw(st.booleans()):
        references = tuple(Each(*reference) for reference in antecedent.references)
        antecedent = antecedent._replace(references=references)
    variables = antecedent.variables
    amount = draw(st.sampled_from([1, -0.75]) | chances(symbols, variables))
    counted = st.builds(Compare, st.just(">="), counts(symbols, variables), st.integers(1, 2))
    after = tuple(draw(st.lists(conditions(symbols, variables, True) | counted, max_size=2)))
    match draw(st.sampled_from(["own", "tested", "alike"])):
        case "own":
            return RewardRule("act", antecedent, amount, after)
        case "tested":
            return RewardRule(ANY_ACTION, draw(for_every_action(antecedent)), amount, after)
    each = (Each(x, ()) for x in variables if x in antecedent.args)
    alike = Antecedent((ACTION,), (*each, *antecedent.references), antecedent.context)
    return RewardRule(ANY_ACTION, alike, amount, after)


@st.composite
def reward_models(draw):
    concepts = tuple(draw(concept_lists()))
    symbols = [*PRIMITIVES, *(concept.symbol for concept in concepts)]
    rewards = draw(st.lists(reward_rules(symbols), min_size=1, max_size=3))
    return Model(concepts=concepts, rewards=tuple(rewards))
