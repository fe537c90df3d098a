"""`lgdec bench` from the command line, on lgdec, Gecode and mock solvers."""

import csv
import json
import sys
from pathlib import Path

import distributed
import pytest
from click.testing import CliRunner
from tests.protocol.clusters import WITHOUT_LGDEC, cluster

from lgdec.bench import running, scheduling, timing
from lgdec.cli.tool import main

MODEL = """include "lgdec.mzn";
int: limit;
array[1..2, 1..2] of var 0..5: x;
constraint forall(j in 1..2)(x[j, 1] + 2 * x[j, 2] <= limit);
solve :: lgdec_split([lgdec_part(sum(x[j, ..]), x[j, ..]) | j in 1..2]) maximize sum(x);
"""
SOLUTION = 'print("x = 3;\\n----------", flush=True)\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "split").mkdir()
    (tmp_path / "split/pairs.mzn").write_text(MODEL)
    (tmp_path / "split/nine.dzn").write_text("limit = 9;")
    (tmp_path / "split/seven.dzn").write_text("limit = 7;")
    (tmp_path / "split/optima.csv").write_text("instance,optimum\nnine,14\nseven,12\n")
    (tmp_path / "tiny.mzn").write_text("var 1..5: x; solve maximize x;")
    return tmp_path


def bench(*arguments):
    return CliRunner().invoke(main, ["bench", *map(str, arguments)], catch_exceptions=False)


def rows():
    with open("results/bench.csv", newline="") as file:
        return list(csv.DictReader(file))


def mock_solver(folder, script):
    """The setting for a solver that runs this Python."""
    program = folder / "mock"
    program.write_text(f"#!{sys.executable}\nimport os, signal, sys, time\n{script}")
    program.chmod(0o755)
    fields = {"id": "org.example.mock", "name": "mock", "version": "1", "executable": str(program)}
    (folder / "mock.msc").write_text(json.dumps(fields))
    return "mock=mock.msc"


def test_the_papers_settings_beside_a_peer_with_tables_and_plots(folder):
    result = bench(
        "split", "--only", "*/nine", "--paper", "-s", "gecode", "--each", "--plot", "plots", "-j", 2
    )
    assert result.exit_code == 0, result.output
    runs = {row["setting"]: row for row in rows()}
    assert len(runs) == 7
    assert {(row["status"], row["objective"]) for row in runs.values()} == {("optimal", "14")}
    assert runs["search"]["parts"] == "2" and runs["search"]["root_bound"] == "14"
    assert len(runs["search"]["sub_time_shares"].split()) == 10
    assert int(runs["gecode"]["failures"]) > 0
    for title in ("Speed-up over off", "gecode beside off", "1 of 1 cases have one"):
        assert title in result.output
    for name in ("solved", "scatter-lagrange-paper"):
        assert (folder / f"plots/{name}.png").read_bytes().startswith(b"\x89PNG")


def test_each_kind_of_answer(folder):
    (folder / "kinds").mkdir()
    (folder / "kinds/least.mzn").write_text('var 1..5: x; solve minimize 2 - 3 * x; output ["no objective"];')
    (folder / "kinds/some.mzn").write_text("var 1..5: x; solve satisfy;")
    (folder / "kinds/none.mzn").write_text("var 1..5: x; constraint x > 7; solve satisfy;")
    (folder / "kinds/typo.mzn").write_text("var 1..5: x; solve maximize y;")
    result = bench("kinds", "-s", "gecode")
    assert {row["problem"]: (row["status"], row["objective"]) for row in rows()} == {
        "least": ("optimal", "-13"),
        "some": ("satisfiable", ""),
        "none": ("unsatisfiable", ""),
        "typo": ("error", ""),
    }
    assert result.exit_code == 1 and "undefined identifier" in result.output and "typo.mzn" in result.output


def test_a_model_with_an_array_indexed_by_an_enum():
    library = Path(__file__).parents[2]
    result = bench(library, "--set", "small", "--variants", "--only", "nurse_alt", "-s", "off")
    assert result.exit_code == 0 and {row["status"] for row in rows()} == {"optimal"}


def test_an_interrupted_benchmark_resumes(monkeypatch):
    def interrupt_second(job):
        if job.case.instance == "seven":
            raise KeyboardInterrupt
        return running.run_job(job)

    with monkeypatch.context() as patch:
        patch.setattr(scheduling, "run_job", interrupt_second)
        assert bench("split", "-s", "gecode").exit_code == 1
    (first,) = rows()
    assert "Left out: 1 of 2" in bench("split", "-s", "gecode", "--no-run").output
    assert bench("split", "-s", "gecode").exit_code == 0
    assert rows()[0] == first and [row["instance"] for row in rows()] == ["nine", "seven"]
    assert "has 0 already" in bench("split", "-s", "gecode", "--redo", "gecode").output
    assert len(rows()) == 2


def test_an_answer_against_the_recorded_optimum_fails(folder):
    (folder / "split/optima.csv").write_text("instance,optimum\nnine,15\n")
    result = bench("split", "--only", "*/nine", "-s", "gecode")
    assert result.exit_code == 1 and "WRONG pairs/nine: gecode says optimal 14" in result.stdout


def test_answers_against_each_other_fail(folder):
    result = bench("tiny.mzn", "-s", "gecode", "-s", mock_solver(folder, SOLUTION + 'print("=" * 10)'))
    assert result.exit_code == 1 and "gecode says optimal 5, but mock says optimal 3" in result.output


def test_a_solver_that_ignores_the_limit_is_killed_and_its_best_is_kept(folder, monkeypatch):
    monkeypatch.setattr(timing, "SECONDS_TO_DIE", 0.1)
    script = 'signal.signal(signal.SIGTERM, signal.SIG_IGN)\nprint("%%%mzn-stat: objectiveBound=5")\n'
    result = bench("tiny.mzn", "-t", 2, "-s", mock_solver(folder, script + SOLUTION + "time.sleep(600)"))
    assert result.exit_code == 0 and "3 / 5" in result.output
    assert rows()[0]["status"] == "feasible"


def test_a_crash_is_reported_and_run_again_next_time(folder):
    result = bench("tiny.mzn", "-s", mock_solver(folder, SOLUTION + 'sys.exit("out of cheese")'))
    assert result.exit_code == 1 and "ERROR tiny, mock: out of cheese" in result.output
    assert bench("tiny.mzn", "-s", mock_solver(folder, SOLUTION)).exit_code == 0
    assert [row["status"] for row in rows()] == ["feasible"]


def test_an_unknown_solver_stops_the_benchmark_before_any_run():
    result = bench("tiny.mzn", "-s", "gecode", "-s", "gecod")
    assert result.exit_code == 1 and "gecod is neither" in result.output and rows() == []


@pytest.mark.parametrize("option, package", [("--plot", "matplotlib"), ("--cluster", "distributed")])
def test_a_missing_extra_is_named(monkeypatch, option, package):
    monkeypatch.setitem(sys.modules, package, None)
    result = bench("tiny.mzn", option, "anything")
    assert result.exit_code == 1 and f"pip install {package}" in result.output


def test_a_cluster_that_loses_a_worker_gives_every_row_once(folder):
    # The first run with seed 3 kills the worker that started it.
    victim = folder / "victim"
    script = f"""
if sys.argv[2] == "3" and not os.path.exists({str(victim)!r}):
    assert os.getppid() in map(int, sys.argv[3:5])
    open({str(victim)!r}, "w").close()
    os.kill(os.getppid(), signal.SIGKILL)
    sys.exit()
"""
    mock_solver(folder, script + SOLUTION)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
    ) as local:
        pids = [nanny.pid for nanny in local.workers.values()]
        settings = [f"-s{seed}=mock.msc -r {seed} {pids[0]} {pids[1]}" for seed in range(6)]
        result = bench("tiny.mzn", *settings, "--cluster", local.scheduler_address)
    assert result.exit_code == 0, result.output
    assert victim.exists()
    assert sorted((row["setting"], row["objective"]) for row in rows()) == [(str(n), "3") for n in range(6)]


@pytest.mark.parametrize(
    "machine, setup", [("scheduler", {"scheduler": WITHOUT_LGDEC}), ("worker", {"workers": [WITHOUT_LGDEC]})]
)
def test_a_machine_without_lgdec_gets_one_line(folder, machine, setup):
    with cluster(folder, **setup) as (address, _):
        result = bench("tiny.mzn", "--cluster", address)
    line = result.stderr.splitlines()[-1]
    assert result.exit_code == 1 and line.startswith(f"Error: the Dask {machine} at") and "no lgdec" in line


@pytest.mark.parametrize("limit, seconds", [("90", "90.0"), ("1100ms", "1.1"), ("2m", "120.0")])
def test_a_time_limit_with_a_unit(limit, seconds):
    assert bench("tiny.mzn", "-s", "gecode", "-t", limit).exit_code == 0
    assert rows()[0]["time_limit"] == seconds
