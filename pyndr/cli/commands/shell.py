import sys

import click

from pyndr.cli import options
from pyndr.cli.commands.query import example_files, state_option


@click.command("shell")
@options.model
@example_files
@state_option
def command(model_file: str, files: tuple[str, ...], state: str | None) -> None:
    """Start SWI-Prolog's top level, with the model and the examples loaded."""
    from pyndr.api.shell import shell

    model, examples = options.model_and_examples(model_file, files)
    sys.exit(shell(model, state, examples))
