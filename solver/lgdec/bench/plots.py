"""A comparison as pictures."""

import re
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from lgdec.bench.comparison import Comparison

MARKERS = "os^Dv<>PX"
# Beyond this many problems, colours no longer tell them apart.
MOST_COLOURS = 10
TIME_NAMES = {"wall": "seconds", "cpu": "processor seconds", "solver": "seconds of search"}


def write_plots(comparison: Comparison, folder: Path) -> Iterator[Path]:
    figures = {"solved": solved_over_time(comparison)}
    for label in comparison.labels:
        if label != comparison.baseline:
            figures[f"scatter-{label}"] = scatter(comparison, label)
        if shares := comparison.sub_time_shares(label):
            figures[f"sub-search-{label}"] = share_by_tenths(shares, label)
    folder.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        path = folder / (re.sub(r"[^\w]+", "-", name) + ".png")
        figure.savefig(path, dpi=120, bbox_inches="tight")
        yield path


def new_plot(title: str, across: str, up: str, height: float = 4.2) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6, height))
    axes = figure.add_subplot(title=title, xlabel=across, ylabel=up)
    axes.grid(alpha=0.25)
    return figure, axes


def add_legend(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def use_time_scale(axes: Axes, comparison: Comparison, both: bool = False) -> tuple[float, float]:
    """Logarithmic axes that hold every time. Returns their ends."""
    times = [comparison.seconds(row) for runs in comparison.runs.values() for row in runs.values()]
    ends = min(times) / 1.5, max(times) * 1.5
    axes.set(xscale="log", xlim=ends)
    if both:
        axes.set(yscale="log", ylim=ends, aspect="equal")
    for axis in (axes.xaxis, axes.yaxis) if both else (axes.xaxis,):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ends[1] < 1000 * ends[0] else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    return ends


def solved_over_time(comparison: Comparison) -> Figure:
    total = len(comparison.runs)
    figure, axes = new_plot(
        "Instances solved within a given time (higher is better)",
        f"{TIME_NAMES[comparison.clock]} for each instance",
        f"instances solved, of {total}",
    )
    start, end = use_time_scale(axes, comparison)
    for label, style in zip(comparison.labels, cycle(("-", "--", "-.", ":"))):
        times = sorted(map(comparison.seconds, comparison.solved(label, comparison.runs)))
        counts = [*range(len(times) + 1), len(times)]
        axes.step([start, *times, end], counts, style, where="post", label=f"{label}: {len(times)} solved")
    axes.set_ylim(0, total * 1.04)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    add_legend(axes)
    return figure


def scatter(comparison: Comparison, label: str) -> Figure:
    baseline, unit = comparison.baseline, TIME_NAMES[comparison.clock]
    figure, axes = new_plot(
        f"Time for each instance: {label} against {baseline}", f"{baseline}, {unit}", f"{label}, {unit}", 6
    )
    low, high = use_time_scale(axes, comparison, both=True)
    axes.plot([low, high], [low, high], color="grey", linewidth=1, label="same time")
    axes.plot([low * 10, high * 10], [low, high], ":", [low, high], [low * 10, high * 10], ":", color="grey")
    axes.lines[-1].set_label("10 times apart")
    axes.text(0.97, 0.03, f"{label} is faster", transform=axes.transAxes, ha="right", color="dimgrey")
    axes.text(0.03, 0.97, f"{baseline} is faster", transform=axes.transAxes, va="top", color="dimgrey")
    few = len(comparison.problems) <= MOST_COLOURS
    groups = comparison.problems if few else {"an instance": list(comparison.runs)}
    unfinished = []
    for (name, cases), marker in zip(groups.items(), cycle(MARKERS)):
        points = []
        for case in cases:
            pair = comparison.runs[case][baseline], comparison.runs[case][label]
            points.append([comparison.seconds(row) for row in pair])
            if not all(row.status.is_solved for row in pair):
                unfinished.append(points[-1])
        axes.plot(*zip(*points, strict=True), marker, alpha=0.75, label=name)
    if unfinished:
        ring = {"markersize": 12, "fillstyle": "none", "markeredgewidth": 0.6}
        axes.plot(*zip(*unfinished, strict=True), "ko", label="hit the time limit")[0].set(**ring)
    add_legend(axes)
    return figure


def share_by_tenths(shares: dict[str, list[float]], label: str) -> Figure:
    """The paper's Figure 3."""
    figure, axes = new_plot(
        f"Time spent in sub-searches as a run goes on ({label})",
        "tenth of the run",
        "share of the time, mean over instances",
    )
    for (problem, tenths), marker in zip(shares.items(), cycle(MARKERS)):
        axes.plot(range(1, len(tenths) + 1), tenths, marker=marker, label=problem)
    axes.set(xticks=range(1, 11), ylim=(-0.02, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    add_legend(axes)
    return figure
