"""Chooses the rule that computes each node, breaks cycles among those, and lists each node's uses."""

import cython
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.state import i32
from cython.cimports.lgdec.local_search.network import COUNTS, ROW, SUM, Network, Rule, Use
from cython.cimports.lgdec.local_search.reading import Reader
from cython.cimports.lgdec.model.constraints import EQUAL
from cython.cimports.libc.math import fabs

# In place of a rank, before the walk has met a rule and while it is inside it.
UNSEEN = cython.declare(i32, -1)
OPEN = cython.declare(i32, -2)


def wire(reader: Reader) -> cython.void:
    network = cython.address(reader.network)
    for node in range(network.node_count):
        network.nodes[node].definition = -1
    # The model's own hints go first, then any function, then any equation.
    for number in range(network.rule_count):
        reader.model.tick(network.rules[number].count)
        define(network, number, reader.hints[number])
    for number in range(network.rule_count):
        define(network, number, network.rules[number].result.node)
    for number in range(network.rule_count):
        reader.model.tick(network.rules[number].count)
        define(network, number, widest_node(network, network.rules + number))
    rank_rules(reader)
    list_uses(reader)


@cython.cfunc
@cython.exceptval(check=False)
def is_equation(rule: cython.pointer[Rule]) -> cython.bint:
    return rule.kind == ROW and rule.relation == EQUAL and rule.result.scale == 0 and rule.result.offset == 1


@cython.cfunc
@cython.exceptval(check=False)
def widest_node(network: cython.pointer[Network], rule: cython.pointer[Rule]) -> i32:
    """The free integer that can balance any one other term of an equation, or else -1."""
    found: i32 = -1
    widest: cython.double = 1
    for x in rule.terms[: rule.count if is_equation(rule) else 0]:
        node = network.nodes + x.node
        width = fabs(x.scale) * (node.high - node.low)
        is_suited: cython.bint = fabs(x.scale) == 1 and node.definition < 0 and width > 1
        if width > widest or (width == widest and is_suited):
            found, widest = x.node if is_suited else -1, width
    return found


@cython.cfunc
@cython.exceptval(check=False)
def define(network: cython.pointer[Network], number: i32, node: i32) -> cython.void:
    """If it can, have the rule compute the node."""
    rule = network.rules + number
    if node < 0 or node == network.node_count - 1 or rule.is_defining or network.nodes[node].definition >= 0:
        return
    if is_equation(rule):
        for place in range(rule.count):
            x = rule.terms[place]
            if x.node == node and x.scale != 0:
                rule.kind, rule.count = SUM, rule.count - 1
                rule.terms[place] = rule.terms[rule.count]
                rule.result.node, rule.result.scale, rule.result.offset = (
                    node,
                    -x.scale,
                    rule.bound - x.offset,
                )
                break
    if rule.result.node == node and rule.kind < COUNTS and (rule.kind != ROW or rule.is_reified):
        rule.is_defining, network.nodes[node].definition = True, number


@cython.cfunc
def rank_rules(reader: Reader) -> cython.void:
    """Depth first. A rule that is met again from within gives up its node."""
    network = cython.address(reader.network)
    count = network.rule_count
    network.by_rank = cython.cast(cython.pointer[i32], allocate(reader.e, (count + 1) * cython.sizeof(i32)))
    for number in range(count):
        network.rules[number].rank, network.rules[number].place = UNSEEN, 0
    ranked: i32 = 0
    top = count  # the stack grows down from the end of `by_rank`
    for number in range(count):
        if network.rules[number].rank != UNSEEN:
            continue
        top -= 1
        network.by_rank[top], network.rules[number].rank = number, OPEN
        while top < count:
            reader.model.tick(0)
            own = network.by_rank[top]
            rule = network.rules + own
            if rule.place > rule.count:
                top += 1
                network.by_rank[ranked], rule.rank = own, ranked
                ranked += 1
                continue
            node = network.nodes + (rule.terms[rule.place] if rule.place < rule.count else rule.result).node
            rule.place += 1
            if node.definition < 0 or (node.definition == own and rule.place > rule.count):
                continue
            source = network.rules + node.definition
            if source.rank == OPEN:
                source.is_defining, node.definition = False, -1
            elif source.rank == UNSEEN:
                top -= 1
                network.by_rank[top], source.rank = node.definition, OPEN


@cython.cfunc
def list_uses(reader: Reader) -> cython.void:
    network = cython.address(reader.network)
    for rule_number in range(network.rule_count):
        rule = network.rules + rule_number
        network.nodes[rule.result.node].use_count += 1
        for x in rule.terms[: rule.count]:
            network.nodes[x.node].use_count += 1
    for index in range(network.node_count):
        node = network.nodes + index
        size = node.use_count * cython.sizeof(Use)
        node.uses, node.use_count = cython.cast(cython.pointer[Use], allocate(reader.e, size)), 0
    for number in range(network.rule_count):
        rule = network.rules + number
        reader.model.tick(rule.count)
        total: cython.double = 0
        for place in range(0 if rule.is_defining else -1, rule.count):
            x = rule.terms[place] if place >= 0 else rule.result
            node = network.nodes + x.node
            node.uses[node.use_count] = Use(scale=x.scale, rule=number, place=place)
            node.use_count += 1
            total += fabs(x.scale) * (place >= 0)
        rule.unit = max(1.0, total / max(1, rule.count)) if rule.kind <= SUM else 1
