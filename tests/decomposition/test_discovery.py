"""The groupings that are offered as splits, and which of them are tried again."""

from itertools import pairwise

from lgdec.decomposition.parts import LiveSplit
from lgdec.decomposition.subsearches import SubSearches
from lgdec.decomposition.trials import best_split, expected_bound, solve_parts
from lgdec.discovery.candidates import core_candidates, find_candidates
from lgdec.engine.learning import propagate_root
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

# Each team's members, which overlap in a ring.
TEAMS = [[(2 * team + step) % 12 for step in range(3)] for team in range(6)]


def teams():
    """Each member works in one of two shifts. A team pays the square of its head count in each."""
    lines = [f"var 0..1: late{member};" for member in range(12)] + ["var 0..999: cost;"]
    rules, squares = [], []
    for team, members in enumerate(TEAMS):
        for shift, (weight, rest) in enumerate([(1, 0), (-1, 3)]):
            count, square = f"count{team}_{shift}", f"square{team}_{shift}"
            lines += [f"var 0..3: {count} :: is_defined_var;", f"var 0..9: {square} :: is_defined_var;"]
            terms = ", ".join([*(f"late{member}" for member in members), count])
            rules.append(f"int_lin_eq({[weight] * 3 + [-1]}, [{terms}], {-rest}) :: defines_var({count})")
            rules.append(f"int_times({count}, {count}, {square}) :: defines_var({square})")
            squares.append(square)
    rules.append(f"int_lin_eq({[1] * 12 + [-1]}, [{', '.join(squares)}, cost], 0) :: defines_var(cost)")
    text = "\n".join([*lines, *(f"constraint {rule};" for rule in rules), "solve minimize cost;"])
    return Solver(parse_text(text.encode(), "a.fzn", lambda: None), Settings())


def groups_of(split):
    return sorted(sorted(leaf.name for leaf in part.cost) for part in split.parts)


def trial(solver, splits, budget):
    engine, given_up = solver.engine, []
    arguments = solver.search.cost, solver.loader.view, SubSearches(engine), budget, lambda line: None
    return best_split(engine, splits, *arguments, given_up.append), given_up


BY_TEAM = [[f"square{team}_0", f"square{team}_1"] for team in range(6)]


def by_team(solver):
    (split,) = [each for each in find_candidates(solver.model, lambda: None) if groups_of(each) == BY_TEAM]
    return split


def test_terms_that_follow_from_the_same_decisions_form_a_split_that_pays():
    solver = teams()
    solver.engine.require_at_most(solver.search.cost, 40)
    split = by_team(solver)
    assert trial(solver, [split], 10**6) == (split, [])


def test_a_split_is_given_up_only_once_its_parts_are_solved_to_no_gain():
    for budget, is_given_up in [(1, False), (10**6, True)]:
        solver = teams()
        splits = [by_team(solver)]
        solver.engine.require_at_least(solver.search.cost, 30)
        assert trial(solver, splits, budget) == (None, splits * is_given_up)


def test_unsolved_parts_are_expected_to_gain_as_much_again_but_not_past_their_assignments():
    """A team costs 1 + 4 at best."""
    solver = teams()
    engine = solver.engine
    live = LiveSplit(engine, by_team(solver), solver.search.cost, solver.loader.view)
    propagate_root(engine)
    before = live.bound()
    engine.require_at_least(live.parts[0].cost, 4)
    propagate_root(engine)
    assert (before, live.bound(), expected_bound(live, before)) == (0, 4, 8)
    assert solve_parts(live, SubSearches(engine), engine.effort + 10**6)
    live.parts[0].is_solved = False
    assert expected_bound(live, before) == live.bound() == 30


def test_overlapping_cores_form_one_part():
    model = teams().model
    named = {x.name: x for x in model.variables}
    fours = [[named[name] for name in BY_TEAM[team] + BY_TEAM[team + 1]] for team in (0, 2, 4)]
    (split,) = core_candidates(model, [list(core) for four in fours for core in pairwise(four)], lambda: None)
    assert groups_of(split) == [BY_TEAM[team] + BY_TEAM[team + 1] for team in (0, 2, 4)]
