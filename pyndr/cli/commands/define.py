import click

import pyndr
from pyndr.cli.terminal import say


@click.command("define")
@click.argument("background", metavar="BK.pl")
@click.argument("examples", metavar="EXS.pl")
@click.option("--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="Stop early.")
def command(background: str, examples: str, time_limit: float | None) -> None:
    """Learn a relation from facts and examples, and print its clauses.

    BK.pl has facts such as parent(ann, bob). EXS.pl has examples such as
    pos(grandparent(ann, cy)) and neg(grandparent(ann, bob)).
    """
    say(pyndr.define(background, examples, time_limit=time_limit).rstrip())
