"""LearnConcepts (section 5.2), as the paper has it. extensions/look_ahead.py is the default."""

from collections.abc import Iterator
from itertools import count

from pyndr.invention.inventor import Inventor
from pyndr.invention.operators import apply_operators
from pyndr.learning.events import Proposal


def learn_concepts(inventor: Inventor) -> Iterator[None]:
    """Proposes concepts, learns rules with them, and builds on those used. Pauses at each round."""
    literals = inventor.primitive_literals()
    inventor.take_stock()
    for number in count(1):
        new, _, discards = inventor.sieve.sift(apply_operators(literals, inventor.anything))
        proposed = (*new, *(discard.concept for discard in discards))
        inventor.tell(Proposal(number, False, proposed, tuple(discards), tuple(new)))
        language = inventor.used() | {concept.name for concept in new}
        for learner in inventor.learners:
            learner.improve(inventor.search(learner, language), learner.start(), number)
            inventor.take_stock()
        useful = not inventor.used().isdisjoint(concept.name for concept in new)
        inventor.end_round(number, useful)
        yield
        if not useful:
            return
        literals = inventor.used_literals()
