"""The words of an evaluation's table, which the terminal and the page share."""

from collections.abc import Iterator, Mapping, Sequence
from textwrap import shorten

from rich.cells import cell_len

from pyndr.formats.display import counted
from pyndr.logic.facts import spell
from pyndr.logic.prediction import probability_text
from pyndr.reports.forecasts import Figures, Mistake
from pyndr.reports.reward_errors import RewardErrors
from pyndr.reports.skill import Skill, total

# Each column's title, in two lines.
TITLES = (
    ("", "action"),
    ("", "examples"),
    ("likeliest", "came"),
    ("changes", "foreseen"),
    ("", "unexplained"),
    ("log", "likelihood"),
    ("with no", "change"),
    ("calibration", "error"),
)
LEGEND = (
    "A change is foreseen if it was the likeliest next state, and unexplained if no outcome gives "
    'it.\nLog likelihoods are for each example, and 0 is best. "With no change" is a model '
    "without rules."
)
SKILL_TITLES = ("changes of", "seen", "expected", "skill")
SKILL_LEGEND = "A skill of 1 is perfect, and 0 is no better than predicting no change."
REWARD_TITLES = ("reward by", "examples", "mean absolute error", "root mean square error")
REWARD_LEGEND = (
    "The rules are given the real next state. A random reward has errors under any rules."
)
# A list of changes that fills more than two lines would not be read.
_LONGEST_CHANGES = 160


def rows(actions: Mapping[str, Figures], overall: Figures) -> list[list[str]]:
    named = [(spell(name), figures) for name, figures in actions.items()]
    named += [("all actions", overall)] if len(named) > 1 else []
    return [
        [
            name,
            f"{f.examples:,}",
            _share(f.likeliest, f.examples),
            f"{f.foreseen:,} of {f.changes:,}" if f.changes else "-",
            f"{f.noise + f.impossible:,}",
            f"{f.log_likelihood / f.examples:z.3f}",
            f"{f.no_change_log_likelihood / f.examples:z.3f}",
            f"{f.calibration_error:.3f}",
        ]
        for name, f in named
    ]


def skill_rows(changes: Mapping[str, Skill]) -> list[list[str]]:
    named = [(spell(name), skill) for name, skill in changes.items()]
    named += [("all facts", total(changes.values()))] if len(named) > 1 else []
    return [
        [name, f"{s.seen:,}", f"{s.expected:,.1f}", "-" if s.skill is None else f"{s.skill:z.3f}"]
        for name, s in named
    ]


def reward_rows(errors: RewardErrors) -> list[list[str]]:
    sizes = {
        "the rules": (errors.mean_absolute_error, errors.root_mean_square_error),
        "its mean": (errors.baseline_mean_absolute_error, errors.baseline_root_mean_square_error),
    }
    return [[by, f"{errors.examples:,}", *(f"{x:,.3f}" for x in two)] for by, two in sizes.items()]


def _share(part: int, whole: int) -> str:
    """Only all is 100%, and only none is 0%."""
    share = min(max(part / whole, 0.001), 0.999) if 0 < part < whole else part / whole
    return f"{share:.1%}"


def mistakes(actions: Mapping[str, Figures]) -> list[Mistake]:
    """Those that no outcome explains come first: the others may be only bad luck."""
    every = (mistake for figures in actions.values() for mistake in figures.mistakes)
    return sorted(every, key=lambda mistake: (mistake.explained, -mistake.examples))


def rules_text(numbers: Sequence[int]) -> str:
    listed = ", ".join(map(str, numbers))
    return f"rule{'s' * (len(numbers) > 1)} {listed}" if numbers else "default rule"


def chance_text(mistake: Mistake) -> str:
    if mistake.explained:
        return probability_text(mistake.probability, explained=True)
    return "only as noise" if mistake.probability else "impossible"


def changes_text(changes: str) -> str:
    if len(changes) <= _LONGEST_CHANGES:
        return changes
    return shorten(changes, _LONGEST_CHANGES, placeholder=" ...", break_on_hyphens=False)


def lines_text(mistake: Mistake) -> str:
    """A file is named once for a run of its lines."""
    parts, last = [], ""
    for place in mistake.lines:
        file, _, line = place.rpartition(":")
        parts.append(line if file and file == last else place)
        last = file
    return ", ".join(parts + ["..."] * (mistake.examples > len(parts)))


def scorecard(
    actions: Mapping[str, Figures],
    overall: Figures,
    changes: Mapping[str, Skill],
    reward: RewardErrors | None,
) -> str:
    table = [*zip(*TITLES, strict=True), *rows(actions, overall)]
    listed = [line for mistake in mistakes(actions) for line in _mistake_lines(mistake)]
    skills = [_aligned([SKILL_TITLES, *skill_rows(changes)]), [SKILL_LEGEND]] if changes else []
    rewards = [_aligned([REWARD_TITLES, *reward_rows(reward)]), [REWARD_LEGEND]] if reward else []
    blocks = [_aligned(table), [LEGEND], *skills, *rewards]
    blocks += [["Commonest mistakes", *listed]] if listed else []
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _aligned(table: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        lines.append("  ".join([row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])]))
    return lines


def _mistake_lines(mistake: Mistake) -> Iterator[str]:
    count = counted(mistake.examples, "example")
    yield f"  {count} like {mistake.action}, by {rules_text(mistake.rules)}: {lines_text(mistake)}"
    yield f"    expected  {changes_text(mistake.expected)}"
    yield f"    seen      {changes_text(mistake.seen)} ({chance_text(mistake)})"
    if mistake.ruled_out:
        yield f"    ruled out {changes_text(mistake.ruled_out)}"
