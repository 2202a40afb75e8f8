from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress, say, tell
from pyndr.settings import STRATEGIES

if TYPE_CHECKING:
    from pyndr.model import Model


@click.command("explore")
@options.world
@options.domain
@click.option("--steps", type=click.IntRange(min=1), default=1000, help="Actions to take.")
@click.option("-o", "--output", metavar="MODEL", help="Save the model here.")
@click.option("--examples", "log", metavar="FILE", help="Save the steps here; --from adds to it.")
@click.option(
    "--strategy", type=click.Choice(STRATEGIES), default=STRATEGIES[0], help="What to try next."
)
@click.option("--from", "start", metavar="MODEL", help="Go on from this model, with its settings.")
@click.option("--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="Stop early.")
@click.option("--sensor-errors", is_flag=True, help="Facts may be misread, and numbers may jitter.")
@options.pose_noise
@options.seed
@click.pass_context
def command(
    context: click.Context,
    /,
    world: tuple[str, ...],
    domain: str | None,
    output: str | None,
    log: str | None,
    pose_noise: float | None,
    **settings: Any,
) -> None:
    """Learn rules by acting in a world, and print them.

    WORLD is a name, a PPDDL problem or an RDDL instance, as for generate.
    """
    start, sources = settings["start"], options.world_files(world, domain)
    if output is not None:
        options.check_output(output, *sources)
    if log is not None:
        options.check_output(log, *sources, start)
        if output is not None and Path(log).resolve() == Path(output).resolve():
            raise pyndr.PyndrError("the examples would overwrite the model", log)
        if start is not None and log != "-" and Path(log).is_file() and Path(log).stat().st_size:
            settings["examples"] = pyndr.load_examples(log)
    place = options.world_from(world, domain, pose_noise=pose_noise)
    with progress("exploring", settings["steps"]) as update:

        def watch(step: int, model: "Model") -> None:
            update(f"step {step:,}, {len(model.rules)} rules", step)

        try:
            model, interrupted = pyndr.explore(place, watch=watch, **settings), False
        except pyndr.Interrupted as interruption:
            model, interrupted = interruption.model, True
    assert model.exploration is not None
    if output is not None:
        model.save(output)
    if log is not None:
        pyndr.save_examples(model.exploration.examples, log)
    if "-" not in (output, log):
        say(model)
    tell(model.exploration)
    if interrupted:
        tell("exploring was interrupted, so these are only the rules so far; --from goes on")
        context.exit(130)
