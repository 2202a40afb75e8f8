import gc
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import pyndr
from pyndr.cli import options
from pyndr.cli.terminal import on_terminal, progress, say, tell
from pyndr.settings import FITTINGS, MODES, Settings

if TYPE_CHECKING:
    from pyndr.learning.events import Event
    from pyndr.logic.state import Example

# Files of this size take about as long to read as workers take to start, and are sure to need them.
_LARGE_BYTES = 20_000_000


@click.command("learn")
@options.files
@click.option("-o", "--output", metavar="MODEL", help="Save the model here.")
@click.option("--paper/--no-paper", default=False, help="Run the paper's algorithm and no more.")
@click.option("--mode", type=click.Choice(MODES), default=Settings.mode, help="What rules may use.")
@click.option("--noise/--no-noise", default=True, help="Give rules a noise outcome.")
@click.option("--references/--no-references", default=True, help="Allow deictic references.")
@click.option("--refine/--no-refine", default=True, help="Score rules by description length.")
@click.option("--wider/--no-wider", default=True, help="Go beyond the paper's rule language.")
@click.option("--concepts", metavar="FILE", help="Concept definitions, as Prolog clauses.")
@click.option(
    "--input",
    "inputs",
    metavar="NAME",
    multiple=True,
    help="Rules may test it, and do not predict it.",
)
@click.option(
    "--holdout",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="SHARE",
    help="Keep this share of the examples out, and judge the model by them.",
)
@click.option(
    "--sensor-errors/--no-sensor-errors",
    default=False,
    help="Facts may be misread, and numbers may jitter.",
)
@click.option("--list-errors", is_flag=True, help="List the readings that are taken for errors.")
@click.option("--corrected", metavar="FILE", help="Save the estimate of the true examples here.")
@click.option("--invent/--no-invent", default=False, help="Invent concepts.")
@click.option(
    "--cautious/--no-cautious",
    default=None,
    help="Keep every precondition that always held.  [default: on for trajectories]",
)
@click.option("--domain", metavar="FILE.pddl", help="Types, constants and signatures.")
@click.option("--alpha", default=Settings.alpha, help="The weight of a rule's length.")
@click.option("--concept-alpha", default=Settings.concept_alpha, help="The cost of each concept.")
@click.option("--p-min", default=Settings.p_min, help="The probability of a state under noise.")
@click.option(
    "--fitting",
    type=click.Choice(FITTINGS),
    default=Settings.fitting,
    help="How probabilities are fitted.",
)
@options.seed
@click.option("--from", "start", metavar="MODEL", help="Go on from this model, with its settings.")
@click.option("--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="Stop early.")
@click.option("--jobs", default=1, help="Processes to spread the actions over; -1 for all cores.")
@options.scheduler
@click.option("--trace", is_flag=True, help="Narrate the search briefly on standard error.")
@click.option("--full-trace", is_flag=True, help="Narrate every step, with the rules it changes.")
@click.option("--report", metavar="FILE.html", help="Write a page that shows the search.")
@click.pass_context
def command(
    context: click.Context,
    /,
    files: tuple[str, ...],
    output: str | None,
    trace: bool,
    full_trace: bool,
    report: str | None,
    list_errors: bool,
    corrected: str | None,
    **every: Any,
) -> None:
    """Learn rules from examples, and print them."""
    began = time.monotonic()
    given = {
        name: value
        for name, value in every.items()
        if context.get_parameter_source(name) != ParameterSource.DEFAULT
    }
    sources = (*files, every["concepts"], every["domain"])
    if output is not None:
        options.check_output(output, *sources)
    if report is not None:
        options.check_output(report, *sources, every["start"])
        if report == output:
            raise pyndr.PyndrError("the report would overwrite the model", report)
    if corrected is not None:
        options.check_output(corrected, *sources, every["start"])
        if corrected in ("-", output, report):
            raise pyndr.PyndrError("--corrected needs a file of its own", corrected)

    from pyndr.learning.digest import Digest

    events: list[Event] = []
    digest, trace = Digest(), trace or full_trace
    with progress("reading examples", hidden=trace) as update, _warned() as warned:

        def watch(event: "Event") -> None:
            events.append(event)
            update(str(event).partition("\n")[0][:60], None)
            if trace:
                for text in [str(event)] if full_trace else digest.lines(event):
                    tell(text)

        on_workers = not (every["invent"] or every["scheduler"])
        examples = _read(files, every["jobs"] if on_workers else 1, every)
        is_exact = not (
            every["sensor_errors"] or every["start"] or any(x.unknown for x in examples)
        )
        if (list_errors or corrected) and is_exact:
            raise pyndr.PyndrError("no reading is corrected without --sensor-errors")
        update(f"learning from {len(examples):,} examples", None)
        if "time_limit" in given:
            given["time_limit"] = max(given["time_limit"] - (time.monotonic() - began), 0)
        watched = trace or report or on_terminal()
        try:
            model, interrupted = (
                pyndr.learn(examples, watch=watch if watched else None, **given),
                False,
            )
        except pyndr.Interrupted as interruption:
            model, interrupted = interruption.model, True
    # The clock cannot tell this, since the search may be given only a part of the time.
    cut_short = interrupted or any("time limit" in warning for warning in warned)

    if output is not None:
        model.save(output)
    examples = list(model.corrections.examples) if model.corrections else examples
    if corrected is not None:
        pyndr.save_examples(examples, corrected)
    if "-" not in (output, report):
        say(model)
    for misreading in model.corrections.misreadings() if list_errors and model.corrections else ():
        (tell if "-" in (output, report) else say)(misreading)
    if model.holdout:
        from pyndr.api.holdout import held_out, without_held

        examples = without_held(examples, held_out(examples, every["holdout"], model.settings.seed))
        title = f"Learned from {len(examples):,}, and judged on the examples that were kept out"
        (tell if "-" in (output, report) else say)(f"\n{title}\n{model.holdout}")
    if report is not None:
        pyndr.write_report(report, model, examples, events)
    recorded = all(example.from_trajectory for example in examples)
    if model.settings.cautious and "cautious" not in given and recorded and not cut_short:
        tell(
            "note: trajectories show only actions that worked, so every precondition that always "
            "held was kept, and elsewhere no change is predicted. --no-cautious turns this off."
        )
    if interrupted:
        tell("the search was interrupted, so these are only the best rules so far; --from goes on")
    for note in pyndr.advise(model, examples, cut_short=cut_short):
        if note not in warned:
            tell(f"note: {note}")
    if interrupted:
        context.exit(130)


@contextmanager
def _warned() -> Iterator[list[str]]:
    """Gives the texts of the warnings so far, which are still shown at once."""
    texts, show = [], warnings.showwarning

    def keep(message: Warning | str, *where: Any) -> None:
        texts.append(str(message))
        show(message, *where)

    with warnings.catch_warnings():
        warnings.showwarning = keep  # type: ignore[assignment]
        yield texts


def _read(files: tuple[str, ...], jobs: int, every: dict[str, Any]) -> "list[Example]":
    from pyndr.api.schedule import prepare_worker
    from pyndr.engine.parallel import job_count, workers_starting
    from pyndr.formats.example_file import read_examples
    from pyndr.worlds.ppddl.replay import is_replay, replay_files

    if is_replay(files):
        return replay_files(files, every["domain"], every["seed"])
    start = pyndr.Model() if every["start"] in (None, "-") else pyndr.load_model(every["start"])
    with ExitStack() as stack:
        if job_count(jobs) > 1 and _size(files) > _LARGE_BYTES:
            stack.enter_context(workers_starting(job_count(jobs), prepare_worker))
        examples = read_examples(
            files, True, start.vocabulary, every["sensor_errors"] or bool(start.sensors)
        )
    gc.freeze()  # the examples stay to the end, so the collector need not go through them again
    return examples


def _size(files: tuple[str, ...]) -> int:
    """A file that cannot be read is for the reader to report."""
    try:
        return sum(Path(file).stat().st_size for file in files if file != "-")
    except OSError:
        return 0
