"""What holds for every reader: encodings, limits, damage, and that nothing in a file runs."""

import gzip
import json
import signal
import subprocess
import sys
from random import Random

import pytest
from formats.pddl.test_trajectories import DOMAIN, EXAMPLES, TRAJECTORY
from strategies import random_example
from support import ROOT, step

import pyndr
from pyndr import Example, PyndrError, State
from pyndr.formats import decoding, text
from pyndr.logic.facts import Action, Fact
from pyndr.logic.state import renamed

STORED = ROOT / "tests" / "stored"
TOWER = [step("block(a), on(a,t)", "pickup(a)", delete=["on(a,t)"])]

# For each kind of file: a sample, its comment mark, and its reader.
READERS = {
    "json": ((STORED / "examples-1.jsonl").read_text("utf-8"), "#", pyndr.load_examples),
    "terms": ((STORED / "examples-1.pl").read_text("utf-8"), "%", pyndr.load_examples),
    "trajectory": (TRAJECTORY, ";", pyndr.load_examples),
    "model": ((STORED / "model-1-domain.pl").read_text("utf-8"), "%", pyndr.load_model),
    "concepts": (
        "clear(X) :- \\+ on(_, X).\nup(X) = N :- aggregate_all(count, closure(on, X, _), N).\n",
        "%",
        lambda path: pyndr.learn(TOWER, concepts=path),
    ),
    "domain": (DOMAIN, ";", lambda path: pyndr.learn(EXAMPLES, domain=path, cautious=True)),
}


@pytest.mark.parametrize("kind", READERS)
def test_the_way_a_file_is_saved_does_not_matter(write, kind):
    sample, mark, read = READERS[kind]
    sample = sample.replace("ü", "u")
    expected = read(write(sample))
    untidy = f"{mark} Größe\n\n" + sample.replace("\n", "  \n\n\t")
    for content in (
        untidy.replace("\n", "\r\n"),
        *(untidy.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        gzip.compress(untidy.encode("utf-16")),
    ):
        assert read(write(content)) == expected


@pytest.mark.parametrize("kind", READERS)
def test_a_name_in_a_code_page_is_not_guessed(write, kind):
    sample, _, read = READERS[kind]
    with pytest.raises(PyndrError, match=r":\d+: the byte 0xf6 is not UTF-8.*code page"):
        read(write(sample.replace("ü", "u").replace("on", "ön").encode("cp1252")))


@pytest.mark.filterwarnings("ignore::pyndr.PyndrWarning")
@pytest.mark.parametrize("kind", READERS)
def test_a_damaged_file_gives_only_our_own_error(write, kind):
    sample, _, read = READERS[kind]
    rng, refused = Random(0), 0
    for _ in range(150):
        at, origin = rng.randrange(len(sample)), rng.randrange(len(sample))
        noise = rng.choice(["", sample[origin : origin + 9], *"()[]{},.:;-'\"=\\?_X1% \n\x01"])
        try:
            str(read(write(sample[:at] + noise + sample[at + rng.randrange(4) :])))
        except PyndrError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 50


def line(*facts):
    return json.dumps({"state": facts, "action": "go"})


@pytest.mark.parametrize(
    ("kind", "make", "cause"),
    [
        ("json", lambda: line("p" * 10_000_001), "line is over the limit of 10,000,000"),
        ("json", lambda: f"[{line('p' * 10_000_001)}]", "example is over the limit"),
        ("json", lambda: line(f"p({'a' * 1001})"), "limit of 1,000 characters"),
        ("json", lambda: line(f"f={'1' * 101}"), "limit of 100 digits"),
        ("json", lambda: line(*(f"p(o{n})" for n in range(10_001))), "the limit is 10,000"),
        ("json", lambda: line("p(" * 10**5 + ")" * 10**5), "not nested"),
        ("json", lambda: line("p" + " " * 10**6 + "q"), "cannot read"),
        ("terms", lambda: "transition([p(" + "\\'" * 10**5, "unexpected"),
        ("terms", lambda: "/* " * 10**5, "expected a JSON object"),
        ("trajectory", lambda: "(:trajectory" + "(" * 10**5, "nested over 100 deep"),
        ("trajectory", lambda: f"(:trajectory (:state (p{' a' * 33})))", "the limit is 32"),
        ("concepts", lambda: "c :- " + "f(" * 10**5 + "a" + ")" * 10**5 + ".", "100 deep"),
        ("concepts", lambda: "c :- " + "\\+ " * 101 + "p.", "100 deep"),
        ("concepts", lambda: f"c :- p({'X, ' * 32}X).", "the limit is 32"),
        ("concepts", lambda: "c :- 'a\\nb'.", "control character"),
        ("model", lambda: f"pyndr_model(1). setting(seed, {'9' * 5000}).", "100 digits"),
        ("model", lambda: "pyndr_model(1). setting(alpha, 1r3).", "a number is a decimal"),
    ],
)
def test_what_is_past_a_limit_is_refused(write, kind, make, cause):
    with pytest.raises(PyndrError, match=f":1: .*{cause}"):
        READERS[kind][2](write(make()))


def test_an_array_on_one_line_may_be_longer_than_a_line(write, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE", 100)
    assert len(pyndr.load_examples(write(f"[{', '.join([line('p')] * 20)}]"))) == 20


def test_a_file_that_unzips_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    with pytest.raises(PyndrError, match="the file is over the limit"):
        pyndr.load_examples(write(gzip.compress(b"\n" * 1001)))


def test_a_stack_overflow_becomes_our_error(model_of):
    model = model_of("""pairs = N :- aggregate_all(count, (p(_), p(_)), N).
                        rule(pickup(X), [], [pairs >= 1], [1: []]).""")
    state = State([f"p(b{n})" for n in range(400)])
    model.predict("", "pickup(a)")
    import janus_swi  # only now, when pyndr has started it

    limit = janus_swi.query_once("current_prolog_flag(stack_limit, N)")["N"]
    janus_swi.query_once("garbage_collect, trim_stacks, set_prolog_flag(stack_limit, 1000000)")
    try:
        with pytest.raises(PyndrError, match="Prolog ran out of memory"):
            model.predict(state, "pickup(b0)")
    finally:
        janus_swi.query_once("set_prolog_flag(stack_limit, N)", {"N": limit})
    assert model.predict("", "pickup(a)").rule is None


@pytest.mark.parametrize(
    ("loader", "content"),
    [
        ("load_model", "pyndr_model(1).\n:- shell('touch ran')."),
        ("load_model", "pyndr_model(1).\nc :- shell('touch ran')."),
        ("load_model", "pyndr_model(1).\nterm_expansion(_, _) :- system:shell('touch ran')."),
        ("load_examples", "transition([], go, []).\n:- shell('touch ran')."),
        ("load_examples", "transition([], go, []).\ntransition([], go, []) :- shell('touch ran')."),
    ],
)
def test_nothing_in_a_file_runs_here_or_in_plain_swipl(
    write, tmp_path, monkeypatch, loader, content
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(PyndrError, match="input:2: "):
        getattr(pyndr, loader)(write(content))
    command = ["swipl", "-g", f"{loader}(input)", "-t", "halt", ROOT / "prolog" / "pyndr.pl"]
    plain = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert plain.returncode
    assert "input:2: " in plain.stderr
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("name", "arity"),
    [("closure", 3), ("closure0", 3), ("forall", 2), ("aggregate_all", 3), ("is", 2), ("mod", 0)],
)
def test_a_predicate_may_look_like_the_concept_language(tmp_path, name, arity):
    args = ("a", "b", "c")[:arity]
    action = Action("go", args)
    examples = [Example([Fact(name, args)], action, []), Example([], action, [])] * 3
    model = pyndr.learn(examples, mode="propositional", cautious=True)
    model.save(tmp_path / "model.pl")
    assert pyndr.load_model(tmp_path / "model.pl") == model
    assert model.evaluate(examples).log_likelihood == 0


@pytest.mark.parametrize("seed", range(4))
def test_renaming_objects_and_reordering_facts_change_no_prediction(
    write, gripper_model, gripper_examples, seed
):
    rng = Random(seed)
    examples = rng.sample(gripper_examples, 50)
    objects = sorted(set().union(*[example.state.objects for example in examples]))
    pool = ["BLOCK-A", "würfel", "7", "table", "halt", *objects]
    names = dict(zip(objects, rng.sample(pool, len(objects)), strict=True))
    records = [
        {
            "next_state": rng.sample(list(e.next_state), len(e.next_state)),
            "state": rng.sample(list(e.state), len(e.state)),
            "action": str(e.action),
        }
        for e in (renamed(example, {}, {}, names) for example in examples)
    ]
    others = pyndr.load_examples(write(json.dumps(records)))
    for example, other in zip(examples, others, strict=True):
        first, second = gripper_model.predict_all([example, other])
        assert (first.rule, first.probability) == (second.rule, second.probability)
        assert {
            (o.probability, renamed(Example(o.state, "go"), {}, {}, names).state)
            for o in first.outcomes
        } == {(o.probability, o.state) for o in second.outcomes}


def test_examples_survive_being_written_as_trajectories(write):
    def listed(state):
        terms = ((f"({' '.join([name, *args])})", value) for name, args, value in state.facts)
        return " ".join(term if value is None else f"(= {term} {value})" for term, value in terms)

    rng = Random(0)
    examples = [random_example(rng) for _ in range(50)]
    content = "\n".join(
        f"(:trajectory (:state {listed(e.state)}) (:action (act {' '.join(e.action.args)}))"
        f" (:state {listed(e.next_state)}))"
        for e in examples
    )
    assert pyndr.load_examples(write(content)) == examples


def test_a_kill_while_saving_leaves_the_old_file(write):
    path = write("precious")
    script = """import os, signal, sys, pyndr
os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
pyndr.save_examples([pyndr.Example("p", "go")], sys.argv[1])"""
    killed = subprocess.run([sys.executable, "-c", script, path], timeout=60)
    assert (killed.returncode, path.read_text()) == (-signal.SIGKILL, "precious")


def test_unknown_names_are_warned_of_once():
    model = pyndr.load_model(STORED / "model-1.pl")
    with pytest.warns(pyndr.PyndrWarning) as caught:
        for _ in range(2):
            list(model.predict_all([Example("blok(a)", "jump(a)")] * 250))
    predicate, action = (str(warning.message) for warning in caught)
    assert "predicate blok/1, so it is ignored; did you mean block?" in predicate
    assert "action jump/1" in action


def test_a_trajectory_and_a_model_with_a_domain_of_format_version_1_still_open():
    model = pyndr.load_model(STORED / "model-1-domain.pl")
    assert (model.settings.cautious, model.domain.constants) == (True, {"kitchen": ("place",)})
    assert model.evaluate(pyndr.load_examples(STORED / "examples-1.traj")).log_likelihood == 0
