"""Rules whose sum is the mean of a number that comes with each step."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.engine.packing import pack
from pyndr.engine.recurring import recurring_names
from pyndr.learning.fluents.actions import examples_by_action
from pyndr.learning.rewards.features import Features
from pyndr.learning.rewards.search import Sum, SumSearch
from pyndr.learning.rewards.steps import Step, flattened, sample, with_primed
from pyndr.learning.rewards.writing import reward_rule
from pyndr.learning.score import DescriptionLength
from pyndr.learning.stopping import Limit
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Variable
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Antecedent
from pyndr.settings import Settings


def learn_sum(
    steps: Sequence[Step],
    names: tuple[frozenset[str], frozenset[str]],
    concepts: Sequence[Concept],
    settings: Settings,
    limit: Limit,
) -> tuple[RewardRule, ...]:
    """`names` has the static symbols, and those that may be read in the next state.

    There is no rule if the targets are 0 but for luck. The next state is looked at only if the
    state and the action leave something open.
    """
    times = sample(steps, settings.seed)
    with limit.catching_ctrl_c():
        best, rules = _search(times, names, (), concepts, settings, limit)
        if names[1] and not (best.fit.is_exact or limit.reached()):
            later, others = _search(times, names, names[1], concepts, settings, limit)
            return others if later.score > best.score else rules
    return rules


def constant(amount: float, examples: int) -> tuple[RewardRule, ...]:
    amount = int(amount) if float(amount).is_integer() else amount
    return (RewardRule(ANY_ACTION, Antecedent((Variable(0),)), amount, (), examples),)


def _search(
    steps: Counter[Step],
    names: tuple[frozenset[str], frozenset[str]],
    foreseen: Collection[str],
    concepts: Sequence[Concept],
    settings: Settings,
    limit: Limit,
) -> tuple[Sum, tuple[RewardRule, ...]]:
    rows = flattened(steps, foreseen)
    examples, targets = zip(*rows, strict=True)
    times = np.array(list(rows.values()), float)
    recurring = []
    if settings.allows_recurring_names or settings.allows_constants:
        recurring = recurring_names(pack([example for example, _ in rows.elements()]))
    concepts = with_primed(concepts, foreseen)
    with Dataset(examples, concepts, wider=True, recurring=recurring, by_name=True) as data:
        penalty = DescriptionLength(settings, data, *names)
        features = Features(data, penalty, names[0], limit.reached)
        best = SumSearch(features, np.array(targets, float), times).best()
        actions = list(examples_by_action(data))
    only = None if actions[1:] else actions[0]
    covered = (times @ (best.fit.columns != 0)).astype(int).tolist()
    parts = zip(best.terms, best.fit.rounded, covered, strict=True)
    rules = [reward_rule(term, amount, n, only) for term, (amount, _), n in parts]
    return best, tuple(sorted(rules, key=lambda rule: (rule.action, -(rule.examples or 0))))
