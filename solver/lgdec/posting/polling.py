"""Keeps the clock in sight while a long constraint is posted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import TypeVar

    Item = TypeVar("Item")

Poll = Callable[[], None]

# A poll costs about as much as one light step, and this many of those take about a millisecond.
STEPS_BETWEEN_POLLS = 1024


def never_stop() -> None:
    pass


def polled(poll: Poll, items: Iterable[Item]) -> Iterator[Item]:
    """The items, for a loop whose steps take microseconds. A loop with heavier steps polls in each."""
    return chain.from_iterable(_batches(poll, iter(items)))


def _batches(poll: Poll, items: Iterator[Item]) -> Iterator[list[Item]]:
    while batch := list(islice(items, STEPS_BETWEEN_POLLS)):
        yield batch
        if len(batch) < STEPS_BETWEEN_POLLS:
            return
        poll()
