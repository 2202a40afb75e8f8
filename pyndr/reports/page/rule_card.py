"""One rule in the paper's layout, with what a step changed in it marked."""

from collections.abc import Sequence

from pyndr.formats.display import action_display, counted, literal_display, outcome_rows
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
    rows = (
        tag(
            "tr",
            tag("td.bar", tag("div", tag("div", style=f"width:{100 * p:.0f}%"))),
            tag("td.number", f"{p:.2f}"),
            tag("td.interval", f"{low:.2f} to {high:.2f}"),
            tag("td", tag("i", "noise") if effects is None else literals(effects, "no change")),
        )
        for p, (low, high), effects in outcome_rows(rule)
    )
    return tag(
        f"article.rule.{kind}",
        tag("header", tag("span", title), tag("span", counted(rule.examples or 0, "example"))),
        tag("p", tag("b", action_display(rule))),
        references,
        tag("p", literals(rule.antecedent.context, "empty context")),
        tag("table", rows),
    )


def _literal_texts(rule: Rule) -> list[str]:
    names = variable_names(rule.antecedent.variables)
    return [
        literal_display(literal, names) for literal in (*rule.antecedent.literals, *rule.effects)
    ]
