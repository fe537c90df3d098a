"""What to change in a split, in plain words."""

from __future__ import annotations

from collections.abc import Iterator

from lgdec.report.figures import PartFigures, Report

# A split that closes this share of the gap needs no further work on its sound parts.
GOOD_SHARE = 0.8
MOST_NAMED = 8


def advise(report: Report) -> list[str]:
    mistakes = [f"{warning[0].upper()}{warning[1:]}." for warning in report.warnings]
    return [*mistakes, *on_large_parts(report), *on_the_gap(report), *on_the_best_solution(report)]


def on_large_parts(report: Report) -> Iterator[str]:
    if unsolved := [part for part in report.split.all_parts() if not part.is_solved]:
        yield (
            f"{subject(unsolved)} too large to solve: the sub-search ran out of its budget, so the bound is "
            "weaker than it could be. Cut the objective into smaller parts, or list fewer local variables."
        )


def on_the_gap(report: Report) -> Iterator[str]:
    share = report.gap_closed(report.bound)
    by_blocks = report.blocks and report.gap_closed(report.blocks.bound)
    if report.best is not None and report.best == report.bounds.propagation:
        yield "Propagation alone gives the best possible bound, so this instance needs no split."
    elif report.split.parts and report.best is not None and report.best == report.bound:
        yield "The bound meets the best solution: the split proves the optimum with no further search."
    elif report.origin != "model" and by_blocks and by_blocks >= max(GOOD_SHARE, share or 0):
        yield "The blocks close most of the gap, and need no annotation."
    elif share is not None and share >= GOOD_SHARE:
        yield "The split closes most of the gap."
    elif idle := idle_parts(report):
        yield (
            f"{subject(idle)} too small to help: sub-search finds no better bound than propagation. "
            "Put terms that compete with each other into one part, with all the variables that decide them."
        )
    elif report.split.is_sum and (loose := loosest_parts(report)):
        remedy = (
            "Larger parts would see more of that."
            if any(part.shared.names for part in report.split.parts)
            else "Join neighbouring parts, or add the variables on a border to the parts on both sides, "
            "so that multipliers can price them."
        )
        yield (
            f"{subject(loose)} furthest from the bound in the best solution: what is best for one part "
            f"clashes with the others. {remedy}"
        )


def on_the_best_solution(report: Report) -> Iterator[str]:
    if report.best is None:
        yield "No solution was found in time, so the gap is unknown. Allow more time with -t."
    elif not report.is_optimal and report.best != report.bound:
        yield "The best solution may not be optimal, so the gap may be smaller. Allow more time with -t."


def idle_parts(report: Report) -> list[PartFigures]:
    """Those that gain nothing by sub-search, though there may be something to gain."""
    parts = report.split.parts
    idle = [part for part in parts if part.is_solved and part.bounds.search == part.bounds.propagation]
    if not report.split.is_sum:
        return idle if idle == parts else []
    has_gain_by_multipliers = report.bound != report.bounds.search
    return [] if has_gain_by_multipliers else [part for part in idle if part.value != part.bounds.search]


def loosest_parts(report: Report) -> list[PartFigures]:
    """The fewest solved parts that hold half of the distance between their bounds and their values."""
    slacks = [
        (abs(part.value - part.bounds.search), part)
        for part in report.split.parts
        if part.is_solved and part.value is not None and part.bounds.search is not None
    ]
    missing = sum(slack for slack, _ in slacks) / 2
    chosen = []
    for slack, part in sorted(slacks, key=lambda pair: -pair[0]):
        if missing > 0:
            chosen.append(part)
            missing -= slack
    return [part for part in report.split.parts if part in chosen]


def subject(parts: list[PartFigures]) -> str:
    names = [part.name for part in parts]
    if len(names) == 1:
        return f"Part {names[0]} is"
    if len(names) > MOST_NAMED:
        names[MOST_NAMED - 1 :] = [f"{len(names) - MOST_NAMED + 1} more"]
    return f"Parts {', '.join(names[:-1])} and {names[-1]} are"
