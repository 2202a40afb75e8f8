import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress


@click.command("generate")
@click.argument("world")
@click.option("-n", "count", type=click.IntRange(min=1), default=1000, help="How many examples.")
@options.seed
@click.option("-o", "--output", metavar="FILE", default="-", help="JSON Lines, or Prolog for .pl.")
def command(world: str, count: int, seed: int, output: str) -> None:
    """Sample examples from WORLD: coins, slippery-gripper or trucks."""
    options.check_output(output)
    with progress("sampling", count) as update:
        examples = pyndr.generate(world, count, seed=seed, watch=lambda n: update("sampling", n))
    pyndr.save_examples(examples, output)
