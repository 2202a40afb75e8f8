import json
import resource
import signal

import pexpect
import pytest
from support import PYNDR, run

import pyndr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds generated examples, and the model learned from them."""
    path = tmp_path_factory.mktemp("commands")
    assert run("generate", "trucks", "-n", 300, "--seed", 5, "-o", path / "a.jsonl").returncode == 0
    learned = run("learn", "a.jsonl", "-o", "model.pl", cwd=path)
    assert (learned.returncode, learned.stderr) == (0, "")
    (path / "printed").write_text(learned.stdout, encoding="utf-8")
    return path


def test_the_commands_do_what_the_calls_do(folder):
    examples = pyndr.generate("trucks", 300, seed=5)
    assert pyndr.load_examples(folder / "a.jsonl") == examples
    assert pyndr.load_model(folder / "model.pl") == pyndr.learn(examples)


def test_show_prints_what_learn_printed(folder):
    assert run("show", folder / "model.pl").stdout == (folder / "printed").read_text(
        encoding="utf-8"
    )


def test_show_manages_without_unicode(folder):
    shown = run("show", folder / "model.pl", env={"PYTHONIOENCODING": "ascii"})
    assert "~at(X, Y)" in shown.stdout


def test_predict_prints_a_line_for_each_example(folder, write):
    state = ["at(t1,l1)", "at(o1,l1)"]
    question = {"state": state, "action": "load(o1,t1,l1)"}
    lines = [question, question | {"next_state": ["at(t1,l1)", "in(o1,t1)"]}]
    output = run("predict", folder / "model.pl", "-", "--json", input=json.dumps(lines)).stdout
    without, answered = map(json.loads, output.splitlines())
    assert set(without) == {"rule", "noise", "outcomes"}
    assert answered["outcomes"][0] == {
        "probability": answered["probability"],
        "add": ["in(o1,t1)"],
        "delete": ["at(o1,l1)"],
    }
    assert (
        f"Rule {answered['rule']}, "
        in (folder / "printed").read_text(encoding="utf-8").split("  load(")[0][-40:]
    )


def test_evaluate_prints_one_object(folder):
    found = json.loads(
        run("evaluate", "model.pl", "a.jsonl", "--json", "--world", "trucks", cwd=folder).stdout
    )
    assert found["examples"] == 300
    assert found["score"] == pytest.approx(found["log_likelihood"] - 0.5 * found["penalty"])
    assert 0 < found["distance"] < 0.1


def test_advice_goes_to_standard_error(write):
    result = run("learn", write("transition([p], wait, [p])."))
    assert result.stderr.startswith("note: wait never changed the state")
    assert result.stdout.startswith("Default rule for wait")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ('\n{"state": [], "action": "go"}', [], 'input:2: the key "next_state" is missing'),
        ("transition([p], go, [q]).", ["--concepts", "absent.pl"], "absent.pl: cannot read it"),
        ("transition([p], go, [q]).", ["--alpha", "-1"], "alpha is a number that is not negative"),
    ],
)
def test_a_failed_run_says_one_thing_and_leaves_the_output(
    write, tmp_path, content, options, message
):
    model = write("precious", "model.pl")
    result = run("learn", write(content), "-o", model, *options, cwd=tmp_path)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert message in result.stderr
    assert model.read_text() == "precious"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["input", "model.pl"]


def test_a_full_disk_leaves_the_output(folder, write, tmp_path):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    model = write("precious", "model.pl")
    result = run("learn", folder / "a.jsonl", "-o", model, preexec_fn=limit_file_size)
    assert result.stderr == f"error: {model}: cannot write it: File too large\n"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_an_output_that_cannot_be_written_is_reported_first(tmp_path):
    result = run("learn", tmp_path / "absent.jsonl", "-o", tmp_path / "no" / "model.pl")
    assert "model.pl: cannot write it" in result.stderr


def test_the_examples_are_never_overwritten(write):
    path = write("transition([p], go, [q]).")
    assert "would overwrite this input" in run("learn", path, "-o", path).stderr


def test_a_terminal_shows_progress(folder):
    output = pexpect.run(
        f"{PYNDR} learn {folder / 'a.jsonl'}", encoding="utf-8", env={"TERM": "xterm"}
    )
    assert "the search stopped" in output.split("Rule 1")[0]
