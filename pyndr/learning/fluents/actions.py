"""The conditions on which action was taken. Where one holds, its arguments are variables too."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, permutations

import numpy as np

from pyndr.engine.dataset import Dataset
from pyndr.learning.extensions.tables import as_grids, as_sets
from pyndr.learning.fluents.cases import Cases
from pyndr.learning.fluents.conditions import Condition, Conditions, Scope
from pyndr.learning.fluents.vocabulary import Vocabulary
from pyndr.logic.formula import And, Atom, Compare, IsAction, Literals, Variable
from pyndr.logic.rule import unconditional

# In the search, the action and then the subjects are numbered beyond any action's arguments.
ACTION = Variable(1000)


def examples_by_action(data: Dataset) -> dict[tuple[str, int], int]:
    """The examples of each name and arity."""
    actions: dict[tuple[str, int], int] = defaultdict(int)
    for number, (name, args) in enumerate(data.packed.actions):
        actions[name, len(args)] |= 1 << number
    return actions


def add_actions(
    conditions: Conditions,
    cases: Cases,
    vocabulary: Vocabulary,
    actions: Mapping[tuple[str, int], int],
) -> None:
    """`actions` has the examples of each name and arity."""
    root, data = conditions.given[0], cases.data
    for (name, arity), examples in sorted(actions.items()):
        rule, steps = unconditional(arity), as_sets(data, [examples])
        grids = data.variable_grids(rule)
        sorts = {x: vocabulary.sort(as_grids(data, [grids[x]])[0] & steps) for x in rule.variables}
        scope = Scope(rule, {**root.sorts, **sorts}, cases.of_examples(examples) & root.cases)
        if len(actions) == 1:
            conditions.given.append(scope)
            return
        tests = list(_tests(name, scope, cases, vocabulary))
        price = conditions.penalty.choice(2 * len(actions) * len(tests))
        solved = cases.solutions(rule, [about for _, about in tests])
        # Of tests that agree in all cases, the last is kept, which says most about the subjects.
        distinct = {}
        for (test, _), found in zip(tests, solved, strict=True):
            bits = found.any() & scope.cases
            distinct[bits.tobytes()] = test, bits
        for test, bits in distinct.values():
            conditions.add(Condition(test, price, root, opens=scope), bits)
            if bits.any() and np.array_equal(bits, scope.cases):
                conditions.actions.append(len(conditions.listed) - 1)


def equalities(test: IsAction) -> Literals:
    """What the test says of the action's arguments."""
    pairs = zip(test.args, unconditional(len(test.args)).args, strict=True)
    return tuple(Compare("=", x, own) for x, own in pairs if x != own)


def _tests(
    name: str, scope: Scope, cases: Cases, vocabulary: Vocabulary
) -> Iterator[tuple[IsAction | And, Literals]]:
    """Each with what it asks of the arguments: that one is related to a subject, or is one."""
    own, subjects, sorts = scope.rule.variables, cases.subjects, scope.sorts
    taken = IsAction(ACTION, name, tuple(own), tuple(own))
    for literal, _ in vocabulary.literals(sorts):
        args = set(literal.args if isinstance(literal, Atom) else ())
        if len(args.intersection(own)) == 1 and args.intersection(subjects):
            yield And((taken, literal)), (literal,)
    for size in range(len(subjects) + 1):
        for chosen in combinations(subjects, size):
            for places in permutations(own, size):
                same = dict(zip(places, chosen, strict=True))
                if all(vocabulary.overlap(sorts[x], sorts[y]) for x, y in same.items()):
                    rest = tuple(x for x in own if x not in same)
                    test = IsAction(ACTION, name, tuple(same.get(x, x) for x in own), rest)
                    yield test, equalities(test)
