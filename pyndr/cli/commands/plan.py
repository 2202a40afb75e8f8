import json

import click

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import say
from pyndr.errors import PyndrError


@click.command("plan")
@options.model
@click.option("--state", metavar="FACTS", required=True, help="Such as 'on(b,a), on(a,t)'.")
@click.option("--goal", metavar="GOAL", required=True, help="Such as 'on(a,b), \\+ wet'.")
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    default=120.0,
    metavar="SECONDS",
    help="Give up after so long.",
)
@options.as_json
def command(model_file: str, state: str, goal: str, time_limit: float, as_json: bool) -> None:
    """Print the shortest list of actions that may reach a goal, and its probability."""
    plan = pyndr.shortest_plan(pyndr.load_model(model_file), state, goal, time_limit=time_limit)
    if plan is None:
        raise PyndrError("no plan: by the model's rules, no actions lead to the goal")
    if as_json:
        say(json.dumps(plan._asdict()))
    elif plan.actions:
        say("\n".join([*plan.actions, f"% reaches the goal with probability {plan.probability:g}"]))
    else:
        say("% the goal holds already")
