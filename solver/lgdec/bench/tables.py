"""A comparison as Markdown tables."""

from collections.abc import Callable, Iterator, Sequence

from tabulate import tabulate

from lgdec.bench.cases import Case
from lgdec.bench.comparison import Comparison, Measure
from lgdec.bench.results import Row


def figure(value: float | None, unit: str = "") -> str:
    """Three significant digits, or all of those before the point."""
    if value is None:
        return "-"
    decimals = 0 if value >= 100 else 1 if value >= 10 else 2 if value >= 0.1 else 3
    return f"{value:,.{decimals}f}{unit}"


def count(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}"


def table(title: str, headers: Sequence[str], lines: Sequence[Sequence[str]]) -> str:
    headers, *lines = [[cell.replace("|", "\\|") for cell in line] for line in (headers, *lines)]
    alignment = ["left", *["right"] * (len(headers) - 1)]
    return f"{title}\n\n{tabulate(lines, headers, 'pipe', disable_numparse=True, colalign=alignment)}"


def time_note(comparison: Comparison) -> str:
    return f"{comparison.clock} clock" + (
        f", {comparison.shift:g} s added to each" if comparison.shift else ""
    )


def summary_tables(comparison: Comparison) -> Iterator[str]:
    """The paper's Table 1, with a line for each problem, and each setting's ratios to the baseline."""
    groups = list(comparison.problems.items())
    if len(groups) > 1:
        groups.append(("(all)", list(comparison.runs)))
    baseline, *others = comparison.labels

    def by_problem(title: str, labels: Sequence[str], cell: Callable[[str, list[Case]], str]) -> str:
        lines = [[name, str(len(cases)), *(cell(label, cases) for label in labels)] for name, cases in groups]
        return table(title, ["problem", "cases", *labels], lines)

    def time_cell(label: str, cases: list[Case]) -> str:
        unfinished = len(cases) - len(comparison.solved(label, cases))
        return (f"[{unfinished}] " if unfinished else "") + figure(
            comparison.mean(comparison.time, label, cases)
        )

    yield by_problem(
        f"Seconds, geometric mean ({time_note(comparison)}); [n]: n runs did not finish",
        comparison.labels,
        time_cell,
    )
    yield by_problem(
        "Failures, geometric mean",
        comparison.labels,
        lambda label, cases: count(comparison.mean(comparison.failures, label, cases)),
    )
    if others:
        yield by_problem(
            f"Speed-up over {baseline}, geometric mean (above 1 is faster)",
            others,
            lambda label, cases: figure(comparison.ratio(comparison.time, baseline, label, cases), "x"),
        )
        measures: list[Measure] = [comparison.time, comparison.failures, comparison.failure_rate]
        yield table(
            f"As a multiple of {baseline}, geometric mean over all cases",
            ["setting", "time", "failures", "failures/s"],
            [
                [
                    label,
                    *(figure(comparison.ratio(m, label, baseline, comparison.runs), "x") for m in measures),
                ]
                for label in others
            ],
        )


def case_tables(comparison: Comparison) -> Iterator[str]:
    """Each setting beside the baseline, worst first. The failures tell a weak search from a slow loop."""
    baseline = comparison.baseline
    for label in comparison.labels[1:] or [baseline]:
        slowdown = {
            case: comparison.ratio(comparison.time, label, baseline, [case]) for case in comparison.runs
        }
        lines = []
        for case in sorted(slowdown, key=lambda case: -(slowdown[case] or 0)):
            pair = [comparison.runs[case][label], comparison.runs[case][baseline]]
            lines.append(
                [
                    case.name,
                    *(("" if row.status.is_solved else ">") + figure(comparison.time(row)) for row in pair),
                    figure(slowdown[case], "x"),
                    *(count(row.failures) for row in pair),
                    figure(comparison.ratio(comparison.failures, label, baseline, [case]), "x"),
                    *(count(comparison.failure_rate(row)) for row in pair),
                    figure(comparison.ratio(comparison.failure_rate, label, baseline, [case]), "x"),
                ]
            )
        headers = [
            word for name in ("seconds", "failures", "failures/s") for word in (name, baseline, "ratio")
        ]
        yield table(f"{label} beside {baseline} ({time_note(comparison)})", ["case", *headers], lines)


def unfinished_tables(comparison: Comparison) -> Iterator[str]:
    def cell(row: Row) -> str:
        if row.status.is_solved:
            return str(row.status) if row.objective is None else f"{row.objective} (optimal)"
        return " / ".join("-" if value is None else str(value) for value in (row.objective, row.bound))

    lines = [
        [case.name, next(iter(runs.values())).sense, *(cell(runs[label]) for label in comparison.labels)]
        for case, runs in comparison.runs.items()
        if not all(row.status.is_solved for row in runs.values())
    ]
    if lines:
        yield table("Best solution / bound at the time limit", ["case", "goal", *comparison.labels], lines)


def share_tables(comparison: Comparison) -> Iterator[str]:
    """The data of the paper's Figure 3."""
    for label in comparison.labels:
        if shares := comparison.sub_time_shares(label):
            yield table(
                f"Share of time in sub-searches with {label}, by tenths of the run",
                ["problem", *map(str, range(1, 11))],
                [[problem, *(f"{share:.0%}" for share in tenths)] for problem, tenths in shares.items()],
            )
