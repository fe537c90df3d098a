"""Rules for precedences and resources."""

from itertools import chain, product, starmap
from typing import NamedTuple, Protocol

from lgdec.check.box import Box, View


class Window(NamedTuple):
    """A task cut to its least duration, which runs somewhere from `release` up to `deadline`."""

    release: int
    deadline: int
    length: int

    @property
    def latest_start(self) -> int:
        return self.deadline - self.length

    @property
    def earliest_end(self) -> int:
        return self.release + self.length


def window(box: Box, start: View, duration: View) -> Window:
    return Window(box.low(start), box.high(start) + box.low(duration), box.low(duration))


def refutes_precedence(box: Box, start: View, duration: View, later: View, literal: int) -> bool:
    return box.is_true(literal) and box.low(start) + box.low(duration) > box.high(later)


def refutes_successors(
    box: Box, start: View, duration: View, laters: list[View], literals: list[int]
) -> bool:
    return any(refutes_precedence(box, start, duration, *pair) for pair in zip(laters, literals, strict=True))


def refutes_predecessors(
    box: Box, starts: list[View], durations: list[View], later: View, literals: list[int]
) -> bool:
    return any(
        refutes_precedence(box, start, duration, later, literal)
        for start, duration, literal in zip(starts, durations, literals, strict=True)
    )


def refutes_cumulative(
    box: Box,
    starts: list[View],
    durations: list[View],
    demands: list[View],
    capacity: View,
    is_lazy: bool = False,
) -> bool:
    """Some task has no start at which it fits beside the parts of the others that are certain."""
    tasks = [
        (window(box, start, duration), box.low(demand))
        for start, duration, demand in zip(starts, durations, demands, strict=True)
    ]
    tasks = [(task, height) for task, height in tasks if task.length > 0]
    limit = box.high(capacity)
    for index, (task, height) in enumerate(tasks):
        parts = [
            (other.latest_start, other.earliest_end, demand)
            for other, demand in tasks[:index] + tasks[index + 1 :]
            if other.latest_start < other.earliest_end
        ]
        # A task that fits at all still does once it is moved back to its release or to the end of a part.
        candidates = [task.release] + [end for _, end, _ in parts if task.release < end <= task.latest_start]
        if all(height + peak(parts, start, start + task.length) > limit for start in candidates):
            return True
    return False


def peak(parts: list[tuple[int, int, int]], first: int, stop: int) -> int:
    times = [first] + [begin for begin, _, _ in parts if first < begin < stop]
    return max(sum(demand for begin, end, demand in parts if begin <= time < end) for time in times)


def refutes_energy(
    box: Box, starts: list[View], durations: list[View], demands: list[View], capacity: View
) -> bool:
    """Some window cannot hold what the tasks surely put into it, or else the timetable fails."""
    tasks = [
        (window(box, start, duration), box.low(demand))
        for start, duration, demand in zip(starts, durations, demands, strict=True)
    ]

    def is_overloaded(begin: int, end: int) -> bool:
        energy = sum(
            height * max(0, min(end - begin, task.length, task.earliest_end - begin, end - task.latest_start))
            for task, height in tasks
        )
        return begin < end and energy > box.high(capacity) * (end - begin)

    # The windows of Baptiste, Le Pape and Nuijten (1999). No other is overloaded unless one of these is.
    begins = {time for task, _ in tasks for time in (task.release, task.latest_start, task.earliest_end)}
    ends = {time for task, _ in tasks for time in (task.deadline, task.latest_start, task.earliest_end)}
    mirrors = {task.release + task.deadline for task, _ in tasks}
    windows = chain(
        product(begins, ends),
        ((begin, mirror - begin) for begin in begins for mirror in mirrors),
        ((mirror - end, end) for end in ends for mirror in mirrors),
    )
    return any(starmap(is_overloaded, windows)) or refutes_cumulative(
        box, starts, durations, demands, capacity
    )


def earliest_finish(tasks: list[Window]) -> int:
    """When the last of some tasks, at least one, can end if deadlines are ignored."""
    time = min(task.release for task in tasks)
    for task in sorted(tasks):
        time = max(time, task.release) + task.length
    return time


def has_late_task(tasks: list[Window]) -> bool:
    """Whether the tasks that must precede some task leave it no time."""
    for index, task in enumerate(tasks):
        others = tasks[:index] + tasks[index + 1 :]
        groups = [[other for other in others if other.latest_start < task.earliest_end]]
        for deadline in {other.deadline for other in others}:
            due = [other for other in others if other.deadline <= deadline]
            if earliest_finish([*due, task]) > deadline:
                groups.append(due)
        if any(group and earliest_finish(group) > task.latest_start for group in groups):
            return True
    return False


def refutes_sequencing(
    box: Box, starts: list[View], durations: list[View], presences: list[int], is_long: bool = False
) -> bool:
    tasks = [
        window(box, start, duration)
        for start, duration, presence in zip(starts, durations, presences, strict=True)
        if box.is_true(presence) and box.low(duration) > 0
    ]
    mirrored = [Window(-task.deadline, -task.release, task.length) for task in tasks]
    return has_late_task(tasks) or has_late_task(mirrored)


class Rectangles(Protocol):
    columns: tuple[list[View], list[View], list[View], list[View]]
    is_strict: bool


def refutes_non_overlap(box: Box, rectangles: Rectangles, own: int, is_redundant: bool) -> bool:
    """Wherever this rectangle lies, some other one can lie on none of its four sides."""
    x, y, dx, dy = rectangles.columns

    def is_solid(index: int) -> bool:
        return rectangles.is_strict or not (box.contains(dx[index], 0) or box.contains(dy[index], 0))

    others = [other for other in range(len(x)) if other != own and is_solid(other)]

    def clashes(starts: list[View], sizes: list[View]) -> list[set[int]]:
        """Along one axis, at each place that is as far down as it can be without a new clash."""
        low, high = box.low(starts[own]), box.high(starts[own])
        ends = {other: box.low(starts[other]) + box.low(sizes[other]) for other in others}
        return [
            {other for other in others if box.high(starts[other]) - box.low(sizes[own]) < place < ends[other]}
            for place in {low, *ends.values()}
            if low <= place <= high
        ]

    return is_solid(own) and all(one & two for one, two in product(clashes(x, dx), clashes(y, dy)))


RULES = {
    "NonOverlap": refutes_non_overlap,
    "Successors": refutes_successors,
    "Predecessors": refutes_predecessors,
    "Cumulative": refutes_cumulative,
    "Energy": refutes_energy,
    "Sequencing": refutes_sequencing,
}
