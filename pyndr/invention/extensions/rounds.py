"""pyndr's own loop of invention: LearnConcepts, with a queue of places to look.

A round offers the rule search the most promising concepts from one place. If the rules then change
their concepts, the queue begins again, and otherwise it moves on. Within a round no action depends
on another, so that they can be learned side by side.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import chain, count, islice

from pyndr.invention.extensions.paths import Paths
from pyndr.invention.extensions.propose import Candidates, Stages
from pyndr.invention.extensions.shortlist import promising
from pyndr.invention.extensions.simplify import reworded, simpler_twins
from pyndr.invention.inventor import Inventor
from pyndr.learning.action import ActionLearner
from pyndr.learning.events import Proposal
from pyndr.learning.factor import finish
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice
from pyndr.learning.search import Search

# The start, a rule, and its further objects. More steps would only imitate the missing concepts.
_FIRST_STEPS = 3


def learn_concepts(inventor: Inventor) -> Iterator[None]:
    """Pauses after each round."""
    inventor.size_price = inventor.settings.alpha
    anything, primitive = inventor.anything, inventor.primitive_literals()
    for learner in inventor.learners:
        # No concept is to stand in for a quantified effect, so the rounds have to beat those.
        search = learner.search(is_trial=True)
        search.quantifies = learner.settings.allows_wider
        finish(islice(learner.climb(search, learner.best, round=1), _FIRST_STEPS))
    inventor.take_stock()

    def near() -> Candidates:
        basis = list(dict.fromkeys([*inventor.used_literals(), *primitive]))
        return Candidates(basis, inventor.pool, anything)

    def far() -> Candidates:
        # A concept may be needed at the end of a chain of references, which trials do without.
        for learner in inventor.learners:
            finish(learner.climb(_search(inventor, learner, is_trial=False), learner.best))
        inventor.take_stock()
        return near().look_ahead()

    places: list[Callable[[], Stages]] = [near, cache(lambda: Paths(primitive, inventor.pool)), far]
    queue, has_tried_paths = places, False
    for number in count(1):
        # Rules that leave no doubt may still be a clumsy way to say what one path does.
        has_tried_paths = queue[0] is not near or has_tried_paths
        queue = places if _round(inventor, queue[0](), number) else queue[1:]
        yield
        if not queue or (
            has_tried_paths and -inventor.log_likelihood() < inventor.settings.concept_alpha
        ):
            break
    _conclude(inventor)


def _round(inventor: Inventor, candidates: Stages, number: int) -> bool:
    """Learns rules with the best of the candidates, and says if their concepts changed."""
    learners, score, used = inventor.learners, inventor.score(), inventor.used()
    earlier = [learner.best for learner in learners]
    languages = [_shortlist(inventor, learner, candidates) for learner in learners]
    offers = Counter(inventor.processes.share(chain(*languages)))
    offered = tuple(inventor.in_order([*offers, *used]))
    proposed, discarded = tuple(candidates.proposed), tuple(candidates.discarded)
    inventor.tell(Proposal(number, candidates.ahead, proposed, discarded, offered))
    for learner, names in zip(learners, languages, strict=True):
        if names:
            search = _search(inventor, learner, {name: offers[name] for name in names})
            before = learner.best
            # The rules so far may imitate a missing concept case by case, and no step undoes that.
            finish(learner.challenge(search, search.scorer.rule_set(), number))
            if learner.best.rules == before.rules:
                finish(learner.climb(search, before, number))
    inventor.take_stock()
    # An action may have counted on a concept that another has given up meanwhile.
    if inventor.score() < score - TIE:
        for learner, rule_set in zip(learners, earlier, strict=True):
            learner.restore(rule_set)
        inventor.take_stock()
    improved = inventor.score() > score + TIE
    inventor.end_round(number, improved)
    return improved and inventor.used() != used


def _shortlist(inventor: Inventor, learner: ActionLearner, candidates: Stages) -> set[str]:
    """The concepts that look useful to one action, and that its rules do not have."""
    if not learner.scorer.data.changed:
        return set()
    offered = inventor.in_order({*(c.name for c in inventor.needed()), *candidates.passed})
    search = learner.search(offered, {c.name: inventor.price(c) for c in offered}, is_trial=True)
    names = promising(learner.best, search, not candidates.ahead) - learner.best.names
    return {concept.name for concept in inventor.in_order(names)}


def _search(
    inventor: Inventor,
    learner: ActionLearner,
    offers: Mapping[str, int] = {},
    is_trial: bool = True,
) -> Search:
    """A search with the concepts in use, and with those that are offered to so many actions.

    The actions share a concept's price. Otherwise none would be the first to take up a better one.
    """
    concepts = inventor.in_order([*inventor.used(), *offers])
    sharers = {c.name: inventor.users(c.name, learner) + offers.get(c.name, 1) for c in concepts}
    prices = {c.name: inventor.price(c) / sharers[c.name] for c in concepts}
    return learner.search(concepts, prices, is_trial)


def _conclude(inventor: Inventor) -> None:
    """The whole of the learning with the concepts that were kept, and their plainest wording."""
    for learner in inventor.learners:
        finish(learner.learn(_search(inventor, learner, is_trial=False)))
    inventor.take_stock()
    twins = {literal: simpler_twins(literal, inventor.pool) for literal in inventor.literals()}
    for learner in inventor.learners:
        learner.take(Choice("SimplestLiterals", reworded(learner.best, learner.scorer, twins)))
    inventor.take_stock()  # so that no process is taken for done before it is
