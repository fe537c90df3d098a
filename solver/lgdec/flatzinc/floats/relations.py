"""FlatZinc's float constraints, brought into two forms: a linear comparison, or a function of floats."""

from __future__ import annotations

from math import isfinite
from typing import Any

from lgdec.errors import InputError
from lgdec.flatzinc.floats import FloatVariable
from lgdec.model.problem import Constraint, Variable

# Arguments: F a float, f a constant one, I an integer, B a Boolean; brackets make an array.
# A function's result is at the given place.
FUNCTIONS = {
    "int2float": ("I F", 1),
    "float_abs": ("F F", 1),
    "float_times": ("F F F", 2),
    "float_div": ("F F F", 2),
    "float_pow": ("F F F", 2),
    "float_min": ("F F F", 2),
    "float_max": ("F F F", 2),
    "array_float_minimum": ("F [F]", 0),
    "array_float_maximum": ("F [F]", 0),
    "array_float_element": ("I [f] F", 2),
    "array_var_float_element": ("I [F] F", 2),
}
COMPARISONS = {
    f"float_{form}{relation}{suffix}": (relation, kinds + " B" * bool(suffix))
    for form, kinds in (("", "F F"), ("lin_", "[f] [F] f"))
    for relation in ("eq", "ne", "le", "lt")
    for suffix in ("", "_reif")
} | {"float_plus": ("eq", "F F F")}


class Relation:
    """A comparison has `terms`, whose sum it compares with zero. A function has `operands` and a `result`."""

    def __init__(self, constraint: Constraint, source: str) -> None:
        self.constraint = constraint
        name, args = constraint.name, constraint.args
        self.terms: list[tuple[float, Any]] = []
        self.operands: list = []
        self.result: Any = None
        self.comparison = ""
        self.control: Variable | bool = True
        if name in FUNCTIONS:
            kinds, place = FUNCTIONS[name]
            check_kinds(constraint, kinds, source)
            self.result, self.operands = args[place], [*args[:place], *args[place + 1 :]]
        elif name in COMPARISONS:
            self.comparison, kinds = COMPARISONS[name]
            check_kinds(constraint, kinds, source)
            self.control = args[-1] if name.endswith("_reif") else True
            if "_lin_" in name:
                self.terms = [*zip(args[0], args[1], strict=True), (-1.0, args[2])]
            else:
                self.terms = list(
                    zip((1.0, 1.0, -1.0) if name == "float_plus" else (1.0, -1.0), args, strict=False)
                )
        self.is_supported = name in FUNCTIONS or name in COMPARISONS
        # The floats that must be known before it can be written. A function's result need not be.
        inputs = [x for weight, x in self.terms if weight] if self.comparison else self.operands
        self.inputs = dict.fromkeys(floats_in(inputs if self.is_supported else args))


def floats_in(args: tuple | list) -> list[FloatVariable]:
    items = (item for arg in args for item in (arg if isinstance(arg, list) else [arg]))
    return [item for item in items if isinstance(item, FloatVariable)]


def is_of_kind(value: object, kind: str) -> bool:
    if kind[0] == "[":
        return isinstance(value, list) and all(is_of_kind(item, kind[1]) for item in value)
    if isinstance(value, Variable):
        return kind == ("B" if value.is_bool else "I")
    if isinstance(value, bool):
        return kind == "B"
    if isinstance(value, int):
        return kind != "B" and abs(value) < 2**63
    if isinstance(value, float):
        return kind in "fF" and isfinite(value)
    return kind == "F" and isinstance(value, FloatVariable)


def check_kinds(constraint: Constraint, kinds: str, source: str) -> None:
    args, place = constraint.args, f"{source}:{constraint.line}: {constraint.name}"
    if len(args) != len(kinds.split()):
        raise InputError(f"{place}: expected {len(kinds.split())} arguments, found {len(args)}")
    for number, (arg, kind) in enumerate(zip(args, kinds.split(), strict=True), start=1):
        if not is_of_kind(arg, kind):
            word = {"F": "float", "f": "finite float constant", "I": "integer", "B": "Boolean"}[
                kind.strip("[]")
            ]
            wanted = f"an array of {word}s" if kind[0] == "[" else f"one {word}"
            raise InputError(f"{place}: expected {wanted} as argument {number}")
    if "_lin_" in constraint.name and len(args[0]) != len(args[1]):
        raise InputError(f"{place}: expected arguments 1 and 2 to have the same length")
    if constraint.name.startswith("array_float_m") and not args[1]:
        raise InputError(f"{place}: expected at least one element")
