"""Branchers that wake the relaxation, and that branch on its solution."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import is_side_fixed, upper
from cython.cimports.lgdec.engine.engine import Engine, make_view
from cython.cimports.lgdec.engine.memory import allocate, push_atom
from cython.cimports.lgdec.engine.state import INTEGER, Atom, AtomList, i32, i64
from cython.cimports.lgdec.engine.trail import decide
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.propagator import Relaxation
from cython.cimports.lgdec.lp.rows import root_range
from cython.cimports.lgdec.lp.simplex import Status
from cython.cimports.lgdec.lp.vectors import Entries, make_heap, pop_least, push_entry
from cython.cimports.lgdec.search.branching import Brancher
from cython.cimports.lgdec.search.choices import decide_towards
from cython.cimports.libc.math import fabs, floor, llround
from cython.cimports.libc.stdlib import free

# What branching on a side has added to the objective for each unit that it moved the LP's solution.
PseudoCost = cython.struct(total=cython.double, count=cython.double)
# A node at which the LP was branched on. `value` is that of the column.
Node = cython.struct(objective=cython.double, value=cython.double, side=i32, seen=i32)

INTEGRAL = cython.declare(cython.double, 1e-5)
DEEPEST_NODE = cython.declare(i32, 1024)
# Customary values for reliability branching (Achterberg, Koch and Martin 2005).
RELIABLE = cython.declare(cython.double, 4)
LOOKAHEAD = cython.declare(i32, 6)
PROBE_ITERATIONS = cython.declare(i64, 30)
# Strong branching at one node polls no clock, so it ends after about 20 ms.
MOST_PROBING_EFFORT = cython.declare(i64, 2000000)
# A wider integer, such as a time, is usually whole once the others are.
NARROW = cython.declare(i64, 32)


@cython.final
@cython.cclass
class Pruning(Brancher):
    """Decides nothing. It wakes the relaxation while that keeps within `share` of the effort.

    A failure earns the relaxation its run back, so one that often fails runs often. The annotation's tree may
    never come back to the root, so the share turns into `late_share` here, once it has spent `trust`.
    """

    relaxation: Relaxation
    share = cython.declare(cython.double, visibility="public")
    late_share = cython.declare(cython.double, visibility="public")
    trust = cython.declare(i64, visibility="public")
    credit: cython.double
    now: i64
    spent: i64
    failures: i64
    is_running: cython.bint

    def __init__(self, engine: Engine, relaxation: Relaxation) -> None:
        Brancher.__init__(self, engine)
        self.relaxation = relaxation
        self.now = engine.effort

    @cython.cfunc
    @cython.exceptval(check=False)
    def decide(self) -> cython.bint:
        relaxation, now = self.relaxation, self.e.effort + self.e.work
        if relaxation.spent > self.trust:
            self.share = self.late_share
        if self.is_running and relaxation.failures == self.failures:
            self.credit -= relaxation.spent - self.spent
        elif self.is_running:
            self.credit -= (relaxation.spent - self.spent) * max(0.0, 1 - 8 * self.share)
        self.credit = min(self.credit + self.share * (now - self.now), relaxation.allowance)
        self.now, self.spent, self.failures = now, relaxation.spent, relaxation.failures
        self.is_running = self.credit > 0 and relaxation.wake()
        return self.is_running


@cython.final
@cython.cclass
class Branching(Brancher):
    """Solves the LP at each node and branches on a fractional column. With none, it takes the LP's values."""

    relaxation: Relaxation
    is_diving: cython.bint
    costs: cython.pointer[PseudoCost]  # by side
    mean: cython.pointer[PseudoCost]  # of all upward and all downward branches
    nodes: cython.pointer[Node]  # by level
    candidates: Entries
    probing_effort: i64
    following: i64  # the number of conflicts at which it began to take the LP's values; -1 if it has not
    followed: i32
    path: AtomList  # the decisions down to the latest node of the tree
    replayed: i32
    is_tree: cython.bint
    first_level: i32

    def __init__(self, engine: Engine, relaxation: Relaxation) -> None:
        Brancher.__init__(self, engine)
        self.relaxation = relaxation
        size = 2 * relaxation.pool.rows.columns.size * cython.sizeof(PseudoCost)
        self.costs = cython.cast(cython.pointer[PseudoCost], allocate(self.e, size))
        self.mean = cython.cast(cython.pointer[PseudoCost], allocate(self.e, 2 * cython.sizeof(PseudoCost)))
        self.nodes = cython.cast(cython.pointer[Node], allocate(self.e, DEEPEST_NODE * cython.sizeof(Node)))

    def __dealloc__(self) -> None:
        free(self.candidates.data)
        free(self.path.data)

    def start(self, is_diving: cython.bint = False, is_tree: cython.bint = False) -> None:
        """Before each run. One that `is_tree` first goes back to where the last of its kind ended."""
        self.is_diving, self.is_tree = is_diving, is_tree
        self.following = self.first_level = -1
        self.replayed = 0 if is_tree else self.path.size
        for level in range(DEEPEST_NODE):
            self.nodes[level].side = 0
        self.relaxation.settled = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def decide(self) -> cython.bint:
        e, relaxation = self.e, self.relaxation
        if self.following == e.conflicts:
            if self.follow():
                return True
            if self.following >= 0:
                return False
        if relaxation.wake():
            return True
        if relaxation.status != Status.OPTIMAL:
            return False
        self.learn_from(e.level - 1)
        self.learn_from(e.level)
        if self.is_tree and self.replay():
            return True
        self.list_candidates()
        if self.candidates.size == 0:
            self.following, self.followed = e.conflicts, 0
            return self.follow()
        side = self.choose_for_dive() if self.is_diving else self.choose()
        pool = relaxation.pool
        value = pool.values[pool.rows.columns.data[side >> 1]]
        if e.level < DEEPEST_NODE:
            self.nodes[e.level] = Node(objective=relaxation.objective, value=value, side=side, seen=0)
        self.branch(side, cython.cast(i64, floor(-value if side & 1 else value)) + 1)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def branch(self, side: i32, value: i64) -> cython.void:
        e = self.e
        if self.is_tree:
            while self.path.size > 0 and self.path.data[self.path.size - 1].position >= e.level:
                self.path.size -= 1
            push_atom(cython.address(self.path), side, value)
            self.path.data[self.path.size - 1].position = e.level
            self.replayed = self.path.size + 1
        decide(e, side, value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def replay(self) -> cython.bint:
        """The old decisions lead to the nogoods that closed the old branches."""
        e = self.e
        while self.replayed < self.path.size:
            atom: cython.pointer[Atom] = self.path.data + self.replayed
            self.replayed += 1
            atom.position = e.level
            if atom.value > -e.bounds[atom.side ^ 1]:
                self.path.size = self.replayed - 1
            elif atom.value > e.bounds[atom.side]:
                decide(e, atom.side, atom.value)
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def follow(self) -> cython.bint:
        """Two passes, the first for values above their lower bounds, which propagate most."""
        e, pool = self.e, self.relaxation.pool
        while self.followed < 2 * pool.column_count:
            is_first: cython.bint = self.followed < pool.column_count
            column = self.followed - (0 if is_first else pool.column_count)
            side = pool.rows.sides.data[column]
            value = pool.values[column]
            if side >> 1 != pool.cost_side >> 1:
                if not e.bounds[side] - 0.5 < value < 0.5 - e.bounds[side ^ 1]:
                    if self.relaxation.settled != e.stamp:
                        self.following = -1
                        return False
                elif not is_side_fixed(e, side) and (not is_first or value > e.bounds[side] + 0.5):
                    decide_towards(e, side, llround(value))
                    return True
            self.followed += 1
            e.work += 1
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def list_candidates(self) -> cython.void:
        """Fractional columns, each with its fraction."""
        e, pool, candidates = self.e, self.relaxation.pool, cython.address(self.candidates)
        candidates.size = 0
        has_narrow: cython.bint = False
        for position in range(pool.simplex.row_count):
            column = pool.simplex.basis[position]
            if column >= pool.column_count:
                continue
            value, side = pool.values[column], pool.rows.sides.data[column]
            fraction = value - floor(value)
            if not (INTEGRAL < fraction < 1 - INTEGRAL and e.bounds[side] < value < -e.bounds[side ^ 1]):
                continue
            is_narrow: cython.bint = root_range(e, side) <= NARROW
            if is_narrow and not has_narrow:
                has_narrow, candidates.size = True, 0
            if is_narrow == has_narrow and side >> 1 != pool.cost_side >> 1 and fabs(value) < 1e14:
                push_entry(candidates, column, fraction)
        e.work += 5 + (pool.simplex.row_count >> 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def learn_from(self, level: i32) -> cython.void:
        """A node's children are its decision, one level down, and what learning makes of the opposite."""
        e = self.e
        if not 0 <= level < DEEPEST_NODE or self.nodes[level].side == 0:
            return
        node = self.nodes + level
        side: i32 = node.side ^ (level == e.level)
        value = -node.value if side & 1 else node.value
        if e.bounds[side] > value and not node.seen & (1 << (side & 1)):
            node.seen |= 1 << (side & 1)
            self.record(side, self.relaxation.objective - node.objective, floor(value) + 1 - value)
        if level == e.level:
            node.side = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def record(self, side: i32, gain: cython.double, distance: cython.double) -> cython.void:
        rate = max(gain, 0.0) / max(distance, 0.01)
        self.costs[side].total += rate
        self.costs[side].count += 1
        self.mean[side & 1].total += rate
        self.mean[side & 1].count += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self, side: i32, distance: cython.double) -> cython.double:
        cost = self.costs[side] if self.costs[side].count > 0 else self.mean[side & 1]
        return distance * (cost.total / cost.count if cost.count > 0 else 1.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_for_dive(self) -> i32:
        """Round up what is nearest to that, since a 1 settles more than a 0 does."""
        best = self.candidates.data[0]
        for candidate in self.candidates.data[: self.candidates.size]:
            if candidate.value > best.value:
                best = candidate
        side = self.relaxation.pool.rows.sides.data[best.index]
        return side + (self.e.sides[side].role == INTEGER and best.value < 0.5)

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose(self) -> i32:
        """The side to raise, by the product of the two children's gains. The upper child goes first."""
        e, relaxation, heap = self.e, self.relaxation, cython.address(self.candidates)
        pool: Pool = relaxation.pool
        tiny = 1e-6 + 1e-3 * (self.mean[0].total + self.mean[1].total) / (
            self.mean[0].count + self.mean[1].count + 1
        )
        for place in range(heap.size):
            side, fraction = pool.rows.sides.data[heap.data[place].index], heap.data[place].value
            score = (self.estimate(side, 1 - fraction) + tiny) * (self.estimate(side ^ 1, fraction) + tiny)
            heap.data[place].value = -score * (1 + 1e-3 * fraction * (1 - fraction))
        make_heap(heap)
        e.work += 4 * heap.size
        gap = upper(e, relaxation.cost) - relaxation.objective if pool.rows.has_objective else 1e100
        start, budget = pool.simplex.effort_spent(), min(relaxation.allowance, MOST_PROBING_EFFORT)
        may_probe: cython.bint = heap.size > 1 and self.probing_effort < relaxation.spent + budget
        is_saved: cython.bint = False
        chosen: i32 = -1
        best: cython.double = -1
        tries: i32 = 0
        while heap.size > 0 and tries < LOOKAHEAD:
            column = pop_least(heap).index
            side, fraction = pool.rows.sides.data[column], pool.values[column] - floor(pool.values[column])
            up, down = self.estimate(side, 1 - fraction), self.estimate(side ^ 1, fraction)
            tries += 1
            if may_probe and min(self.costs[side].count, self.costs[side ^ 1].count) < RELIABLE:
                if not is_saved:
                    pool.simplex.start_probing()
                    is_saved = True
                up, down = self.probe(column, True, gap), self.probe(column, False, gap)
                self.record(side, up, 1 - fraction)
                self.record(side ^ 1, down, fraction)
                may_probe = pool.simplex.effort_spent() - start < budget
                # The failing child goes first: its nogood then states the other.
                if max(up, down) >= gap:
                    chosen = side + (up < gap)
                    break
            if (up + tiny) * (down + tiny) > best:
                best, tries = (up + tiny) * (down + tiny), 0
                chosen = side
        self.probing_effort += pool.simplex.effort_spent() - start
        pool.charge()
        return chosen if chosen >= 0 else side

    @cython.cfunc
    @cython.exceptval(check=False)
    def probe(self, column: i32, is_up: cython.bint, gap: cython.double) -> cython.double:
        """What a child adds to the objective within a few pivots, up to the gap."""
        pool = self.relaxation.pool
        simplex, below, bounds = pool.simplex, floor(pool.values[column]), pool.bounds[column]
        before = simplex.objective()
        low: cython.double = below + 1 if is_up else bounds.low
        high: cython.double = bounds.high if is_up else below
        gain = simplex.probe(column, low, high, PROBE_ITERATIONS, before + gap) - before
        return min(gain, gap, 1e30)


def neighbourhood(pool: Pool, best: cython.bint, least_share: cython.double) -> list:
    """At the root: assumptions that fix the columns on which the LP agrees with the best solution (RINS;
    Danna, Rothberg and Le Pape 2005), or without one, its whole columns (RENS; Berthold 2014).

    There are none if that is less than `least_share` of the open columns.
    """
    e = pool.e
    raised, lowered = [], []
    candidates: i32 = 0
    for column in range(pool.column_count):
        side, value = pool.rows.sides.data[column], pool.values[column]
        if is_side_fixed(e, side) or root_range(e, side) > NARROW or side >> 1 == pool.cost_side >> 1:
            continue
        candidates += 1
        if not fabs(value) < 1e14:
            continue
        whole: i64 = llround(value)
        if fabs(value - whole) < INTEGRAL and (not best or e.hints[side >> 1].best == whole):
            if whole > e.bounds[side]:
                raised.append((make_view(side, 1, 0), whole))
            if whole < -e.bounds[side ^ 1]:
                lowered.append((make_view(side ^ 1, 1, 0), -whole))
    e.work += 10 * pool.column_count
    return raised + lowered if len(raised) + len(lowered) >= max(1.0, least_share * candidates) else []
