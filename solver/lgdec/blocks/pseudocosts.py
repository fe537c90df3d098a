"""What branching on each column has added to the blocks' bound (Bénichou et al. 1971)."""

import cython
from cython.cimports.lgdec.blocks.bundle import Bundle
from cython.cimports.lgdec.blocks.parts import Parts
from cython.cimports.lgdec.engine.memory import allocate, save
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.libc.math import fabs

if not cython.compiled:
    from cython.cimports.lgdec.blocks.pseudocosts import Record


class PseudoCosts:
    total: Record

    def __init__(self, parts: Parts, bundle: Bundle) -> None:
        self.parts, self.bundle = parts, bundle
        memory = allocate(parts.e, (parts.column_count + 1) * cython.sizeof(Record))
        self.records = cython.cast(cython.pointer[Record], memory)
        self.pending = cython.cast(cython.pointer[i64], allocate(parts.e, 8))

    def note_branch(self, index: i32) -> cython.void:
        """Before the decision, so that the note is still there when a backjump reverses it."""
        self.records[index].value, self.records[index].bound = self.bundle.values[index], self.bundle.value
        if self.parts.e.level > 0:
            save(self.parts.e, self.pending)
        self.pending[0] = index + 1

    def measure(self, bound: cython.double) -> cython.void:
        """After a fitting: credit its gain to the latest branch, whichever way that has gone."""
        index = self.pending[0] - 1
        if index < 0:
            return
        column, record = self.parts.columns + index, self.records + index
        if column.low > record.value or column.high < record.value:
            is_up: i32 = column.low > record.value
            distance = column.low - record.value if is_up else record.value - column.high
            gain = max(0.0, bound - record.bound) / distance
            record.gains[is_up] += gain
            record.counts[is_up] += 1
            self.total.gains[is_up] += gain / self.size_of(index)
            self.total.counts[is_up] += 1
        if self.parts.e.level > 0:
            save(self.parts.e, self.pending)
        self.pending[0] = 0

    def size_of(self, index: i64) -> cython.double:
        """A column that has not been branched on is taken to gain in proportion to this."""
        return self.bundle.typical_cost + fabs(self.parts.columns[index].cost)

    def gain(self, index: i32, is_up: i32) -> cython.double:
        usual = self.size_of(index) * (self.total.gains[is_up] + 1e-3) / (self.total.counts[is_up] + 1)
        return (self.records[index].gains[is_up] + usual) / (self.records[index].counts[is_up] + 1)
