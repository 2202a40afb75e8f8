"""pyndr's own loop of invention: LearnConcepts, with a deeper look when a round stalls.

Each round goes on from the last one's rules, and is offered only the concepts that look promising.
"""

from collections.abc import Iterator
from itertools import count, islice

from pyndr.invention.extensions.propose import Candidates
from pyndr.invention.extensions.shortlist import promising
from pyndr.invention.extensions.simplify import simpler_rule_set, with_simplest_literals
from pyndr.invention.inventor import Inventor
from pyndr.learning.action import ActionLearner, finish
from pyndr.learning.events import Proposal
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice, learn_rule_set


def learn_concepts(inventor: Inventor) -> Iterator[None]:
    """Pauses after each round."""
    anything, primitive = inventor.anything, inventor.primitive_literals()
    stalled = False
    for number in count(1):
        basis = list(dict.fromkeys([*inventor.used_literals(), *primitive]))
        candidates = Candidates(basis, inventor.sieve, anything)
        if stalled or not candidates.has_news:
            candidates.look_ahead()
        before = inventor.score()
        _try(inventor, candidates, number)
        stalled = inventor.score() <= before + inventor.settings.alpha + TIE
        yield
        if stalled and candidates.ahead:
            break
    for learner in inventor.learners:
        _finish(inventor, learner)


def _try(inventor: Inventor, candidates: Candidates, number: int) -> None:
    """Learns rules with a round's concepts, and keeps them if they are better."""
    learners, score, likelihood = inventor.learners, inventor.score(), inventor.log_likelihood()
    earlier = [learner.best for learner in learners]
    languages = [_language(inventor, learner, candidates) for learner in learners]
    offered = tuple(inventor.in_order(name for names in languages for name in names))
    proposed, discarded = tuple(candidates.proposed), tuple(candidates.discarded)
    inventor.tell(Proposal(number, candidates.ahead, proposed, discarded, offered))
    for learner, names in zip(learners, languages, strict=True):
        if number == 1 or not names <= inventor.used():
            _learn_rules(inventor, learner, names | inventor.used(), number)
    improved = inventor.score() > score + TIE
    # Among so many deep concepts, some odd one can always say the same in fewer words.
    explains_more = inventor.log_likelihood() > likelihood + inventor.settings.concept_alpha
    if candidates.ahead and not explains_more:
        improved = False
        for learner, rule_set in zip(learners, earlier, strict=True):
            learner.restore(rule_set)
    inventor.end_round(number, improved)


def _language(inventor: Inventor, learner: ActionLearner, candidates: Candidates) -> set[str]:
    """What one action's search is offered: all that is in use, and what looks useful to it."""
    if not learner.scorer.data.changed:
        return set()
    pool = inventor.in_order([*(c.name for c in inventor.needed()), *candidates.passed])
    names = promising(learner.best, learner.search(pool), rewording=not candidates.ahead)
    return {concept.name for concept in inventor.in_order(names | inventor.used())}


def _learn_rules(inventor: Inventor, learner: ActionLearner, names: set[str], number: int) -> None:
    search = inventor.search(learner, names)
    before = search.scorer.log_likelihood(learner.best)
    learner.improve(search, learner.best, number)
    # A concept that explains much more may allow quite other rules.
    gain = search.scorer.log_likelihood(learner.best) - before
    if number > 1 and gain > inventor.settings.concept_alpha:
        learner.improve(search, search.scorer.rule_set(), number)
    while plainer := simpler_rule_set(learner.best, search, inventor.sieve):
        learner.take(Choice("TradeConcepts", plainer), number)


def _finish(inventor: Inventor, learner: ActionLearner) -> None:
    """Refines the rules. An action that needs no concept gets those of a plain search."""
    used = inventor.used() & learner.best.names
    needed = used and not _does_as_well_without(inventor, learner, used)
    if needed:
        _reword(inventor, learner)
    search = learner.search(inventor.in_order(learner.best.names if needed else ()))
    if needed and not learner.settings.cautious:
        learner.polish(search)
    else:
        finish(learner.learn(search))


def _reword(inventor: Inventor, learner: ActionLearner) -> None:
    search = inventor.search(learner, (concept.name for concept in inventor.needed()))
    learner.restore(search.scorer.rule_set(learner.best.rules))
    while plainer := simpler_rule_set(learner.best, search, inventor.sieve, with_chance=False):
        learner.take(Choice("TradeConcepts", plainer))
    simplest = with_simplest_literals(learner.best, search, inventor.sieve)
    learner.take(Choice("SimplestLiterals", simplest))


def _does_as_well_without(inventor: Inventor, learner: ActionLearner, used: set[str]) -> bool:
    """Tries only a few steps of a plain search, which drags if it lacks a needed concept."""
    search = learner.search(priced=used - inventor.used(besides=learner))
    to_match = search.scorer.rule_set(learner.best.rules).score - TIE
    steps = learn_rule_set(search.scorer.rule_set(), search)
    enough = 2 * len(learner.best.rules) + 2  # to make each rule, and to mend it
    return any(choice.rule_set.score >= to_match for choice in islice(steps, enough))
