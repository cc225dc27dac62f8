"""What clingo says about a case."""

import re
from dataclasses import dataclass, field
from functools import cache
from types import SimpleNamespace

import clingo
import clingo.ast
from clingo.ast import AggregateFunction, ASTType, Sign

from .case import Answer, Case
from .terms import EXTERNAL

MOST_ANSWER_SETS = 150
# A fault can hide most of the answer sets, so a second opinion may have many more.
MOST_WHEN_CAREFUL = 5000
# clingo's preprocessing has rare faults, with disjunction above all. Without it, clingo can repeat an answer set.
CAREFUL_FLAGS = ["--eq=0", "--no-gamma"]

parse_term = cache(clingo.parse_term)


@cache
def text_of(symbol: clingo.Symbol) -> str:
    return str(symbol)


class NoReferenceError(Exception):
    """The case is of no use."""


class TooManyError(NoReferenceError):
    """The case has too many answer sets."""


@dataclass
class Reference:
    """All answer sets of a case, and what its mode asks for besides."""

    answers: list[Answer] = field(default_factory=list)
    # For each answer set, the atoms in it that the calls of the case can ask about.
    named: list[frozenset[str]] = field(default_factory=list)
    externals: frozenset[str] = frozenset()
    # The models under `--project`.
    in_mode: list[Answer] = field(default_factory=list)


def spelled_out(rule: clingo.ast.AST) -> str:
    """A rule with an aggregate in its head, as a choice and a constraint.

    clingo's grounder has faults with such heads. It finds no answer set for `2 { a; b : a }.`, counts negative weights
    in `#sum+`, and can confuse the local variables of a choice's only element with those of an aggregate in the body.
    """
    head, body = rule.head, [str(part) for part in rule.body]
    is_plain = head.ast_type == ASTType.Aggregate
    choices, counted = ["never : #false"], []
    for element in head.elements:
        terms, conditional = ([], element) if is_plain else (element.terms, element.condition)
        condition = [str(literal) for literal in conditional.condition]
        usable = [f"{term} = {term}" for term in terms]
        if not is_plain and head.function != AggregateFunction.Count:
            is_sum = head.function in (AggregateFunction.Sum, AggregateFunction.SumPlus)
            usable.append("#false" if not terms else f"({terms[0]})+0 = {terms[0]}" if is_sum else "#true")
        choices.append(f"{conditional.literal} : {', '.join([*condition, *usable, '#true'])}")
        counted.append(f"{','.join(map(str, terms))} : {', '.join([str(conditional.literal), *condition])}")
    bare = str(head.update(elements=[]))
    aggregate = str(head) if is_plain else bare.replace("{", "{ " + "; ".join(counted), 1)
    defined = [f"{guard.term} = {guard.term}" for guard in (head.left_guard, head.right_guard) if guard]
    return (
        f"{{ {'; '.join(choices)} }} :- {'; '.join([*body, *defined, '#true'])}.\n"
        f":- {'; '.join([f'not {aggregate}', *body])}."
    )


def without_negated_heads(rule: clingo.ast.AST) -> str:
    """A disjunction whose negated elements with conditions are in the body, where a fact cannot make clingo drop them."""
    kept, body = [], [str(part) for part in rule.body]
    for element in rule.head.elements:
        if element.condition and element.literal.sign != Sign.NoSign:
            body.append(f"#count {{ 1 : {', '.join(map(str, [element.literal, *element.condition]))} }} = 0")
        else:
            kept.append(str(element))
    return f"{'; '.join(kept) or '#false'} :- {'; '.join([*body, '#true'])}."


def with_plain_heads(text: str) -> str:
    """Rewrites the heads that clingo's grounder is known to get wrong.

    A disjunction gets a copy as a choice that never applies, so that its atoms are known before any condition is.
    """
    statements: list[clingo.ast.AST] = []
    clingo.ast.parse_string(text, statements.append)
    lines = ["#external never."]
    for statement in statements:
        head = statement.head if statement.ast_type == ASTType.Rule else statement
        if head.ast_type != ASTType.Disjunction:
            is_aggregate = head.ast_type in (ASTType.Aggregate, ASTType.HeadAggregate)
            lines.append(spelled_out(statement) if is_aggregate else str(statement))
        else:
            lines.append(without_negated_heads(statement))
            elements = "; ".join(["never : #false", *map(str, head.elements)])
            lines.append(f"{{ {elements} }} :- {'; '.join(['never', *map(str, statement.body)])}.")
    return "\n".join(lines)


def ground(case: Case, flag: str, careful: bool) -> clingo.Control:
    most = MOST_WHEN_CAREFUL if careful else MOST_ANSWER_SETS
    flags = [str(most), "--warn=none", *flag.split(), *(CAREFUL_FLAGS if careful else [])]
    control = clingo.Control(flags, logger=lambda _code, _text: None)
    text = case.text(with_directives=False)
    if careful and not case.calls:
        # An external that is not false can be lost on a cycle through an aggregate or a conditional literal.
        text = re.sub(r"#external ([^.]*)\. \[free\]", r"{ \1 }.", text)
        text = re.sub(r"#external ([^.]*)\. \[true\]", r"\1.", text)
    try:
        # Under `not`, a chain of comparisons holds if a division by zero is written out, but not if it is computed.
        control.add(re.sub(r"([/\\])0", r"\1@zero()", with_plain_heads(text)) if careful else text)
        control.ground([("base", [])], context=SimpleNamespace(zero=lambda: clingo.Number(0)))
    except RuntimeError as error:
        raise NoReferenceError("refused by clingo") from error
    return control


def answer_of(model: clingo.Model, with_costs: bool = False) -> Answer:
    return Answer(frozenset(map(text_of, model.symbols(shown=True))), tuple(model.cost) if with_costs else ())


def consult(case: Case, careful: bool = False) -> Reference:
    """Externals are left free if there are calls, so that one enumeration answers all of them.

    Being `careful` is slower, and steers clear of clingo's known faults.
    """
    optimises = case.mode in ("opt", "optN")
    control = ground(case, "--opt-mode=enum" if optimises else "--opt-mode=ignore", careful)
    reference = Reference()
    asked: set[str] = set()
    if case.calls:
        externals = [atom.symbol for atom in control.symbolic_atoms.by_signature(*EXTERNAL) if atom.is_external]
        for symbol in externals:
            control.assign_external(symbol, None)
        reference.externals = frozenset(map(text_of, externals))
        asked = {atom for call in case.calls for atom, _ in call.literals} | reference.externals

    seen: set[frozenset[clingo.Symbol]] = set()

    def record(model: clingo.Model) -> None:
        if careful:
            atoms = frozenset(model.symbols(atoms=True))
            if atoms in seen:
                return
            seen.add(atoms)
        reference.answers.append(answer_of(model, optimises))
        if case.calls:
            reference.named.append(frozenset(atom for atom in asked if model.contains(parse_term(atom))))

    if not control.solve(on_model=record).exhausted:
        raise TooManyError("too many answer sets")
    if case.mode == "project":
        control = ground(case, "--project --opt-mode=ignore", careful)
        control.solve(on_model=lambda model: reference.in_mode.append(answer_of(model)))
    return reference
