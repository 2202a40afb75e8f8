"""ReplaceLits and ChangeRanges: the operators that say a condition in another way.

Rules share their conditions, and the score charges for each once. So giving one up pays only if
all the rules that have it do so together.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyndr.learning.extensions.chains import narrowing_references
from pyndr.learning.extensions.contexts import best_tests, can_use
from pyndr.learning.extensions.guided import core, redescribed
from pyndr.learning.extensions.restrictions import BEAM
from pyndr.learning.scoring import Draft, FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import (
    Atom,
    Compare,
    Formula,
    affirmed,
    rewrite,
    symbols,
    walk,
)


def replace_lits(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Writes a context anew, for one rule or for several alike, or replaces a shared condition."""
    alike: dict[object, list[FittedRule]] = {}
    for rule in rule_set.rules:
        alike.setdefault((core(rule), rule.effects[:1]), []).append(rule)
    groups = [*([rule] for rule in rule_set.rules), *(g for g in alike.values() if g[1:])]
    anew = ([redescribed(search, core(rules[0]), rules, rule_set)] for rules in groups)
    yield from revisions(anew, search.scorer)
    users: dict[Formula, list[tuple[Draft, Formula]]] = {}
    for rule in sorted(rule_set.rules, key=lambda rule: -rule.examples.bit_count()):
        for literal in rule.antecedent.context:
            subject = getattr(test := affirmed(literal), "left", test)
            users.setdefault(subject, []).append((rule.draft, literal))
    for pairs in users.values():
        yield from _other_tests(search, tuple(pairs))
        # A condition of some rules may be a precondition of all.
        literal, have = pairs[0][1], [draft for draft, _ in pairs]
        if can_use(rule_set.rules[0].antecedent._replace(references=()), literal):
            drafts = (rule.draft for rule in rule_set.rules if rule.draft not in have)
            yield from revisions(
                [[Draft(a.with_context(literal), r) for a, r in drafts]], search.scorer
            )


@remembered
def _other_tests(search: Search, users: Sequence[tuple[Draft, Formula]]) -> list[Revision]:
    (first, old), data = users[0], search.data
    wider = search.scorer.fit(first._replace(antecedent=first.antecedent.replace(None, old)))
    tests = wider and best_tests(
        search, wider.antecedent, wider.constants, (*wider.outcomes.classes,)
    )

    def with_test(draft: Draft, literal: Formula, test: Sequence[Formula]) -> Draft:
        """The side of the test that keeps more of the rule's changes."""
        changes = data.cover(*draft).examples & data.changed
        sides = [draft.antecedent.replace(None, literal, side) for side in test]
        best = max(sides, key=lambda side: (data.cover(side).examples & changes).bit_count())
        return draft._replace(antecedent=best)

    additions = [[Draft(a.replace(None, x), r) for (a, r), x in users]]
    for test in (tests or [])[:BEAM]:
        able = [(d, x) for d, x in users if can_use(d.antecedent, *test)]
        additions.append([with_test(draft, literal, test) for draft, literal in able])
    for found in narrowing_references(search, wider.draft) if wider else ():
        able = [(d, x) for d, x in users if x == old and can_use(d.antecedent, *found.literals)]
        additions.append([Draft(found.reference(a.replace(None, x)), r) for (a, r), x in able])
    return revisions(additions, search.scorer)


def change_ranges(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Moves a threshold in all the rules that have it, by 1, 2, 4... of the function's values."""
    users: dict[tuple[Symbol, float], dict[Draft, None]] = {}
    for rule in rule_set.rules:
        for node in walk(rule.draft):
            match node:
                case Compare(">=" | "<", Atom(), int() | float() as bound):
                    users.setdefault((symbols(node)[0], bound), {})[rule.draft] = None
    for (function, bound), drafts in users.items():
        # Moving onto another threshold closes the gap between two rules.
        in_use = tuple(other for same, other in users if same == function and other != bound)
        yield from _moved(search, function, bound, tuple(drafts), in_use)


@remembered
def _moved(
    search: Search, function: Symbol, bound: float, drafts: Sequence[Draft], in_use: Sequence[float]
) -> list[Revision]:
    def moved(other: float) -> Sequence[Draft]:
        def put(node: object) -> object:
            match node:
                case Compare(">=" | "<", _, right) if (right, *symbols(node)) == (bound, function):
                    return replace(node, right=other)
            return node

        return rewrite(drafts, put)

    every = search.data.thresholds(function)
    steps = [sign * 2**n for n in range((len(every) // 16).bit_length()) for sign in (-1, 1)]
    places = (bisect_left(every, bound) + step for step in steps)
    nearby = [every[at] for at in places if 0 <= at < len(every)]
    return revisions(map(moved, [*nearby, *in_use] if steps else []), search.scorer)
