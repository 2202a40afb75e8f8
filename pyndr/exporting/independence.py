"""Where the rules that act independently on one action get in each other's way."""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, product

from pyndr.errors import PyndrError
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    Literals,
    Not,
    Term,
    Variable,
    affirmed,
    negate,
    simple_effects,
    substitute,
    terms,
)
from pyndr.logic.rule import ANY_ACTION, Rule


def are_rivals(m: int, n: int, rules: Mapping[int, Rule]) -> bool:
    """Whether at most one of the two draws for the same objects. A rule is its own rival."""
    first, second = rules[m], rules[n]
    if ANY_ACTION in (first.action, second.action):
        return m == n
    alike = len(first.antecedent.subjects) == len(second.antecedent.subjects)
    return alike and first.group == second.group


def contested_predicates(rules: Mapping[int, Rule]) -> set[str]:
    """Those of which one draw may add a true fact that another deletes.

    Two draws may not set one function. The first that changes it would win, and in PPDDL one
    draw cannot depend on another.
    """
    contested = set()
    for (m, first), (n, second) in combinations_with_replacement(rules.items(), 2):
        for name, one, other in _meetings(first, second, are_rivals(m, n, rules)):
            if isinstance(affirmed(one), Compare):
                who = f"rule {m}: its objects" if m == n else f"rules {m} and {n}: they"
                raise PyndrError(f"PDDL cannot say {who} may each set the same value of {name}")
            if isinstance(one, Not) != isinstance(other, Not):
                adder, added = (second, other) if isinstance(one, Not) else (first, one)
                if Not(added) not in adder.antecedent.literals:
                    contested.add(name)
    return contested


def _meetings(first: Rule, second: Rule, rivals: bool) -> Iterator[tuple[str, Formula, Formula]]:
    """The effects of two simultaneous draws that may be about the same fact or function."""
    subjects = set(zip(first.antecedent.subjects, second.antecedent.subjects, strict=False))
    for one, other in product(simple_effects(first.effects), simple_effects(second.effects)):
        a, b = _target(one), _target(other)
        pairs = set(zip(a.args, b.args, strict=False))
        apart = any(isinstance(x, str) and isinstance(y, str) and x != y for x, y in pairs)
        # Two draws of rivals differ in some subject, and so do facts that name every subject.
        # Two rules that ask opposite things of the objects that they change never meet.
        same: dict[Term, Term] = {y: x for x, y in pairs if isinstance(y, Variable)}
        mine, theirs = _about(first, a), substitute(_about(second, b), same)
        apart |= not set(mine).isdisjoint(map(negate, theirs))
        if a.name == b.name and not apart and not (rivals and subjects <= pairs):
            yield a.name, one, other


def _about(rule: Rule, target: Atom) -> Literals:
    """The rule's conditions that are about nothing but the target's arguments."""
    return tuple(
        x
        for x in rule.antecedent.literals
        if isinstance(affirmed(x), Atom) and {*terms(x)} <= {*target.args}
    )


def _target(effect: Formula) -> Atom:
    node = affirmed(effect)
    target = node.left if isinstance(node, Compare) else node
    assert isinstance(target, Atom)
    return target
