"""Random MiniZinc models, so that the solver also meets what the compiler really emits.

Each expression is written as text, and evaluated here on every assignment without the compiler's help.
"""

import operator
import tempfile
from pathlib import Path

from tests.flatzinc.flattening import compile_model

from lgdec.check.definitions import quotient, remainder

from .objectives import WEIGHTS
from .oracle import Solutions, Var

RELATIONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge}
CONNECTIVES = {"/\\": operator.and_, "\\/": operator.or_, "->": operator.le, "xor": operator.ne}


class Writer:
    """An expression is a `Var` whose name is its text."""

    def __init__(self, rng):
        self.rng = rng
        self.solutions = Solutions()
        self.low, size = rng.choice([0, 1, 1, -1]), rng.choice([2, 3, 3, 4])
        self.high = self.low + size - 1
        self.xs = [Var(f"x[{index + 1}]", self.low, False) for index in range({2: 7, 3: 5, 4: 4}[size])]
        for x in self.xs:
            self.solutions.add_free(x, range(self.low, self.high + 1))
        self.items = ['include "lgdec.mzn";', f"array[1..{len(self.xs)}] of var {self.low}..{self.high}: x;"]
        self.weights = rng.choice(WEIGHTS)

    def apply(self, form, function, *args):
        result = Var("(" + form.format(*[f"({arg})" for arg in args]) + ")", 0, False)
        self.solutions.columns[result] = self.solutions.evaluate(function, args)
        return result

    def listing(self, form, function, items):
        return self.apply(form % ", ".join(["{}"] * len(items)), lambda *values: function(values), *items)

    def number(self, depth):
        rng = self.rng
        if depth == 0:
            return rng.choice(self.xs)
        a, b, shape = self.number(depth - 1), self.number(rng.randrange(depth)), rng.randrange(10)
        if shape == 0:
            return self.apply("abs({} - {})", lambda a, b: abs(a - b), a, b)
        if shape == 1:
            return self.apply("{} * {}", operator.mul, a, b)
        if shape == 2:
            return self.apply("max(0, {} - {})", lambda a, b: max(0, a - b), a, b)
        if shape == 3:
            divisor = rng.choice([2, 3, self.apply("abs({}) + 1", lambda b: abs(b) + 1, b)])
            whole, rest = (
                self.apply("{} div {}", quotient, a, divisor),
                self.apply("{} mod {}", remainder, a, divisor),
            )
            return rng.choice([whole, rest, self.apply("{} + {}", operator.add, whole, rest)])
        if shape == 4:
            form = "if {} then {} else {} endif"
            return self.apply(form, lambda test, a, b: a if test else b, self.test(depth - 1), a, b)
        if shape == 5:
            return self.apply("bool2int({})", int, self.test(depth - 1))
        if shape < 8:
            entries = [
                rng.choice([rng.randint(-3, 9)] + [a, b] * (shape == 7))
                for _ in range(self.low, self.high + 1)
            ]
            form = f"array1d({self.low}..{self.high}, [{', '.join(['{}'] * len(entries))}])[{{}}]"
            return self.apply(
                form, lambda *values: values[values[-1] - self.low], *entries, rng.choice(self.xs)
            )
        return self.apply("{} + {} * {}", lambda a, k, b: a + k * b, a, rng.choice([1, -1, 2]), b)

    def test(self, depth):
        rng = self.rng
        if depth > 0 and rng.random() < 0.4:
            name, function = rng.choice(list(CONNECTIVES.items()))
            return self.apply(f"{{}} {name} {{}}", function, self.test(depth - 1), self.test(depth - 1))
        name, function = rng.choice(list(RELATIONS.items()))
        other = rng.choice([rng.randint(self.low, self.high), self.number(0)])
        return self.apply(f"{{}} {name} {{}}", function, self.number(depth), other)

    def constrain(self):
        if self.rng.random() < 0.15:
            self.items.append('include "all_different.mzn";')
            entries = [self.number(self.rng.randrange(2)) for _ in range(3)]
            test = self.listing("all_different([%s])", lambda values: len(set(values)) == 3, entries)
        else:
            test = self.test(self.rng.randint(1, 2))
        column = self.solutions.column(test)
        if 4 * sum(column) >= len(column) or self.rng.random() < 0.1:
            self.items.append(f"constraint {test};")
            self.solutions.keep(column)

    def objective(self, sign, depth):
        """Returns a term that should be low, or high for a negative sign, and its annotation's parts."""
        rng = self.rng
        if depth == 0:
            return self.apply(
                "{} * {}", operator.mul, abs(rng.choice(self.weights)), self.number(rng.randrange(3))
            ), []
        children = [self.objective(sign, depth - 1) for _ in range(rng.randint(2, 3))]
        terms = [term for term, _ in children]
        parts = [
            f"lgdec_part({term}{f', x, [{inner}]' if inner else rng.choice(['', ', x'])})"
            for term, inner in children
        ]
        name, function = rng.choice([("sum", sum), ("max", max) if sign > 0 else ("min", min)])
        if name != "sum" and rng.random() < 0.5:
            factor, offset = rng.choice([1, 1, 2]), rng.choice([0, 5])
            terms = [
                self.apply("{} * {} + {}", lambda k, a, c: k * a + c, factor, term, offset) for term in terms
            ]
        result = self.listing(f"{name}([%s])", function, terms)
        if rng.random() < 0.4:
            # Bounded and not defined, as in `objectives.py`.
            bound = Var(f"bound{len(self.items)}", 0, False)
            self.solutions.columns[bound] = self.solutions.column(result)
            self.items.append(f"var {rng.choice(['int', f'{-(10**14)}..{10**14}'])}: {bound};")
            for term in [result] if name == "sum" else terms:
                self.items.append(f"constraint {bound} {'>=' if sign > 0 else '<='} {term};")
            result = bound
        return result, ", ".join(parts)


def compiled_model(rng):
    """Returns the model, its FlatZinc, the writer, the goal and the objective."""
    writer = Writer(rng)
    for _ in range(rng.randint(1, 4)):
        writer.constrain()
    goal, objective, notes = rng.choice(["satisfy", "minimize", "minimize", "maximize"]), 0, ""
    if goal != "satisfy":
        objective, parts = writer.objective(1 if goal == "minimize" else -1, rng.randint(1, 2))
        notes = f":: lgdec_split([{parts}])" * (rng.random() < 0.7)
    if rng.random() < 0.6:
        notes += f" :: int_search(x, first_fail, {rng.choice(['indomain_min', 'indomain_max'])})"
    solve = f"solve {notes} {goal} {objective or ''};"
    model = "\n".join([*dict.fromkeys(writer.items), solve, "output [show(x)];", ""])
    with tempfile.TemporaryDirectory() as folder:
        text = compile_model(Path(folder), model).read_text()
    return model, text, writer, goal, objective
