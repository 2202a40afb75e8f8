from typing import Any

import click

import pyndr
from pyndr.cli import options


@click.command("export")
@options.model
@click.option(
    "--to",
    type=click.Choice(["ppddl", "pddl"]),
    required=True,
    help="PPDDL keeps the probabilities; PDDL is a determinisation.",
)
@click.option(
    "--noise",
    type=click.Choice(["unchanged", "rescale", "dead-end"]),
    help="What the noise outcome does in PPDDL.  [default: unchanged]",
)
@click.option(
    "--outcomes",
    type=click.Choice(["likeliest", "all"]),
    help="Which outcomes become actions in PDDL.  [default: likeliest]",
)
@click.option(
    "--unroll",
    type=int,
    metavar="N",
    help="Follow closures for at most N steps, for a planner without derived predicates.",
)
@click.option("--state", metavar="FACTS", help="The first state of a problem for the domain.")
@click.option("--goal", metavar="GOAL", help="The problem's goal, such as 'on(a,b), \\+ wet'.")
@click.option("--problem", metavar="FILE", help="Where to write it.  [default: after the domain]")
@click.option("-o", "--output", metavar="FILE", default="-", help="Where to write the domain.")
def command(model_file: str, to: str, output: str, problem: str | None, **settings: Any) -> None:
    """Write a model as a planning domain, and a state and a goal as its problem."""
    if problem is not None:
        options.check_output(problem, model_file)
    options.check_output(output, model_file)
    model = pyndr.load_model(model_file)
    pyndr.export(model, to, output, problem=problem, **settings)
