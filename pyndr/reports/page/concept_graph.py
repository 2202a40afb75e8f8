"""Concepts: their definitions, and how they derive from the primitives on the left."""

from collections.abc import Iterable, Mapping

from pyndr.formats.gloss import gloss
from pyndr.formats.prolog_text import concept_text
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.formula import mentioned
from pyndr.logic.model import ActionModel, every_rule
from pyndr.reports.page.markup import Content, Html, tag

_LETTER, _PADDING, _GAP, _ROW, _BOX = 10.9, 28, 70, 62, 40


def concept_table(model: ActionModel) -> Html:
    cells = ((tag("code", concept_text(concept)), gloss(concept)) for concept in model.concepts)
    return tag("table.plain", (tag("tr", (tag("td", cell) for cell in row)) for row in cells))


def definitions(names: Iterable[str], concepts: Mapping[str, Concept]) -> Content:
    """Those of `names` that are concepts, in words, with those that they are defined from."""
    needed = with_dependencies(sorted(names), concepts)
    return tag("ul.where", (tag("li", gloss(concept)) for concept in needed)) if needed else ""


def concept_graph(model: ActionModel) -> Html:
    sources = {c.name: list(dict.fromkeys(mentioned(c.body))) for c in model.concepts}
    glosses = {concept.name: gloss(concept) for concept in model.concepts}
    used = {name for rule in every_rule(model) for name in rule.names}
    boxes, width, height = _lay_out(sources)
    parts: list[Content] = []
    for name, (x, y, _) in boxes.items():
        for left, top, size in (boxes[source] for source in sources.get(name, ())):
            start, middle = left + size, x - _GAP / 2
            y1, y2 = top + _BOX / 2, y + _BOX / 2
            bend = max(start, x - _GAP)
            parts.append(
                tag("path", d=f"M{start},{y1}H{bend}C{middle},{y1} {middle},{y2} {x - 8},{y2}")
            )
            parts.append(tag("polygon", points=f"{x},{y2} {x - 10},{y2 - 5} {x - 10},{y2 + 5}"))
    for name, (x, y, size) in boxes.items():
        kind = "primitive" if name not in sources else "used" if name in used else "helper"
        parts.append(
            tag(
                f"g.{kind}",
                tag("title", glosses.get(name, "observed in the states")),
                tag("rect", x=x, y=y, width=size, height=_BOX, rx=8),
                tag("text", name, x=x + size / 2, y=y + _BOX / 2 + 6),
            )
        )
    sizes = {"viewBox": f"0 0 {width} {height}", "style": f"max-width:{width}px"}
    return tag("svg.graph", parts, role="img", aria_label="How concepts derive", **sizes)


def _lay_out(sources: dict[str, list[str]]) -> tuple[dict[str, tuple[int, int, int]], int, int]:
    """Each name's left, top and width. A name stands one column right of its deepest source."""
    depths: dict[str, int] = {}
    for name, parts in sources.items():
        depths[name] = 1 + max((depths.setdefault(part, 0) for part in parts), default=-1)
    boxes: dict[str, tuple[int, int, int]] = {}
    left = 2
    for depth in range(max(depths.values()) + 1):
        column = [name for name in depths if depths[name] == depth]
        size = round(max(map(len, column)) * _LETTER) + _PADDING
        # A row is taken if a box is in it, or an arrow to a later column passes through.
        taken = {
            boxes[source][1]
            for name in depths
            for source in sources.get(name, ())
            if depths[source] < depth < depths[name]
        }
        for name in column:
            top = min((boxes[source][1] for source in sources.get(name, ())), default=2)
            while top in taken:
                top += _ROW
            taken.add(top)
            boxes[name] = (left, top, size)
        left += size + _GAP
    return boxes, left - _GAP + 2, max(top for _, top, _ in boxes.values()) + _BOX + 2
