"""ReplaceRefs: says in another way which objects the rules act on.

Rules share their references, and the score charges for each once. So giving one up pays only if
all the rules that have it do so together.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pyndr.engine.dataset import union
from pyndr.learning.extensions import selectors
from pyndr.learning.extensions.contexts import can_use, invariants
from pyndr.learning.extensions.references import with_range
from pyndr.learning.extensions.restrictions import find_restrictions, sample_for
from pyndr.learning.extensions.tables import as_grids, as_sets
from pyndr.learning.scoring import Draft, FittedRule, RuleSet
from pyndr.learning.search import Search, remembered
from pyndr.learning.template import Revision, revisions
from pyndr.logic.formula import (
    INNERMOST,
    Every,
    Formula,
    Literals,
    OneOf,
    Variable,
    name_of,
    substitute,
    terms,
)
from pyndr.logic.rule import Antecedent, Reference


def replace_refs(rule_set: RuleSet, search: Search) -> Iterator[Revision]:
    """Puts another restriction, a name or `every` for a reference, or one for a quantifier."""
    yield from revisions(_additions(rule_set, search), search.scorer)


def _additions(rule_set: RuleSet, search: Search) -> Iterator[list[Draft]]:
    # A reference is known by those that lead up to it.
    references: dict[Antecedent, list[FittedRule]] = defaultdict(list)
    ranges: dict[Literals, list[Draft]] = defaultdict(list)
    for rule in rule_set.rules:
        args, listed, _ = rule.antecedent
        for n in range(len(listed)):
            references[Antecedent(args, listed[: n + 1])].append(rule)
        for effect in rule.draft.ranges:
            ranges[_restriction(effect)].append(rule.draft)
    for restriction, drafts in ranges.items():
        yield [_referring(draft, restriction) for draft in drafts]

    paid = dict.fromkeys(_restriction(start.references[-1]) for start in references)
    unexplained = search.data.changed & ~rule_set.explained
    for start, rules in references.items():
        variable, before = start.variables[-1], Antecedent(start.args, start.references[:-1])
        changes = search.data.changed & union(rule.examples for rule in rules)
        found = _other_restrictions(search, start, changes & ~unexplained, unexplained)
        for literals in (*found, *(x for x in paid if can_use(before, *x))):
            new = substitute(literals, {INNERMOST: variable})
            yield [rule.revised(rule.antecedent.with_restriction(variable, new)) for rule in rules]
        if any(map(name_of, own := start.references[-1].restriction)) and len(own) == 1:
            continue
        for literal in (*own, *invariants(search, start, changes)):
            if name_of(literal) and variable in terms(literal):
                yield [_named(search, rule, variable, literal) for rule in rules]
        if search.quantifies:
            for rule in (r for r in rules if any(variable in terms(e) for e in r.effects)):
                shorter = rule.revised(rule.antecedent.without_reference(variable))
                yield [with_range(shorter, Every, _restriction(start.references[-1]))]


def _restriction(part: Reference | Formula) -> Literals:
    assert isinstance(part, Reference | Every | OneOf)
    return substitute(part.restriction, {part.variable: INNERMOST})


def _referring(draft: Draft, restriction: Literals) -> Draft:
    variable = draft.antecedent.new_variable()
    reference = Reference(variable, substitute(restriction, {INNERMOST: variable}))
    others = tuple(effect for effect in draft.ranges if _restriction(effect) != restriction)
    return Draft(draft.antecedent.with_references(reference), others)


def _named(search: Search, rule: FittedRule, variable: Variable, name: Formula) -> Draft:
    """The restriction becomes a condition on the named object, and may make others needless."""
    old = dict(rule.antecedent.references)[variable]
    new = rule.antecedent.with_restriction(variable, (name,)).with_context(*old)
    for literal in new.context:
        shorter = new.replace(None, literal)
        if search.data.cover(shorter).examples == search.data.cover(new).examples:
            new = shorter
    return rule.revised(new)


@remembered
def _other_restrictions(
    search: Search, start: Antecedent, changes: int, unexplained: int
) -> Sequence[Literals]:
    """They pick out what the last reference does in `changes`, and its like in `unexplained`."""
    data, before = sample_for(search, changes), Antecedent(start.args, start.references[:-1])
    if not (changes := changes & data.everything):
        return []
    unnamed, kinds = data.changed_objects(before, changes.bit_length() - 1)
    picked = data.variable_grids(start)[start.variables[-1]]
    alike = max(kinds, key=lambda kind: (kind & picked).bit_count(), default=0)
    grids = as_grids(data, [picked, alike & unnamed if alike & picked else 0])
    targets = grids & as_sets(data, [changes, unexplained])[:, None]
    selector = selectors.The(targets[0] | targets[1], grids[1], as_sets(data, data.present))
    return [found.literals for found in find_restrictions(search, data, before, selector, 0)]
