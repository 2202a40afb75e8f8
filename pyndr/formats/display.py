"""Rules in the paper's layout."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pyndr.formats.prolog_text import Names, concept_text, variable_names
from pyndr.invention.gloss import gloss
from pyndr.learning.intervals import wilson_interval
from pyndr.logic.facts import quote, spell
from pyndr.logic.rule import Literal, Rule, Value, Variable

if TYPE_CHECKING:
    from pyndr.model import Model

_SIGNS = {"=": "=", "=<": "≤", ">=": "≥"}
_ASCII = str.maketrans(
    {"¬": "~", "→": ">", "≠": "!=", "≤": "<=", "≥": ">="} | dict.fromkeys("⎧⎪⎩", "|")
)


def in_ascii(text: str) -> str:
    """For a terminal that cannot show the paper's signs."""
    return text.translate(_ASCII)


def model_display(model: "Model") -> str:
    definitions = (f"% {gloss(concept)}\n  {concept_text(concept)}" for concept in model.concepts)
    blocks = [f"Concepts\n{_indent(definitions)}"] if model.concepts else []
    for action in dict.fromkeys(_signature(rule) for rule in (*model.defaults, *model.rules)):
        for number, rule in enumerate(model.rules, 1):
            if _signature(rule) == action:
                blocks.append(f"Rule {number}{_covers(rule)}\n{_indent(rule_lines(rule))}")
        for rule in model.defaults:
            if _signature(rule) == action:
                title = f"Default rule for {action_display(rule)}{_covers(rule)}"
                blocks.append(f"{title}\n{_indent(outcome_lines(rule))}")
    return "\n\n".join(blocks) or "No rules: no action changes anything."


def _signature(rule: Rule) -> tuple[str, int]:
    return rule.action, len(rule.antecedent.args)


def _covers(rule: Rule) -> str:
    return "" if rule.examples is None else f", covers {counted(rule.examples, 'example')}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _indent(lines: Iterable[str]) -> str:
    return "\n".join(f"  {line}" for line in lines)


def action_display(rule: Rule) -> str:
    return _term(rule.action, rule.antecedent.args, variable_names(rule.antecedent.variables))


def rule_lines(rule: Rule) -> Iterator[str]:
    _, references, context = rule.antecedent
    names = variable_names(rule.antecedent.variables)
    listed = [f"{names[v]} : {_literals(r, names, 'any object')}" for v, r in references]
    yield action_display(rule) + (f" : {{ {'; '.join(listed)} }}" if listed else " :")
    yield _literals(context, names, "empty context")
    yield from outcome_lines(rule)


def outcome_lines(rule: Rule) -> Iterator[str]:
    names = variable_names(rule.antecedent.variables)
    rows = [(p, _literals(effects, names, "no change")) for p, effects in rule.outcomes]
    rows += [(rule.noise, "noise")] if rule.noise else []
    for i, (p, text) in enumerate(rows):
        interval = ""
        if rule.examples:
            size = rule.effective[i] if i < len(rule.effective) else rule.examples
            interval = " [{:.2f}, {:.2f}]".format(*wilson_interval(p, size))
        brace = "{" if len(rows) == 1 else "⎧" if i == 0 else "⎩" if i == len(rows) - 1 else "⎪"
        yield f"{'→' if i == 0 else ' '} {brace} {p:.3f}{interval} : {text}"


def _literals(literals: Iterable[Literal], names: Names, empty: str) -> str:
    return ", ".join(literal_display(literal, names) for literal in literals) or empty


def literal_display(literal: Literal, names: Names) -> str:
    term = _term(literal.name, literal.args, names)
    if literal.value is None:
        return term if literal.positive else f"¬{term}"
    if literal.positive or literal.op == "=":
        sign = _SIGNS[literal.op] if literal.positive else "≠"
        return f"{term} {sign} {_value(literal.value, names)}"
    return f"¬({literal_display(literal.negated(), names)})"


def _term(name: str, args: Iterable[Value], names: Names) -> str:
    listed = ", ".join(_value(arg, names) for arg in args)
    return f"{spell(name)}({listed})" if listed else spell(name)


def _value(value: Value, names: Names) -> str:
    if isinstance(value, Variable):
        return names[value]
    return quote(value) if value in names.values() and isinstance(value, str) else spell(str(value))
