"""The vocabulary of one random program, and the terms and atoms over it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .dice import Dice

# A program uses only some of the language, so that each feature is met both alone and in any company.
FEATURES = {
    "aggregates": 0.55,
    "arithmetic": 0.35,
    "assignments": 0.25,
    "classical negation": 0.15,
    "conditional literals": 0.25,
    "disjunction": 0.25,
    "double negation": 0.25,
    "externals": 0.1,
    "head aggregates": 0.15,
    "negated heads": 0.1,
    "pools": 0.2,
    "symbols": 0.15,
}
RELATIONS = ("=", "=", "!=", "<", "<=", ">", ">=")
SYMBOLS = ("k", "-k", "m", '"s"', '""', "f(1)", "f(k)", "-f(2)", "g(1,2)", "(1,2)", "(1,)", "()", "#inf", "#sup")
NAMES = {0: ("a", "b", "c", "e", "h", "i", "j"), 1: ("p", "q", "r", "s", "u", "w", "y"), 2: ("t", "o")}


class Predicate(NamedTuple):
    name: str
    arity: int

    def applied(self, arguments: list[str]) -> str:
        return f"{self.name}({','.join(arguments)})" if arguments else self.name

    def signature(self) -> str:
        return f"{self.name}/{self.arity}"


DOMAIN = Predicate("d", 1)
EXTERNAL = Predicate("x", 1)
# The one predicate that holds computed terms. Its rules never read it, which keeps the grounding finite.
VALUE = Predicate("v", 1)


@dataclass
class Scope:
    """The variables that are bound at some place.

    A tame one holds an argument of an ordinary atom, and may go into a head as it is. A wild one holds a computed term.
    """

    tame: list[str] = field(default_factory=list)
    wild: list[str] = field(default_factory=list)

    def inner(self) -> "Scope":
        return Scope(self.tame[:], self.wild[:])


class Vocabulary:
    """Predicates in an order that rules mostly follow, over the domain `d(1..size)`."""

    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.features = {name for name, share in FEATURES.items() if dice.chance(share)}
        self.size = dice.pick((2, 2, 2, 3, 3))
        self.recursion = dice.pick((0.0, 0.1, 0.3, 0.6))
        self.symbols = dice.several(1, 2, lambda: dice.pick(SYMBOLS)) if "symbols" in self.features else []
        self.predicates: list[Predicate] = []
        arities = dice.pick(((0,), (0, 1), (0, 1, 1), (1,), (0, 1, 1, 2), (1, 1, 2)))
        for _ in range(dice.between(3, 7 if arities == (0,) else 5)):
            self.add_predicate(dice.pick(arities))
        # How many of the predicates come before the head of the rule being written.
        self.rank = 0

    def add_predicate(self, arity: int) -> None:
        peers = [predicate for predicate in self.predicates if predicate.arity == arity]
        if peers and self.uses("classical negation", 0.5):
            new = Predicate("-" + self.dice.pick(peers).name.lstrip("-"), arity)
        else:
            new = Predicate(NAMES[arity][len(peers) % len(NAMES[arity])], arity)
        if new not in peers:
            self.predicates.append(new)

    def inputs(self) -> list[Predicate]:
        """The predicates that no rule defines."""
        return [DOMAIN, EXTERNAL] if "externals" in self.features else [DOMAIN]

    def uses(self, feature: str, probability: float) -> bool:
        return feature in self.features and self.dice.fraction() < probability

    def readable(self, least_arity: int = 0) -> Predicate:
        """A predicate for a body."""
        dice = self.dice
        known = self.predicates if dice.chance(self.recursion) else self.predicates[: self.rank]
        if least_arity:
            known = [predicate for predicate in known if predicate.arity]
        if not known or self.uses("externals", 0.2):
            return dice.pick(self.inputs())
        return dice.pick(known)

    def constant(self) -> str:
        if self.symbols and self.dice.chance(0.2):
            return self.dice.pick(self.symbols)
        return str(self.dice.between(1, self.size))

    def simple(self, scope: Scope) -> str:
        """A tame variable or a constant."""
        return self.dice.pick(scope.tame) if scope.tame and self.dice.chance(0.8) else self.constant()

    def leaf(self, scope: Scope) -> str:
        return self.dice.pick(scope.wild) if scope.wild and self.dice.chance(0.6) else self.simple(scope)

    def operation(self, scope: Scope) -> str:
        """Arithmetic that may be undefined, and stays far below clingo's 32 bits."""
        dice = self.dice
        kind = dice.fraction()
        if kind < 0.15:
            return dice.pick(("-{}", "~{}", "|{}-2|", "-(-{})")).format(self.leaf(scope))
        if kind < 0.2:
            return f"({self.simple(scope)}-2)**({self.simple(scope)}-1)"
        right = str(dice.between(-2, 3)) if dice.chance(0.5) else self.simple(scope)
        text = self.leaf(scope) + dice.pick("+++---**/\\&?^") + (f"({right})" if right[0] == "-" else right)
        return text + dice.pick("+-*/\\&?^") + str(dice.between(1, 3)) if kind > 0.85 else text

    def several_values(self, scope: Scope) -> str:
        """A pool or an interval."""
        if self.dice.chance(0.5):
            return f"({self.simple(scope)};{self.simple(scope)})"
        return f"{self.dice.pick(('1', self.simple(scope)))}..{self.simple(scope)}"

    def term(self, scope: Scope) -> str:
        if self.uses("arithmetic", 0.25):
            return self.operation(scope)
        if self.uses("pools", 0.1):
            return self.several_values(scope)
        if self.uses("symbols", 0.08):
            return self.dice.pick(("f({0})", "-f({0})", "({0},{1})", "({0},)")).format(*self.leaves(scope, 2))
        return self.leaf(scope)

    def leaves(self, scope: Scope, count: int) -> list[str]:
        return [self.leaf(scope) for _ in range(count)]

    def head_term(self, scope: Scope) -> str:
        """A term with finitely many values, however often its rule feeds itself."""
        if self.uses("arithmetic", 0.15):
            return f"({self.operation(scope)})\\{self.size + 1}"
        if scope.wild and self.dice.chance(0.5):
            return f"{self.dice.pick(scope.wild)}\\{self.size + 1}"
        return self.several_values(scope) if self.uses("pools", 0.2) else self.simple(scope)

    def head_atom(self, predicate: Predicate, scope: Scope) -> str:
        return predicate.applied([self.head_term(scope) for _ in range(predicate.arity)])

    def atom(self, scope: Scope, anonymous: float = 0.0) -> str:
        """A body atom that binds nothing."""
        predicate = self.readable()
        # clingo does not project `_` out of a classically negated atom under `not`.
        blanks = 0.0 if predicate.name[0] == "-" else anonymous
        return predicate.applied(
            ["_" if self.dice.chance(blanks) else self.term(scope) for _ in range(predicate.arity)]
        )

    def binding_atom(self, variable: str, scope: Scope) -> str:
        """An atom that binds the variable, which joins the scope."""
        dice = self.dice
        predicate = self.readable(least_arity=1)
        pattern = variable
        if self.uses("arithmetic", 0.15):
            pattern = dice.pick(("{}+1", "{}-1", "2*{}", "-{}", "3-{}", "2*{}-1")).format(variable)
        elif self.uses("symbols", 0.08):
            pattern = dice.pick(("f({})", "-f({})", "({},_)", "g(_,{})")).format(variable)
        arguments = [pattern]
        if predicate.arity == 2:
            arguments.insert(dice.between(0, 1), dice.pick(("_", pattern, self.simple(scope), self.simple(scope))))
        (scope.tame if pattern == variable else scope.wild).append(variable)
        return predicate.applied(arguments)

    def comparison(self, scope: Scope) -> str:
        text = f"{self.term(scope)} {self.dice.pick(RELATIONS[1:])} {self.term(scope)}"
        return f"{text} {self.dice.pick(RELATIONS)} {self.term(scope)}" if self.dice.chance(0.1) else text

    def ground_atom(self) -> str:
        """An atom that the program may or may not be able to derive."""
        predicate = self.dice.pick(self.predicates if self.dice.chance(0.85) else [*self.inputs(), VALUE])
        return predicate.applied(["9" if self.dice.chance(0.03) else self.constant() for _ in range(predicate.arity)])
