"""Says the same more plainly: trades a concept for other literals, in all the rules that use it.

The rule search changes one rule at a time, so it never sees the gain in giving up a concept that
two rules share.
"""

from collections.abc import Mapping, Sequence

from pyndr.invention.sieve import Sieve
from pyndr.learning.extensions.guided import with_one_more_literal
from pyndr.learning.outcomes import TIE
from pyndr.learning.scoring import FittedRule, RuleSet, Scorer
from pyndr.learning.search import Search
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Atom, Formula, Not, Variable, affirmed, mentioned, substitute, terms
from pyndr.logic.rule import Reference

# Sums of many fitted scores agree less closely than two single ones do.
_SAME_SCORE = 100 * TIE
# How many of the rules with one other literal are given a second.
_EXTENDED = 3


def simpler_rule_set(
    rule_set: RuleSet, search: Search, sieve: Sieve, with_chance: bool = True
) -> RuleSet | None:
    """The same examples covered with a better score, or with the same score more plainly.

    A concept hides the conditions in its definition from their chance price, so the last word goes
    to a trade that is not `with_chance`.
    """

    def merit(candidate: RuleSet) -> tuple[int, int, int]:
        rules = [rule.antecedent for rule in candidate.rules]
        score = candidate.score if with_chance else candidate.score + candidate.chance
        return (
            round(score / _SAME_SCORE),
            -sum(len(rule.references) for rule in rules),
            -sum(sieve.size(literal) for rule in rules for literal in rule.literals),
        )

    # Of literals that agree, the language offers only the first, so that should be one paid for.
    unpaid = search.scorer.priced - rule_set.names
    language = sorted(search.language.concepts, key=lambda concept: concept.name in unpaid)
    for concept in reversed(sieve.simplest_first(rule_set.names)):
        users = [i for i, rule in enumerate(rule_set.rules) if concept.name in rule.names]
        without = Search(search.scorer, [other for other in language if other != concept])
        traded = rule_set
        for i in users:
            rules = traded.rules
            options = _without(concept.name, rules[i], without)
            sets = [search.scorer.rule_set([*rules[:i], new, *rules[i + 1 :]]) for new in options]
            traded = max(sets, key=merit, default=traded)
        if merit(traded) > merit(rule_set):
            return traded
    return None


def _without(name: str, rule: FittedRule, search: Search) -> list[FittedRule]:
    """Rules with the same examples, and one or two other literals in place of `name`."""
    found = []
    for shorter in rule.antecedent.generalisations():
        if name not in shorter.names:
            others = [shorter, *with_one_more_literal(shorter, rule, search)]
            wider = [
                other for other in others if not rule.examples & ~search.data.cover(other).examples
            ]
            found += wider
            for other in [other for other in wider if other is not shorter][:_EXTENDED]:
                found += search.language.conditions(other, [], rule.examples)[:1]
    same = (other for other in found if search.data.cover(other).examples == rule.examples)
    return [fitted for fitted in map(search.scorer.fit, same) if fitted]


def simpler_twins(literal: Formula, sieve: Sieve) -> list[Formula]:
    """The simpler literals that may agree with it. The sieve ignores sign and argument order.

    A count that is paid for anyway can stand in for other concepts: "of height 0" for "on nothing".
    """
    test = affirmed(literal)
    args = tuple(dict.fromkeys(term for term in terms(test) if isinstance(term, Variable)))
    parameters = tuple(map(Variable, range(len(args))))
    body = substitute(test, dict(zip(args, parameters, strict=True)))
    twin = sieve.simplest_first(mentioned(test)) and sieve.twin(Concept("test", parameters, body))
    if not twin or twin.kind != "predicate":
        return []
    atoms = (Atom(twin.name, args), Atom(twin.name, args[::-1]))
    return [x for atom in atoms if sieve.size(atom) < sieve.size(test) for x in (atom, Not(atom))]


def with_named_objects(rule_set: RuleSet, scorer: Scorer, concepts: Sequence[Concept]) -> RuleSet:
    """Says what an object is, where a reference says only what it is not, or what it measures.

    "The block that is on nothing" takes the place of "what is not above the table" and "the block
    of height 0", if one of `concepts` says so and it costs less than a concept would.
    """
    kinds = [c.name for c in concepts if len(c.parameters) == 1 and c.value is None]
    rules = list(rule_set.rules)
    for i, rule in enumerate(rule_set.rules):
        for variable, restriction in rule.antecedent.references:
            if all(isinstance(x, Atom) or len(terms(x)) == 1 for x in restriction):
                continue
            for kind in kinds:
                old = rules[i].antecedent
                named = Reference(variable, (Atom(kind, (variable,)),))
                references = tuple(named if r.variable == variable else r for r in old.references)
                new = scorer.fit(old._replace(references=references))
                if new and _says_the_same(new, rule, scorer.settings.concept_alpha):
                    rules[i] = new
                    break
    return scorer.rule_set(rules)


def _says_the_same(new: FittedRule, old: FittedRule, slack: float) -> bool:
    is_alike = new.examples == old.examples and new.effects == old.effects
    return is_alike and new.score > old.score - slack


def reworded(rule_set: RuleSet, scorer: Scorer, twins: Mapping[Formula, list[Formula]]) -> RuleSet:
    """Puts for each literal one of its `twins` that changes nothing, whatever its price."""
    rules = []
    for rule in rule_set.rules:
        coverage = scorer.data.cover(rule.antecedent)
        for place, literal in rule.antecedent.places():
            others = (rule.antecedent.replace(place, literal, twin) for twin in twins[literal])
            if same := next((x for x in others if scorer.data.cover(x) == coverage), None):
                rule = scorer.with_outcomes(same, rule.outcomes)
        rules.append(rule)
    return scorer.rule_set(rules)
