"""Loose instances of each native global, as FlatZinc whose length is in proportion to one size."""

import random
from itertools import zip_longest

# With a split, the objective adds up the first array, in this many parts.
PARTS = 20


class Model:
    def __init__(self):
        self.rng = random.Random(0)
        self.variables, self.arrays, self.constraints = [], [], []
        self.members = {}

    def array(self, name, count, low, high):
        self.members[name] = [f"{name}{index}" for index in range(count)]
        self.variables += [f"var {low}..{high}: {each};" for each in self.members[name]]
        self.arrays.append(f"array [1..{count}] of var int: {name} = [{','.join(self.members[name])}];")
        return name

    def numbers(self, count, low, high):
        return [self.rng.randint(low, high) for _ in range(count)]

    def post(self, name, *arguments):
        self.constraints.append(f"constraint {name}({', '.join(map(str, arguments))});")

    def text(self, form):
        names = next(iter(self.members.values()))
        variables, constraints = list(self.variables), list(self.constraints)
        solve = "solve satisfy;"
        if form == "annotated":
            order = [name for row in zip_longest(*self.members.values()) for name in row if name]
            solve = f"solve :: int_search([{','.join(order)}], input_order, indomain_min, complete) satisfy;"
        elif form == "split":
            step = -(-len(names) // PARTS)
            groups = {f"part{at}": names[at : at + step] for at in range(0, len(names), step)}
            for total, terms in [*groups.items(), ("total", list(groups))]:
                variables.append(f"var 0..{10**12}: {total} :: is_defined_var;")
                equation = f"int_lin_eq({[1] * len(terms) + [-1]}, [{','.join(terms)},{total}], 0)"
                constraints.append(f"constraint {equation} :: defines_var({total});")
            parts = [f"lgdec_part({total}, [{','.join(terms)}])" for total, terms in groups.items()]
            solve = f"solve :: lgdec_split([{', '.join(parts)}]) minimize total;"
        arrays = [self.arrays[0].replace(" = ", f" :: output_array([1..{len(names)}]) = "), *self.arrays[1:]]
        return "\n".join([*variables, *arrays, *constraints, solve, ""])


def all_different(model, n):
    model.post("fzn_all_different_int", model.array("x", n, 1, 2 * n))


def permutation(model, n):
    model.post("fzn_all_different_int", model.array("x", n, 1, n))


def inverse(model, n):
    model.post("lgdec_inverse", model.array("x", n, 1, n), 1, model.array("y", n, 1, n), 1)


def circuit(model, n):
    model.post("lgdec_circuit", model.array("x", n, 1, n), 1)


def subcircuit(model, n):
    model.post("lgdec_subcircuit", model.array("x", n, 1, n), 1)
    model.post("int_ne", "x0", 1)


def global_cardinality(model, n):
    values = n // 10
    xs = model.array("x", n, 1, values)
    model.post("lgdec_global_cardinality", xs, list(range(1, values + 1)), model.array("c", values, 0, 20))


def global_cardinality_low_up(model, n):
    values = n // 10
    xs = model.array("x", n, 1, values)
    model.post("lgdec_global_cardinality_low_up", xs, list(range(1, values + 1)), [2] * values, [20] * values)


def value_precede_chain(model, n):
    model.post("lgdec_value_precede_chain", list(range(1, n // 10 + 1)), model.array("x", n, 1, n // 10))
    model.post("int_le", 5, f"x{n - 1}")


def lex_less(model, n):
    model.post("lgdec_lex_less", model.array("x", n, 0, 9), model.array("y", n, 0, 9))


def cumulative(model, n):
    starts = model.array("x", n, 0, 10 * n)
    model.post("lgdec_cumulative", starts, model.numbers(n, 1, 9), model.numbers(n, 1, 5), 10)


def disjunctive(model, n):
    model.post("lgdec_disjunctive", model.array("x", n, 0, 10 * n), model.numbers(n, 1, 9))


def disjunctive_strict(model, n):
    """A tenth of the tasks take no time."""
    model.post("lgdec_disjunctive_strict", model.array("x", n, 0, 10 * n), model.numbers(n, 0, 9))


def diffn(model, n, name="lgdec_diffn"):
    side = int(10 * n**0.5)
    corners = model.array("x", n, 0, side), model.array("y", n, 0, side)
    model.post(name, *corners, model.numbers(n, 1, 9), model.numbers(n, 1, 9))


def diffn_nonstrict(model, n):
    diffn(model, n, "lgdec_diffn_nonstrict")


def regular(model, n):
    states, symbols = 12, 4
    transitions = model.numbers(states * symbols, 0, states)
    model.post("lgdec_regular", model.array("x", n, 1, symbols), states, 1, symbols, transitions, 1, "1..6")


def table(model, n):
    model.post("lgdec_table_int", model.array("x", 4, 1, 100), model.numbers(4 * n, 1, 100))


def table_bool(model, n):
    model.array("x", 20, 0, 1)
    model.variables += [f"var bool: b{index};" for index in range(20)]
    for index in range(20):
        model.post("bool2int", f"b{index}", f"x{index}")
    rows = ",".join("true" if bit else "false" for bit in model.numbers(20 * n, 0, 1))
    model.post("lgdec_table_bool", f"[{','.join(f'b{index}' for index in range(20))}]", f"[{rows}]")


def subgraph(model, n):
    """Tails, heads, arcs and nodes of a ring with chords, of which every tenth node is selected."""
    model.array("x", 2 * n, 0, 1)
    model.variables += [f"var bool: b{arc};" for arc in range(2 * n)]
    model.variables += [f"var bool: v{node};" for node in range(n)]
    for arc in range(2 * n):
        model.post("bool2int", f"b{arc}", f"x{arc}")
    nodes = ",".join(f"v{node}" if node % 10 else "true" for node in range(n))
    heads = [*range(2, n + 1), 1, *model.numbers(n, 1, n)]
    return [*range(1, n + 1)] * 2, heads, f"[{','.join(f'b{arc}' for arc in range(2 * n))}]", f"[{nodes}]"


def connected(model, n):
    model.post("lgdec_connected", *subgraph(model, n))


def reachable(model, n):
    model.post("lgdec_reachable", *subgraph(model, n), f"[true{',false' * (n - 1)}]")


def acyclic(model, n):
    model.post("lgdec_acyclic", *subgraph(model, n)[:3])
    model.post("int_lin_le", [-1] * (2 * n), "x", -n)


def element(model, n):
    """Ten lookups, at ascending places of one array."""
    model.array("x", 10, 0, n)
    model.array("i", 10, 1, n)
    model.arrays.append(f"array [1..{n}] of int: a = {model.numbers(n, 0, n)};")
    for index in range(10):
        model.post("array_int_element", f"i{index}", "a", f"x{index}")
        if index > 0:
            model.post("int_lt", f"i{index - 1}", f"i{index}")


def variable_element(model, n):
    entries = model.array("x", n, 0, 100)
    model.array("i", 1, 1, n)
    model.array("r", 1, 50, 100)
    model.post("array_var_int_element", "i0", entries, "r0")


def maximum(model, n):
    entries = model.array("x", n, 0, 100)
    model.array("r", 1, 50, 100)
    model.post("array_int_maximum", "r0", entries)


def long_sum(model, n):
    model.post("int_lin_le", model.numbers(n, -9, -1), model.array("x", n, 0, 9), -10 * n)


# Each kind with its large size. The usual size is a tenth of that.
KINDS = {
    all_different: 3000,
    permutation: 10_000,
    inverse: 3000,
    circuit: 3000,
    subcircuit: 3000,
    global_cardinality: 5000,
    global_cardinality_low_up: 5000,
    value_precede_chain: 5000,
    lex_less: 20_000,
    cumulative: 2000,
    disjunctive: 2000,
    disjunctive_strict: 2000,
    diffn: 1000,
    diffn_nonstrict: 500,
    regular: 5000,
    table: 20_000,
    table_bool: 20_000,
    connected: 1000,
    reachable: 1000,
    acyclic: 1000,
    element: 20_000,
    variable_element: 20_000,
    maximum: 20_000,
    long_sum: 20_000,
}
FORMS = ["free", "annotated", "split"]


def flatzinc(kind, size, form):
    model = Model()
    kind(model, size)
    return model.text(form)
