"""The trace, and the report in a real browser."""

import os
import re
import shutil
import subprocess
from html import escape
from itertools import product

import pytest
from support import BLOCKS, ROOT, run, step

import pyndr
from pyndr.api.algorithm import choose_algorithm
from pyndr.learning.meanings import MEANINGS
from pyndr.learning.template import operator_name
from pyndr.reports.page.state_graph import state_graph
from pyndr.settings import Settings

WORKED = (BLOCKS / "worked-example.pl", "--concepts", BLOCKS / "worked-example-concepts.pl")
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
    names = {*re.findall(r'(?:Choice|_tell)\("(\w+)"', sources)} - {"Start"}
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
