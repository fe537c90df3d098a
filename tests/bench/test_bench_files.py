"""Case lists and results as spreadsheets save them, and names that must stay text."""

import csv
import io
import re
from pathlib import Path

import pytest

from lgdec.bench import plots, tables
from lgdec.bench.answers import Answer, Status
from lgdec.bench.cases import Case, find_cases
from lgdec.bench.comparison import Comparison
from lgdec.bench.results import Job, ResultFile, Row
from lgdec.bench.settings import parse_setting
from lgdec.errors import InputError

CASES = "model,data,status,objective,size\nm.mzn,café.dzn,optimal,8,8\nm.mzn,,unsatisfiable,,9\n"
# In the form of release 0.1.0, which did not guard formulas and wrote small floats with an exponent.
RESULTS = """\
problem,instance,setting,command,time_limit,status,sense,objective,bound,root_bound,time,cpu_time,solve_time,\
flatten_time,failures,parts,sub_searches,sub_failures,sub_time,sub_time_shares,message
m,café,=1+1,gecode,60.0,optimal,maximize,8,,,0.0964,0.0246,7.2e-05,0.2346,1,,,,,,
m,"x,y",off,lgdec --decomposition off,1.5,feasible,minimize,-4611686018427387903,-4611686018427387904,,1.503,\
1.234,1.1,0.05,1234567,3,1234,0,0.5,0.10 1.00,
m,b,off,lgdec --decomposition off,1.5,error,,,,,,,,,,,,,,,"it said ""no"", twice; then died"
"""
ROWS = [
    Row("m", "café", "=1+1", "gecode", 60, Status.OPTIMAL, "maximize", 8, None, None, 0.0964, 0.0246, 7.2e-5,
        0.2346, 1),
    Row("m", "x,y", "off", "lgdec --decomposition off", 1.5, Status.FEASIBLE, "minimize", 1 - 2**62, -(2**62),
        None, 1.503, 1.234, 1.1, 0.05, 1234567, 3, 1234, 0, 0.5, "0.10 1.00"),
    Row("m", "b", "off", "lgdec --decomposition off", 1.5, message='it said "no", twice; then died'),
]  # fmt: skip


def rewritten(text, change=lambda lines: lines, cell=lambda cell: cell, **dialect):
    out = io.StringIO()
    lines = change([[cell(each) for each in line] for line in csv.reader(io.StringIO(text))])
    csv.writer(out, **dialect).writerows(lines)
    return out.getvalue()


def decimal_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"[-\d.e]+", cell) else cell


def german(text):
    return rewritten(text, cell=decimal_comma, delimiter=";")


SAVINGS = {
    "as it is": lambda text: text,
    "no last line break": lambda text: text[:-1],
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "cp1252": lambda text: text.encode("cp1252"),
    "UTF-16 with tabs": lambda text: rewritten(text, delimiter="\t").encode("utf-16"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": german,
    "separator hint": lambda text: "sep=;\r\n" + german(text),
    "quoted decimal commas": lambda text: rewritten(text, cell=decimal_comma),
    "all quoted": lambda text: rewritten(text, quoting=csv.QUOTE_ALL),
    "capitals": lambda text: rewritten(text, lambda x: [[c.title().replace("_", " ") for c in x[0]], *x[1:]]),
    "title": lambda text: "My runs, May;June\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "further columns": lambda text: rewritten(text, lambda lines: [["note", *line, ""] for line in lines]),
    "columns reversed": lambda text: rewritten(text, lambda lines: [line[::-1] for line in lines]),
    "8.0": lambda text: rewritten(text, cell=lambda cell: cell + ".0" * bool(re.fullmatch(r"-?\d+", cell))),
}


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def job(instance, setting="off"):
    return Job(Case("m", instance, Path("m.mzn"), None, Answer()), parse_setting(setting), 1.5)


def finished(job, objective=1):
    row = job.new_row()
    row.status, row.objective = Status.OPTIMAL, objective
    return row


def kept(path):
    return list(ResultFile(path).rows.values())


@pytest.fixture
def folder(tmp_path):
    for name in ("m.mzn", "café.dzn", "007.dzn"):
        (tmp_path / name).write_text("solve satisfy;")
    return tmp_path


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_saved_list_gives_the_clean_cases(folder, saving):
    save(folder / "cases.csv", SAVINGS[saving](CASES))
    assert [(case.name, case.known) for case in find_cases(folder)] == [
        ("m/café", Answer(Status.OPTIMAL, 8)),
        ("m", Answer(Status.UNSATISFIABLE)),
    ]
    assert [case.name for case in find_cases(folder, where=["size=9"])] == ["m"]


@pytest.mark.parametrize("saving", SAVINGS)
def test_saved_optima_are_all_known(folder, saving):
    save(folder / "optima.csv", SAVINGS[saving]("instance,optimum\n7,-3\ncafé,2.5\n"))
    assert [case.known.objective for case in find_cases(folder)] == [-3, 2.5]


@pytest.mark.parametrize("saving", SAVINGS)
def test_saved_results_resume_with_every_value(tmp_path, saving):
    path = save(tmp_path / "out.csv", SAVINGS[saving](RESULTS))
    before = path.read_bytes()
    results = ResultFile(path)
    assert results.start([job("x,y"), job("new")], lambda row: False) == [job("new")]
    results.add(finished(job("new")))
    assert kept(path) == [*ROWS, finished(job("new"))]
    assert results.backup.read_bytes() == before
    assert path.read_text(encoding="utf-8").count("note") == (4 if saving == "further columns" else 0)


def test_an_objective_without_a_status_is_checked(folder):
    save(folder / "cases.csv", "Model,Objective\nm.mzn,8\n")
    assert find_cases(folder)[0].known.contradicts(Answer(Status.OPTIMAL, 7), maximising=True)


@pytest.mark.parametrize(
    "listing, complaint",
    [
        ('model,objective\nm.mzn,"1,234"\n', ":2: the objective '1,234' may be 1234 or 1.234"),
        ("model;objective\nm.mzn;1.234\n", ":2: the objective '1.234' may be 1.234 or 1234"),
        ("model,objective\nm.mzn,1.23457E+15\n", ":2: .* has lost digits"),
        ("model,objective\nm.mzn,8,5\n", ":2: this row has 3 cells"),
        ("title\nmodel,Objective value\nm.mzn,8\n", ":2: there is a column 'Objective value'"),
        ("model,objective,Objective\nm.mzn,8,9\n", ":1: two columns are named 'Objective'"),
        ('model,note\nm.mzn,"open\nn.mzn,\n', ":2: a quote is opened"),
        ("model\nкафе.mzn\n".encode("cp1251"), "read as Windows-1252"),
        (b"PK\x03\x04", "Save it as CSV"),
    ],
)
def test_an_ambiguous_list_is_refused_with_the_cause(folder, listing, complaint):
    save(folder / "cases.csv", listing)
    with pytest.raises(InputError, match=complaint):
        find_cases(folder)


def test_a_row_goes_only_for_a_new_result(tmp_path):
    path = save(tmp_path / "out.csv", RESULTS)
    results = ResultFile(path)
    assert results.start([job("x,y")], lambda row: True) == [job("x,y")]
    assert kept(path) == ROWS
    results.add(job("x,y").failed("no licence"))
    assert kept(path) == ROWS and results.row_of(job("x,y")).status is Status.ERROR
    results.add(finished(job("x,y")))
    assert kept(path) == [ROWS[0], finished(job("x,y")), ROWS[2]]


def test_two_benchmarks_on_one_file_keep_each_others_rows(tmp_path):
    one, other = ResultFile(tmp_path / "out.csv"), ResultFile(tmp_path / "out.csv")
    one.add(finished(job("a")))
    other.add(finished(job("b")))
    one.add(finished(job("a"), 2))
    assert kept(tmp_path / "out.csv") == [finished(job("a"), 2), finished(job("b"))]


@pytest.mark.parametrize("name", ["=1+1", "@SUM(1)", "-x", "+x", "'=x"])
def test_a_name_is_no_formula(tmp_path, name):
    ResultFile(tmp_path / "out.csv").add(finished(job(name), -5))
    cells = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))[1]
    assert (cells[1], cells[7]) == (f"'{name}", "-5")
    assert kept(tmp_path / "out.csv")[0].instance == name


def test_names_stay_text_in_tables_and_plots(tmp_path):
    labels = ["$5_to_$9", "a+b", "a-b", "_a|b"]
    rows = {job("x").case: [Row("m", "x", label, "", 9, Status.OPTIMAL, time=1.0) for label in labels]}
    comparison = Comparison(rows, labels)
    lines = next(tables.summary_tables(comparison)).splitlines()[2:]
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in lines} == {7}
    assert len({path.read_bytes() for path in set(plots.write_plots(comparison, tmp_path))}) == 4
    legend = plots.solved_over_time(comparison).axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [f"{label}: 1 solved" for label in labels]
