"""Takes the floats out of a problem: finds what fixes each, and writes that in integers."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from lgdec.flatzinc.floats import FloatVariable
from lgdec.flatzinc.floats.cases import Cases
from lgdec.flatzinc.floats.numbers import Rounding
from lgdec.flatzinc.floats.refusal import Refusals
from lgdec.flatzinc.floats.relations import Relation, floats_in
from lgdec.flatzinc.floats.scaling import ONE, Scaled, Term, TooLarge, Writer, constant
from lgdec.model.problem import Annotation, Constraint, Problem, Variable

# Significant digits, and whether simple fractions stay exact. The first that fits is used.
PRECISIONS = ((10, True), (8, True), (10, False), (8, False), (6, False))
LARGEST_EXPONENT = 8

Domain = tuple[Any, list[tuple[float, float]], int]  # a float, the ranges declared for it, and the line


class Unsupported(Exception):
    """An operation that takes a float off every grid."""

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint


def lower_floats(problem: Problem, domains: list[Domain], text: bytes, poll: Callable[[], None]) -> None:
    """Raises `InputError` if the integer variables do not fix every float."""
    relations = [Relation(each, problem.source) for each in problem.constraints if is_on_floats(each)]
    for relation in relations:
        if not relation.is_supported:
            raise Refusals(problem, text).unsupported(relation.constraint)
    for digits, keeps_simple in PRECISIONS:
        lowering = Lowering(problem, relations, Rounding(digits, keeps_simple), poll)
        try:
            if unfixed := lowering.write(domains):
                raise Refusals(problem, text).unfixed(unfixed)
            lowering.finish()
            return
        except Unsupported as error:
            raise Refusals(problem, text).unsupported(error.constraint) from None
        except (TooLarge, OverflowError):
            pass
    raise Refusals(problem, text).too_large(lowering.writer.line or 1, digits)


def is_on_floats(constraint: Constraint) -> bool:
    return constraint.name.startswith(("float_", "array_float_", "array_var_float_", "int2float"))


class Lowering:
    """One attempt, at one precision. It leaves the problem alone until `finish`."""

    def __init__(
        self, problem: Problem, relations: list[Relation], rounding: Rounding, poll: Callable[[], None]
    ) -> None:
        self.problem = problem
        self.rounding = rounding
        self.writer = Writer(problem.variables.copy(), poll)
        self.known: dict[FloatVariable, Scaled] = {}
        self.unknown = {relation: len(relation.inputs) for relation in relations}  # until it is written
        self.uses: dict[FloatVariable, list[Relation]] = {}
        for relation in relations:
            for x in relation.inputs:
                self.uses.setdefault(x, []).append(relation)
        self.waiting = deque(relations)
        self._arrays: dict[int, tuple[list[Scaled], list]] = {}
        self._cases: Cases | None = None
        self._open_cases: dict[FloatVariable, None] = {}  # those to try by cases

    def write(self, domains: list[Domain]) -> list[FloatVariable]:
        """Returns the floats that nothing fixes."""
        for x, ranges, self.writer.line in domains:
            if isinstance(x, FloatVariable) and len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
                if x not in self.known:
                    self.define(x, self.value(ranges[0][0]))
        while self.waiting or self._open_cases:
            self.writer.poll()
            if self.waiting:
                self.visit(self.waiting.popleft())
            else:
                self.define_by_cases(self._open_cases.popitem()[0])
        if unfixed := [x for x, _, _ in domains if isinstance(x, FloatVariable) and x not in self.known]:
            return unfixed
        for x, ranges, self.writer.line in domains:
            self.writer.restrict(self.value(x), ranges)
        return []

    def value(self, x: FloatVariable | float) -> Scaled:
        return self.known[x] if isinstance(x, FloatVariable) else constant(*self.rounding.read(x))

    def is_open(self, x: object) -> bool:
        return isinstance(x, FloatVariable) and x not in self.known

    def define(self, x: FloatVariable, value: Scaled) -> None:
        self.known[x] = value
        for relation in self.uses.get(x, ()):
            if relation in self.unknown:
                self.unknown[relation] -= 1
                if self.unknown[relation] <= 1:
                    self.waiting.append(relation)

    def visit(self, relation: Relation) -> None:
        writer, count = self.writer, self.unknown.get(relation)
        writer.line = relation.constraint.line
        if count == 0:
            del self.unknown[relation]
            if relation.comparison:
                writer.compare(self.terms(relation), relation.comparison, relation.control)
            elif self.is_open(relation.result):
                self.define(relation.result, self.apply(relation))
            else:
                writer.compare([(ONE, 0, self.apply(relation)), (-ONE, 0, self.value(relation.result))], "eq")
        elif count == 1 and relation.comparison == "eq":
            x = next(filter(self.is_open, relation.inputs))
            if relation.control is not True:
                self._open_cases[x] = None
            elif (value := self.solved_for(x, relation)) is not None:
                del self.unknown[relation]
                self.define(x, value)

    def terms(self, relation: Relation) -> list[Term]:
        """Those that are known."""
        read = self.rounding.read
        return [(*read(weight), self.value(x)) for weight, x in relation.terms if not self.is_open(x)]

    def solved_for(self, x: FloatVariable, equation: Relation) -> Scaled | None:
        own, own_error = self.rounding.read(sum(weight for weight, y in equation.terms if y is x))
        if own == 0:
            return None
        terms = self.terms(equation)
        return self.writer.linear(
            [(-w / own, (error + abs(w / own) * own_error) / abs(own), y) for w, error, y in terms]
        )

    def define_by_cases(self, x: FloatVariable) -> None:
        """If one of the conditional equations on x must hold, then x is on a grid that holds them all."""
        if x in self.known:
            return
        equations = [
            each
            for each in self.uses[x]
            if self.unknown.get(each) == 1 and each.comparison == "eq" and isinstance(each.control, Variable)
            if self.rounding.read(sum(weight for weight, y in each.terms if y is x))[0]
        ]
        self._cases = self._cases or Cases(self.problem.constraints, self.writer.poll)
        if not self._cases.are_exhaustive(
            [each.control for each in equations if isinstance(each.control, Variable)]
        ):
            return
        self.writer.line = x.line
        values = [value for each in equations if (value := self.solved_for(x, each))]
        result = self.writer.spanning(values)
        for equation, value in zip(equations, values, strict=True):
            # Without a tolerance, which would leave x a choice of values.
            del self.unknown[equation]
            exact = [(ONE, 0.0, result._replace(error=0.0)), (-ONE, 0.0, value._replace(error=0.0))]
            self.writer.compare(exact, "eq", equation.control)
        self.define(x, result)

    def apply(self, function: Relation) -> Scaled:
        writer, name, operands = self.writer, function.constraint.name, function.operands
        if name == "int2float":
            (x,) = operands
            return Scaled(x, ONE) if isinstance(x, Variable) else constant(Fraction(x))
        if name.endswith("element"):
            return self.select("array_var_int_element", operands[1], operands[0])
        if name.startswith("array_float_m"):
            return self.select(name.replace("float", "int"), operands[0])
        if name in ("float_min", "float_max"):
            return self.select(f"array_int_{name[-3:]}imum", operands)
        x, y = self.value(operands[0]), self.value(operands[-1])
        if name == "float_abs":
            return writer.absolute(x)
        if name == "float_times":
            return writer.product(x, y)
        if isinstance(y.item, Variable):
            raise Unsupported(function.constraint)
        number = y.unit * y.item
        if name == "float_div" and number == 0:
            writer.post("bool_eq", False, True)
            return y
        if name == "float_div":
            return writer.linear([(1 / number, y.error / number**2, x)])
        if number not in range(LARGEST_EXPONENT + 1):
            raise Unsupported(function.constraint)
        power = constant(ONE)
        for _ in range(int(number)):
            power = writer.product(power, x)
        return power

    def select(self, name: str, array: list, index: Variable | int | None = None) -> Scaled:
        """One of the array's values: that at the index, or else the largest or the smallest."""
        if not array:
            self.writer.post("bool_eq", False, True)
            return constant(ONE)
        if id(array) not in self._arrays:
            self._arrays[id(array)] = self.writer.in_one_unit([self.value(x) for x in array])
        values, items = self._arrays[id(array)]
        result = self.writer.spanning(values)
        assert isinstance(result.item, Variable)
        if index is None:
            self.writer.post(name, result.item, items, defines=result.item)
        else:
            name = name if any(isinstance(item, Variable) for item in items) else "array_int_element"
            self.writer.post(name, index, items, result.item, defines=result.item)
        return result

    def finish(self) -> None:
        problem, writer = self.problem, self.writer
        if isinstance(problem.objective, FloatVariable | float):
            objective = self.value(problem.objective)
            problem.objective, problem.unit = objective.item, objective.unit or ONE
            writer.tolerance = max(writer.tolerance, 2 * objective.error)
        for output in problem.outputs:
            if output.units is not None:
                values = [self.value(x) for x in output.items]
                output.items, output.units = [x.item for x in values], [x.unit for x in values]
        problem.annotations = self.translated(problem.annotations)
        problem.arrays = {name: items for name, items in problem.arrays.items() if not is_of_floats(items)}
        problem.variables[:] = writer.variables
        problem.constraints[:] = [each for each in problem.constraints if not is_on_floats(each)]
        problem.constraints += writer.constraints
        if writer.tolerance:
            problem.warnings.append(
                f"floats were rounded to {self.rounding.digits} significant digits, so comparisons and the "
                f"optimum hold to within {writer.tolerance:.1e}"
            )

    def translated(self, item: Any) -> Any:
        """An annotation, on the integers that stand for its floats."""
        if isinstance(item, list):
            return [self.translated(each) for each in item]
        if not isinstance(item, Annotation):
            return self.known[item].item if isinstance(item, FloatVariable) else item
        match (item.name, *item.args):
            case ("float_search", list(xs), _, *choices):
                return Annotation("int_search", ([self.known[x].item for x in floats_in(xs)], *choices))
            case ("warm_start", list(xs), list(starts)) if is_of_floats(xs):
                pairs = [
                    (self.known[x], start)
                    for x, start in zip(xs, starts, strict=False)
                    if isinstance(x, FloatVariable) and isinstance(start, float) and abs(start) < 1e18
                ]
                counts = [round(Fraction(start) / (x.unit or ONE)) for x, start in pairs]
                return Annotation("warm_start", ([x.item for x, _ in pairs], counts))
            case (name, FloatVariable() as x) if name.endswith("_goal"):
                goal = self.known[x]
                self.writer.tolerance = max(self.writer.tolerance, 2 * goal.error)
                return Annotation(name, (goal.item, goal.unit or ONE))
        return Annotation(item.name, tuple(self.translated(list(item.args))))


def is_of_floats(items: list) -> bool:
    return any(isinstance(item, FloatVariable | float) for item in items)
