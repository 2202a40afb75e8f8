"""One rule in the paper's layout, with what a step changed in it marked."""

from collections.abc import Sequence

from pyndr.formats.display import (
    action_display,
    chance_display,
    counted,
    effects_display,
    literal_displays,
    outcome_rows,
    reward_blocks,
)
from pyndr.formats.prolog_text import rule_names
from pyndr.logic.formula import Literals
from pyndr.logic.model import ActionModel
from pyndr.logic.rule import Each, Rule
from pyndr.reports.page.markup import Content, Html, joined, tag


def rule_card(rule: Rule, title: str, kind: str = "kept", others: Sequence[Rule] = ()) -> Html:
    """`kind` is kept, added or removed. Literals that none of `others` has are marked."""
    names = rule_names(rule)
    unmarked = {text for other in others for text in _literal_texts(other)}

    def mark(text: str) -> Html:
        return tag("mark" if others and text not in unmarked else "span", text)

    def marked(texts: Sequence[str], empty: str) -> Content:
        marks = map(mark, texts)
        # A line breaks between literals where it can, and each keeps its comma.
        parts = (tag("span.literal", x, "," * (n < len(texts))) for n, x in enumerate(marks, 1))
        return joined(parts, " ") if texts else tag("i", empty)

    def literals(items: Literals, empty: str) -> Content:
        return marked(literal_displays(items, names), empty)

    def outcome(effects: Literals) -> Content:
        return marked([effects_display((effect,), names) for effect in effects], "no change")

    def chance(at: int, p: float, low: float, high: float) -> Content:
        if formula := chance_display(rule, at):
            shown = tag("i", formula) if at else mark(formula)
            return [_bar(p, title=f"mean {p:.2f}"), tag("td.formula", shown, colspan=2)]
        interval = f"{low:.2f} to {high:.2f}" if rule.examples else ""
        return [probability_cells(p), tag("td.interval", interval)]

    references = (
        tag(
            "p.reference",
            "each " * isinstance(reference, Each) + f"{names[reference.variable]} : ",
            literals(reference.restriction, "any object"),
        )
        for reference in rule.antecedent.references
    )
    title += f", in independent group {rule.group}" if rule.group else ""
    support = "" if rule.examples is None else counted(rule.examples, "example")
    rows = (
        tag(
            "tr",
            chance(at, p, *interval),
            tag("td", tag("i", "noise") if effects is None else outcome(effects)),
        )
        for at, (p, interval, effects) in enumerate(outcome_rows(rule))
    )
    return tag(
        f"article.rule.{kind}",
        tag("header", tag("span", title), tag("span", support)),
        tag("p", tag("b", action_display(rule))),
        references,
        tag("p", literals(rule.antecedent.context, "empty context")),
        tag("table", rows),
    )


def reward_cards(model: ActionModel) -> list[Html]:
    """One for the reward rules and one for the ending rules, if there are any."""
    return [
        tag("article.rule", tag("header", title), (tag("p.term", line) for line in lines))
        for title, lines in reward_blocks(model)
    ]


def probability_cells(p: float, digits: int = 2) -> Content:
    return [_bar(p), tag("td.number", f"{p:.{digits}f}")]


def _bar(p: float, **attributes: str) -> Html:
    return tag("td.bar", tag("div", tag("div", style=f"width:{100 * p:.0f}%")), **attributes)


def _literal_texts(rule: Rule) -> list[str]:
    names, (_, references, context) = rule_names(rule), rule.antecedent
    lists = [*(restriction for _, restriction in references), context]
    conditions = [text for literals in lists for text in literal_displays(literals, names)]
    effects = [effects_display((effect,), names) for effect in rule.effects]
    return [*conditions, chance_display(rule, 0), *effects]
