"""LearnConcepts (section 5.2), as the paper has it. extensions/rounds.py is the default."""

from collections.abc import Iterator
from itertools import count

from pyndr.invention.inventor import Inventor
from pyndr.invention.operators import apply_operators
from pyndr.learning.events import Proposal
from pyndr.learning.factor import finish


def learn_concepts(inventor: Inventor) -> Iterator[None]:
    """Proposes concepts, learns rules with them, and builds on those used. Pauses at each round."""
    literals = inventor.primitive_literals()
    inventor.take_stock()
    for number in count(1):
        new, _, discards = inventor.pool.add(apply_operators(literals, inventor.anything))
        proposed = (*new, *(discard.concept for discard in discards))
        inventor.tell(Proposal(number, False, proposed, tuple(discards), tuple(new)))
        language = inventor.in_order(inventor.used() | {concept.name for concept in new})
        for learner in inventor.learners:
            # A concept is paid for once, so one that another action uses is free.
            own = (c for c in language if not inventor.users(c.name, besides=learner))
            search = learner.search(language, {c.name: inventor.price(c) for c in own})
            finish(learner.climb(search, learner.start(), number))
            inventor.take_stock()
        useful = not inventor.used().isdisjoint(concept.name for concept in new)
        inventor.end_round(number, useful)
        yield
        if not useful:
            return
        literals = inventor.used_literals()
