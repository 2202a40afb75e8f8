"""SWI-Prolog's own top level, in a process of its own. prolog/query/shell.pl is the other end."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from pyndr.engine.installation import locate
from pyndr.engine.janus import prolog_folder
from pyndr.errors import PyndrError
from pyndr.formats.model_file import model_text
from pyndr.formats.prolog_text import atom, fact_text
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State, StateLike, check_known, true_state


def shell(model: ActionModel, state: StateLike | None = None, examples: ExamplesLike = ()) -> int:
    """Runs the top level on this process's standard streams, and gives its exit status."""
    if _in_a_notebook():
        raise PyndrError(
            "the shell needs a terminal, and a notebook has none. Use model.query(...) here, "
            "or save the model and run `pyndr shell MODEL` in a terminal"
        )
    given = None if state is None else true_state(state)
    command = [*locate().command(), "--quiet", "-g", "pyndr_shell:start_shell"]
    command += [str(prolog_folder() / "query" / "shell.pl"), "--"]
    clean = {k: v for k, v in os.environ.items() if k not in ("SWI_HOME_DIR", "SWIPL")}
    # Prolog deletes the file as it opens it, so nothing is left however the shell ends.
    descriptor, handover = tempfile.mkstemp(prefix="pyndr-")
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            file.writelines(_terms(model, given, list(as_examples(examples, model.vocabulary))))
        process = subprocess.Popen([*command, handover], env=clean)
        while process.returncode is None:
            with suppress(KeyboardInterrupt):  # Ctrl-C reaches Prolog too, and is meant for it
                process.wait()
    finally:
        Path(handover).unlink(missing_ok=True)
    return process.returncode if process.returncode >= 0 else 128 - process.returncode


def _in_a_notebook() -> bool:
    """What is typed into a Jupyter kernel does not come by the process's standard input."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _terms(model: ActionModel, state: State | None, examples: list[Example]) -> Iterator[str]:
    text = atom(model_text(model)).replace("\n", "\\n")
    yield f"session({text}, {_state(state)}).\n"
    for example in examples:
        check_known(example)
        name, args = example.action
        action = f"action({atom(name)}, {_listed(map(atom, args))})"
        yield f"example({_state(example.state)}, {action}, {_state(example.next_state)}).\n"


def _state(state: State | None) -> str:
    if state is None:
        return "none"
    return f"{_listed(map(fact_text, state.facts))}-{_listed(map(atom, state.objects))}"


def _listed(items: Iterable[str]) -> str:
    return f"[{','.join(items)}]"
