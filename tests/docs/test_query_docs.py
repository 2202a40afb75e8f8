"""Every query and command on the page about queries gives what the page says."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from support import BLOCKS, PYNDR, ROOT

import pyndr
from pyndr.engine.installation import locate
from pyndr.engine.querying import transcript

PAGE = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def exchanges(language, prompt):
    text = "".join(blocks(language))
    pieces = re.split(f"^{re.escape(prompt)}", text, flags=re.MULTILINE)[1:]
    assert pieces
    return [tuple(piece.split("\n", 1)) for piece in pieces]


@pytest.mark.filterwarnings("ignore:the model never saw")
@pytest.mark.parametrize(("goal", "printed"), exchanges("prolog", "?- "))
def test_queries(goal, printed):
    model = pyndr.load_model(BLOCKS / "model.pl")
    examples = pyndr.load_examples(BLOCKS / "worked-example.pl")
    assert transcript(model, goal, None, examples) + "\n" == printed


@pytest.mark.parametrize(("command", "printed"), exchanges("console", "$ "))
def test_commands(command, printed):
    folders = [Path(PYNDR).parent, *locate().home.glob("bin/*/"), *os.get_exec_path()]
    done = subprocess.run(
        command,
        shell=True,
        cwd=ROOT,
        env=os.environ | {"PATH": os.pathsep.join(map(str, folders))},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.stdout + done.stderr == printed


def test_python(monkeypatch):
    monkeypatch.chdir(ROOT)
    (block,) = blocks("python")
    exec(block, {})


def test_the_page_lists_the_whole_vocabulary():
    goal = "module_property(pyndr, exports(_All)), member(Name/Arity, _All)"
    answers = pyndr.load_model(BLOCKS / "model.pl").query(goal)
    exported = {(answer["Name"], str(answer["Arity"])) for answer in answers}
    shown = {
        (name, str(args.count(",") + 1)) for name, args in re.findall(r"`(\w+)\(([^()]*)\)`", PAGE)
    }
    assert len(exported) > 20
    assert exported <= shown
