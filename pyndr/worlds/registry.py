"""Finding a world by its name. Packages add theirs under the entry point `pyndr.worlds`."""

import os
import re
from pathlib import Path
from typing import cast

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, source_name
from pyndr.worlds.protocols import LiveWorld, World


def load_world(name: PathLike, domain: PathLike | None = None, **options: object) -> World:
    """The world registered as `name` and made with `options`, or the one in that file.

    A file holds a PPDDL problem or, if it ends in `.rddl`, an RDDL instance. Its domain is
    `domain`, or else is in the same file, or else in `domain.pddl` or `domain.rddl` beside it.
    """
    # These are slow to import, and most commands need no world.
    from importlib.metadata import entry_points

    from pyndr.worlds.ppddl.world import PPDDLWorld

    registered = entry_points(group="pyndr.worlds")
    if isinstance(name, str) and name in registered.names:
        if domain is not None:
            raise PyndrError(f"{name} is not a PDDL problem, so it takes no domain")
        world: World = registered[name].load()(**options)
        return world
    if isinstance(name, str) and re.fullmatch(r"\w[\w -]*|", name) and not Path(name).is_file():
        names = ", ".join(sorted(registered.names))
        raise PyndrError(
            f"there is no world {name!r}; choose from {names}, or give a PDDL or RDDL file"
        )
    if any(_is_rddl(path) for path in (name, domain) if path is not None):
        if options:
            raise PyndrError(f"an RDDL world has no option {min(options)}")
        return _rddl_world(name, domain)
    if options:
        raise PyndrError(f"a PDDL world has no option {min(options)}")
    return PPDDLWorld(name, domain)


def _is_rddl(path: PathLike) -> bool:
    return source_name(path).lower().removesuffix(".gz").endswith(".rddl")


def _rddl_world(instance: PathLike, domain: PathLike | None) -> World:
    from pyndr.worlds.rddl.library import import_pyrddlgym

    import_pyrddlgym()
    from pyndr.worlds.rddl.world import RDDLWorld

    return RDDLWorld(instance, domain)


def as_world(world: World | PathLike) -> World:
    return load_world(world) if isinstance(world, str | os.PathLike) else world


def as_live_world(world: World | PathLike) -> LiveWorld:
    """Of a user's own world, only `start` is required."""
    place = as_world(world)
    if not callable(getattr(place, "start", None)):
        raise PyndrError("this world only gives examples; to act in it, it needs start(rng)")
    return cast(LiveWorld, place)
