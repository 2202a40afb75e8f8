"""The tutorial's notebook runs in a real kernel, and shows what its text says."""

import shutil

import nbformat
from nbclient import NotebookClient
from support import ROOT


def test_the_notebook_runs(tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # no kernel or setting of the user's
        monkeypatch.setenv(variable, str(tmp_path / variable))
    notebook = nbformat.read(folder / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    shown = [
        output.get("text") or output.data.get("text/html", output.data["text/plain"])
        for output in outputs
    ]
    grandparent, ancestor, family, _, wrong, plain, invented, right, distance = shown
    assert "grandparent(X, Y) :- father_or_mother(X, Z), father_or_mother(Z, Y)." in grandparent
    assert "ancestor(Z, Y)." in ancestor
    assert "grandparent(X, Y) :- parent(X, Z), parent(Z, Y)." in family
    assert "on(h,b)" in wrong and "on(h,c)" in right
    assert "no_on_and_on_star" in invented
    assert float(distance) < 0.03 < float(plain)
    assert (folder / "towers.html").exists()
