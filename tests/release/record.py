"""Records a release: its interface, the files and pickles that it writes, and its answers.

Run it once, from the repository and with the release installed:
python tests/release/record.py tests/release/COMMIT

test_releases.py then holds all later code to each such folder, which is never edited again.
"""

import inspect
import json
import pickle
import re
import subprocess
import sys
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path

import pyndr

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
METHODS = {
    "State": ["changed"],
    "Model": ["predict", "predict_all", "evaluate", "query", "rename", "save"],
}
# Between them, these use every predicate of prolog/pyndr.pl that needs no file.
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
]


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
    return {"predictions": listed, "evaluation": model.evaluate(examples).as_json()}


def query_answers(folder):
    model = pyndr.load_model(folder / "queried.pl")
    examples = pyndr.load_examples(folder / "queried.jsonl")
    return {goal: model.query(goal, examples=examples) for goal in QUERIES}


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


def record(folder):
    def write(name, value):
        lines = [f"{json.dumps(key)}: {json.dumps(item)}" for key, item in value.items()]
        (folder / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")

    folder.mkdir()
    answers = {}
    for name, model, examples in cases():
        complete = [example for example in examples if example.next_state is not None]
        model.save(folder / f"{name}.pl")
        pyndr.save_examples(complete, folder / f"{name}.jsonl")
        pyndr.save_examples(complete, folder / f"{name}-examples.pl")
        (folder / f"{name}.pickle").write_bytes(pickle.dumps((model, complete)))
        answers[name] = predictions(model, complete)
    pyndr.load_model(EXAMPLES / "blocks" / "model.pl").save(folder / "queried.pl")
    worked = pyndr.load_examples(EXAMPLES / "blocks" / "worked-example.pl")
    pyndr.save_examples(worked, folder / "queried.jsonl")
    write("predictions.json", answers)
    write("queries.json", query_answers(folder))
    write("calls.json", signatures())
    write("flags.json", flags())
    write("predicates.json", {"exports": predicates()})


if __name__ == "__main__":
    record(Path(sys.argv[1]))
