"""From a model's files to a minimal set of its constraints that conflict, as text or JSON."""

from __future__ import annotations

import json
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from time import perf_counter

from lgdec.errors import InputError, Interrupted
from lgdec.explain.flattening import Flattened, Flattener, Statement
from lgdec.explain.rewriting import Sources
from lgdec.options import Settings
from lgdec.queries.conflicts import ConflictSearch, Undecidable

LONGEST_TEXT = 200


@dataclass
class Explanation:
    status: str = "unknown"  # or "satisfiable", "unsatisfiable"
    is_minimal: bool = False
    constraint_count: int = 0  # in the model, each pass of a loop counted
    conflict: list[Statement] = field(default_factory=list)


def explain(
    models: Sequence[Path], arguments: Sequence[str | Path], include_folders: Sequence[Path], seconds: float
) -> Explanation:
    """`arguments` give MiniZinc the data. At the time limit, or on Ctrl-C, it returns what it has."""
    deadline = perf_counter() + seconds
    explanation = Explanation()
    with tempfile.TemporaryDirectory() as folder, suppress(Interrupted, KeyboardInterrupt):
        arguments = [*arguments, *(word for path in include_folders for word in ("-I", path))]
        sources = Sources(models, include_folders)
        flattener = Flattener(sources, arguments, Path(folder), lambda: deadline - perf_counter())
        find_conflict(flattener.flatten(), explanation, flattener.poll)
    return explanation


def find_conflict(flattened: Flattened, explanation: Explanation, poll: Callable[[], None]) -> None:
    problem, members = flattened.problem, flattened.members
    explanation.constraint_count = len(members)
    search = ConflictSearch(problem, list(members), Settings(), poll)
    try:
        if not search.find():
            explanation.status = "satisfiable"
            return
        search.minimise()
        if not search.smallest and (members := flattened.definitions):
            defining = {constraint for member in members for constraint in member.constraints}
            problem.constraints = [each for each in problem.constraints if each not in defining]
            search = ConflictSearch(problem, list(members), Settings(), poll)
            search.smallest = list(members)
            search.minimise()
    except Undecidable:
        raise InputError("The answer rests on values past 2^62 - 1. Give every variable bounds.") from None
    finally:
        if search.smallest is not None:
            explanation.status, explanation.is_minimal = "unsatisfiable", search.is_minimal
            found = [members[member] for member in search.smallest]
            explanation.conflict = sorted(found, key=lambda each: (each.file, each.line))


def as_json(explanation: Explanation) -> str:
    return json.dumps(asdict(explanation), indent=2)


def as_text(explanation: Explanation) -> str:
    count = len(explanation.conflict)
    if explanation.status == "satisfiable":
        return "The model has a solution, so no constraints conflict."
    if explanation.status == "unknown":
        return "Out of time before finding either a solution or a conflict. Give it more with -t."
    if count == 0:
        return "No solution, whatever the constraints: the declarations alone leave none."
    subject = (
        "This constraint cannot hold" if count == 1 else f"These {count} constraints cannot hold together"
    )
    lines = [f"No solution. {subject} on the declared variables:", ""]
    for each in explanation.conflict:
        indices = ", ".join(f"{loop} = {value}" for loop, value in each.indices.items())
        lines.append(
            "  ".join(filter(None, [f"{each.file}:{each.line}", each.name and f'"{each.name}"', indices]))
        )
        lines.append("    " + textwrap.shorten(each.text, LONGEST_TEXT, placeholder=" ..."))
    if not explanation.is_minimal:
        lines += [
            "",
            "Stopped early: this is the smallest set so far, and may not be minimal. Try a longer -t.",
        ]
    elif count > 1:
        lines += ["", "The set is minimal: without any one of them, the others can hold."]
    return "\n".join(lines)
