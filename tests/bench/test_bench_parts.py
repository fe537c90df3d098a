"""The parts of `lgdec bench` that run no solver."""

from pathlib import Path

import pytest

from lgdec.bench import tables
from lgdec.bench.answers import Answer, Status
from lgdec.bench.cases import Case, find_cases
from lgdec.bench.comparison import Comparison
from lgdec.bench.results import Job, ResultFile, Row
from lgdec.bench.settings import parse_setting, parse_settings
from lgdec.errors import InputError

SOLVE = "solve satisfy;"


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def names(*arguments, **options):
    return [case.name for case in find_cases(*arguments, **options)]


def test_the_library_layout(tmp_path):
    write(
        tmp_path,
        {
            "models/p/p.mzn": SOLVE,
            "models/p/p_alt.mzn": SOLVE,
            "instances/p/bench/10_1.dzn": "",
            "instances/p/bench/9_1.dzn": "",
            "instances/p/small/3_1.dzn": "",
            "instances/p/optima.csv": "instance,optimum,confirmed_by\nbench/9_1.dzn,-4,x\n3_1,7,x\n",
        },
    )
    assert [(case.name, case.known.objective) for case in find_cases(tmp_path)] == [
        ("p/bench/9_1", -4),
        ("p/bench/10_1", None),
    ]
    small = find_cases(tmp_path, "small", variants=True)
    assert [(case.problem, case.known.objective) for case in small] == [("p", 7), ("p_alt", 7)]
    assert names(tmp_path, only=["*/10_*"]) == ["p/bench/10_1"]
    with pytest.raises(InputError, match="no cases that match q"):
        find_cases(tmp_path, only=["q"])


def test_a_users_folder(tmp_path):
    write(
        tmp_path,
        {
            "a.mzn": SOLVE,
            "lgdec.mzn": '% on the solve item\n/* solve */ string: s = "solve";',
            "data/one.dzn": "",
            "two.json": "{}",
            "deep/b.mzn": SOLVE,
            "deep/three.dzn": "",
            "alone/c.mzn": SOLVE,
        },
    )
    assert names(tmp_path) == ["a/data/one", "a/two", "alone/c", "deep/b/three"]
    assert names(tmp_path / "a.mzn") == ["a/data/one", "a/two"]


def test_a_list_of_cases(tmp_path):
    listing = "model,data,status,objective,speed\np/m.mzn,p/d.dzn,optimal,3,yes\np/m.mzn,,unsatisfiable,,no\n"
    write(tmp_path, {"p/m.mzn": SOLVE, "p/d.dzn": "", "cases.csv": listing})
    assert [(case.name, case.known) for case in find_cases(tmp_path)] == [
        ("p/m/d", Answer(Status.OPTIMAL, 3)),
        ("p/m", Answer(Status.UNSATISFIABLE)),
    ]
    assert names(tmp_path / "cases.csv", where=["speed=yes"]) == ["p/m/d"]


@pytest.mark.parametrize(
    "listing, complaint",
    [
        ("file\nm.mzn\n", "cases.csv:1: there is no column 'model'"),
        ("model\nm.mzn\nn.mzn\n", "cases.csv:3: there is no file"),
        ("model,status\nm.mzn,good\n", "cases.csv:2: the status"),
        ("model,objective\nm.mzn,low\n", "cases.csv:2: the objective"),
        ("model,objective\nm.mzn,1\nm.mzn,2\n", "two cases named m"),
    ],
)
def test_a_bad_list_is_refused_with_the_place(tmp_path, listing, complaint):
    write(tmp_path, {"m.mzn": SOLVE, "cases.csv": listing})
    with pytest.raises(InputError, match=complaint):
        find_cases(tmp_path)


@pytest.mark.parametrize(
    "text, label, command",
    [
        ("off", "off", "lgdec --decomposition off -f"),
        ("search/paper", "search/paper", "lgdec --decomposition search --sub-policy paper -f"),
        ("mine=lgdec -r 2", "mine", "lgdec -r 2 -f"),
        ("gecode -p 2 -G std", "gecode -p 2 -G std", "gecode -G std -p 2 -f"),
    ],
)
def test_settings(text, label, command):
    setting = parse_setting(text, "-f")
    assert (setting.label, setting.command) == (label, command)


@pytest.mark.parametrize("texts", [[""], ["a="], ["off '"], ["search/mine"], ["off", "off=sums"]])
def test_bad_settings(texts):
    with pytest.raises(InputError):
        parse_settings(texts)


@pytest.mark.parametrize(
    "one, other, when_minimising, when_maximising",
    [
        (Answer(Status.OPTIMAL, 5), Answer(Status.OPTIMAL, 5), False, False),
        (Answer(Status.OPTIMAL, 5), Answer(Status.OPTIMAL, 6), True, True),
        (Answer(Status.OPTIMAL, 5), Answer(Status.FEASIBLE, 6), False, True),
        (Answer(Status.OPTIMAL, 0), Answer(Status.UNKNOWN, None, (1,)), True, False),
        (Answer(Status.FEASIBLE, 5), Answer(Status.FEASIBLE, 6), False, False),
        (Answer(Status.UNSATISFIABLE), Answer(Status.SATISFIABLE), True, True),
        (Answer(Status.UNSATISFIABLE), Answer(Status.UNKNOWN, None, (1,)), False, False),
    ],
)
def test_contradictions(one, other, when_minimising, when_maximising):
    for a, b in ((one, other), (other, one)):
        assert (a.contradicts(b, False), a.contradicts(b, True)) == (when_minimising, when_maximising)


def case(name):
    return Case("p", name, Path("p.mzn"), None, Answer())


def test_rows_survive_the_file_and_a_cut_row_is_run_again(tmp_path):
    path = tmp_path / "out.csv"
    jobs = [Job(case(name), parse_setting("off"), 1.5) for name in ('a,"b"', "c")]
    results = ResultFile(path)
    assert results.start(jobs, lambda row: False) == jobs
    rows = [job.new_row() for job in jobs]
    for row in rows:
        row.status, row.objective, row.time = Status.OPTIMAL, 2**62 - 1, 0.25
        results.add(row)
    path.write_bytes(path.read_bytes()[:-5])
    resumed = ResultFile(path)
    assert resumed.start(jobs, lambda row: False) == jobs[1:]
    resumed.add(rows[1])
    assert list(ResultFile(path).rows.values()) == rows


def test_a_file_of_other_contents_is_not_overwritten(tmp_path):
    (tmp_path / "out.csv").write_text("my,own,table")
    with pytest.raises(InputError, match="another --out"):
        ResultFile(tmp_path / "out.csv")


def test_means_and_ratios_are_geometric_and_over_the_same_cases():
    def row(label, time, failures, status=Status.OPTIMAL, shares=""):
        return Row("p", "", label, "", 9, status, time=time, failures=failures, sub_time_shares=shares)

    rows = {
        case("a"): [row("old", 1, 100), row("new", 0, 10, shares="0.2 " * 10)],
        case("b"): [row("old", 7, 400, Status.FEASIBLE), row("new", 3, 40, shares="0.4 " * 10)],
        case("broken"): [row("old", 1000, 1), row("new", None, None, Status.ERROR)],
        case("half done"): [row("old", 1000, 1)],
    }
    comparison = Comparison(rows, ["old", "new"], shift=1)
    assert comparison.mean(comparison.time, "old", comparison.runs) == pytest.approx(4)
    assert comparison.ratio(comparison.time, "new", "old", comparison.runs) == pytest.approx(0.5, rel=0.01)
    assert comparison.ratio(comparison.failures, "new", "old", comparison.runs) == pytest.approx(0.1)
    assert comparison.sub_time_shares("new") == {"p": pytest.approx([0.3] * 10)}
    assert comparison.sub_time_shares("old") == {}
    seconds, failures, speed_up, _ = tables.summary_tables(comparison)
    assert "[1] 4.00" in seconds and " 200 " in failures and "2.00x" in speed_up
