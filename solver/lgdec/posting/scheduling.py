"""cumulative, disjunctive and diffn."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from lgdec.engine.engine import FALSE_LITERAL, TRUE_LITERAL, VALUE_LIMIT, Engine, IntView, constant
from lgdec.posting.domains import span
from lgdec.posting.polling import polled
from lgdec.posting.sums import post_at_most
from lgdec.propagators.cumulative import Cumulative
from lgdec.propagators.precedences import Predecessors, Successors
from lgdec.propagators.sequencing import Sequencing

# Up to this many tasks on one machine, each pair gets a Boolean for its order: some 7,000 in all.
MOST_ORDERED_TASKS = 120
# `Sequencing` takes quadratic time: about 2 ms a run for this many tasks.
MOST_SEQUENCED_TASKS = 1000
# Past this many it runs only now and then. At each node, it kept a dive over 1,000 from ending in 2 s.
MOST_TASKS_AT_EACH_NODE = 200
# `Energy` takes quadratic time too.
MOST_ENERGETIC_TASKS = 300
# The sums for tasks at fixed times may take quadratic memory.
MOST_SUMMED_TASKS = 1000
# A timetable that pushes every task after each decision makes quadratically many events in a dive. For this
# many tasks on one machine they take about 20 MB.
MOST_PUSHED_TASKS = 600
# Order Booleans for this many pairs of rectangles (200 that can all meet) take 30 MB and 0.2 s to make.
MOST_ORDERED_PAIRS = 20_000
# To find which pairs of this many can meet takes 0.2 s as well.
MOST_COMPARED_RECTANGLES = 1000
# Past this many, a sweep finds a free place for the rectangle that search turns to, beside the Booleans.
# Without it, labelling 150 loose rectangles corner by corner found no solution in 2 s.
MOST_UNSWEPT_RECTANGLES = 80


class Task(NamedTuple):
    start: IntView
    duration: IntView
    presence: int = TRUE_LITERAL


class Orders:
    """Collects literals that put one task before another, to post them task by task."""

    def __init__(self, engine: Engine, tasks: list[Task]) -> None:
        self.engine = engine
        self.tasks = tasks
        self.earliest_starts = [engine.lower(task.start) for task in tasks]
        self.latest_starts = [engine.upper(task.start) for task in tasks]
        self.earliest_ends = [engine.lower(task.start) + engine.lower(task.duration) for task in tasks]
        self.latest_ends = [engine.upper(task.start) + engine.upper(task.duration) for task in tasks]
        self.successors: list[dict[int, int]] = [{} for _ in tasks]
        self.predecessors: list[dict[int, int]] = [{} for _ in tasks]

    def are_apart(self, one: int, other: int) -> bool:
        ends, starts = self.latest_ends, self.earliest_starts
        return ends[one] <= starts[other] or ends[other] <= starts[one]

    def new_literal(self, first: int, second: int) -> int:
        if self.earliest_ends[first] > self.latest_starts[second]:
            return FALSE_LITERAL
        literal = self.engine.new_boolean()
        self.add(literal, first, second)
        return literal

    def add(self, literal: int, first: int, second: int) -> None:
        start, duration, _ = self.tasks[first]
        later = self.tasks[second].start
        if later.side >> 1 in (start.side >> 1, duration.side >> 1) or start.side == duration.side ^ 1:
            # A sum merges the shared variable, where bounds would chase each other.
            post_at_most(self.engine, [(1, start), (1, duration), (-1, later)], 0, literal)
        else:
            self.successors[first][second] = self.predecessors[second][first] = literal

    def post(self) -> None:
        tasks = self.tasks
        for task, after, before in zip(tasks, self.successors, self.predecessors, strict=True):
            self.engine.poll()
            if after:
                laters = [tasks[other].start for other in after]
                self.engine.post(Successors, task.start, task.duration, laters, list(after.values()))
            if before:
                starts = [tasks[other].start for other in before]
                durations = [tasks[other].duration for other in before]
                self.engine.post(Predecessors, starts, durations, task.start, list(before.values()))


def horizon(engine: Engine, tasks: list[Task]) -> int:
    latest_end = max(engine.upper(task.start) + engine.upper(task.duration) for task in tasks)
    return latest_end - min(engine.lower(task.start) for task in tasks)


def suits_order_booleans(engine: Engine, tasks: list[Task]) -> bool:
    return len(tasks) <= MOST_ORDERED_TASKS


def order_pairs(engine: Engine, tasks: list[Task], pairs: Iterable[tuple[int, int]], is_strict: bool) -> None:
    """Keep the two tasks of each pair apart, unless one is absent or, if not strict, takes no time."""
    orders = Orders(engine, tasks)
    excuses = []
    for task in tasks:
        literals = [task.presence ^ 1, FALSE_LITERAL if is_strict else engine.at_most(task.duration, 0)]
        excuses.append([literal for literal in literals if engine.truth(literal) >= 0])
    for one, other in polled(engine.poll, pairs):
        if orders.are_apart(one, other):
            continue
        pair_excuses = excuses[one] + excuses[other]
        if pair_excuses:
            choices = [orders.new_literal(one, other), orders.new_literal(other, one)]
            engine.add_clause(choices + pair_excuses)
            for excuse in pair_excuses:
                for choice in choices:
                    engine.add_clause([excuse ^ 1, choice ^ 1])
        else:
            literal = engine.new_boolean()
            orders.add(literal, one, other)
            orders.add(literal ^ 1, other, one)
    orders.post()


def all_pairs(engine: Engine, count: int) -> Iterator[tuple[int, int]]:
    """There can be millions, so this keeps an eye on the time limit."""
    for one in range(count):
        engine.poll()
        for other in range(one + 1, count):
            yield one, other


def add_sequencing(engine: Engine, tasks: list[Task]) -> None:
    if not 3 <= len(tasks) <= MOST_SEQUENCED_TASKS:
        return
    farthest = max(max(-engine.lower(task.start), engine.upper(task.start)) for task in tasks)
    if farthest + sum(engine.upper(task.duration) for task in tasks) < VALUE_LIMIT // 4:
        engine.post(Sequencing, *map(list, zip(*tasks, strict=True)), len(tasks) > MOST_TASKS_AT_EACH_NODE)


def post_machine(engine: Engine, starts: list[IntView], durations: list[IntView], is_strict: bool) -> None:
    for duration in durations:
        engine.require_at_least(duration, 0)
    tasks = [
        Task(*task) for task in zip(starts, durations, strict=True) if is_strict or engine.upper(task[1])
    ]
    if len(tasks) < 2:
        return
    if suits_order_booleans(engine, tasks):
        order_pairs(engine, tasks, all_pairs(engine, len(tasks)), is_strict)
    else:
        post_timetable(engine, starts, durations, [constant(1)] * len(starts), constant(1))
        # The timetable does not see a task that takes no time.
        instants = {
            index for index, task in enumerate(tasks) if is_strict and engine.lower(task.duration) == 0
        }
        if len(instants) * len(tasks) > MOST_ORDERED_PAIRS:
            zeros, ones = [constant(0)] * len(starts), [constant(1)] * len(starts)
            post_sweeps(engine, [starts, zeros, durations, ones], is_strict, is_redundant=False)
        elif instants:
            pairs = [(one, other) for one in sorted(instants) for other in range(len(tasks))]
            order_pairs(engine, tasks, [(a, b) for a, b in pairs if a < b or b not in instants], is_strict)
    add_sequencing(engine, tasks)


def lgdec_disjunctive(engine: Engine, starts: list[IntView], durations: list[IntView]) -> None:
    post_machine(engine, starts, durations, is_strict=False)


def lgdec_disjunctive_strict(engine: Engine, starts: list[IntView], durations: list[IntView]) -> None:
    post_machine(engine, starts, durations, is_strict=True)


def post_timetable(
    engine: Engine, starts: list[IntView], durations: list[IntView], demands: list[IntView], capacity: IntView
) -> None:
    used = [i for i in range(len(starts)) if engine.upper(durations[i]) > 0 and engine.upper(demands[i]) > 0]
    if sum(engine.upper(demands[i]) for i in used) <= engine.lower(capacity):
        return
    for i in used:
        if engine.lower(durations[i]) > 0:
            engine.require_at_least(capacity, engine.lower(demands[i]))
    # The highest tasks first, for short explanations.
    used.sort(key=lambda i: -engine.upper(demands[i]))
    engine.poll()
    columns = [[views[i] for i in used] for views in (starts, durations, demands)]
    engine.post(Cumulative, *columns, capacity, len(used) > MOST_PUSHED_TASKS)


def add_energy(
    engine: Engine, starts: list[IntView], durations: list[IntView], demands: list[IntView], capacity: IntView
) -> None:
    used = [i for i in range(len(starts)) if engine.upper(durations[i]) > 0 and engine.upper(demands[i]) > 0]
    total = sum(engine.upper(demands[i]) for i in used)
    if not 3 <= len(used) <= MOST_ENERGETIC_TASKS or total <= engine.lower(capacity):
        return
    farthest = max(
        max(-engine.lower(starts[i]), engine.upper(starts[i])) + engine.upper(durations[i]) for i in used
    )
    if farthest * (total + engine.upper(capacity)) < VALUE_LIMIT // 8:
        from lgdec.propagators.energy import Energy

        used.sort(key=lambda i: -engine.upper(demands[i]))
        engine.post(Energy, *[[views[i] for i in used] for views in (starts, durations, demands)], capacity)


def lgdec_cumulative(
    engine: Engine, starts: list[IntView], durations: list[IntView], demands: list[IntView], capacity: IntView
) -> None:
    if not starts:
        return
    for size in [*durations, *demands, capacity]:
        engine.require_at_least(size, 0)
    if len(starts) <= MOST_SUMMED_TASKS and all(span(engine, x) == 1 for x in starts + durations):
        post_load_sums(engine, starts, durations, demands, capacity)
        return
    post_timetable(engine, starts, durations, demands, capacity)
    add_energy(engine, starts, durations, demands, capacity)
    tasks = exclusive_tasks(engine, starts, durations, demands, engine.upper(capacity))
    if len(tasks) >= 2 and suits_order_booleans(engine, tasks):
        order_pairs(engine, tasks, all_pairs(engine, len(tasks)), is_strict=False)
    add_sequencing(engine, tasks)


def post_load_sums(
    engine: Engine, starts: list[IntView], durations: list[IntView], demands: list[IntView], capacity: IntView
) -> None:
    """For tasks at fixed times. The load peaks only at a start that is followed by an end."""
    periods = [
        (engine.lower(x), engine.lower(x) + engine.lower(y)) for x, y in zip(starts, durations, strict=True)
    ]
    events = sorted(
        {event for start, end in periods if start < end for event in ((start, True), (end, False))}
    )
    for (time, is_start), (_, is_next_a_start) in pairwise(events):
        if is_start and not is_next_a_start:
            engine.poll()
            running = [
                (1, x) for x, (start, end) in zip(demands, periods, strict=True) if start <= time < end
            ]
            post_at_most(engine, [*running, (-1, capacity)], 0)


def exclusive_tasks(
    engine: Engine, starts: list[IntView], durations: list[IntView], demands: list[IntView], limit: int
) -> list[Task]:
    """Tasks of which no two fit side by side: each is present when it demands more than half the limit."""
    tasks = []
    others = []
    least_demand = limit
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        if engine.upper(duration) == 0:
            continue
        if engine.upper(demand) > limit // 2:
            tasks.append(Task(start, duration, engine.at_least(demand, limit // 2 + 1)))
            least_demand = min(least_demand, max(engine.lower(demand), limit // 2 + 1))
        else:
            others.append((engine.lower(demand), Task(start, duration)))
    # One lower task may clash with all of those as well.
    clashing = [task for demand, task in others if demand + least_demand > limit]
    return tasks + sorted(clashing, key=lambda task: -engine.lower(task.duration))[:1]


def post_sweeps(engine: Engine, columns: list[list[IntView]], is_strict: bool, is_redundant: bool) -> None:
    from lgdec.propagators.non_overlap import NonOverlap, Rectangles

    xs, ys, widths, heights = columns
    rectangles = Rectangles(engine, xs, ys, widths, heights, is_strict)
    for index, (x, y) in polled(engine.poll, enumerate(zip(xs, ys, strict=True))):
        engine.post(NonOverlap, rectangles, index, is_redundant)
        # With every x fixed first, the columns would be too full for any y to fit.
        if span(engine, x) > 2 and span(engine, y) > 2:
            one, other = x.side & ~1, y.side & ~1
            engine.companions[min(one, other)] = max(one, other)


def post_rectangles(
    engine: Engine, x: list[IntView], y: list[IntView], dx: list[IntView], dy: list[IntView], is_strict: bool
) -> None:
    if len(x) < 2:
        return
    across = Orders(engine, [Task(*task) for task in zip(x, dx, strict=True)])
    upward = Orders(engine, [Task(*task) for task in zip(y, dy, strict=True)])
    meeting = (
        pair for pair in all_pairs(engine, len(x)) if not (across.are_apart(*pair) or upward.are_apart(*pair))
    )
    pairs = list(islice(meeting, MOST_ORDERED_PAIRS + 1)) if len(x) <= MOST_COMPARED_RECTANGLES else None
    is_ordered = pairs is not None and len(pairs) <= MOST_ORDERED_PAIRS
    if not is_ordered or len(x) > MOST_UNSWEPT_RECTANGLES:
        post_sweeps(engine, [x, y, dx, dy], is_strict, is_redundant=is_ordered)
    if pairs and is_ordered:
        excuses = [
            [] if is_strict else [engine.equals(width, 0), engine.equals(height, 0)]
            for width, height in zip(dx, dy, strict=True)
        ]
        for one, other in polled(engine.poll, pairs):
            choices = [
                orders.new_literal(*pair)
                for orders in (across, upward)
                for pair in ((one, other), (other, one))
            ]
            engine.add_clause(choices + excuses[one] + excuses[other])
        across.post()
        upward.post()
    if len(x) > 2 and all(engine.lower(size) >= 0 for size in dx + dy):
        # The rectangles that one line cuts must fit along it.
        for starts, durations, demands, crosswise in (x, dx, dy, upward), (y, dy, dx, across):
            room = horizon(engine, crosswise.tasks)
            if room <= VALUE_LIMIT:
                post_timetable(engine, starts, durations, demands, constant(room))


def lgdec_diffn(
    engine: Engine, x: list[IntView], y: list[IntView], dx: list[IntView], dy: list[IntView]
) -> None:
    post_rectangles(engine, x, y, dx, dy, is_strict=True)


def lgdec_diffn_nonstrict(
    engine: Engine, x: list[IntView], y: list[IntView], dx: list[IntView], dy: list[IntView]
) -> None:
    post_rectangles(engine, x, y, dx, dy, is_strict=False)
