"""Branching as `int_search` and `bool_search` prescribe."""

import cython
from cython.cimports.lgdec.engine.arithmetic import floor_div, value_limit
from cython.cimports.lgdec.engine.bounds import (
    find_equality,
    is_false,
    is_fixed,
    is_side_fixed,
    lower,
    side_contains,
    upper,
)
from cython.cimports.lgdec.engine.channelling import direction, first_value_from
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate, save
from cython.cimports.lgdec.engine.propagator import wake_before_branching
from cython.cimports.lgdec.engine.rng import random_below
from cython.cimports.lgdec.engine.state import INTEGER, NO_LITERAL, PLAIN, View, i32, i64
from cython.cimports.lgdec.engine.trail import decide
from cython.cimports.lgdec.search.branching import Brancher
from cython.cimports.lgdec.search.choices import count_values, decide_literal, decide_towards

if not cython.compiled:
    from cython.cimports.lgdec.search.labelling import Pick, Try

VARIABLE_CHOICES = {
    "input_order": Pick.FIRST,
    "first_fail": Pick.FEWEST_VALUES,
    "anti_first_fail": Pick.MOST_VALUES,
    "smallest": Pick.SMALLEST,
    "largest": Pick.LARGEST,
    "occurrence": Pick.MOST_USED,
    "most_constrained": Pick.MOST_CONSTRAINED,
    "max_regret": Pick.MOST_REGRET,
    "dom_w_deg": Pick.MOST_FAILED,
    "impact": Pick.MOST_FAILED,
}
# The value to try, and whether to try all the others first.
VALUE_CHOICES = {
    "indomain": (Try.LEAST, False),
    "indomain_min": (Try.LEAST, False),
    "indomain_max": (Try.GREATEST, False),
    "indomain_middle": (Try.MIDDLE, False),
    "indomain_median": (Try.MEDIAN, False),
    "indomain_random": (Try.ANY_VALUE, False),
    "indomain_split": (Try.LOWER_HALF, False),
    "indomain_reverse_split": (Try.UPPER_HALF, False),
    "indomain_split_random": (Try.ANY_HALF, False),
    "indomain_interval": (Try.FIRST_INTERVAL, False),
    "outdomain_min": (Try.LEAST, True),
    "outdomain_max": (Try.GREATEST, True),
    "outdomain_median": (Try.MEDIAN, True),
    "outdomain_random": (Try.ANY_VALUE, True),
}
# Up to this span, a choice of inner values gets a literal for each.
ENCODED_SPAN = cython.declare(i64, 1000)

# A wider variable *crawls* once it has been branched on after so many conflicts in a row, none of them more
# than the second number after the last. Tuned on the random problems.
CRAWLING_STREAK = cython.declare(i32, 200)
LONGEST_PAUSE = cython.declare(i64, 20)

# `conflicts` is their number when it was last branched on.
Candidate = cython.struct(view=View, uses=i32, conflicts=i64, streak=i32, is_watched=cython.bint)


@cython.final
@cython.cclass
class Labelling(Brancher):
    candidates: cython.pointer[Candidate]
    count: i32
    pick: Pick
    attempt: Try
    avoids: cython.bint
    # A value may take several decisions. Between them, this is the side that is on its way to its bound.
    halfway: cython.pointer[i64]
    chosen: i32  # the side picked last, which stays picked while propagators tighten it

    def __init__(
        self, engine: Engine, views: list, uses: list, variable_choice: str, value_choice: str
    ) -> None:
        """`uses` counts the constraints on each variable."""
        Brancher.__init__(self, engine)
        e = self.e
        self.pick = VARIABLE_CHOICES[variable_choice]
        self.attempt, self.avoids = VALUE_CHOICES[value_choice]
        self.count = len(views)
        self.candidates = cython.cast(
            cython.pointer[Candidate], allocate(e, self.count * cython.sizeof(Candidate))
        )
        self.halfway = cython.cast(cython.pointer[i64], allocate(e, cython.sizeof(i64)))
        for index in range(self.count):
            x = cython.cast(IntView, views[index])
            self.candidates[index].view, self.candidates[index].uses = x.view, uses[index]
            is_small = -e.bounds[x.view.side ^ 1] - e.bounds[x.view.side] < ENCODED_SPAN
            if is_small and self.attempt in (Try.MIDDLE, Try.MEDIAN, Try.ANY_VALUE):
                engine.encode_values(x)

    def skip_if_crawling(self, index: i32) -> None:
        """Leave this variable to later branchers once its values are being refuted one by one."""
        self.candidates[index].is_watched = True

    def mirror(self) -> None:
        """Take the second branch of each decision first."""
        self.avoids = not self.avoids
        if self.attempt in (Try.LOWER_HALF, Try.UPPER_HALF):
            self.attempt = Try.LOWER_HALF if self.attempt == Try.UPPER_HALF else Try.UPPER_HALF

    @cython.cfunc
    @cython.exceptval(check=False)
    def decide(self) -> cython.bint:
        e = self.e
        side = cython.cast(i32, self.halfway[0])
        if not is_side_fixed(e, side):
            decide_towards(e, side, e.bounds[side])
            return True
        first = cython.cast(i32, self.cursor[0])
        while first < self.count and self.is_done(first):
            first += 1
        self.advance(first)
        if first == self.count:
            return False
        is_resumed = e.branching_stamp == e.stamp and e.branching_variable == self.chosen >> 1
        if not is_resumed or is_side_fixed(e, self.chosen):
            index = first if self.pick == Pick.FIRST else self.best_from(first)
            self.chosen = self.candidates[index].view.side
            if self.candidates[index].is_watched:
                self.watch(self.candidates + index)
        if not wake_before_branching(e, self.chosen):
            self.branch_on(self.chosen)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_done(self, index: i32) -> cython.bint:
        return (
            is_fixed(self.e, self.candidates[index].view) or self.candidates[index].streak >= CRAWLING_STREAK
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def watch(self, candidate: cython.pointer[Candidate]) -> cython.void:
        e, side = self.e, candidate.view.side
        pause, candidate.conflicts = e.conflicts - candidate.conflicts, e.conflicts
        if -e.sides[side ^ 1].root_bound - e.sides[side].root_bound > ENCODED_SPAN:
            candidate.streak = 0 if pause > LONGEST_PAUSE else candidate.streak + (pause > 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def best_from(self, best: i32) -> i32:
        e = self.e
        least = self.score(best, value_limit())
        e.work += self.count - best
        for index in range(best + 1, self.count):
            if self.is_done(index):
                continue
            score = self.score(index, least)
            if score < least or (
                score == least
                and self.pick == Pick.MOST_CONSTRAINED
                and self.candidates[index].uses > self.candidates[best].uses
            ):
                best, least = index, score
        return best

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def score(self, index: i32, least: i64) -> i64:
        """Lower is better. It need not be exact above `least`."""
        e, x = self.e, self.candidates[index].view
        if self.pick == Pick.FEWEST_VALUES or self.pick == Pick.MOST_CONSTRAINED:
            return count_values(e, x.side, least)
        if self.pick == Pick.SMALLEST:
            return lower(e, x)
        if self.pick == Pick.LARGEST:
            return -upper(e, x)
        if self.pick == Pick.MOST_VALUES:
            return -count_values(e, x.side, value_limit())
        if self.pick == Pick.MOST_USED:
            return -self.candidates[index].uses
        if self.pick == Pick.MOST_REGRET:
            return x.scale * (e.bounds[x.side] - self.nth_value(x.side, 1))
        owner = x.side if e.sides[x.side].role == PLAIN else e.sides[x.side].integer.side
        weight: i64 = e.failure_counts[owner >> 1] + self.candidates[index].uses + 1
        return (min(count_values(e, x.side, value_limit()), 1 << 30) << 30) // weight

    @cython.cfunc
    @cython.exceptval(check=False)
    def nth_value(self, side: i32, rank: i64) -> i64:
        e = self.e
        value = e.bounds[side] + rank
        if e.sides[side].role == INTEGER and e.sides[side].integer.values.size > 0:
            step = first_value_from(e.sides[side].integer, side, e.bounds[side])
            if e.sides[side].integer.is_listed:
                while rank > 0 or is_false(e, step.literal):
                    rank -= not is_false(e, step.literal)
                    step += direction(side)
                return step.value * direction(side)
            while step.value * direction(side) <= value:
                value += is_false(e, step.literal)
                step += direction(side)
        return value

    @cython.cfunc
    @cython.exceptval(check=False)
    def branch_on(self, side: i32) -> cython.void:
        e, attempt = self.e, self.attempt
        low, high = e.bounds[side], -e.bounds[side ^ 1]
        middle = floor_div(low + high, 2)
        if attempt == Try.ANY_HALF:
            attempt = Try.LOWER_HALF if random_below(e, 2) else Try.UPPER_HALF
        if attempt == Try.LEAST:
            self.branch_on_value(side, low)
        elif attempt == Try.GREATEST:
            self.branch_on_value(side, high)
        elif attempt == Try.LOWER_HALF:
            decide(e, side ^ 1, -middle)
        elif attempt == Try.UPPER_HALF:
            decide(e, side, middle + 1)
        elif attempt == Try.FIRST_INTERVAL:
            decide(e, side ^ 1, -self.interval_end(side, middle))
        elif attempt == Try.MIDDLE:
            while not (side_contains(e, side, middle) or side_contains(e, side, low + high - middle)):
                middle -= 1
            self.branch_on_value(side, middle if side_contains(e, side, middle) else low + high - middle)
        else:
            size = count_values(e, side, value_limit())
            rank = (size - 1) >> 1 if attempt == Try.MEDIAN else random_below(e, size)
            self.branch_on_value(side, self.nth_value(side, rank))

    @cython.cfunc
    @cython.exceptval(check=False)
    def interval_end(self, side: i32, otherwise: i64) -> i64:
        """The value before the first hole, if there is one."""
        e = self.e
        if e.sides[side].role == INTEGER and e.sides[side].integer.values.size > 0:
            step = first_value_from(e.sides[side].integer, side, e.bounds[side])
            while step.value * direction(side) < -e.bounds[side ^ 1]:
                if is_false(e, step.literal):
                    return step.value * direction(side) - 1
                step += direction(side)
        return otherwise

    @cython.cfunc
    @cython.exceptval(check=False)
    def branch_on_value(self, side: i32, value: i64) -> cython.void:
        e = self.e
        literal = find_equality(e, side, value)
        is_inner = e.bounds[side] < value < -e.bounds[side ^ 1]
        width = -e.bounds[side ^ 1] - e.bounds[side]
        root_width = -e.sides[side ^ 1].root_bound - e.sides[side].root_bound
        if not self.avoids:
            rest = side ^ 1 if value == -e.bounds[side ^ 1] else side
            if decide_towards(e, side, value) or (is_inner and literal == NO_LITERAL):
                save(e, self.halfway)
                self.halfway[0] = rest
        elif root_width > ENCODED_SPAN and not is_inner:
            # Shedding one value at a time would end at the other end too.
            rest = side ^ 1 if value == e.bounds[side] else side
            decide(e, rest ^ 1, -e.bounds[rest] - (width >> 1))
        elif literal != NO_LITERAL:
            decide_literal(e, literal ^ 1)
        elif value == e.bounds[side]:
            decide(e, side, value + 1)
        else:
            decide(e, side ^ 1, 1 - value)
