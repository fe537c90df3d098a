"""Small random problems whose blocks are tied by constraints, with every solution's cost by enumeration."""

from itertools import product
from random import Random

from lgdec.flatzinc.parser import parse_text

KINDS = ("assignment", "depots", "packing", "roster", "tables", "conflicts")


class Drawn:
    """A variable is a name. `functions` computes each from earlier ones; `tests` are the constraints."""

    def __init__(self, kind, seed):
        self.random = Random(f"{kind} {seed}")
        self.decisions, self.functions, self.tests = {}, {}, []
        self.allowed = {}  # by some decisions: all that they can be together, which spares enumeration
        self.declarations, self.constraints, self.costs = [], [], []
        getattr(self, kind)()
        self.add_side_constraints()
        factor = self.random.choice([1, 1, 3, 10**7])
        self.sign = self.random.choice([1, -1])
        terms = [(self.sign * factor * weight, x) for weight, x in self.costs]
        self.objective = self.sum(terms, -(2**62) + 1, 2**62 - 1, self.random.randint(-9, 9))
        self.solutions = {}
        groups = self.allowed.values() or [[(value,) for value in each] for each in self.decisions.values()]
        for choice in (sum(pieces, ()) for pieces in product(*groups)):
            values = dict(zip(self.decisions, choice, strict=True))
            for name, function in self.functions.items():
                values[name] = function(values)
            if all(test(values) for test in self.tests):
                self.solutions[choice] = self.sign * values[self.objective]

    def problem(self):
        goal = "minimize" if self.sign > 0 else "maximize"
        text = "\n".join([*self.declarations, *self.constraints, f"solve {goal} {self.objective};"])
        return parse_text(text.replace("'", "").encode(), "drawn.fzn", lambda: None)

    def choice_in(self, problem, values):
        by_name = {x.name: values[x.index] for x in problem.variables}
        return tuple(by_name[name] for name in self.decisions)

    def declare(self, domain):
        self.declarations.append(f"var {domain}: v{len(self.declarations)};")
        return f"v{len(self.declarations) - 1}"

    def decision(self, low, high):
        name = self.declare(f"{low}..{high}")
        self.decisions[name] = range(low, high + 1)
        return name

    def defined(self, domain, constraint, function):
        name = self.declare(domain)
        self.constraints.append(f"constraint {constraint.replace('#', name)} :: defines_var({name});")
        self.functions[name] = function
        return name

    def flag(self, constraint, function):
        holds = self.defined("bool", constraint, function)
        return self.defined("0..1", f"bool2int({holds}, #)", lambda v: int(v[holds]))

    def equals(self, x, value):
        return self.flag(f"int_eq_reif({x}, {value}, #)", lambda v: v[x] == value)

    def lookup(self, x, table):
        return self.defined("-99..99", f"array_int_element({x}, {table}, #)", lambda v: table[v[x] - 1])

    def sum(self, terms, low, high, constant=0):
        weights, names = map(list, zip(*terms, strict=True))
        equation = f"int_lin_eq({[*weights, -1]}, {[*names, '#']}, {-constant})"
        name = self.defined(f"{low}..{high}", equation, lambda v: constant + sum(w * v[x] for w, x in terms))
        self.tests.append(lambda v: low <= v[name] <= high)
        return name

    def row(self, terms, bound, relation="le"):
        weights, names = map(list, zip(*terms, strict=True))
        self.constraints.append(f"constraint int_lin_{relation}({weights}, {names}, {bound});")
        compare = getattr(int, f"__{relation}__")
        self.tests.append(lambda v: compare(sum(w * v[x] for w, x in terms), bound))

    def numbers(self, count, low, high):
        return [self.random.randint(low, high) for _ in range(count)]

    def add_side_constraints(self):
        for _ in range(self.random.choice([0, 0, 1, 2])):
            names = self.random.sample(list(self.decisions), 3)
            terms = list(zip(self.random.choices([-2, -1, 1, 3], k=3), names, strict=True))
            self.row(terms, self.random.randint(1, 5), self.random.choice(["le", "ne"]))

    def assignment(self):
        jobs = [self.decision(1, 3) for _ in range(7)]
        scale = self.random.choice([1, 1, 997])
        loads = [self.numbers(7, 2 * scale, 9 * scale) for _ in range(3)]
        for agent, weights in enumerate(loads, 1):
            self.row(
                [(w, self.equals(x, agent)) for w, x in zip(weights, jobs, strict=True)], sum(weights) // 3
            )
        for job, x in enumerate(jobs):
            self.costs.append(
                (1, self.lookup(x, [self.random.randint(0, 9) - 2 * each[job] // scale for each in loads]))
            )

    def depots(self):
        opens, demands = [self.decision(0, 1) for _ in range(3)], self.numbers(5, 2, 9)
        sources = [self.decision(1, 3) for _ in demands]
        for depot, is_open in enumerate(opens, 1):
            serves = [self.equals(x, depot) for x in sources]
            capacity = self.random.randint(sum(demands) // 3, 2 * sum(demands) // 3)
            self.row([*zip(demands, serves, strict=True), (-capacity, is_open)], 0)
            for flag in serves[: self.random.choice([0, 5])]:
                self.row([(1, flag), (-1, is_open)], 0)
            self.costs += [
                (self.random.randint(5, 20), is_open),
                *zip(self.numbers(5, 0, 12), serves, strict=True),
            ]

    def packing(self):
        sizes = self.numbers(6, 4, 13)
        bins = [self.decision(1, 4) for _ in sizes]
        for place in range(1, 5):
            load = self.sum(
                [(size, self.equals(x, place)) for size, x in zip(sizes, bins, strict=True)], 0, 18
            )
            self.costs.append((1, self.flag(f"int_le_reif(1, {load}, #)", lambda v, load=load: v[load] >= 1)))

    def roster(self):
        shifts = self.random.choice([2, 3])
        lines = [[self.decision(1, shifts) for _ in range(6 if shifts == 2 else 4)] for _ in range(2)]
        moves = self.random.choices([0, 1, 2, 3], [1, 3, 3, 3], k=3 * shifts)
        for line in lines:
            self.constraints.append(f"constraint lgdec_regular({line}, 3, 1, {shifts}, {moves}, 1, 1..2);")
            self.tests.append(lambda v, line=line: walk(moves, shifts, [v[x] for x in line]) in (1, 2))
            if self.random.random() < 0.6:
                least = self.random.randint(6, 12)
                self.sum([(1, self.lookup(x, [0, 5, 3][:shifts])) for x in line], least, least + 6)
            self.costs += [(1, self.lookup(x, self.numbers(shifts, 0, 6))) for x in line]
        self.cover(lines, shifts)

    def tables(self):
        lines = [[self.decision(1, 3) for _ in range(3)] for _ in range(3)]
        for line in lines:
            rows = self.random.sample(list(product([1, 2, 3], repeat=3)), self.random.randint(5, 10))
            self.allowed[tuple(line)] = rows
            self.constraints.append(
                f"constraint lgdec_table_int({line}, {[x for row in rows for x in row]});"
            )
            self.tests.append(lambda v, line=line, rows=rows: tuple(v[x] for x in line) in rows)
            self.costs += [(self.random.randint(-3, 3), x) for x in line]
        self.cover(lines, 3)

    def conflicts(self):
        """No row is a seed. Each room has an odd ring of guests who cannot share it."""
        guests = [self.decision(1, 3) for _ in range(7)]
        for room in range(1, 4):
            ring = [self.equals(x, room) for x in self.random.sample(guests, self.random.choice([5, 7]))]
            for one, other in zip(ring, ring[1:] + ring[:1], strict=True):
                self.row([(1, one), (1, other)], 1)
        self.costs += [
            (1, self.lookup(x, [self.random.randint(0, 3) + 4 * k for k in range(3)])) for x in guests
        ]

    def cover(self, lines, shifts):
        for day in zip(*lines, strict=True):
            shift = self.random.randint(1, shifts)
            short = self.sum([(-1, self.equals(x, shift)) for x in day], -9, 9, self.random.randint(1, 2))
            missing = self.defined("0..9", f"int_max(0, {short}, #)", lambda v, short=short: max(0, v[short]))
            self.costs.append((self.random.randint(3, 9), missing))


def walk(moves, shifts, word):
    state = 1
    for symbol in word:
        state = state and moves[(state - 1) * shifts + symbol - 1]
    return state
