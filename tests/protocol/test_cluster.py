"""`-p N --cluster`, on a Dask cluster of this machine's own processes."""

import signal

import distributed
import psutil
import pytest
from tests.queries.models import run_model

from .clusters import WITHOUT_LGDEC, cluster, wait_until
from .programs import COMPLETE, HANG_SECONDS, SEPARATOR, UNPROVABLE, finish, pigeons, run, start

BEST = ["last = 14;", SEPARATOR]
# The leader follows the annotation, and tries for ever to seat the pigeons in 13 holes. That would also need
# three further pigeons in two holes, which a worker, searching by activity, soon finds impossible.
NEEDS_A_WORKER = (
    "var 1..3: a; var 1..3: b; var 1..3: c;"
    + pigeons(14, "minimize last").partition("solve")[0]
    + "constraint int_ne(a,b); constraint int_ne(a,c); constraint int_ne(b,c);"
    + "".join(f"constraint int_lin_le([1,-1],[{x},last],-11);" for x in "abc")
    + "solve"
    + pigeons(14, "minimize last").partition("solve")[2]
)


def searches(processes):
    return [
        child
        for each in processes[1:]
        if each.poll() is None
        for child in psutil.Process(each.pid).children()
    ]


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("dask"), workers=["", ""]) as found:
        yield found


def start_on(address, folder, text, *flags):
    """Returns once both searches run."""
    leader = start(folder, text, "-v", "-p", 3, "--cluster", address, *flags)
    for _ in range(2):
        next(line for line in leader.stderr if "a search has started" in line)
    return leader


def assert_idle(address, processes):
    wait_until(lambda: not searches(processes))
    with distributed.Client(address, set_as_default=False) as client:
        wait_until(lambda: not any(client.processing().values()))


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_signal_leaves_nothing_running(tmp_path, machines, name):
    leader = start_on(machines[0], tmp_path, UNPROVABLE, "-t", 1000 * HANG_SECONDS)
    assert len(searches(machines[1])) == 2
    leader.send_signal(getattr(signal, name))
    assert finish(leader).stdout.splitlines() == (BEST if name == "SIGTERM" else [])
    assert_idle(*machines)


def test_the_time_limit_leaves_nothing_running(tmp_path, machines):
    done = run(tmp_path, UNPROVABLE, "-p", 3, "--cluster", machines[0], "-t", 5000)
    assert (done.stdout.splitlines(), done.stderr) == (BEST, "")
    assert_idle(*machines)


def test_two_goals_through_minizinc(tmp_path, machines):
    model = """include "experimental.mzn"; var 0..3: a; var 0..3: b; constraint a + b <= 4;
        solve :: goal_hierarchy([max_goal(a + b), max_goal(b)]) satisfy;"""
    done = run_model(tmp_path, model, "-p", 3, "--cluster", machines[0])
    assert (done.stdout.splitlines(), done.stderr) == (["a = 1;", "b = 3;", SEPARATOR, COMPLETE], "")
    assert_idle(*machines)


def test_the_optimum_is_proved_although_a_worker_is_lost(tmp_path):
    # The first worker dies as it starts its search. The second joins afterwards, and has no file to read.
    dying = "import os, lgdec.portfolio.relay as relay\nrelay.relay = lambda *_: os._exit(7)\n"
    with cluster(tmp_path, workers=[dying]) as (address, processes):
        leader = start(tmp_path, NEEDS_A_WORKER, "-p", 2, "--cluster", address, "--presolve", "off")
        assert processes[1].wait(HANG_SECONDS) == 7 and leader.poll() is None
        (tmp_path / "model.fzn").unlink()
        processes.add_worker()
        done = finish(leader)
        assert (done.stdout.splitlines(), done.stderr) == ([*BEST, COMPLETE], "")


def test_a_lost_scheduler_loses_no_solution(tmp_path):
    with cluster(tmp_path, workers=["", ""]) as (address, processes):
        leader = start_on(address, tmp_path, UNPROVABLE, "-t", 1000 * HANG_SECONDS)
        running = searches(processes)
        processes[0].kill()
        next(line for line in leader.stderr if "lost the Dask scheduler" in line)
        leader.terminate()
        assert finish(leader).stdout.splitlines() == BEST
        wait_until(lambda: not any(each.is_running() and each.status() != "zombie" for each in running))


@pytest.mark.parametrize(
    "machine, setup", [("scheduler", {"scheduler": WITHOUT_LGDEC}), ("worker", {"workers": [WITHOUT_LGDEC]})]
)
def test_a_machine_without_lgdec_gets_one_line(tmp_path, machine, setup):
    with cluster(tmp_path, **setup) as (address, _):
        done = run(tmp_path, "solve satisfy;", "-p", 2, "--cluster", address)
    (line,) = done.stderr.splitlines()
    assert (
        done.returncode == 1
        and line.startswith(f"lgdec: error: the Dask {machine} at")
        and "no lgdec" in line
    )
