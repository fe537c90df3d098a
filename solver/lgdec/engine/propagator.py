"""The one interface between a constraint and the engine.

A propagator reads through `bounds.pxd` and writes through `changes.pxd`. It runs once when posted, and again
whenever something that it subscribed to changes, also by its own doing. Once all of its variables are fixed
it must fail unless the constraint holds. Any two of its arguments may share a variable.
"""

import cython
from cython.cimports.lgdec.engine.bounds import is_side_fixed
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.memory import allocate, larger, push_subscription, resized
from cython.cimports.lgdec.engine.state import INTEGER, Slot, View, i32, i64

if not cython.compiled:
    from cython.cimports.lgdec.engine.propagator import enqueue


def difference(x: View, y: View) -> list:
    """x - y, as a sum for `Propagator.linear_reason`."""
    return [(1, make_view(x.side, x.scale, x.offset)), (-1, make_view(y.side, y.scale, y.offset))]


class Propagator:
    def __init__(self, engine: Engine, priority: i32) -> None:
        e = self.e = engine.e
        self.slot = cython.cast(cython.pointer[Slot], allocate(e, cython.sizeof(Slot)))
        self.slot.propagator = cython.cast(cython.p_void, self)
        self.slot.priority = priority
        self.slot.number = e.slot_count
        if e.slot_count == e.slot_capacity:
            e.slot_capacity = larger(e.slot_capacity)
            e.slots = cython.cast(
                cython.pointer[cython.pointer[Slot]],
                resized(e.slots, e.slot_capacity, cython.sizeof(cython.p_void)),
            )
        e.slots[e.slot_count] = self.slot
        e.slot_count += 1
        engine.propagators.append(self)
        enqueue(e, self.slot)

    def propagate(self) -> cython.bint:
        """Post what follows from the present domains. Returns False on a conflict."""
        raise NotImplementedError

    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """State the premises of a change made with `lazily(data)`, from the bounds before `position`.

        `needed` may be less than was posted; `needed_lower` translates it. The result is not used.
        """
        raise NotImplementedError

    def linear_reason(self, data: i32, moving: set) -> list:
        """The rule behind a bound set with `lazily(data)`, in a form that holds whatever the bounds are.

        Returns sums of (factor, `IntView`), of which at least one is at most 0, given the premises that it
        states. Those must hold now, and had best not be on the `moving` sides. It is optional: without it,
        bounds can creep round a cycle through this propagator. See `cycles.py`.
        """
        return []

    def wake_on_side(self, side: i32, weight: i64) -> cython.void:
        """For a literal: when it becomes true. See `Slot` for a weight other than 0."""
        if not is_side_fixed(self.e, side):
            push_subscription(cython.address(self.e.sides[side].subscriptions), self.slot, weight)

    def wake_on_lower(self, x: View) -> cython.void:
        self.wake_on_side(x.side, 0)

    def wake_on_upper(self, x: View) -> cython.void:
        self.wake_on_side(x.side ^ 1, 0)

    def wake_on_bounds(self, x: View) -> cython.void:
        self.wake_on_lower(x)
        self.wake_on_upper(x)

    def wake_on_fix(self, x: View) -> cython.void:
        if self.e.sides[x.side].role == INTEGER:
            push_subscription(cython.address(self.e.sides[x.side].integer.on_fix), self.slot, 0)
        else:
            self.wake_on_bounds(x)

    def wake_on_branch(self, x: View) -> cython.void:
        """When search is about to decide on x; see `wake_before_branching`."""
        if self.e.sides[x.side].role == INTEGER:
            push_subscription(cython.address(self.e.sides[x.side].integer.on_branch), self.slot, 0)

    def copy_views(self, views: list) -> cython.pointer[View]:
        copy = cython.cast(cython.pointer[View], allocate(self.e, max(len(views), 1) * cython.sizeof(View)))
        x: IntView
        for index, x in enumerate(views):
            copy[index] = x.view
        return copy

    def copy_ints(self, numbers: list) -> cython.pointer[i32]:
        copy = cython.cast(cython.pointer[i32], allocate(self.e, max(len(numbers), 1) * cython.sizeof(i32)))
        for index, number in enumerate(numbers):
            copy[index] = number
        return copy

    def new_cells(self, count: i32) -> cython.pointer[i64]:
        """Zeroed numbers, for scratch or to be restored on backtracking through `save`."""
        return cython.cast(cython.pointer[i64], allocate(self.e, max(count, 1) * cython.sizeof(i64)))
