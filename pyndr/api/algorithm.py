"""The one place that chooses between the paper's algorithm and pyndr's own."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from pyndr.invention import learn_concepts
from pyndr.invention.extensions import rounds
from pyndr.invention.inventor import Inventor
from pyndr.learning import explain, operators, outcomes, parameters
from pyndr.learning.extensions import chains, guided, replace_lits, replace_refs
from pyndr.learning.factor import Method
from pyndr.learning.scoring import Fitting
from pyndr.learning.template import Operator
from pyndr.settings import Settings


class Algorithm(NamedTuple):
    """With `concepts_in_parallel`, no action waits for another within a round of invention."""

    method: Method
    learn_concepts: Callable[[Inventor], Iterator[None]]
    concepts_in_parallel: bool
    learns_endings: bool
    learns_rewards: bool


def choose_algorithm(settings: Settings) -> Algorithm:
    return _of_the_paper(settings) if settings.paper else _of_pyndr(settings)


def _of_the_paper(settings: Settings) -> Algorithm:
    """All the operators compete at every step."""
    eleven: list[Operator] = [
        explain.explain_examples,
        operators.drop_rules,
        operators.drop_lits,
        operators.generalize_equality,
        operators.change_ranges,
        operators.split_on_lits,
        operators.add_lits,
        operators.drop_refs,
        operators.add_refs,
        operators.raise_constants,
        operators.split_variables,
    ]
    fitting = Fitting(parameters.learn_parameters, outcomes.induce_outcomes)
    method = Method(settings, fitting, [_allowed(eleven, settings)], [])
    return Algorithm(method, learn_concepts.learn_concepts, False, False, False)


def _of_pyndr(settings: Settings) -> Algorithm:
    """Each operator has a turn of its own, the cheapest first."""
    in_order: list[Operator] = [
        operators.drop_rules,
        operators.drop_refs,
        operators.drop_lits,
        operators.raise_constants,
        guided.add_refs,
        guided.explain_examples,
        guided.split_on_lits,
        guided.add_lits,
        replace_lits.change_ranges,
        replace_lits.replace_lits,
        replace_refs.replace_refs,
        operators.split_variables,
    ]
    if not settings.noise:
        # A general rule then has to express every accident, so rules have to start out narrow.
        in_order.append(explain.explain_examples)
    fit = parameters.quickest_method
    if settings.fitting == "conditional-gradient":
        fit = partial(parameters.conditional_gradient, away_steps=True)
    turns = [[operator] for operator in _allowed(in_order, settings)]
    slow = [_allowed([chains.add_chains], settings)]
    method = Method(settings, Fitting(fit, outcomes.induce_outcomes_quickly), turns, slow)
    return Algorithm(method, rounds.learn_concepts, True, True, True)


def _allowed(every: list[Operator], settings: Settings) -> list[Operator]:
    """Those that the variant of section 5.1.6 may use."""
    ruled_out = set()
    if not settings.allows_references:
        ruled_out |= {"drop_refs", "add_refs", "replace_refs", "add_chains"}
    if not (settings.allows_constants and settings.allows_variables):
        ruled_out |= {"raise_constants", "split_variables"}
    return [operator for operator in every if operator.__name__ not in ruled_out]
