"""Reads FlatZinc's expressions: literals, names, sets, arrays and annotations."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.flatzinc.tokens import Token, Word

from lgdec.flatzinc.lexer import Lexer
from lgdec.model.intset import INFINITY, IntSet, of_values
from lgdec.model.problem import Annotation

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Brackets inside brackets. A level of a split takes two.
MAX_NESTING = 200

# In an annotation, MiniZinc writes an array that is not indexed from 1 as `array1d(0..2, [...])`.
RESHAPINGS = {f"array{dimensions}d" for dimensions in range(1, 7)}

NO_FLOATS = "a set of floats can only be the domain of a float variable"


class ExpressionReader:
    """Each method starts at the lexer's current token and leaves it just after what it has read."""

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.symbols = lexer.symbols
        self.symbols.values[Word.FALSE] = False
        self.symbols.values[Word.TRUE] = True
        self.sets: dict = {}
        self.depth = 0
        self.max_depth = MAX_NESTING

    def read(self, in_annotation: cython.bint) -> Any:
        """In an annotation, a call or an undeclared name is an `Annotation`; elsewhere it is an error."""
        lexer = self.lexer
        if lexer.kind == Token.NAME:
            return self.read_name(in_annotation)
        if lexer.kind == Token.INTEGER or lexer.kind == Token.INFINITE:
            number = self.read_bound()
            return self.read_union(self.read_range(number)) if lexer.kind == Token.DOTS else number
        if lexer.kind == Token.OPEN_BRACKET:
            return self.read_list(Token.CLOSE_BRACKET, in_annotation)
        if lexer.kind == Token.OPEN_BRACE:
            return self.read_union(self.read_braces())
        if lexer.kind == Token.FLOAT:
            return self.read_float()
        if lexer.kind == Token.STRING and in_annotation:
            string = lexer.string()
            lexer.advance()
            return string
        raise lexer.unexpected("an expression")

    def read_list(self, closer: cython.int, in_annotation: cython.bint) -> list:
        """From an opening bracket to its `closer`."""
        lexer = self.lexer
        self.enter()
        items = []
        while lexer.kind != closer:
            items.append(self.read(in_annotation))
            if lexer.kind == Token.COMMA:
                lexer.advance()
            elif lexer.kind != closer:
                raise lexer.unexpected(f"',' or '{chr(closer)}'")
        self.depth -= 1
        lexer.advance()
        return items

    def read_name(self, in_annotation: cython.bint) -> Any:
        lexer = self.lexer
        symbol, start = lexer.symbol, lexer.start
        value = self.symbols.values[symbol]
        if value is None and symbol <= Word.VAR:
            raise lexer.unexpected("an expression")
        lexer.advance()
        if in_annotation and lexer.kind == Token.OPEN_PAREN:
            name, args = self.symbols.name(symbol), self.read_list(Token.CLOSE_PAREN, True)
            if name in RESHAPINGS and args and isinstance(args[-1], list):
                return args[-1]
            return Annotation(name, tuple(args))
        if value is None:
            if in_annotation:
                return Annotation(self.symbols.name(symbol))
            raise lexer.error(
                start, f"expected a declared name, found undefined '{self.symbols.name(symbol)}'"
            )
        if lexer.kind != Token.OPEN_BRACKET:
            return value
        if not isinstance(value, list):
            raise lexer.error(start, f"expected an array before '[', found '{self.symbols.name(symbol)}'")
        lexer.advance()
        if lexer.kind != Token.INTEGER or not 1 <= lexer.integer <= len(value):
            raise lexer.unexpected(f"an index in 1..{len(value)}")
        element = value[lexer.integer - 1]
        lexer.advance()
        lexer.expect(Token.CLOSE_BRACKET, "']'")
        return element

    def read_bound(self) -> Any:
        lexer = self.lexer
        bound: object
        if lexer.kind == Token.INTEGER:
            bound = lexer.integer
        elif lexer.kind == Token.INFINITE:
            bound = INFINITY if lexer.integer > 0 else -INFINITY
        else:
            raise lexer.unexpected("an integer")
        lexer.advance()
        return bound

    def read_float(self) -> Any:
        """A float, or a range of floats as the annotation `..`."""
        lexer = self.lexer
        low = float(lexer.data[lexer.start : lexer.end])
        lexer.advance()
        if lexer.kind != Token.DOTS:
            return low
        lexer.advance()
        return Annotation("..", (low, self.read_float_bound()))

    def read_float_set(self) -> list:
        """A float variable's domain, as (low, high) pairs."""
        lexer = self.lexer
        ranges: list = []
        while True:
            if lexer.kind == Token.OPEN_BRACE:
                lexer.advance()
                while lexer.kind != Token.CLOSE_BRACE:
                    ranges.append((self.read_float_bound(),) * 2)
                    if lexer.kind != Token.CLOSE_BRACE:
                        lexer.expect(Token.COMMA, "',' or '}'")
                lexer.advance()
            else:
                low = self.read_float_bound()
                lexer.expect(Token.DOTS, "'..'")
                ranges.append((low, self.read_float_bound()))
            if lexer.symbol != Word.UNION:
                return ranges
            lexer.advance()

    def read_float_bound(self) -> Any:
        lexer = self.lexer
        if lexer.kind != Token.FLOAT and lexer.kind != Token.INFINITE:
            raise lexer.unexpected("a float")
        bound = float(lexer.data[lexer.start : lexer.end])
        lexer.advance()
        return bound

    def read_range(self, low: Any) -> IntSet:
        """The rest of a range, from its dots."""
        self.lexer.expect(Token.DOTS, "'..'")
        if self.lexer.kind == Token.FLOAT:
            raise self.lexer.error(self.lexer.start, f"expected an integer: {NO_FLOATS}")
        high = self.read_bound()
        is_empty = low > high or (low == high and abs(low) == INFINITY)
        return self.shared_set(() if is_empty else ((low, high),))

    def read_braces(self) -> IntSet:
        lexer = self.lexer
        lexer.advance()
        values = []
        while lexer.kind != Token.CLOSE_BRACE:
            if lexer.kind == Token.FLOAT:
                raise lexer.error(lexer.start, f"expected an integer: {NO_FLOATS}")
            values.append(lexer.integer)
            lexer.expect(Token.INTEGER, "an integer")
            if lexer.kind != Token.CLOSE_BRACE:
                lexer.expect(Token.COMMA, "',' or '}'")
        lexer.advance()
        # The values are a key too, since a file repeats a few sets many times.
        key = tuple(values)
        known = self.sets.get(key)
        if known is None:
            known = self.sets[key] = self.shared_set(of_values(values).ranges)
        return known

    def read_union(self, first: IntSet) -> IntSet:
        """Not in the grammar, but the only way to write an unbounded set with a hole."""
        lexer = self.lexer
        if lexer.symbol != Word.UNION:
            return first
        ranges = list(first.ranges)
        while lexer.symbol == Word.UNION:
            lexer.advance()
            part = (
                self.read_braces() if lexer.kind == Token.OPEN_BRACE else self.read_range(self.read_bound())
            )
            ranges.extend(part.ranges)
        merged: list = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        return self.shared_set(tuple(merged))

    def shared_set(self, ranges: tuple) -> IntSet:
        known = self.sets.get(ranges)
        if known is None:
            known = self.sets[ranges] = IntSet(ranges)
        return known

    def skip(self) -> cython.int:
        """Passes over an annotation without building it."""
        lexer = self.lexer
        if lexer.kind == Token.OPEN_BRACKET:
            return self.skip_group()
        if lexer.kind == Token.STRING:
            return lexer.advance()
        if lexer.kind != Token.NAME or lexer.symbol <= Word.VAR:
            raise lexer.unexpected("an annotation")
        lexer.advance()
        if lexer.kind == Token.OPEN_PAREN:
            self.skip_group()
        return 0

    def skip_group(self) -> cython.int:
        """From an opening bracket to its partner."""
        lexer = self.lexer
        closer: cython.int = Token.CLOSE_BRACE
        if lexer.kind != Token.OPEN_BRACE:
            closer = Token.CLOSE_PAREN if lexer.kind == Token.OPEN_PAREN else Token.CLOSE_BRACKET
        self.enter()
        while lexer.kind != closer:
            if lexer.kind in (Token.OPEN_PAREN, Token.OPEN_BRACKET, Token.OPEN_BRACE):
                self.skip_group()
            elif Token.NAME <= lexer.kind <= Token.DOUBLE_COLON or lexer.kind in (Token.COMMA, Token.COLON):
                lexer.advance()
            else:
                raise lexer.unexpected(f"'{chr(closer)}'")
        self.depth -= 1
        return lexer.advance()

    def enter(self) -> cython.int:
        """Steps over an opening bracket."""
        self.depth += 1
        if self.depth > self.max_depth:
            raise self.lexer.error(self.lexer.start, f"expected at most {MAX_NESTING} levels of nesting")
        return self.lexer.advance()
