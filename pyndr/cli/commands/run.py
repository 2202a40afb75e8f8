import json
from typing import Any

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import say, tell
from pyndr.errors import PyndrError

_COUNT = click.IntRange(min=1)


@click.command("run")
@options.model
@options.world
@options.domain
@click.option("--episodes", type=_COUNT, default=1, help="How many starts.")
@click.option(
    "--steps",
    type=_COUNT,
    help="Actions in an episode.  [default: the world's horizon, or 100; 10 for --reward]",
)
@click.option("--reward", metavar="EXPRESSION", help="Such as 'count(painted(_)) - wet'.")
@click.option("--goal", metavar="GOAL", help="Such as 'on(a,b), \\+ wet'.")
@click.option("--depth", type=_COUNT, default=4, help="Actions to look ahead for a reward.")
@click.option("--width", type=_COUNT, default=4, help="Next states sampled for each action.")
@click.option(
    "--discount",
    type=float,
    help="What a reward is worth one step later.  [default: 0.95; for the learned reward, 1]",
)
@click.option("--time-limit", default=2.0, help="Seconds to decide, for a goal or learned reward.")
@click.option(
    "--paper/--no-paper",
    default=None,
    help="Plan for a reward just as the paper does.  [default: as the model was learned]",
)
@click.option("--idle/--no-idle", default=True, help="Also play each start doing nothing.")
@click.option("--learn", is_flag=True, help="Revise the model when a step surprises it.")
@click.option("-o", "--output", metavar="MODEL", help="With --learn, save the revised model here.")
@click.option("--gif", metavar="FILE", help="Film the first episode of a world with physics.")
@click.option("--gui", is_flag=True, help="Show a world with physics in a window.")
@options.pose_noise
@options.seed
@options.as_json
def command(
    model_file: str,
    world: tuple[str, ...],
    domain: str | None,
    output: str | None,
    gui: bool,
    pose_noise: float | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Plan with a model and act in a world.

    WORLD is a name, a PPDDL problem or an RDDL instance, as for generate. Without --reward or
    --goal, the aim is the world's own goal or reward, or else the learned reward.
    """
    if settings["gif"] == "-":
        raise PyndrError("--gif needs a file, since the results go to standard output")
    if settings["gif"] is not None:
        options.check_output(settings["gif"], model_file, *options.world_files(world, domain))
    if output is not None:
        if not settings["learn"]:
            raise PyndrError("only --learn makes a new model to save; add it, or leave out -o")
        if output in ("-", settings["gif"]):
            raise PyndrError("-o needs a file of its own, apart from the results and the film")
        options.check_output(output, *options.world_files(world, domain))
    model = pyndr.load_model(model_file)
    place = options.world_from(world, domain, gui=gui or None, pose_noise=pose_noise)
    if settings["discount"] is None:
        del settings["discount"]
    result = pyndr.run(model, place, watch=tell if as_json else say, **settings)
    if output is not None:
        assert isinstance(result.model, pyndr.Model)
        result.model.save(output)
    say(json.dumps(result.as_json()) if as_json else f"\n{result}")
