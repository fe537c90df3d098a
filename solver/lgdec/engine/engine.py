"""The owner of a `State`, and the way to build a problem in it. Building happens at the root."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.lgdec.engine.bounds import (
    lower,
    negated,
    root_lower,
    side_bound,
    side_contains,
    upper,
    value_index,
)
from cython.cimports.lgdec.engine.changes import reason_of, set_lower
from cython.cimports.lgdec.engine.clauses import add_clause, add_group
from cython.cimports.lgdec.engine.memory import push_int
from cython.cimports.lgdec.engine.recording import grow_trail
from cython.cimports.lgdec.engine.state import (
    BINARY,
    FALSE,
    INTEGER,
    TRUE,
    State,
    View,
    i32,
    i64,
)
from cython.cimports.lgdec.engine.variables import (
    bound_literal,
    equality_literal,
    mark_hole,
    new_boolean,
    new_integer,
)
from cython.cimports.libc.stdlib import free

from lgdec.errors import Unsatisfiable

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

TRUE_LITERAL = TRUE
FALSE_LITERAL = FALSE
VALUE_LIMIT = 4611686018427387903

# A wider gap in a domain is bridged by a clause, which takes about the memory of this many marked holes.
LONGEST_MARKED_GAP = 8
# A domain with such gaps and up to this many values gets a literal for each, for branching to count.
MOST_LISTED = 300
# A propagation is traced for creeping bounds once it has run this many propagators. Most end sooner, and
# this many runs cost about as much as the search for a short cycle.
RUNS_BEFORE_TRACING = 200


class IntView:
    """`scale * side + offset`. The view of a Boolean is 0 or 1, and its side is the literal."""

    def __init__(self, side: i32, scale: i64, offset: i64) -> None:
        self.view = View(scale=scale, offset=offset, side=side)

    @property
    def side(self) -> int:
        return self.view.side

    @property
    def scale(self) -> int:
        return self.view.scale

    @property
    def offset(self) -> int:
        return self.view.offset

    @property
    def key(self) -> tuple[int, int, int]:
        """Equal for equal views."""
        return self.view.side, self.view.scale, self.view.offset

    def __repr__(self) -> str:
        return f"IntView({self.side}, {self.scale}, {self.offset})"

    def __neg__(self) -> IntView:
        return self.transformed(-1, 0)

    def transformed(self, scale: i64, offset: i64) -> IntView:
        """`scale * self + offset` for a scale other than 0. The caller sees to it that this fits."""
        x = self.view if scale > 0 else negated(self.view)
        return make_view(x.side, x.scale * abs(scale), x.offset * abs(scale) + offset)


def make_view(side: i32, scale: i64, offset: i64) -> IntView:
    x: IntView = IntView.__new__(IntView)
    x.view = View(scale=scale, offset=offset, side=side)
    return x


def constant(value: i64) -> IntView:
    return make_view(TRUE, 1, value - 1)


def literal_view(literal: i32) -> IntView:
    return make_view(literal, 1, literal & 1)


def poll_now(e: cython.pointer[State]) -> cython.bint:
    e.effort += e.work
    e.work = 0
    cython.cast(Engine, e.engine).poll()
    return True


class Engine:
    """`poll` is called every millisecond or so, and may raise. `checker` gets every inference, if given."""

    state: State

    def __init__(self, poll: Callable[[], None], seed: int = 0, checker: Any = None) -> None:
        self.poll = poll
        self.checker = checker
        self.propagators: list = []
        self.sums: dict = {}  # for each variable made to stand for a sum: its side, by the terms
        self.companions: dict = {}  # for an integer's side, that of one which is best fixed right after it
        self.cache: dict = {}  # for work that several constraints share
        e = self.e = cython.address(self.state)
        e.engine = cython.cast(cython.p_void, self)
        e.is_checking = checker is not None
        e.random = seed & 0xFFFFFFFFFFFFFFFF
        e.bump = e.clause_bump = e.stamp = 1
        e.movable_from = -1
        e.runs_before_tracing = RUNS_BEFORE_TRACING
        grow_trail(e)
        e.event_count = 1
        e.event_levels[0] = 0
        new_boolean(e)
        e.sides[TRUE].root_bound = e.bounds[TRUE] = e.truth[TRUE] = 1
        e.truth[FALSE] = -1

    def __dealloc__(self) -> None:
        e = cython.address(self.state)
        for side in range(2 * e.variable_count):
            info = e.sides[side]
            free(info.watches.data)
            free(info.subscriptions.data)
            if info.role == INTEGER and side == info.integer.side:
                free(info.integer.bound_literals.data)
                free(info.integer.values.data)
                free(info.integer.on_fix.data)
                free(info.integer.on_branch.data)
                for flip in range(2):
                    free(info.integer.history[flip].data)
                    free(info.integer.pairs[flip].data)
        while e.blocks != cython.NULL:
            block = e.blocks
            e.blocks = cython.cast(cython.pp_void, block)[0]
            free(block)
        arrays: cython.p_void[21] = [
            e.bounds, e.truth, e.sides, e.variables, e.failure_counts, e.recycled.data, e.events,
            e.event_levels, e.marks, e.needs, e.levels, e.saved.data, e.premises.data, e.pending.data,
            e.slots, e.arena.data, e.nogoods.data, e.heap.data, e.kept.data, e.touched.data, e.literals.data,
        ]  # fmt: skip
        for array in arrays:
            free(array)
        free(e.nogood.data)
        free(e.hints)
        free(e.exports.data)
        free(e.trace.data)

    def new_boolean(self) -> i32:
        return new_boolean(self.e)

    def new_integer(self, ranges: tuple) -> IntView:
        """A variable over sorted, disjoint (low, high) ranges. One with two values is a Boolean."""
        low: i64 = ranges[0][0]
        high: i64 = ranges[-1][1]
        if low == high:
            return constant(low)
        if high - low == 1 or (ranges == ((low, low), (high, high)) and high - low < VALUE_LIMIT):
            return make_view(new_boolean(self.e), high - low, low)
        x = make_view(new_integer(self.e, low, high), 1, 0)
        has_long_gap: cython.bint = False
        for index in range(1, len(ranges)):
            before: i64 = ranges[index - 1][1]
            after: i64 = ranges[index][0]
            if after - before - 1 <= LONGEST_MARKED_GAP:
                for value in range(before + 1, after):
                    mark_hole(self.e, x.view.side, value)
            else:
                self.add_clause([self.at_most(x, before), self.at_least(x, after)])
                has_long_gap = True
        if has_long_gap:
            self.list_values(x, ranges)
        return x

    def list_values(self, x: IntView, ranges: tuple) -> None:
        """Clauses keep x within these ranges. If they are small, let branching see that too."""
        e, side = self.e, x.view.side
        if e.sides[side].role == INTEGER and sum([last - first + 1 for first, last in ranges]) <= MOST_LISTED:
            for first, last in ranges:
                for value in range(first, last + 1):
                    self.equals(x, value)
            e.sides[side].integer.is_listed = e.sides[side].integer.values.size > 0

    def lower(self, x: IntView) -> i64:
        return lower(self.e, x.view)

    def upper(self, x: IntView) -> i64:
        return upper(self.e, x.view)

    def truth(self, literal: i32) -> i32:
        """1 for a true literal, -1 for a false one, else 0."""
        return self.e.truth[literal]

    def count_candidates(self, x: IntView) -> int:
        """How many values `values` and `encode_values` would look at: at least as many as are left."""
        e, side = self.e, x.view.side
        span: int = int(-e.bounds[side ^ 1]) - e.bounds[side] + 1
        if e.sides[side].role == INTEGER and e.sides[side].integer.is_listed:
            return min(span, e.sides[side].integer.values.size - 2)
        return span

    def values(self, x: IntView) -> list:
        """The values left, in order. It takes time for each value between the bounds."""
        view = x.view
        found = []
        value: i64
        x_info = self.e.sides[view.side]
        if x_info.role == INTEGER and x_info.integer.is_listed:
            for entry in x_info.integer.values.data[1 : x_info.integer.values.size - 1]:
                value = -entry.value if view.side & 1 else entry.value
                if side_contains(self.e, view.side, value):
                    found.append(value * view.scale + view.offset)
            return sorted(found)
        for value in range(self.e.bounds[view.side], 1 - self.e.bounds[view.side ^ 1]):
            if side_contains(self.e, view.side, value):
                found.append(value * view.scale + view.offset)
        return found

    def at_least(self, x: IntView, value: Any) -> i32:
        """The literal [x >= value], for an integer of any size."""
        if value <= lower(self.e, x.view):
            return TRUE
        if value > upper(self.e, x.view):
            return FALSE
        return bound_literal(self.e, x.view.side, side_bound(x.view, value), False)

    def at_most(self, x: IntView, value: Any) -> i32:
        return self.at_least(x, value + 1) ^ 1

    def equals(self, x: IntView, value: Any) -> i32:
        if not lower(self.e, x.view) <= value <= upper(self.e, x.view):
            return FALSE
        shifted: i64 = cython.cast(i64, value) - x.view.offset
        if shifted % x.view.scale != 0:
            return FALSE
        return equality_literal(self.e, x.view.side, shifted // x.view.scale)

    def encode_values(self, x: IntView) -> cython.void:
        """Make the equality literal of every value left."""
        e, side = self.e, x.view.side & ~1
        if e.sides[side].role != INTEGER:
            return
        integer = e.sides[side].integer
        low, high = e.bounds[side], -e.bounds[side ^ 1]
        if (
            integer.is_listed
            or integer.is_dense
            and value_index(integer, high + 1) - value_index(integer, low) > high - low
        ):
            return
        for value in range(low, high + 1):
            equality_literal(e, side, value)

    def root_lower(self, x: IntView) -> int:
        return root_lower(self.e, x.view)

    @property
    def variable_count(self) -> int:
        return self.e.variable_count

    @property
    def conflicts(self) -> int:
        return self.e.conflicts

    @property
    def decisions(self) -> int:
        return self.e.decisions

    @property
    def cycles(self) -> int:
        """How often creeping bounds were cut short."""
        return self.e.cycles

    @property
    def effort(self) -> int:
        """The work done so far, in units of very roughly ten nanoseconds, and the same in every run."""
        return self.e.effort + self.e.work

    def set_refuting(self, is_refuting: bool) -> None:
        self.e.is_refuting = is_refuting

    def spend(self, effort: i64) -> None:
        """Count work that was done outside the engine."""
        self.e.work += effort

    def require_at_least(self, x: IntView, value: Any):  # type: ignore[no-untyped-def]
        if value > upper(self.e, x.view):
            raise Unsatisfiable
        if value > lower(self.e, x.view):
            set_lower(self.e, x.view, value, reason_of(BINARY, TRUE))

    def require_at_most(self, x: IntView, value: Any):  # type: ignore[no-untyped-def]
        self.require_at_least(x.transformed(-1, 0), -value)

    def add_clause(self, literals: list):  # type: ignore[no-untyped-def]
        self.e.literals.size = 0
        for literal in literals:
            push_int(cython.address(self.e.literals), literal)
        if not add_clause(self.e):
            raise Unsatisfiable

    def add_at_most_one(self, literals: list):  # type: ignore[no-untyped-def]
        """A literal that is listed twice counts twice."""
        literals = [literal for literal in literals if self.truth(literal) >= 0]
        is_irregular = len({literal >> 1 for literal in literals}) < len(literals)
        for index, literal in enumerate(literals):
            if self.truth(literal) > 0:
                for other in literals[:index] + literals[index + 1 :]:
                    self.add_clause([other ^ 1])
                return
        if is_irregular or len(literals) <= 3:  # three binary clauses take no more than the group
            for index, literal in enumerate(literals):
                for other in literals[:index]:
                    self.add_clause([literal ^ 1, other ^ 1])
            return
        self.e.literals.size = 0
        for literal in literals:
            push_int(cython.address(self.e.literals), literal)
        add_group(self.e)

    def post(self, kind: type, *arguments: object) -> object:
        """Add the propagator `kind(self, *arguments)`."""
        if self.checker is not None:
            self.checker.add_propagator(kind.__name__, arguments)
        return kind(self, *arguments)

    def statistics(self) -> dict[str, int]:
        e = self.e
        integers: i32 = 0
        for variable in range(e.variable_count):
            integers += e.sides[2 * variable].role == INTEGER
        return {
            "nodes": e.decisions,
            "failures": e.conflicts,
            "variables": e.variable_count - 1,
            "intVariables": integers,
            "boolVariables": e.variable_count - 1 - integers,
            "propagators": e.slot_count,
            "propagations": e.propagations,
            "peakDepth": e.peak_level,
            "nogoods": e.nogoods.size,
            "backjumps": e.backjumps,
        }
