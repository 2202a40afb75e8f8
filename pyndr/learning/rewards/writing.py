"""Turns a term and its amount into a reward rule."""

from pyndr.learning.fluents.actions import ACTION
from pyndr.learning.fluents.writing import literals_of, numbered_parts, with_subjects
from pyndr.learning.rewards.features import Term
from pyndr.learning.rewards.steps import primed_names, unprimed
from pyndr.logic.formula import Arithmetic, IsAction, Quantity, Variable, affirmed, substitute
from pyndr.logic.formula import Term as Argument
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Antecedent, unconditional


def reward_rule(
    term: Term, amount: float, examples: int, only: tuple[str, int] | None
) -> RewardRule:
    """A rule that needs one action, or of a world that has `only` one, is a rule of that action."""
    (restriction, factor), tests = term
    taken = (x.literal for x, holds in tests if holds and isinstance(x.literal, IsAction))
    action = only or next(((test.name, len(test.args)) for test in taken), None)
    head = unconditional(action[1]) if action else Antecedent((ACTION,))
    context = [x for x in literals_of(tests) if not (action and isinstance(affirmed(x), IsAction))]
    # The conditions' own variables have the same numbers as those of the restriction.
    apart: dict[Argument, Variable] = {
        x: Variable(ACTION.number - x.number) for x, _ in restriction.own
    }
    counted, factor = substitute((restriction.literals, factor), apart)
    literals = (*counted, *context)
    before = [x for x in literals if not primed_names(x)]
    after = tuple(unprimed(x) for x in literals if primed_names(x))
    quantity: Quantity = amount
    if factor:
        quantity = factor if amount == 1 else Arithmetic("*", (amount, factor))
    head = with_subjects(head, list(apart.values()), before)
    name = action[0] if action else ANY_ACTION
    return RewardRule(name, *numbered_parts((head, quantity, after)), examples)
