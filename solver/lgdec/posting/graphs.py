"""Constraints on a subgraph: a literal says whether a node or an arc is selected. Nodes count from 1."""

from lgdec.engine.engine import TRUE_LITERAL, Engine
from lgdec.posting.polling import polled
from lgdec.propagators.acyclic import Acyclic
from lgdec.propagators.connectivity import Connectivity


def post_connectivity(
    engine: Engine, tails: list[int], heads: list[int], arcs: list[int], nodes: list[int], is_rooted: bool
) -> None:
    """Here nodes count from 0."""
    entering: list[list[int]] = [[] for _ in nodes]
    for tail, head, arc in polled(engine.poll, zip(tails, heads, arcs, strict=True)):
        engine.add_clause([arc ^ 1, nodes[head]])
        if is_rooted:  # else the reverse arc does it
            engine.add_clause([arc ^ 1, nodes[tail]])
        if tail != head:
            entering[head].append(arc)
    if is_rooted:
        for node, ways in polled(engine.poll, zip(nodes[1:], entering[1:], strict=True)):
            engine.add_clause([node ^ 1, *ways])
    engine.post(Connectivity, tails, heads, arcs, nodes, is_rooted)


def lgdec_reachable(
    engine: Engine, tails: list[int], heads: list[int], arcs: list[int], nodes: list[int], roots: list[int]
) -> None:
    """A new node 0 is the source, with an arc to each root."""
    numbers = range(1, len(nodes) + 1)
    post_connectivity(
        engine, tails + [0] * len(nodes), [*heads, *numbers], arcs + roots, [TRUE_LITERAL, *nodes], True
    )


def lgdec_connected(
    engine: Engine, tails: list[int], heads: list[int], edges: list[int], nodes: list[int]
) -> None:
    tails, heads = [tail - 1 for tail in tails], [head - 1 for head in heads]
    post_connectivity(engine, tails + heads, heads + tails, edges + edges, nodes, False)


def lgdec_acyclic(engine: Engine, tails: list[int], heads: list[int], arcs: list[int]) -> None:
    numbers = {node: number for number, node in enumerate(dict.fromkeys(tails + heads))}
    for tail, head, arc in polled(engine.poll, zip(tails, heads, arcs, strict=True)):
        if tail == head:
            engine.add_clause([arc ^ 1])
    engine.post(
        Acyclic, [numbers[each] for each in tails], [numbers[each] for each in heads], arcs, len(numbers)
    )
