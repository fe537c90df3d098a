"""Rows from implications. Of literals that exclude each other, those that imply m add up to m at most.

So a matrix's cells add up to the literal of their row, however the model came to state the lookup.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.engine import make_view
from cython.cimports.lgdec.engine.state import EQUALITY, INTEGER, State, i32
from cython.cimports.lgdec.lp.implications import Implications
from cython.cimports.lgdec.lp.writing import Writer

# A Boolean tries to join the latest few cliques on each integer that it fixes, unless they are this large.
TRIED_CLIQUES = cython.declare(i32, 3)
LARGEST_CLIQUE = cython.declare(i32, 100)


@cython.final
@cython.cclass
class ImpliedRows:
    """At the root."""

    e: cython.pointer[State]
    writer: Writer
    found: Implications

    def __init__(self, writer: Writer, found: Implications) -> None:
        self.e, self.writer, self.found = writer.e, writer, found

    def add(self, most_terms: i32) -> None:
        """Until the writer has so many terms."""
        e, writer, found = self.e, self.writer, self.found
        probe: i32
        for clique in self.cliques():
            risers: dict = {}  # by side: the literals that raise it, and by how much
            for probe in clique:
                for atom in found.implied.data[found.starts.data[probe] : found.starts.data[probe + 1]]:
                    if atom.value > e.bounds[atom.side]:
                        rise = atom.value - e.bounds[atom.side]
                        risers.setdefault(atom.side, []).append((found.literals.data[probe], rise))
                e.work += 8 * (found.starts.data[probe + 1] - found.starts.data[probe])
            writer.engine.poll()
            for side, terms in risers.items():
                if writer.rows.term_count <= most_terms and (
                    len(terms) > 1 or self.is_new(terms[0][0], side)
                ):
                    for literal, weight in terms:
                        writer.rows.add_literal(literal, weight)
                    writer.put(-1, make_view(side, 1, 0))
                    writer.close(None, -e.bounds[cython.cast(i32, side)])

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_new(self, literal: i32, side: i32) -> cython.bint:
        """Of one literal's row. If a mere Boolean is in it, a clause most likely gives the same."""
        role = self.e.sides[side].role
        return role == INTEGER or role == self.e.sides[literal].role == EQUALITY

    @cython.cfunc
    def cliques(self) -> list:
        """Of probes. An integer's values form one, and each Boolean joins the first that will have it."""
        e = self.e
        of_values: dict = {}  # by integer
        of_booleans: list = []
        latest: dict = {}  # by integer: the cliques whose first member fixes it
        for probe in range(self.found.literals.size):
            if probe & 255 == 0:
                self.writer.engine.poll()
            info = cython.address(e.sides[self.found.literals.data[probe]])
            if info.role == EQUALITY:
                of_values.setdefault(info.integer.side, []).append(probe)
                continue
            first = self.found.starts.data[probe]
            integers = []
            for place in range(first, first + self.value_count(probe)):
                integers.append(e.sides[self.found.implied.data[place].side].integer.side)
            if not self.join(probe, [each for x in integers for each in latest.get(x, ())[-TRIED_CLIQUES:]]):
                of_booleans.append([probe])
                for x in integers:
                    latest.setdefault(x, []).append(of_booleans[-1])
        return [*of_values.values(), *of_booleans]

    @cython.cfunc
    def join(self, probe: i32, cliques: list) -> cython.bint:
        clique: list
        for clique in cliques:
            if len(clique) < LARGEST_CLIQUE:
                for other in clique:
                    if not self.are_exclusive(probe, other):
                        break
                else:
                    clique.append(probe)
                    return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def value_count(self, probe: i32) -> i32:
        first = self.found.starts.data[probe]
        count: i32 = 0
        while (
            count < self.found.starts.data[probe + 1] - first
            and self.e.sides[self.found.implied.data[first + count].side].role == EQUALITY
        ):
            count += 1
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def are_exclusive(self, probe: i32, other: i32) -> cython.bint:
        sides = self.e.sides
        ours, theirs = (
            self.found.implied.data + self.found.starts.data[probe],
            self.found.implied.data + self.found.starts.data[other],
        )
        our_count, their_count = self.value_count(probe), self.value_count(other)
        self.e.work += 2 + (our_count * their_count >> 2)
        for one in ours[:our_count]:
            for rival in theirs[:their_count]:
                if one.side != rival.side and sides[one.side].integer == sides[rival.side].integer:
                    return True
        return False
