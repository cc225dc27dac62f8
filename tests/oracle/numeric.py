"""Tiny programs about numbers: choices of values, aggregates that assign, and arithmetic and tests on those."""

from collections.abc import Callable

from .case import Call
from .dice import Dice

COMPARISONS = ("<", "<=", ">", ">=", "=", "!=")
FUNCTIONS = ("#sum", "#sum", "#sum", "#sum+", "#count", "#count", "#min", "#max")
# Each has a key and a value, and is defined by those before it.
PREDICATES = ("u", "v", "w")
KEYS = ("1", "2")


class Numbers:
    """With `is_shared`, all values live in one recursive predicate, whose keys tell the three apart."""

    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.is_shared = dice.chance(0.3)
        self.rank = 0

    def atom(self, rank: int, key: str, value: str) -> str:
        name = PREDICATES[rank]
        return f"val({name}({key}),{value})" if self.is_shared else f"{name}({key},{value})"

    def number(self) -> str:
        return str(self.dice.between(-2, 5))

    def constant(self) -> str:
        return self.dice.pick(("a", '"s"', "#inf", "#sup", "f(1)")) if self.dice.chance(0.08) else self.number()

    def read(self, value: str, keys: tuple[str, ...] = (*KEYS, "1", "_")) -> str:
        return self.atom(self.dice.between(0, max(self.rank - 1, 0)), self.dice.pick(keys), value)

    def flag(self) -> str:
        return self.dice.pick(("", "", "not ")) + self.dice.pick(("p(1)", "p(2)", "p(1)", "q"))

    def term(self, variables: str, depth: int = 2) -> str:
        dice = self.dice
        if depth == 0 or dice.chance(0.35):
            return dice.pick(variables) if dice.chance(0.75) else f"({self.number()})"
        left, right = self.term(variables, depth - 1), self.term(variables, depth - 1)
        if dice.chance(0.15):
            return dice.pick((f"|{left}|", f"-({left})", f"(~{left})"))
        operator = "**" if dice.chance(0.04) else dice.pick("+++--**/\\")
        return f"({left}{operator}{dice.pick('22230') if operator == '**' else right})"

    def test(self, variables: str) -> str:
        dice, one = self.dice, self.dice.pick(variables)
        if dice.chance(0.6):
            other = self.constant() if dice.chance(0.4) else self.term(variables, 1)
            return f"{self.term(variables)} {dice.pick(COMPARISONS)} {other}"
        return dice.pick(
            (
                f"gap({one})",
                f"not gap({one})",
                f"gap({one}+1)",
                f"table({one},_)",
                f"{dice.pick(('', 'not '))}table({one},{self.term(variables, 1)})",
                f"table({one},Row), Row > 1",
                f"{one} = {dice.between(-1, 1)}..{dice.between(1, 4)}",
                f"not p({one})",
                f"p({one})",
                f"not {self.read(one)}",
                f"not not {self.read(self.term(variables, 1))}",
                self.read(one),
                f"{one} < {self.aggregate()}",
                f"#count {{ I : p(I), I < {one} }} {dice.pick(COMPARISONS)} 1",
                f"{one} >= Each : {self.read('Each')}",
            )
        )

    def element(self) -> str:
        dice = self.dice
        if self.rank == 0 or dice.chance(0.35):
            return dice.pick(("W,I : p(I), table(I,W)", "I : p(I)", f"{self.number()} : {self.flag()}", "I-2,x : p(I)"))
        condition = self.read("N", ("J", "J", "1"))
        key = ",J" if "J" in condition and dice.chance(0.6) else ""
        more = dice.pick(("", "", "", f", {self.flag()}", f", N {dice.pick(COMPARISONS)} {self.number()}"))
        return f"{dice.pick(('N', 'N', 'N', self.term('N', 1), '1,f(N)'))}{key} : {condition}{more}"

    def difference(self) -> str:
        """Weights that are added and others that are subtracted. Some could be on either side."""
        added = ("I : p(I)", "|W|,I : p(I), table(I,W)", "W : p(I), table(I,W)", f"2 : {self.flag()}", "I-1 : p(I)")
        subtracted = ("-I : p(I)", "-W,I : not p(I), table(I,W)", "-2 : q", "N : p(I), N = -2*I", "0-|I-1| : p(I)")
        counted = (f"-1,J : {self.read('N', ('J',))}, N > {self.number()}",) if self.rank else ()
        elements = [*self.dice.several(1, 2, lambda: self.dice.pick(added)), self.dice.pick(subtracted + counted)]
        return f"#sum {{ {'; '.join(elements)} }}"

    def aggregate(self) -> str:
        if self.dice.chance(0.1):
            return self.difference()
        return f"{self.dice.pick(FUNCTIONS)} {{ {'; '.join(self.dice.several(1, 2, self.element))} }}"

    def values(self) -> tuple[str, list[str]]:
        """Some variables, and the literals that bind them."""
        variables = "XY" if self.dice.chance(0.5) else "X"
        return variables, [self.read(f"{name}+1" if self.dice.chance(0.05) else name) for name in variables]

    def body(self) -> str:
        dice = self.dice
        if dice.chance(0.2):
            guarded = f"{self.number()} {dice.pick(COMPARISONS)} {self.aggregate()}" + dice.pick(("", "", " <= 3"))
            return dice.pick(("", "", "not ", "not not ")) + guarded
        if dice.chance(0.1):
            return f"{dice.pick(('', 'not '))}{self.read(dice.pick(('_', self.constant())))}"
        variables, literals = self.values()
        return "; ".join([*literals, *dice.several(1, 2, lambda: self.test(variables))])

    def choice(self, key: str) -> list[str]:
        dice, low = self.dice, self.dice.between(-2, 1)
        high, chosen = low + dice.between(0, 3), self.atom(self.rank, key, "V")
        body = dice.pick(("", "", f" :- {self.flag()}"))
        if dice.chance(0.25):
            other = self.atom(self.rank, key, "W")
            bounds = (
                f":- {chosen}, {other}, V {dice.pick(('<', '!='))} W.",
                f":- #count {{ V : {chosen} }} {dice.pick(('> 1', '!= 1', '>= 2', '> 2'))}.",
                f":- not 1 {{ {chosen} : gap(V) }} 1.",
                f":- 2 {{ {chosen} }}, {self.flag()}.",
            )
            return [dice.pick((f"{{ {chosen} }} :- gap(V).", f"{{ {chosen} : gap(V) }}{body}.")), dice.pick(bounds)]
        elements = [
            self.atom(self.rank, key, f"{low}..{high}"),
            f"{chosen} : V = {low}..{high}",
            f"{chosen} : gap(V){dice.pick(('', ', V != 1', ', V+1 < 4', ', not table(V,_)'))}",
            f"{chosen} : {dice.pick(('table(_,V)', 'table(V,_)', 'mixed(V)', f'{low} <= V, V <= {high}'))}",
            f"{chosen} : V = {low}..{high}, {self.flag()}",
            f"{self.atom(self.rank, key, f'{low}..{high}')}; {self.atom(self.rank, key, self.constant())}",
        ]
        if self.rank and dice.chance(0.6):
            ranges = ("V = 0..X", "V = X..2", "V = X-1..X", "V = 0..3, V < X", "V = X+I, gap(I)", "gap(V-X), V = 0..4")
            tables = ("table(X,V)", "table(V,X)", "table(X+1,V)", "table(X,I), V = I", "table(X,I), V = 0..I")
            domain = dice.pick((*ranges, *tables, "gap(V), not table(X,V)", "gap(V), gap(X)"))
            source = dice.pick((self.read("X"), self.read("X"), "p(X)"))
            element, body = dice.pick(
                ((domain, f" :- {source}"), (domain, f" :- {source}"), (f"{domain}, {source}", ""))
            )
            elements = [f"{chosen} : {element}"]
        before, after = dice.pick((("", " = 1"), ("", " = 1"), ("1 ", " 1"), ("", " <= 1"), ("", " < 2"), ("", " 2")))
        return [f"{before}{{ {dice.pick(elements)} }}{after}{body}."]

    def window(self) -> list[str]:
        """A choice with two numbers in its atom, related or not, and rules that read both."""
        dice = self.dice
        end = dice.pick(("V+D", "D+V", "V-D", "V+D-1", "V+1", "1+(V+D)", "V+V", "D-V", "V+D+V*D"))
        domain = dice.pick(("V = 0..2", "gap(V)", "mixed(V)", "V = -1..1, E < 3", f"V = 0..1, {self.flag()}"))
        sizes = dice.pick(("table(K,D), K < 3", "K = 1, mixed(D)", "K = 1, D = 2, p(1)", f"K = 1, {self.read('D')}"))
        second = dice.pick(("E = 0..1", "E = 0..D", "E = D..2", "gap(E)", "table(I,E), p(I)", "E = 1..2, not p(E)"))
        element = dice.pick(
            (
                f"span(K,V,E) : {domain}, E = {end}",
                f"span(K,V,{end}) : {domain}, {end} = E",
                f"span(K,V,E) : {domain}, {second}",
                f"span({dice.pick(('1', 'K', 'f(D)'))},0..1,E) : {second}",
            )
        )
        bound = dice.pick(("= 1", "= 1", "<= 1"))
        uses = (
            f"r :- span(_,X,Y), {self.test('XY')}.",
            ":- span(1,_,Y), span(2,X,_), X < Y.",
            "last(Y) :- span(1,_,Y). s :- last(Y), Y > 1.",
            "s :- not span(1,1,_).",
            "span(1,0,1) :- q.",
        )
        choices = (f"{{ {element} }} {bound} :- {sizes}.", f"{{ {element}, {sizes} }} {bound}.")
        return [dice.pick(choices), *dice.several(0, 2, lambda: dice.pick(uses))]

    def definition(self, key: str) -> list[str]:
        dice, kind = self.dice, self.dice.fraction()

        def head(value: str) -> str:
            return self.atom(self.rank, key, value)

        if kind < (0.6 if self.rank == 0 else 0.18):
            return self.choice(key)
        if kind < (0.8 if self.rank == 0 else 0.4):
            return [
                f"{head(dice.pick(('S', 'S', 'S+1', '2*S')))} :- S = {self.aggregate()}{dice.pick(('', '', ', S > 0', ', gap(S)'))}."
            ]
        if kind < 0.5 or self.rank == 0:
            return [
                f"{head(self.constant())} :- {sign}p({key})." for sign in dice.pick((("", "not "), ("",), ("", "")))
            ]
        variables, literals = self.values()
        body = ", ".join(literals)
        if kind < 0.6:
            limit = self.number()
            return [f"{head(self.term(variables, 1))} :- {body}, X {comparison} {limit}." for comparison in ("<", ">=")]
        if kind < 0.65:
            return [f"{head('W')} :- {body}, table(X,W)."]
        if kind < 0.7:
            return [
                f"{head('X')} :- {body}.",
                f"{head(self.constant())} :- not {literals[0].replace('X+1', 'X').replace('X', '_')}.",
            ]
        concluded = head(self.term(variables))
        tests = dice.several(0, 1, lambda: self.test(variables))
        return [f"{f'{{ {concluded} }}' if dice.chance(0.1) else concluded} :- {'; '.join([body, *tests])}."]

    def recursion(self) -> str:
        """Rules that read the predicate which they define, and yet have a finite grounding."""
        own, dice = self.dice.between(0, 2), self.dice
        return dice.pick(
            (
                f"{self.atom(own, 'K+1', 'X+W')} :- {self.atom(own, 'K', 'X')}, table(K,W), K = 2..3.",
                f"{self.atom(own, '1', 'X+1')} :- {self.atom(own, '1', 'X')}, 0 <= X, X < 3.",
                f"{self.atom(own, '1', 'X')} :- {self.atom(own, '2', 'X')}.",
                f"{self.atom(own, '3', 'S')} :- S = #sum {{ X,K : {self.atom(own, 'K', 'X')}, K < 3 }}.",
                f"{self.atom(own, '2', '1')} :- #sum {{ X,K : {self.atom(own, 'K', 'X')}, X > 0 }} > 1.",
                f"{self.atom(own, '1', self.number())} :- q.",
            )
        )

    def route(self) -> list[str]:
        """Values that follow from each other along chosen steps. Some of those let a stop be reached twice."""
        dice, step = self.dice, self.dice.pick(("T+1", "T+B", "T-W", "W+T", "T", "T+X", "T-X+1", "T+1", "2*T", "3-T"))
        steps = (
            "{ go(A,B) : A = 0..2, A != B } 1 :- B = 1..2.",
            "{ go(0,1); go(2,1) } = 1. { go(0,2); go(1,2) } = 1.",
            "go(0,1;1,2) :- p(1). go(0,2;2,1) :- not p(1).",
            "go(0,1;1,2) :- p(1). go(0,2;2,1) :- p(2).",
            "go(1,2;2,1). go(0,1) :- p(1).",
            "{ go(0,1); go(2,1); go(1,1) } 1. go(1,2;2,3).",
        )
        limit, given = self.number(), ", table(B,W)" * ("W" in step) + f", {self.read('X', KEYS)}" * ("X" in step)
        waits = (
            "at(B,T) :- by(B,T).",
            "{ at(B,T) } :- by(B,T).",
            f"at(B,T) :- by(B,T), {self.test('T')}.",
            f"at(B,T) :- by(B,T), T > {limit}. at(B,{self.number()}) :- by(B,T), T <= {limit}.",
            f"at(B,T) :- by(B,T), T > {limit}. at(B,T+1) :- by(B,T), T < {self.number()}.",
            f"late(B) :- by(B,T), T > {limit}. at(B,T) :- by(B,T), not late(B). at(B,0) :- late(B).",
        )
        uses = (
            f":- at(_,X), {self.test('X')}.",
            f"r :- at(1,X), at(2,Y), {self.test('XY')}.",
            ":- not at(2,_).",
            "q :- at(2,X), X > 1.",
            "trip(S) :- S = #sum { T,B : at(B,T) }.",
        )
        start = dice.pick((f"at(0,{self.constant()}).", f"at(0,X) :- {self.read('X', KEYS)}.", "{ at(0,0..1) } 1."))
        travel = f"by(B,{step}) :- at(A,T), go(A,B){given}, -5 < T, T < 7."
        return [dice.pick(steps), start, travel, dice.pick(waits), *dice.several(0, 2, lambda: dice.pick(uses))]

    def packs(self) -> list[str]:
        """A sum of multiples that has to hit a value, or a narrow range."""
        dice, least = self.dice, self.dice.between(-6, 30)
        sizes = " ".join(f"pack({key},{dice.pick((1, 2, 3, 4, 6, -6, 8, 9, 12))})." for key in (1, 2, 3))
        counts = f"{{ packs(K,{dice.between(-1, 0)}..2) }} {dice.pick(('= 1', '= 1', '1'))} :- pack(K,_)."
        total = "#sum { S*N,K : pack(K,S), packs(K,N); 1 : p(1) }"
        return [sizes, counts, f":- not {least} <= {total} <= {least + dice.between(0, 2)}."]

    def use(self) -> list[str]:
        dice = self.dice
        variables, literals = self.values()
        body = ", ".join(literals)
        makers: tuple[Callable[[], list[str]], ...] = (
            lambda: [f":- {self.body()}."],
            lambda: [f":- {self.body()}."],
            lambda: [f"q :- {self.body()}."],
            lambda: [f"{dice.pick(('r', 'r', '{ r }', 'r; s', '-r'))} :- {self.body()}."],
            lambda: [f"r :- {self.body()}.", f"s :- {self.body()}.", ":- not r.", ":- not s."],
            lambda: [f"pair(X,{self.term(variables)}) :- {body}.", f"r :- pair(X,Y), {self.test('XY')}."],
            lambda: [f"{dice.pick(('boxed(f(X))', 'list(0..X)', 'one(X)', '-one(X)'))} :- {body}, 0 <= X, X < 4."],
            lambda: [
                f"{dice.pick(('boxed(f(X))', 'list(0..X)', 'bits(X&5)', 'one(X); r'))} :- {body}.",
                f":- {self.body()}.",
            ],
            lambda: [f"#heuristic {self.read('X', KEYS)} : gap(X). [X,{dice.pick(('true', 'false', 'level'))}]"],
            lambda: [f"r : {literals[0]}, X > 0; s :- {self.flag()}."],
            lambda: [self.recursion()],
            self.window,
            self.window,
            self.route,
            self.packs,
        )
        return dice.pick(makers)()

    def cost(self) -> str:
        dice = self.dice
        variables, literals = self.values()
        body = "; ".join([*literals, *dice.several(0, 1, lambda: self.test(variables))])
        weight = self.term(variables, 1) if dice.chance(0.85) else self.number()
        return f":~ {body}. [{weight}@{dice.between(0, 1)}{dice.pick(('', '', ',X', ',x'))}]"

    def show(self) -> list[str]:
        variables, literals = self.values()
        term = f"#show seen({self.term(variables, 1)}) : {', '.join(literals)}."
        return self.dice.pick(([term], ["#show.", term], ["#show r/0.", "#show p/1."], ["#show v/2.", "#show val/2."]))

    def statements(self) -> list[str]:
        dice = self.dice
        statements = [
            f"gap({dice.pick(('0..2', '-1;1;2', '0;3', '1..2;4'))}). mixed(1;a;2).",
            " ".join(f"table({key},{self.number()})." for key in (1, 2, dice.between(0, 3))),
            dice.pick(
                ("{ p(1..2) }.", "{ p(1..2) }.", "{ p(1..2) } = 1.", "{ p(1) }.", "p(1) :- not p(2). p(2) :- not p(1).")
            ),
        ]
        for self.rank in range(len(PREDICATES)):
            for key in KEYS[: dice.between(1, 2)]:
                statements += self.definition(key) + (self.definition(key) if dice.chance(0.1) else [])
            statements += [f"{self.atom(self.rank, '1', self.constant())}."] if dice.chance(0.06) else []
        self.rank = len(PREDICATES)
        return statements + [statement for use in dice.several(0, 2, self.use) for statement in use]

    def ground_atom(self) -> str:
        return self.dice.pick(("p(1)", "r")) if self.dice.chance(0.3) else self.read(self.number(), KEYS)

    def calls(self) -> list[Call]:
        dice, series = self.dice, []
        for _ in range(dice.between(2, 4)):
            series.append(Call("assume", tuple(dice.several(0, 2, lambda: (self.ground_atom(), dice.chance(0.5))))))
            slider = Call("range", ((self.read("0", KEYS), None),))
            series.append(dice.pick((Call("solve"), Call("solve"), Call("solve-one"), slider, slider, Call("brave"))))
            if series[-1].name == "solve-one":
                series += [Call("prefer", ((self.read("V", KEYS), dice.chance(0.7)),)), Call("solve-one")]
                series += [Call("prefer"), Call("solve")]
        return series
