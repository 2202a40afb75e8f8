import json

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress, say


@click.command("evaluate")
@options.model
@options.files
@click.option(
    "--world",
    metavar="WORLD",
    multiple=True,
    help="Also measure the variational distance from this world, PPDDL problem or RDDL instance.",
)
@options.domain
@options.as_json
def command(
    model_file: str,
    files: tuple[str, ...],
    world: tuple[str, ...],
    domain: str | None,
    as_json: bool,
) -> None:
    """Judge a model on examples, action by action."""
    from pyndr.formats.example_file import read_examples

    if domain is not None and not world:
        raise click.UsageError("--domain needs a problem, given with --world")
    model = pyndr.load_model(model_file)
    truth = options.world_from(world, domain) if world else None
    with progress("evaluating"):
        evaluation = model.evaluate(read_examples(files, True, model.vocabulary), truth)
    say(json.dumps(evaluation.as_json()) if as_json else evaluation)
