"""Messages to and from another process. Threads do the waiting, so a search is never held up."""

from __future__ import annotations

import marshal
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO


class Channel:
    """`on_end` is called, from a thread, once the other side is gone."""

    def __init__(self, source: IO[bytes], sink: IO[bytes], on_end: Callable[[], None] = lambda: None) -> None:
        self.inbox: deque[tuple] = deque()
        self._outbox: SimpleQueue[tuple | None] = SimpleQueue()
        self._reader = Thread(target=self._read, args=(source, on_end), daemon=True)
        self._writer = Thread(target=self._write, args=(sink,), daemon=True)
        self._reader.start()
        self._writer.start()

    def send(self, *message: object) -> None:
        if self._writer.is_alive():
            self._outbox.put(message)

    def close(self) -> None:
        """Waits until all is sent, or the other side is gone."""
        self._outbox.put(None)
        self._writer.join()

    @property
    def has_ended(self) -> bool:
        """Whether all that the other side will ever send is in the inbox."""
        return not self._reader.is_alive()

    def wait_for_end(self) -> None:
        self._reader.join()

    def _read(self, source: IO[bytes], on_end: Callable[[], None]) -> None:
        with suppress(EOFError, OSError, ValueError), source:
            while True:
                self.inbox.append(marshal.loads(source.read(int.from_bytes(source.read(8), "little"))))
        on_end()

    def _write(self, sink: IO[bytes]) -> None:
        with suppress(OSError), sink:
            while (message := self._outbox.get()) is not None:
                data = marshal.dumps(message)
                sink.write(len(data).to_bytes(8, "little") + data)
                sink.flush()
