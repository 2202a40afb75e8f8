"""The operators that make rules longer, guided by the examples.

The paper's forms fit a rule for every literal. These rank the literals first, and fit only the few
that promise the most.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from pyndr.engine.dataset import members, union
from pyndr.learning.explain import action_of, changed_constants
from pyndr.learning.extensions.contexts import best_tests, invariants, with_context
from pyndr.learning.extensions.references import describe_objects
from pyndr.learning.extensions.restrictions import BEAM
from pyndr.learning.scoring import Draft, FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import NewRules, Revision, operator_template, revisions
from pyndr.logic.formula import Atom, Formula, Not, negate, terms
from pyndr.logic.rule import Antecedent

# So many changes are tried as the start of a rule. A pattern that a third of the unexplained
# changes follow is then missed less than one time in twenty.
_SEEDS = 8


def explain_examples(rule_set: RuleSet, search: Search) -> list[Revision]:
    """Adds a rule for changes that no rule covers, beside the others or in their place."""
    data, changes = search.data, rule_set.uncovered & search.data.changed
    rules = []
    for example, draft in _explanations(search, None, changes, search.quantifies):
        constants = tuple(changed_constants(search.scorer, example))
        for avoid in {0: None, data.everything & ~rule_set.uncovered: None}:
            new = _with_context(search, draft, constants, data.changed & ~avoid, avoid)
            others = [rule.draft for rule in rule_set.rules if avoid]
            rules.append((new, *_making_room(search, new, others, constants)))
    return revisions(dict.fromkeys(rules), search.scorer)


def _making_room(
    search: Search, new: Draft, others: Sequence[Draft], constants: tuple[str, ...]
) -> Iterator[Draft]:
    """Those of the `others` that overlap the new rule, narrowed so as to keep clear of it."""
    taken = search.data.cover(*new).examples
    for other in others:
        if search.data.cover(*other).examples & taken:
            yield _with_context(search, other, constants, search.data.changed & ~taken, taken)


def add_refs(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Adds references or quantified effects for changes that a rule leaves to noise or luck."""
    for rule in rule_set.rules:
        yield from revisions(_with_references(search, rule), search.scorer)


def _with_references(search: Search, rule: FittedRule) -> Iterator[list[Draft]]:
    changes = rule.examples & search.data.changed & ~rule.outcomes.certain
    for _, draft in _explanations(search, rule.draft, changes, search.quantifies):
        yield from _narrowed(search, rule, draft)


def _narrowed(search: Search, rule: FittedRule, draft: Draft) -> Iterator[list[Draft]]:
    """A narrower form of the rule: alone, and beside a rule for the changes that it loses."""
    yield [draft]
    covered = search.data.cover(*draft).examples
    if lost := rule.outcomes.explained & search.data.changed & ~covered:
        rest = _with_context(search, rule.draft, rule.constants, lost, covered)
        yield [*(list(_making_room(search, rest, [draft], rule.constants)) or [draft]), rest]


@remembered
def _explanations(
    search: Search, start: Draft | None, changes: int, quantifies: bool
) -> list[tuple[int, Draft]]:
    """Drafts that name the objects of some of the `changes`, each with its first example."""
    found, left = [], changes
    for _ in range(_SEEDS):
        if not left:
            break
        example = next(members(left))
        drafts = [start or Draft(action_of(search.scorer, example))]
        if search.settings.allows_references:
            drafts = describe_objects(search, drafts[0], example, changes, quantifies)
        found += [(example, draft) for draft in drafts]
        coverage = search.data.cover(*drafts[0])
        named = 0 if search.data.constants else coverage.examples & ~search.data.unnamed(coverage)
        left &= ~(1 << example | named * (drafts[0] != start))
    return found


def _with_context(
    search: Search, draft: Draft, constants: tuple[str, ...], changes: int, avoid: int
) -> Draft:
    """The draft with conditions that keep those of `changes` that it can express."""
    data, space = search.data, search.scorer.space(draft)
    wanted = changes & space.expressible & data.cover(*draft).examples
    if not search.settings.noise:
        avoid |= data.changed & ~space.expressible
    # Where the usual effects held already, the action did not fail.
    usual = max(space.observed, key=lambda o: (o.origin & wanted).bit_count(), default=None)
    failures = data.everything & ~data.changed & ~(usual.examples if usual else 0)
    antecedent = with_context(search, draft.antecedent, constants, wanted, failures, avoid)
    return draft._replace(antecedent=antecedent)


def split_on_lits(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Divides a rule by a literal that tells its outcomes apart, or several rules by one."""
    by_test: dict[Formula, list[list[Draft]]] = {}
    for rule in rule_set.rules:
        for test, halves, found in _splits(search, rule.draft):
            by_test.setdefault(test, []).append(halves)
            yield from found
    for splits in by_test.values():
        if splits[1:]:
            yield from revisions([[half for halves in splits for half in halves]], search.scorer)


@remembered
def _splits(search: Search, draft: Draft) -> list[tuple[Formula, list[Draft], list[Revision]]]:
    rule, found = search.scorer.fit(draft), []
    assert rule
    for test in best_tests(search, rule.antecedent, rule.constants, tuple(rule.outcomes.classes)):
        halves = halves_of(search, draft, test)
        found.append((test[0], halves, revisions(with_each_alone(halves), search.scorer)))
    return found


def halves_of(search: Search, draft: Draft, test: Sequence[Formula]) -> list[Draft]:
    """A half in which nothing changes is left to the default rule."""
    halves = [draft._replace(antecedent=draft.antecedent.with_context(x)) for x in test]
    return [half for half in halves if search.data.cover(*half).examples & search.data.changed]


def with_each_alone(halves: list[Draft]) -> list[list[Draft]]:
    return [halves, halves[:1], halves[1:]] if halves[1:] else [halves]


@operator_template
def add_lits(rule: FittedRule, search: Search) -> NewRules:
    """Adds the opposite of one of the rule's effects, or a fact that held in all its changes."""
    antecedent, changes = rule.antecedent, rule.examples & search.data.changed
    held = (x for x in invariants(search, antecedent, changes) if isinstance(x, Atom))
    undone = (negate(effect) for effect in rule.effects if isinstance(effect, Atom | Not))
    for fact in dict.fromkeys([*undone, *islice(held, BEAM)]):
        if fact not in antecedent.literals:
            yield from _narrowed(search, rule, rule.revised(antecedent.with_context(fact)))


def core(rule: FittedRule) -> Draft:
    """The rule with only the references that its outcomes depend on, and no context."""
    needed = {term for effect in rule.effects for term in terms(effect)}
    for variable, restriction in reversed(rule.antecedent.references):
        if variable in needed:
            needed.update(term for literal in restriction for term in terms(literal))
    references = tuple(r for r in rule.antecedent.references if r.variable in needed)
    return rule.revised(Antecedent(rule.antecedent.args, references))


def redescribed(search: Search, draft: Draft, rules: list[FittedRule], rule_set: RuleSet) -> Draft:
    """The draft with conditions that let it take the place of `rules`, and of no other."""
    others = search.data.everything & ~rule_set.uncovered & ~union(rule.examples for rule in rules)
    return _with_context(search, draft, rules[0].constants, search.data.changed & ~others, others)
