"""The search loop, and what is done with the assignment that it ends on."""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import find_equality, lower, side_bound, true_bound, upper
from cython.cimports.lgdec.engine.cores import decisions_behind
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.learning import reach_fixpoint
from cython.cimports.lgdec.engine.memory import allocate, push_atom, push_int, save
from cython.cimports.lgdec.engine.nogoods import favour_reasons
from cython.cimports.lgdec.engine.state import INTEGER, NO_LITERAL, PLAIN, AtomList, IntList, i32, i64
from cython.cimports.lgdec.engine.trail import backtrack, decide
from cython.cimports.lgdec.search.branching import Brancher
from cython.cimports.libc.stdlib import free

from lgdec.errors import Unsatisfiable

if not cython.compiled:
    from cython.cimports.lgdec.search.tree import Assuming

# An effort limit or a pause waits until the run has taken this many times as long as its first dive.
DIVES_IN_A_RUN = cython.declare(i64, 8)
# The fewest conflicts before a restart by glue.
SHORTEST_RUN = cython.declare(i64, 20)


class Bounding:
    """Work at each node beyond propagation. `failures` counts the conflicts that it met."""

    failures: i64

    def tighten(self) -> cython.bint:
        """At a fixpoint. Returns whether it has jumped back to a lower level."""
        return False

    def leave_tree(self) -> cython.void:
        """The search restarts, though its open nodes are not done."""


class Outcome:
    """How a call to `Tree.solve` ends. Plain numbers, since importing enum would slow every start."""

    SOLUTION, CORE, BUDGET_SPENT = range(3)


class Tree:
    deadline: i64
    glue_margin: cython.double
    keeps_place: cython.bint
    core: list
    assumptions: AtomList
    assumed: IntList

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.e = engine.e
        self.bounding = Bounding()
        self.core = []
        self.cursor = cython.cast(cython.pointer[i64], allocate(self.e, cython.sizeof(i64)))

    def __dealloc__(self) -> None:
        free(self.assumptions.data)
        free(self.assumed.data)

    def solve(self, assumptions: list, branchers: list, conflicts: i64, until: i64) -> int:
        """From the root, under assumptions (view, value) that each say `view >= value`.

        Gives `SOLUTION` once no brancher has a decision left, and `BUDGET_SPENT` at either limit.
        After `CORE`, `core` lists the places of assumptions that cannot all hold; none if the root fails.
        """
        e = self.e
        x: IntView
        self.assumptions.size = self.cursor[0] = 0
        for x, value in assumptions:
            value = max(lower(e, x.view), min(value, upper(e, x.view) + 1))
            push_atom(cython.address(self.assumptions), x.view.side, side_bound(x.view, value))
        e.work += 10 * len(assumptions)
        try:
            outcome = self.search(branchers, conflicts, until)
            if self.keeps_place:
                favour_reasons(e)
            return outcome
        except Unsatisfiable:
            self.core = []
            return Outcome.CORE
        finally:
            self.assumptions.size = 0

    def explore(self, branchers: list, conflicts: i64, until: i64) -> bool:
        """From any node. Returns whether it found a solution; may raise `Unsatisfiable`."""
        return self.search(branchers, conflicts, until) == Outcome.SOLUTION

    def search(self, branchers: list, conflicts: i64, until: i64) -> i32:
        e, bounding = self.e, self.bounding
        self.until = until
        limit = e.conflicts - bounding.failures + conflicts
        start = e.effort + e.work
        dive: i64 = 0  # the effort up to the first conflict, which the next run has to repeat
        while reach_fixpoint(e):
            now = e.effort + e.work
            if e.conflicts - bounding.failures >= limit or 0 < self.deadline <= now:
                return Outcome.BUDGET_SPENT
            if e.conflicts - bounding.failures == limit - conflicts:
                dive = now - start
            elif now >= self.until and now - start >= DIVES_IN_A_RUN * dive:
                return Outcome.BUDGET_SPENT
            elif 0 < self.glue_margin * e.usual_glue < e.recent_glue and now - start >= DIVES_IN_A_RUN * dive:
                if e.conflicts - bounding.failures >= limit - conflicts + SHORTEST_RUN:
                    return Outcome.BUDGET_SPENT
            if self.cursor[0] < self.assumptions.size:
                step = self.assume_next()
                if step == Assuming.CONTRADICTED:
                    return Outcome.CORE
                if step == Assuming.DECIDED:
                    continue
            if bounding.tighten():
                continue
            for brancher in branchers:
                if cython.cast(Brancher, brancher).decide():
                    break
            else:
                return Outcome.SOLUTION
        raise Unsatisfiable

    def assume_next(self) -> i32:
        """Assumptions go first, so until all hold, every level is one of theirs."""
        e = self.e
        save(e, self.cursor)
        while self.cursor[0] < self.assumptions.size:
            place = cython.cast(i32, self.cursor[0])
            atom = self.assumptions.data[place]
            if atom.value > -e.bounds[atom.side ^ 1]:
                levels = decisions_behind(e, atom.side ^ 1, 1 - atom.value)
                self.core = [place] + [self.assumed.data[cython.cast(i32, level) - 1] for level in levels]
                return Assuming.CONTRADICTED
            if atom.value > e.bounds[atom.side]:
                self.assumed.size = e.level
                push_int(cython.address(self.assumed), place)
                decide(e, atom.side, atom.value)
                return Assuming.DECIDED
            self.cursor[0] += 1
        return Assuming.ALL_HOLD

    def values(self, views: list) -> list:
        """At a solution."""
        self.e.work += 4 * len(views)
        return [lower(self.e, cython.cast(IntView, x).view) for x in views]

    def pause(self) -> None:
        """From a poll: have `explore` return soon."""
        self.until = 0

    def restart(self) -> None:
        self.bounding.leave_tree()
        backtrack(self.e, 0)

    def follow_solution(self) -> None:
        """Have the solver's own branching prefer the present values, where it has no fixed direction."""
        e = self.e
        e.work += e.variable_count
        for variable in range(e.variable_count):
            hint = cython.address(e.hints[variable])
            if abs(hint.best) != value_limit():
                hint.best = e.bounds[2 * variable]

    def exclude_solution(self, views: list) -> None:
        """Restart, and forbid the values that the views have now."""
        e = self.e
        atoms = self.decisions_on(views)
        if atoms is None:
            atoms = []
            for side in sorted({x.side & ~1 for x in views}):
                literal = find_equality(e, side, e.bounds[side])
                if literal == NO_LITERAL:
                    atoms += [(side, e.bounds[side]), (side ^ 1, e.bounds[side ^ 1])]
                else:
                    atoms.append((literal, true_bound(literal)))
        self.restart()
        self.engine.add_clause(
            [self.engine.at_least(make_view(own, 1, 0), bound) ^ 1 for own, bound in atoms[::-1]]
        )

    def decisions_on(self, views: list) -> list:
        """The decisions that fixed the views, as atoms, provided that they speak of nothing else."""
        e = self.e
        variables = set()
        depth: i32 = 0
        side: i32
        for x in views:
            side = cython.cast(IntView, x).view.side
            variables.add(side >> 1)
            depth = max(depth, e.event_levels[max(e.sides[side].position, e.sides[side ^ 1].position)])
        atoms = []
        for level in range(1, depth + 1):
            event = e.events[e.levels[level].events]
            info = e.sides[event.side]
            if event.side >> 1 not in variables and (
                info.role == PLAIN or info.integer.side >> 1 not in variables
            ):
                return None  # type: ignore[return-value]
            atoms.append((event.side, event.value if info.role == INTEGER else true_bound(event.side)))
        return atoms


def always_lower(engine: Engine, x: IntView) -> None:
    """Have the solver's own branching try the lower values of x first, whatever the solutions say."""
    engine.e.hints[x.view.side >> 1].best = value_limit() if x.view.side & 1 else -value_limit()
