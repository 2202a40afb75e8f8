"""The table and the cubes as rigid bodies, the passing of time, and what rests on what."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from colorsys import hsv_to_rgb
from itertools import permutations
from math import atan2, cos, hypot, sin, sqrt
from random import Random

from .engine import Engine
from .layout import SIDES, Cube, reach

STEP = 1 / 120
GRAVITY = 9.81
DENSITY = 125.0
# Bullet lists contacts that carry nothing, so a support has to bear this share of a cube's weight.
BEARING = 0.1
# To a camera, faces touch if they seem nearer than this many metres: a fifteenth of a small cube.
TOUCHING = 0.01

Point = tuple[float, float, float]


class Scene:
    """Bodies are known by Bullet's numbers. Each of `watchers` is called after every step."""

    def __init__(self, cubes: Sequence[Cube], rng: Random, gui: bool = False) -> None:
        self.engine = engine = Engine(gui)
        self.watchers: list[Callable[[], None]] = []
        engine.setGravity(0, 0, -GRAVITY)
        engine.setPhysicsEngineParameter(
            fixedTimeStep=STEP, numSolverIterations=30, deterministicOverlappingPairs=1
        )
        # Wide enough that even a tower of all the cubes falls within it.
        width = reach(len(cubes)) + 2 * max(SIDES.values()) * (len(cubes) + 2)
        self.table = self._box((width, width, 0.25), 0, (0, 0, -0.25), 0, (0.86, 0.8, 0.7), 0.8)
        self.sizes: dict[int, int] = {}
        hue = rng.random()
        for number, cube in enumerate(cubes):
            body = self._box(
                half=(cube.side / 2,) * 3,
                mass=DENSITY * cube.side**3,
                centre=(cube.x, cube.y, cube.z),
                yaw=cube.yaw,
                colour=hsv_to_rgb((hue + number / len(cubes)) % 1, 0.7, 0.95),
                friction=rng.uniform(0.6, 0.8),
            )
            self.sizes[body] = cube.size

    def _box(
        self, half: Point, mass: float, centre: Point, yaw: float, colour: Point, friction: float
    ) -> int:
        engine = self.engine
        body: int = engine.createMultiBody(
            mass,
            engine.createCollisionShape(engine.GEOM_BOX, halfExtents=half),
            engine.createVisualShape(
                engine.GEOM_BOX, halfExtents=half, rgbaColor=(*colour, 1), specularColor=(0, 0, 0)
            ),
            centre,
            (0, 0, sin(yaw / 2), cos(yaw / 2)),
            useMaximalCoordinates=True,
        )
        engine.changeDynamics(body, -1, lateralFriction=friction)
        return body

    def step(self) -> None:
        self.engine.stepSimulation()
        for watcher in self.watchers:
            watcher()

    def wait(self, seconds: float) -> None:
        for _ in range(round(seconds / STEP)):
            self.step()

    def settle(self, patience: float = 4.0) -> None:
        """Waits until the cubes have been still at two looks in a row."""
        looks = 0
        for _ in range(round(patience / 0.05)):
            self.wait(0.05)
            looks = looks + 1 if all(map(self._is_still, self.sizes)) else 0
            if looks == 2:
                return

    def _is_still(self, body: int) -> bool:
        speed, spin = self.engine.getBaseVelocity(body)
        return hypot(*speed) < 0.01 and hypot(*spin) < 0.05

    def centre(self, body: int) -> Point:
        centre: Point = self.engine.getBasePositionAndOrientation(body)[0]
        return centre

    def yaw(self, body: int) -> float:
        """The heading of its most level edge, whichever face it lies on."""
        engine = self.engine
        matrix = engine.getMatrixFromQuaternion(engine.getBasePositionAndOrientation(body)[1])
        level = min(range(3), key=lambda axis: abs(matrix[6 + axis]))
        return atan2(matrix[3 + level], matrix[level])

    def span(self, body: int) -> tuple[float, float]:
        """How high its lowest and its highest point are."""
        low, high = self.engine.getAABB(body)
        return low[2], high[2]

    def weight(self, body: int) -> float:
        return GRAVITY * DENSITY * SIDES[self.sizes[body]] ** 3

    def supports(self) -> list[tuple[int, int]]:
        """The pairs in which a cube presses down on another cube or on the table."""
        lift: dict[tuple[int, int], float] = defaultdict(float)
        for contact in self.engine.getContactPoints():
            first, second, normal, force = contact[1], contact[2], contact[7], contact[9]
            lift[first, second] += force * normal[2]
            lift[second, first] -= force * normal[2]
        return sorted(
            (upper, lower)
            for (upper, lower), force in lift.items()
            if upper in self.sizes
            and (lower in self.sizes or lower == self.table)
            and force > BEARING * self.weight(upper)
        )

    def seen_supports(self, noise: float, rng: Random) -> list[tuple[int, int]]:
        """The pairs in which a cube seems to touch a body from above, if its position is misread.

        Each coordinate is off by a normal error of `noise`. The table's place is known.
        """
        errors = {body: [rng.gauss(0, noise) for _ in range(3)] for body in self.sizes}
        errors[self.table] = [0.0] * 3
        found = set()
        for upper, lower in permutations(errors, 2):
            shift = [a - b for a, b in zip(errors[upper], errors[lower], strict=True)]
            for point in self.engine.getClosestPoints(upper, lower, TOUCHING + hypot(*shift)):
                normal, gap = point[7], point[8]
                gap += sum(n * s for n, s in zip(normal, shift, strict=True))
                # A face that is steeper than 45 degrees is a side.
                if upper != self.table and normal[2] > sqrt(0.5) and abs(gap) < TOUCHING:
                    found.add((upper, lower))
        return sorted(found)
