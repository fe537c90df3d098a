"""What the benchmark measures in seconds and megabytes, here in counts that are the same in every run."""

import pytest

from lgdec.errors import Interrupted
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

from .instances import KINDS, all_different, element, flatzinc, global_cardinality, regular, table

# A literal for each pair of a variable and a value, or of two variables, would be hundreds.
MOST_VARIABLES_A_UNIT = 25


def parsed(kind, size, form):
    return parse_text(flatzinc(kind, size, form).encode(), "model.fzn", lambda: None)


@pytest.mark.parametrize("form", ["free", "annotated"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_long_constraint_is_solved_without_a_literal_for_each_pair(kind, form):
    solver = Solver(parsed(kind, KINDS[kind], form), Settings(), poll=lambda: None)
    assert len(list(solver.solutions())) == 1
    assert solver.statistics()["variables"] < MOST_VARIABLES_A_UNIT * KINDS[kind]


def test_lookups_in_a_long_array_make_no_literal_for_each_place():
    solver = Solver(parsed(element, 20_000, "split"), Settings(), poll=lambda: None)
    assert next(solver.solutions())
    assert solver.statistics()["variables"] < 2000


@pytest.mark.parametrize(
    ("kind", "size"), [(all_different, 300), (global_cardinality, 1000), (regular, 300), (table, 5000)]
)
def test_posting_one_large_constraint_polls_throughout(kind, size):
    polls = 0

    def poll():
        nonlocal polls
        polls += 1
        if polls == 30:
            raise Interrupted

    with pytest.raises(Interrupted):
        Solver(parsed(kind, size, "free"), Settings(), poll=poll)
