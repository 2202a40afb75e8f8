"""Random samples, which keep the notes quick however long or wide a log is."""

from collections.abc import Sequence
from random import Random

from pyndr.logic.state import Example

# A thousand examples give a rate to within 0.03, and Prolog takes in this many facts in a second.
_MOST_EXAMPLES, _MOST_FACTS = 1000, 30_000
# A smaller sample would often miss what happens in a fifth of the examples: 0.8 ** 20 is 1%.
_LEAST_EXAMPLES = 20


def sample_of(examples: Sequence[Example], seed: int, parts: int = 1) -> Sequence[Example]:
    """All of `examples`, or as many as are affordable when `parts` samples share the work."""
    drawn = Random(seed).sample(examples, min(len(examples), _MOST_EXAMPLES))
    facts = sum(len(example.state) + 1 for example in drawn)
    return drawn[: max(_MOST_FACTS * len(drawn) // (facts * parts), _LEAST_EXAMPLES)]
