"""Random `#heuristic` statements. They must never change the answer sets, so clingo does not see them."""

from .rules import Rules, conditioned
from .terms import RELATIONS, Scope, Vocabulary

SIGNS = ("", "", "", "+", "-", "-", "T ", "F ", "M ", "TM ", "MF ", "TF ", "TMF ")
HEAD_SIGNS = ("", "", "+", "T ", "-", "-", "F ")
MODIFIERS = ("true", "false", "level", "sign", "init", "factor")


def signed(sign: str, atom: str) -> str:
    """Classical negation needs a letter sign before it."""
    return ({"": "TM ", "+": "T ", "-": "F "}.get(sign, sign) if atom[0] == "-" else sign) + atom


class Directives:
    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self.dice = words.dice

    def atom(self, scope: Scope, anonymous: float) -> str:
        predicate = self.words.readable()
        return predicate.applied(
            ["_" if self.dice.chance(anonymous) else self.words.leaf(scope) for _ in range(predicate.arity)]
        )

    def binder(self, variable: str, scope: Scope) -> str:
        if self.dice.chance(0.5):
            scope.tame.append(variable)
            return f"d({variable})"
        return signed(self.dice.pick(SIGNS), self.words.binding_atom(variable, scope))

    def literal(self, scope: Scope) -> str:
        if scope.tame and self.dice.chance(0.15):
            return f"{self.words.leaf(scope)} {self.dice.pick(RELATIONS)} {self.words.leaf(scope)}"
        if self.dice.chance(0.6):
            return "not " + signed(self.dice.pick(SIGNS), self.atom(scope, 0.2))
        return signed(self.dice.pick(SIGNS), self.atom(scope, 0.0))

    def aggregate(self, scope: Scope) -> str:
        dice = self.dice

        def element() -> str:
            inner = scope.inner()
            condition = [self.binder("I", inner), *dice.several(0, 1, lambda: self.literal(inner))]
            return conditioned(dice.pick(("I", "1,I", "-I", "2")), condition)

        braces = "{} {{{{ {} }}}}" if dice.chance(0.1) else "{} {{ {} }}"
        text = braces.format(dice.pick(("#count", "#sum", "#min", "#max")), "; ".join(dice.several(1, 2, element)))
        if dice.chance(0.5):
            return f"{text} {dice.pick(RELATIONS)} {dice.between(0, 3)}"
        scope.wild.append("N")
        return f"N = {text}"

    def priority(self, scope: Scope) -> str:
        left, right = self.words.leaves(scope, 2)
        forms = ("{0}", "{0}", "0-{0}", "{0}+{1}", "3*{0}-{1}", "{0}*{1}", "1", "-1", "0")
        changing = ("#random(4)", "#random(3,{0})", "(#restarts+{0})\\3")
        return self.dice.pick(changing if self.dice.chance(0.1) else forms).format(f"({left})", f"({right})")

    def dynamic(self) -> str:
        """A directive that reads the partial assignment."""
        dice = self.dice
        predicate = dice.pick(self.words.predicates)
        variables = list("XY"[: predicate.arity])
        if dice.chance(0.15):
            rest = conditioned(signed("-", predicate.applied(variables)), [f"d({name})" for name in variables])
            return f"#heuristic {rest}. [0@-1]"
        scope = Scope()
        condition = [self.binder(name, scope) for name in variables + ["Z"] * dice.chance(0.15)]
        head = predicate.applied(variables if dice.chance(0.8) else self.words.leaves(scope, predicate.arity))
        condition += dice.several(0, 2, lambda: self.literal(scope))
        if dice.chance(0.2):
            condition.append(self.aggregate(scope))
        if dice.chance(0.04):
            condition.append(f"#restarts\\2 = {dice.between(0, 1)}")
        bracket = dice.pick(("", " [{0}]", " [{0}]", " [{0}@{1}]", " [{0}@1]"))
        sign = dice.pick(("T ", "F ") if head[0] == "-" else HEAD_SIGNS)
        text = conditioned(sign + head, condition)
        return f"#heuristic {text}." + bracket.format(self.priority(scope), self.priority(scope))

    def modifier(self) -> str:
        """A directive in clingo's form."""
        dice, rules = self.dice, Rules(self.words)
        predicate = dice.pick(self.words.predicates)
        scope = Scope()
        condition = [rules.binder(name, scope, 0.6) for name in "XY"[: predicate.arity]]
        condition += dice.several(0, 1, lambda: rules.plain_literal(scope))
        text = conditioned(predicate.applied(self.words.leaves(scope, predicate.arity)), condition)
        return f"#heuristic {text}. [{rules.weight(scope)}{dice.pick(('', '@1', '@2'))},{dice.pick(MODIFIERS)}]"

    def several(self) -> list[str]:
        return self.dice.several(1, 4, lambda: self.modifier() if self.dice.chance(0.2) else self.dynamic())
