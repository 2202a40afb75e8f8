"""Records a release: its interface, the files and pickles that it writes, and its answers.

Run it once, from the repository and with the release installed:
python tests/release/record.py tests/release/COMMIT

test_releases.py then holds all later code to each such folder, which is never edited again. A
learned model is recorded as data to be read, so a later search is free to find other rules.
"""

import inspect
import json
import pickle
import re
import runpy
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from importlib import import_module
from importlib.metadata import entry_points
from io import StringIO
from pathlib import Path
from random import Random
from warnings import catch_warnings

import pyndr

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
METHODS = {
    "State": ["changed"],
    "Model": ["predict", "predict_all", "evaluate", "query", "rename", "save"],
}
# These are about the blocks model. With WIDER_QUERIES, they use every predicate of prolog/pyndr.pl
# that needs no file.
QUERIES = [
    "holds(G)",
    "state(_S), holds(clear(X), _S)",
    "object(X), closure(on, X, Y), closure0(on, Y, Z)",
    "use_state([on(a, t), table(t)]), height(X) = N",
    "concept(clear(b0), Body)",
    "rule(R, puton(b1), _, _, [P: _|_])",
    "covers(R, A), covers(R, A, Bindings)",
    "successor(puton(b1), Next, P), in_state(Next, clear(X))",
    "outcome(puton(b1), Changes, P)",
    "achieves(A, on(b2, b0), P)",
    "example(N, State, Action, Next), covers_example(R, N)",
    "noise_example(R, N)",
    "why(topstack(Y, b1)), why(clear(Y), Tree)",
    "why_not(pickup(b2)), why_not(clear(b1), Tree)",
    "findall(_X, height(_X) >= 1, Raised), some(_Z: [on(_Z, b1), block(_Z)])",
    "probability([puton(b1), pickup(b2)], on(b2, b0), P)",
    "limit(2, plan(inhand(b0), Actions, P))",
    "assertz(on(h, b0)), topstack(Y, b1)",
    "retract(on(b0, b1)), retractall(table(_)), state(State)",
    "assertz((covered(_X) :- on(_, _X))), why(covered(t), Tree)",
    "in_state([on(a, b), on(a, c)], why_not(covers(1, pickup(a)), Tree))",
    "in_state([halt, call(7), not-flattire], (halt, not-flattire, call(X)))",
    "pyndr:covers(R, puton(b1)), lists:member(X, [R])",
    "help, help(achieves), listing, listing(topstack)",
]
# These are about the model `yard`, in the first state of `yard_examples`.
WIDER_QUERIES = [
    "holds(G)",
    "rule(R, Action, References, Context, Outcomes, Group)",
    "covers(R, wait, Bindings)",
    "covers(R, drive(a, b))",
    "member(A, [haul(dock), wander(a), drive(a, b), wait]), outcome(A, Changes, P)",
    "once(successor(wait, Next, P))",
    "achieves(wait, \\+ up(_), P)",
    "probability([wait, wait], \\+ up(a), P)",
    "once(plan(at(a, dock), Actions, P))",
    "Left is fuel(a) - cost(b), heat() < 870.5",
    "covers_example(R, N)",
    "noise_example(R, N)",
    "why(laden, Tree)",
    "why(covers(1, haul(dock)), Tree)",
    "why_not(wrecked, Tree)",
    "why_not(covers(5, wait, ['X'-b]), Tree)",
    "why_not(covers(3, drive(b, a)), Tree)",
]
# One table in each layout, and one as a German spreadsheet saves it.
TABLES = {
    "states.csv": "episode,lit,fuel(car),action,done\n1,0,7,press,0\n1,1,6,wait,1\n1,1,5,,\n",
    "steps.tsv": "state\taction\tnext_state\tobjects\non(a,t), wet\tlift(a)\t[]\tb\n4\tgo\t5\tb\n",
    "columns.csv": "x,wet,action,next_x,next_wet,terminated\n2,no,go,3,yes,yes\n",
    "spreadsheet.csv": "\ufeffProtokoll;;\r\non(a,b);mass;Action\r\nWAHR;0,37;tap\r\nFALSCH;2;\r\n",
}


def signatures():
    """For each public call, its parameters as [name, kind, default]."""
    calls = {name: getattr(pyndr, name) for name in pyndr.__all__}
    calls |= {f"{c}.{m}": getattr(calls[c], m) for c, names in METHODS.items() for m in names}
    blocks = import_module("pyndr_sims.blocks")
    calls |= {name: getattr(blocks, name) for name in ("average_height", "scripted_builder")}
    worlds = entry_points(group="pyndr.worlds")
    calls |= {f"world {e.name}": e.load() for e in worlds if e.module.startswith("pyndr_sims")}
    del calls["Model"]  # only `learn` and `load_model` make one
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(call).parameters.values()
        ]
        for name, call in sorted(calls.items())
    }


def flags():
    """For each command, the flags and the choices in its help."""

    def help_of(*command):
        return subprocess.check_output([sys.executable, "-m", "pyndr", *command, "-h"], text=True)

    found = {}
    for command in re.findall(r"^  (\w+)", help_of().partition("Commands:")[2], re.M):
        options = help_of(command).partition("Options:")[2]
        spellings = " ".join(re.findall(r"^  (-.*?)(?:  |$)", options, re.M))
        found[command] = sorted(set(re.findall(r"[-a-z]+", spellings)))
    return found


def predicates():
    model = pyndr.load_model(EXAMPLES / "blocks" / "model.pl")
    goal = "module_property(pyndr, exports(_All)), member(Name/Arity, _All)"
    return sorted(f"{answer['Name']}/{answer['Arity']}" for answer in model.query(goal))


def predictions(model, examples):
    listed = [prediction.as_json() for prediction in model.predict_all(examples)]
    evaluation = model.evaluate(examples).as_json()
    for figures in evaluation["actions"].values():
        for mistake in figures["mistakes"]:
            del mistake["lines"]  # they name the file, which differs for a pickle
    return {"predictions": listed, "evaluation": evaluation}


def attributes(model):
    """What a pickled model says of itself. Its file has no holdout and no exploration."""
    found = {"inputs": list(model.inputs), "derived": list(model.derived)}
    found["rules"] = [[r.action, r.examples, r.noise, r.penalty] for r in model.rules]
    found["concepts"] = [concept.name for concept in model.concepts]
    found["holdout"] = model.holdout and model.holdout.as_json()
    found["exploration"] = (seen := model.exploration) and {
        "examples": list(map(as_json, seen.examples)),
        "steps": seen.steps,
        "episodes": seen.episodes,
        "never_worked": list(seen.never_worked),
    }
    return found


def as_json(example):
    states = {"state": sorted(example.state), "next_state": sorted(example.next_state)}
    objects = sorted(example.state.objects)
    return states | {"action": str(example.action), "objects": objects, "done": example.done}


def table_examples(path):
    return list(map(as_json, pyndr.load_examples(path)))


def query_answers(folder, name, goals):
    model = pyndr.load_model(folder / f"{name}.pl")
    examples = pyndr.load_examples(folder / f"{name}.jsonl")
    # What a query prints, and what it warns of, is free to change.
    with redirect_stdout(StringIO()), catch_warnings(action="ignore", category=pyndr.PyndrWarning):
        return {goal: model.query(goal, examples=examples) for goal in goals}


def cases():
    """Models that use every kind of literal, formula, setting and declaration, with examples."""
    # An example remembers its file, so the path is relative to the repository.
    stored, blocks, pddl = Path("tests/stored"), EXAMPLES / "blocks", EXAMPLES / "pddl"
    learned = {
        "gripper": ("slippery-gripper", {"fitting": "conditional-gradient", "seed": 2}),
        "propositional": ("slippery-gripper", {"mode": "propositional", "noise": False}),
        "trucks": ("trucks", {"mode": "relational", "refine": False}),
        "towers": ("towers", {"concepts": blocks / "concepts.pl"}),
        "river": ("river", {"invent": True}),
        "town": (pddl / "town.pddl", {"domain": pddl / "domain.pddl", "cautious": True}),
    }
    for name, (world, options) in learned.items():
        examples = pyndr.generate(world, 312, seed=7)
        yield name, pyndr.learn(examples[12:], **options), examples[:12]
    written = pyndr.load_examples(stored / "examples-1.jsonl")
    yield "written", pyndr.load_model(stored / "model-1.pl"), written
    trajectory = pyndr.load_examples(stored / "examples-1.traj")
    yield "trajectory", pyndr.learn(trajectory), trajectory


def later_cases():
    """Models of format version 2, and those with a later setting or a record of their making."""
    yard = pyndr.load_model(Path("tests/stored/model-2.pl"))
    yield "yard", yard, list(yard_examples(yard))
    laws = runpy.run_path(str(ROOT / "experiments" / "laws" / "wider.py"))
    mixed = "ferry lottery candles journey shop oven airport"
    for name, worlds in (("wider", mixed), ("courier", "courier")):
        samples = [laws["training"](laws[world], 300) for world in worlds.split()]
        examples = [example for sample in samples for example in sample]
        yield name, pyndr.learn(examples), [example for each in samples for example in each[:2]]
    lake = runpy.run_path(str(EXAMPLES / "gymnasium" / "frozen_lake.py"))["world"]()
    steps = pyndr.generate(lake, 600)
    last = next(i for i, step in enumerate(steps) if step.done and i)
    yield "lake", pyndr.learn(steps), steps[last - 1 : last + 1]
    coins = pyndr.generate("coins", 100, seed=7)
    yield "paper", pyndr.learn(coins, paper=True), coins[:4]
    yield "holdout", pyndr.learn(coins, holdout=0.2, wider=False), coins[:4]
    yield "explored", pyndr.explore("coins", 20), coins[:4]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.pl")
        clauses = "domain(depot). domain_action(lift, [c: [object]]). domain_cost(lift, ['2'])."
        path.write_text(f"pyndr_model(2). {clauses} rule(lift(X), [], [], [1.0: [up(X)]]).")
        yield "costs", pyndr.load_model(path), [pyndr.Example("", "lift(a)", "up(a)")]


def yard_examples(model):
    """Two drawn outcomes of each action, then noise, and then a change of an input."""
    state = pyndr.State(
        "parked(depot), yard(dock), aboard(a), at(a,depot), laden, up(a), up(b), hot(a),"
        "way(depot,dock), way(depot,b), fuel(a)=5, cost(b)=2, x(a)=0, x(b)=1, heat=20.2"
    )
    rng = Random(0)
    for action in ("haul(dock)", "wander(a)", "drive(a,b)", "wait"):
        for outcome in rng.sample(model.predict(state, action).outcomes, 2):
            yield pyndr.Example(state, action, outcome.state)
    yield pyndr.Example(state, "drive(a,b)", state.changed(["loose(b)"]))
    yield pyndr.Example(state, "wait", state.changed(["hot(b)"]))


def record(folder):
    def write(name, value):
        lines = [f"{json.dumps(key)}: {json.dumps(item)}" for key, item in value.items()]
        (folder / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")

    folder.mkdir()
    answers, described = {}, {}
    for name, model, examples in (*cases(), *later_cases()):
        complete = [example for example in examples if example.next_state is not None]
        model.save(folder / f"{name}.pl")
        pyndr.save_examples(complete, folder / f"{name}.jsonl")
        pyndr.save_examples(complete, folder / f"{name}-examples.pl")
        (folder / f"{name}.pickle").write_bytes(pickle.dumps((model, complete)))
        answers[name], described[name] = predictions(model, complete), attributes(model)
    pyndr.load_model(EXAMPLES / "blocks" / "model.pl").save(folder / "queried.pl")
    worked = pyndr.load_examples(EXAMPLES / "blocks" / "worked-example.pl")
    pyndr.save_examples(worked, folder / "queried.jsonl")
    write("predictions.json", answers)
    write("attributes.json", described)
    write("queries.json", query_answers(folder, "queried", QUERIES))
    write("wider-queries.json", query_answers(folder, "yard", WIDER_QUERIES))
    for name, text in TABLES.items():
        (folder / name).write_bytes(text.encode())
    write("tables.json", {name: table_examples(folder / name) for name in TABLES})
    write("calls.json", signatures())
    write("flags.json", flags())
    write("predicates.json", {"exports": predicates()})


if __name__ == "__main__":
    record(Path(sys.argv[1]))
