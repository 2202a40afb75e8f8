"""A camera on the scene, and its frames as a GIF."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np

from pyndr.formats.text import PathLike, write_bytes

from .captions import with_strip, write
from .engine import require
from .layout import reach
from .scene import STEP, Scene

WIDTH, HEIGHT = 440, 330
STEPS_A_FRAME = 18
SPEED_UP = 2.5
# A step's last picture stays for this many frames, so that its caption can be read.
PAUSE = 50


class Camera:
    def __init__(self, scene: Scene, names: Mapping[int, str] | None = None) -> None:
        """The bodies that have `names` are labelled."""
        self.scene, self._names = scene, names or {}
        self._captioned = 0
        self.frames: list[Any] = []
        self._steps = 0
        self._distance, self._yaw, self._pitch = 1.5 + 2.6 * reach(len(scene.sizes)), 25, -20
        self._target = (0, 0, 0.15 * self._distance)

    def aim_window(self) -> None:
        engine = self.scene.engine
        engine.configureDebugVisualizer(engine.COV_ENABLE_GUI, 0)
        engine.resetDebugVisualizerCamera(self._distance, self._yaw, self._pitch, self._target)

    def roll(self) -> None:
        require("PIL", "filming")
        self._shoot()
        self.scene.watchers.append(self._tick)

    def caption(self, lines: Sequence[str]) -> None:
        """Writes on the frames since the last caption. The last line waits for the last of them."""
        for frame in self.frames[self._captioned :]:
            write(frame, lines[:-1])
        self._shoot()
        write(self.frames[-1], lines)
        self.frames += self.frames[-1:] * PAUSE
        self._captioned = len(self.frames)

    def _tick(self) -> None:
        self._steps += 1
        if self._steps % STEPS_A_FRAME == 0:
            self._shoot()

    def _shoot(self) -> None:
        from PIL import Image

        engine = self.scene.engine
        view = engine.computeViewMatrixFromYawPitchRoll(
            self._target, self._distance, self._yaw, self._pitch, 0, 2
        )
        lens = engine.computeProjectionMatrixFOV(38, WIDTH / HEIGHT, 0.1, 100)
        pixels = engine.getCameraImage(
            WIDTH,
            HEIGHT,
            view,
            lens,
            lightDirection=(-2, -4, 6),
            shadow=0,  # this renderer smears them over the whole table
            renderer=engine.ER_TINY_RENDERER,
            flags=engine.ER_NO_SEGMENTATION_MASK,
        )[2]
        # A tuple or an array, by how PyBullet was built.
        picture = Image.frombytes("RGBA", (WIDTH, HEIGHT), bytes(pixels)).convert("RGB")
        # The matrices come column by column, so they multiply a row from the right.
        projection = np.reshape(view, (4, 4)) @ np.reshape(lens, (4, 4))
        places = {}
        for body, name in self._names.items():
            x, y, _, w = np.array([*self.scene.centre(body), 1]) @ projection
            places[name] = (1 + x / w) * WIDTH / 2, (1 - y / w) * HEIGHT / 2
        self.frames.append(with_strip(picture, places))


def save_gif(frames: list[Any], path: PathLike) -> None:
    """All frames share one palette, which keeps the file small and the colours steady."""
    from PIL import Image

    sample = frames[:: max(1, len(frames) // 12)]
    width, height = frames[0].size
    sheet = Image.new("RGB", (width, height * len(sample)))
    for number, frame in enumerate(sample):
        sheet.paste(frame, (0, height * number))
    palette = sheet.quantize(128, Image.Quantize.MAXCOVERAGE)
    first, *rest = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    durations = [round(1000 * STEP * STEPS_A_FRAME / SPEED_UP)] * len(rest) + [1500]
    film = BytesIO()
    first.save(film, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    write_bytes(path, film.getvalue())
