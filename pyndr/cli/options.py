"""The arguments and options that several commands share."""

from pathlib import Path

import click

from pyndr.errors import PyndrError

model = click.argument("model_file", metavar="MODEL")
files = click.argument("files", metavar="FILE...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
seed = click.option("--seed", default=0, help="The same seed gives the same result.")


def check_output(output: str, *inputs: str | None) -> None:
    from pyndr.formats.text import check_writable

    target = Path(output)
    for path in map(Path, filter(None, inputs)):
        if path.is_file() and target.is_file() and target.samefile(path):
            raise PyndrError("the output would overwrite this input", str(path))
    check_writable(output)
