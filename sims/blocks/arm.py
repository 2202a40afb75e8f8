"""`pickup` and `puton` as sequences of motor commands (section 7.1.3).

The only chance in an action is motor noise: the slides and the wrist stop a little off their goals,
and the fingers squeeze a little more or less than they should.
"""

from itertools import count
from math import cos, dist, pi, remainder, sin, sqrt
from random import Random

from .gripper import WRIST, Gripper, X, Y, Z
from .layout import SIDES, SPACING, Spot
from .scene import Scene

# Standard deviations: metres, radians, and the logarithm of the squeeze.
SLIDE_NOISE = 0.025
WRIST_NOISE = 0.05
SQUEEZE_NOISE = 0.15

HEADROOM = 0.06
CREEP_SPEED = 0.4
PRESSURE = 25.0


class Arm:
    def __init__(self, scene: Scene, rng: Random) -> None:
        self.scene, self.rng = scene, rng
        self.gripper = Gripper(scene, self._skyline(set()) + HEADROOM)

    def pickup(self, target: int) -> None:
        """A full hand stays shut, so it only touches the target and comes back."""
        empty = not self.gripper.touched()
        if empty:
            self.gripper.open()
        self._descend_on(target)
        if empty:
            self.gripper.close(self.rng.lognormvariate(0, SQUEEZE_NOISE))
        self._lift()

    def puton(self, target: int) -> None:
        self._descend_on(target)
        self.gripper.open()
        self.scene.wait(0.15)
        self._lift()

    def _descend_on(self, target: int) -> None:
        gripper, gauss = self.gripper, self.rng.gauss
        load = self._load()
        hang = gripper.position(Z) - min([gripper.position(Z), *self._bottoms(load)])
        if (clear := self._skyline(load) + hang + HEADROOM) > gripper.position(Z) + HEADROOM / 2:
            gripper.move({Z: clear})
        x, y = self._free_spot(load) if target == self.scene.table else self._spot(target)
        x, y = gauss(x, SLIDE_NOISE), gauss(y, SLIDE_NOISE)
        gripper.move({X: x, Y: y, WRIST: gauss(self._square_to(target), WRIST_NOISE)})
        # It drops quickly through the free air, and feels its way over the rest.
        under = [body for body in self.scene.sizes if dist(self._spot(body), (x, y)) < 0.35]
        top = max([0.0, *(self.scene.span(body)[1] for body in under if body not in load)])
        gripper.move({Z: min(gripper.position(Z), top + hang + 0.02)})
        gripper.lower_until(PRESSURE, CREEP_SPEED)

    def _lift(self) -> None:
        """High enough that whatever hangs from the fingers is clear of where it stood."""
        self.gripper.move({Z: self.gripper.position(Z) + max(SIDES.values()) + HEADROOM})
        self.scene.settle()

    def _load(self) -> set[int]:
        """The cubes in the fingers, and those that ride on them."""
        load, supports = self.gripper.touched(), self.scene.supports()
        while riders := {upper for upper, lower in supports if lower in load} - load:
            load |= riders
        return load

    def _bottoms(self, load: set[int]) -> list[float]:
        return [self.scene.span(body)[0] for body in load]

    def _skyline(self, load: set[int]) -> float:
        return max([0.0, *(self.scene.span(b)[1] for b in self.scene.sizes if b not in load)])

    def _spot(self, body: int) -> Spot:
        return self.scene.centre(body)[:2]

    def _free_spot(self, load: set[int]) -> Spot:
        """The first place with room on a spiral from the middle of the table."""
        taken = [self._spot(body) for body in self.scene.sizes if body not in load]
        spiral = ((0.1 * sqrt(n) * cos(2.4 * n), 0.1 * sqrt(n) * sin(2.4 * n)) for n in count())
        return next(spot for spot in spiral if all(dist(spot, t) >= SPACING for t in taken))

    def _square_to(self, body: int) -> float:
        """The nearest angle of the wrist at which the fingers face two sides of the body."""
        now = self.gripper.position(WRIST)
        return now + remainder(self.scene.yaw(body) - now, pi / 2)
