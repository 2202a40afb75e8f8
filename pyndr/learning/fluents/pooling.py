"""The examples of all actions as those of one, so that the ordinary search learns from them once.

The action that was taken becomes one more fact of the state.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from pyndr.learning.fluents.actions import ACTION
from pyndr.learning.fluents.writing import numbered
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import Atom, IsAction, rewrite, walk
from pyndr.logic.rule import ANY_ACTION, Antecedent, Rule
from pyndr.logic.state import Example, unchecked_example, unchecked_state

# No name of a user's has a control character.
_TAKEN = "\t"


def pooled(examples: Sequence[Example]) -> list[Example]:
    found = []
    for example in examples:
        name, args = example.action
        before, after = (
            unchecked_state(state.facts | {Fact(_TAKEN + name, args)}, state.objects.union(args))
            for state in (example.state, example.next_state or example.state)
        )
        found.append(unchecked_example(before, Action(_TAKEN, ()), after, None))
    return found


def for_any_action(rules: Iterable[Rule]) -> Iterator[Rule]:
    """The rules that were learned from pooled examples, less those that do nothing."""

    def tested(node: Any) -> Any:
        is_action = isinstance(node, Atom) and node.name.startswith(_TAKEN)
        return IsAction(ACTION, node.name.removeprefix(_TAKEN), node.args) if is_action else node

    for rule in rules:
        if rule.effects or rule.noise:
            antecedent = rewrite(rule.antecedent, tested)._replace(args=(ACTION,))
            yield numbered(
                _of_its_action(replace(rule, action=ANY_ACTION, antecedent=antecedent, group=0))
            )


def _of_its_action(rule: Rule) -> Rule:
    """A rule that asks for one action, and finds its objects by that, is a rule of that action."""
    _, references, context = antecedent = rule.antecedent
    tests = [node for node in walk(antecedent) if isinstance(node, IsAction)]
    if len(tests) != 1 or (test := tests[0]) not in antecedent.literals:
        return rule
    found = {x.variable: x.restriction for x in references if test in x.restriction}
    if test.args != tuple(found):
        return rule
    others = tuple(reference for reference in references if reference.variable not in found)
    literals = tuple(x for x in sum(found.values(), ()) + context if x != test)
    return replace(rule, action=test.name, antecedent=Antecedent(test.args, others, literals))
