"""The solver's own ways to choose a decision."""

import cython
from cython.cimports.lgdec.engine.activity import bump_variable, need_activity, pop_most_active
from cython.cimports.lgdec.engine.arithmetic import no_hint, value_limit
from cython.cimports.lgdec.engine.bounds import find_equality, is_side_fixed, side_bound, true_bound
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate, push_atom, save
from cython.cimports.lgdec.engine.propagator import wake_before_branching
from cython.cimports.lgdec.engine.rng import random_fraction
from cython.cimports.lgdec.engine.state import BOUND, INTEGER, NO_LITERAL, PLAIN, AtomList, i32, i64
from cython.cimports.lgdec.engine.trail import decide
from cython.cimports.lgdec.search.choices import decide_literal, decide_towards
from cython.cimports.libc.stdlib import free

# A variable that reaches below this was most likely declared without bounds, so zero is a better start.
FAR_BELOW = cython.declare(i64, -1000000000000000)


class Brancher:
    def __init__(self, engine: Engine) -> None:
        self.e = engine.e
        self.cursor = cython.cast(cython.pointer[i64], allocate(self.e, cython.sizeof(i64)))

    def decide(self) -> cython.bint:
        """At a fixpoint, make one decision or wake propagators for it. Returns False if none is left."""
        return False

    def advance(self, cursor: i64) -> cython.void:
        """Skip what comes before `cursor` until this level is undone."""
        if cursor != self.cursor[0]:
            save(self.e, self.cursor)
            self.cursor[0] = cursor


class Preferences(Brancher):
    """Decides each of some atoms that is still possible. Learning overrules those that lead nowhere."""

    atoms: AtomList

    def __dealloc__(self) -> None:
        free(self.atoms.data)

    def clear(self) -> None:
        """At the root, as is adding an atom."""
        self.atoms.size = 0
        self.cursor[0] = 0

    def prefer_at_least(self, x: IntView, value: i64) -> None:
        push_atom(cython.address(self.atoms), x.view.side, side_bound(x.view, value))

    def prefer_values(self, pairs: list) -> None:
        for x, value in pairs:
            self.add_value(x, value)

    def prefer_value(self, x: IntView, value: i64) -> None:
        self.add_value(x, value)

    def wish_at_least(self, x: IntView, value: i64) -> None:
        """0.1.0's name."""
        self.prefer_at_least(x, value)

    def wish_value(self, x: IntView, value: i64) -> None:
        """0.1.0's name."""
        self.add_value(x, value)

    def add_value(self, x: IntView, value: i64) -> cython.void:
        e, side = self.e, x.view.side
        value = side_bound(x.view, value)
        e.work += 20
        if e.bounds[side] <= value <= -e.bounds[side ^ 1]:
            literal = find_equality(e, side, value)
            if literal != NO_LITERAL:
                push_atom(cython.address(self.atoms), literal, true_bound(literal))
            else:
                push_atom(cython.address(self.atoms), side, value)
                push_atom(cython.address(self.atoms), side ^ 1, -value)

    def decide(self) -> cython.bint:
        e = self.e
        for index in range(self.cursor[0], self.atoms.size):
            atom = self.atoms.data[index]
            if e.bounds[atom.side] < atom.value <= -e.bounds[atom.side ^ 1]:
                self.advance(index)
                decide(e, atom.side, atom.value)
                return True
        self.advance(self.atoms.size)
        return False


class ActivityBrancher(Brancher):
    """The most active literal, then the integers that are left. Once it has nothing to decide, all is fixed.

    Integers made after this one are not its concern: they must be redundant, as a part's variable is.
    """

    count: i32
    follows_target: cython.bint
    ignores_best: cython.bint
    target_events: i32

    def __init__(self, engine: Engine, last: IntView) -> None:
        Brancher.__init__(self, engine)
        self.target = b""
        e = self.e
        for variable in range(e.variable_count):
            self.count += e.sides[2 * variable].role == INTEGER
        self.integers = cython.cast(
            cython.pointer[i32], allocate(e, (2 * self.count + 1) * cython.sizeof(i32))
        )
        self.count = 0
        for variable in range(e.variable_count):
            if e.sides[2 * variable].role == INTEGER and variable != last.view.side >> 1:
                self.integers[self.count] = 2 * variable
                self.count += 1
                if 2 * variable in engine.companions:
                    self.integers[self.count] = engine.companions[2 * variable]
                    self.count += 1
        self.integers[self.count] = last.view.side & ~1
        self.count += 1

    def decide(self) -> cython.bint:
        e = self.e
        if self.follows_target and e.event_count > self.target_events:
            self.target = cython.cast(cython.p_char, e.truth)[: 2 * e.variable_count]
            self.target_events = e.event_count + (e.event_count >> 7)
            e.work += e.variable_count >> 5
        while e.heap.size > 0:
            variable = pop_most_active(e)
            if e.truth[2 * variable] == 0 and not e.variables[variable].is_retired:
                need_activity(e)
                decide_literal(e, self.polarity(variable))
                return True
        for index in range(self.cursor[0], self.count):
            side = self.integers[index]
            if not is_side_fixed(e, side):
                need_activity(e)
                self.advance(index)
                if wake_before_branching(e, side):
                    return True
                value = e.hints[side >> 1].best
                if value == no_hint():
                    value = e.bounds[side] if e.bounds[side] > FAR_BELOW else 0
                decide_towards(e, side, value)
                return True
        return False

    def shuffle(self) -> None:
        """At the start: break the ties between literals at random."""
        e = self.e
        for variable in range(e.variable_count):
            e.bump = 1e-6 * random_fraction(e)
            bump_variable(e, variable)
        e.bump = 1

    def forget_target(self) -> None:
        """Any trail may become the next one."""
        self.target_events = 0

    def keep_ready(self) -> None:
        """Keep activities up to date also while other branchers make all the decisions."""
        self.e.activity_until = value_limit()

    def polarity(self, variable: i32) -> i32:
        """As in the best solution (Demirović et al. 2018), else as in the target, else as it was last."""
        e = self.e
        info = cython.address(e.sides[2 * variable])
        best = e.hints[variable if info.role == PLAIN else info.integer.side >> 1].best
        if best == no_hint() or self.ignores_best:
            if self.follows_target and 2 * variable < len(self.target):
                truth = cython.cast(cython.p_schar, cython.cast(cython.p_char, self.target))[2 * variable]
                if truth != 0:
                    return 2 * variable + (truth < 0)
            return 2 * variable + e.variables[variable].phase
        if info.role == PLAIN:
            return 2 * variable + (best <= 0)
        return 2 * variable + (best < info.threshold if info.role == BOUND else best != info.threshold)
