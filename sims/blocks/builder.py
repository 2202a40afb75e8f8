"""A scripted tower builder, which stands in for the person of section 7.2.2.

Unlike a model, it sees where every cube really is, and knows the statics of a pile, the noise of
the motors and how often each size is gripped.
"""

from math import cos, dist, inf, sin
from statistics import NormalDist

from pyndr.logic.facts import Action

from .arm import SLIDE_NOISE
from .episode import BlocksEpisode
from .layout import SIDES
from .scene import Scene

# How often a free-standing cube of each size comes up, as measured in this world.
GRIP_CHANCE = {1: 0.7, 2: 0.97, 3: 0.85}
# The slides err over the pile, and the cube is already a little off centre in the fingers.
LANDING_NOISE = 1.25 * SLIDE_NOISE
# A pile whose weight is this near an edge does not survive the push of the gripper.
EDGE = 0.01


def scripted_builder(episode: BlocksEpisode, steps_left: int) -> Action | None:
    """The next action, or None when no move is expected to add height."""
    scene, names = episode.scene, episode.names
    supports = scene.supports()
    piles = _piles(scene, supports)
    if held := sorted(set(scene.sizes) - {upper for upper, _ in supports}):
        return Action("puton", (names[_best_place(scene, piles, held[0])[1]],))
    moves = []
    for pile in piles:
        cube, rest = pile[-1], [other for other in piles if other is not pile]
        height, target = _best_place(scene, rest, cube)
        # The cube counts nothing for the step that it is held, and then has its new height.
        gain = (height - len(pile)) * (steps_left - 1) - len(pile)
        # Of equal moves, the one onto the broader cube leaves the better foundation.
        gain *= 1 + 0.02 * scene.sizes.get(target, 0)
        moves.append((_chance_to_grip(scene, pile) * gain, cube))
    gain, cube = max(moves, default=(0, 0))
    return Action("pickup", (names[cube],)) if gain > 0 else None


def _piles(scene: Scene, supports: list[tuple[int, int]]) -> list[list[int]]:
    """For each cube with nothing on it, the cubes from the table up to it."""
    under = dict(supports)
    piles = [[top] for top in under if all(top != lower for _, lower in supports)]
    for pile in piles:
        while (lower := under.get(pile[0], scene.table)) not in (scene.table, *pile):
            pile.insert(0, lower)
    return piles


def _chance_to_grip(scene: Scene, pile: list[int]) -> float:
    """A close neighbour leaves the fingers little room."""
    cube = pile[-1]
    crowded = any(
        dist(scene.centre(other), scene.centre(cube)) < 0.3
        for other in scene.sizes
        if other not in pile
    )
    return GRIP_CHANCE[scene.sizes[cube]] * (0.3 if crowded else 1)


def _best_place(scene: Scene, piles: list[list[int]], cube: int) -> tuple[float, int]:
    """What to aim at, and the cube's expected height there, less what a fall would bring down."""
    places = [(1.0, scene.table)]
    for pile in piles:
        for target in pile:
            chance, fallen = _chance_to_stand(scene, pile, cube, target), 1 - (len(pile) - 1)
            places.append((chance * (len(pile) + 1) + (1 - chance) * fallen, target))
    return max(places)


def _chance_to_stand(scene: Scene, pile: list[int], cube: int, target: int) -> float:
    """The chance that, at every joint of the pile, the weight above stays over the contact."""
    yaw, chance = scene.yaw(pile[-1]), 1.0
    for dx, dy in ((cos(yaw), sin(yaw)), (-sin(yaw), cos(yaw))):
        at = {body: dx * scene.centre(body)[0] + dy * scene.centre(body)[1] for body in pile}
        half = {body: SIDES[scene.sizes[body]] / 2 - EDGE for body in pile}
        low, high, own = -inf, inf, scene.weight(cube)
        for level in range(len(pile) + 1):
            joint, above = pile[max(level - 1, 0) : level + 1], pile[level:]
            weight = own + sum(map(scene.weight, above))
            moment = sum(scene.weight(body) * at[body] for body in above)
            low = max(low, (max(at[b] - half[b] for b in joint) * weight - moment) / own)
            high = min(high, (min(at[b] + half[b] for b in joint) * weight - moment) / own)
        landing = NormalDist(at[target], LANDING_NOISE)
        chance *= max(0.0, landing.cdf(high) - landing.cdf(low))
    return chance
