"""Objectives as modellers write them: trees of sums and maxima, with parts that are bounded and not defined.

A *loose* variable is only bounded, as in `makespan >= each end`, from the side on which the objective would
like it. Its column holds its tightest value. No solution gets worse or breaks when each loose variable moves
to that value, so the optimum over the columns is the problem's.
"""

from .draft import call
from .oracle import Var, variables_in
from .splits import cost
from .terms import define, define_sum

WEIGHTS = [[1], [1], [1, 2, 3], [1, -1, 2, -3, 5], [1, 1000], [10**6, 10**6 + 3, 1], [10**9 + 7, -(10**9), 3]]


class Node:
    """A term of the objective, and the terms that it is made of."""

    def __init__(self, term, children=()):
        self.term, self.children = term, children


class Objective:
    """`sign` is 1 for a term that the objective wants low, and -1 for one that it wants high."""

    def __init__(self, draft):
        self.draft, self.rng = draft, draft.rng
        self.decisions = [x for x in draft.integers if x.values]
        self.weights = self.rng.choice(WEIGHTS)
        self.looseness = self.rng.choice([0, 0.3, 0.6])
        self.mentions = []  # free Booleans that will turn out to be tests of the objective

    def weight(self, depth):
        """Huge ones only next to the leaves, so that they do not multiply past the limit."""
        return self.rng.choice(self.weights if depth == 1 else [1, 1, 1, 2, -1, 3])

    def leaf(self):
        draft = self.draft
        if not self.looseness and len(self.mentions) < 2 and draft.chance(0.12):
            self.mentions.append(draft.free_boolean(False))
            return Node(define(draft, "bool2int", self.mentions[-1]))
        return Node(cost(draft, self.decisions, self.rng.randrange(len(self.decisions))))

    def tree(self, sign, depth):
        if depth == 0 or self.draft.chance(0.1):
            return self.leaf()
        weights = [
            self.weight(depth) for _ in range(self.rng.choice([2, 2, 3, 4] if depth == 1 else [2, 2, 3]))
        ]
        children = [self.tree(sign if weight > 0 else -sign, depth - 1) for weight in weights]
        build = self.total if self.draft.chance(0.75 if depth == 1 else 0.45) else self.extreme
        return build(sign, weights, children)

    def scaled(self, weight, node, offset=0):
        if (weight, offset) == (1, 0):
            return node
        if offset == 0 and self.draft.chance(0.2):
            return Node(define(self.draft, "int_times", node.term, weight), node.children)
        return Node(define_sum(self.draft, [weight], [node.term], offset), node.children)

    def total(self, sign, weights, children):
        draft, offset = self.draft, self.rng.choice([0, 0, 0, 5, -1000])
        terms = [child.term for child in children]
        parts = [
            self.scaled(*pair) if draft.chance(0.5) else pair[1]
            for pair in zip(weights, children, strict=True)
        ]
        if draft.chance(self.looseness):
            return Node(self.bounded(sign, [(weights, terms, offset)]), parts)
        return Node(define_sum(draft, weights, terms, offset), parts)

    def extreme(self, sign, weights, children):
        draft, rng = self.draft, self.rng
        offsets = [rng.choice([0, 0, 5, -2]) for _ in children]
        constants = [rng.choice([0, 0, 3, -1])] * draft.chance(0.3)
        if draft.chance(self.looseness):
            sums = [([w], [child.term], c) for w, child, c in zip(weights, children, offsets, strict=True)]
            return Node(self.bounded(sign, sums + [([], [], c) for c in constants]), children)
        entries = [self.scaled(*each) for each in zip(weights, children, offsets, strict=True)]
        terms, is_maximum = [entry.term for entry in entries] + constants, (sign > 0) == draft.chance(0.8)
        if draft.chance(0.7):
            result = define(draft, "array_int_maximum" if is_maximum else "array_int_minimum", terms)
        else:
            result = terms[0]
            for term in terms[1:]:
                result = define(draft, "int_max" if is_maximum else "int_min", result, term)
        # A modeller's part is as often the entry without its constant and its factor.
        return Node(result, entries if draft.chance(0.5) else children)

    def bounded(self, sign, sums):
        """A loose variable, a multiple of which is at least each sum; at most, for a negative sign."""
        draft, factor = self.draft, self.rng.choice([1, 1, 1, 1, 2, 3])
        values = [define_hidden_sum(draft, *each) for each in sums]
        sources = [term for _, terms, _ in sums for term in terms]

        def tightest(*values):
            return -sign * (min(-sign * value for value in values[len(sources) :]) // factor)

        result = draft.derive(tightest, sources + values, is_loose=True)
        for (weights, terms, offset), value in zip(sums, values, strict=True):
            del draft.solutions.columns[value]
            coefficients = [sign * weight for weight in [*weights, -factor]]
            draft.write("int_lin_le", (coefficients, [*terms, result], -sign * offset))
        return result

    def mention(self, objective):
        """Make the objective occur in its own terms, and in side constraints."""
        draft, rng = self.draft, self.rng
        for literal in self.mentions:
            threshold = rng.choice(draft.solutions.column(objective) or [0])
            draft.post(
                rng.choice(["int_le_reif", "int_ne_reif", "int_le_imp"]), threshold, objective, literal
            )
        tight = [x for x in draft.integers if not x.is_loose]
        for _ in range(rng.choice([0, 0, 0, 1, 2])):
            x, y = (
                objective if not objective.is_loose and draft.chance(0.6) else rng.choice(tight),
                rng.choice(tight),
            )
            weights = rng.choice([[1, -1], [-1, 1], [1, -2], [-1, 0], [1, 1]])
            sums = draft.solutions.evaluate(lambda a, b, w=weights: w[0] * a + w[1] * b, [x, y])
            draft.post(
                rng.choice(["int_lin_le", "int_lin_le", "int_lin_ne"]),
                weights,
                [x, y],
                rng.choice(sums or [0]),
            )

    def part(self, node):
        sources = [x for x in node.term.sources if not x.is_bool] if isinstance(node.term, Var) else []
        if node.children and self.draft.chance(0.6):
            return call("lgdec_part", node.term, sources, [self.part(child) for child in node.children])
        return call("lgdec_part", node.term, *[sources] * self.draft.chance(0.7))


def define_hidden_sum(draft, weights, terms, offset):
    """A column that stands for no variable of the problem."""

    def value(*values):
        return values[0] + sum(weight * each for weight, each in zip(weights, values[1:], strict=True))

    sources = [source for x in variables_in(terms) for source in x.sources]
    hidden = Var("", value(offset, *[x.witness for x in terms]), False, sources or draft.integers[:1])
    draft.solutions.columns[hidden] = draft.solutions.evaluate(value, [offset, *terms])
    return hidden


def modelled_objective(draft, goal):
    """Returns the objective and the annotations that split it, if any."""
    builder = Objective(draft)
    root = builder.tree(1 if goal == "minimize" else -1, draft.rng.choice([1, 2, 2, 2, 3]))
    builder.mention(root.term)
    parts = [builder.part(child) for child in root.children]
    if len(parts) == 2 and draft.chance(0.15):
        # The second part as what is left of the objective.
        rest = define_sum(draft, [1, -1], [root.term, root.children[0].term])
        parts[1] = call("lgdec_part", rest, *[builder.decisions] * draft.chance(0.5))
    return root.term, [call("lgdec_split", parts)] if parts and draft.chance(0.65) else []
