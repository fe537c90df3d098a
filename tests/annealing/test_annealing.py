"""Each move ends on a real solution, and leaves nothing behind that could cut one off."""

from random import Random

import pytest
from tests.blocks.problems import KINDS, Drawn

from lgdec.annealing.moves import Moves
from lgdec.annealing.walk import Walk
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.search.tree import Outcome
from lgdec.solver import Solver


def first_solution(problem, seed=0):
    """The solver at the root after it, and moves that start from it; None if there is no other."""
    solver = Solver(problem, Settings(check=True, lp="off", decomposition="off"))
    if next(solver.solutions(), None) is None:
        return solver, None
    search = solver.search
    search.tree.follow_solution()
    search.tree.restart()
    moves = Moves(solver.model, lambda: None, Random(seed))
    moves.solver.adopt(solver.engine, search.best)
    return solver, moves if moves.prepare() else None


def best_values(solver, moves):
    """As the main engine finds them again, which must take no conflict."""
    search = solver.search
    moves.solver.offer(search.preferences)
    assert search.solve([], [search.preferences, search.activity], 1) == Outcome.SOLUTION
    values = solver.loader.values()
    search.tree.restart()
    return values


@pytest.mark.parametrize("kind", KINDS)
def test_the_walk_keeps_to_solutions_and_forgets_its_neighbourhoods(kind):
    walks = sideways = 0
    for seed in range(6):
        drawn = Drawn(kind, seed)
        problem = drawn.problem()
        solver, moves = first_solution(problem, seed)
        if moves is None:
            continue
        walk, costs = Walk(moves, Random(seed)), set(drawn.solutions.values())
        for _ in range(300):
            walk.step()
            assert moves.solver.current in costs
            sideways += moves.solver.current > moves.solver.best
        assert drawn.solutions[drawn.choice_in(problem, best_values(solver, moves))] == moves.solver.best
        moves.solver.enter()
        assert moves.solver.limit_cost(min(costs)), "an earlier neighbourhood's nogood is still there"
        assert moves.solver.minimise([moves.activity], 10**6, 10**12)
        assert moves.solver.current == moves.solver.best == min(costs)
        walks += 1
    assert walks >= 3 and sideways > 0


def schedule(resource):
    """Forty tasks in a row, which start 100 late. Only a move that shifts them all gains."""
    starts = [f"s{task}" for task in range(40)]
    lines = [f"var 0..900: {start};" for start in starts] + ["var 0..999: end;"]
    lines += [f"constraint int_lin_le([1, -1], [{start}, end], -3);" for start in starts]
    names = f"[{', '.join(starts)}]"
    lines += [f"constraint {resource.format(names, [3] * 40, [2] * 40, [0] * 40)};"]
    start = f"warm_start({names}, {[100 + 3 * task for task in range(40)]})"
    return parse_text("\n".join([*lines, f"solve :: {start} minimize end;"]).encode(), "a.fzn", lambda: None)


@pytest.mark.parametrize(
    "resource",
    ["lgdec_cumulative({0}, {1}, {2}, 3)", "lgdec_disjunctive({0}, {1})", "lgdec_diffn({0}, {3}, {1}, {2})"],
)
def test_kept_tasks_shift_in_their_order(resource):
    solver, moves = first_solution(schedule(resource))
    assert moves.solver.current == 220
    moves.selection.keep_all(moves.families)
    moves.solver.enter()
    moves.order.impose()
    moves.selection.hold_kept()
    assert moves.solver.limit_cost(120) and moves.solver.minimise([moves.activity], 1, 10**9)
    moves.solver.leave()
    assert best_values(solver, moves) == [*range(0, 120, 3), 120]


def test_annealing_finds_most_of_a_long_run_s_solutions():
    """The most cells of a 12 x 12 board with no three in an L. Plain search is far from it."""
    cells = {(r, c): f"x{r}_{c}" for r in range(12) for c in range(12)}
    lines = [f"var 0..1: {name};" for name in cells.values()] + ["var 0..144: count;"]
    for (r, c), name in cells.items():
        for step in range(1, 12 - max(r, c)):
            lines.append(
                f"constraint int_lin_le([1, 1, 1], [{name}, {cells[r + step, c]}, {cells[r, c + step]}], 2);"
            )
    lines.append(f"constraint int_lin_eq({[1] * 144 + [-1]}, [{', '.join(cells.values())}, count], 0);")
    problem = parse_text("\n".join([*lines, "solve maximize count;"]).encode(), "a.fzn", lambda: None)
    solver = Solver(problem, Settings(lp="off", cores="off", decomposition="off"))
    solver._add_methods(solver.search)
    (annealing,) = [
        each.method for each in solver.search.scheduler.accounts if each.method.name == "annealing"
    ]
    while solver.search.scheduler.run(6 * 10**7):
        pass
    assert annealing.walk.move_count > 100 and annealing.walk.solver.best == solver.search.best
