"""As much of MiniZinc's syntax as it takes to find the parts of a constraint: tokens, nested by brackets."""

from __future__ import annotations

import re
from typing import NamedTuple

TOKEN = re.compile(r"""(\s+|%[^\n]*|/\*.*?\*/)|'[^'\n]*'|\w+|<->|->|<-|\\/|/\\|::|[<>=!]=|.""", re.DOTALL)
STRING_PIECE = re.compile(r'(?:[^"\\\n]|\\[^(])*(\\\(|"|)')
CLOSERS = {"(": ")", "[": "]", "{": "}", "if": "endif", "case": "endcase"}
UNICODE_OPERATORS = {"∧": "/\\", "∨": "\\/", "→": "->", "←": "<-", "↔": "<->", "∈": "in"}


class Node(NamedTuple):
    """A token, or a bracket with all that it holds. `start` and `end` are offsets in the text."""

    word: str
    start: int
    end: int
    inside: list[Node]


def read_nodes(text: str, position: int = 0, closer: str = "") -> tuple[list[Node], int]:
    """Up to the closer, and the position after it. It accepts any text: to judge that is MiniZinc's job."""
    nodes = []
    while found := TOKEN.match(text, position):
        word, position = found[0], found.end()
        inside: list[Node] = []
        if found[1]:
            continue
        if word == closer:
            break
        if word == '"':
            position = end_of_string(text, position)
        elif word in CLOSERS:
            inside, position = read_nodes(text, position, CLOSERS[word])
        nodes.append(Node(UNICODE_OPERATORS.get(word, word), found.start(), position, inside))
    return nodes, position


def end_of_string(text: str, position: int) -> int:
    """A string may hold expressions, and those may hold strings."""
    while (piece := STRING_PIECE.match(text, position)) and piece[1] == "\\(":
        _, position = read_nodes(text, piece.end(), ")")
    return piece.end() if piece else position


def split(nodes: list[Node], *separators: str) -> list[list[Node]]:
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        if node.word in separators:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return pieces


def split_at_operator(nodes: list[Node], *operators: str) -> list[list[Node]]:
    """The body of a `let` takes all that follows it."""
    end = next((at for at, node in enumerate(nodes) if node.word == "let"), len(nodes))
    pieces = split(nodes[:end], *operators)
    pieces[-1] += nodes[end:]
    return pieces


def words(nodes: list[Node]) -> list[str]:
    return [node.word for node in nodes]


def all_words(nodes: list[Node]) -> set[str]:
    return {word for node in nodes for word in (node.word, *all_words(node.inside))}


def loop_variables(generators: list[Node]) -> list[str]:
    """Of `i, j in S where i < j, k = i + j`."""
    firsts = [words(piece[:2]) for piece in split(generators, ",") if piece]
    return [name for name, *rest in firsts if rest in ([], ["in"], ["="]) and re.match(r"'|_?[^\W\d_]", name)]
