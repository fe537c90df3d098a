"""Bounds that would creep across a huge domain: each kind of cycle, and analysis of a very long trail."""

import pytest

from lgdec.engine import engine
from lgdec.errors import Interrupted
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

HUGE = 10**15
# A run that creeps passes this, and fails, where it would else take days.
MOST_POLLS = 2000


def load(items, goal, presolve="off", horizon=HUGE, check=True, poll=None):
    """The variables are the Boolean `on`, `k` in 1..3, and `x`, `y`, `z`, `u`, `v` up to the horizon."""
    lines = ["var bool: on;", "var 1..3: k;", *[f"var 0..{horizon}: {name};" for name in "xyzuv"]]
    lines += [item if item.startswith("var") else f"constraint {item};" for item in items]
    polls = iter(range(MOST_POLLS))

    def counting_poll():
        assert next(polls, None) is not None, "the bounds creep"

    problem = parse_text("\n".join([*lines, f"solve {goal};"]).encode(), "case.fzn", lambda: None)
    return Solver(problem, Settings(presolve=presolve, check=check), poll=poll or counting_poll)


def last_solution(solver):
    *_, values = solver.solutions()
    return {variable.name: values[variable.index] for variable in solver.problem.variables}


TRY_ON = ":: bool_search([on],input_order,indomain_max,complete) satisfy"
# Each has solutions, but none where `on` is true.
CYCLES = {
    "differences": ["int_lt(x,y)", "int_lt(y,z)", "int_le_reif(z,x,on)"],
    "factors": ["int_lin_le([2,-3],[x,y],0)", "int_lin_le_imp([6,-4],[y,x],-1,on)"],
    "a variable delay": ["int_plus(x,k,y)", "int_le_reif(y,x,on)"],
    "a mean": ["int_lin_le([1,1,-2],[x,y,z],0)", "int_le(z,x)", "int_lt_reif(z,y,on)"],
    "parity": ["int_lin_eq([1,-2],[x,y],0)", "int_lin_eq_reif([1,-2],[x,z],1,on)"],
    "huge weights": [f"int_lin_le([{HUGE},{-HUGE},1],[x,y,k],0)", "int_le_reif(y,x,on)"],
    "below a maximum": ["int_max(x,y,z)", "int_lt_reif(z,x,on)"],
    "above a maximum": ["int_max(x,y,z)", "int_lt(x,z)", "int_lt_reif(y,z,on)"],
    "two maxima": [
        "int_max(x,y,u)",
        "var 0..1000000000000000: w;",
        "int_max(z,w,v)",
        *["int_lt(x,u)", "int_lt(y,v)", "int_lt(z,v)", "int_lt_reif(w,u,on)"],
    ],
    "an element": ["array_var_int_element(k,[x,y,z],u)", "int_lt(u,x)", "int_lt(u,y)", "int_lt_reif(u,z,on)"],
    "a product": ["int_times(x,k,y)", "int_lt_reif(y,x,on)"],
    "a quotient": ["int_div(x,k,y)", "int_lt_reif(x,y,on)"],
    "a machine": ["lgdec_disjunctive([x,y],[2,2])", "int_le(x,y)", "int_lin_le_reif([1,-1],[y,x],1,on)"],
    "a disequality": ["int_le(x,y)", "int_le(y,z)", "int_le(z,x)", "int_ne_reif(x,y,on)"],
}


def ordered(items):
    return sorted(items, key=lambda item: not item.startswith("var"))


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_refutes_its_condition(name, presolve):
    assert last_solution(load(ordered(CYCLES[name]), TRY_ON, presolve))["on"] == 0


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_at_the_root_refutes_the_problem(name, presolve):
    solver = load([*ordered(CYCLES[name]), "bool_eq(on,true)"], "satisfy", presolve)
    assert list(solver.solutions()) == [] and solver.status == "unsatisfiable"


def test_a_long_cycle_is_found():
    times = [f"t{index}" for index in range(500)]
    items = [f"var 0..{HUGE}: {time};" for time in times]
    items += [f"int_lt({a},{b})" for a, b in zip(times, times[1:], strict=False)]
    solver = load([*items, f"int_le_reif({times[-1]},t0,on)"], TRY_ON, check=False)
    assert last_solution(solver)["on"] == 0 and solver.engine.cycles == 1


def test_a_cycle_that_converges_slowly_jumps_to_its_limit():
    # x >= (1 - 1e-9) * y + 1 and y >= x meet at 10^9.
    items = [f"int_lin_le([{10**9 - 1},{-(10**9)}],[y,x],{-(10**9)})", "int_le(x,y)"]
    solver = load(items, "minimize x", horizon=2 * 10**9)
    assert last_solution(solver)["x"] == 10**9 and solver.status == "optimal"


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_quotient_and_its_remainder_share_their_product(order, presolve):
    items = ["int_div(x,y,z)", "int_mod(x,y,23)"][::order] + [
        "int_le(y,3000)",
        "int_le(4001,z)",
        "int_le(z,9000)",
    ]
    solver = load(items, "maximize x", presolve, horizon=2 * 10**7)
    best = max(y * min(9000, (2 * 10**7 - 23) // y) + 23 for y in range(24, 3001))
    assert last_solution(solver)["x"] == best and solver.status == "optimal"
    assert sum(type(each).__name__ == "Product" for each in solver.engine.propagators) == 1


@pytest.fixture
def untraced(monkeypatch):
    monkeypatch.setattr(engine, "RUNS_BEFORE_TRACING", 2**60)


def test_analysis_reads_old_bounds_off_a_long_trail(untraced):
    solver = load(CYCLES["a mean"], TRY_ON, horizon=600)
    assert last_solution(solver)["on"] == 0 and solver.engine.cycles == 0


def test_a_long_analysis_can_be_interrupted_and_the_search_taken_up_again(untraced):
    polls = []

    def poll():
        # The first conflict is counted as its analysis begins.
        if solver is not None and solver.engine.conflicts == 1:
            polls.append(solver.engine.effort)
            if len(polls) == 3:
                raise Interrupted

    solver = None
    solver = load(CYCLES["differences"], TRY_ON, horizon=10**6, check=False, poll=poll)
    with pytest.raises(Interrupted):
        next(solver.solutions())
    assert last_solution(solver)["on"] == 0 and solver.engine.conflicts == 2
