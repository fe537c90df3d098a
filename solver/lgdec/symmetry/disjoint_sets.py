"""Disjoint sets of the numbers below a count (Tarjan 1975), as a list of each one's parent."""

import cython


def head(parents: list, member: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The least member of its set."""
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


def unite(parents: list, one: cython.Py_ssize_t, other: cython.Py_ssize_t) -> cython.void:
    one, other = head(parents, one), head(parents, other)
    parents[max(one, other)] = min(one, other)
