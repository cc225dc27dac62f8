"""Cases with integer variables under projection, consequences, steps and changes."""

import re

from .case import Call, Case, Mode, Run
from .dice import Dice
from .generate import random_run
from .numeric import Numbers
from .tangled import Tangled

# The tables that all steps share, and the words that are no predicates.
TIMELESS = ("gap", "mixed", "table", "trio", "not", "a", "f", "x")


def stamped(statement: str, step: str) -> str:
    """Gives each atom the step as its first argument."""

    def stamp(atom: re.Match[str]) -> str:
        return atom[0] if atom[1] in TIMELESS else f"{atom[1]}({step}{',' if atom[2] else ')'}"

    return re.sub(r'(?<!["#])\b([a-z]\w*)(\()?', stamp, statement)


def in_steps(dice: Dice, numbers: Numbers, statements: list[str]) -> list[str]:
    """The first step has the whole program. Each later one takes a value from it, or from the step before."""
    carried = dice.pick(("X", "X+1", "X+z", "2*X"))
    step = [
        f"kept(z,{dice.pick((carried, 'X+Y'))}) :- kept({dice.pick(('z-1', 'z-1', '0'))},X), gain(z,Y).",
        dice.pick(("{ gain(z,0..1) } = 1.", "gain(z,1).", "{ gain(z,1..2) } 1 :- kept(z-1,X), X < 2.")),
        *dice.several(
            0, 1, lambda: f":- kept({dice.pick(('z', 'z', '_', 'z+1'))},X), {stamped(numbers.test('X'), '0')}."
        ),
    ]
    return [
        f"#const imin = {dice.between(0, 2)}. #const imax = {dice.between(2, 3)}.",
        f'#const istop = "{dice.pick(("SAT", "UNSAT", "UNKNOWN"))}".',
        *(stamped(statement, "0") for statement in statements),
        f"kept(0,X) :- {stamped(numbers.read('X'), '0')}.",
        "#program step(z).",
        *step,
        "#program check(z).",
        f":- query(z), kept(z,X), X {dice.pick(('<', '>', '!='))} {dice.between(0, 4)}.",
    ]


def wish(dice: Dice, numbers: Numbers) -> str:
    """A statement on atoms alone, which a solver can take in place."""
    one, other = numbers.flag(), numbers.flag()
    return dice.pick(
        (
            f":- {one}, {other}.",
            f"{{ extra }} :- {one}. :- extra, {other}.",
            f"wanted :- {one}. wanted :- r. :- not wanted.",
            "few :- #count { I : p(I); I : gap(I), q } < 2.",
        )
    )


def as_changes(dice: Dice, numbers: Numbers, statements: list[str]) -> tuple[list[str], list[Call]]:
    """The later statements come and go as groups, and so do some facts."""
    kept = dice.between(3, len(statements))
    later = [*statements[kept:], *numbers.use(), *dice.several(1, 2, lambda: wish(dice, numbers))]
    groups = [Call("group", ((text, True),)) for text in dict.fromkeys(later)]
    facts = [Call("fact", ((fact, True),)) for fact in ("gap(7)", "table(1,9)", "table(5,0)", "p(3)")]
    calls = [Call("solve-one")]
    for call in groups + dice.several(1, 3, lambda: dice.pick(groups + facts)):
        calls += [call, *([Call(dice.pick(("solve", "solve-one")))] if dice.chance(0.5) else [])]
    return statements[:kept], [*calls, Call("solve")]


def case_of_live_numbers(seed: int) -> Case:
    dice, calls = Dice(seed), list[Call]()
    numbers = Tangled(dice) if dice.chance(0.25) else Numbers(dice)
    modes: tuple[Mode, ...] = ("project", dice.pick(("brave", "cautious")), "incmode", "changes")
    mode, statements = modes[seed % len(modes)], numbers.statements()
    if mode == "incmode":
        statements = in_steps(dice, numbers, statements)
    elif mode == "changes":
        statements, calls = as_changes(dice, numbers, statements)
    elif dice.chance(0.7):
        statements += numbers.show()
    settings, _ = random_run(dice, dice.pick(("eager", "auto", "auto", "lazy")), with_directives=False)
    return Case(mode, tuple(statements), (), tuple(calls), (Run((*settings, ("integers", "on")), False),))
