"""Rules, concepts and states as Janus carries them. prolog/bridge/wire.pl is the other end."""

from collections.abc import Iterable
from typing import Any

from pyndr.logic.concept import (
    And,
    Atom,
    Closure,
    Compare,
    Concept,
    Count,
    ForAll,
    Formula,
    Not,
    Or,
)
from pyndr.logic.facts import Fact, Symbol
from pyndr.logic.rule import (
    Antecedent,
    Literal,
    Literals,
    Outcome,
    Reference,
    Rule,
    Value,
    Variable,
)
from pyndr.logic.state import State

Wire = Any


def state_wire(state: State) -> Wire:
    return list(state.facts), list(state.objects)


def wire_fact(wire: Wire) -> Fact:
    return Fact(wire[0], tuple(wire[1]), wire[2])


def wire_literal(wire: Wire) -> Literal:
    name, args, positive, op, value = wire
    return Literal(name, tuple(map(_wire_value, args)), positive, op, _wire_value(value))


def wire_literals(wire: Wire) -> Literals:
    return tuple(map(wire_literal, wire))


def _wire_value(wire: Wire) -> Any:
    return Variable(wire[-1]) if type(wire) is list else wire


def list_wire(items: Iterable[Wire]) -> Wire:
    return ["[]", *items]


def symbol_wire(symbol: Symbol) -> Wire:
    return [symbol.kind, symbol.name, symbol.arity]


def wire_symbol(wire: Wire) -> Symbol:
    return Symbol(wire[1], wire[2], wire[0])


def _value_wire(value: Value) -> Wire:
    return ["$VAR", value.number] if isinstance(value, Variable) else value


def _values_wire(values: Iterable[Value]) -> Wire:
    return list_wire(map(_value_wire, values))


def _wire_values(wire: Wire) -> tuple[Any, ...]:
    return tuple(map(_wire_value, wire[1:]))


def _side_wire(side: Atom | Value) -> Wire:
    if isinstance(side, Atom):
        return ["apply", side.name, _values_wire(side.args)]
    return ["term", _value_wire(side)]


def _wire_side(wire: Wire) -> Any:
    return Atom(wire[1], _wire_values(wire[2])) if wire[0] == "apply" else _wire_value(wire[1])


def formula_wire(formula: Formula) -> Wire:
    match formula:
        case Atom(name, args):
            return ["atom", name, _values_wire(args)]
        case Compare(op, left, right):
            return ["compare", op, _side_wire(left), _side_wire(right)]
        case Not(inner):
            return ["not", formula_wire(inner)]
        case And(formulas):
            return ["and", list_wire(map(formula_wire, formulas))]
        case Or(formulas):
            return ["or", list_wire(map(formula_wire, formulas))]
        case ForAll(condition, consequence):
            return ["forall", formula_wire(condition), formula_wire(consequence)]
        case Closure(name, start, end, reflexive):
            kind = "closure0" if reflexive else "closure"
            return [kind, name, _value_wire(start), _value_wire(end)]
        case Count(inner, result):
            return ["count", formula_wire(inner), _value_wire(result)]


def wire_formula(wire: Wire) -> Formula:
    kind, *parts = wire
    match kind:
        case "atom":
            return Atom(parts[0], _wire_values(parts[1]))
        case "compare":
            return Compare(parts[0], _wire_side(parts[1]), _wire_side(parts[2]))
        case "not":
            return Not(wire_formula(parts[0]))
        case "and" | "or":
            return (And if kind == "and" else Or)(tuple(map(wire_formula, parts[0][1:])))
        case "forall":
            return ForAll(*map(wire_formula, parts))
        case "count":
            return Count(wire_formula(parts[0]), _wire_value(parts[1]))
        case _:
            return Closure(
                parts[0], _wire_value(parts[1]), _wire_value(parts[2]), kind != "closure"
            )


def concept_wire(concept: Concept) -> Wire:
    head = ["atom", concept.name, _values_wire(concept.parameters)]
    if concept.value is not None:
        head = ["value", *head[1:], _value_wire(concept.value)]
    return ["concept", head, formula_wire(concept.body)]


def wire_concept(wire: Wire) -> Concept:
    _, (_, name, parameters, *value), body = wire
    return Concept(name, _wire_values(parameters), wire_formula(body), *map(_wire_value, value))


def _conjunction_wire(literals: Literals) -> Wire:
    def formula(literal: Literal) -> Formula:
        atom = Atom(literal.name, literal.args)
        affirmed = atom if literal.value is None else Compare(literal.op, atom, literal.value)
        return affirmed if literal.positive else Not(affirmed)

    return list_wire(formula_wire(formula(literal)) for literal in literals)


def _wire_conjunction(wire: Wire) -> Literals:
    def literal(item: Wire) -> Literal:
        if item[0] == "not":
            return literal(item[1]).negated()
        if item[0] == "atom":
            return Literal(item[1], _wire_values(item[2]))
        return literal(["atom", *item[2][1:]])._replace(op=item[1], value=_wire_side(item[3]))

    return tuple(map(literal, wire[1:]))


def rule_wire(rule: Rule) -> Wire:
    args, references, context = rule.antecedent
    return [
        "rule",
        ["action", rule.action, _values_wire(args)],
        list_wire(["reference", _value_wire(v), _conjunction_wire(r)] for v, r in references),
        _conjunction_wire(context),
        list_wire(["outcome", p, _conjunction_wire(effects)] for p, effects in rule.outcomes),
        rule.noise,
        "unknown"
        if rule.examples is None
        else ["support", rule.examples, list_wire(rule.effective)],
    ]


def wire_rule(wire: Wire) -> Rule:
    _, (_, action, args), references, context, outcomes, noise, support = wire
    antecedent = Antecedent(
        _wire_values(args),
        tuple(Reference(_wire_value(v), _wire_conjunction(r)) for _, v, r in references[1:]),
        _wire_conjunction(context),
    )
    listed = tuple(Outcome(p, _wire_conjunction(effects)) for _, p, effects in outcomes[1:])
    if support == "unknown":
        return Rule(action, antecedent, listed, noise)
    return Rule(action, antecedent, listed, noise, support[1], tuple(support[2][1:]))
