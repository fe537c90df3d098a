"""Floats that the integer variables fix. Each becomes an integer variable that counts some unit."""

from __future__ import annotations


class FloatVariable:
    """As declared. It lives only until the parser hands the problem on."""

    def __init__(self, name: str, line: int) -> None:
        self.name = name
        self.line = line

    def __repr__(self) -> str:
        return self.name


def is_float(item: object) -> bool:
    """Whether it is a float variable or a finite constant."""
    return isinstance(item, FloatVariable) or (isinstance(item, float) and abs(item) < float("inf"))
