"""`--cluster`: the further searches run on a Dask cluster. This is the leader's side; see `relay.py`.

All that waits on the network does so in a thread, so the search and the time limit never do.
"""

from __future__ import annotations

import marshal
import uuid
import zlib
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Event, Thread
from typing import Any

from lgdec.errors import InputError, Interrupted
from lgdec.model.goals import Limits
from lgdec.options import Settings
from lgdec.portfolio.dask_client import connect, first_line
from lgdec.portfolio.leader import MOST_PROCESSES
from lgdec.portfolio.member import SOLUTION
from lgdec.portfolio.relay import JOINED, Job, run_search, seconds_between_rounds, source_digest

# MiniZinc 2.6 kills a solver 0.2 s after it has asked it to stop.
SECONDS_TO_STOP = 0.1


class Cluster:
    """A connection, and the FlatZinc for the workers."""

    def __init__(
        self, address: str, text: bytes, poll: Callable[[], None], warn: Callable[[str], None]
    ) -> None:
        self.address = address
        self.warn = warn
        outcome: list = []

        def reach() -> None:
            try:
                self.text = zlib.compress(text, 1)
                outcome.append(connect(address))
            except Exception as error:
                outcome.append(error)

        thread = Thread(target=reach, daemon=True)
        thread.start()
        try:
            while not outcome:
                poll()
                thread.join(0.01)
        except Interrupted:
            warn(f"stopped before the Dask scheduler at {address} had answered")
            raise
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        self.client: Any = outcome[0]


class RemoteChannel:
    """Like a `Channel`. Nothing is kept for a search that is still waiting for a worker."""

    def __init__(self, workers: ClusterWorkers) -> None:
        self.workers = workers
        self.inbox: deque[tuple] = deque()
        self.outbox: deque[tuple] = deque()
        self.has_joined = False
        self.last_found: tuple | None = None

    def send(self, *message: object) -> None:
        if message[0] == SOLUTION:
            self.workers.last_sent = message
        if self.has_joined:
            self.outbox.append(message)

    def receive(self, message: tuple) -> None:
        if message[0] == JOINED:
            # It may be late, or take the place of a search whose worker was lost.
            self.has_joined = True
            self.outbox.extend(filter(None, (self.workers.last_sent, self.last_found)))
            self.workers.log(f"a search has started on {message[1]}")
        else:
            self.last_found = message if message[0] == SOLUTION else self.last_found
            self.inbox.append(message)


class ClusterWorkers:
    """Like `leader.Workers`. Dask gives a lost worker's search to another."""

    def __init__(
        self, cluster: Cluster, settings: Settings, limits: Limits, log: Callable[[str], None]
    ) -> None:
        self.cluster = cluster
        self.log = log
        self.channels = [RemoteChannel(self) for _ in range(min(settings.processes, MOST_PROCESSES) - 1)]
        self.last_sent: tuple | None = None
        self.fault: InputError | None = None
        self._stopping = Event()
        self._thread = Thread(target=self._serve, args=(settings, limits), daemon=True)
        self._thread.start()

    @property
    def are_running(self) -> bool:
        return not self._stopping.is_set()

    def check(self) -> None:
        if self.fault is not None:
            raise self.fault

    def stop(self) -> None:
        """If this does not reach the workers in time, the end of the connection does."""
        if self.are_running:
            self._stopping.set()
            self._thread.join(SECONDS_TO_STOP)

    def _serve(self, settings: Settings, limits: Limits) -> None:
        import distributed

        client, name, count = self.cluster.client, f"lgdec-{uuid.uuid4().hex}", len(self.channels)
        queues, futures = [], []
        try:
            queues += [distributed.Queue(f"{name}-{number}", client) for number in (*range(count), "leader")]
            job = Job(name, self.cluster.text, vars(settings), limits, source_digest())
            # Each task has its own copy, or Dask would crowd them onto the worker that held it.
            futures += [client.submit(partial(run_search, job), n, key=f"{name}-{n}") for n in range(count)]
            running = dict(enumerate(futures))
            while self.are_running:
                self._stopping.wait(seconds_between_rounds(count))
                self._exchange(queues)
                for number in [number for number, future in running.items() if future.done()]:
                    self._notice_end(number, running.pop(number))
        except Exception as error:
            if self.are_running:
                address = self.cluster.address
                self.cluster.warn(
                    f"lost the Dask scheduler at {address} ({first_line(error)}): searching alone"
                )
        finally:
            for channel in self.channels:
                channel.has_joined = False
            with suppress(Exception):
                client.cancel(futures)
                for queue in queues:
                    queue.close()

    def _exchange(self, queues: list) -> None:
        for batch in queues[-1].get(batch=True):
            number, messages = marshal.loads(batch)
            for message in messages:
                self.channels[number].receive(message)
        for channel, queue in zip(self.channels, queues, strict=False):
            if channel.outbox and self.are_running:
                queue.put(marshal.dumps([channel.outbox.popleft() for _ in range(len(channel.outbox))]))

    def _notice_end(self, number: int, future: Any) -> None:
        self.channels[number].has_joined = False
        error = future.exception()
        if isinstance(error, InputError):
            self.fault = error
        elif error is not None:
            self.cluster.warn(f"a search on the cluster has failed: {first_line(error)}")
