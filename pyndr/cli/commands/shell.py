import sys

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.commands.query import example_files, state_option


@click.command("shell")
@options.model
@example_files
@state_option
def command(model_file: str, files: tuple[str, ...], state: str | None) -> None:
    """Start SWI-Prolog's top level, with the model and the examples loaded."""
    from pyndr.api.shell import shell

    model, examples = pyndr.load_model(model_file), pyndr.load_examples(*files) if files else []
    sys.exit(shell(model, state, examples))
