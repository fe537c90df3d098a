"""Finds the function that posts a constraint. It has the constraint's name."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

# Modules of this package, with the prefixes of the names that they post. The first match counts.
# Each is imported on first use, which keeps the start short.
FAMILIES = {
    "selection": (
        "array_int_", "array_var_", "array_bool_element", "int_min", "int_max", "int_abs",
    ),
    "arithmetic": ("int_times", "int_div", "int_mod", "int_pow"),
    "comparisons": ("int_", "bool2int", "bool_lin_"),
    "logic": ("bool_", "array_bool_"),
    "domains": ("set_in",),
    "extensional": ("lgdec_table_", "lgdec_regular"),
    "counting": ("lgdec_global_cardinality", "lgdec_value_precede_chain"),
    "permutations": ("fzn_all_different_int", "lgdec_inverse", "lgdec_circuit", "lgdec_subcircuit"),
    "lexicographic": ("lgdec_lex_",),
    "graphs": ("lgdec_reachable", "lgdec_connected", "lgdec_acyclic"),
    "scheduling": ("lgdec_cumulative", "lgdec_disjunctive", "lgdec_diffn"),
}  # fmt: skip


def find_poster(name: str) -> Callable[..., None]:
    """For a name in `flatzinc.signatures.SIGNATURES`."""
    family = next(family for family, prefixes in FAMILIES.items() if name.startswith(prefixes))
    return getattr(import_module(f"lgdec.posting.{family}"), name)
