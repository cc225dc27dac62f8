"""Tiny programs about numbers that follow no idiom: any variable may stand in any column of any atom."""

from .dice import Dice
from .numeric import COMPARISONS, FUNCTIONS, PREDICATES, Numbers

VARIABLES = "ABCDE"


class Tangled(Numbers):
    def __init__(self, dice: Dice) -> None:
        super().__init__(dice)
        self.is_shared = False

    def signature(self) -> tuple[str, int]:
        earlier = [(name, 2) for name in PREDICATES[: self.rank]]
        return self.dice.pick((("gap", 1), ("table", 2), ("table", 2), ("trio", 3), ("p", 1), *earlier, *earlier))

    def known(self, bound: list[str]) -> str:
        dice = self.dice
        if not bound or dice.chance(0.15):
            return str(dice.between(0, 3))
        return dice.pick(bound) if dice.chance(0.7) else self.term("".join(bound), 1)

    def binder(self, bound: list[str]) -> str:
        """A literal that may bind new variables, which are added to the list."""
        dice, before = self.dice, list(bound)

        def argument() -> str:
            free = [name for name in VARIABLES if name not in bound]
            if free and dice.chance(0.55):
                bound.append(free[0])
                return free[0] + ("+1" if dice.chance(0.05) else "")
            return dice.pick(bound) if bound and dice.chance(0.5) else dice.pick(("_", self.known(before)))

        if len(bound) < len(VARIABLES) and dice.chance(0.25):
            bound.append(next(name for name in VARIABLES if name not in bound))
            low = dice.pick(("0", "1", self.known(before)))
            return f"{bound[-1]} = {dice.pick((self.known(before), f'{low}..2', f'0..{self.known(before)}'))}"
        name, arity = self.signature()
        return f"{name}({','.join(argument() for _ in range(arity))})"

    def check(self, bound: list[str]) -> str:
        dice = self.dice
        if dice.chance(0.5):
            return f"{self.known(bound)} {dice.pick(COMPARISONS)} {self.known(bound)}"
        name, arity = self.signature()
        arguments = ("_" if dice.chance(0.15) else self.known(bound) for _ in range(arity))
        return f"{dice.pick(('not ', 'not ', 'not not '))}{name}({','.join(arguments)})"

    def literals(self, bound: list[str], least: int) -> list[str]:
        binders = self.dice.several(least, 2, lambda: self.binder(bound))
        return binders + [self.check(bound) for _ in range(2) if self.dice.chance(0.2)]

    def total(self, outer: list[str]) -> str:
        def part() -> str:
            bound = list(outer)
            condition = ", ".join(self.literals(bound, 1))
            return f"{','.join(self.dice.several(1, 2, lambda: self.known(bound)))} : {condition}"

        return f"{self.dice.pick(FUNCTIONS)} {{ {'; '.join(self.dice.several(1, 2, part))} }}"

    def full_body(self, bound: list[str], least: int) -> list[str]:
        dice, body = self.dice, self.literals(bound, least)
        if dice.chance(0.25):
            body.append(f"S = {self.total(bound)}")
            bound.append("S")
        elif dice.chance(0.1):
            body.append(f"{dice.pick(('', 'not '))}{self.known(bound)} {dice.pick(COMPARISONS)} {self.total(bound)}")
        return body

    def head(self, bound: list[str]) -> str:
        value = bound[-1] if bound and self.dice.chance(0.7) else self.known(bound)
        arguments = [self.dice.pick(("1", self.known(bound))), value]
        return f"{PREDICATES[self.rank]}({','.join(arguments if self.dice.chance(0.85) else arguments[::-1])})"

    def rule(self) -> str:
        dice, bound = self.dice, list[str]()
        is_choice = dice.chance(0.8 if self.rank == 0 else 0.4)
        body = self.full_body(bound, 0 if is_choice else 1)
        if is_choice:
            condition = ", ".join(self.literals(bound, 1))
            head = f"{{ {self.head(bound)} : {condition} }} {dice.pick(('= 1', '= 1', '<= 1'))}"
        else:
            head = self.head(bound)
        return f"{head} :- {'; '.join(body)}." if body else f"{head}."

    def statements(self) -> list[str]:
        dice = self.dice

        def rows(name: str, arity: int) -> str:
            return " ".join(f"{name}({','.join(str(dice.between(0, 3)) for _ in range(arity))})." for _ in range(4))

        statements = [f"gap({dice.pick(('0..2', '1..3', '0;1;3'))}).", rows("table", 2), rows("trio", 3)]
        statements.append(dice.pick(("{ p(1..2) }.", "{ p(0..2) } = 1.", "{ p(1..3) } 1.")))
        for self.rank in range(len(PREDICATES)):
            statements += [self.rule() for _ in range(1 + dice.chance(0.2))]
        self.rank = len(PREDICATES)
        heads = dice.several(0, 2, lambda: dice.pick(("", "r", "r", "q")))
        return statements + [f"{head} :- {'; '.join(self.full_body([], 1))}." for head in heads]
