import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import say


@click.command("show")
@options.model
def command(model_file: str) -> None:
    """Print a model's rules in the paper's layout."""
    say(pyndr.load_model(model_file))
