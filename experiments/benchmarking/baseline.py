"""The rules that a real search asks about, put to each of the two evaluators.

This reaches below the public interface, which offers no choice of evaluator.
"""

import time
from dataclasses import replace
from typing import Any

import pyndr
from benchmarking.measure import Bench, Row
from pyndr.api.algorithm import choose_algorithm
from pyndr.engine.dataset import Dataset
from pyndr.learning.action import ActionLearner
from pyndr.learning.factor import finish
from pyndr.learning.score import static_and_fluent
from pyndr.learning.stopping import Limit
from pyndr.logic.rule import Outcome, Rule
from pyndr.logic.state import by_action


def coverage(bench: Bench, world: Any, plain: bool) -> Row:
    """The time that it takes to find which examples each of those rules covers."""
    every = pyndr.load_examples(bench.examples("plain", world, 1000))
    model = pyndr.learn(every)
    method, names = choose_algorithm(model.settings).method, static_and_fluent(every)
    seconds = cpu_seconds = 0.0
    for examples in by_action(every):
        with ActionLearner(examples, (), (), method, names, Limit()) as learner:
            finish(learner.learn())
            asked = list({draft.antecedent: None for draft in learner.scorer._rules})
        rules = tuple(Rule(examples[0].action.name, rule, (Outcome(1.0, ()),)) for rule in asked)
        start, cpu_start = time.perf_counter(), time.process_time()
        if plain:
            finish(replace(model, rules=rules).predict_all(examples))
        else:
            with Dataset(examples) as data:
                finish(map(data.cover, asked))
        seconds += time.perf_counter() - start
        cpu_seconds += time.process_time() - cpu_start
    return Row(seconds, cpu_seconds)
