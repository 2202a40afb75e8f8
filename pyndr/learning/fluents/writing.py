"""Turns the conditions and the probability that were found into a rule."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from pyndr.learning.finish import rounded
from pyndr.learning.fluents.actions import ACTION, equalities
from pyndr.learning.fluents.conditions import Condition
from pyndr.learning.fluents.pruning import Cause
from pyndr.learning.fluents.search import ConditionSearch
from pyndr.logic.formula import (
    INNERMOST,
    And,
    Atom,
    Compare,
    Formula,
    HowMany,
    IsAction,
    Literals,
    Not,
    Some,
    Term,
    Tree,
    Variable,
    affirmed,
    arguments,
    conjuncts,
    negate,
    rewrite,
    substitute,
    terms,
    walk,
)
from pyndr.logic.rule import ANY_ACTION, Antecedent, Each, Outcome, Rule, unconditional


def fact_rule(
    search: ConditionSearch,
    cause: Cause,
    effect: Formula,
    types: Literals,
    only: tuple[str, int] | None,
) -> Rule:
    """A rule that needs one action, or of a world that has `only` one, is a rule of that action."""
    subjects = search.cases.subjects
    # A fact that is true needs no types, but each subject needs some restriction.
    types = tuple(x for x in types if not isinstance(effect, Not) or subjects[-1] not in terms(x))
    literals = (*types, negate(effect), *literals_of(search.conditions.tests(cause.path)))
    firsts = (conjuncts(literal)[0] for literal in literals)
    tests = ((x.name, len(x.args)) for x in firsts if isinstance(x, IsAction))
    head, same = Antecedent((ACTION,)), dict[Term, Term]()
    if action := only or next(tests, None):
        head, literals = unconditional(action[1]), tuple(_of_action(literals, action))
        for literal in literals:
            match literal:
                case Compare("=", Variable() as x, Variable() as arg) if x in subjects:
                    same.setdefault(x, arg)
    needless = [x for x in types if same.keys() >= {*terms(x)} and not terms(x)[1:]]
    literals = tuple(_of_any_action(x) for x in literals if x not in needless)
    literals, effect, formula = substitute((literals, effect, cause.chance.formula), same)
    context = [x for x in literals if not (isinstance(x, Compare) and x.left == x.right)]
    head = with_subjects(head, [x for x in subjects if x not in same], context)
    p, q = rounded([mean := float(cause.chance.each.mean()), 1 - mean])
    outcomes = (Outcome(p, (effect,)), Outcome(q, ()))[: 1 + (q > 0)]
    name, examples = action[0] if action else ANY_ACTION, len(cause.chance.each)
    return numbered(Rule(name, head, outcomes, 0.0, examples, chance=formula))


def with_subjects(
    head: Antecedent, subjects: Sequence[Variable], literals: Sequence[Formula]
) -> Antecedent:
    """Each of `literals` goes into the restriction of a subject, or else into the context."""
    for at, subject in enumerate(subjects):
        own = tuple(x for x in literals if _restricts(x, subject, subjects[at + 1 :]))
        head = head.with_references(Each(subject, own))
        literals = [x for x in literals if x not in own]
    return head.with_context(*literals)


def _of_action(literals: Literals, action: tuple[str, int]) -> Iterator[Formula]:
    """Where the action is known, a test of it is a matter of its arguments."""
    for literal in literals:
        test, *about = conjuncts(affirmed(literal))
        if not isinstance(test, IsAction):
            yield literal
        elif (test.name, len(test.args)) == action:
            asked = (*equalities(test), *about)
            if isinstance(literal, Not):
                yield Not(Some(INNERMOST, asked) if asked[1:] else asked[0])
            else:
                yield from asked


def _of_any_action(literal: Formula) -> Formula:
    """An argument that a test of the action is about needs a quantifier."""
    match literal:
        case Not(And((IsAction() as test, about))):
            [argument] = set(test.ignored).intersection(terms(about))
            test = replace(test, ignored=tuple(x for x in test.ignored if x != argument))
            return Not(Some(INNERMOST, substitute((about, test), {argument: INNERMOST})))
    return literal


def _restricts(literal: Formula, subject: Variable, later: Sequence[Variable]) -> bool:
    """A plain literal goes with the last subject that it mentions."""
    used = arguments(literal) if isinstance(affirmed(literal), Atom) else ()
    return subject in used and set(used).isdisjoint(later)


def literals_of(tests: Iterable[tuple[Condition, bool]]) -> Literals:
    """The plain literals come first, and all the bounds on one count together."""
    plain: list[Formula] = []
    counts: dict[HowMany, list[tuple[Compare, bool]]] = {}
    for (literal, _, _, restriction, _, opposite), holds in tests:
        if restriction is None:
            plain.append(literal if holds else opposite or negate(literal))
        else:
            how_many = restriction.how_many
            bound = literal if isinstance(literal, Compare) else Compare(">=", how_many, 1)
            counts.setdefault(how_many, []).append((bound, holds))
    return (*plain, *(x for how_many, bounds in counts.items() for x in _range(how_many, bounds)))


def _range(how_many: HowMany, bounds: Sequence[tuple[Compare, bool]]) -> Iterator[Formula]:
    low, high, gaps = 0, None, []
    for bound, holds in bounds:
        n = bound.right
        assert isinstance(n, int)
        low = max(low, n) if holds else low
        if bound.op == "=" and not holds:
            gaps.append(n)
        elif bound.op == "=" or not holds:
            high = min(most := n - (not holds), most if high is None else high)
    if (low, high) in ((1, None), (0, 0)) and not how_many.variables[1:]:
        some = Some(how_many.variables[0], how_many.restriction)
        yield some if low else Not(some)
    elif low == high:
        yield Compare("=", how_many, low)
    else:
        yield from [Compare(">=", how_many, low)] if low else []
        yield from [] if high is None else [Compare("=<", how_many, high)]
    yield from (Not(Compare("=", how_many, n)) for n in sorted(gaps))


def numbered(rule: Rule) -> Rule:
    """The rule with its variables numbered as they are when its file is read."""
    antecedent, chance, outcomes = numbered_parts((rule.antecedent, rule.chance, rule.outcomes))
    return replace(rule, antecedent=antecedent, chance=chance, outcomes=outcomes)


def numbered_parts(parts: Tree) -> Tree:
    """The parts of a rule, with their variables numbered in order."""
    fresh = map(Variable, count(2 * ACTION.number))

    def apart(node: Any) -> Any:
        own = node.ignored if isinstance(node, IsAction) else ()
        return substitute(node, dict(zip(own, fresh, strict=False))) if own else node

    parts = rewrite(parts, apart)
    order = dict.fromkeys(node for node in walk(parts) if isinstance(node, Variable))
    numbers: dict[Term, Term] = {variable: Variable(n) for n, variable in enumerate(order)}
    return substitute(parts, numbers)
