"""Rules for constraints whose result is one of their arguments."""

from lgdec.check.box import Box, View


def _are_apart(box: Box, x: View, y: View) -> bool:
    return box.high(x) < box.low(y) or box.low(x) > box.high(y)


def refutes_element(box: Box, index: View, xs: list[View], result: View) -> bool:
    return all(_are_apart(box, x, result) for place, x in enumerate(xs, 1) if box.contains(index, place))


def refutes_maximum(box: Box, result: View, xs: list[View]) -> bool:
    return any(box.low(x) > box.high(result) for x in xs) or all(box.high(x) < box.low(result) for x in xs)


RULES = {"Element": refutes_element, "LongElement": refutes_element, "Maximum": refutes_maximum}
