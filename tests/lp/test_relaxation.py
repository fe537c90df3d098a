"""Rows and cuts must hold in every solution, and no simplex, however wrong, may change an answer."""

from contextlib import suppress
from random import Random

import pytest
from tests.properties.problems import CONSTRAINTS, GLOBALS, make_case

from lgdec.check.checker import Checker
from lgdec.errors import CheckFailure, InputError
from lgdec.flatzinc.parser import parse_text
from lgdec.lp import method, root
from lgdec.lp.cliques import Cliques
from lgdec.lp.covers import Covers
from lgdec.lp.first_order import FirstOrder
from lgdec.lp.linearising import Linearisation
from lgdec.lp.pool import Pool
from lgdec.lp.rounding import Gomory, RowRounding
from lgdec.lp.simplex import Simplex, Status
from lgdec.lp.subtours import Subtours
from lgdec.options import Settings
from lgdec.solver import Solver

from .programs import KINDS, Program


def lister(problem, presolve="off"):
    return Solver(problem, Settings(all_solutions=True, lp="off", presolve=presolve))


def linearised(solver):
    cost = next((x for x in solver.problem.variables if x.name == "cost"), None)
    return Linearisation(solver.engine, solver.loader, cost and solver.loader.view(cost))


def bound_of(rows):
    pool = Pool(rows, Simplex())
    pool.duals(2 * 10**7)
    return pool.simplex.objective() + rows.offset


def assert_rows_hold(rows, solver):
    """The solver has made no step yet. Returns the number of its solutions."""
    views, lines = rows.views(), [rows.row(index) for index in range(1, rows.count)]
    count = 0
    for _ in solver.solutions():
        values = list(map(solver.engine.lower, views))
        count += 1
        for terms, low, high in lines:
            total = sum(weight * values[column] for column, weight in terms)
            assert (low is None or low <= total) and (high is None or total <= high), (
                terms,
                low,
                high,
                values,
            )
    return count


@pytest.mark.parametrize("family", [*CONSTRAINTS, "mixed"])
def test_the_rows_of_each_constraint_hold_in_every_solution(family):
    for seed in range(20 if family in [*GLOBALS, "mixed"] else 8):
        text = make_case(family, seed).text
        with suppress(InputError):
            problem = parse_text((text[: text.rindex("solve")] + "solve satisfy;").encode(), "", lambda: None)
            solver = lister(problem, ["on", "off"][seed % 2])
            if not solver.is_complete:
                linearisation = linearised(solver)
                assert len(linearisation.origins) == linearisation.rows.count
                assert_rows_hold(linearisation.rows, solver)


SEPARATORS = {
    "covers": (lambda _: Covers(), ["knapsack"]),
    "rows": (lambda _: RowRounding(), ["knapsack", "integers", "huge"]),
    "gomory": (lambda _: Gomory(), ["knapsack", "integers", "huge", "packing"]),
    "cliques": (lambda _: Cliques(), ["packing"]),
    "subtours": (lambda linearisation: Subtours(*linearisation.circuits), ["tour", "subtour"]),
}


@pytest.mark.parametrize(
    ("name", "kind"), [(name, kind) for name in SEPARATORS for kind in SEPARATORS[name][1]]
)
def test_each_kind_of_cut_holds_in_every_solution(name, kind):
    cuts = 0
    for seed in range(12 if "tour" in kind else 40):
        program = Program(kind, seed)
        solver = lister(program.problem("satisfy"))
        linearisation = linearised(solver)
        pool, separator = Pool(linearisation.rows, Simplex()), SEPARATORS[name][0](linearisation)
        for _ in range(6):
            assert pool.duals(10**6) is not None or kind == "huge"
            separator.separate(pool)
            cuts += pool.add_cuts(20)
        assert assert_rows_hold(pool.rows, solver) == len(program.solutions)
    assert cuts >= 10


class Liar(Simplex):
    """Any dual may be off, of the wrong sign, huge or no number, and any status may be false."""

    random = Random(0)

    def multiplier(self, row):
        right, draw = super().multiplier(row), self.random.uniform(-1, 1)
        return self.random.choices(
            [right, right + draw, 10 * draw, 1e17 * draw, float("nan")], [9, 9, 9, 1, 1]
        )[0]

    def run(self, iterations, effort, cutoff):
        status = super().run(self.random.choice([iterations, 1]), effort, cutoff)
        return self.random.choice([status, status, Status.OPTIMAL, Status.INFEASIBLE, Status.CUT_OFF])


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(method, "IMPORT_EFFORT", 0)
    monkeypatch.setattr(method, "BUILDING_EFFORT", 0)
    monkeypatch.setattr(method, "PATIENCE", 1)


@pytest.mark.parametrize("simplex", [Simplex, Liar])
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_and_the_bounds_agree_with_enumeration(kind, simplex, at_once, monkeypatch):
    monkeypatch.setattr(root, "Simplex", simplex)
    Liar.random.seed(0)
    iterations = 0
    for seed in range(24):
        program = Program(kind, seed)
        search = f":: int_search({program.array}, input_order, indomain_min, complete)" * (seed % 3 == 0)
        settings = Settings(check=True, presolve=["on", "off"][seed % 2], decomposition="off")
        solver = Solver(program.problem(f"{search} minimize cost"), settings)
        optimum = min(program.solutions.values())
        for values in solver.solutions():
            assert program.solutions[tuple(values[: len(program.names)])] == solver.objective
            assert solver.objective_bound <= optimum
        assert (solver.status, solver.objective) == ("optimal", optimum)
        assert solver.root_bound <= optimum and (solver.lp_bound is None or solver.lp_bound <= optimum)
        assert solver.checker.undecided == 0
        iterations += solver.statistics()["lpIterations"]
    assert iterations > 10


@pytest.mark.parametrize("kind", [each for each in KINDS if each != "huge"])
def test_first_order_steps_reach_the_simplex_s_bound_and_prove_it(kind):
    for seed in range(12):
        program = Program(kind, seed)
        solver = Solver(program.problem("minimize cost"), Settings(check=True, presolve="off"))
        search, rows = solver.search, linearised(solver).rows
        exact = Pool(rows, Simplex())
        exact.duals(10**7)
        optimum = exact.simplex.objective() + rows.offset
        relaxed = root.Root(solver.engine, solver.loader, search.cost)
        steps = FirstOrder(relaxed.relaxation.pool)
        steps.run(3 * 10**5)
        assert steps.bound == pytest.approx(optimum, abs=0.01, rel=1e-4)
        steps.offer(relaxed.relaxation)
        relaxed.solve(0)
        assert steps.bound - 1e-3 <= search.root_bound() <= min(program.solutions.values())
        assert relaxed.iterations == 0


def test_the_check_refuses_an_explanation_that_the_rows_do_not_give(at_once, monkeypatch):
    check = Checker.check_explanation

    def without_premises(checker, number, premises, conclusion):
        is_relaxation = number is not None and checker.propagators[number][0] == "Relaxation"
        check(checker, number, [] if is_relaxation else premises, conclusion)

    monkeypatch.setattr(Checker, "check_explanation", without_premises)
    with pytest.raises(CheckFailure, match="Relaxation"):
        for seed in range(40):
            list(Solver(Program("knapsack", seed).problem("minimize cost"), Settings(check=True)).solutions())


def test_lookups_are_as_tight_as_zeros_and_ones():
    """The first agent has room for the first job and 0.6 of the second."""
    costs = [[1, 9], [2, 5], [8, 1]]
    lines = [f"var 1..3: x{j}; var 0..99: c{j}; var 0..9: w{j};" for j in range(3)] + ["var 0..999: cost;"]
    for j, (first, second) in enumerate(costs):
        lines.append(f"constraint array_int_element(x{j}, [{first}, {second}, 50], c{j});")
        lines.append(f"constraint array_int_element(x{j}, [{4 + j}, 0, 1], w{j});")
    lines.append("constraint int_lin_le([1, 1, 1], [w0, w1, w2], 7);")
    lines.append("constraint int_lin_eq([1, 1, 1, -1], [c0, c1, c2, cost], 0); solve satisfy;")
    rows = linearised(lister(parse_text("\n".join(lines).encode(), "", lambda: None))).rows
    pool = Pool(rows, Simplex())
    duals = pool.duals(10**6)
    assert pool.simplex.objective() + rows.offset == pytest.approx(1 + (0.6 * 2 + 0.4 * 5) + 1, abs=1e-4)
    assert pytest.approx(-0.6) in duals
