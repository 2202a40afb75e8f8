import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import say


@click.command("rename")
@options.model
@click.argument("pairs", metavar="OLD=NEW...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="MODEL", help="Save here.  [default: in place]")
def command(model_file: str, pairs: tuple[str, ...], output: str | None) -> None:
    """Give concepts other names, and print the model."""
    for pair in pairs:
        if "=" not in pair:
            raise click.BadParameter(f"{pair!r} is not of the form OLD=NEW")
    names = {old: new for old, _, new in (pair.partition("=") for pair in pairs)}
    model = pyndr.load_model(model_file).rename(names)
    model.save(output or model_file)
    if (output or model_file) != "-":
        say(model)
