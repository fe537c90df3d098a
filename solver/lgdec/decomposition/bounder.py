"""Decides, at each node, which parts to solve again."""

import cython
from cython.cimports.lgdec.decomposition.subproblem import Outcome, Subproblem
from cython.cimports.lgdec.decomposition.subsearches import SubSearches
from cython.cimports.lgdec.engine.bounds import lower, upper
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.rng import random_fraction
from cython.cimports.lgdec.engine.state import State, i32, i64
from cython.cimports.lgdec.search.tree import Bounding

# What sub-searches of a part have cost and earned of late, in one kind of situation.
Record = cython.struct(cost=cython.double, earned=cython.double, tries=i64)
# The effort at which the open node of a level began, and the usual effort below a node of that level.
Depth = cython.struct(entered=i64, subtree=cython.double)

NO_BUDGET = cython.declare(i64, 1 << 60)
SITUATIONS = cython.declare(i32, 8)
DEPTHS = cython.declare(i32, 1024)


# The share of the effort for sub-searches that are not expected to pay, to find out whether they do.
EXPLORATION = cython.declare(cython.double, 0.01)
SMALLEST_BUDGET = cython.declare(cython.double, 20000)
# A sub-search that sends the master back has earned at least this share of the slack.
BACKJUMP_EARNS = cython.declare(cython.double, 0.15)


@cython.cclass
class Bounder(Bounding):
    """Runs through the parts whose bound has lost its support. A subclass gives each its budget."""

    e: cython.pointer[State]
    parts: list
    subsearches: SubSearches

    def __init__(self, engine: Engine, parts: list, subsearches: SubSearches) -> None:
        self.e = engine.e
        self.parts = parts
        self.subsearches = subsearches

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def tighten(self) -> cython.bint:
        e = self.e
        level = e.level
        for index in range(len(self.parts)):
            part = cython.cast(Subproblem, self.parts[index])
            if part.is_supported():
                continue
            budget = self.budget(index, part)
            if budget <= 0:
                continue
            conflicts, effort = e.conflicts, e.effort + e.work
            slack: cython.double = upper(e, part.cost) - lower(e, part.cost)
            outcome = self.subsearches.solve(part, budget)
            self.failures += e.conflicts - conflicts
            self.settle(index, outcome, part.gain / (slack + 1), e.effort + e.work - effort)
            if e.level < level:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds_last_decision(self, part: Subproblem) -> cython.bint:
        e = self.e
        return e.level > 0 and part.involves(e.events[e.levels[e.level].events].side)

    @cython.cfunc
    @cython.exceptval(check=False)
    def budget(self, index: i32, part: Subproblem) -> i64:
        """The effort that the part may take now; 0 to leave it alone."""
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle(self, index: i32, outcome: i32, earned: cython.double, effort: i64) -> cython.void:
        """`earned` is the share of the part's slack that its bound has taken."""


@cython.final
@cython.cclass
class PaperBounder(Bounder):
    """Section 3.5 of Chu, Gange and Stuckey 2016."""

    chances: cython.pointer[cython.double]

    def __init__(self, engine: Engine, parts: list, subsearches: SubSearches) -> None:
        Bounder.__init__(self, engine, parts, subsearches)
        self.chances = cython.cast(cython.pointer[cython.double], allocate(self.e, 8 * len(parts)))
        for index in range(len(parts)):
            self.chances[index] = 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def budget(self, index: i32, part: Subproblem) -> i64:
        if part.count_fixed() < 0 or self.holds_last_decision(part):
            return 0
        return NO_BUDGET if random_fraction(self.e) < self.chances[index] else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle(self, index: i32, outcome: i32, earned: cython.double, effort: i64) -> cython.void:
        has_improved = earned > 0 or outcome == Outcome.LEFT
        self.chances[index] = max(0.1, min(1.0, self.chances[index] + (0.1 if has_improved else -0.05)))


@cython.final
@cython.cclass
class AdaptiveBounder(Bounder):
    """Solves a part where the search that this is likely to save below the node outweighs its likely cost."""

    records: cython.pointer[Record]
    record: cython.pointer[Record]
    depths: cython.pointer[Depth]
    depth: i32
    start: i64
    leverage = cython.declare(cython.double, visibility="public")
    largest_share = cython.declare(cython.double, visibility="public")
    spent: i64
    spent_exploring: i64
    is_exploring: cython.bint

    def __init__(self, engine: Engine, parts: list, subsearches: SubSearches) -> None:
        Bounder.__init__(self, engine, parts, subsearches)
        e = self.e
        self.records = cython.cast(
            cython.pointer[Record], allocate(e, len(parts) * SITUATIONS * cython.sizeof(Record))
        )
        self.depths = cython.cast(cython.pointer[Depth], allocate(e, DEPTHS * cython.sizeof(Depth)))
        self.leverage = 1
        self.largest_share = 0.5
        self.start = self.depths[0].entered = e.effort + e.work

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def tighten(self) -> cython.bint:
        now = self.e.effort + self.e.work
        level = min(self.e.level, DEPTHS - 1)
        while self.depth > level:
            depth = self.depths + self.depth
            depth.subtree += (now - depth.entered - depth.subtree) / 8
            self.depth -= 1
        while self.depth < level:
            self.depth += 1
            self.depths[self.depth].entered = now
        return Bounder.tighten(self)

    @cython.cfunc
    @cython.exceptval(check=False)
    def leave_tree(self) -> cython.void:
        self.depth = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def budget(self, index: i32, part: Subproblem) -> i64:
        now = self.e.effort + self.e.work
        fixed = part.count_fixed()
        if fixed < 0 or self.spent > self.largest_share * (now - self.start) + SMALLEST_BUDGET:
            return 0
        situation = 0 if fixed == 0 else 1 + 3 * fixed // part.count
        record = self.record = (
            self.records + index * SITUATIONS + 2 * situation + self.holds_last_decision(part)
        )
        subtree = max(self.depths[self.depth].subtree, now - self.depths[self.depth].entered)
        self.is_exploring = self.leverage * record.earned * subtree <= record.cost
        if self.is_exploring and self.spent_exploring + record.cost > EXPLORATION * (now - self.start):
            return 0
        return cython.cast(i64, SMALLEST_BUDGET + (0 if self.is_exploring else subtree / 2))

    @cython.cfunc
    @cython.exceptval(check=False)
    def settle(self, index: i32, outcome: i32, earned: cython.double, effort: i64) -> cython.void:
        record = self.record
        record.tries += 1
        weight: cython.double = 1.0 / min(record.tries, 32)
        if outcome == Outcome.LEFT:
            earned = max(earned, BACKJUMP_EARNS)
        record.cost += weight * (effort - record.cost)
        record.earned += weight * (min(earned, 1.0) - record.earned)
        self.spent += effort
        self.spent_exploring += effort if self.is_exploring else 0
