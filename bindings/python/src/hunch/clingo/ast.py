"""As much of clingo's syntax trees as it takes to pass statements on, and to tell facts from the rest.

Every node has its `ast_type`, `location` and text. Rules, literals, functions and their arguments also have their
children. Nodes cannot be made or changed.
"""

from __future__ import annotations

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import hunch

from ._messages import Messages
from ._missing import missing, refuse
from ._statements import Token, outermost, split, statements
from .control import Control
from .core import Logger, OrderedEnum
from .symbol import parse_term

_LACK = "full syntax trees"
_TYPES = re.findall(
    r"\w+",
    """
    Id Variable SymbolicTerm UnaryOperation BinaryOperation Interval Function Pool BooleanConstant SymbolicAtom
    Comparison Guard ConditionalLiteral Aggregate BodyAggregateElement BodyAggregate HeadAggregateElement HeadAggregate
    Disjunction TheorySequence TheoryFunction TheoryUnparsedTermElement TheoryUnparsedTerm TheoryGuard TheoryAtomElement
    TheoryAtom Literal TheoryOperatorDefinition TheoryTermDefinition TheoryGuardDefinition TheoryAtomDefinition Rule
    Definition ShowSignature ShowTerm Minimize Script Program External Edge Heuristic ProjectAtom ProjectSignature
    Defined TheoryDefinition Comment""",
)
_OTHER_NAMES = re.findall(
    r"\w+",
    """
    AggregateFunction ASTValue BinaryOperator CommentType ComparisonOperator StrSequence TheoryAtomType
    TheoryOperatorType TheorySequenceType Transformer UnaryOperator""",
)
_KEYWORDS = {
    "#const": "Definition", "#show": "ShowTerm", "#project": "ProjectAtom", ":~": "Minimize", "#minimize": "Minimize",
    "#maximize": "Minimize", "#minimise": "Minimize", "#maximise": "Minimize", "#program": "Program",
    "#external": "External", "#edge": "Edge", "#heuristic": "Heuristic", "#defined": "Defined",
    "#theory": "TheoryDefinition", "#include": "Program",
}  # fmt: skip
_COMPARISONS = {"<", "<=", ">", ">=", "=", "==", "!=", "<>"}
_OPERATORS = {"+", "-", "*", "/", "\\", "**", "&", "?", "^"}
_FUNCTIONS = {"#count", "#sum", "#min", "#max"}

ASTType: Any = OrderedEnum("ASTType", _TYPES, start=0, module=__name__)  # type: ignore[call-arg]


class Sign(IntEnum):
    """How often a literal is negated."""

    NoSign = 0
    Negation = 1
    DoubleNegation = 2


class Position(NamedTuple):
    """A place in a file."""

    filename: str
    line: int
    column: int


class Location(NamedTuple):
    """A stretch of a file."""

    begin: Position
    end: Position


class _File:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._lines = [0, *(found.end() for found in re.finditer("\n", text))]

    def position(self, offset: int) -> Position:
        line = bisect_right(self._lines, offset)
        return Position(self.name, line, offset - self._lines[line - 1] + 1)


class ASTSequence(list["AST"]):
    """The children of a node under one key."""


class AST:
    """A node. Its children are its attributes."""

    def __init__(self, kind: str, tokens: Sequence[Token], file: _File) -> None:
        self.ast_type = ASTType[kind]
        self._tokens = tokens
        self._file = file
        self._span = (tokens[0].start, tokens[-1].start + len(tokens[-1].text)) if tokens else (0, 0)

    def __str__(self) -> str:
        return self._file.text[slice(*self._span)] or "#false"

    @property
    def location(self) -> Location:
        """Where it stands."""
        return Location(*map(self._file.position, self._span))

    @property
    def child_keys(self) -> list[str]:
        """The names of the attributes that hold nodes."""
        return [key for key, value in self._fields.items() if isinstance(value, AST | ASTSequence)]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"no attribute: {name}")
        return self._fields[name]

    @cached_property
    def _fields(self) -> dict[str, Any]:
        tokens, texts = self._tokens, [token.text for token in self._tokens]
        match self.ast_type.name:
            case "Rule":
                neck = texts.index(":-") if ":-" in texts else len(tokens) - 1
                body = tokens[neck + 1 : -1]
                has_condition = any(text == ":" for _, text in outermost(body))
                items = split(body, ";") if has_condition else split(body, ",", ";")
                return {"head": self._head(tokens[:neck]), "body": ASTSequence(map(self._body_item, items))}
            case "Literal":
                negations = texts[:2].count("not")
                return {"sign": Sign(negations), "atom": self._atom(tokens[negations:])}
            case "SymbolicAtom":
                return {"symbol": self._term(tokens, is_atom=True)}
            case "BooleanConstant":
                return {"value": texts == ["#true"]}
            case "Function":
                opening = texts.index("(") if "(" in texts else len(texts)
                arguments = ASTSequence(map(self._term, split(tokens[opening + 1 : -1], ",")))
                return {
                    "name": "".join(texts[:opening]).lstrip("@"),
                    "arguments": arguments,
                    "external": texts[0] == "@",
                }
            case "UnaryOperation":
                return {"argument": self._term(tokens[1:-1] if texts[0] == "|" else tokens[1:])}
            case "SymbolicTerm":
                return {"symbol": parse_term(texts[0])}
            case "Variable" | "Id":
                return {"name": texts[0]}
            case "Program":
                return {
                    "name": texts[1],
                    "parameters": ASTSequence(self._node("Id", [each]) for each in tokens[3:-2:2]),
                }
        refuse(f"the parts of clingo.ast.{self.ast_type.name}", _LACK)

    def _node(self, kind: str, tokens: Sequence[Token]) -> AST:
        return AST(kind, tokens, self._file)

    def _head(self, tokens: Sequence[Token]) -> AST:
        marks = [text for _, text in outermost(tokens)]
        if marks[:1] == ["&"]:
            return self._node("TheoryAtom", tokens)
        if "{" in marks:
            return self._node("HeadAggregate" if _FUNCTIONS.intersection(marks) else "Aggregate", tokens)
        is_disjunction = {";", ",", ":"}.intersection(marks) or ("|" in marks and not _COMPARISONS.intersection(marks))
        return self._node("Disjunction" if is_disjunction else "Literal", tokens)

    def _body_item(self, tokens: Sequence[Token]) -> AST:
        return self._node(
            "ConditionalLiteral" if any(text == ":" for _, text in outermost(tokens)) else "Literal", tokens
        )

    def _atom(self, tokens: Sequence[Token]) -> AST:
        marks = [text for _, text in outermost(tokens)]
        if marks in ([], ["#true"], ["#false"]):
            return self._node("BooleanConstant", tokens)
        if marks[0] == "&":
            return self._node("TheoryAtom", tokens)
        if "{" in marks:
            return self._node("BodyAggregate" if _FUNCTIONS.intersection(marks) else "Aggregate", tokens)
        return self._node("Comparison" if _COMPARISONS.intersection(marks) else "SymbolicAtom", tokens)

    def _term(self, tokens: Sequence[Token], is_atom: bool = False) -> AST:
        marks = [text for _, text in outermost(tokens)]
        if ".." in marks:
            return self._node("Interval", tokens)
        if _OPERATORS.intersection(marks[_signs(marks) :]):
            return self._node("BinaryOperation", tokens)
        if marks[0] in ("-", "~", "|"):
            return self._node("UnaryOperation", tokens)
        if marks[-1] == ")":
            inner = tokens[len(marks) - 1 : -1]
            separators = {text for _, text in outermost(inner)}
            if len(marks) == 2 and inner and not separators & {",", ";"}:
                return self._term(inner)
            return self._node("Pool" if ";" in separators else "Function", tokens)
        if is_atom or marks[0] == "@":
            return self._node("Function", tokens)
        return self._node("Variable" if re.match(r"[_']*[A-Z]|_$", marks[0]) else "SymbolicTerm", tokens)


def _signs(marks: list[str]) -> int:
    return next(place for place, mark in enumerate(marks) if mark not in ("-", "~"))


def _statement(tokens: list[Token], file: _File) -> AST:
    texts = [token.text for token in tokens]
    kind = "Script" if texts[0].startswith("#script") else _KEYWORDS.get(texts[0], "Rule")
    if kind in ("ShowTerm", "ProjectAtom") and re.fullmatch(r"(-?[\w']+/\d+)?\.", "".join(texts[1:])):
        kind = "ShowSignature" if kind == "ShowTerm" else "ProjectSignature"
    return AST(kind, tokens, file)


def _parse(file: _File, callback: Callable[[AST], object], messages: Messages, seen: set[str]) -> None:
    try:
        hunch.Program().add_text(file.text, file.name)
    except hunch.Error as error:
        # What Hunch cannot solve is refused once it is added to a control.
        if error.kind is not hunch.ErrorKind.UNSUPPORTED:
            messages.fail(error, "syntax error")
    base = _File(file.name, "#program base.")
    callback(_statement(next(statements(base.text)), base))
    for tokens in statements(file.text):
        if tokens[0].text == "#include" and tokens[1].text.startswith('"'):
            path = parse_term(tokens[1].text).string
            beside = os.path.join(os.path.dirname(file.name), path)
            _parse_file(path if os.path.exists(path) else beside, callback, messages, seen)
            callback(_statement(next(statements(base.text)), base))
        else:
            callback(_statement(tokens, file))


def _parse_file(path: str, callback: Callable[[AST], object], messages: Messages, seen: set[str]) -> None:
    if os.path.realpath(path) in seen:
        return
    seen.add(os.path.realpath(path))
    try:
        with open(0 if path == "-" else path, encoding="utf-8-sig", closefd=path != "-") as stream:
            text = stream.read()
    except OSError as error:
        messages.fail(hunch.Error(hunch.ErrorKind.IO, f"cannot read `{path}`: {error.strerror}"), "syntax error")
    _parse(_File(path, text), callback, messages, seen)


def parse_string(
    program: str,
    callback: Callable[[AST], object],
    control: Control | None = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """Hands `#program base.` to the callback, and then each statement of a text."""
    _parse(_File("<string>", program), callback, Messages(logger, message_limit, set()), set())


def parse_files(
    files: Iterable[str],
    callback: Callable[[AST], object],
    control: Control | None = None,
    logger: Logger | None = None,
    message_limit: int = 20,
) -> None:
    """The same for each file, or for the standard input if there is none."""
    messages, seen = Messages(logger, message_limit, set()), set[str]()
    for path in list(files) or ["-"]:
        _parse_file(os.fspath(path), callback, messages, seen)


class ProgramBuilder:
    """Adds parsed statements to a control, when its `with` block ends."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._statements: list[str] = []

    def __enter__(self) -> ProgramBuilder:  # noqa: PYI034
        return self

    def __exit__(self, *exception: object) -> None:
        statements, self._statements = self._statements, []
        if exception[:1] in ((), (None,)):
            self._control.add("base", [], "\n".join(statements))

    def add(self, statement: AST) -> None:
        """Takes one statement."""
        self._statements.append(str(statement))


def __getattr__(name: str) -> Any:
    if name not in _TYPES and name not in _OTHER_NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals().setdefault(name, missing(f"clingo.ast.{name}", _LACK))
