import click

import pyndr
from pyndr.cli.terminal import say


@click.command("doctor")
def command() -> None:
    """Say which SWI-Prolog is in use, or what is wrong and how to mend it."""
    say(pyndr.doctor())
