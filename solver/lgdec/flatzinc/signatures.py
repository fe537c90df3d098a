"""The constraints that lgdec knows, and the check that a problem uses them rightly.

Code that posts a validated constraint may rely on its kinds and shapes.
"""

from __future__ import annotations

import cython
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow

from lgdec.errors import InputError
from lgdec.model.intset import IntSet
from lgdec.model.problem import Constraint, Problem, Variable

# A capital admits a variable as well as a constant, and brackets make an array.
KINDS = {
    "i": "an integer constant",
    "I": "an integer",
    "b": "a Boolean constant",
    "B": "a Boolean",
    "s": "a constant set of integers",
    "[i]": "an array of integer constants",
    "[I]": "an array of integers",
    "[b]": "an array of Boolean constants",
    "[B]": "an array of Booleans",
}

# These also come as `_reif` and `_imp`, with one more Boolean.
_REIFIABLE = {
    "int_eq int_ne int_le int_lt": "I I",
    "int_lin_eq int_lin_ne int_lin_le": "[i] [I] i",
    "set_in": "I s",
    "bool_eq bool_le bool_lt": "B B",
    "bool_clause": "[B] [B]",
}

_PLAIN = {
    "int_plus int_times int_div int_mod int_pow int_min int_max": "I I I",
    "int_abs": "I I",
    "int_pow_fixed": "I i I",
    "array_int_maximum array_int_minimum": "I [I]",
    "array_int_element": "I [i] I",
    "array_var_int_element": "I [I] I",
    "array_bool_element": "I [b] B",
    "array_var_bool_element": "I [B] B",
    "bool2int": "B I",
    "bool_not": "B B",
    "bool_and bool_or bool_and_imp bool_or_imp bool_xor_imp": "B B B",
    "bool_xor": "B B | B B B",
    "bool_lin_eq": "[i] [B] I",
    "bool_lin_le": "[i] [B] i",
    "array_bool_and array_bool_or array_bool_and_imp array_bool_or_imp": "[B] B",
    "array_bool_xor": "[B]",
    "fzn_all_different_int": "[I]",
    "lgdec_table_int": "[I] [i]",
    "lgdec_table_bool": "[B] [b]",
    "lgdec_regular": "[I] i i i [i] i s",
    "lgdec_global_cardinality": "[I] [i] [I]",
    "lgdec_global_cardinality_low_up": "[I] [i] [i] [i]",
    "lgdec_cumulative": "[I] [I] [I] I",
    "lgdec_disjunctive lgdec_disjunctive_strict": "[I] [I]",
    "lgdec_circuit lgdec_subcircuit": "[I] i",
    "lgdec_inverse": "[I] i [I] i",
    "lgdec_diffn lgdec_diffn_nonstrict": "[I] [I] [I] [I]",
    "lgdec_value_precede_chain": "[i] [I]",
    "lgdec_lex_less lgdec_lex_lesseq": "[I] [I]",
    "lgdec_reachable": "[i] [i] [B] [B] [B]",
    "lgdec_connected": "[i] [i] [B] [B]",
    "lgdec_acyclic": "[i] [i] [B]",
}

# Each constraint's arguments as `KINDS`; a bar separates forms that differ in length.
SIGNATURES = {name: kinds for names, kinds in (_REIFIABLE | _PLAIN).items() for name in names.split()} | {
    name + suffix: kinds + " B"
    for names, kinds in _REIFIABLE.items()
    for name in names.split()
    for suffix in ("_reif", "_imp")
}

# For names with this prefix, the arguments from the first place to the last are arrays of one length.
_PARALLEL = {
    "int_lin_": (0, 1),
    "bool_lin_": (0, 1),
    "lgdec_global_cardinality_low_up": (1, 3),
    "lgdec_global_cardinality": (1, 2),
    "lgdec_cumulative": (0, 2),
    "lgdec_disjunctive": (0, 1),
    "lgdec_diffn": (0, 3),
    "lgdec_reachable": (0, 2),
    "lgdec_connected": (0, 2),
    "lgdec_acyclic": (0, 2),
}

# Many constraints may share one array. From this length on, it is checked only once.
LONG_ARRAY = cython.declare(cython.Py_ssize_t, 64)


def validate(problem: Problem) -> None:
    """Raises `InputError` at the first constraint with an unknown name or the wrong arguments."""
    signatures: dict = {}
    constraints: list = problem.constraints
    constraint: Constraint
    for constraint in constraints:
        signature: Signature | None = signatures.get(constraint.name)
        if signature is None:
            if constraint.name not in SIGNATURES:
                raise InputError(f"{problem.source}:{constraint.line}: {_unknown(constraint.name)}")
            signature = signatures[constraint.name] = Signature(constraint.name)
        fault = signature.fault(constraint.args)
        if fault is not None:
            raise InputError(f"{problem.source}:{constraint.line}: {constraint.name}: {fault}")


def _unknown(name: str) -> str:
    return f"unknown constraint {name}: was the model compiled with lgdec's solver library?"


def is_integer(value: object) -> cython.bint:
    """Whether it is an integer of 64 bits, which neither a Boolean nor infinity is."""
    if type(value) is not int:
        return False
    overflow: cython.int = 0
    PyLong_AsLongLongAndOverflow(value, cython.address(overflow))
    return overflow == 0


@cython.cfunc
@cython.inline
def is_of_kind(value: object, letter: cython.Py_UCS4) -> cython.bint:
    if isinstance(value, Variable):
        return letter == ("B" if cython.cast(Variable, value).is_bool else "I")
    if letter in "iI":
        return is_integer(value)
    if letter in "bB":
        return value is True or value is False
    return isinstance(value, IntSet)


@cython.final
@cython.cclass
class Signature:
    """The rules for one constraint name. Its methods return what is wrong, or None."""

    name: str
    forms: dict  # kinds by the number of arguments
    first_parallel: cython.Py_ssize_t
    last_parallel: cython.Py_ssize_t
    has_own_rule: cython.bint
    checked: set

    def __init__(self, name: str) -> None:
        self.name = name
        self.forms = {len(form.split()): form.split() for form in SIGNATURES[name].split("|")}
        spans = [span for prefix, span in _PARALLEL.items() if name.startswith(prefix)]
        self.first_parallel, self.last_parallel = spans[0] if spans else (0, 0)
        self.has_own_rule = name.startswith(
            (
                "lgdec_table",
                "lgdec_regular",
                "lgdec_value",
                "array_int_m",
                "lgdec_reachable",
                "lgdec_connected",
            )
        )
        self.checked = set()

    @cython.cfunc
    def fault(self, args: tuple) -> str | None:
        kinds: list | None = self.forms.get(len(args))
        if kinds is None:
            return (
                f"expected {' or '.join([str(count) for count in self.forms])} arguments, found {len(args)}"
            )
        place: cython.Py_ssize_t
        for place in range(len(args)):
            kind: str = kinds[place]
            arg = args[place]
            if not (is_of_kind(arg, kind[0]) if len(kind) == 1 else self.is_array_of(arg, kind[1])):
                return f"expected {KINDS[kind]} as argument {place + 1}{_culprit(arg, kind)}"
        for place in range(self.first_parallel, self.last_parallel):
            if len(args[place]) != len(args[place + 1]):
                return (
                    f"expected arguments {place + 1} and {place + 2} to have the same length, "
                    f"found {len(args[place])} and {len(args[place + 1])}"
                )
        return self.own_fault(args) if self.has_own_rule else None

    @cython.cfunc
    def is_array_of(self, arg: object, letter: cython.Py_UCS4) -> cython.bint:
        if type(arg) is not list:
            return False
        items: list = arg
        if len(items) >= LONG_ARRAY and self.seen_before((id(items), letter)):
            return True
        for item in items:
            if not is_of_kind(item, letter):
                return False
        return True

    @cython.cfunc
    def seen_before(self, key: tuple) -> cython.bint:
        """Notes the key ahead of its check, since a failed check ends the validation."""
        if key in self.checked:
            return True
        self.checked.add(key)
        return False

    @cython.cfunc
    def own_fault(self, args: tuple) -> str | None:
        if self.name == "lgdec_regular":
            return self.automaton_fault(args)
        if self.name.startswith("array_int_m"):
            return None if args[1] else "expected at least one element"
        if self.name == "lgdec_value_precede_chain":
            return None if len(set(args[0])) == len(args[0]) else "expected distinct values"
        if self.name in ("lgdec_reachable", "lgdec_connected"):
            ends, count = args[0] + args[1], len(args[3])
            if ends and (min(ends) < 1 or max(ends) > count):
                return f"expected arcs between nodes in 1..{count}"
            return None if len(args[len(args) - 1]) == count else f"expected {count} roots, one for each node"
        xs, rows = args
        if not xs:
            return "expected at least one variable"
        if len(rows) % len(xs):
            return f"expected rows of {len(xs)} values, found {len(rows)} values in all"
        return None

    @cython.cfunc
    def automaton_fault(self, args: tuple) -> str | None:
        _, states, first_symbol, symbols, transitions, start, accepting = args
        if states < 1 or symbols < 1:
            return "expected at least one state and one symbol"
        if not is_integer(first_symbol + symbols - 1):
            return "expected symbols that fit 64 bits"
        if len(transitions) != states * symbols:
            return f"expected {states * symbols} transitions, found {len(transitions)}"
        if not self.seen_before((id(transitions), states)) and (
            min(transitions) < 0 or max(transitions) > states
        ):
            return f"expected transitions to states in 0..{states}"
        if not 1 <= start <= states:
            return f"expected a start state in 1..{states}, found {start}"
        if accepting and (accepting.low < 1 or accepting.high > states):
            return f"expected accepting states in 1..{states}"
        return None


def _culprit(arg: object, kind: str) -> str:
    """Names the value that does not fit the kind."""
    if isinstance(arg, list):
        if len(kind) == 1:
            return ", found an array"
        arg = [item for item in arg if not is_of_kind(item, kind[1])][0]
    if isinstance(arg, Variable):
        return f", found the {'Boolean' if arg.is_bool else 'integer'} variable '{arg.name}'"
    if isinstance(arg, bool):
        return ", found true" if arg else ", found false"
    if isinstance(arg, int):
        return f", found {arg if is_integer(arg) else 'infinity'}"
    if isinstance(arg, list):
        return ", found a nested array"
    return ", found a set" if isinstance(arg, IntSet) else ", found a float"
