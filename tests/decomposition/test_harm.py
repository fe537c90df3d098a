"""Ways in which a split once gave a wrong answer, stalled, or was blamed. Work is counted, never timed."""

import pytest

SPLIT = 'include "lgdec.mzn";\n'
# A stall takes a failure or a solution for each unit of these models' millions.
FEW = 2000

MODELS = {
    "parts inside a maximum with a constant": (
        f"""{SPLIT} array[1..3, 1..2] of var 2..6: t;
        function var int: shift(int: k) = 3 * t[k, 1] + t[k, 2];
        solve :: lgdec_split([
          lgdec_part(shift(k), t[k, ..], [lgdec_part(3 * t[k, 1], [t[k, 1]]), lgdec_part(t[k, 2], [t[k, 2]])])
          | k in 1..3]) minimize max(k in 1..3)(shift(k) + 11);""",
        19,
    ),
    "a term that mentions the objective": (
        f"""{SPLIT} var 0..7: cash; var 0..7: stock; var 0..99: worth;
        constraint worth <= cash + 2 * stock /\\ cash + stock <= 12;
        solve :: lgdec_split([lgdec_part(cash, [cash]), lgdec_part(worth - cash, [stock, worth, cash])])
          maximize worth;""",
        19,
    ),
    "a part with a lookup that presolve fixes": (
        f"""{SPLIT} array[1..3, 1..3] of int: toll = [| 9, 2, 6 | 1, 9, 4 | 7, 3, 9 |];
        array[1..3] of var 1..3: to; constraint to[1] = 3;
        function var int: tolls(set of int: places) = sum(p in places)(toll[p, to[p]]);
        solve :: lgdec_split([lgdec_part(tolls(1..2), to[1..2]), lgdec_part(tolls(3..3), [to[3]])])
          minimize tolls(1..3);""",
        10,
    ),
    "weights that multiply along a chain": (
        """array[0..350] of var 0..10: level; array[1..350] of var 0..12: spill;
        constraint level[0] = 1;
        constraint forall(t in 1..350)(level[t] = 12 * level[t - 1] - 11 * spill[t]);
        solve maximize sum(level);""",
        351,
    ),
    "a wide term beside heavy flags": (
        """array[1..4, 1..3] of var bool: on; var 0..90000000: levy;
        constraint levy >= 3000000 * (1 + on[2, 1] - on[2, 3]);
        array[int] of var 0..1: same = [on[r, a] = on[r, b] | r in 1..4, a, b in 1..3 where a < b];
        solve :: int_search(same, input_order, indomain_max)
          minimize levy + sum(k in 1..12)((3000000 + k) * same[k]);""",
        4 * 3000000 + 1 + 4 + 7 + 10,
    ),
    "an objective that would fall by ones": (
        """include "all_different.mzn";
        array[1..6] of var 0..900000000: pile; constraint all_different(pile) /\\ sum(pile) = 600000015;
        solve minimize max(pile);""",
        100000005,
    ),
}


@pytest.mark.parametrize(
    "flags", [(), ("-f",), ("--lp", "off", "--cores", "off", "--presolve", "off")], ids=" ".join
)
@pytest.mark.parametrize(("text", "optimum"), MODELS.values(), ids=MODELS)
def test_the_optimum_is_proved_in_few_steps_and_without_a_warning(solve_text, text, optimum, flags):
    run = solve_text(text, "--intermediate", *flags)
    assert (run.optimum, run.warnings) == (optimum, [])
    assert run.statistics["failures"] < 10 * FEW and run.statistics["nSolutions"] < FEW


def test_a_part_is_bounded_at_least_as_well_as_its_own_term(solve_text):
    """Opening `tank` into inflow less outflow would lose that it cannot be negative."""
    text = f"""{SPLIT} array[1..2, 1..3] of var 0..9: inflow; array[1..2, 0..3] of var 0..30: tank;
    constraint forall(k in 1..2)(tank[k, 0] = 0);
    constraint forall(k in 1..2, t in 1..3)(tank[k, t] = tank[k, t - 1] + inflow[k, t] - 4);
    function var int: cost(int: k) = 7 * sum(tank[k, ..]) + 50 * sum(t in 1..3)(inflow[k, t] > 0);
    solve :: lgdec_split([lgdec_part(cost(k), inflow[k, ..]) | k in 1..2]) minimize cost(1) + cost(2);"""
    run = solve_text(text, "--decomposition", "sums", "--lp", "off")
    assert run.optimum == 2 * (2 * 50 + 7 * 4) and run.statistics["rootBound"] >= 2 * 50


def test_a_split_does_not_delay_the_first_solution(solve_text):
    text = f"""{SPLIT} include "cumulative.mzn"; array[1..240] of var 0..2000: begin;
    constraint cumulative(begin, [2 + k mod 7 | k in 1..240], [1 + k mod 4 | k in 1..240], 9);
    solve :: lgdec_split([lgdec_part(sum(begin[k..k + 11]), begin[k..k + 11])
                          | k in 1..240 where k mod 12 = 1])
      minimize sum(begin);"""
    with_split, without = (
        solve_text(text, "--rel-gap", "1", "--decomposition", mode).statistics for mode in ("lagrange", "off")
    )
    assert with_split["nSolutions"] == without["nSolutions"] == 1
    assert with_split["effort"] < 2 * without["effort"]
