"""Small integer programs whose relaxations are fractional, as FlatZinc and as the list of their solutions."""

from itertools import combinations, permutations, product
from random import Random

from tests.properties.draft import call

from lgdec.check.definitions import circuit, dot, subcircuit
from lgdec.flatzinc.parser import parse_text

KINDS = ["knapsack", "integers", "huge", "packing", "tour", "subtour"]


def problem_of(domains, rules, goal="satisfy", is_domain=True):
    """With `is_domain`, equations are annotated as MiniZinc annotates those of an index."""
    lines = [f"var {domain}: {name} :: output_var;" for name, domain in domains.items()]
    for rule in rules:
        lines.append(f"constraint {call(*rule)}{' :: domain' * (is_domain and rule[0] == 'int_lin_eq')};")
    return parse_text("\n".join([*lines, f"solve {goal};"]).encode(), "a.fzn", lambda: None)


class Program:
    """`solutions` maps the values of x0, x1, ... to the value of `cost`."""

    def __init__(self, kind, seed):
        self.random = Random(f"{kind} {seed}")
        self.lines, self.constraints, self.terms = [], [], []
        getattr(self, kind)()
        weights, names = [list(each) for each in zip(*self.terms, strict=True)]
        self.lines.append("var int: cost :: output_var;")
        self.post(f"int_lin_eq({[*weights, -1]}, [{', '.join(names)}, cost], 0) :: defines_var(cost)")

    def problem(self, goal):
        return parse_text(
            "\n".join([*self.lines, *self.constraints, f"solve {goal};"]).encode(), "", lambda: None
        )

    def declare(self, domains):
        self.names = [f"x{at}" for at in range(len(domains))]
        self.array = f"[{', '.join(self.names)}]"
        self.lines += [
            f"var {d[0]}..{d[-1]}: {x} :: output_var;" for d, x in zip(domains, self.names, strict=True)
        ]

    def post(self, constraint):
        self.constraints.append(f"constraint {constraint};")

    def linear(self, domains, costs, rows):
        self.declare(domains)
        self.terms = list(zip(costs, self.names, strict=True))
        points = list(product(*domains))
        for weights, is_equation in rows:
            sums = sorted(dot(weights, point) for point in points)
            bound = sums[int(len(sums) * self.random.uniform(0.3, 0.7))]
            self.post(f"int_lin_{'eq' if is_equation else 'le'}({weights}, {self.array}, {bound})")
            points = [
                x for x in points if (dot(weights, x) == bound if is_equation else dot(weights, x) <= bound)
            ]
        self.solutions = {point: dot(costs, point) for point in points}

    def numbers(self, count, low, high):
        return [self.random.randint(low, high) for _ in range(count)]

    def knapsack(self):
        low, high = self.random.choice([(1, 9), (10, 1000), (-20, 40)])
        rows = [(self.numbers(9, low, high), False) for _ in range(self.random.randint(1, 3))]
        self.linear([range(2)] * 9, self.numbers(9, -50, -10), rows)

    def integers(self, largest=9, shift=5):
        lows = self.numbers(5, -shift, shift)
        domains = [range(low, low + self.random.choice([2, 3, 4, 6])) for low in lows]
        rows = [(self.numbers(5, -largest, largest), self.random.random() < 0.1) for _ in range(3)]
        step = self.random.choice([1, 1, 3])
        self.linear(domains, [step * cost for cost in self.numbers(5, -largest // 3, largest // 3)], rows)

    def huge(self):
        """Weights times values reach the value limit."""
        bits = self.random.choice([30, 45, 52, 55, 57, 59])
        shift = self.random.choice([3, 3, bits // 2, bits - 4])
        self.integers(2 ** (bits - shift), 2**shift - 7)

    def packing(self):
        self.declare([range(2)] * 9)
        edges = [pair for pair in combinations(range(9), 2) if self.random.random() < 0.5]
        for one, other in edges:
            self.post(f"int_lin_le([1, 1], [x{one}, x{other}], 1)")
        costs = self.numbers(9, -9, -5)
        self.terms = list(zip(costs, self.names, strict=True))
        points = [x for x in product(range(2), repeat=9) if not any(x[a] and x[b] for a, b in edges)]
        self.solutions = {point: dot(costs, point) for point in points}

    def tour(self, name="circuit", holds=circuit):
        """Two triangles. Short rungs between them invite a blossom, and long ones subtours."""
        self.declare([range(1, 7)] * 6)
        self.post(f"lgdec_{name}({self.array}, 1)")
        rung = self.random.choice([0, 0, 30])
        lengths = [
            [
                self.random.randint(0, 3) + (10 if a // 3 == b // 3 else rung if a % 3 == b % 3 else 40)
                for b in range(6)
            ]
            for a in range(6)
        ]
        for node in range(6):
            lengths[node][node] = self.random.choice([5, 25, 60])
            self.lines.append(f"var 0..99: leg{node};")
            self.post(f"array_int_element(x{node}, {lengths[node]}, leg{node})")
            self.terms.append((1, f"leg{node}"))
        tours = [x for x in permutations(range(1, 7)) if holds(x, 1)]
        self.solutions = {x: sum(lengths[node][x[node] - 1] for node in range(6)) for x in tours}

    def subtour(self):
        self.tour("subcircuit", subcircuit)
