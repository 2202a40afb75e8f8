"""The settings of a planner."""

from dataclasses import dataclass

from pyndr.errors import PyndrError

# Sparse sampling recurses, and this stays within Python's limit.
_DEEPEST = 200


class _Default(float):
    """A number that the user did not choose."""


@dataclass(frozen=True)
class Lookahead:
    """`depth` and `width` are for sparse sampling, and `time_limit` for pyndr's search.

    `discount` is for rewards; the paper gives none. `paper` asks for the paper's own
    sparse sampling, and None follows how the model was learned.
    """

    depth: int = 4
    width: int = 4
    discount: float = _Default(0.95)
    time_limit: float = 2.0
    paper: bool | None = None

    def __post_init__(self) -> None:
        check_count("depth", self.depth)
        check_count("width", self.width)
        if self.depth > _DEEPEST:
            raise PyndrError(f"depth is at most {_DEEPEST}, not {self.depth}")
        if not (isinstance(self.discount, int | float) and 0 < self.discount <= 1):
            raise PyndrError(f"discount is above 0 and at most 1, not {self.discount!r}")
        if not (isinstance(self.time_limit, int | float) and self.time_limit > 0):
            raise PyndrError(f"the time limit is some seconds above 0, not {self.time_limit!r}")

    @property
    def learned_discount(self) -> float:
        """The learned reward is discounted only on request, since its episodes end."""
        return 1 if isinstance(self.discount, _Default) else self.discount


def check_count(name: str, value: object) -> None:
    if not isinstance(value, int) or value < 1:
        raise PyndrError(f"{name} is a whole number from 1 up, not {value!r}")
