"""Learning curves: means with standard errors, as a table and as a plot."""

from collections.abc import Mapping, Sequence
from math import sqrt
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

# For each curve's label, and each training size, what was measured.
Curves = Mapping[str, Mapping[int, Sequence[float]]]

# Each figure is drawn for the paper's algorithm, and for pyndr's default.
ALGORITHMS: dict[str, dict[str, Any]] = {"paper": {"paper": True}, "default": {}}
TITLES = {"paper": "--paper", "default": "default"}


def mean_and_error(values: Sequence[float]) -> tuple[float, float]:
    return fmean(values), stdev(values) / sqrt(len(values)) if len(values) > 1 else 0.0


def spell(values: Sequence[float], digits: int) -> str:
    mean, error = mean_and_error(values)
    return f"{mean:.{digits}f} ± {error:.{digits}f}"


def markdown(rows: Sequence[Sequence[object]]) -> str:
    head, *body = rows
    lines = [head, ["---"] * len(head), *body]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def table(corner: str, curves: Curves, digits: int) -> str:
    sizes = list(next(iter(curves.values())))
    rows = [[label, *(spell(curve[n], digits) for n in sizes)] for label, curve in curves.items()]
    return markdown([[corner, *sizes], *rows])


def new_figure(width: float, height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def draw(axes: Any, curves: Curves) -> None:
    """Curves are set a little apart sideways, so that equal ones can both be seen."""
    for number, (label, curve) in enumerate(curves.items()):
        means, errors = zip(*map(mean_and_error, curve.values()), strict=True)
        shift = (number - (len(curves) - 1) / 2) * max(curve) / 120
        sizes, marker = [size + shift for size in curve], "osD^v"[number % 5]
        axes.errorbar(sizes, means, errors, label=label, marker=marker, markersize=4, capsize=2)
        axes.set_xticks(list(curve))
    axes.set_xlabel("training examples")
    axes.spines[["top", "right"]].set_visible(False)


def publish(stem: Path, figure: Any, tables: str) -> None:
    figure.savefig(stem.with_suffix(".png"), dpi=100, metadata={"Software": None})
    stem.with_suffix(".md").write_text(tables, encoding="utf-8")
    print(tables, end="")
