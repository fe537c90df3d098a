"""Why a float cannot be solved for, in the model's own names."""

from __future__ import annotations

import re

from lgdec.errors import InputError
from lgdec.flatzinc.floats import FloatVariable
from lgdec.model.names import GENERATED, element_names
from lgdec.model.problem import Constraint, Problem, Variable

MOST_NAMES = 3


class UnfixedFloat(InputError):
    """The integer variables leave a float open."""


class Refusals:
    """`text` is the FlatZinc, whose annotations the parser did not keep."""

    def __init__(self, problem: Problem, text: bytes) -> None:
        self.problem = problem
        self.lines = text.split(b"\n")
        self.names = element_names(problem)
        self.uses: dict[object, list[Constraint]] = {}
        for constraint in problem.constraints:
            for x in scope(constraint):
                self.uses.setdefault(x, []).append(constraint)

    def name(self, x: FloatVariable | Variable) -> str | None:
        return self.names.get(x) if x.name.startswith(GENERATED) else x.name

    def near(self, start: list) -> str:
        """The named variables that are the fewest constraints away."""
        seen, layer = set(start), start
        while layer:
            if names := [f"'{name}'" for x in layer if (name := self.name(x))]:
                return f" on {', '.join(list(dict.fromkeys(names))[:MOST_NAMES])}"
            found = (y for x in layer for each in self.uses.pop(x, ()) for y in scope(each) if y not in seen)
            layer = list(dict.fromkeys(found))
            seen.update(layer)
        return ""

    def origin(self, line: int) -> str:
        """The name and the place that MiniZinc has noted for an item."""
        text = self.lines[line - 1].decode(errors="replace")
        name = re.search(r'mzn_(?:constraint|expression)_name\(("(?:[^"\\]|\\.)*")', text)
        path = re.search(r'mzn_path\("([^|]+)\|(\d+)', text)
        return (f" in the constraint {name[1]}" if name else "") + (
            f" at {path[1]}:{path[2]}" if path else ""
        )

    def _error(self, line: int, subject: str, rest: str, kind: type[InputError] = InputError) -> InputError:
        origin = self.origin(line)
        hint = "" if " at " in origin else " With minizinc --keep-paths, this message gives the model's line."
        return kind(f"{self.problem.source}:{line}: {subject}{origin}{rest}{hint}")

    def unsupported(self, constraint: Constraint) -> InputError:
        operation = {"float_div": "division by a variable", "float_pow": "such a power"}.get(
            constraint.name, constraint.name.removeprefix("float_")
        )
        return self._error(
            constraint.line,
            f"lgdec cannot compute {operation}{self.near(scope(constraint))}",
            ". Look the values up in an array of constants, or if they are only shown, compute them in the "
            "output from fix(...).",
        )

    def unfixed(self, floats: list[FloatVariable]) -> InputError:
        """Blames one that nothing is said to define, and of those, one with a name."""

        def is_defined(x: FloatVariable) -> bool:
            return b"is_defined_var" in self.lines[x.line - 1]

        x = min(floats, key=lambda x: (is_defined(x), self.name(x) is None))
        # MiniZinc 2.10 drops the name of an array that is not indexed from 1, unless it keeps paths.
        declared = re.search(rb'mzn_path\("[^;]*\|id\|([^;]+);', self.lines[x.line - 1])
        name = self.name(x) or (declared and declared[1].decode(errors="replace"))
        return self._error(
            x.line,
            f"'{name}' is a float variable"
            if name
            else f"there is a float variable in a constraint{self.near([x])}",
            " that the integer variables do not fix. Define it by an equation on them, or make it an integer "
            "in a small unit, such as cents.",
            UnfixedFloat,
        )

    def too_large(self, line: int, digits: int) -> InputError:
        involved = [x for each in self.problem.constraints if each.line == line for x in scope(each)]
        return self._error(
            line,
            f"the floats{self.near(involved)}",
            f" do not fit 64-bit integers even at {digits} digits. Give the variables tighter bounds, or "
            "bring the constants nearer in size.",
        )


def scope(constraint: Constraint) -> list:
    items = (item for arg in constraint.args for item in (arg if isinstance(arg, list) else [arg]))
    return [item for item in items if isinstance(item, Variable | FloatVariable)]
