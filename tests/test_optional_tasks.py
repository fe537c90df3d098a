"""The library's forms for optional tasks: their meaning, by enumeration, and their size."""

import json
from itertools import combinations, product

import pytest
from tests.flatzinc.flattening import COMPILER, flatten, run

from lgdec.options import Settings
from lgdec.solver import Solver

HEAD = 'include "globals.mzn"; array[1..3] of var opt {starts}: s; array[1..3] of var {durations}: d;\n'


def present(starts, durations):
    return [
        (start, start + length) for start, length in zip(starts, durations, strict=True) if start is not None
    ]


def span(starts, durations):
    """The first task spans the others."""
    tasks = present(starts[1:], durations[1:])
    if not tasks:
        return starts[0] is None and durations[0] == 0
    first, last = min(start for start, _ in tasks), max(end for _, end in tasks)
    return (starts[0], durations[0]) == (first, last - first)


def alternative(starts, durations):
    return len(present(starts[1:], durations[1:])) <= 1 and span(starts, durations)


def are_apart(tasks):
    return all(one[1] <= other[0] or other[1] <= one[0] for one, other in combinations(tasks, 2))


def cumulative(starts, durations):
    tasks = [task for task in zip(starts, durations, [1, 2, 2], strict=True) if task[0] is not None]
    return all(sum(r for s, d, r in tasks if s <= time < s + d) <= 3 for time, _, _ in tasks)


MEANINGS = {
    "span(s[1], d[1], s[2..3], d[2..3])": span,
    "alternative(s[1], d[1], s[2..3], d[2..3])": alternative,
    "cumulative(s, d, [1, 2, 2], 3)": cumulative,
    "disjunctive(s, d)": lambda s, d: are_apart([task for task in present(s, d) if task[0] < task[1]]),
    "disjunctive_strict(s, d)": lambda s, d: are_apart(present(s, d)),
}


@pytest.mark.parametrize("low", [-1, 2])
@pytest.mark.parametrize("constraint", MEANINGS)
def test_each_solution_is_listed_once(tmp_path, constraint, low):
    """An absent start is held as 0, which lies inside the first domain and outside the second."""
    path = tmp_path / "model.mzn"
    path.write_text(HEAD.format(starts=f"{low}..{low + 2}", durations="0..2") + f"constraint {constraint};")
    output = run(COMPILER, "--solver", "lgdec", "-a", "--check", "--output-mode", "json", path)
    *solutions, status = output.split("-" * 10)
    found = [(tuple(each["s"]), tuple(each["d"])) for each in map(json.loads, solutions)]
    tasks = product(product([None, *range(low, low + 3)], repeat=3), product(range(3), repeat=3))
    expected = {each for each in tasks if MEANINGS[constraint](*each)}
    assert status.strip() == "=" * 10
    assert set(found) == expected and len(found) == len(expected)


@pytest.mark.parametrize("constraint", MEANINGS)
def test_neither_size_nor_effort_follows_the_horizon(tmp_path, constraint):
    model = HEAD.format(starts="0..3000000", durations="600..3000000")
    problem = flatten(tmp_path, f"{model}constraint {constraint} /\\ occurs(s[2]);")
    assert (tmp_path / "model.fzn").stat().st_size < 10_000
    solver = Solver(problem, Settings(), poll=lambda: None)
    assert len(list(solver.solutions())) == 1
    assert solver.statistics()["propagations"] < 10_000
