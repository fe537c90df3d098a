"""A Dask scheduler and workers on this machine, each a process that a test can end."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import distributed
from tests.protocol.programs import HANG_SECONDS

WITHOUT_LGDEC = "import sys; sys.modules['lgdec'] = None\n"
SCHEDULER = """
import asyncio, distributed, sys
async def main():
    options = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    async with distributed.Scheduler(scheduler_file=sys.argv[1], **options) as scheduler:
        await scheduler.finished()
asyncio.run(main())
"""
WORKER = """
import asyncio, distributed, sys
async def main():
    options = dict(host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0", local_directory=".")
    async with distributed.Worker(sys.argv[1], **options) as worker:
        await worker.finished()
asyncio.run(main())
"""


def wait_until(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


class Processes(list):
    """The scheduler, then the workers. `add_worker()` starts one more."""


@contextmanager
def cluster(folder, scheduler="", workers=()):
    """Each argument is Python to run first. Gives the address and the processes."""
    folder = folder / "cluster"
    folder.mkdir()
    file = folder / "scheduler.json"
    processes = Processes()
    with ExitStack() as stack:

        def start(program, argument):
            process = subprocess.Popen(
                [sys.executable, "-c", program, argument], cwd=folder, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            processes.append(process)

        start(scheduler + SCHEDULER, file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("\n}"))
        address = json.loads(file.read_text())["address"]
        processes.add_worker = lambda preamble="": start(preamble + WORKER, address)
        for preamble in workers:
            processes.add_worker(preamble)
        if workers:
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(len(workers), timeout=HANG_SECONDS)
        yield address, processes
