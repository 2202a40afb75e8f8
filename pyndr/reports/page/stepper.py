"""The search for one action's rules: its score curve, and a panel for each step."""

from collections.abc import Mapping, Sequence
from math import log10

from pyndr.formats.display import counted
from pyndr.learning.events import Step
from pyndr.learning.meanings import MEANINGS
from pyndr.logic.concept import Concept
from pyndr.reports.page.concept_graph import definitions
from pyndr.reports.page.markup import Content, Html, tag
from pyndr.reports.page.rule_card import rule_card

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 1200, 210, 84, 26, 14
_UNCHANGED_SHOWN = 4


def stepper(steps: Sequence[Step], concepts: Mapping[str, Concept]) -> Html:
    controls = tag(
        "div.controls",
        tag("button", "← Back", data_move=-1),
        tag("input", type="range", min=0, max=len(steps) - 1, value=0, aria_label="Step"),
        tag("button", "Next →", data_move=1),
    )
    return tag("div.stepper", _curve(steps), controls, (_panel(step, concepts) for step in steps))


def _curve(steps: Sequence[Step]) -> Html:
    """On a logarithmic scale, or the first step would flatten all the others."""
    depths = [log10(1 + max(-step.score, 0)) for step in steps]
    low, high = min(depths), max(*depths, min(depths) + 0.1)

    def x(i: int) -> float:
        return round(_LEFT + 20 + (_WIDTH - _LEFT - 50) * i / max(len(steps) - 1, 1), 1)

    def y(depth: float) -> float:
        return round(_TOP + 8 + (_HEIGHT - _TOP - _BOTTOM - 8) * (depth - low) / (high - low), 1)

    parts: list[Content] = []
    free = 0.0  # where the next label may start
    for depth in (low + (high - low) * k / 3 for k in range(4)):
        parts.append(tag("line.grid", x1=_LEFT, x2=_WIDTH, y1=y(depth), y2=y(depth)))
        label = f"{1 - 10**depth:,.{int(depth < 2)}f}"
        parts.append(tag("text.tick", label, x=_LEFT - 8, y=y(depth) + 5))
    for i, step in enumerate(steps):
        if step.number:
            parts.append(
                tag("line.path", x1=x(i - 1), y1=y(depths[i - 1]), x2=x(i), y2=y(depths[i]))
            )
        if step.round != (steps[i - 1].round if i else 0):
            parts.append(tag("line.grid", x1=x(i), x2=x(i), y1=_TOP - 6, y2=_HEIGHT))
            if x(i) > free and step.round:
                parts.append(tag("text", f"round {step.round}", x=x(i), y=16, text_anchor="middle"))
                free = x(i) + 80
    for i, step in enumerate(steps):
        title = tag("title", f"{step.operator}: {step.score:.2f}")
        parts.append(tag("circle", title, cx=x(i), cy=y(depths[i]), r=7, data_step=i))
    box = f"0 0 {_WIDTH} {_HEIGHT}"
    return tag("svg.curve", parts, viewBox=box, role="img", aria_label="The score at each step")


def _panel(step: Step, concepts: Mapping[str, Concept]) -> Html:
    kept = [rule for rule in step.rules if rule not in step.added]
    before = [rule_card(rule, "Removed", "removed", step.added) for rule in step.removed]
    after = [rule_card(rule, "Added", "added", step.removed) for rule in step.added]
    rest: list[Content] = [rule_card(rule, "Unchanged") for rule in kept[:_UNCHANGED_SHOWN]]
    rest.append(rule_card(step.default, "Default rule"))
    if len(kept) > _UNCHANGED_SHOWN:
        rest.append(tag("p.quiet", f"and {counted(len(kept) - _UNCHANGED_SHOWN, 'more rule')}"))
    shown = (*step.removed, *step.added, *kept[:_UNCHANGED_SHOWN])
    where = definitions({name for rule in shown for name in rule.names}, concepts)
    return tag("div.panel", _summary(step), tag("div.cards", before, after, rest), where)


def _meaning(operator: str) -> str:
    return f"{operator} {MEANINGS[operator]}" if operator in MEANINGS else operator


def _summary(step: Step) -> Html:
    where = f"Round {step.round}, " if step.round else ""
    title = f"{where}step {step.number}: {step.operator}" if step.number else f"{where}start"
    figures = [tag("b", f"score {step.score:,.2f}")]
    if step.number:
        figures.append(tag("span", f"likelihood {step.likelihood_change:+,.2f}"))
        figures.append(tag("span", f"penalty {step.penalty_change:+,.2f}"))
    others = "; ".join(f"{gain:+,.2f} {_meaning(operator)}" for operator, gain in step.runners_up)
    return tag(
        "div.summary",
        tag("h3", title[0].upper() + title[1:]),
        tag("p", f"{_meaning(step.operator)}.") if step.number else "",
        tag("p.figures", figures),
        tag("p.quiet", f"Runners-up: {others}") if others else "",
    )
