"""pyndr's own loop of invention: LearnConcepts, with a deeper look when a round stalls.

Each round goes on from the last one's rules, and is offered only the concepts that look promising.
Within a round no action depends on another, so that they can be learned side by side.
"""

from collections.abc import Iterator
from itertools import chain, count

from pyndr.engine.dataset import union
from pyndr.invention.extensions.paths import Paths
from pyndr.invention.extensions.propose import Candidates
from pyndr.invention.extensions.shortlist import decisive, promising
from pyndr.invention.extensions.simplify import (
    reworded,
    simpler_rule_set,
    simpler_twins,
    with_named_objects,
)
from pyndr.invention.inventor import Inventor
from pyndr.learning.action import ActionLearner, finish
from pyndr.learning.events import Proposal
from pyndr.learning.outcomes import TIE
from pyndr.learning.rule_set import Choice, learn_rule_set
from pyndr.learning.scoring import RuleSet
from pyndr.learning.search import Search
from pyndr.logic.formula import OneOf

# A path enters the first round only if it removes this share of the doubt. One that helps a little
# may be a clumsy way to say what the next rounds will say plainly, so it waits for a look-ahead.
_DECISIVE = 0.5
# If the first round leaves this share of an action's changes as noise, concepts may not be what it
# lacks. Then `one of` is tried at once, and the rounds have to beat it.
_MUCH_NOISE = 0.25


def learn_concepts(inventor: Inventor) -> Iterator[None]:
    """Pauses after each round."""
    anything, primitive = inventor.anything, inventor.primitive_literals()
    inventor.take_stock()
    stalled, paths = False, None
    for number in count(1):
        basis = list(dict.fromkeys([*inventor.used_literals(), *primitive]))
        candidates = Candidates(basis, inventor.sieve, anything)
        if stalled or not candidates.has_news:
            _search_in_full(inventor, number)
            candidates.look_ahead()
        paths = paths or Paths(primitive, inventor.sieve)
        stalled = not _try(inventor, candidates, paths, number)
        yield
        leaves_enough = -inventor.log_likelihood() > inventor.settings.concept_alpha
        if stalled and (candidates.ahead or not leaves_enough):
            break
    _finish(inventor)


def _search_in_full(inventor: Inventor, number: int) -> None:
    """Adds the chains of references that trials skip. A concept may be needed at the end of one."""
    for learner in inventor.learners:
        search = inventor.search(learner, inventor.used(), is_trial=False)
        learner.improve(search, learner.best, number)
    inventor.take_stock()


def _try(inventor: Inventor, candidates: Candidates, paths: Paths, number: int) -> bool:
    """Learns rules with a round's concepts, keeps them if better, and says if they explain more."""
    learners, score, likelihood = inventor.learners, inventor.score(), inventor.log_likelihood()
    earlier = [learner.best for learner in learners]
    languages = [_language(inventor, learner, candidates, paths, number) for learner in learners]
    offered = tuple(inventor.in_order(inventor.team.share(chain(*languages))))
    made = [candidates, paths] if number == 1 else [candidates]
    proposed = tuple(concept for stages in made for concept in stages.proposed)
    discarded = tuple(discard for stages in made for discard in stages.discarded)
    inventor.tell(Proposal(number, candidates.ahead, proposed, discarded, offered))
    for learner, names in zip(learners, languages, strict=True):
        if number == 1 or not names <= inventor.used():
            _learn_rules(inventor, learner, names, number)
    inventor.take_stock()
    explains_more = inventor.log_likelihood() > likelihood + inventor.settings.concept_alpha
    # An action may have counted on a concept that another has given up meanwhile. And among so many
    # deep concepts, some odd one can always say the same in fewer words.
    if inventor.score() < score - TIE or (candidates.ahead and not explains_more):
        for learner, rule_set in zip(learners, earlier, strict=True):
            learner.restore(rule_set)
        inventor.take_stock()
    improved = inventor.score() > score + TIE
    inventor.end_round(number, improved)
    return improved and explains_more


def _language(
    inventor: Inventor, learner: ActionLearner, candidates: Candidates, paths: Paths, number: int
) -> set[str]:
    """What one action's search is offered: all that is in use, and what looks useful to it."""
    if not learner.scorer.data.changed:
        return set()
    pool = {*(concept.name for concept in inventor.needed()), *candidates.passed}
    pool.update(paths.of_disjunctions if candidates.ahead else ())
    search = learner.search(inventor.in_order(pool))
    names = promising(learner.best, search, rewording=not candidates.ahead) | inventor.used()
    if number == 1 or candidates.ahead:
        others = inventor.in_order(paths.passed.keys() - pool)
        sizes = {concept.name: inventor.sieve.size(concept.body) for concept in others}
        # A count has many values to choose from, and so may fit by chance. It waits for a path.
        rivals = [c for c in inventor.in_order(names) if c.value is None or candidates.ahead]
        search = learner.search([*rivals, *others])
        if found := decisive(learner.best, search, sizes, 0 if candidates.ahead else _DECISIVE):
            names = found | {concept.name for concept in rivals} | inventor.used()
    return {concept.name for concept in inventor.in_order(names)}


def _learn_rules(inventor: Inventor, learner: ActionLearner, names: set[str], number: int) -> None:
    search, before = inventor.search(learner, names), learner.best
    afresh = search.scorer.rule_set()
    # The first round's rules may imitate a missing concept case by case, and no step undoes that.
    if number == 2 and (not _picks_at_random(learner) or _is_soon_matched(learner.best, search)):
        learner.improve(search, afresh, number)
    if learner.best.rules == before.rules:
        learner.improve(search, before, number)
    # A concept that explains much more may allow quite other rules.
    if number > 2 and _explains_more(learner, before):
        learner.improve(search, afresh, number)
    if learner.best.rules != before.rules:
        _trade(inventor, learner, search, number)
    # No concept can name an object that is picked at random, and many would be tried in vain.
    if number == 1 and _share_unexplained(learner) > _MUCH_NOISE:
        learner.improve(Search(search.scorer, inventor.given), afresh, number)


def _share_unexplained(learner: ActionLearner) -> float:
    changed = learner.scorer.data.changed
    explained = union(rule.outcomes.explained for rule in learner.best.rules)
    return (changed & ~explained).bit_count() / max(changed.bit_count(), 1)


def _picks_at_random(learner: ActionLearner) -> bool:
    return any(isinstance(x, OneOf) for rule in learner.best.rules for x in rule.effects)


def _explains_more(learner: ActionLearner, before: RuleSet) -> bool:
    gain = learner.scorer.log_likelihood(learner.best) - learner.scorer.log_likelihood(before)
    return gain > learner.settings.concept_alpha


def _trade(
    inventor: Inventor,
    learner: ActionLearner,
    search: Search,
    number: int,
    with_chance: bool = True,
) -> None:
    while plainer := simpler_rule_set(learner.best, search, inventor.sieve, with_chance):
        learner.take(Choice("TradeConcepts", plainer), number)


def _finish(inventor: Inventor) -> None:
    """Rewords and refines the rules. An action that needs no concept gets a plain search."""
    plain = [learner for learner in inventor.learners if not _needs_concepts(inventor, learner)]
    for learner in inventor.learners:
        if learner in plain:
            finish(learner.learn())
            continue
        _widen(inventor, learner)
        parts = (concept.name for concept in inventor.needed())
        _trade(inventor, learner, inventor.search(learner, parts), 0, with_chance=False)
    inventor.take_stock()
    twins = {literal: simpler_twins(literal, inventor.sieve) for literal in inventor.literals()}
    for learner in (learner for learner in inventor.learners if learner not in plain):
        learner.take(Choice("SimplestLiterals", reworded(learner.best, learner.scorer, twins)))
        named = with_named_objects(learner.best, learner.scorer, inventor.needed())
        learner.take(Choice("NameObjects", named))
        search = learner.search(inventor.in_order(learner.best.names))
        if learner.settings.cautious:
            finish(learner.learn(search))
        else:
            learner.polish(search)
    inventor.take_stock()  # so that no member of the team is taken for done before it is


def _widen(inventor: Inventor, learner: ActionLearner) -> None:
    """Lets in `some` and `one of` where they explain more, and not just to spell a concept out."""
    before = learner.best
    search = inventor.search(learner, inventor.used(), is_trial=False, awaits_concepts=False)
    learner.improve(search, before, 0)
    if not _explains_more(learner, before):
        learner.restore(before)


def _needs_concepts(inventor: Inventor, learner: ActionLearner) -> bool:
    if not (used := inventor.used() & learner.best.names):
        return False
    scorer = learner.scorer.pricing(used - inventor.used(besides=learner))
    return not _is_soon_matched(learner.best, Search(scorer, inventor.given, awaits_concepts=True))


def _is_soon_matched(rule_set: RuleSet, search: Search) -> bool:
    """Whether a few steps from no rules score as well. A search that lacks something drags on."""
    to_match = search.scorer.rule_set(rule_set.rules).score - TIE
    last = search.scorer.rule_set()
    steps = learn_rule_set(last, search)
    enough = 2 * len(rule_set.rules) + 2  # to make each rule, and to mend it
    for left, (_, now, _) in zip(reversed(range(enough)), steps, strict=False):
        if now.score >= to_match:
            return True
        # A greedy search takes its greatest gains first, so at this pace it will not catch up.
        if now.score + left * (now.score - last.score) < to_match:
            break
        last = now
    return False
