import io
import json
from contextlib import redirect_stdout

import click

from pyndr.cli import options
from pyndr.cli.terminal import say, tell

example_files = click.argument("files", metavar="[FILE]...", nargs=-1)
state_option = click.option(
    "--state",
    metavar="FACTS",
    help="The state, such as 'on(b,a), on(a,t)'. By default, that of the first example.",
)


@click.command("query")
@options.model
@click.argument("goal")
@example_files
@state_option
@options.as_json
def command(
    model_file: str, goal: str, files: tuple[str, ...], state: str | None, as_json: bool
) -> None:
    """Print the answers to a Prolog goal, such as 'covers(Rule, Action)'."""
    from pyndr.engine.querying import transcript

    model, examples = options.model_and_examples(model_file, files)
    if not as_json:
        say(transcript(model, goal, state, examples))
        return
    with redirect_stdout(io.StringIO()) as printed:
        answers = model.query(goal, state, examples)
    if printed.getvalue():
        tell(printed.getvalue().removesuffix("\n"))
    say(json.dumps(answers))
