"""A report as text for people, or as JSON for programs."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator
from dataclasses import asdict

from tabulate import tabulate

from lgdec.report.figures import BlockFigures, Bounds, Figure, Report, SplitFigures, Variables

WIDTH = 100
LONGEST_SUMMARY = 44
MOST_ROWS = 8  # of blocks, and of the constraints that tie them


def as_json(report: Report) -> str:
    closed = {stage: report.gap_closed(getattr(report.bounds, stage)) for stage in ("search", "multipliers")}
    closed["relaxation"] = report.gap_closed(report.relaxation)
    closed["blocks"] = report.gap_closed(report.blocks.bound if report.blocks else None)
    return json.dumps({**asdict(report), "gap_closed": closed}, indent=2)


def as_text(report: Report) -> str:
    advice = [
        textwrap.fill(line, WIDTH, initial_indent="- ", subsequent_indent="  ") for line in report.advice
    ]
    sections = []
    if report.split.parts:
        sections += [introduction(report), variable_table(report.split), bound_table(report)]
        sections.append(textwrap.fill(gap_closed(report), WIDTH))
    sections += block_sections(report, report.blocks) if report.blocks else [relaxation(report)]
    return "\n\n".join(filter(None, [*sections, "\n".join(advice)]))


def block_sections(report: Report, found: BlockFigures) -> list[str]:
    stages = {"propagation": report.bounds.propagation, "linear relaxation": report.relaxation}
    bounds = [
        [name, number(bound), "-" if (share := report.gap_closed(bound)) is None else percent(share)]
        for name, bound in (stages | {"blocks": found.bound}).items()
    ]
    bounds.append(["the optimum" if report.is_optimal else "the best solution", number(report.best), ""])
    blocks = [[str(at), shortened(words, WIDTH - 10)] for at, words in enumerate(found.blocks, 1)]
    ties = [[f"{tie.price:.1f}", shortened([tie.constraint], WIDTH - 10)] for tie in found.ties if tie.price]
    return [
        f"The model falls into {len(found.blocks)} blocks, which {len(found.ties)} constraints tie together.",
        short_table(blocks, ["block", "variables, or their values"], "left"),
        short_table(ties, ["price", "dearest tying constraints"], "right"),
        tabulate(
            bounds, ["", "bound", "gap closed"], disable_numparse=True, colalign=["left", "right", "right"]
        ),
    ]


def short_table(rows: list[list[str]], headers: list[str], first_alignment: str) -> str:
    if len(rows) > MOST_ROWS:
        rows = [*rows[: MOST_ROWS - 1], ["", f"and {len(rows) - MOST_ROWS + 1} more"]]
    return tabulate(rows, headers, disable_numparse=True, colalign=[first_alignment, "left"]) if rows else ""


def introduction(report: Report) -> str:
    parts, nested = len(report.split.parts), len(report.split.all_parts()) - len(report.split.parts)
    source = "The model splits" if report.origin == "model" else "The model gives no split. lgdec splits"
    tighter = "lower" if report.goal == "maximize" else "higher"
    return (
        f"{source} the objective into {parts} part{'s' * (parts != 1)}"
        + (f", with {nested} more inside" if nested else "")
        + ("." if report.split.is_sum else ", of which the largest or smallest counts.")
        + f"\nIt is {report.goal}d, so a {tighter} bound is tighter."
    )


def variable_table(split: SplitFigures) -> str:
    rows = [[part.name, summarise(part.local), summarise(part.shared)] for part in split.all_parts()]
    return tabulate(rows, ["part", "local variables", "shared with other parts"], disable_numparse=True)


def summarise(variables: Variables) -> str:
    if not variables.names:
        return "none"
    return f"{len(variables.names)}: {shortened(variables.summary, LONGEST_SUMMARY)}"


def shortened(words: list[str], width: int) -> str:
    text = " ".join(words)
    if len(text) <= width:
        return text
    kept = text[: width - 3]
    return f"{kept.rpartition(' ')[0] or kept[:-1]} ..."


def bound_table(report: Report) -> str:
    headers = ["\npart", "bound by\npropagation", "by\nsub-search", "with\nmultipliers"]
    headers += ["in the best\nsolution", "sub-search\neffort"]
    rows = [
        *bound_rows(report.split, ""),
        ["objective", *bound_cells(report.bounds), number(report.best), ""],
    ]
    table = tabulate(rows, headers, disable_numparse=True, colalign=["left", *["right"] * 5])
    if any(part.bounds.multipliers is not None for part in report.split.all_parts()):
        table += "\nMultipliers move value between parts: only the sum of that column is a bound."
    return table


def bound_rows(split: SplitFigures, prefix: str) -> Iterator[list[str]]:
    for part in split.parts:
        effort = f"{'' if part.is_solved else 'gave up at '}{part.effort / 1000:,.1f}k"
        yield [part.name, *bound_cells(part.bounds), number(part.value), effort]
        if part.split:
            yield from bound_rows(part.split, f"{part.name}.")
    if split.is_sum and (split.rest_bounds.search != 0 or split.rest_value):
        yield [f"{prefix}rest", *bound_cells(split.rest_bounds), number(split.rest_value), ""]


def bound_cells(bounds: Bounds) -> list[str]:
    return [number(bounds.propagation), number(bounds.search), number(bounds.multipliers)]


def number(figure: Figure) -> str:
    if figure is None:
        return "-"
    return str(figure) if isinstance(figure, int) else f"{figure:.1f}"


def gap_closed(report: Report) -> str:
    by_search, in_all = report.gap_closed(report.bounds.search), report.gap_closed(report.bound)
    if by_search is None or in_all is None:
        return ""
    target = "the optimum" if report.is_optimal else "the best solution"
    stages = "" if report.bounds.multipliers is None else f" Sub-search alone closes {percent(by_search)}."
    return (
        f"Gap closed: {percent(in_all)}. The bound moves from {number(report.bounds.propagation)} "
        f"to {number(report.bound)}, and {target} is {report.best}.{stages}"
    )


def relaxation(report: Report) -> str:
    if report.relaxation is None:
        return ""
    share = report.gap_closed(report.relaxation)
    closes = "" if share is None else f", which closes {percent(share)}"
    return f"Without any split, the linear relaxation gives {number(report.relaxation)}{closes}."


def percent(share: float) -> str:
    """100% only for all of it."""
    return f"{share if share == 1 else min(share, 0.99):.0%}"
