"""One rule in the paper's layout, with what a step changed in it marked."""

from collections.abc import Sequence

from pyndr.formats.display import action_display, counted, literal_display
from pyndr.formats.intervals import wilson_interval
from pyndr.formats.prolog_text import variable_names
from pyndr.logic.formula import Literals
from pyndr.logic.rule import Rule
from pyndr.reports.page.markup import Content, Html, joined, tag


def rule_card(rule: Rule, title: str, kind: str = "kept", others: Sequence[Rule] = ()) -> Html:
    """`kind` is kept, added or removed. Literals that none of `others` has are marked."""
    names = variable_names(rule.antecedent.variables)
    unmarked = {text for other in others for text in _literal_texts(other)}

    def literals(items: Literals, empty: str) -> Content:
        texts = [literal_display(literal, names) for literal in items]
        marks = (tag("mark" if others and text not in unmarked else "span", text) for text in texts)
        return joined(marks) if texts else tag("i", empty)

    references = (
        tag("p.reference", names[variable], " : ", literals(restriction, "any object"))
        for variable, restriction in rule.antecedent.references
    )
    rows = [(p, literals(effects, "no change")) for p, effects in rule.outcomes]
    rows += [(rule.noise, tag("i", "noise"))] * bool(rule.noise)
    return tag(
        f"article.rule.{kind}",
        tag("header", tag("span", title), tag("span", counted(rule.examples or 0, "example"))),
        tag("p", tag("b", action_display(rule))),
        references,
        tag("p", literals(rule.antecedent.context, "empty context")),
        tag("table", (_outcome_row(rule, i, p, text) for i, (p, text) in enumerate(rows))),
    )


def _outcome_row(rule: Rule, i: int, p: float, effects: Content) -> Html:
    size = rule.effective[i] if i < len(rule.effective) else rule.examples or 0
    return tag(
        "tr",
        tag("td.bar", tag("div", tag("div", style=f"width:{100 * p:.0f}%"))),
        tag("td.number", f"{p:.2f}"),
        tag("td.interval", "{:.2f} to {:.2f}".format(*wilson_interval(p, size))),
        tag("td", effects),
    )


def _literal_texts(rule: Rule) -> list[str]:
    names = variable_names(rule.antecedent.variables)
    return [
        literal_display(literal, names) for literal in (*rule.antecedent.literals, *rule.effects)
    ]
