from typing import Any

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import progress, say, tell
from pyndr.settings import FITTINGS, MODES, Settings


@click.command("learn")
@options.files
@click.option("-o", "--output", metavar="MODEL", help="Save the model here.")
@click.option("--mode", type=click.Choice(MODES), default=Settings.mode, help="What rules may use.")
@click.option("--noise/--no-noise", default=True, help="Give rules a noise outcome.")
@click.option("--references/--no-references", default=True, help="Allow deictic references.")
@click.option("--refine/--no-refine", default=True, help="Split rules further after the search.")
@click.option("--concepts", metavar="FILE", help="Concept definitions, as Prolog clauses.")
@click.option("--alpha", default=Settings.alpha, help="The cost of each literal.")
@click.option("--p-min", default=Settings.p_min, help="The probability of a state under noise.")
@click.option(
    "--fitting",
    type=click.Choice(FITTINGS),
    default=Settings.fitting,
    help="How probabilities are fitted.",
)
@options.seed
def command(files: tuple[str, ...], output: str | None, **settings: Any) -> None:
    """Learn rules from examples, and print them."""
    from pyndr.formats.example_file import read_examples

    if output is not None:
        options.check_output(output, *files, settings["concepts"])
    with progress("reading examples") as update:
        examples = read_examples(files, complete=True)
        update(f"learning from {len(examples):,} examples", None)
        model = pyndr.learn(
            examples,
            watch=lambda step: update(
                f"{step.action}: {step.operator}, score {step.score:.1f}", None
            ),
            **settings,
        )
    if output is not None:
        model.save(output)
    if output != "-":
        say(model)
    for note in pyndr.advise(model, examples):
        tell(f"note: {note}")
