"""Writing on the frames of a film."""

from collections.abc import Mapping, Sequence
from functools import cache
from textwrap import shorten
from typing import Any

# The action, what was predicted, and what happened.
LINES = 3
_LINE, _MARGIN, _LETTERS = 18, 6, 68


def with_strip(picture: Any, names: Mapping[str, tuple[float, float]]) -> Any:
    """The picture with each name at its place, and an empty strip below it for a caption."""
    from PIL import Image, ImageDraw

    size = picture.width, picture.height + LINES * _LINE + 2 * _MARGIN
    frame = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(picture)
    for name, place in names.items():
        pen.text(place, name, "black", _font(10), "mm", stroke_width=1, stroke_fill="white")
    frame.paste(picture)
    return frame


def write(frame: Any, lines: Sequence[str]) -> None:
    from PIL import ImageDraw

    pen, top = ImageDraw.Draw(frame), frame.height - LINES * _LINE - _MARGIN
    for number, line in enumerate(lines):
        # The font has no sign for negation.
        text = shorten(line.replace("¬", "not "), _LETTERS, placeholder=" ...")
        pen.text((_MARGIN, top + number * _LINE), text, "black", _font(13))


@cache
def _font(size: int) -> Any:
    from PIL import ImageFont

    return ImageFont.load_default(size)
