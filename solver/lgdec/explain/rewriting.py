"""Copies a model's files with a guard on each of its constraints, so that a search can turn each off.

Flattening loses who said what: it merges variables that are equal, narrows domains and shares subexpressions.
Under `guard -> constraint` it does none of that across constraints. A global that lgdec propagates stays
as it is, and its FlatZinc is told by the paths that MiniZinc keeps. No line is added, so line numbers hold.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lgdec.explain.syntax import Node, all_words, loop_variables, read_nodes, split, split_at_operator, words
from lgdec.flatzinc.decoding import normalise, to_text

# By prefix. Reified, these would fall apart into weaker constraints, or not compile.
GLOBALS = (
    "all_different", "alldifferent", "circuit", "subcircuit", "cumulative", "disjunctive", "diffn", "table",
    "regular", "inverse", "global_cardinality", "value_precede", "seq_precede_chain", "assume",
)  # fmt: skip
# These hold if their last argument does.
WRAPPERS = {
    "redundant_constraint": 1,
    "symmetry_breaking_constraint": 1,
    "implied_constraint": 1,
    "assert": 3,
}
# The name of a loop over one value, by which the path of an unguarded constraint shows its leaf.
LEAF_LOOP = "lgdec_leaf"
DECLARATIONS = """
predicate lgdec_member(int: leaf, string: labels, var bool: guard);
function var bool: lgdec_guard(int: leaf, string: labels) :: promise_total =
  let { var bool: guard; constraint lgdec_member(leaf, labels, guard); } in guard;
"""


@dataclass(eq=False)
class Leaf:
    """A constraint that is no conjunction. It is stated once for each value of the loops around it."""

    number: int
    source: Source
    nodes: list[Node]
    name: str  # an expression in MiniZinc, since it may hold the loops' values
    loops: list[str]
    is_guarded: bool
    has_changed_form: bool = False

    @property
    def text(self) -> str:
        return self.source.text[self.nodes[0].start : self.nodes[-1].end]

    @property
    def lines(self) -> range:
        first = self.source.text.count("\n", 0, self.nodes[0].start) + 1
        return range(first, first + self.text.count("\n") + 1)

    def rewritten(self) -> str:
        labels = ' ++ "\\n" ++ '.join([self.name, *(f"show({loop})" for loop in self.loops)])
        guard = f"lgdec_guard({self.number}, {labels})"
        if self.is_guarded:
            return f"({guard} -> ({self.text}))"
        loop = f"{LEAF_LOOP} in {self.number}..{self.number}"
        return f"forall({loop})(let {{ var bool: lgdec_mark = {guard} }} in ({self.text}))"


class Source:
    def __init__(self, path: Path, number: int) -> None:
        self.path = path
        self.copy_name = f"lgdec_copy_{number}.mzn"
        self.text = to_text(normalise(path.read_bytes(), str(path)))
        self.leaves: list[Leaf] = []
        self.includes: list[tuple[Node, Source]] = []

    def rewritten(self) -> str:
        edits = [(leaf.nodes[0].start, leaf.nodes[-1].end, leaf.rewritten()) for leaf in self.leaves]
        edits += [(node.start, node.end, f'"{other.copy_name}"') for node, other in self.includes]
        pieces, position = [], 0
        for start, end, text in sorted(edits):
            pieces += [self.text[position:start], text]
            position = end
        return "".join([*pieces, self.text[position:]])


class Sources:
    """The given files, and those of the user's that they include."""

    def __init__(self, paths: Sequence[Path], include_folders: Sequence[Path] = ()) -> None:
        self.folders = [paths[0].parent, *include_folders, Path()]
        self.files: dict[Path, Source] = {}
        self.leaves: list[Leaf] = []
        self.mentions: dict[str, set[str]] = {}  # the words in each of the user's predicates and functions
        self.given = [self._read(path) for path in paths]

    def _read(self, path: Path) -> Source:
        if path.resolve() in self.files:
            return self.files[path.resolve()]
        source = self.files[path.resolve()] = Source(path, len(self.files))
        for item in split(read_nodes(source.text)[0], ";"):
            if words(item) == ["include", '"']:
                name = source.text[item[1].start + 1 : item[1].end - 1]
                found = [file for folder in (path.parent, *self.folders) if (file := folder / name).is_file()]
                # The lgdec.mzn beside a model is there for other solvers.
                if found and name != "lgdec.mzn":
                    source.includes.append((item[1], self._read(found[0])))
            elif words(item[:3]) == ["constraint", "::", '"']:
                self._descend(source, item[3:], source.text[item[2].start : item[2].end], [])
            elif words(item[:1]) == ["constraint"]:
                self._descend(source, item[1:], '""', [])
            elif "(" in (heading := words(split(item, "=")[0]))[2:]:
                last = len(heading) - 1 - heading[::-1].index("(")
                self.mentions.setdefault(heading[last - 1], set()).update(all_words(item))
        return source

    def leaves_using(self, prefix: str) -> list[Leaf]:
        """Those that call something whose name starts so, if only through the user's own predicates."""
        everything = set().union(*self.mentions.values(), *(all_words(leaf.nodes) for leaf in self.leaves))
        names = {word for word in everything if word.startswith(prefix)}
        while callers := {name for name, body in self.mentions.items() if body & names} - names:
            names |= callers
        return [leaf for leaf in self.leaves if all_words(leaf.nodes) & names]

    def _descend(self, source: Source, nodes: list[Node], name: str, loops: list[str]) -> None:
        if not nodes:
            return
        head, *annotations = split(nodes, "::")
        if not all(words(each)[1:] in ([], ["("]) for each in annotations) or not is_primary(head):
            head = nodes
        else:
            names = [each[0] for each in annotations if words(each) == ['"']]
            name = source.text[names[0].start : names[0].end] if names else name
        parts, generators = conjuncts(head)
        for part in parts:
            self._descend(source, part, name, list(dict.fromkeys([*loops, *loop_variables(generators)])))
        if not parts:
            is_global = is_primary(head) and head[0].word.startswith(GLOBALS) and words(head[1:2]) == ["("]
            source.leaves.append(Leaf(len(self.leaves), source, nodes, name, loops, not is_global))
            self.leaves.append(source.leaves[-1])


def is_primary(nodes: list[Node]) -> bool:
    """Whether it is one token or bracket, or a call."""
    return len(nodes) == 1 or (words(nodes[1:]) in (["("], ["(", "("]) and nodes[0].word != "not")


def conjuncts(nodes: list[Node]) -> tuple[list[list[Node]], list[Node]]:
    """Parts, each of which can be weakened on its own, and the generators that they are under."""
    match words(nodes):
        case ["("]:
            return [nodes[0].inside], []
        case ["if"]:
            return [split(branch, "elseif")[0] for branch in split(nodes[0].inside, "then", "else")[1:]], []
        case ["let", "{", "in", *_] if not all_words(nodes[1].inside) & {"var", "any", "constraint"}:
            return [nodes[3:]], []
        case ["forall", "(", "("]:
            return [nodes[2].inside], nodes[1].inside
        case ["forall", "("] if words(nodes[1].inside) == ["["]:
            body, *generators = split(nodes[1].inside[0].inside, "|")
            if len(generators) <= 1 and body and ":" not in words(body):
                return split(body, ","), generators[0] if generators else []
        case [name, "("] if len(arguments := split(nodes[1].inside, ",")) == WRAPPERS.get(name):
            return arguments[-1:], []
    if len(pieces := split_at_operator(nodes, "->", "<-", "<->", "\\/", "xor")) > 1:
        is_conditional_loop = len(pieces) == 2 and words(nodes[len(pieces[0]) :]) == [
            "->",
            "forall",
            "(",
            "(",
        ]
        return pieces[1:] if is_conditional_loop else [], []
    pieces = split_at_operator(nodes, "/\\")
    return pieces if len(pieces) > 1 else [], []
