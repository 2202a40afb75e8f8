"""Where the rules that act independently on one action get in each other's way."""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, product

from pyndr.errors import PyndrError
from pyndr.logic.formula import Atom, Compare, Formula, Not, Variable, affirmed, simple_effects
from pyndr.logic.rule import Each, Rule


def subject(rule: Rule) -> Variable | None:
    """The variable of a rule that acts on each object."""
    return next((r.variable for r in rule.antecedent.references if isinstance(r, Each)), None)


def part(rule: Rule) -> tuple[int, bool]:
    """Rules of the same part are rivals, and those of different parts are independent."""
    return rule.group, subject(rule) is not None


def is_main(rule: Rule) -> bool:
    """Whether it is of the paper's kind: of group 0, and for the action as a whole."""
    return part(rule) == (0, False)


def contested_predicates(rules: Mapping[int, Rule]) -> set[str]:
    """Those of which one draw may add a fact that another deletes.

    Two draws may not set one function. The first that changes it would win, and in PPDDL one
    draw cannot depend on another.
    """
    contested = set()
    for (m, first), (n, second) in combinations_with_replacement(rules.items(), 2):
        for name, one, other in _meetings(first, second):
            if isinstance(affirmed(one), Compare):
                who = f"rule {m}: its objects" if m == n else f"rules {m} and {n}: they"
                raise PyndrError(f"PDDL cannot say {who} may each set the same value of {name}")
            if isinstance(one, Not) != isinstance(other, Not):
                contested.add(name)
    return contested


def _meetings(first: Rule, second: Rule) -> Iterator[tuple[str, Formula, Formula]]:
    """The effects of two simultaneous draws that may be about the same fact or function."""
    rivals = part(first) == part(second)
    if rivals and subject(first) is None:
        return
    for one, other in product(simple_effects(first.effects), simple_effects(second.effects)):
        a, b = _target(one), _target(other)
        if a.name == b.name and not any(
            (isinstance(x, str) and isinstance(y, str) and x != y)
            or (rivals and (x, y) == (subject(first), subject(second)))
            for x, y in zip(a.args, b.args, strict=False)
        ):
            yield a.name, one, other


def _target(effect: Formula) -> Atom:
    node = affirmed(effect)
    target = node.left if isinstance(node, Compare) else node
    assert isinstance(target, Atom)
    return target
