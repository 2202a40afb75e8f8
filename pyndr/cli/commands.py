"""The commands. Each is a thin layer over a call of the Python interface."""

import json
from pathlib import Path
from typing import Any

import click

import pyndr
from pyndr.cli.terminal import progress, say, tell
from pyndr.errors import PyndrError
from pyndr.settings import FITTINGS, MODES, Settings

_model = click.argument("model_file", metavar="MODEL")
_files = click.argument("files", metavar="FILE...", nargs=-1, required=True)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
_seed = click.option("--seed", default=0, help="The same seed gives the same result.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(pyndr.__version__)
def commands() -> None:
    """Learn noisy deictic rules from examples of a stochastic world."""


@commands.command()
@click.argument("world")
@click.option("-n", "count", type=click.IntRange(min=1), default=1000, help="How many examples.")
@_seed
@click.option("-o", "--output", metavar="FILE", default="-", help="JSON Lines, or Prolog for .pl.")
def generate(world: str, count: int, seed: int, output: str) -> None:
    """Sample examples from WORLD: coins, slippery-gripper or trucks."""
    _check_output(output)
    with progress("sampling", count) as update:
        examples = pyndr.generate(world, count, seed=seed, watch=lambda n: update("sampling", n))
    pyndr.save_examples(examples, output)


@commands.command()
@_files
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
@_seed
def learn(files: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Learn rules from examples, and print them."""
    from pyndr.formats.example_file import read_examples

    if output is not None:
        _check_output(output, *files, options["concepts"])
    with progress("reading examples") as update:
        examples = read_examples(files, complete=True)
        update(f"learning from {len(examples):,} examples", None)
        model = pyndr.learn(
            examples,
            watch=lambda step: update(
                f"{step.action}: {step.operator}, score {step.score:.1f}", None
            ),
            **options,
        )
    if output is not None:
        model.save(output)
    if output != "-":
        say(model)
    for note in pyndr.advise(model, examples):
        tell(f"note: {note}")


@commands.command()
@_model
def show(model_file: str) -> None:
    """Print a model's rules in the paper's layout."""
    say(pyndr.load_model(model_file))


@commands.command()
@_model
@_files
@_json
def predict(model_file: str, files: tuple[str, ...], as_json: bool) -> None:
    """Print what the model predicts for each example."""
    model, examples = pyndr.load_model(model_file), pyndr.load_examples(*files)
    lines = []
    with progress("predicting", len(examples)) as update:
        for example, prediction in zip(examples, model.predict_all(examples), strict=True):
            lines.append(
                json.dumps(prediction.as_json()) if as_json else f"{example.action}: {prediction}"
            )
            update("predicting", len(lines))
    say("\n".join(lines))


@commands.command()
@_model
@_files
@click.option("--world", help="Also measure the variational distance from this world's law.")
@_json
def evaluate(model_file: str, files: tuple[str, ...], world: str | None, as_json: bool) -> None:
    """Score a model on examples."""
    from pyndr.formats.example_file import read_examples

    model = pyndr.load_model(model_file)
    with progress("evaluating"):
        evaluation = model.evaluate(read_examples(files, complete=True), world)
    say(json.dumps(evaluation.as_json()) if as_json else evaluation)


@commands.command()
def doctor() -> None:
    """Say which SWI-Prolog is in use, or what is wrong and how to mend it."""
    say(pyndr.doctor())


def _check_output(output: str, *inputs: str | None) -> None:
    from pyndr.formats.text import check_writable

    target = Path(output)
    for path in map(Path, filter(None, inputs)):
        if path.is_file() and target.is_file() and target.samefile(path):
            raise PyndrError("the output would overwrite this input", str(path))
    check_writable(output)
