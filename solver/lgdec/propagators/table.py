"""The variables take the values of one row of a table. Domain consistent, with minimal explanations.

The rows that are still possible form a bit set, as in Compact-Table (Demeulenaere et al. 2016).
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import is_false, is_true, was_true_before
from cython.cimports.lgdec.engine.changes import because, fail, lazily, set_literal
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate, save
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import MEDIUM, i32, i64
from cython.cimports.lgdec.propagators.sorting import new_indices, sort_by
from cython.cimports.libc.string import memcpy

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# An entry is one value of one column. The data of a reason is an entry, or this.
NO_ROW_LEFT = cython.declare(i32, -1)

# A true literal that rules out rows: those in its entry's mask, or with `flip` = 0 those outside it.
Premise: Any = cython.struct(flip=i64, entry=i32, literal=i32, occupied_count=i32)


@cython.final
@cython.cclass
class Rows:
    """A table as bit sets. All constraints on it share these, and the scratch space."""

    entries: list  # of (column, value)
    size: i32
    width: i32
    column_ends: cython.pointer[i32]  # where each column's entries end
    words: i32
    masks: cython.pointer[i64]  # for each entry the rows that have it, then all rows
    remaining: cython.pointer[i64]  # scratch: a set for each entry, and two more
    occupied: cython.pointer[i32]  # scratch: the words, those with a remaining row first
    # Scratch for an explanation: what was known, when, in the order of time, and what of it was used.
    candidates: cython.pointer[Premise]
    times: cython.pointer[i64]
    by_time: cython.pointer[i32]
    premises: cython.pointer[Premise]

    def __init__(self, engine: Engine, rows: list, width: i32) -> None:
        self.entries = [
            (column, value) for column in range(width) for value in sorted(set(rows[column::width]))
        ]
        numbers: dict = {entry: number for number, entry in enumerate(self.entries)}
        count: i32 = len(rows) // width
        self.size = len(numbers)
        self.words = (count + 63) // 64
        set_bytes: cython.size_t = self.words * cython.sizeof(i64)
        self.masks = cython.cast(cython.pointer[i64], allocate(engine.e, (self.size + 1) * set_bytes))
        self.remaining = cython.cast(cython.pointer[i64], allocate(engine.e, (self.size + 2) * set_bytes))
        self.candidates = cython.cast(
            cython.pointer[Premise], allocate(engine.e, 2 * self.size * cython.sizeof(Premise))
        )
        self.premises = self.candidates + self.size
        self.times = cython.cast(cython.pointer[i64], allocate(engine.e, self.size * cython.sizeof(i64)))
        self.by_time = new_indices(engine.e, self.size)
        self.occupied = cython.cast(cython.pointer[i32], allocate(engine.e, self.words * cython.sizeof(i32)))
        self.width = width
        self.column_ends = cython.cast(cython.pointer[i32], allocate(engine.e, width * cython.sizeof(i32)))
        for number, (column, _) in enumerate(self.entries):
            self.column_ends[column] = number + 1
        for row in range(count):
            if row & 1023 == 0:
                engine.poll()
            bit = cython.cast(i64, cython.cast(cython.ulonglong, 1) << (row & 63))
            self.mask(self.size)[row >> 6] |= bit
            for place in range(width):
                self.mask(numbers[place, rows[row * width + place]])[row >> 6] |= bit

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mask(self, entry: i32) -> cython.pointer[i64]:
        return self.masks + entry * self.words

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_candidate(self, count: i32, entry: i32, flip: i64, literal: i32, position: i32) -> cython.void:
        self.candidates[count] = Premise(flip=flip, entry=entry, literal=literal, occupied_count=0)
        self.by_time[count], self.times[count] = count, position

    @cython.cfunc
    @cython.exceptval(check=False)
    def refute(self, entry: i32, count: i32) -> i32:
        """Apply the candidates to an entry's rows until none is left. Keep and count those that removed any.

        Each one kept has its set in `remaining`: the rows before it, valid in its first `occupied` words.
        """
        occupied = self.occupied
        before = self.remaining
        mask = self.mask(entry)
        size: i32 = 0
        for word in range(self.words):
            before[word] = mask[word]
            occupied[size] = word
            size += mask[word] != 0
        used: i32 = 0
        sort_by(self.by_time, self.times, count)
        for number in self.by_time[:count]:
            premise = self.candidates[number]
            mask = self.mask(premise.entry)
            after = before + self.words
            premise.occupied_count = size
            lost: i64 = 0
            for index in range(size - 1, -1, -1):
                place = occupied[index]
                after[place] = before[place] & (mask[place] ^ premise.flip)
                lost |= before[place] ^ after[place]
                if after[place] == 0:
                    size -= 1
                    occupied[index], occupied[size] = occupied[size], place
            if lost:
                self.premises[used] = premise
                used += 1
                before = after
                if size == 0:
                    break
        return used


@cython.final
@cython.cclass
class Table(Propagator):
    """The rows are given end to end. Each variable must be confined to its column's values already."""

    rows: Rows
    literals: cython.pointer[i32]  # by entry
    order: cython.pointer[i32]  # the entries, those with an open literal first
    open_count: cython.pointer[i64]
    possible: cython.pointer[i64]
    residues: cython.pointer[i32]  # by entry: the word that last held a possible row for it

    def __init__(self, engine: Engine, xs: list, rows: list) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        key = Rows, id(rows), len(xs)
        if key not in engine.cache:
            # The list stays in the cache so that no other takes its id.
            engine.cache[key] = Rows(engine, rows, len(xs)), rows
        self.rows = engine.cache[key][0]
        self.literals = self.copy_ints(
            [engine.equals(xs[column], value) for column, value in self.rows.entries]
        )
        self.order = self.copy_ints(list(range(self.rows.size)))
        self.residues = self.copy_ints([0] * self.rows.size)
        self.open_count = self.new_cells(1)
        self.open_count[0] = self.rows.size
        self.possible = self.new_cells(self.rows.words)
        memcpy(self.possible, self.rows.mask(self.rows.size), self.rows.words * cython.sizeof(i64))
        for entry in range(self.rows.size):
            self.wake_on_side(self.literals[entry] ^ 1, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        words = self.rows.words
        possible = self.rows.remaining
        count = cython.cast(i32, self.open_count[0])
        e.work += count + (words >> 1)
        for word in range(words):
            possible[word] = self.possible[word]
        for index in range(count - 1, -1, -1):
            entry = self.order[index]
            if is_false(e, self.literals[entry]):
                mask = self.rows.mask(entry)
                e.work += words >> 3
                for word in range(words):
                    possible[word] &= ~mask[word]
            elif not is_true(e, self.literals[entry]):
                continue
            count -= 1
            self.order[index], self.order[count] = self.order[count], entry
        has_changed: cython.bint = False
        any_row: i64 = 0
        for word in range(words):
            any_row |= possible[word]
            if possible[word] != self.possible[word]:
                save(e, self.possible + word)
                self.possible[word] = possible[word]
                has_changed = True
        if any_row == 0:
            return fail(e, lazily(e, NO_ROW_LEFT))
        if has_changed:
            for index in range(count - 1, -1, -1):
                entry = self.order[index]
                if not self.is_supported(entry):
                    if not set_literal(e, self.literals[entry] ^ 1, lazily(e, entry)):
                        return False
                    count -= 1
                    self.order[index], self.order[count] = self.order[count], entry
        if count != self.open_count[0]:
            save(e, self.open_count)
            self.open_count[0] = count
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_supported(self, entry: i32) -> cython.bint:
        mask = self.rows.mask(entry)
        if self.possible[self.residues[entry]] & mask[self.residues[entry]]:
            return True
        self.e.work += self.rows.words >> 3
        for word in range(self.rows.words):
            if self.possible[word] & mask[word]:
                self.residues[entry] = word
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """Of the premises that `refute` uses, drop from the latest on each that the others can do without."""
        words = self.rows.words
        used = self.rows.refute(
            self.rows.size if data == NO_ROW_LEFT else data, self.collect_premises(position)
        )
        self.e.work += self.rows.size + (used * words >> 1)
        allowed = self.rows.remaining + used * words
        for word in range(words):
            allowed[word] = -1
        for index in range(used - 1, -1, -1):
            premise = self.rows.premises[index]
            remaining = self.rows.remaining + index * words
            survivors: i64 = 0
            for place in self.rows.occupied[: premise.occupied_count]:
                survivors |= remaining[place] & allowed[place]
            if survivors:
                because(self.e, premise.literal)
                mask = self.rows.mask(premise.entry)
                for word in range(words):
                    allowed[word] &= mask[word] ^ premise.flip
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def collect_premises(self, position: i32) -> i32:
        """List what was known of each column before `position`, up to when it was fixed."""
        e = self.e
        count: i32 = 0
        start: i32 = 0
        for end in self.rows.column_ends[: self.rows.width]:
            limit = position
            for entry in range(start, end):
                literal = self.literals[entry]
                if was_true_before(e, literal, position):
                    limit = e.sides[literal].position
                    self.rows.add_candidate(count, entry, 0, literal, limit)
                    count += 1
                    break
            for entry in range(start, end):
                literal = self.literals[entry] ^ 1
                if was_true_before(e, literal, limit):
                    self.rows.add_candidate(count, entry, -1, literal, e.sides[literal].position)
                    count += 1
            start = end
        return count
