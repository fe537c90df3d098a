"""Draws a model as a graph, such that each automorphism maps solutions to solutions of the same cost.

A variable is a vertex, and so is a constraint, with an edge to each of its variables that is labelled by its
role there (Puget 2005). A variable that holds labels also has a vertex for each value.
"""

from __future__ import annotations

from collections import Counter

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, AT_MOST, Clause, Global, Row
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.lgdec.symmetry.graph import Graph

from lgdec.model.problem import variables_in
from lgdec.symmetry.labels import COMPARISONS, TESTS, find_families, is_comparison, sum_of

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# A longer array of variables is drawn once, however many constraints share it.
LONGEST_COPIED = 16
# For each constraint: groups of arrays whose entries may come in any order, if it is the same in the group.
# An array that is not listed keeps its order.
UNORDERED = {
    "fzn_all_different_int": ((0,),),
    "array_bool_xor": ((0,),),
    "array_int_maximum": ((1,),),
    "array_int_minimum": ((1,),),
    "lgdec_global_cardinality": ((0,), (1, 2)),
    "lgdec_global_cardinality_low_up": ((0,), (1, 2, 3)),
    "lgdec_cumulative": ((0, 1, 2),),
    "lgdec_disjunctive": ((0, 1),),
    "lgdec_disjunctive_strict": ((0, 1),),
    "lgdec_diffn": ((0, 1, 2, 3),),
    "lgdec_diffn_nonstrict": ((0, 1, 2, 3),),
}


@cython.final
@cython.cclass
class Drawing:
    """`points` names the first vertices: each is a decision's root, with one of its labels or None."""

    model: Model
    graph = cython.declare(Graph, visibility="readonly")
    points = cython.declare(list, visibility="readonly")
    families: dict
    vertices: dict  # by a root's index, by that and a label, or by a longer key
    named: set  # the (root, label) pairs that an equation tests
    arrays: dict  # the vertex of each array that has one, by its identity

    def __init__(self, model: Model, decisions: list) -> None:
        self.model, self.graph = model, Graph(model.poll)
        self.families = find_families(model)
        self.points, self.vertices, self.named, self.arrays = [], {}, set(), {}
        self.add_points(decisions)
        self.mention(self.graph.add_vertex("objective"), model.problem.objective, 0)
        for constraint in model.constraints:
            if isinstance(constraint, Row):
                self.add_row(constraint)
            elif isinstance(constraint, Clause):
                self.add_clause(constraint)
            else:
                self.add_global(constraint)
        self.pin_idle_labels()
        self.graph.finish()

    @cython.cfunc
    def add_points(self, decisions: list) -> cython.void:
        model = self.model
        roots: dict = {}
        for x in decisions:
            self.graph.spend(20)
            if not model.is_fixed(x) and model.root(x) not in model.definitions:
                roots[model.root(x)] = None
        for x in roots:
            domain = model.domains[x.index]
            for label in domain if x.index in self.families else [None]:
                self.points.append((x, label))
                key = x.index if label is None else (x.index, label)
                self.vertices[key] = self.graph.add_vertex(
                    ("point", domain.ranges if label is None else None)
                )
        for x in roots:
            self.variable(x.index)

    @cython.cfunc
    def pin_idle_labels(self) -> cython.void:
        """Search never tries the values one by one that nothing singles out, so their swaps are no use."""
        sizes = Counter(self.families.values())
        for root, family in self.families.items():
            if sizes[family] == 1 and root in self.vertices:
                for label in self.model.domains[root]:
                    if (root, label) not in self.named:
                        self.mention(self.vertices[root, label], label, "pinned")

    @cython.cfunc
    def shared(self, key: object, colour: object) -> cython.int:
        if key not in self.vertices:
            self.vertices[key] = self.graph.add_vertex(colour)
        return self.vertices[key]

    @cython.cfunc
    def variable(self, root: cython.Py_ssize_t) -> cython.int:
        known = self.vertices.get(root)
        if known is not None:
            return known
        domain = self.model.domains[root]
        if root not in self.families:
            return self.shared(root, ("variable", domain.ranges))
        vertex = self.shared(root, "holder")
        for label in domain:
            own = self.shared((root, label), "value")
            self.graph.add_edge(vertex, own, "holds")
            self.graph.add_edge(own, self.shared(("family", self.families[root], label), "label"), "is")
        return vertex

    @cython.cfunc
    def mention(self, vertex: cython.int, item: Any, role: object, family: Any = None) -> cython.void:
        """With a family, a constant is one of its labels."""
        low, high = self.model.bounds(item)
        if low != high:
            root, scale, offset = self.model.resolve(cython.cast(Variable, item).index)
            self.graph.add_edge(vertex, self.variable(root), (role, scale, offset))
        elif family is None:
            self.graph.add_edge(vertex, self.shared(("constant", low), ("constant", low)), role)
        else:
            self.graph.add_edge(vertex, self.shared(("family", family, low), "label"), role)

    @cython.cfunc
    def mention_literal(self, vertex: cython.int, literal: cython.Py_ssize_t, role: str) -> cython.void:
        literal = self.model.resolve_literal(literal)
        if literal >= 0:
            self.graph.add_edge(vertex, self.variable(literal >> 1), (role, literal & 1))
        elif literal != ALWAYS or role != "control":
            self.mention(vertex, int(literal == ALWAYS), role)

    @cython.cfunc
    def mention_label(
        self, vertex: cython.int, root: cython.Py_ssize_t, label: Any, role: object
    ) -> cython.void:
        self.variable(root)
        if (root, label) in self.vertices:
            self.graph.add_edge(vertex, self.vertices[root, label], role)

    @cython.cfunc
    def add_clause(self, clause: Clause) -> cython.void:
        vertex = self.graph.add_vertex("clause")
        self.mention_literal(vertex, clause.control, "control")
        for literal in clause.literals:
            self.mention_literal(vertex, literal, "literal")

    @cython.cfunc
    def add_row(self, row: Row) -> cython.void:
        graph = self.graph
        terms, bound = sum_of(self.model, row)
        graph.spend(150 + 40 * len(terms))
        roots = [cython.cast(Variable, x).index for x in terms]
        is_test = len(roots) == 1 and roots[0] in self.families
        vertex = graph.add_vertex(("row", row.relation, row.is_reified, None if is_test else bound))
        self.mention_literal(vertex, row.control, "control")
        is_unsigned = is_comparison(row, terms, bound)
        for root, weight in zip(roots, terms.values(), strict=True):
            if not is_test:
                graph.add_edge(vertex, self.variable(root), "side" if is_unsigned else weight)
            elif row.relation == AT_MOST:
                graph.spend(200)
                for label in self.model.domains[root]:
                    if weight * label <= bound:
                        self.mention_label(vertex, root, label, "among")
            elif bound % weight == 0:
                self.mention_label(vertex, root, bound // weight, "among")
                self.named.add((root, bound // weight))

    @cython.cfunc
    def add_global(self, constraint: Global) -> cython.void:
        name, args = constraint.name, constraint.args
        if name in TESTS and not self.model.is_fixed(args[0]):
            if self.model.root_index(args[0].index) in self.families:
                self.add_test(name, args)
                return
        vertex = self.graph.add_vertex(name)
        family = self.family_of(args[0]) if name in COMPARISONS else None
        groups = UNORDERED.get(name, ())
        for group in groups:
            for entries in zip(*[args[place] for place in group], strict=True):
                own = vertex
                if len(group) > 1:
                    own = self.graph.add_vertex("entry")
                    self.graph.add_edge(vertex, own, group)
                for place, item in zip(group, entries, strict=True):
                    self.mention(own, item, place, family if place < 2 else None)
        for place, arg in enumerate(args):
            if not any([place in group for group in groups]):
                self.add_argument(vertex, arg, 0 if name == "int_times" and place < 2 else place)

    @cython.cfunc
    def family_of(self, items: list) -> object:
        for item in items:
            if not self.model.is_fixed(item):
                return self.families.get(self.model.root_index(item.index))
        return None

    @cython.cfunc
    def add_argument(self, vertex: cython.int, arg: Any, place: int) -> cython.void:
        if type(arg) is not list:
            self.mention(vertex, arg, place)
            return
        if len(arg) <= LONGEST_COPIED and variables_in([arg]):
            for position, item in enumerate(arg):
                self.mention(vertex, item, (place, position))
            return
        if id(arg) not in self.arrays:
            self.graph.spend(3 * len(arg))
            if variables_in([arg]):
                own = self.arrays[id(arg)] = self.graph.add_vertex("array")
                for position, item in enumerate(arg):
                    self.mention(own, item, position)
            else:
                key = "constants", self.graph.number(("array", *arg))
                self.arrays[id(arg)] = self.shared(key, key)
        self.graph.add_edge(vertex, self.arrays[id(arg)], place)

    @cython.cfunc
    def add_test(self, name: str, args: tuple) -> cython.void:
        """Each label's edge says what the constraint makes of it."""
        vertex = self.graph.add_vertex(("test", name))
        root, scale, offset = self.model.resolve(args[0].index)
        for label in self.model.domains[root]:
            value = scale * label + offset
            if name != "array_int_element":
                self.mention_label(vertex, root, label, value in args[1])
            else:
                self.mention_label(
                    vertex, root, label, args[1][value - 1] if 0 < value <= len(args[1]) else None
                )
        for item in args[2:]:
            self.mention(vertex, item, "result")
