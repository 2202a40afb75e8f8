"""How the readings of one predicate or function err."""

from typing import NamedTuple


class Sensor(NamedTuple):
    """A false fact of `name` reads true with `false_rate`, and a true one false with `missed_rate`.

    `share` of the facts that can be read are true. The readings of a function have a normal error
    whose standard deviation is `spread`.
    """

    name: str
    false_rate: float = 0.0
    missed_rate: float = 0.0
    share: float = 0.5
    spread: float = 0.0
