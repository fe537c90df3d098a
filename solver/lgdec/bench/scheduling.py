"""Running many jobs, here or on a Dask cluster. Rows come back as the runs end."""

import tempfile
from collections.abc import Generator, Sequence
from concurrent import futures
from pathlib import Path

import minizinc

from lgdec.bench.results import Job, Row
from lgdec.bench.running import run_job
from lgdec.bench.solvers import find_program
from lgdec.errors import InputError
from lgdec.install.driver import find_minizinc
from lgdec.portfolio.dask_client import CONNECT_SECONDS, connect  # noqa: F401


def run_here(jobs: Sequence[Job], at_once: int) -> Generator[Row, None, None]:
    with tempfile.TemporaryDirectory() as scratch:
        for solver in {job.setting.solver for job in jobs}:
            # A misspelt name should stop the benchmark now, not fill it with errors.
            find_program(solver, minizinc.Driver(find_minizinc()), Path(scratch))
    pool = futures.ThreadPoolExecutor(at_once)
    try:
        for future in futures.as_completed([pool.submit(run_job, job) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Row, None, None]:
    """The scheduler gives a dead worker's jobs to another, and each job has one future, so one row."""
    import distributed

    with connect(address) as client:
        pending = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(pending, loop=client.loop):
            try:
                row = future.result()
            except futures.CancelledError:
                raise InputError(f"lost the scheduler at {address}. The same command resumes.") from None
            except distributed.KilledWorker:
                row = pending[future].failed("every worker that took this run died")
            except ImportError as error:  # a worker that joined after the check
                raise InputError(
                    f"a Dask worker cannot run lgdec: {error}. The same command resumes."
                ) from None
            # Else the death of the worker that holds the result would have it computed again.
            future.release()
            yield row
