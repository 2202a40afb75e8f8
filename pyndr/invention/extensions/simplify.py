"""Puts a plainer literal for one that agrees with it on all the examples."""

from collections.abc import Mapping

from pyndr.invention.concept_pool import ConceptPool
from pyndr.learning.scoring import RuleSet, Scorer
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Atom, Formula, Not, Variable, affirmed, mentioned, substitute, terms


def simpler_twins(literal: Formula, pool: ConceptPool) -> list[Formula]:
    """The simpler literals that may agree with it. The pool ignores sign and argument order.

    A count that is paid for anyway can stand in for other concepts: "of height 0" for "on nothing".
    """
    test = affirmed(literal)
    args = tuple(dict.fromkeys(term for term in terms(test) if isinstance(term, Variable)))
    parameters = tuple(map(Variable, range(len(args))))
    body = substitute(test, dict(zip(args, parameters, strict=True)))
    twin = pool.simplest_first(mentioned(test)) and pool.twin(Concept("test", parameters, body))
    if not twin or twin.kind != "predicate":
        return []
    atoms = (Atom(twin.name, args), Atom(twin.name, args[::-1]))
    return [x for atom in atoms if pool.size(atom) < pool.size(test) for x in (atom, Not(atom))]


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
