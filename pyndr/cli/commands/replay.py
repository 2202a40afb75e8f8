import click

import pyndr
from pyndr.cli import options


@click.command("replay")
@click.argument("files", metavar="PROBLEM PLAN...", nargs=-1, required=True)
@options.domain
@options.seed
@click.option("-o", "--output", metavar="FILE", default="-", help="JSON Lines, or Prolog for .pl.")
def command(files: tuple[str, ...], domain: str | None, seed: int, output: str) -> None:
    """Make examples of a PDDL problem and plans for it.

    Each step of each plan is one example. Further problems may follow, each with its plans.
    """
    from pyndr.worlds.ppddl.replay import replay_files

    options.check_output(output, *options.world_files(files, domain))
    pyndr.save_examples(replay_files(files, domain, seed), output)
