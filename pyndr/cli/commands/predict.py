import json

import click

from pyndr.cli import options
from pyndr.cli.terminal import progress, say


@click.command("predict")
@options.model
@options.files
@options.as_json
def command(model_file: str, files: tuple[str, ...], as_json: bool) -> None:
    """Print what the model predicts for each example."""
    model, examples = options.model_and_examples(model_file, files)
    lines = []
    with progress("predicting", len(examples)) as update:
        for example, prediction in zip(examples, model.predict_all(examples), strict=True):
            lines.append(
                json.dumps(prediction.as_json()) if as_json else f"{example.action}: {prediction}"
            )
            update("predicting", len(lines))
    say("\n".join(lines))
