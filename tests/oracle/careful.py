"""Rewrites a program into an equivalent one that steers clear of clingo's known faults."""

import re
from types import SimpleNamespace

import clingo
import clingo.ast
from clingo.ast import AggregateFunction, ASTType, Sign

# The host functions that a rewritten program calls.
CONTEXT = SimpleNamespace(same=lambda symbol: symbol)


class Computed(clingo.ast.Transformer):
    """Under `not`, a chain of comparisons holds if an undefined operation is written out, but not if it is computed."""

    def visit(self, ast: clingo.ast.AST, *args: object, **kwargs: object) -> clingo.ast.AST:
        in_chain = any(args)
        if ast.ast_type == ASTType.Literal:
            in_chain = ast.sign == Sign.Negation and len(getattr(ast.atom, "guards", ())) > 1
        ast = ast.update(**self.visit_children(ast, in_chain))
        if in_chain and ast.ast_type in (ASTType.BinaryOperation, ASTType.UnaryOperation):
            operands = {
                key: clingo.ast.Function(ast.location, "same", [getattr(ast, key)], 1) for key in ast.child_keys
            }
            return ast.update(**operands)
        return ast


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


def with_plain_heads(statement: clingo.ast.AST) -> list[str]:
    """Rewrites the heads that clingo's grounder is known to get wrong.

    A disjunction gets a copy as a choice that never applies, so that its atoms are known before any condition is.
    """
    if statement.ast_type != ASTType.Rule:
        return [str(statement)]
    head, body = statement.head, [str(part) for part in statement.body]
    if head.ast_type in (ASTType.Aggregate, ASTType.HeadAggregate):
        return [spelled_out(statement)]
    if head.ast_type == ASTType.Disjunction:
        elements = "; ".join(["never : #false", *map(str, head.elements)])
        return [without_negated_heads(statement), f"{{ {elements} }} :- {'; '.join(['never', *body])}."]
    return [str(statement)]


def rewritten(text: str, keeps_externals: bool) -> str:
    if not keeps_externals:
        # An external that is not false can be lost on a cycle through an aggregate or a conditional literal.
        text = re.sub(r"#external ([^.]*)\. \[free\]", r"{ \1 }.", text)
        text = re.sub(r"#external ([^.]*)\. \[true\]", r"\1.", text)
    statements: list[clingo.ast.AST] = []
    # clingo prints an element with neither a tuple nor a condition as nothing at all.
    clingo.ast.parse_string(re.sub(r"([{;] *:)(?= *[;}])", r"\1 #true", text), statements.append)
    lines = (line for statement in statements for line in with_plain_heads(Computed()(statement)))
    return "\n".join(["#external never.", *lines])
