"""The trace, and the report in a real browser."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from html import escape
from itertools import product

import pytest
from support import BLOCKS, ROOT, run, step

import pyndr
from pyndr.api.algorithm import choose_algorithm
from pyndr.learning.events import Step
from pyndr.learning.meanings import MEANINGS
from pyndr.learning.template import operator_name
from pyndr.logic.rule import ANY_ACTION, Outcome, Rule, unconditional
from pyndr.reports.page.state_graph import state_graph
from pyndr.reports.unused_concepts import unused_concept_notes
from pyndr.settings import Settings

WORKED = (BLOCKS / "worked-example.pl", "--concepts", BLOCKS / "worked-example-concepts.pl")
VERSION_3 = ROOT / "tests" / "stored" / "model-3.pl"
HOSTILE = "</script><img src=x onerror=document.title=1>"


def test_the_trace_tells_the_worked_example():
    trace = run("learn", *WORKED, "--full-trace", "--paper").stderr
    assert "puton: starts from the default rule, score -21.000" in trace
    assert "puton step 2: AddRefs, score -10.102 (likelihood +0.829, penalty +0.500)" in trace
    assert "  + puton(X) : { Y : inhand(Y); Z : table(Z); W : on(W, X) }" in trace
    assert re.search(r"runners-up: \w+ [-+]\d", trace)
    assert "the search stopped: no move improves the score\n" in trace


def test_the_trace_of_invention_is_short_and_defines_what_it_keeps(tmp_path):
    pyndr.save_examples(pyndr.generate("river", 300), tmp_path / "river.jsonl")
    trace = run("learn", tmp_path / "river.jsonl", "--invent", "--trace").stderr
    kept = {name for names in re.findall("kept (.*?);", trace) for name in names.split(", ")}
    assert kept
    assert all(len(re.findall(rf"^  {name}\b", trace, re.M)) == 1 for name in kept)
    assert len(trace.splitlines()) < 30


def test_every_operator_has_a_meaning():
    sources = "".join(path.read_text() for path in (ROOT / "pyndr").rglob("*.py"))
    names = {*re.findall(r'(?:Choice\(|_tell\(|operator=)"(\w+)"', sources)} - {"Start"}
    for mode, paper in product(("deictic", "relational"), (False, True)):
        _, _, turns, slow = choose_algorithm(Settings(mode, paper=paper)).method
        names |= {operator_name(operator) for turn in turns + slow for operator in turn}
    assert names == set(MEANINGS)


def test_a_state_is_drawn_with_its_change_marked():
    state = ["on(a,b)", "on(b,c)", "on(c,a)", "wet(a)", "lit", *(f"far(x{n})" for n in range(20))]
    graph = state_graph(step(state, "move(a)", ["on(a,c)", "dry(a)"], ["on(a,b)", "wet(a)"]))
    arrows = dict(re.findall(r'class="arrow (\w+)"[^>]*><title>(on\(a,.\))', graph))
    assert arrows == {"new": "on(a,c)", "gone": "on(a,b)"}
    assert re.findall(r'<text class="(new|gone)"[^>]*>(\w+)', graph) == [
        ("new", "dry"),
        ("gone", "wet"),
    ]
    assert re.findall(r'class="argument">.*?>(\w+)</text>', graph) == ["a"]
    assert "<span>lit</span>, <i>11 objects not shown" in graph


def test_each_step_defines_its_operator_and_its_concepts(page):
    search = page.read_text(encoding="utf-8").split("</section>")[0]
    panels = [re.sub("<.*?>", " ", panel) for panel in search.split('class="panel"')[1:]]
    used = [(name, panel) for panel in panels for name in re.findall(r"(\w*flows_\w+)\(", panel)]
    assert used
    assert all(re.search(rf"{name}\([XY, ]+\) (holds|is)", panel) for name, panel in used)
    assert "ExplainExamples writes a new rule" in panels[1]


def test_watching_does_not_change_the_search(gripper_examples, gripper_model):
    events = []
    assert pyndr.learn(gripper_examples, watch=events.append) == gripper_model
    for event in (event for event in events if event.kind == "step"):
        gain = event.likelihood_change - event.penalty_change - event.chance_change
        assert all(other.gain <= gain + 1e-5 for other in event.runners_up)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path, events = tmp_path_factory.mktemp("report") / "report.html", []
    name = f"'{HOSTILE}'"
    examples = [
        step([f"{name}({x},{y})", f"{name}({y},{name})"], f"{name}({x})", [f"seen({name})"])
        for x, y in ("ab", "cd", "ef")
    ]
    examples += pyndr.generate("river", 150)
    pyndr.write_report(
        path, pyndr.learn(examples, invent=True, watch=events.append), examples, events
    )
    return path


def test_the_report_fetches_nothing_and_names_stay_text(page):
    text = page.read_text(encoding="utf-8")
    assert escape(HOSTILE) in text
    assert "<img" not in text
    assert not re.search(r"<[^>]*\b(src|href)=|url\(|@import", text)
    for part in (
        'class="curve"',
        'class="graph"',
        "<mark>",
        'class="example"',
        "Rounds of invention",
    ):
        assert part in text


def test_the_stepper_steps_in_a_browser(page, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("no Chromium is installed")
    drive = """<script>
        const seen = [];
        const look = () => seen.push([...document.querySelectorAll("h3")]
            .filter((h) => h.offsetParent && h.closest(".panel")).map((h) => h.textContent));
        document.querySelectorAll("nav button")[1].click(); look();
        document.querySelector(".stepper:not([hidden]) [data-move='1']").click(); look();
        document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})); look();
        document.title = seen.join("|");
    </script></body>"""
    driven = tmp_path / "driven.html"
    driven.write_text(page.read_text(encoding="utf-8").replace("</body>", drive), encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = [browser, *flags, "--dump-dom", driven.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=100).stdout
    assert "<title>Round 1, start|Round 1, step 1: ExplainExamples|Round 1, start</title>" in dom


def test_the_command_writes_a_report(tmp_path):
    assert run("learn", *WORKED, "--report", tmp_path / "r.html").returncode == 0
    assert "Step 2: AddRefs" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_report_shows_the_wider_language(tmp_path):
    model = pyndr.load_model(ROOT / "tests" / "stored" / "model-2.pl")
    examples = [
        step("fuel(c)=5, cost(p)=1.5, heat=0.2", "drive(c,p)", ["flat(c)"]),
        step("up(a), hot(a), up(b)", "wait", delete=["up(b)"]),
    ]
    pyndr.write_report(tmp_path / "r.html", model, examples, [])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    cards = [re.sub("<.*?>", "", card) for card in page.split('class="covered"')[1:]]
    expected = [
        ["X ≠ Y", "no { Z : aboard(Z), loose(Z) }", "every { Z : aboard(Z) }"],
        ["one of { Z : way(Y, Z), ¬shut(Z) }"],
        ["fuel(X) -= cost(Y)", "drive(c,p) → flat(c)"],
        ["Rule 4, in independent group 1", "drive(c,p) → flat(c)"],
        ["each X : up(X)", "wait → up(b)"],
        ["wait → up(b)", "Default rule, in independent group 1"],
    ]
    for card, texts in zip(cards, expected, strict=True):
        assert all(text in card for text in texts), card


def test_the_report_shows_rules_for_every_action_and_formulas(tmp_path):
    model = pyndr.load_model(VERSION_3)
    # Each has a probability of its own, but only the last shows what rule 1 does.
    states = [[f"running(c{n})" for n in range(size)] for size in range(1, 5)]
    examples = [step(state, "noop") for state in states]
    examples.append(step(states[1], "noop", delete=["running(c1)"]))
    pyndr.write_report(tmp_path / "r.html", model, examples, [])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    cards = [re.sub("<.*?>", "", card) for card in page.split('class="covered"')[1:]]
    expected = [
        ["any action A", "A ≠ reboot(X)", "0.05 + 0.5 * count {", "noop → running(c1)"],
        ["any actioneach X", "reboot_prob", "otherwise"],
        ["reboot(X)", "1.00"],
        ["each X : row(X)", "each Y : alive(X, Y)", "A = sow(X, _)", "2 ≤ count { Z, W :", "0.01"],
        ["logistic(-1.5 + skill(X))"],
    ]
    for card, texts in zip(cards, expected, strict=True):
        assert all(text in card for text in texts), card
    assert '<td class="bar" title="mean 0.20"><div><div style="width:20%">' in page
    assert "A rule for any action acts independently" in page


def test_a_step_marks_a_new_formula_in_a_rule_for_every_action(tmp_path):
    model = pyndr.load_model(VERSION_3)
    new, default = model.rules[3], Rule(ANY_ACTION, unconditional(1), (Outcome(1.0, ()),))
    old = replace(new, chance=None)
    start = Step("any action", 0, 0, "Start", (old,), default, (), (), -9, 1, 0, 0, ())
    moved = replace(start, number=1, rules=(new,), added=(new,), removed=(old,))
    pyndr.write_report(tmp_path / "r.html", model, [step("row(a)", "noop")], [start, moved])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<nav><button>any action</button></nav>" in page
    assert re.findall("<mark>(.*?)</mark>", page) == ["1 - hardiness(X, Y)"]


def test_a_concept_that_only_a_formula_reads_is_in_use(write, tmp_path):
    text = r"""pyndr_model(3).
        down(X) :- node(X), \+ up(X).
        rule(A, [each(X): [up(X)]], [], [count(Y: [down(Y)]) / 9: [\+ up(X)], otherwise: []]).
        default_rule(noop, [1: []])."""
    model = pyndr.load_model(write(text)).rename({"down": "failed"})
    examples = [step("node(a), node(b), up(a)", "noop")]
    assert unused_concept_notes(model, examples, cut_short=False) == []
    pyndr.write_report(tmp_path / "r.html", model, examples, [])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "count { Y : failed(Y) } / 9" in page
    assert re.findall(r'<g class="used">.*?>(\w+)</text>', page) == ["failed"]
