"""One run in the blocks world: actions go to the arm, and states come from perception."""

from collections.abc import Sequence
from random import Random
from time import sleep
from typing import Any

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike
from pyndr.logic.facts import Action, Fact, parse_action
from pyndr.logic.state import State

from .arm import Arm
from .film import Camera, save_gif
from .layout import Cube
from .scene import STEP, Scene

IDLE_SECONDS = 2.0


class BlocksEpisode:
    """`frames` is None until `film` is called. Names are drawn afresh for each episode.

    With `pose_noise`, `state` is perceived from noisy poses, and may differ from `true_state`.
    """

    def __init__(
        self, cubes: Sequence[Cube], rng: Random, gui: bool = False, pose_noise: float = 0.0
    ) -> None:
        self.scene = scene = Scene(cubes, rng, gui)
        self.arm = Arm(scene, rng)
        self.frames: list[Any] | None = None
        names = [f"o{number}" for number in rng.sample(range(1000, 10000), len(cubes) + 1)]
        self.names = dict(zip([scene.table, *scene.sizes], names, strict=True))
        self.bodies = {name: body for body, name in self.names.items()}
        self.blocks = sorted(names[1:])
        self.actions = [
            Action(act, (name,)) for act in ("pickup", "puton") for name in sorted(names)
        ]
        # The camera has a generator of its own, so that its noise changes nothing that happens.
        self._pose_noise, self._camera_rng = pose_noise, Random(" ".join(names))
        if gui:
            Camera(scene).aim_window()
            scene.watchers.append(lambda: sleep(STEP))
        scene.settle()
        self._perceive()
        self._closed = False

    def step(self, action: Action | str | None) -> State:
        """Acts, or with None lets time pass."""
        if self._closed:
            raise PyndrError("this episode is closed")
        action = parse_action(action) if isinstance(action, str) else action
        if action is None:
            # A held cube may creep out of the fingers, but cubes at rest stay at rest.
            self.scene.wait(IDLE_SECONDS if self.arm.gripper.touched() else 0)
            self.scene.settle()
        elif action in self.actions:
            act = self.arm.pickup if action.name == "pickup" else self.arm.puton
            act(self.bodies[action.args[0]])
        else:
            objects = ", ".join(sorted(self.bodies))
            raise PyndrError(f"cannot do {action}; there are pickup and puton, of one of {objects}")
        self._perceive()
        return self.state

    def _perceive(self) -> None:
        self.true_state: State = self._state(self.scene.supports())
        self.state: State = self.true_state
        if self._pose_noise:
            self.state = self._state(self.scene.seen_supports(self._pose_noise, self._camera_rng))

    def _state(self, supports: list[tuple[int, int]]) -> State:
        scene, names = self.scene, self.names
        facts = [Fact("table", (names[scene.table],))]
        for body, size in scene.sizes.items():
            facts += [Fact("block", (names[body],)), Fact("size", (names[body],), size)]
        facts += [Fact("on", (names[upper], names[lower])) for upper, lower in supports]
        return State(facts)

    def film(self) -> None:
        """Records from now on. It changes nothing that happens."""
        if self.frames is None:
            self._camera = Camera(self.scene, {body: self.names[body] for body in self.scene.sizes})
            self.frames = self._camera.frames
            self._camera.roll()

    def caption(self, action: str, predicted: str, happened: str) -> None:
        """Captions the step that was just filmed, if one was."""
        if self.frames is not None:
            table = self.names[self.scene.table]
            lines = (action, f"predicted: {predicted}", f"happened: {happened}")
            self._camera.caption([line.replace(table, "table") for line in lines])

    def save_film(self, path: PathLike) -> None:
        """Writes what was recorded as a GIF, also after `close`."""
        if self.frames is None:
            raise PyndrError("nothing was recorded; call film() before the first step")
        save_gif(self.frames, path)

    def close(self) -> None:
        self._closed = True
        self.scene.engine.close()
