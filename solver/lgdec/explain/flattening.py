"""Flattens the guarded copy of a model, and sorts the FlatZinc by the constraint that it came from."""

from __future__ import annotations

import json
import re
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lgdec.errors import InputError, Interrupted
from lgdec.explain.rewriting import DECLARATIONS, LEAF_LOOP, Leaf, Sources
from lgdec.explain.syntax import all_words
from lgdec.flatzinc.floats.refusal import UnfixedFloat
from lgdec.flatzinc.parser import parse_text
from lgdec.install.driver import find_minizinc
from lgdec.install.registration import register
from lgdec.model.names import GENERATED, element_names
from lgdec.model.problem import Constraint, Problem, Variable
from lgdec.queries.conflicts import Member

MEMBER = re.compile(r'constraint lgdec_member\((\d+),"((?:[^"\\]|\\.)*)",(\w+)\)')
PATH = re.compile(r'mzn_path\("([^"\\]*(?:\\.[^"\\]*)*)"')
LEAF_IN_PATH = re.compile(rf"{LEAF_LOOP}=\d+;")
DECLARATION_IN_PATH = re.compile(r"[^|]*(lgdec_copy_\d+\.mzn)\|(\d+)\|[\d|]+id\|([^;]+);")
PLACE = re.compile(r"(lgdec_copy_\d+\.mzn):(\d+)")
# These define a variable, and also restrict their arguments.
PARTIAL = ("element", "int_div", "int_mod", "int_pow")


@dataclass
class Statement:
    """A constraint as the user knows it. `indices` has the values of the loops around it."""

    file: str
    line: int
    name: str | None
    text: str
    indices: dict[str, str] = field(default_factory=dict)


@dataclass
class Flattened:
    """`problem` has only what is in no member: the variables' domains and definitions."""

    problem: Problem
    members: dict[Member, Statement]
    definitions: dict[Member, Statement]  # those of the problem's constraints that declarations make


class Flattener:
    """`arguments` are for MiniZinc: the data, and folders to include from."""

    def __init__(
        self,
        sources: Sources,
        arguments: Sequence[str | Path],
        folder: Path,
        seconds_left: Callable[[], float],
    ) -> None:
        self.sources = sources
        self.arguments = ["--solver", register(folder), *arguments]
        self.folder = folder
        self.seconds_left = seconds_left
        self.copies = {source.copy_name: source for source in sources.files.values()}

    def poll(self) -> None:
        if self.seconds_left() <= 0:
            raise Interrupted

    def flatten(self) -> Flattened:
        """A leaf that MiniZinc cannot take in one form is given the other."""
        while True:
            done = self._compile()
            has_failed = done.returncode != 0
            if has_failed or "model inconsistency detected" in done.stderr:
                cause = re.split(r"Error:|inconsistency detected", done.stderr)[-1]
                blamed = self._leaves_at(cause if PLACE.search(cause) else done.stderr)
                if not blamed and (unreifiable := re.search(r"fzn_([a-z]+)\w*_reif", cause)):
                    blamed = self.sources.leaves_using(unreifiable[1])
                if self._change_form([leaf for leaf in blamed if leaf.is_guarded == has_failed]):
                    continue
                return self._give_up(done, blamed)
            try:
                return self._read((self.folder / "flat.fzn").read_text(encoding="utf-8", errors="replace"))
            except UnfixedFloat as error:
                if not self._change_form(self._float_equations()):
                    raise InputError(self._in_users_files(str(error))) from None

    def _minizinc(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        self.poll()
        command = [find_minizinc(), *self.arguments, *arguments]
        try:
            return subprocess.run(
                command, capture_output=True, encoding="utf-8", errors="replace", timeout=self.seconds_left()
            )
        except subprocess.TimeoutExpired:
            raise Interrupted from None

    def _compile(self) -> subprocess.CompletedProcess[str]:
        for name, source in self.copies.items():
            (self.folder / name).write_text(source.rewritten(), encoding="utf-8")
        (self.folder / "lgdec_guards.mzn").write_text(DECLARATIONS, encoding="utf-8")
        files = [
            self.folder / name for name in (*(s.copy_name for s in self.sources.given), "lgdec_guards.mzn")
        ]
        # With -g, a global's narrowing of a domain stays a constraint.
        flags = ["--compile", "-g", "--keep-paths", "--no-half-reifications", "--no-output-ozn"]
        return self._minizinc(*flags, "--fzn", self.folder / "flat.fzn", *files)

    def _leaves_at(self, message: str) -> list[Leaf]:
        places = set(PLACE.findall(message))
        return [
            leaf
            for leaf in self.sources.leaves
            if any((leaf.source.copy_name, str(line)) in places for line in leaf.lines)
        ]

    def _change_form(self, leaves: list[Leaf]) -> bool:
        leaves = [leaf for leaf in leaves if not leaf.has_changed_form]
        for leaf in leaves:
            leaf.is_guarded, leaf.has_changed_form = not leaf.is_guarded, True
        return bool(leaves)

    def _float_equations(self) -> list[Leaf]:
        """Under a guard, an equation would not fix its float."""
        types = self._minizinc("--model-types-only", *(source.path for source in self.sources.given)).stdout
        declared = json.loads(types[types.index("{") :])["var_types"]["vars"]
        floats = {name for name, kind in declared.items() if kind["type"] == "float"} | {"float"}
        mentions = ((leaf, all_words(leaf.nodes)) for leaf in self.sources.leaves if leaf.is_guarded)
        return [leaf for leaf, found in mentions if found & floats and found & {"=", "=="}]

    def _give_up(self, done: subprocess.CompletedProcess[str], blamed: list[Leaf]) -> Flattened:
        """The model has an error of its own, or flattening has refuted one constraint or declaration."""
        paths = [source.path for source in self.sources.given]
        plain = self._minizinc("--compile", "--no-output-ozn", "--fzn", self.folder / "plain.fzn", *paths)
        if plain.returncode != 0:
            raise InputError(f"MiniZinc failed: {plain.stderr.strip()}")
        if "model inconsistency detected" not in plain.stderr or (done.returncode != 0 and not blamed):
            raise InputError(
                f"lgdec cannot take this model apart:\n{self._in_users_files(done.stderr.strip())}"
            )
        if blamed:
            found = Statement(
                str(blamed[0].source.path), blamed[0].lines[0], None, " ".join(blamed[0].text.split())
            )
        elif places := PLACE.findall(done.stderr):
            found = self._declaration(places[0][0], places[0][1], None)
        else:
            raise InputError(f"The declarations alone have no solution:\n{plain.stderr.strip()}")
        return Flattened(Problem(str(paths[0])), {Member(False): found}, {})

    def _in_users_files(self, message: str) -> str:
        return re.sub(r"\S*(lgdec_copy_\d+\.mzn)", lambda name: str(self.copies[name[1]].path), message)

    def _declaration(self, copy_name: str, line: str, name: str | None) -> Statement:
        source = self.copies[copy_name]
        return Statement(str(source.path), int(line), name, source.text.split("\n")[int(line) - 1].strip())

    def _read(self, text: str) -> Flattened:
        lines = text.split("\n")
        marks = [(found, path_of(line)) for line in lines if (found := MEMBER.match(line))]
        # As assumptions, the guards are resolved by the parser, and come in the order of the marks.
        text = MEMBER.sub(r"constraint fzn_assume([\3])", text)
        problem = parse_text(text.encode(), f"{self.sources.given[0].path}, flattened", self.poll)
        marked = {each.line: each for each in problem.assumptions if MEMBER.match(lines[each.line - 1])}
        names = {x.name: name for x, name in element_names(problem).items() if isinstance(x, Variable)}
        flattened = Flattened(problem, {}, {})
        groups: dict[str, list[Constraint]] = {}  # by the path up to the leaf
        for (found, path), mark in zip(marks, marked.values(), strict=True):
            leaf = self.sources.leaves[int(found[1])]
            if leaf.is_guarded:
                flattened.members[Member(mark.args[0])] = statement(leaf, found[2], names)
            elif (key := leaf_path(path)) not in groups:
                flattened.members[Member(None, groups.setdefault(key, []))] = statement(leaf, found[2], names)
        constraints = [each for each in problem.constraints if each.line not in marked]
        problem.constraints, problem.assumptions = [], []
        declared: dict[tuple, list[Constraint]] = {}
        for constraint in constraints:
            self.poll()
            path = path_of(lines[constraint.line - 1])
            # Another constraint may share the variable that this one defines.
            is_shared = constraint.defines is not None and constraint.defines.is_introduced
            if leaf_path(path) in groups and (not is_shared or any(p in constraint.name for p in PARTIAL)):
                groups[leaf_path(path)].append(constraint)
                continue
            problem.constraints.append(constraint)
            if origin := DECLARATION_IN_PATH.match(path):
                declared.setdefault(origin.groups(), []).append(constraint)
        flattened.definitions = {Member(None, own): self._declaration(*key) for key, own in declared.items()}
        return flattened


def path_of(line: str) -> str:
    found = PATH.search(line)
    return found[1] if found else ""


def leaf_path(path: str) -> str:
    found = LEAF_IN_PATH.search(path)
    return path[: found.end()] if found else "no leaf"


def statement(leaf: Leaf, labels: str, names: dict[str, str]) -> Statement:
    escapes = {"n": "\n", "t": "\t"}
    name, *values = re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), labels).rsplit(
        "\n", len(leaf.loops)
    )
    # A loop over variables shows their names, if the FlatZinc has kept them.
    values = [names.get(value, value) if value.startswith(GENERATED) else value for value in values]
    indices = {loop: value for loop, value in zip(leaf.loops, values, strict=True) if GENERATED not in value}
    return Statement(str(leaf.source.path), leaf.lines[0], name or None, " ".join(leaf.text.split()), indices)
