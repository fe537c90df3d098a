"""Reads the items of a FlatZinc file into a `Problem`."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.lgdec.flatzinc.signatures import is_integer
from cython.cimports.lgdec.flatzinc.tokens import Token, Word

from lgdec.errors import InputError
from lgdec.flatzinc.decoding import normalise
from lgdec.flatzinc.expressions import ExpressionReader
from lgdec.flatzinc.floats import FloatVariable, is_float
from lgdec.flatzinc.lexer import Lexer
from lgdec.flatzinc.signatures import validate
from lgdec.flatzinc.symbols import Symbols
from lgdec.model.intset import BOOLEAN, UNBOUNDED, IntSet
from lgdec.model.problem import Annotation, Constraint, Output, Problem, Variable

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

NO_SETS = "compile the model with lgdec's solver library, which removes set variables"
ALL_FLOATS = [(-float("inf"), float("inf"))]


def read_file(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None


def parse_file(path: str, poll: Callable[[], None]) -> Problem:
    return parse_text(read_file(path), path, poll)


def parse_text(text: bytes, source: str, poll: Callable[[], None]) -> Problem:
    """`source` names the text in messages. `poll` is called now and then, and may raise to stop the work."""
    text = normalise(text, source)
    parser: Parser = Parser(Lexer(text, source, poll))
    problem = parser.read_items()
    if parser.float_domains or isinstance(problem.objective, float) or b"float" in text:
        from lgdec.flatzinc.floats.lowering import lower_floats

        lower_floats(problem, parser.float_domains, text, poll)
    validate(problem)
    return problem


@cython.final
@cython.cclass
class Parser:
    lexer: Lexer
    symbols: Symbols
    expressions: ExpressionReader
    problem: Problem
    variables: list
    constraints: list
    has_goal: cython.bint
    float_domains: list  # each float with the ranges declared for it, and their line

    # The declaration being read. `base` is the `Word` of its type, or of its elements' type.
    base: cython.int
    is_var: cython.bint
    domain: IntSet
    float_ranges: list
    is_introduced: cython.bint
    is_output: cython.bint
    shape: list | None

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.symbols = lexer.symbols
        self.expressions = ExpressionReader(lexer)
        self.problem = Problem(lexer.source)
        self.variables = self.problem.variables
        self.constraints = self.problem.constraints
        self.has_goal = False
        self.float_domains = []

    def read_items(self) -> Problem:
        lexer = self.lexer
        while lexer.kind != Token.END:
            if lexer.symbol == Word.CONSTRAINT:
                self.read_constraint()
            elif lexer.symbol in (Word.VAR, Word.ARRAY, Word.INT, Word.BOOL, Word.SET, Word.FLOAT_TYPE):
                self.read_declaration()
            elif lexer.symbol == Word.PREDICATE:
                self.skip_predicate()
            elif lexer.symbol == Word.SOLVE:
                self.read_goal()
            elif lexer.kind == Token.NAME and self.symbols.name(lexer.symbol) == "test":
                lexer.skip_item()
            else:
                raise lexer.unexpected("a declaration, a constraint or the solve item")
            lexer.expect(Token.SEMICOLON, "';'")
        if not self.has_goal:
            raise lexer.unexpected("a solve item")
        return self.problem

    @cython.cfunc
    def skip_predicate(self) -> cython.void:
        self.lexer.advance()
        self.read_new_name("the name of a predicate")
        if self.lexer.kind != Token.OPEN_PAREN:
            raise self.lexer.unexpected("'('")
        self.expressions.skip_group()

    @cython.cfunc
    def read_constraint(self) -> cython.void:
        lexer = self.lexer
        constraint: Constraint = Constraint.__new__(Constraint)
        constraint.line = lexer.line
        lexer.advance()
        constraint.name = self.symbols.name(self.read_new_name("the name of a constraint"))
        if lexer.kind != Token.OPEN_PAREN:
            raise lexer.unexpected("'('")
        constraint.args = tuple(self.expressions.read_list(Token.CLOSE_PAREN, False))
        while lexer.kind == Token.DOUBLE_COLON:
            lexer.advance()
            if lexer.symbol == Word.DEFINES_VAR:
                lexer.advance()
                lexer.expect(Token.OPEN_PAREN, "'('")
                defined = self.expressions.read(True)
                lexer.expect(Token.CLOSE_PAREN, "')'")
                if isinstance(defined, Variable):
                    constraint.defines = defined
            else:
                if lexer.symbol == Word.DOMAIN or lexer.symbol == Word.DOMAIN_PROPAGATION:
                    constraint.wants_domain = True
                self.expressions.skip()
        if constraint.name == "fzn_assume" and len(constraint.args) == 1 and type(constraint.args[0]) is list:
            assumed = [Constraint("bool_eq", (item, True), constraint.line) for item in constraint.args[0]]
            self.problem.assumptions += assumed
            self.constraints.extend(assumed)
        else:
            self.constraints.append(constraint)

    @cython.cfunc
    def read_goal(self) -> cython.void:
        lexer = self.lexer
        if self.has_goal:
            raise lexer.error(lexer.start, "expected one solve item, found a second")
        self.has_goal = True
        lexer.advance()
        while lexer.kind == Token.DOUBLE_COLON:
            lexer.advance()
            start = lexer.start
            found = self.expressions.read(True)
            for annotation in found if isinstance(found, list) else [found]:
                if isinstance(annotation, Annotation):
                    self.problem.annotations.append(annotation)
                elif not isinstance(annotation, str):
                    raise lexer.error(start, "expected an annotation")
        goal = lexer.symbol
        if goal not in (Word.SATISFY, Word.MINIMIZE, Word.MAXIMIZE):
            raise lexer.unexpected("'satisfy', 'minimize' or 'maximize'")
        lexer.advance()
        self.problem.goal = self.symbols.name(goal)
        if goal != Word.SATISFY:
            start = lexer.start
            objective = self.expressions.read(False)
            is_variable = isinstance(objective, Variable) and not objective.is_bool
            if not (is_variable or is_integer(objective) or is_float(objective)):
                raise lexer.error(start, "expected an integer or an integer variable as the objective")
            self.problem.objective = objective

    @cython.cfunc
    def read_declaration(self) -> cython.void:
        lexer = self.lexer
        length: cython.longlong = self.read_array_length() if lexer.symbol == Word.ARRAY else -1
        self.read_type()
        lexer.expect(Token.COLON, "':'")
        start = lexer.start
        symbol: cython.int = self.read_new_name("a name")
        name: str = self.symbols.name(symbol)
        if self.symbols.values[symbol] is not None:
            raise lexer.error(start, f"expected a new name, but '{name}' is already declared")
        if self.is_var and length != 0 and self.base == Word.SET:
            raise lexer.error(start, f"'{name}' is a set variable: {NO_SETS}")
        line = lexer.line
        self.read_declaration_annotations()
        value: Any
        if self.is_var and length < 0 and lexer.kind != Token.EQUALS:
            value = FloatVariable(name, line) if self.base == Word.FLOAT_TYPE else self.new_variable(name)
        else:
            lexer.expect(Token.EQUALS, "'='")
            value = self.read_value(name, length)
        self.symbols.values[symbol] = value
        if self.base == Word.FLOAT_TYPE and (self.is_var or self.is_output):
            for item in value if length >= 0 else [value]:
                self.float_domains.append((item, self.float_ranges, line))
        if self.is_var and length >= 0:
            self.problem.arrays[name] = value
        if self.is_output:
            self.add_output(name, value, start)

    @cython.cfunc
    def read_new_name(self, wanted: str) -> cython.int:
        symbol: cython.int = self.lexer.symbol
        if symbol <= Word.VAR:
            raise self.lexer.unexpected(wanted)
        self.lexer.advance()
        return symbol

    @cython.cfunc
    def read_array_length(self) -> cython.longlong:
        """Reads `array [1..n] of`."""
        lexer = self.lexer
        lexer.advance()
        lexer.expect(Token.OPEN_BRACKET, "'['")
        if lexer.kind != Token.INTEGER or lexer.integer != 1:
            raise lexer.unexpected("an index set that starts at 1")
        lexer.advance()
        lexer.expect(Token.DOTS, "'..'")
        length: cython.longlong = max(lexer.integer, 0)
        lexer.expect(Token.INTEGER, "an integer")
        lexer.expect(Token.CLOSE_BRACKET, "']'")
        self.expect_of()
        return length

    @cython.cfunc
    def expect_of(self) -> cython.void:
        if self.lexer.symbol != Word.OF:
            raise self.lexer.unexpected("'of'")
        self.lexer.advance()

    @cython.cfunc
    def read_type(self) -> cython.void:
        lexer = self.lexer
        self.is_var = lexer.symbol == Word.VAR
        if self.is_var:
            lexer.advance()
        if lexer.symbol == Word.SET:
            lexer.advance()
            self.expect_of()
            self.read_scalar_type()
            self.base = Word.SET
        else:
            self.read_scalar_type()

    @cython.cfunc
    def read_scalar_type(self) -> cython.void:
        lexer = self.lexer
        if lexer.symbol in (Word.BOOL, Word.INT, Word.FLOAT_TYPE):
            self.base = lexer.symbol
            self.domain = BOOLEAN if self.base == Word.BOOL else UNBOUNDED
            self.float_ranges = ALL_FLOATS
            lexer.advance()
        elif self.at_float_domain():
            self.base = Word.FLOAT_TYPE
            self.float_ranges = self.expressions.read_float_set()
        elif lexer.kind in (Token.INTEGER, Token.INFINITE, Token.OPEN_BRACE, Token.NAME):
            start = lexer.start
            domain = self.expressions.read(False)
            if not isinstance(domain, IntSet):
                raise lexer.error(start, "expected a type, such as 'int', 'bool' or '1..5'")
            self.base = Word.INT
            self.domain = domain
        else:
            raise lexer.unexpected("a type")

    @cython.cfunc
    def at_float_domain(self) -> cython.bint:
        """`{0.5}` and `-infinity..0.5` start as sets of integers do, so this looks two tokens ahead."""
        lexer = self.lexer
        if lexer.kind != Token.OPEN_BRACE and lexer.kind != Token.INFINITE:
            return lexer.kind == Token.FLOAT
        start, line = lexer.start, lexer.line
        lexer.advance()
        if lexer.kind == Token.DOTS:
            lexer.advance()
        is_found: cython.bint = lexer.kind == Token.FLOAT
        lexer.end, lexer.line = start, line
        lexer.advance()
        return is_found

    @cython.cfunc
    def read_declaration_annotations(self) -> cython.void:
        lexer = self.lexer
        self.is_introduced = self.is_output = False
        self.shape = None
        while lexer.kind == Token.DOUBLE_COLON:
            lexer.advance()
            if lexer.symbol == Word.OUTPUT_ARRAY:
                self.is_output = True
                self.shape = self.read_shape()
                continue
            if lexer.symbol == Word.VAR_IS_INTRODUCED:
                self.is_introduced = True
            elif lexer.symbol == Word.OUTPUT_VAR:
                self.is_output = True
            self.expressions.skip()

    @cython.cfunc
    def read_shape(self) -> list:
        lexer = self.lexer
        lexer.advance()
        lexer.expect(Token.OPEN_PAREN, "'('")
        start = lexer.start
        index_sets = self.expressions.read(False)
        if not isinstance(index_sets, list) or not index_sets:
            raise lexer.error(start, "expected a list of index ranges")
        for each in index_sets:
            if not (isinstance(each, IntSet) and len(each.ranges) <= 1):
                raise lexer.error(start, "expected a list of index ranges")
            if not (is_integer(each.low) and is_integer(each.high)):
                raise lexer.error(start, "expected finite index ranges")
        lexer.expect(Token.CLOSE_PAREN, "')'")
        return [(each.low, each.high) for each in index_sets]

    @cython.cfunc
    def new_variable(self, name: str) -> Variable:
        variable: Variable = Variable.__new__(Variable)
        variable.index = len(self.variables)
        variable.name = name
        variable.domain = self.domain
        variable.is_bool = self.base == Word.BOOL
        variable.is_introduced = self.is_introduced
        self.variables.append(variable)
        return variable

    @cython.cfunc
    def read_value(self, name: str, length: cython.longlong) -> Any:
        """The right side of a declaration; `length` is negative for a scalar."""
        lexer = self.lexer
        start, line = lexer.start, lexer.line
        value = self.expressions.read(False)
        if length >= 0 and not (isinstance(value, list) and len(value) == length):
            raise lexer.error(start, f"expected an array of {length} elements for '{name}'")
        items: list = value if length >= 0 else [value]
        is_bounded: cython.bint = self.base == Word.INT and self.domain is not UNBOUNDED
        for item in items:
            if not self.has_declared_type(item):
                kind = ("var " if self.is_var else "") + self.symbols.name(self.base)
                raise lexer.error(
                    start, f"expected {'values' if length >= 0 else 'a value'} of type {kind} for '{name}'"
                )
            if is_bounded:
                self.restrict(item, line)
        return value

    @cython.cfunc
    def has_declared_type(self, item: object) -> cython.bint:
        if isinstance(item, Variable):
            return self.is_var and cython.cast(Variable, item).is_bool == (self.base == Word.BOOL)
        if self.base == Word.INT:
            return is_integer(item)
        if self.base == Word.BOOL:
            return item is True or item is False
        if self.base == Word.SET:
            return isinstance(item, IntSet)
        return is_integer(item) or (is_float(item) and (self.is_var or type(item) is float))

    @cython.cfunc
    def restrict(self, item: Any, line: cython.Py_ssize_t) -> cython.void:
        """A declared domain is a constraint on the value that the name is bound to."""
        if isinstance(item, Variable):
            variable: Variable = item
            if variable.domain is not self.domain:
                variable.domain = self.expressions.shared_set(variable.domain.intersect(self.domain).ranges)
        elif item not in self.domain:
            self.constraints.append(Constraint("bool_eq", (False, True), line))

    @cython.cfunc
    def add_output(self, name: str, value: object, start: cython.Py_ssize_t) -> cython.void:
        items = value if isinstance(value, list) else [value]
        if items and self.base == Word.SET:
            raise self.lexer.error(start, f"expected numbers or Booleans in the output '{name}'")
        if isinstance(value, list) != (self.shape is not None):
            wanted = "output_array" if self.shape is None else "output_var"
            raise self.lexer.error(start, f"expected {wanted} on '{name}'")
        size: object = 1
        for low, high in self.shape or ():
            size *= high - low + 1
        if size != len(items):
            raise self.lexer.error(
                start, f"expected output_array to span the {len(items)} elements of '{name}'"
            )
        self.problem.outputs.append(Output(name, items, self.base == Word.BOOL, self.shape))
        if self.base == Word.FLOAT_TYPE:
            self.problem.outputs[-1].units = []
