"""An example as a graph: objects are boxes, relations are arrows, and the change is marked."""

from collections import defaultdict
from collections.abc import Sequence
from math import hypot
from statistics import fmean

from pyndr.formats.display import counted
from pyndr.logic.facts import Fact
from pyndr.logic.state import Example
from pyndr.reports.page.markup import Content, Html, joined, tag

# More objects than this are no longer taken in at a glance, so the farthest are left out.
_MOST_OBJECTS = 12
_MOST_LABELS = 4
_LETTER, _LINE, _PADDING, _GAP, _RISE = 8.0, 15, 8, 26, 34
# Relations that do not change; green and red are kept for those that do.
_COLOURS = ("#566173", "#1f5fbf", "#b8740a", "#8a3fb5", "#0b8a99", "#1b2330")

Point = tuple[float, float]


def state_graph(example: Example) -> Html:
    before, after = example.state.facts, (example.next_state or example.state).facts
    status = {f: "kept" if f in before and f in after else "gone" for f in before}
    status |= dict.fromkeys(after - before, "new")
    facts = sorted(status, key=lambda fact: (status[fact] == "kept", str(fact)))
    objects = _nearest(example, facts, before ^ after)
    shown = [fact for fact in facts if set(fact.args) <= set(objects)]
    edges = [f for f in shown if len(set(f.args)) == len(f.args) == 2 and f.value is None]
    labels = {name: [f for f in shown if f.args == (name,)] for name in objects}
    others = [fact for fact in shown if fact not in edges and len(fact.args) != 1]

    texts = {name: [name, *map(_label, labels[name][:_MOST_LABELS])] for name in objects}
    for name in (name for name in objects if labels[name][_MOST_LABELS:]):
        texts[name].append(f"{len(labels[name]) - _MOST_LABELS} more")
    sizes: dict[str, Point] = {
        name: (max(map(len, lines)) * _LETTER + 2 * _PADDING, len(lines) * _LINE + _PADDING)
        for name, lines in texts.items()
    }
    centres, width, height = _placed(_rows(objects, edges), sizes)
    relations = sorted({edge.name for edge in edges})
    colours = {name: _COLOURS[n % len(_COLOURS)] for n, name in enumerate(relations)}

    parts: list[Content] = []
    for edge in edges:
        twins = [other for other in edges if set(other.args) == set(edge.args)]
        parts.append(_arrow(edge, status[edge], colours[edge.name], twins, centres, sizes))
    for name, (x, y) in centres.items():
        w, h = sizes[name]
        kinds = ["name", *(status[fact] for fact in labels[name][:_MOST_LABELS]), "kept"]
        lines = (
            tag(f"text.{kind}", text, x=x, y=y - h / 2 + _LINE * n)
            for n, (kind, text) in enumerate(zip(kinds, texts[name], strict=False), 1)
        )
        box = tag("rect", x=x - w / 2, y=y - h / 2, width=w, height=h, rx=6)
        parts.append(tag("g.argument" if name in example.action.args else "g", box, lines))
    view = {"viewBox": f"0 0 {width} {height}", "width": width}
    picture = tag("svg.world", parts, role="img", aria_label="The state and its change", **view)
    notes = [tag("span", f"→ {name}", style=f"color:{colours[name]}") for name in relations]
    notes += [tag("span", str(fact)) for fact in others if status[fact] == "kept"]
    if left_out := len(example.state.objects - set(objects)):
        notes.append(tag("i", f"{counted(left_out, 'object')} not shown"))
    return tag("div.state", picture if objects else "", tag("p", joined(notes)))


def _label(fact: Fact) -> str:
    return fact.name if fact.value is None else f"{fact.name}={fact.value}"


def _nearest(example: Example, facts: Sequence[Fact], changed: frozenset[Fact]) -> list[str]:
    """The action's arguments, the objects that change, and then their neighbours."""
    found = [*example.action.args, *sorted(arg for fact in changed for arg in fact.args)]
    found = list(dict.fromkeys(found))
    for name in found:
        if len(found) >= _MOST_OBJECTS:
            break
        linked = (arg for fact in facts if name in fact.args for arg in fact.args)
        found += [arg for arg in dict.fromkeys(linked) if arg not in found]
    return list(dict.fromkeys([*found, *sorted(example.state.objects)]))[:_MOST_OBJECTS]


def _rows(objects: Sequence[str], edges: Sequence[Fact]) -> list[dict[str, int]]:
    """Each row's objects and their columns. Arrows point downwards, unless they close a cycle."""
    below = {name: [e.args[1] for e in edges if e.args[0] == name] for name in objects}
    levels: dict[str, int] = {}

    def level(name: str) -> int:
        if name not in levels:
            levels[name] = -1
            levels[name] = 1 + max(map(level, below[name]), default=-1)
        return levels[name]

    by_level = defaultdict(list)
    for name in sorted(objects):
        by_level[level(name)].append(name)
    # Each object goes above those that it points to, which keeps arrows from crossing.
    columns: dict[str, int] = {}
    for _, row in sorted(by_level.items()):
        wishes = {name: fmean([columns.get(x, 0) for x in below[name]] or [0]) for name in row}
        last = -1
        for name in sorted(row, key=wishes.__getitem__):
            columns[name] = last = max(last + 1, int(wishes[name]))
    return [{x: columns[x] for x in row} for _, row in sorted(by_level.items(), reverse=True)]


def _placed(
    rows: Sequence[dict[str, int]], sizes: dict[str, Point]
) -> tuple[dict[str, Point], float, float]:
    """The centre of each box, and the picture's width and height."""
    column = max((w for w, _ in sizes.values()), default=0) + _GAP
    centres: dict[str, Point] = {}
    top = 2.0
    for row in rows:
        height = max(sizes[name][1] for name in row)
        centres |= {name: (column * (n + 0.5), top + height / 2) for name, n in row.items()}
        top += height + _RISE
    return centres, max((x for x, _ in centres.values()), default=0) + column / 2, top - _RISE + 2


def _arrow(
    edge: Fact,
    status: str,
    colour: str,
    twins: Sequence[Fact],
    centres: dict[str, Point],
    sizes: dict[str, Point],
) -> Html:
    """It bends to pass the boxes in its way, and to part from its `twins` between the same two."""
    (x1, y1), (x2, y2) = (centres[name] for name in sorted(edge.args))
    length = hypot(x2 - x1, y2 - y1)
    nx, ny = (y1 - y2) / length, (x2 - x1) / length
    in_the_way = (
        abs(nx) * sizes[name][0] + abs(ny) * sizes[name][1] + _GAP / 2
        for name, (x, y) in centres.items()
        if name not in edge.args
        and abs((x - x1) * nx + (y - y1) * ny) < _LINE
        and max(hypot(x - x1, y - y1), hypot(x - x2, y - y2)) < length
    )
    bend = max(in_the_way, default=0) + _GAP * (twins.index(edge) - (len(twins) - 1) / 2)
    cx, cy = (x1 + x2) / 2 + nx * bend, (y1 + y2) / 2 + ny * bend
    (sx, sy), (ex, ey) = (_border(centres[name], sizes[name], (cx, cy)) for name in edge.args)
    reach = hypot(ex - cx, ey - cy) or 1
    dx, dy = 9 * (ex - cx) / reach, 9 * (ey - cy) / reach
    corners = [(ex, ey), (ex - dx - dy / 2, ey - dy + dx / 2), (ex - dx + dy / 2, ey - dy - dx / 2)]
    return tag(
        f"g.arrow.{status}",
        tag("title", str(edge)),
        tag("path", d=f"M{sx:.0f},{sy:.0f}Q{cx:.0f},{cy:.0f} {ex - dx:.0f},{ey - dy:.0f}"),
        tag("polygon", points=" ".join(f"{x:.0f},{y:.0f}" for x, y in corners)),
        color=colour,
    )


def _border(centre: Point, size: Point, towards: Point) -> Point:
    dx, dy = towards[0] - centre[0], towards[1] - centre[1]
    scale = max(2 * abs(dx) / size[0], 2 * abs(dy) / size[1]) or 1
    return centre[0] + dx / scale, centre[1] + dy / scale
