"""The one encoding of terms between Python and Prolog. prolog/bridge/wire.pl is the other end.

Janus carries numbers, names and lists, but no compound terms. So a term is the list [functor,
*arguments], a list is ["[]", *items], and a variable is ["$VAR", number]. A node's functor is the
name of its class, so a new kind of node needs nothing here.
"""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, get_args

from pyndr.logic.concept import Concept
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.formula import Arithmetic, Atom, Closure, Compare, Formula, HowMany, Variable
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Antecedent, Each, Outcome, Reference, Rule
from pyndr.logic.state import Example, State, check_known, true_state

Wire = Any

_KINDS = (*get_args(Formula), Arithmetic, HowMany, Antecedent, Reference, Each, Outcome)
_CLASSES = {re.sub("(?<=.)(?=[A-Z])", "_", kind.__name__).lower(): kind for kind in _KINDS}
_CLASSES["forall"] = _CLASSES.pop("for_all")
_FUNCTORS = {kind: functor for functor, kind in _CLASSES.items()}
_FUNCTORS |= {Variable: "$VAR", tuple: "[]", list: "[]"}
_CLASSES |= {"apply": Atom}
_variable = cache(Variable)


def encode(tree: object) -> Wire:
    match tree:
        case str() | int() | float():
            return tree
        case Symbol(name, arity, kind):
            return [kind, name, arity]
        case tuple() | list():
            return [_FUNCTORS[type(tree)], *map(encode, tree)]
        case Concept(name, parameters, body, value):
            head = ["atom"] if value is None else ["value"]
            head += map(encode, (name, parameters) if value is None else (name, parameters, value))
            return ["concept", head, encode(body)]
        case Rule(action, (args, references, context), outcomes, noise, examples, effective, group):
            support = "unknown" if examples is None else ["support", examples, encode(effective)]
            parts = list(map(encode, (references, context, outcomes, noise)))
            if tree.chance is not None:
                first = parts[2][1]
                first[1] = ["varying", _encode_side(tree.chance), first[1]]
            if action == ANY_ACTION:
                return ["rule", encode(args[0]), *parts, support, "any"]
            return ["rule", ["action", action, encode(args)], *parts, support, group]
        case RewardRule(action, antecedent, amount, after, examples):
            rule = Rule(action, antecedent, (), examples=examples)
            return ["reward_rule", encode(rule), _encode_side(amount), encode(after)]
    return _encode_formula(tree)


# The search sends the same few literals again and again.
@lru_cache(maxsize=1 << 14)
def _encode_formula(formula: Formula) -> Wire:
    match formula:
        case Compare(op, left, right):
            return ["compare", op, _encode_side(left), _encode_side(right)]
        case Closure(name, start, end, reflexive):
            return ["closure0" if reflexive else "closure", name, encode(start), encode(end)]
    return [_FUNCTORS[type(formula)], *map(encode, vars(formula).values())]


def _encode_side(side: object) -> Wire:
    if isinstance(side, Arithmetic):
        return ["arithmetic", side.op, ["[]", *map(_encode_side, side.operands)]]
    if isinstance(side, HowMany):
        return encode(side)
    return ["apply", *encode(side)[1:]] if isinstance(side, Atom) else ["term", encode(side)]


def decode(wire: Wire) -> Any:
    """The inverse of `encode`. A list, or a term that is no node, gives a tuple of its parts."""
    if type(wire) is not list:
        return wire
    functor = wire[0]
    if functor == "$VAR":
        return _variable(wire[1])
    parts = tuple([decode(part) if type(part) is list else part for part in wire[1:]])
    if functor == "[]" or functor == "-":
        return parts
    if functor in _CLASSES:
        return _CLASSES[functor](*parts)
    match functor, *parts:
        case "term", value:
            return value
        case "closure0", name, start, end:
            return Closure(name, start, end, reflexive=True)
        case "predicate" | "function", name, arity:
            return Symbol(name, arity, functor)
        case ("concept", head, body) if isinstance(head, Atom):
            return Concept(head.name, parts[0].args, body)
        case ("concept", (name, parameters, value), body):
            return Concept(name, parameters, body, value)
        case "rule", head, references, context, outcomes, noise, support, group:
            examples, effective = (None, ()) if support == "unknown" else support
            action, args, group = (ANY_ACTION, (head,), 0) if group == "any" else (*head, group)
            antecedent, chance = Antecedent(args, references, context), None
            if outcomes and isinstance(outcomes[0].probability, tuple):
                (chance, mean), effects = outcomes[0]
                outcomes = (Outcome(mean, effects), *outcomes[1:])
            return Rule(action, antecedent, outcomes, noise, examples, effective, group, chance)
        case "reward_rule", rule, amount, after:
            return RewardRule(rule.action, rule.antecedent, amount, after, rule.examples)
    return parts


def encode_state(state: State) -> Wire:
    """States are no trees, and cross in bulk, so their facts go as the tuples that they are."""
    return list(true_state(state).facts), list(state.objects)


def encode_example(example: Example) -> Wire:
    """The next state goes as the facts added and those deleted."""
    check_known(example)
    before, after = example.state, example.next_state
    changes = after and (list(after.facts - before.facts), list(before.facts - after.facts))
    return [encode_state(before), example.action.name, list(example.action.args), changes]


def encode_row(fact: Fact, slots: Mapping[str, int]) -> tuple[Any, ...]:
    """A fact's arguments and value as a store holds them: each object by its slot."""
    _, args, value = fact
    elements = tuple([slots[arg] for arg in args])
    if value is None:
        return elements
    return (*elements, slots.get(value, value) if isinstance(value, str) else (value,))


def decode_fact(wire: Wire) -> Fact:
    return Fact(wire[0], tuple(wire[1]), wire[2])
