"""Making variables, and the literals [x >= v] and [x = v] of an integer.

Making one may move the arrays in `State`, so propagators never do.
"""

import cython
from cython.cimports.lgdec.engine.activity import insert_in_heap
from cython.cimports.lgdec.engine.arithmetic import no_hint, value_limit
from cython.cimports.lgdec.engine.bounds import entry_index, event_of, find_equality, true_bound
from cython.cimports.lgdec.engine.memory import allocate, larger, resized
from cython.cimports.lgdec.engine.recording import reserve_pending
from cython.cimports.lgdec.engine.state import (
    BOUND,
    EQUALITY,
    FALSE,
    INTEGER,
    NO_LITERAL,
    TRUE,
    Hint,
    Integer,
    Side,
    State,
    ValueLiteral,
    ValueLiteralList,
    VariableState,
    i8,
    i32,
    i64,
)
from cython.cimports.libc.string import memmove, memset


@cython.cfunc
@cython.exceptval(check=False)
def grow_variables(e: cython.pointer[State]) -> cython.void:
    count = e.variable_capacity = larger(e.variable_capacity + 64)
    e.bounds = cython.cast(cython.pointer[i64], resized(e.bounds, count, 2 * cython.sizeof(i64)))
    e.truth = cython.cast(cython.pointer[i8], resized(e.truth, count, 2 * cython.sizeof(i8)))
    e.sides = cython.cast(cython.pointer[Side], resized(e.sides, count, 2 * cython.sizeof(Side)))
    e.variables = cython.cast(
        cython.pointer[VariableState], resized(e.variables, count, cython.sizeof(VariableState))
    )
    e.failure_counts = cython.cast(cython.pointer[i32], resized(e.failure_counts, count, cython.sizeof(i32)))
    e.hints = cython.cast(cython.pointer[Hint], resized(e.hints, count, cython.sizeof(Hint)))


@cython.cfunc
@cython.exceptval(check=False)
def new_variable(e: cython.pointer[State], low: i64, high: i64, may_recycle: cython.bint) -> i32:
    variable: i32
    if may_recycle and e.recycled.size > 0:
        e.recycled.size -= 1
        variable = e.recycled.data[e.recycled.size]
    else:
        if e.variable_count == e.variable_capacity:
            grow_variables(e)
        variable = e.variable_count
        e.variable_count += 1
        reserve_pending(e)
        e.variables[variable].activity = 0
        e.variables[variable].heap_index = -1
    info = cython.address(e.variables[variable])
    info.phase = 1
    info.is_transient = info.is_retired = info.is_marked = False
    e.failure_counts[variable] = 0
    e.hints[variable] = Hint(best=no_hint(), recent=no_hint(), tried=0, creeps=0)
    side: i32 = 2 * variable
    memset(e.sides + side, 0, 2 * cython.sizeof(Side))
    e.sides[side].root_bound = e.bounds[side] = low
    e.sides[side + 1].root_bound = e.bounds[side + 1] = -high
    e.truth[side] = e.truth[side + 1] = 0
    return side


def new_boolean(e: cython.pointer[State]) -> i32:
    literal = new_variable(e, 0, 1, False)
    insert_in_heap(e, literal >> 1)
    return literal


@cython.cfunc
@cython.exceptval(check=False)
def insert_entry(
    entries: cython.pointer[ValueLiteralList], index: i32, value: i64, literal: i32
) -> cython.void:
    if entries.size == entries.capacity:
        entries.capacity = larger(entries.capacity)
        entries.data = cython.cast(
            cython.pointer[ValueLiteral], resized(entries.data, entries.capacity, cython.sizeof(ValueLiteral))
        )
    memmove(
        entries.data + index + 1, entries.data + index, (entries.size - index) * cython.sizeof(ValueLiteral)
    )
    entries.data[index] = ValueLiteral(value=value, literal=literal)
    entries.size += 1


@cython.cfunc
@cython.exceptval(check=False)
def add_sentinels(entries: cython.pointer[ValueLiteralList]) -> cython.void:
    insert_entry(entries, 0, -value_limit() - 2, NO_LITERAL)
    insert_entry(entries, 1, value_limit() + 2, NO_LITERAL)


def new_integer(e: cython.pointer[State], low: i64, high: i64) -> i32:
    side = new_variable(e, low, high, False)
    x = cython.cast(cython.pointer[Integer], allocate(e, cython.sizeof(Integer)))
    x.side = side
    x.first_open = 1
    add_sentinels(cython.address(x.bound_literals))
    attach_to_integer(e, side, x, INTEGER, 0, 0)
    return side


@cython.cfunc
@cython.exceptval(check=False)
def attach_to_integer(
    e: cython.pointer[State], side: i32, x: cython.pointer[Integer], role: i32, threshold: i64, opposite: i64
) -> cython.void:
    e.sides[side].role = e.sides[side + 1].role = role
    e.sides[side].integer = e.sides[side + 1].integer = x
    e.sides[side].threshold = threshold
    e.sides[side + 1].threshold = opposite


@cython.cfunc
@cython.exceptval(check=False)
def backdate(e: cython.pointer[State], literal: i32, side: i32) -> cython.void:
    """Make a new bound literal true as of the event that took `side` past it."""
    e.sides[literal].position = event_of(e, side, e.sides[literal].threshold)
    e.bounds[literal] = true_bound(literal)
    e.truth[literal] = 1
    e.truth[literal ^ 1] = -1


def bound_literal(e: cython.pointer[State], side: i32, value: i64, is_transient: cython.bint) -> i32:
    """The literal [side >= value], made now if need be."""
    known = e.bounds if e.level == 0 else cython.NULL
    if value <= (known[side] if known else e.sides[side].root_bound):
        return TRUE
    if -value < (known[side ^ 1] if known else e.sides[side ^ 1].root_bound):
        return FALSE
    if e.sides[side].role != INTEGER:
        return side
    if side & 1:
        return bound_literal(e, side ^ 1, 1 - value, is_transient) ^ 1
    x = e.sides[side].integer
    index = entry_index(cython.address(x.bound_literals), value)
    if x.bound_literals.data[index].value == value:
        literal = x.bound_literals.data[index].literal
        e.variables[literal >> 1].is_transient &= is_transient
        return literal
    literal = new_variable(e, 0, 1, is_transient)
    e.variables[literal >> 1].is_transient = is_transient
    attach_to_integer(e, literal, x, BOUND, value, 1 - value)
    insert_entry(cython.address(x.bound_literals), index, value, literal)
    if value <= e.bounds[side]:
        x.first_open += 1
        x.last_open += 1
        backdate(e, literal, side)
    elif value <= -e.bounds[side ^ 1]:
        x.last_open += 1
        insert_in_heap(e, literal >> 1)
    else:
        backdate(e, literal ^ 1, side ^ 1)
    return literal


@cython.cfunc
@cython.exceptval(check=False)
def insert_value(x: cython.pointer[Integer], value: i64, literal: i32) -> cython.void:
    values = cython.address(x.values)
    if values.size == 0:
        add_sentinels(values)
    insert_entry(values, entry_index(values, value), value, literal)
    x.is_dense = values.data[values.size - 2].value - values.data[1].value == values.size - 3


def equality_literal(e: cython.pointer[State], side: i32, value: i64) -> i32:
    """At the root: the literal [side = value], made now if need be."""
    if value < e.bounds[side] or -value < e.bounds[side ^ 1]:
        return FALSE
    if e.bounds[side] == -e.bounds[side ^ 1]:
        return TRUE
    literal = find_equality(e, side, value)
    if literal == NO_LITERAL:
        x = e.sides[side].integer
        if x.is_listed:
            return FALSE
        value = -value if side & 1 else value
        literal = new_boolean(e)
        attach_to_integer(e, literal, x, EQUALITY, value, value)
        insert_value(x, value, literal)
    return literal


def mark_hole(e: cython.pointer[State], side: i32, value: i64) -> cython.void:
    """Take a value out of a new integer, strictly between its bounds."""
    insert_value(e.sides[side].integer, value, FALSE)
