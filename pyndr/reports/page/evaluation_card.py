"""An evaluation: its table, a calibration plot, and the commonest mistakes."""

from collections.abc import Iterable, Mapping
from math import sqrt

from pyndr.formats.display import counted
from pyndr.formats.intervals import wilson_interval
from pyndr.logic.facts import spell
from pyndr.reports import scorecard
from pyndr.reports.evaluation import Evaluation
from pyndr.reports.forecasts import Figures
from pyndr.reports.page.markup import Content, Html, joined, tag

_SIDE, _LEFT, _TOP, _RIGHT, _BOTTOM = 300, 62, 16, 20, 56
# Okabe and Ito's colours, which the colour-blind can tell apart. More actions are pooled.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


def evaluation_card(evaluation: Evaluation) -> Html:
    actions, overall = evaluation.actions, evaluation.overall
    titles = (" ".join(title).strip() for title in scorecard.TITLES)
    skills = scorecard.skill_rows(evaluation.changes)
    rewards = scorecard.reward_rows(evaluation.reward) if evaluation.reward else []
    return tag(
        "div.evaluation",
        _table(titles, scorecard.rows(actions, overall), scorecard.LEGEND),
        _table(scorecard.SKILL_TITLES, skills, scorecard.SKILL_LEGEND) if skills else [],
        _table(scorecard.REWARD_TITLES, rewards, scorecard.REWARD_LEGEND) if rewards else [],
        tag("p.quiet", joined((f"{name} {value}" for name, value in evaluation.totals()), " · ")),
        tag("div.beside", _calibration(actions, overall), _mistakes(actions, overall)),
    )


def _table(titles: Iterable[str], rows: Iterable[Iterable[str]], legend: str) -> list[Content]:
    header = tag("tr", (tag("th", title) for title in titles))
    body = (tag("tr", (tag("td", x) for x in row)) for row in rows)
    return [tag("div.wide", tag("table.plain.scores", header, body)), tag("p.quiet", legend)]


def _calibration(actions: Mapping[str, Figures], overall: Figures) -> Html:
    series = {spell(name): figures for name, figures in actions.items()}
    if len(series) > len(_COLOURS):
        series = {"all actions": overall}
    colours = dict(zip(series, _COLOURS, strict=False))
    points = [(b, name) for name, figures in series.items() for b in figures.calibration]
    points.sort(key=lambda point: -point[0].examples)  # so that no dot hides a smaller one
    parts = _axes()
    for b, name in points:
        low, high = wilson_interval(b.frequency, b.examples)
        x, radius = _x(b.probability), round(4 + 8 * sqrt(b.examples / points[0][0].examples), 1)
        said = f"{name}: given {b.probability:.2f}, came in {b.frequency:.2f} of "
        title = tag("title", said + counted(b.examples, "example"))
        parts.append(tag("line", x1=x, x2=x, y1=_y(low), y2=_y(high), stroke=colours[name]))
        parts.append(tag("circle", title, cx=x, cy=_y(b.frequency), r=radius, fill=colours[name]))
    box = f"0 0 {_LEFT + _SIDE + _RIGHT} {_TOP + _SIDE + _BOTTOM}"
    keys = ([tag("span", "●", style=f"color:{c}"), f"\xa0{name}"] for name, c in colours.items())
    return tag(
        "div.calibration",
        tag("h3", "Calibration"),
        tag("svg", parts, viewBox=box, role="img", aria_label="Frequency against probability"),
        tag("p", joined(keys, "\u2003")),
        tag("p.quiet", "A dot below the diagonal was too sure. Bars are 95% intervals."),
    )


def _x(probability: float) -> float:
    return round(_LEFT + _SIDE * probability, 1)


def _y(frequency: float) -> float:
    return round(_TOP + _SIDE * (1 - frequency), 1)


def _axes() -> list[Content]:
    parts: list[Content] = []
    for tick in (i / 5 for i in range(6)):
        parts += [
            tag("line.grid", x1=_x(0), x2=_x(1), y1=_y(tick), y2=_y(tick)),
            tag("line.grid", x1=_x(tick), x2=_x(tick), y1=_y(0), y2=_y(1)),
            tag("text", f"{tick:g}", x=_x(tick), y=_y(0) + 24),
            tag("text", f"{tick:g}", x=_x(0) - 22, y=_y(tick) + 5),
        ]
    return [
        *parts,
        tag("line.diagonal", x1=_x(0), y1=_y(0), x2=_x(1), y2=_y(1)),
        tag("text", "probability of the likeliest next state", x=_x(0.5), y=_y(0) + 48),
        tag("text", "how often it came", transform=f"translate(14 {_y(0.5)}) rotate(-90)"),
    ]


def _mistakes(actions: Mapping[str, Figures], overall: Figures) -> Html:
    listed = [
        tag(
            "div.mistake" if mistake.explained else "div.mistake.unexplained",
            tag(
                "p",
                tag("b", counted(mistake.examples, "example")),
                [" like ", tag("code", mistake.action)],
                f", by {scorecard.rules_text(mistake.rules)}: ",
                tag("span.quiet", scorecard.lines_text(mistake)),
            ),
            tag("p", "expected ", _changes(mistake.expected)),
            tag("p", "seen ", _changes(mistake.seen), f" ({scorecard.chance_text(mistake)})"),
            tag("p", "ruled out ", _changes(mistake.ruled_out)) if mistake.ruled_out else [],
        )
        for mistake in scorecard.mistakes(actions)
    ]
    why = "was the likeliest one" if overall.likeliest == overall.examples else "is explained"
    none = tag("p.quiet", f"None: each next state {why}.")
    return tag("div.mistakes", tag("h3", "Commonest mistakes"), listed or none)


def _changes(text: str) -> Html:
    return tag("code", scorecard.changes_text(text))
