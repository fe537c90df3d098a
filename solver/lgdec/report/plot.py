"""A report as a picture: the parts' bounds, and the bound on the objective as the multipliers converge."""

from __future__ import annotations

from itertools import accumulate
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lgdec.errors import InputError
from lgdec.report.figures import BlockFigures, Report
from lgdec.report.text import number, percent, shortened

PROPAGATION, SEARCH, MULTIPLIERS, SOLUTION = "#8c8c8c", "#0072b2", "#d55e00", "black"
BLOCKS = "#009e73"
MOST_TICKS, MOST_PRICES = 30, 12
LONGEST_TICK = 28


def check_format(path: Path) -> None:
    formats = Figure().canvas.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise InputError(
            f"{path}: --plot needs a file name that ends in a format, such as .png, .svg or .pdf."
        )


# Between two $ in a name, matplotlib would read a formula.
@rc_context({"text.parse_math": False})
def write_plot(report: Report, title: str, path: Path) -> None:
    parts = min(len(report.split.all_parts()), MOST_TICKS)
    figure = Figure(figsize=(10, max(4.0, 1.8 + 0.25 * parts)), layout="constrained")
    left, right = figure.subplots(1, 2)
    has_parts = bool(report.split.parts)
    share = report.gap_closed(report.blocks.bound if report.blocks and not has_parts else report.bound)
    closed = "" if share is None else f": the split closes {percent(share)} of the gap"
    figure.suptitle(f"{title}{closed}", fontweight="bold")
    tighter = "lower" if report.goal == "maximize" else "higher"
    if report.blocks and not has_parts:
        draw_prices(left, report.blocks)
    else:
        draw_parts(left, report)
        left.set(title="The bound on each part", xlabel=f"value of the part (a {tighter} bound is tighter)")
    draw_objective(right, report)
    right.set(title="The bound on the objective", ylabel=f"objective ({report.goal}d)")
    for axes in left, right:
        axes.grid(alpha=0.25)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, frameon=False, fontsize="small")
    figure.savefig(path, dpi=90)


def draw_parts(axes: Axes, report: Report) -> None:
    parts = report.split.all_parts()
    rows = range(len(parts))
    before, after = [part.bounds.propagation for part in parts], [part.bounds.search for part in parts]
    axes.hlines(rows, known(before), known(after), color=SEARCH, alpha=0.35, linewidth=4)
    axes.plot(known(before), rows, "s", color=PROPAGATION, markersize=9, label="bound by propagation")
    axes.plot(known(after), rows, "o", color=SEARCH, label="bound by sub-search")
    if unsolved := [row for row in rows if not parts[row].is_solved]:
        places = known([after[row] for row in unsolved])
        axes.plot(places, unsolved, "x", color=MULTIPLIERS, markersize=12, label="too large to solve")
    if report.best is not None:
        values = known([part.value for part in parts])
        axes.plot(values, rows, "|", color=SOLUTION, markersize=16, mew=2, label="value in the best solution")
    ticks = rows[:: -(-len(parts) // MOST_TICKS)]
    labels = [f"{parts[row].name}: {shortened(parts[row].local.summary, LONGEST_TICK)}" for row in ticks]
    axes.set_yticks(ticks, labels, fontsize="small")
    axes.set(ylim=(len(parts) - 0.5, -0.5), ylabel="part and its local variables")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))


def draw_prices(axes: Axes, found: BlockFigures) -> None:
    ties = found.ties[:MOST_PRICES]
    axes.barh(range(len(ties)), [tie.price for tie in ties], color=BLOCKS, label="price")
    axes.set_yticks(range(len(ties)), [shortened([tie.constraint], 40) for tie in ties], fontsize="small")
    axes.invert_yaxis()
    axes.set(title="The dearest tying constraints", xlabel="change in the bound for each unit")


def draw_objective(axes: Axes, report: Report) -> None:
    bounds, steps = report.bounds, report.split.convergence
    solution = "optimum" if report.is_optimal else "best solution"
    for figure, colour, style, label in (
        (bounds.propagation, PROPAGATION, "--", "bound by propagation"),
        (bounds.search, SEARCH, "-.", "bound by sub-search"),
        (report.blocks.bound if report.blocks else None, BLOCKS, "-", "bound by blocks"),
        (report.best, SOLUTION, ":", solution),
    ):
        if figure is not None:
            axes.axhline(figure, color=colour, linestyle=style, label=f"{label}: {number(figure)}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if not steps or bounds.search is None:
        is_shared = any(part.shared.names for part in report.split.parts)
        reason = "none were needed or could be fitted" if is_shared else "the parts share no variables"
        axes.set(xticks=[], xlabel=f"no multipliers: {reason}" if report.split.parts else "")
        return
    steps = [bounds.search, *steps]
    records = list(accumulate(steps, min if report.goal == "maximize" else max))
    axes.plot(records, color=MULTIPLIERS, drawstyle="steps-post", label=f"with multipliers: {report.bound}")
    axes.plot(steps, ".", color=MULTIPLIERS, alpha=0.45, label="the bound at each step")
    axes.set_xlabel("step of fitting the multipliers")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def known(figures: list[float | None]) -> list[float]:
    return [float("nan") if figure is None else figure for figure in figures]
