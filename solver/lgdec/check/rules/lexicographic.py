"""The rule for lexicographic order."""

from lgdec.check.box import Box, View


def refutes_order(box: Box, xs: list[View], ys: list[View], may_tie: bool) -> bool:
    least, most = [box.low(x) for x in xs], [box.high(y) for y in ys]
    return least > most if may_tie else least >= most


RULES = {"Lexicographic": refutes_order}
