"""Small problems on a matrix, with constraints closed under permutations of rows, columns or values.

Most then get a flaw: one more constraint, or one that differs a little from its fellows.
"""

from dataclasses import dataclass
from itertools import permutations, product

from tests.properties.draft import call

from lgdec.check.definitions import DEFINITIONS
from lgdec.flatzinc.parser import parse_text
from lgdec.model.intset import of_values

SHAPES = (2, 2, 3), (2, 2, 4), (2, 3, 2), (3, 2, 2), (1, 4, 3), (2, 3, 3)  # rows, columns, values


class Label(int):
    """A constant that is renamed with the values."""


@dataclass(frozen=True)
class Cell:
    row: int
    column: int

    def __str__(self):
        return f"x{self.row}_{self.column}"


@dataclass(frozen=True)
class Flag:
    """A 0/1 term for whether a constraint holds."""

    name: str
    args: tuple


def image(arg, rows, columns, labels):
    if isinstance(arg, Cell):
        return Cell(rows[arg.row], columns[arg.column])
    if isinstance(arg, Label):
        return Label(labels[arg - 1])
    if isinstance(arg, Flag):
        return Flag(arg.name, image(arg.args, rows, columns, labels))
    if isinstance(arg, tuple | frozenset):
        return type(arg)(image(each, rows, columns, labels) for each in arg)
    return arg


def evaluated(arg, values):
    if isinstance(arg, Flag):
        return int(DEFINITIONS[arg.name](*evaluated(arg.args, values)))
    if isinstance(arg, tuple):
        return [evaluated(each, values) for each in arg]
    if isinstance(arg, frozenset):
        return of_values(map(int, arg))
    return values[arg] if isinstance(arg, Cell) else int(arg)


def random_flag(random, cells, count):
    x, y = random.sample(cells, 2)
    labels = [Label(value) for value in random.sample(range(1, count + 1), 2)]
    return random.choice(
        [Flag("int_eq", (x, labels[0])), Flag("int_ne", (x, y)), Flag("set_in", (x, frozenset(labels)))]
    )


def on_labels(random, cells, count):
    x, y, z = random.sample(cells, 3)
    a, b = map(Label, random.sample(range(1, count + 1), 2))
    tests = tuple(random_flag(random, cells, count) for _ in range(3))
    return random.choice(
        [
            ("int_ne", x, y),
            ("int_lin_le", (1, 1, 1), tests, 2),
            ("int_lin_le", (-1, -1, 2), tests, 1),
            ("fzn_all_different_int", (x, random.choice([y, a]))),
            ("lgdec_global_cardinality_low_up", (x, y, z), (a, b), (0, 0), (2, random.choice([2, 3]))),
            ("lgdec_global_cardinality", (x,), (a,), (Flag("int_eq", (x, random.choice([a, a, b]))),)),
        ]
    )


def on_numbers(random, cells, count):
    x, y, z = random.sample(cells, 3)
    one, two = random.choices([1, 2], k=2)
    return random.choice(
        [
            ("int_lin_le", (1, one, two), (x, y, z), 2 * count + 1),
            ("int_lin_ne", (one, -two), (x, y), random.choice([0, 0, 1])),
            ("int_lin_ne", (1, 1, 1), (x, y, z), 2 * count),
            ("array_int_maximum", count, (x, y, z)),
            (
                "array_int_element",
                x,
                (1, *random.choices([0, 1, 1], k=count - 1)),
                Flag("int_le", (y, count)),
            ),
            ("array_int_element", x, tuple(random.choices([0, 1], k=count)), Flag("int_eq", (y, Label(1)))),
            ("array_var_int_element", x, (y, z, x, x)[:count], y),
            ("int_lin_le", (1, -1), (Flag("int_le", (x, one)), Flag("int_le", (y, two))), 0),
            ("lgdec_cumulative", (x, y, z), (1, one, 1), (1, 1, two), 3),
            ("lgdec_disjunctive", (x, y), (1, one)),
            ("lgdec_diffn", (x, y), (y, z), (1, one), (two, 1)),
            (
                "lgdec_table_int",
                (x, y),
                tuple(v for pair in product(range(1, 5), repeat=2) if pair != (1, two) for v in pair),
            ),
        ]
    )


class Drawn:
    """`solutions` gives the cost of each, by the cells' values."""

    def __init__(self, random):
        height, width, self.count = random.choice(SHAPES)
        self.cells = [Cell(*place) for place in product(range(height), range(width))]
        kinds = random.choice([[on_labels], [on_labels], [on_numbers], [on_labels, on_numbers]])
        sets = range(height), range(width), range(1, self.count + 1)
        group = list(product(*(permutations(each) if random.random() < 0.7 else [each] for each in sets)))
        self.rules = []
        for _ in range(random.randint(1, 2)):
            rule = random.choice(kinds)(random, self.cells, self.count)
            self.rules += dict.fromkeys(image(rule, *each) for each in group)
        term = random_flag(random, self.cells, self.count) if on_numbers not in kinds else self.cells[0]
        self.terms = list(dict.fromkeys(image(term, *each) for each in group)) * (random.random() < 0.8)
        self.sign = random.choice([1, -1])
        if random.random() < 0.6:
            self.rules[-random.randint(0, 1) or len(self.rules) :] = [
                random.choice(kinds)(random, self.cells, self.count)
            ]
        self.solutions = {}
        for choice in product(range(1, self.count + 1), repeat=len(self.cells)):
            values = dict(zip(self.cells, choice, strict=True))
            if all(DEFINITIONS[name](*evaluated(tuple(args), values)) for name, *args in self.rules):
                self.solutions[choice] = self.sign * sum(evaluated(term, values) for term in self.terms)

    def problem(self):
        flags = {}

        def stated(arg):
            if isinstance(arg, Flag):
                return flags.setdefault(arg, f"t{len(flags)}")
            if isinstance(arg, tuple):
                return list(map(stated, arg))
            return str(arg) if isinstance(arg, Cell) else evaluated(arg, {})

        rules = [call(name, *map(stated, args)) for name, *args in self.rules]
        rules.append(call("int_lin_eq", [1] * len(self.terms) + [-1], [*map(stated, self.terms), "total"], 0))
        lines = [f"var 1..{self.count}: {cell} :: output_var;" for cell in self.cells]
        lines.append("var 0..999: total :: var_is_introduced;")
        for test, name in flags.items():
            lines += [f"var bool: b{name} :: var_is_introduced;", f"var 0..1: {name} :: var_is_introduced;"]
            rules += [
                call(f"{test.name}_reif", *map(stated, test.args), f"b{name}"),
                f"bool2int(b{name}, {name})",
            ]
        goal = "satisfy" if not self.terms else "minimize total" if self.sign > 0 else "maximize total"
        self.text = "\n".join([*lines, *(f"constraint {rule};" for rule in rules), f"solve {goal};"])
        return parse_text(self.text.encode(), "matrix.fzn", lambda: None)
