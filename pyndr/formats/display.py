"""Rules in the paper's layout."""

from collections.abc import Iterable, Iterator, Sequence

from pyndr.formats.gloss import gloss
from pyndr.formats.intervals import wilson_interval
from pyndr.formats.prolog_text import Names, arithmetic_text, concept_text, formula_text, rule_names
from pyndr.logic.facts import quote, spell
from pyndr.logic.formula import (
    Arithmetic,
    Atom,
    Compare,
    Every,
    Formula,
    HowMany,
    IsAction,
    Literals,
    Not,
    OneOf,
    Quantity,
    Some,
    Value,
    Variable,
    walk,
)
from pyndr.logic.model import ActionModel
from pyndr.logic.reward import RewardRule
from pyndr.logic.rule import ANY_ACTION, Each, Rule

# A lower rate of errors would be printed as 0.0%.
_RARE = 0.0005
_SIGNS = {"=<": "≤", ">=": "≥"}
_ASCII = str.maketrans(
    {"¬": "~", "→": ">", "≠": "!=", "≤": "<=", "≥": ">="} | dict.fromkeys("⎧⎪⎩", "|")
)


def in_ascii(text: str) -> str:
    """For a terminal that cannot show the paper's signs."""
    return text.translate(_ASCII)


def model_display(model: ActionModel) -> str:
    definitions = (
        line for c in model.concepts for line in (f"% {gloss(c)}", *concept_text(c).splitlines())
    )
    blocks = [f"Concepts\n{_indent(definitions)}"] if model.concepts else []
    blocks += unpredicted_lines(model)
    if model.sensors:
        blocks.append(f"Sensors\n{_indent(sensor_lines(model))}")
    if model.ending:
        blocks.append(f"An episode ends in a state where {spell(model.ending)} holds")
    every = (*model.defaults, *model.rules)
    actions = dict.fromkeys(rule.signature for rule in every)
    for action in sorted(actions, key=lambda signature: signature[0] != ANY_ACTION):
        for group in sorted({rule.group for rule in every if rule.signature == action}):
            where = f", in independent group {group}" if group else ""
            for number, rule in enumerate(model.rules, 1):
                if (rule.signature, rule.group) == (action, group):
                    title = f"Rule {number}{where}{_covers(rule)}"
                    blocks.append(f"{title}\n{_indent(rule_lines(rule))}")
            own = {rule.group for rule in model.rules if rule.signature == action}
            for rule in model.defaults:
                # Alone in its group, "no change" would seem to deny what the other groups do.
                is_idle = own and group not in own and not rule.noise
                if (rule.signature, rule.group) == (action, group) and not is_idle:
                    title = f"Default rule for {action_display(rule)}{where}{_covers(rule)}"
                    blocks.append(f"{title}\n{_indent(outcome_lines(rule))}")
    blocks += [f"{title}\n{_indent(lines)}" for title, lines in reward_blocks(model)]
    return "\n\n".join(blocks) or "No rules: no action changes anything."


def reward_blocks(model: ActionModel) -> Iterator[tuple[str, list[str]]]:
    """A title and a line for each rule: first of the reward rules, and then of the ending rules."""
    if model.rewards:
        yield "Reward: the sum of", list(map(reward_display, model.rewards))
    if model.ends:
        yield (
            "Chance that a step ends the episode: the sum of",
            list(map(reward_display, model.ends)),
        )


def reward_display(rule: RewardRule) -> str:
    """Such as `+1 for each X: running(X)`, or `-0.75 for reboot(X) if afterwards running(X)`."""
    args, references, context = rule.antecedent
    names, subjects = rule_names(rule), []
    if rule.action != ANY_ACTION:
        subjects.append(_term(rule.action, args, names))
    elif isinstance(args[0], Variable):
        names[args[0]] = "action"
    for reference in references:
        kind = "each" if isinstance(reference, Each) else "the"
        restriction = _literals(reference.restriction, names, "any object")
        subjects.append(f"{kind} {names[reference.variable]}: {restriction}")
    tests = [_literals(context, names, "")] if context else []
    tests += [f"afterwards {_literals(rule.after, names, '')}"] if rule.after else []
    where = f" for {'; '.join(subjects) or 'every step'}" if subjects or not tests else ""
    when = f" if {' and '.join(tests)}" if tests else ""
    return f"{_signed(rule.amount, names)}{where}{when}"


def _signed(amount: Quantity, names: Names) -> str:
    if isinstance(amount, int | float):
        return f"{amount:+.6g}"
    text = literal_display(amount, names)
    return f"-{text[4:]}" if text.startswith("0 - ") else text if text[0] == "-" else f"+{text}"


def unpredicted_lines(model: ActionModel) -> Iterator[str]:
    if model.derived:
        listed = ", ".join(map(spell, model.derived))
        yield f"Derived, which states list and the concepts predict: {listed}"
    if model.inputs:
        listed = ", ".join(map(spell, model.inputs))
        yield f"Inputs, which rules may test and do not predict: {listed}"


def sensor_lines(model: ActionModel) -> Iterator[str]:
    """A row for each sensor that errs, and one line for all the others."""
    erring = [s for s in model.sensors if s.spread or max(s.false_rate, s.missed_rate) >= _RARE]
    width = max((len(spell(sensor.name)) for sensor in erring), default=0)
    for name, false, missed, _, spread in erring:
        parts = [f"false {false:5.1%}  missed {missed:5.1%}"] if false or missed else []
        parts += [f"spread {spread:.2g}"] if spread else []
        yield f"{spell(name):<{width}}  {'  '.join(parts)}"
    if exact := [spell(sensor.name) for sensor in model.sensors if sensor not in erring]:
        yield f"No errors found: {', '.join(exact)}"


def _covers(rule: Rule) -> str:
    return "" if rule.examples is None else f", covers {counted(rule.examples, 'example')}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def abridged(items: Sequence[str], most: int) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def _indent(lines: Iterable[str]) -> str:
    return "\n".join(f"  {line}" for line in lines)


def action_display(rule: Rule) -> str:
    if rule.action == ANY_ACTION:
        return "any action" + " A" * any(isinstance(x, IsAction) for x in walk(rule.antecedent))
    return _term(rule.action, rule.antecedent.args, rule_names(rule))


def rule_lines(rule: Rule) -> Iterator[str]:
    _, references, context = rule.antecedent
    names = rule_names(rule)
    listed = ["each " * isinstance(r, Each) + _restricted(*r, names) for r in references]
    yield action_display(rule) + (f" : {{ {'; '.join(listed)} }}" if listed else " :")
    yield _literals(context, names, "empty context")
    yield from outcome_lines(rule)


def outcome_rows(rule: Rule) -> Iterator[tuple[float, tuple[float, float], Literals | None]]:
    """The probability, its interval and the effects of each outcome. Those of noise are None."""
    noise = [(rule.noise, None)] if rule.noise else []
    rows: list[tuple[float, Literals | None]] = [*rule.outcomes, *noise]
    for i, (p, effects) in enumerate(rows):
        size = rule.effective[i] if i < len(rule.effective) else rule.examples or 0
        yield p, wilson_interval(p, size), effects


def outcome_lines(rule: Rule) -> Iterator[str]:
    names, rows = rule_names(rule), list(outcome_rows(rule))
    for i, (p, (low, high), effects) in enumerate(rows):
        text = "noise" if effects is None else effects_display(effects, names)
        interval = f" [{low:.2f}, {high:.2f}]" if rule.examples else ""
        brace = "{" if len(rows) == 1 else "⎧" if i == 0 else "⎩" if i == len(rows) - 1 else "⎪"
        chance = chance_display(rule, i) or f"{p:.3f}{interval}"
        yield f"{'→' if i == 0 else ' '} {brace} {chance} : {text}"


def chance_display(rule: Rule, outcome: int) -> str:
    """What stands in the place of the probability of that outcome, if it is no constant."""
    if rule.chance is None or outcome > 1:
        return ""
    return "otherwise" if outcome else literal_display(rule.chance, rule_names(rule))


def _literals(literals: Literals, names: Names, empty: str) -> str:
    return ", ".join(literal_displays(literals, names)) or empty


def literal_displays(literals: Literals, names: Names) -> list[str]:
    """A count's two bounds, one after the other, are written as one range."""
    texts: list[str] = []
    for last, literal in zip((None, *literals), literals, strict=False):
        match last, literal:
            case Compare(">=", HowMany() as count, int(low)), Compare("=<", same, int(high)) if (
                count == same
            ):
                texts[-1] = f"{low} ≤ {literal_display(count, names)} ≤ {high}"
            case _:
                texts.append(literal_display(literal, names))
    return texts


def _restricted(variable: Variable, restriction: Literals, names: Names) -> str:
    return f"{names[variable]} : {_literals(restriction, names, 'any object')}"


def effects_display(effects: Literals, names: Names) -> str:
    return ", ".join(_effect(effect, names) for effect in effects) or "no change"


def _effect(effect: Formula, names: Names) -> str:
    match effect:
        case Every(variable, restriction, inner) | OneOf(variable, restriction, inner):
            kind = "every" if isinstance(effect, Every) else "one of"
            objects = _restricted(variable, restriction, names)
            return f"{kind} {{ {objects} }} ({effects_display(inner, names)})"
        case Compare("=", function, Arithmetic(op, (same, amount))) if same == function:
            return literal_display(Compare(f"{op}=", function, amount), names)
    return literal_display(effect, names)


def literal_display(literal: Formula | Quantity, names: Names) -> str:
    """What the paper has no sign for is printed as the model's file has it."""
    match literal:
        case Atom(name, args):
            return _term(name, args, names)
        case HowMany(variables, restriction):
            over = ", ".join(names[variable] for variable in variables)
            return f"count {{ {over} : {_literals(restriction, names, 'any object')} }}"
        case Compare(">=", HowMany() as count, 1) | Compare("=", HowMany() as count, 0):
            kind = "some" if literal.right else "no"
            return kind + literal_display(count, names).removeprefix("count")
        case IsAction(action, name, args, ignored) | Not(IsAction(action, name, args, ignored)):
            tested = _term(name, args, {**names, **dict.fromkeys(ignored, "_")})
            return f"{names[action]} {'≠' if isinstance(literal, Not) else '='} {tested}"
        case Compare(op, left, right):
            sign = _SIGNS.get(op, op)
            return f"{literal_display(left, names)} {sign} {literal_display(right, names)}"
        case Not(Compare("=", left, right)):
            return literal_display(Compare("≠", left, right), names)
        case Some(variable, restriction) | Not(Some(variable, restriction)):
            kind = "no" if isinstance(literal, Not) else "some"
            return f"{kind} {{ {_restricted(variable, restriction, names)} }}"
        case Arithmetic():
            return arithmetic_text(literal, lambda part: literal_display(part, names))
        case Not(inner):
            text = literal_display(inner, names)
            return f"¬{text}" if isinstance(inner, Atom) else f"¬({text})"
        case Variable() | str() | int() | float():
            return _value(literal, names)
    return formula_text(literal, names)


def _term(name: str, args: Iterable[Value], names: Names) -> str:
    listed = ", ".join(_value(arg, names) for arg in args)
    return f"{spell(name)}({listed})" if listed else spell(name)


def _value(value: Value, names: Names) -> str:
    if isinstance(value, Variable):
        return names[value]
    return quote(value) if value in names.values() and isinstance(value, str) else spell(str(value))
