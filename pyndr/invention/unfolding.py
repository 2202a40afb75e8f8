"""Unfolding: a goal is replaced by the definition of its concept."""

from dataclasses import replace

from pyndr.logic.concept import Concept
from pyndr.logic.formula import (
    And,
    Atom,
    Closure,
    Count,
    Formula,
    Not,
    Or,
    Term,
    Variable,
    conjuncts,
    mentioned,
    substitute,
    terms,
    walk,
)


def unfolded(concept: Concept, helper: Concept) -> Concept | None:
    """`concept` with `helper` written out, or None if that would be wrong or harder to read."""
    is_alias = isinstance(concept.body, Atom)
    if helper.value is not None or (isinstance(helper.body, Or) and not is_alias):
        return None
    goals: list[Formula] = []
    for goal in conjuncts(concept.body):
        call = goal.formula if isinstance(goal, Not | Count) else goal
        if not (isinstance(call, Atom) and call.name == helper.name):
            goals.append(goal)
            continue
        body = _applied(helper, call, apart_from=(concept, *goals))
        if goal is call and concept.value is None:
            goals += conjuncts(body)
        elif isinstance(goal, Not) and isinstance(body, Atom | Closure):
            goals.append(Not(body))
        # Any other body may have several proofs of one answer, and each would be counted.
        elif isinstance(goal, Count) and isinstance(body, Closure):
            return replace(concept, body=replace(goal, formula=body))
        else:
            return None
        # The helper's head ranged over the objects. Now a goal has to give them instead.
        rest = (other for other in (*conjuncts(concept.body), *goals) if other is not goal)
        given = {term for other in rest if _gives_objects(other) for term in terms(other)}
        if not given.union(concept.parameters) >= set(call.args):
            return None
    if helper.name in mentioned(*goals):
        return None
    goals = sorted(dict.fromkeys(goals), key=lambda goal: not _gives_objects(goal))
    return _renumbered(replace(concept, body=And(tuple(goals)) if goals[1:] else goals[0]))


def _gives_objects(goal: Formula) -> bool:
    return isinstance(goal, Atom | Closure)


def _variables(tree: object) -> list[Variable]:
    return list(dict.fromkeys(node for node in walk(tree) if isinstance(node, Variable)))


def _applied(helper: Concept, call: Atom, apart_from: object) -> Formula:
    """The helper's body for these arguments. Its other variables are new ones."""
    unused = 1 + max((variable.number for variable in _variables(apart_from)), default=0)
    new: dict[Term, Term] = {v: Variable(unused + v.number) for v in _variables(helper)}
    return substitute(helper.body, new | dict(zip(helper.parameters, call.args, strict=True)))


def _renumbered(concept: Concept) -> Concept:
    """In the order in which the variables appear, as reading the clause back would give."""
    return substitute(concept, {v: Variable(n) for n, v in enumerate(_variables(concept))})
