"""Cuts a program into statements, and those into their parts, as far as `clingo.ast` goes here."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

_TOKEN = re.compile(
    r"""\s+ | %(?!\*).* | (?P<comment>%\*) | (?P<token>\#script\b(?s:.*?)\#end(?=\s*\.) | "(?:[^"\\\n]|\\.)*"
    | \#?[\w']+ | :[-~] | \.\. | \*\* | [<>!=]= | <> | .)""",
    re.VERBOSE,
)
_COMMENT_MARK = re.compile(r"%\*|\*%")
_DEPTHS = {"(": 1, "{": 1, "[": 1, ")": -1, "}": -1, "]": -1}


class Token(NamedTuple):
    text: str
    start: int


def _tokens(text: str) -> Iterator[Token]:
    place = 0
    while found := _TOKEN.match(text, place):
        place = found.end()
        if found["token"]:
            yield Token(found["token"], found.start())
        depth = 1 if found["comment"] else 0
        while depth and (mark := _COMMENT_MARK.search(text, place)):
            place = mark.end()
            depth += 1 if mark[0] == "%*" else -1


def statements(text: str) -> Iterator[list[Token]]:
    """The tokens of each statement, with its full stop and any bracket after that."""
    statement: list[Token] = []
    is_complete = False
    for token in _tokens(text):
        if is_complete and (token.text != "[" or statement[-1].text == "]"):
            yield statement
            statement = []
        statement.append(token)
        is_complete = token.text == "." or (token.text == "]" and any(each.text == "." for each in statement))
    if statement:
        yield statement


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """The places and texts of the tokens that no brackets enclose."""
    depth = 0
    for place, token in enumerate(tokens):
        change = _DEPTHS.get(token.text, 0)
        if min(depth, depth + change) == 0:
            yield place, token.text
        depth += change


def split(tokens: Sequence[Token], *separators: str) -> list[Sequence[Token]]:
    """The pieces between the outermost separators, without the empty ones."""
    cuts = [-1, *(place for place, text in outermost(tokens) if text in separators), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(cuts) if start + 1 < end]
