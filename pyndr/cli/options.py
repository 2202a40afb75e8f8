"""The arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyndr.errors import PyndrError

if TYPE_CHECKING:
    from pyndr.logic.state import Example
    from pyndr.model import Model
    from pyndr.worlds.protocols import World

model = click.argument("model_file", metavar="MODEL")
files = click.argument("files", metavar="FILE...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
seed = click.option("--seed", default=0, help="The same seed gives the same result.")
world = click.argument("world", metavar="WORLD", nargs=-1, required=True)
domain = click.option(
    "--domain", metavar="FILE", help="The domain of a PDDL problem or RDDL instance."
)
pose_noise = click.option(
    "--pose-noise", type=float, metavar="METRES", help="The error of positions, with physics."
)
jobs = click.option("--jobs", default=1, help="Processes to use; -1 for all cores.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")


def model_and_examples(model_file: str, files: Sequence[str]) -> "tuple[Model, list[Example]]":
    from pyndr.formats.example_file import read_examples
    from pyndr.model import load_model

    loaded = load_model(model_file)
    return loaded, read_examples(files, False, loaded.vocabulary)


def world_from(words: Sequence[str], domain: str | None = None, **options: object) -> "World":
    """WORLD is a name, a problem file, or a problem file and a domain file in either order.

    `options` are for a world with physics. Those that are None were not given.
    """
    from pyndr.worlds.registry import load_world

    given = [*words, *([] if domain is None else [domain])]
    if len(given) > 2:
        raise PyndrError(f"a world is a name, or a problem and its domain, not {' '.join(given)}")
    options = {name: value for name, value in options.items() if value is not None}
    try:
        return load_world(given[0], given[1] if given[1:] else None, **options)
    except TypeError as error:
        for name, part in (("gui", "window"), ("pose_noise", "poses")):
            if name in options and repr(name) in str(error):
                cause = f"--{name.replace('_', '-')} is for a world with physics"
                raise PyndrError(f"{words[0]} has no {part}; {cause}") from None
        raise


def world_files(words: Sequence[str], domain: str | None = None) -> list[str | None]:
    """What `world_from` may read, for `check_output`."""
    beside = (Path(word).parent / f"domain.{kind}" for word in words for kind in ("pddl", "rddl"))
    return [*words, domain, *map(str, beside)]


def check_output(output: str, *inputs: str | None) -> None:
    from pyndr.formats.text import check_writable

    target = Path(output)
    for path in map(Path, filter(None, inputs)):
        if path.is_file() and target.is_file() and target.samefile(path):
            raise PyndrError("the output would overwrite this input", str(path))
    check_writable(output)
