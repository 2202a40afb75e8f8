"""Where the cubes stand before anything moves. Lengths are in metres."""

from math import cos, dist, pi, sin, sqrt
from random import Random
from typing import NamedTuple

SIDES = {1: 0.15, 2: 0.20, 3: 0.25}
SIZE_WEIGHTS = (1, 2, 1)
# Between the centres of piles, which leaves room for the open fingers.
SPACING = 0.55
BRIDGE_CHANCE = 0.05

Spot = tuple[float, float]


class Cube(NamedTuple):
    size: int
    x: float
    y: float
    z: float
    yaw: float

    @property
    def side(self) -> float:
        return SIDES[self.size]


def reach(blocks: int) -> float:
    """Half the width of the square in which piles start."""
    return 0.55 * SPACING * sqrt(blocks + 1)


def scatter(rng: Random, blocks: int, stacking: float) -> list[Cube]:
    """Untidy piles. Each cube joins a pile with the chance `stacking`, and else begins one."""
    sizes = rng.choices(list(SIDES), SIZE_WEIGHTS, k=blocks)
    piles: list[list[Cube]] = []
    if blocks >= 3 and rng.random() < BRIDGE_CHANCE:
        piles.append(_bridge(rng, sizes.pop(), sizes.pop()))
        sizes.pop()
    for size in sizes:
        if piles and rng.random() < stacking:
            pile = rng.choices(piles, [len(pile) for pile in piles])[0]
            pile.append(_upon(rng, size, pile[-1]))
        else:
            x, y = _free_spot(rng, reach(blocks), [cube for pile in piles for cube in pile])
            piles.append([Cube(size, x, y, SIDES[size] / 2, rng.uniform(-pi, pi))])
    return [cube for pile in piles for cube in pile]


def _upon(rng: Random, size: int, below: Cube) -> Cube:
    x, y = rng.gauss(below.x, 0.015), rng.gauss(below.y, 0.015)
    return Cube(size, x, y, below.z + (below.side + SIDES[size]) / 2, rng.gauss(below.yaw, 0.15))


def _bridge(rng: Random, pier: int, span: int) -> list[Cube]:
    """Two equal cubes side by side, and a third across them."""
    side, yaw = SIDES[pier], rng.uniform(-pi, pi)
    apart = side / 2 + 0.015
    piers = [Cube(pier, d * cos(yaw), d * sin(yaw), side / 2, yaw) for d in (-apart, apart)]
    return [*piers, _upon(rng, span, Cube(pier, 0, 0, side / 2, yaw))]


def _free_spot(rng: Random, width: float, cubes: list[Cube]) -> Spot:
    while True:
        spot = rng.uniform(-width, width), rng.uniform(-width, width)
        if all(dist(spot, (cube.x, cube.y)) >= SPACING for cube in cubes):
            return spot
        width *= 1.002
