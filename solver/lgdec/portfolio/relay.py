"""The Dask task behind one search of `--cluster`.

It starts the same process as `-p` does, and carries its messages to and from the leader through the
scheduler's queues. A process, unlike a thread, can be killed, and leaves the Dask worker responsive.
"""

from __future__ import annotations

import hashlib
import marshal
import tempfile
import time
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from lgdec.errors import InputError
from lgdec.model.goals import Limits
from lgdec.portfolio.channel import Channel
from lgdec.portfolio.leader import start_worker
from lgdec.portfolio.member import SECONDS_BETWEEN_MESSAGES

JOINED = "joined"  # a message: the address of the Dask worker on which a search has started
# Each search asks the scheduler three times a round. This keeps that to some hundreds of calls a second.
SECONDS_FOR_EACH_SEARCH = 0.005


class Job(NamedTuple):
    name: str  # of the queues
    text: bytes  # the FlatZinc, compressed
    settings: dict
    limits: Limits
    digest: str


def seconds_between_rounds(searches: int) -> float:
    return max(SECONDS_BETWEEN_MESSAGES, SECONDS_FOR_EACH_SEARCH * searches)


def source_digest() -> str:
    """A nogood names variables by number, so it is true only in an engine that the same code has loaded."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r", b""))
    return digest.hexdigest()


def run_search(job: Job, number: int) -> None:
    import distributed

    worker = distributed.get_worker()
    if source_digest() != job.digest:
        raise InputError(
            f"the Dask worker at {worker.address} has another build of lgdec. Install this one there."
        )
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
        path = Path(folder, "model.fzn")
        path.write_bytes(zlib.decompress(job.text))
        queues = [
            distributed.Queue(f"{job.name}-{end}", distributed.get_client()) for end in (number, "leader")
        ]
        process, channel = start_worker(str(path), number, job.settings, job.limits)
        try:
            channel.inbox.appendleft((JOINED, worker.address))
            relay(worker, number, channel, queues, seconds_between_rounds(job.settings["processes"]))
        finally:
            process.kill()
            process.wait()
            channel.close()
            for queue in queues:
                queue.close()


def relay(worker: Any, number: int, channel: Channel, queues: list, pause: float) -> None:
    """Until the search ends or is no longer wanted. Dask cancels the tasks of a client that is gone."""
    task = worker.state.tasks[worker.get_current_task()]
    while task.state == "executing" and worker.status.name in ("running", "paused"):
        has_ended = channel.has_ended
        if channel.inbox:
            queues[1].put(
                marshal.dumps((number, [channel.inbox.popleft() for _ in range(len(channel.inbox))]))
            )
        if has_ended:
            return
        for batch in queues[0].get(batch=True):
            for message in marshal.loads(batch):
                channel.send(*message)
        time.sleep(pause)
