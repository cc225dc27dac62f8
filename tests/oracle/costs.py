"""Programs, settings and calls that are all about costs."""

from .case import Call
from .dice import Dice

METHODS = ("auto", "bb", "usc", "lns", "lp")
# Equal weights, small ones, some that need several strata, and some of either sign.
WEIGHTS = ((1,), (1, 2, 3), (1, 2, 7, 20, 100), (-3, -2, -1, 0, 1, 2, 3), (-40, -1, 1, 5, 60))


def guesses(dice: Dice) -> tuple[list[str], list[str]]:
    """Rules that leave some hundred answer sets at most, and the atoms that they guess."""
    if dice.chance(0.6):
        size = dice.between(4, 9)
        rule = dice.pick(("{ a(X) } :- d(X).", "{ a(X) : d(X) }.", "a(X) :- d(X), not o(X). o(X) :- d(X), not a(X)."))
        return [f"d(1..{size}).", rule], [f"a({n})" for n in range(1, size + 1)]
    keys, values = dice.pick(((2, 5), (3, 3), (3, 4), (4, 3), (4, 4)))
    statements = [f"d(1..{keys}). v(1..{values}).", f"{dice.pick(('1', '1', ''))} {{ a(X,V) : v(V) }} 1 :- d(X)."]
    if dice.chance(0.5):
        statements.append(dice.pick((":- a(X,V), a(Y,V), X < Y.", ":- a(X,V), a(X+1,V).", ":- a(X,V), a(X+1,V+1).")))
    return statements, [f"a({key},{value})" for key in range(1, keys + 1) for value in range(1, values + 1)]


def priced_program(dice: Dice) -> tuple[list[str], list[str], list[str]]:
    """Statements in which constraints work against many costs, some directives, and the atoms."""
    statements, atoms = guesses(dice)
    pattern = "a(X,V)" if "," in atoms[0] else "a(X)"

    def literal(positive: float) -> str:
        return ("" if dice.chance(positive) else "not ") + dice.pick(atoms)

    for head in (f"b({n})" for n in range(dice.between(0, 3))):
        atoms.append(head)
        statements += [f"{head} :- {literal(0.8)}, {dice.pick(atoms)}." for _ in range(dice.between(1, 3))]
    for _ in range(dice.between(0, 7)):
        statements.append(f":- {', '.join(dice.several(2, 4, lambda: literal(0.25)))}.")
    for _ in range(dice.between(0, 2)):
        elements = dice.several(3, 7, lambda: "{0},{1} : {1}".format(dice.pick((1, 1, 2, 3)), dice.pick(atoms)))
        statements.append(f":- #sum {{ {'; '.join(elements)} }} {dice.pick(('< 2', '< 3', '< 4', '> 4', '= 2'))}.")

    weights, priorities = dice.pick(WEIGHTS), dice.pick(((0,), (0,), (1, 2), (-1, 0, 5)))
    for number in range(dice.between(3, 14)):
        body = ", ".join(dice.several(1, dice.pick((1, 1, 2)), lambda: literal(0.8)))
        # A tuple that comes again counts once.
        tag = number if dice.chance(0.8) else "t"
        statements.append(f":~ {body}. [{dice.pick(weights)}@{dice.pick(priorities)},{tag}]")
    for _ in range(dice.between(0, 2)):
        weight = dice.pick(("1", "X", "X-3", "X\\2", "V" if "V" in pattern else "-1"))
        priority = dice.pick(priorities) if dice.chance(0.9) else "X\\2"
        statements.append(f":~ {pattern}. [{weight}@{priority}{dice.pick(('', ',X', ',X'))}]")
    directives = [f"#heuristic {dice.pick(('', '', '-'))}{pattern} : d(X){', v(V)' * ('V' in pattern)}. [X]"]
    directives += dice.several(0, 2, lambda: f"#heuristic {dice.pick(atoms)} : {literal(0.5)}. [{dice.between(0, 9)}]")
    return statements, directives, atoms


def linear_program(dice: Dice) -> tuple[list[str], list[str], list[str]]:
    """The same for the linear relaxation: knapsacks, amounts, a tour and a price, with weights of any size and sign."""
    statements, atoms = guesses(dice)
    largest = dice.pick((5, 30, 1000, 100_000_000))

    def weight() -> int:
        return dice.between(-largest if dice.chance(0.2) else 1, largest)

    def elements(most: int) -> tuple[str, list[int]]:
        weights = dice.several(3, most, weight)
        return "; ".join(f"{weight},{n} : {dice.pick(atoms)}" for n, weight in enumerate(weights)), weights

    if dice.chance(0.25):
        statements = [f"{{ {'; '.join(atoms[:3])} }}.", "{ e(X,Y) : Y = 1..4, Y != X } = 1 :- X = 1..4."]
        statements += ["r(Y) :- e(1,Y).", "r(Y) :- r(X), e(X,Y)."]
        statements.append(dice.pick((":- X = 1..4, not r(X).", f":- X = 2..4, not r(X), {dice.pick(atoms)}.")))
        atoms = atoms[:3] + [f"e({x},{y})" for x in range(1, 5) for y in range(1, 5) if x != y] + ["r(2)", "r(3)"]
    elif dice.chance(0.3):
        statements.append(f"used :- {'. used :- '.join(dice.several(2, 5, lambda: dice.pick(atoms)))}.")
        atoms.append("used")
    for _ in range(dice.between(1, 4)):
        text, weights = elements(9)
        condition = f", {dice.pick(atoms)}" if dice.chance(0.2) else ""
        statements.append(f":- #sum {{ {text} }} {dice.pick('<>>')} {sum(weights) // dice.between(2, 3)}{condition}.")
    for _ in range(dice.between(0, 4)):
        statements.append(f":- {dice.pick(atoms)}, {dice.pick(('', 'not '))}{dice.pick(atoms)}.")
    if dice.chance(0.3):
        amount = dice.pick(("N", "2*N", "3*N"))
        statements.append(f"{{ n(I,0..3) }} = 1 :- I = 1..2. :~ n(I,N). [N*({weight()})@0,n,I]")
        statements.append(f":- #sum {{ {amount},I : n(I,N); 2 : {dice.pick(atoms)} }} {dice.pick(('< 3', '> 4'))}.")
    if dice.chance(0.3):
        statements.append(f"price(P) :- P = #sum {{ {elements(6)[0]} }}. :~ price(P). [{dice.pick(('P', '-P'))}@0,p]")
    priorities = dice.pick(((0,), (0,), (0, 1)))
    statements += [f":~ {atom}. [{weight()}@{dice.pick(priorities)},{atom}]" for atom in atoms if dice.chance(0.7)]
    return statements, [f"#heuristic {dice.pick(atoms)}. [1]"], atoms


def cost_settings(dice: Dice, method: str, is_forced: bool = False) -> dict[str, str]:
    bound = dice.several(1, 3, lambda: str(dice.between(-3, 9))) if dice.chance(0.15) else []
    mode = ",".join([dice.pick(("opt", "opt", "optN", "optN", "optN", "enum")), *bound])
    # Feasibility Jump runs under `auto`, where stress gives it turns at once.
    is_forced = is_forced or method == "lp" or (method == "auto" and dice.chance(0.5))
    forced = {"stress": "true", "seed": str(dice.between(1, 1 << 20))} if is_forced else {}
    return {"opt-strategy": method, "opt-mode": mode} | forced | ({"threads": "2"} if dice.chance(0.2) else {})


def cost_calls(dice: Dice, atoms: list[str]) -> list[Call]:
    """`optima.Optimisation` tells what the numbers mean."""

    def literals(most: int) -> tuple[tuple[str, bool], ...]:
        return tuple(dice.several(0, most, lambda: (dice.pick(atoms), dice.chance(0.5))))

    def question() -> Call:
        improve, best = Call("improve", (), (dice.between(1, 4),)), Call("best", (), (dice.pick((0, 1, 2, 3, 7, 40)),))
        return dice.pick((*[Call("solve")] * 4, improve, improve, best, best, Call("brave"), Call("cautious")))

    series = []
    for _ in range(dice.between(1, 3)):
        if dice.chance(0.3):
            series.append(Call("assume", literals(2)))
        if dice.chance(0.25):
            series.append(Call("bound", (), (dice.between(0, 999), dice.between(0, 3), dice.between(-1, 1))))
        if dice.chance(0.25):
            series.append(
                Call("start", literals(4)) if dice.chance(0.5) else Call("start", (), (dice.between(0, 999),))
            )
        series.append(question())
    return series
