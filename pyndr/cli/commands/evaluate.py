import json

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress, say


@click.command("evaluate")
@options.model
@options.files
@click.option("--world", help="Also measure the variational distance from this world's law.")
@options.as_json
def command(model_file: str, files: tuple[str, ...], world: str | None, as_json: bool) -> None:
    """Score a model on examples."""
    from pyndr.formats.example_file import read_examples

    model = pyndr.load_model(model_file)
    with progress("evaluating"):
        evaluation = model.evaluate(read_examples(files, complete=True), world)
    say(json.dumps(evaluation.as_json()) if as_json else evaluation)
