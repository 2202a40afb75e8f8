"""The report of `pyndr doctor`."""

import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from pyndr.engine.installation import (
    REBUILD_JANUS,
    REINSTALL_WHEEL,
    Installation,
    locate,
    programs,
    version_text,
)
from pyndr.engine.janus import prolog_folder
from pyndr.errors import PyndrError

_TRIAL = "from pyndr.engine.janus import ask; ask('files', 'read_model', 'pyndr_model(1).', '')"


def doctor() -> str:
    """Says which SWI-Prolog is in use. Raises a PyndrError, with the remedy, if none can be."""
    installation = locate()
    _try_starting(installation)
    rows = {
        "pyndr": f"{version('pyndr')}, Prolog library in {prolog_folder()}",
        "Python": f"{platform.python_version()}, {sys.executable}",
        "Janus": version("janus-swi"),
        "SWI-Prolog": f"{version_text(installation.version)}, {installation.library}",
        "Prolog home": str(installation.home),
        "Prolog from": "Janus's wheel" if installation.bundled else "this system",
    }
    lines = [f"{name:<13}{value}" for name, value in rows.items()]
    return "\n".join([*lines, *_notes(installation), "Everything works."])


def _try_starting(installation: Installation) -> None:
    """In a process of its own, since a damaged Prolog aborts the process that starts it."""
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRIAL],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if trial.returncode != 0:
        said = " ".join(trial.stderr.split())[-300:]
        remedy = f"Install SWI-Prolog again.\n{REBUILD_JANUS}"
        raise PyndrError(
            f"SWI-Prolog in {installation.home} does not start: {said}\n"
            f"{REINSTALL_WHEEL if installation.bundled else remedy}"
        )


def _notes(installation: Installation) -> list[str]:
    notes = []
    if installation.bundled:
        if not installation.edits_lines():
            notes.append("Note: GNU Readline 8 is not installed, so the shell has no line editing.")
    elif not (found := programs()):
        notes.append(
            "Note: no swipl is on PATH. pyndr runs without it; reinstalling Janus needs it."
        )
    elif found[0].home.resolve() != installation.home.resolve():
        notes.append(
            f"Note: the first swipl on PATH, {found[0].path} (version "
            f"{version_text(found[0].version)}), does not match the one that Janus was built "
            "against. pyndr ignores it, but put the right one first before you reinstall Janus."
        )
    home = os.environ.get("SWI_HOME_DIR")
    if home and Path(home).resolve() != installation.home.resolve():
        notes.append(f"Note: SWI_HOME_DIR is {home}, which does not match. pyndr ignores it.")
    return notes
