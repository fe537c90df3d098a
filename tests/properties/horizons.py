"""Times on a huge horizon, whose constraints close cycles that bounds would creep round.

Each time is a free origin plus something that the small variables decide, and each constraint holds or fails
whatever the origin is. So the solutions at the earliest origin, which the columns hold, stand for all. The
times are loose variables; see `objectives.py`.

On a huge horizon, a constraint compares two times, and the problem has maxima or minima but not both. Bounds
then creep whenever no origin will do. With longer sums or both extremes, bounds can be at rest though there
is no solution, and lgdec tries each origin in turn. So those are drawn on short horizons only.
"""

from lgdec.check.definitions import dot
from lgdec.model.intset import interval

from .draft import call
from .oracle import witness_of
from .terms import define, define_sum

SHORT_HORIZONS = [5, 10, 20]
HUGE_HORIZONS = [10**6, 10**9, 10**12, 10**15]
PAIRS = [[1, -1], [1, -1], [1, -1], [2, -2]]
LONGER_SUMS = [[2, -1, -1], [1, 1, -2], [1, 1, -1, -1], [3, -1, -2]]


class Schedule:
    def __init__(self, draft):
        self.draft, self.rng = draft, draft.rng
        self.is_huge = draft.chance(0.6)
        self.extremes = self.rng.sample(["max", "min"], 1 if self.is_huge else 2)
        horizon = self.rng.choice(HUGE_HORIZONS if self.is_huge else SHORT_HORIZONS)
        first = self.rng.choice([0, 0, 20, -horizon // 2])
        self.origin = draft.declare(first, False, interval(first, first + horizon))
        self.origin.is_loose = True
        draft.solutions.add_free(self.origin, [first])
        draft.loose_margin = 2 * horizon
        self.times = [self.origin]
        self.choices, self.literals = [], []

    def small(self, low, high):
        """Now and then an earlier one, so that there are not too many to enumerate."""
        fitting = [x for x in self.choices if low <= x.values[0] and x.values[-1] <= high]
        if self.draft.solutions.count > 12 or (fitting and self.draft.chance(0.2)):
            return self.rng.choice(fitting) if fitting else self.rng.randint(low, high)
        self.choices.append(self.draft.free_integer(self.rng.randint(low, high), range(low, high + 1)))
        return self.choices[-1]

    def some(self, count):
        return (
            self.rng.sample(self.times, count)
            if len(self.times) >= count
            else self.rng.choices(self.times, k=count)
        )

    def add_time(self):
        draft, rng = self.draft, self.rng
        shape = rng.randrange(9 if self.is_huge else 10) if len(self.times) > 1 else 0
        if shape < 4:
            delay = [rng.choice([1, 1, -1, 2])], [self.small(0, rng.randint(1, 3))]
            time = define_sum(draft, [1, *delay[0]], self.some(1) + delay[1], rng.choice([0, 0, 1, -2]))
        elif shape < 6:
            time = define(draft, f"int_{rng.choice(self.extremes)}", *self.some(2))
        elif shape < 7:
            time = define(draft, f"array_int_{rng.choice(self.extremes)}imum", self.some(3))
        elif shape < 9:
            count = rng.randint(2, 3)
            time = define(draft, "array_var_int_element", self.small(1, count), self.some(count))
        else:
            time = define_sum(draft, [1, 1, -1], self.some(3))
        self.times.append(time)

    def balanced_sum(self):
        """Coefficients and variables of a sum in which the origin cancels."""
        rng = self.rng
        if self.draft.chance(0.1):
            rate = self.small(*rng.choice([(1, 3), (-2, -1), (-1, 1)]))
            return [1, -1], [define(self.draft, "int_times", *rng.sample([x, rate], 2)) for x in self.some(2)]
        weights = rng.choice(PAIRS if self.is_huge else PAIRS + LONGER_SUMS)
        extra = [self.small(0, 2)] * self.draft.chance(0.3)
        return weights + [rng.choice([1, -1, 3])] * len(extra), self.some(len(weights)) + extra

    def add_constraint(self):
        draft, rng = self.draft, self.rng
        weights, xs = self.balanced_sum()
        value = dot(weights, witness_of(xs))
        name = rng.choice(["int_lin_le"] * 4 + ["int_lin_eq", "int_lin_ne"])
        if draft.chance(0.1):
            draft.post("lgdec_disjunctive", self.some(2), [self.small(1, 2), rng.randint(0, 2)])
        elif draft.chance(0.4):
            draft.post(name, weights, xs, value + (name != "int_lin_eq") * rng.choice([0, 1, 1, 2, -1]))
        else:
            literal = define(draft, f"{name}_reif", weights, xs, value + rng.randint(-1, 1))
            literal.is_loose, literal.sources = False, [literal]
            self.literals.append(literal)


def add_schedule(draft):
    """Returns the goal, the objective and the annotation, which leaves the origin to the last."""
    rng, schedule = draft.rng, Schedule(draft)
    literals = schedule.literals
    for _ in range(rng.randint(2, 6)):
        schedule.add_time()
    for _ in range(rng.randint(1, 5)):
        schedule.add_constraint()
    if len(literals) > 1 and draft.chance(0.6):
        draft.post("bool_clause", literals[1:], literals[:1])
    value = rng.choice(["indomain_min", "indomain_max", "indomain_split"])
    searches = [
        call("bool_search", literals, "input_order", value, "complete"),
        call("int_search", schedule.choices, "input_order", value, "complete"),
    ]
    annotations = [call("seq_search", rng.sample(searches, 2))]
    if draft.chance(0.5):
        return "satisfy", 0, annotations
    terms = schedule.choices + [define(draft, "bool2int", literal) for literal in literals]
    weights = rng.choices([1, -1, 2, -3], k=len(terms))
    late = schedule.some(rng.randint(0, 1))
    return "minimize", define_sum(draft, weights + [1] * len(late), terms + late), annotations
