"""What multipliers, found splits and the gap options do to the bound."""

import re

import pytest
from tests.library.catalogue import ROOT, SMALL, solve

from lgdec.discovery.candidates import find_candidates
from lgdec.generators import generate
from lgdec.install.driver import run_minizinc
from lgdec.report.flattening import flatten


@pytest.mark.parametrize("instance", [each for each in SMALL if each.problem == "concert_hall"], ids=str)
def test_each_mode_tightens_the_root_bound_on_concert_hall(instance):
    modes = ("off", "search", "lagrange")
    runs = [solve(instance.model, instance.data, "--lp", "off", "--decomposition", mode) for mode in modes]
    plain, by_search, with_multipliers = (run.statistics["rootBound"] for run in runs)
    assert plain > by_search > with_multipliers >= instance.optimum
    assert {run.optimum for run in runs} == {instance.optimum}


@pytest.fixture
def plain_roster(tmp_path):
    """The library's model without its split, and data that plain search needs a while for."""
    text = (ROOT / "models/nurse/nurse.mzn").read_text(encoding="utf-8")
    text, count = re.subn(r":: lgdec_split\(.*\n", "", text)
    assert count == 1
    (tmp_path / "roster.mzn").write_text(text, encoding="utf-8")
    (tmp_path / "roster.dzn").write_text(generate("nurse", 8, 4), encoding="utf-8")
    return tmp_path / "roster.mzn", tmp_path / "roster.dzn"


def test_days_and_nurses_are_rival_splits_of_a_roster(plain_roster):
    problem, labels = flatten(plain_roster[0], plain_roster[1:])
    splits = [
        sorted(word for part in split.parts for word in labels.summary(part.locals))
        for split in find_candidates(problem, lambda: None)
    ]
    assert [f"roster[..,{day}]" for day in range(1, 8)] in splits
    assert [f"roster[{nurse},..]" for nurse in range(1, 9)] in splits


def test_the_solver_adopts_one_of_them_and_says_so(plain_roster):
    run = solve(*plain_roster, "--verbose-solving")
    (found,) = re.findall(r"found a split into (\d+) parts of (\d+) to (\d+) local", "\n".join(run.warnings))
    assert found in (("7", "8", "8"), ("8", "7", "7"))
    assert run.statistics["parts"] == int(found[0])
    assert run.optimum == solve(ROOT / "models/nurse/nurse.mzn", plain_roster[1]).optimum


def test_auto_split_can_be_turned_off(plain_roster):
    run = solve(*plain_roster, "--auto-split", "off", "--abs-gap", "12", "--verbose-solving")
    assert run.statistics["parts"] == 0 and not any("split into" in line for line in run.warnings)


@pytest.mark.parametrize("problem", ["nurse", "tsp"], ids=["maximised", "minimised"])
@pytest.mark.parametrize("flag", ["--abs-gap", "--rel-gap"])
def test_a_gap_stops_early_with_a_valid_bound_and_no_claim(problem, flag):
    instance = [each for each in SMALL if each.problem == problem][-1]
    share = 0.5
    gap = share if flag == "--rel-gap" else int(share * instance.optimum)
    output = run_minizinc("--solver", "lgdec", "-s", flag, str(gap), instance.model, instance.data)
    statistics = dict(re.findall(r"mzn-stat: (\w+)=(.*)", output))
    best, bound = int(statistics["objective"]), int(statistics["objectiveBound"])
    assert "-" * 10 in output and "=====" not in output
    assert 0 < abs(best - bound) <= (share * best if flag == "--rel-gap" else gap)
    low, high = (best, bound) if problem == "nurse" else (bound, best)
    assert low <= instance.optimum <= high
