"""Which examples are kept out of learning, to judge the model by."""

from collections.abc import Sequence
from numbers import Real
from random import Random

from pyndr.errors import PyndrError
from pyndr.formats.display import counted
from pyndr.logic.state import Example


def held_out(examples: Sequence[Example], share: float | None, seed: int) -> set[int]:
    """The positions of a random `share` of the examples, spread evenly over the actions."""
    if share is None:
        return set()
    if not (isinstance(share, Real) and 0 < share < 1):
        raise PyndrError(f"holdout is a share between 0 and 1, such as 0.2, not {share!r}")
    total = len(examples)
    wanted = round(share * total)
    if not 0 < wanted < total:
        purpose = "learn from" if wanted else "judge by"
        size = counted(total, "example")
        raise PyndrError(f"a holdout of {share:g} of {size} leaves none to {purpose}")
    order = Random(seed).sample(range(total), total)
    order.sort(key=lambda i: examples[i].action.name)
    # Evenly spaced through the examples, now that each action's stand together.
    return {order[(2 * k + 1) * total // (2 * wanted)] for k in range(wanted)}


def without_held(examples: Sequence[Example], held: set[int]) -> list[Example]:
    return [example for i, example in enumerate(examples) if i not in held]
