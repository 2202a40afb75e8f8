import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress


@click.command("generate")
@options.world
@options.domain
@click.option("-n", "count", type=click.IntRange(min=1), default=1000, help="How many examples.")
@options.pose_noise
@options.seed
@options.jobs
@options.scheduler
@click.option("-o", "--output", metavar="FILE", default="-", help="JSON Lines, or Prolog for .pl.")
def command(
    world: tuple[str, ...],
    domain: str | None,
    count: int,
    pose_noise: float | None,
    seed: int,
    jobs: int,
    scheduler: str | None,
    output: str,
) -> None:
    """Sample examples from a world.

    WORLD is coins, slippery-gripper, trucks, blocks (physics), towers, river or office, or a file
    with a PPDDL problem or an RDDL instance. Its domain is inside it, in domain.pddl or domain.rddl
    beside it, or in a second file.
    """
    options.check_output(output, *options.world_files(world, domain))
    source = options.world_from(world, domain, pose_noise=pose_noise)
    with progress("sampling", count) as update:
        examples = pyndr.generate(
            source,
            count,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            watch=lambda done: update("sampling", done),
        )
    pyndr.save_examples(examples, output)
