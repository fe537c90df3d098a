"""For each constraint, random constant arguments that tend to satisfy it, and often only just."""

from lgdec.check.definitions import DEFINITIONS, FUNCTIONS, dot
from lgdec.flatzinc.signatures import SIGNATURES
from lgdec.model.intset import interval, of_values

from .draft import LIMIT

# Where 32 and 64 bits end, for a number, a sum of two, and a square.
LANDMARKS = [46341, 2**31, 2**31, 2**32, 3037000500, 2**53, 2**61, LIMIT // 3, LIMIT - 6, LIMIT]


def clamped(value):
    return max(-LIMIT, min(LIMIT, value))


class Sampler:
    def __init__(self, rng, is_huge, longest):
        self.rng = rng
        self.is_huge = is_huge
        self.longest = longest
        self.low = rng.choice([-3, -2, -1, 0, 0, 0, 1, 1])
        self.span = rng.choice([2, 3, 4, 4, 6, 9])
        if self.chance(0.12):
            self.low, self.span = 0, 1  # zeros and ones have encodings of their own
        self.centres = [0]
        if is_huge:
            landmark = rng.choice(LANDMARKS)
            self.centres = rng.sample([0, landmark, -landmark, rng.choice(LANDMARKS)], rng.randint(1, 3))

    def chance(self, probability):
        return self.rng.random() < probability

    def number(self):
        return clamped(self.rng.choice(self.centres) + self.low + self.rng.randint(0, self.span))

    def numbers(self, count):
        return [self.number() for _ in range(count)]

    def distinct(self, count):
        first = self.first_index(count + 1)
        values = list(dict.fromkeys(self.numbers(count) + list(range(first, first + count))))
        return self.rng.sample(values[:count], count)

    def truths(self, count):
        bias = self.rng.choice([0.1, 0.5, 0.9])
        return [self.chance(bias) for _ in range(count)]

    def length(self, least=0):
        return max(least, self.rng.randint(0, 1) if self.chance(0.1) else self.rng.randint(2, self.longest))

    def size(self):
        return (
            abs(self.number()) if self.is_huge and self.chance(0.3) else self.rng.choice([0, 1, 1, 2, 2, 3])
        )

    def first_index(self, count):
        return min(self.number(), LIMIT - count) if self.chance(0.6) else 1

    def coefficient(self):
        if self.is_huge and self.chance(0.4):
            return self.rng.choice(LANDMARKS) * self.rng.choice([1, -1])
        return self.rng.choice([1, 1, 1, -1, -1, -1, 2, -2, 3, -3, 5, -7, 0])

    def fitted(self, value):
        """A result too large to state becomes what 64-bit arithmetic would make of it."""
        wrapped = (value + 2**63) % 2**64 - 2**63
        return wrapped if abs(wrapped) < 2**63 - 1 and self.chance(0.1) else clamped(wrapped)

    def any_of_kind(self, kind):
        if kind == "s":
            values = self.numbers(self.rng.randint(0, 4))
            return interval(min(values), max(values)) if values and self.chance(0.4) else of_values(values)
        if kind.startswith("["):
            return self.truths(self.length()) if kind[1] in "bB" else self.numbers(self.length())
        return self.chance(0.5) if kind in "bB" else self.number()

    def arguments(self, name):
        special = [method for prefix, method in self.SPECIAL.items() if name.startswith(prefix)]
        kinds = self.rng.choice(SIGNATURES[name].split("|")).split()
        for _ in range(8):
            args = special[0](self, name) if special else []
            args += [self.any_of_kind(kind) for kind in kinds[len(args) :]]
            if name in FUNCTIONS and (result := FUNCTIONS[name](*args[:-1])) is not None:
                args[-1] = bool(result) if kinds[-1] == "B" else self.fitted(result)
            if DEFINITIONS[name](*args):
                break
        return list(zip(kinds, args, strict=True))

    def comparison(self, name):
        value = self.number()
        return [value, clamped(value + self.rng.randint(-1, 1))]

    def linear(self, name):
        count = self.length()
        coefficients = [self.coefficient() for _ in range(count)]
        xs = self.truths(count) if name.startswith("bool") else self.numbers(count)
        return [coefficients, xs, self.fitted(dot(coefficients, xs) + self.rng.choice([0, 0, 0, 1, -1, 2]))]

    def power(self, name):
        if self.is_huge and self.chance(0.5):
            return [self.rng.randint(-3, 3), self.rng.choice([31, 39, 61, 62, 63, 64, self.number()])]
        return [self.number(), self.rng.randint(-2, 4)]

    def element(self, name):
        count = self.length()
        return [self.rng.randint(1, max(count, 1)), (self.truths if "bool" in name else self.numbers)(count)]

    def extreme(self, name):
        xs = self.numbers(self.length(1))
        return [max(xs) if name.endswith("maximum") else min(xs), xs]

    def all_different(self, name):
        return [self.distinct(self.length())]

    def table(self, name):
        draw, arity = self.truths if "bool" in name else self.numbers, min(self.length(1), 4)
        rows = [draw(arity) for _ in range(self.rng.choice([0, 1, 3, 5, 8, 12, 20]))]
        return [self.rng.choice(rows or [draw(arity)]), [value for row in rows for value in row]]

    def regular(self, name):
        rng = self.rng
        states, symbols = rng.randint(1, 4), rng.randint(1, 4)
        first, start = self.first_index(symbols), rng.randint(1, states)
        transitions = [0 if self.chance(0.2) else rng.randint(1, states) for _ in range(states * symbols)]
        word = [first + rng.randrange(symbols) for _ in range(self.length())]
        accepting = of_values(rng.sample(range(1, states + 1), rng.randint(0, states)))
        return [word, states, first, symbols, transitions, start, accepting]

    def cardinality(self, name):
        xs, count = self.numbers(self.length()), self.rng.randint(0, 3)
        cover = self.numbers(count) if self.chance(0.2) else self.distinct(count)
        if self.chance(0.3):
            cover = list(dict.fromkeys(xs))
        counts = [xs.count(value) for value in cover]
        if not name.endswith("low_up"):
            return [xs, cover, counts]
        slack = [0, 0, 1, 2, LIMIT - 9]
        lows = [count - self.rng.choice(slack) for count in counts]
        return [xs, cover, lows, [count + self.rng.choice(slack) for count in counts]]

    def cumulative(self, name):
        count = self.length()
        starts = self.numbers(count)
        durations, demands = [self.size() for _ in starts], [self.size() for _ in starts]
        tasks = list(zip(starts, durations, demands, strict=True))
        peak = max([sum(r for s, d, r in tasks if s <= time < s + d) for time in starts], default=0)
        return [starts, durations, demands, clamped(peak + self.chance(0.2))]

    def disjunctive(self, name):
        tasks, time = [], self.number()
        for _ in range(self.length()):
            duration = self.size()
            tasks.append((clamped(time - (duration == 0 and self.chance(0.5))), duration))
            time += duration + self.chance(0.3)
        self.rng.shuffle(tasks)
        return [[start for start, _ in tasks], [duration for _, duration in tasks]]

    def diffn(self, name):
        columns = [[], [], [], []]
        for _ in range(min(self.length(), 4)):
            for _ in range(5):
                rectangle = [self.number(), self.number(), self.size(), self.size()]
                longer = [[*column, value] for column, value in zip(columns, rectangle, strict=True)]
                if DEFINITIONS[name](*longer):
                    columns = longer
                    break
        return columns

    def circuit(self, name):
        count = self.length()
        first = self.first_index(count)
        tour = self.rng.sample(range(count), self.rng.randint(0, count) if "sub" in name else count)
        successor = dict(zip(tour, tour[1:] + tour[:1], strict=True))
        return [[first + successor.get(node, node) for node in range(count)], first]

    def inverse(self, name):
        count = min(self.length(), self.longest - 1)
        f_first, g_first = self.first_index(count), self.first_index(count)
        order = self.rng.sample(range(count), count)
        g = [f_first + order.index(place) for place in range(count)]
        return [[g_first + place for place in order], f_first, g, g_first]

    def precedence(self, name):
        values, xs, seen = self.distinct(self.rng.randint(0, 4)), [], 0
        for _ in range(self.length()):
            xs.append(self.rng.choice([*values[: seen + 1], self.number()]))
            seen += xs[-1] in values[seen : seen + 1]
        return [values, xs]

    def lexicographic(self, name):
        xs = self.numbers(self.length())
        ys = [x if self.chance(0.7) else self.number() for x in xs] + self.numbers(self.chance(0.1))
        return sorted([xs, ys[: len(ys) - self.chance(0.1)]])

    def graph(self, name):
        """A tree on some of the nodes, and further arcs of which a few are selected."""
        rng, count = self.rng, self.length(1)
        inside = rng.sample(range(1, count + 1), rng.randint(0, count))
        arcs = [(rng.choice(inside[:place]), inside[place], True) for place in range(1, len(inside))]
        for _ in range(self.length()):
            tail, head = rng.randint(1, count), rng.randint(1, count)
            arcs.append((tail, head, {tail, head} <= set(inside) and self.chance(0.3)))
        rng.shuffle(arcs)
        columns = [[arc[place] for arc in arcs] for place in range(3)]
        columns += [[node in each for node in range(1, count + 1)] for each in (inside, inside[:1])]
        return columns[: len(SIGNATURES[name].split())]

    # By the start of a name. Other constraints, and the remaining arguments, are drawn by their kinds.
    SPECIAL = {
        ("int_lin_", "bool_lin_"): linear,
        ("int_eq", "int_ne", "int_le", "int_lt"): comparison,
        "int_pow": power,
        ("array_int_el", "array_var_", "array_bool_el"): element,
        "array_int_m": extreme,
        "fzn_all_different": all_different,
        "lgdec_table": table,
        "lgdec_regular": regular,
        "lgdec_global_cardinality": cardinality,
        "lgdec_cumulative": cumulative,
        "lgdec_disjunctive": disjunctive,
        "lgdec_diffn": diffn,
        ("lgdec_circuit", "lgdec_subcircuit"): circuit,
        "lgdec_inverse": inverse,
        ("lgdec_reachable", "lgdec_connected", "lgdec_acyclic"): graph,
        "lgdec_value_precede": precedence,
        "lgdec_lex": lexicographic,
    }
