"""AddChains: conditions on objects that a rule has no variable for."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil, inf

from pyndr.learning.extensions import selectors
from pyndr.learning.extensions.contexts import best_tests
from pyndr.learning.extensions.guided import core, halves_of, redescribed, with_each_alone
from pyndr.learning.extensions.restrictions import Restriction, find_restrictions, sample_for
from pyndr.learning.extensions.tables import as_sets
from pyndr.learning.scoring import Draft, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.formula import INNERMOST, Not, Some


def add_chains(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Tests an object that a rule has no variable for, through references or with `some`.

    It also starts from each rule's core. Conditions that only come near the right one may have
    broken a rule into pieces that are too small to show it.
    """
    scorer, by_core = search.scorer, defaultdict(list)
    for rule in rule_set.rules:
        yield from _chained(search, rule.draft, inf)[1]
        by_core[core(rule)].append(rule)
    for start, rules in by_core.items():
        # From the core, a chain has to be shorter than the conditions that it would replace.
        fitted = scorer.fit(start)
        if (
            fitted
            and (spent := scorer.rule_set(rules).penalty - scorer.rule_set([fitted]).penalty) > 0
        ):
            halves, found = _chained(search, start, ceil(spent))
            yield from found
            narrowed = (redescribed(search, x, [rule], rule_set) for x in halves for rule in rules)
            yield from revisions(([draft] for draft in narrowed), scorer)


@remembered
def _chained(search: Search, draft: Draft, allowance: float) -> tuple[list[Draft], list[Revision]]:
    rule = search.scorer.fit(draft)
    if rule is None or len(classes := tuple(rule.outcomes.classes)) < 2:
        return [], []
    changes, settings = rule.outcomes.explained & search.data.changed, search.settings
    data = sample_for(search, changes)
    wanted = as_sets(data, [changes])[0]
    selector = selectors.Some(as_sets(data, classes), wanted, search.noise_cost)
    narrower = (x.reference(draft.antecedent) for x in narrowing_references(search, draft))
    splits = [[draft._replace(antecedent=antecedent)] for antecedent in narrower]
    for found in find_restrictions(
        search, data, draft.antecedent, selector, 0 if search.is_trial else allowance
    ):
        if found.gain <= 0:
            continue
        # With invention, a concept says what `some` would.
        if settings.allows_wider and not settings.invent:
            start = draft._replace(antecedent=draft.antecedent.with_references(*found.chain))
            test = Some(INNERMOST, found.literals)
            splits.append(halves_of(search, start, (test, Not(test))))
        for literal in found.literals:
            longer = found._replace(literals=(literal,)).reference(draft.antecedent)
            if 2 * (search.data.cover(longer).examples & changes).bit_count() > changes.bit_count():
                start = draft._replace(antecedent=longer)
                tests = best_tests(search, longer, rule.constants, classes)[:1]
                splits += [[start], *(halves_of(search, start, test) for test in tests)]
    additions = [new for halves in splits for new in with_each_alone(halves)]
    return [half for halves in splits for half in halves], revisions(additions, search.scorer)


@remembered
def narrowing_references(search: Search, draft: Draft) -> list[Restriction]:
    """Restrictions that pick out one object in the rule's changes, and not where it fails."""
    if (rule := search.scorer.fit(draft)) is None or not search.settings.allows_references:
        return []
    changes = rule.outcomes.explained & search.data.changed
    data = sample_for(search, changes)
    classes, (wanted,) = as_sets(data, rule.outcomes.classes), as_sets(data, [changes])
    sole = selectors.Sole(classes, wanted, search.noise_cost)
    return [x for x in find_restrictions(search, data, draft.antecedent, sole, 0) if x.gain > 0]
