import json

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress, say


@click.command("inspect")
@options.files
@options.as_json
def command(files: tuple[str, ...], as_json: bool) -> None:
    """Summarise examples: actions, vocabulary and likely typos."""
    with progress("reading examples"):
        inspection = pyndr.inspect(pyndr.load_examples(*files))
    say(json.dumps(inspection.as_json()) if as_json else inspection)
