"""A comparison as pictures."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, count, cycle
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from lgdec.bench.comparison import Comparison

MARKERS = "os^Dv<>PX"
# Beyond this many problems, colours no longer tell them apart.
MOST_COLOURS = 10
LONGEST_STEM = 60
TIME_NAMES = {"wall": "seconds", "cpu": "processor seconds", "solver": "seconds of search"}


def write_plots(comparison: Comparison, folder: Path) -> Iterator[Path]:
    # Between two $, matplotlib would read a formula.
    with rc_context({"text.parse_math": False}):
        figures = {"solved": solved_over_time(comparison)}
        for label in comparison.labels:
            if label != comparison.baseline:
                figures[f"scatter-{label}"] = scatter(comparison, label)
            if shares := comparison.sub_time_shares(label):
                figures[f"sub-search-{label}"] = share_by_tenths(shares, label)
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{stem}.png" for stem in file_stems(figures)]
        for path, figure in zip(paths, figures.values(), strict=True):
            figure.savefig(path, dpi=120, bbox_inches="tight")
    return iter(paths)


def file_stems(names: Iterable[str]) -> list[str]:
    """Safe on any file system, and different even on one that ignores case."""
    stems: dict[str, str] = {}
    for name in names:
        stem = re.sub(r"\W+", "-", name)[:LONGEST_STEM]
        numbered = chain([stem], (f"{stem}-{number}" for number in count(2)))
        stem = next(each for each in numbered if each.casefold() not in stems)
        stems[stem.casefold()] = stem
    return list(stems.values())


def new_plot(title: str, across: str, up: str, height: float = 4.2) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6, height))
    axes = figure.add_subplot(title=title, xlabel=across, ylabel=up)
    axes.grid(alpha=0.25)
    return figure, axes


def add_legend(axes: Axes) -> None:
    """The texts are set afterwards, since matplotlib leaves out a label that starts with an underscore."""
    lines = [line for line in axes.lines if not re.fullmatch(r"_child\d+", str(line.get_label()))]
    legend = axes.legend(lines, ["."] * len(lines), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set_text(line.get_label())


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
