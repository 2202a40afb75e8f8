"""What a real Jupyter kernel shows."""

import re
from html import escape

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT

NAME = "<img src=x>"
SETUP = f"""
import pyndr
model = pyndr.load_model({str(ROOT / "tests" / "stored" / "model-2.pl")!r})
state = ["up(a)", "up('{NAME}')", "hot(a)"]
"""
CELLS = {
    "model": "model",
    "rule": "model.rules[2]",
    "rules": "model.rules",
    "formulas": f"pyndr.load_model({str(ROOT / 'tests' / 'stored' / 'model-3.pl')!r})",
    "prediction": "model.predict(state, 'wait', state)",
    "evaluation": "model.evaluate([pyndr.Example(state, 'wait', ['up(a)'])])",
    "shell": "try: pyndr.shell(model)\nexcept pyndr.PyndrError as error: display(str(error))",
}


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    cells = map(nbformat.v4.new_code_cell, [SETUP, *CELLS.values()])
    notebook = nbformat.v4.new_notebook(cells=list(cells))
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # no kernel or setting of the user's
            patch.setenv(variable, str(tmp_path_factory.mktemp("jupyter")))
        NotebookClient(notebook, kernel_name="python3", timeout=120).execute()
    assert all(len(cell.outputs) == 1 for cell in notebook.cells[1:])
    return dict(zip(CELLS, (cell.outputs[0].data for cell in notebook.cells[1:]), strict=True))


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("model", ["laden :- aboard(X)", "do not predict: hot", "Rule 6", "Default rule"]),
        ("rule", ["drive(X, Y)", "0.80", "fuel(X) -= cost(Y)"]),
        ("formulas", ["any action A", "2 ≤ count {", "1 - hardiness(X, Y)", "otherwise"]),
        ("prediction", ["rules 6, 5, independently", "0.450", "¬up(a)", "probability 0.45"]),
        ("evaluation", ["0 of 1", "Calibration", "probability 0.05", "example 1"]),
    ],
)
def test_it_is_drawn_as_on_the_report_page(shown, name, texts):
    page = shown[name]["text/html"]
    words = re.sub("<.*?>", "", page.partition("</style>")[2])
    assert [text for text in texts if text not in words] == []
    assert ('<article class="rule' in page) == (name != "evaluation")


def test_the_text_is_no_dump_of_fields(shown):
    assert "0.800 : fuel(X) -= cost(Y)" in shown["rules"]["text/plain"]
    for data in shown.values():
        assert not re.search(r"(Rule|Prediction|Evaluation)\(|<pyndr", data["text/plain"])


def test_names_stay_text_and_styles_stay_inside(shown):
    for name in ("prediction", "evaluation"):
        assert escape(NAME) in shown[name]["text/html"]
        assert NAME not in shown[name]["text/html"]
    style = re.sub(
        r"/\*.*?\*/", "", re.search("<style>(.*)</", shown["model"]["text/html"], re.S)[1]
    )
    selectors = ",".join(re.findall(r"([^{}]+)\{", style.partition("</style>")[0])).split(",")
    assert len(selectors) > 20
    assert all(selector.strip().startswith(".pyndr") for selector in selectors)


def test_the_shell_says_that_it_needs_a_terminal(shown):
    assert "needs a terminal" in shown["shell"]["text/plain"]
