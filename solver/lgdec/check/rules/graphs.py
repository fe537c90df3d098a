"""Rules for constraints on a subgraph."""

from lgdec.check.box import Box
from lgdec.check.definitions import acyclic, reached_from


def refutes_connectivity(
    box: Box, tails: list[int], heads: list[int], arcs: list[int], nodes: list[int], is_rooted: bool
) -> bool:
    is_usable = [
        not any(map(box.is_false, (arc, nodes[tail], nodes[head])))
        for tail, head, arc in zip(tails, heads, arcs, strict=True)
    ]
    selected = [node for node, literal in enumerate(nodes) if box.is_true(literal)]
    return not set(selected) <= reached_from([0] if is_rooted else selected[:1], tails, heads, is_usable)


def refutes_acyclic(box: Box, tails: list[int], heads: list[int], arcs: list[int], node_count: int) -> bool:
    return not acyclic(tails, heads, [box.is_true(arc) for arc in arcs])


RULES = {"Connectivity": refutes_connectivity, "Acyclic": refutes_acyclic}
