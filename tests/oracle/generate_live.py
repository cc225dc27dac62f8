"""Cases for programs that grow or change, and for clingo's features beside the plain search."""

import re
from collections.abc import Callable
from dataclasses import replace

from .case import Call, Case, Mode, Settings
from .dice import Dice
from .directives import Directives
from .generate import inputs, objective, projection, random_rules, random_run, show
from .rules import Rules, conditioned, conjunction
from .terms import Scope, Vocabulary

REGIMES = ("eager", "auto", "lazy")


def case_of(words: Vocabulary, mode: Mode, statements: list[str], flags: Settings = ()) -> Case:
    guided = words.dice.chance(0.3) and mode not in ("domRec", "parts", "incmode", "rounds")
    runs = tuple(random_run(words.dice, grounding, guided) for grounding in REGIMES)
    return Case(mode, tuple(statements), tuple(Directives(words).several()) if guided else (), (), runs, flags)


def edge(rules: Rules) -> str:
    dice, scope = rules.dice, Scope()
    body = rules.body(scope, dice.between(0, 2), dice.between(0, 1) + dice.chance(0.3))
    nodes = [*scope.tame, *scope.tame, "1", "2", "3", "k"]
    ends = [(dice.pick(nodes), dice.pick(nodes)) for _ in range(dice.pick((1, 1, 2)))]
    pairs = "; ".join(f"{source},{target if source != target or dice.chance(0.1) else 4}" for source, target in ends)
    return f"#edge ({pairs}) : {conjunction(body)}." if body else f"#edge ({pairs})."


def edges(seed: int) -> Case:
    """An ordinary program, with edges that depend on its atoms and on choices of their own."""
    dice = Dice(seed)
    words = Vocabulary(dice)
    mode: Mode = dice.pick(("all", "all", "all", "optN", "brave", "cautious"))
    statements = inputs(words, mode) + random_rules(Rules(words))
    statements += [objective(Rules(words)) for _ in range(2 * (mode == "optN"))]
    added = dice.several(2, 6, lambda: edge(Rules(words)))
    if dice.chance(0.5):
        links = dice.several(2, 4, lambda: f"link({dice.between(1, 4)},{dice.between(1, 4)})")
        added += [f"{dice.between(0, 2)} {{ {'; '.join(links)} }}.", "#edge (X,Y) : link(X,Y)."]
    return case_of(words, mode, statements + added)


def changes(seed: int) -> Case:
    """Each call named `fact` or `group` adds its statement if that is out, and otherwise removes it."""
    dice = Dice(seed)
    words = Vocabulary(dice)
    rules = Rules(words)
    pool = random_rules(rules) + dice.several(0, 2, rules.constraint) + dice.several(0, 1, lambda: show(rules, "all"))
    toggles = [Call("group", ((text, True),)) for text in dict.fromkeys(pool)]
    base = inputs(words, "all")
    # A domain of plain facts can gain more in place, if the rules are there from the start.
    grows = dice.chance(0.5) and base[0].startswith("d(")
    if grows:
        base, toggles = [*(f"d({n + 1})." for n in range(words.size)), *base[1:], *pool], [Call("solve-one")]
    facts = [fact for fact in dice.several(1, 3, words.ground_atom) if not any(f"{fact}." in text for text in base)]
    facts += [f"d({words.size + 1})", "d(0)"] * (1 + grows)
    calls = []
    # In the order of their ranks, most rules stand on top of those before, so that nogoods are kept.
    for call in toggles + dice.several(
        2, 8, lambda: dice.pick([*toggles, *(Call("fact", ((f, True),)) for f in facts)])
    ):
        calls += [call, *dice.several(0, 1, lambda: Call(dice.pick(("solve", "solve", "solve-one"))))]
    return replace(case_of(words, "changes", base), calls=(*calls, Call("solve")))


def timed(words: Vocabulary, statement: str, now: str, others: tuple[str, ...]) -> str:
    """Gives each atom a step as its first argument: `now` in the head, and now and then another in the body."""
    names = "|".join({predicate.name.lstrip("-") for predicate in words.predicates})
    head_ends = statement.find(":-") % (len(statement) + 1)

    def stamp(atom: re.Match[str]) -> str:
        step = words.dice.pick(others) if atom.start() > head_ends and words.dice.chance(0.4) else now
        # Hunch refuses `{ not p(_) }` as unsafe.
        step = (
            now if step == "_" and "{" in statement and statement[: atom.start()].endswith(("not ", "not -")) else step
        )
        return f"{atom[1]}({step}{',' if atom[2] else ')'}"

    return re.sub(rf'(?<!")\b({names})\b(\()?', stamp, statement)


def staged(dice: Dice, others: tuple[str, ...]) -> tuple[Vocabulary, list[str]]:
    """A program with the parts `base`, `step(z)` and `check(z)`."""
    words = Vocabulary(dice)
    words.features -= {"pools", "externals"}
    words.predicates, words.size, words.symbols = words.predicates[:3], 2, []
    rules = Rules(words)

    def layer(now: str, guesses: float) -> list[str]:
        statements = []
        for rank, predicate in enumerate(words.predicates):
            words.rank = rank
            rule = (
                rules.guess(predicate) if dice.chance(guesses / (1 + 2 * words.rank)) else rules.definition(predicate)
            )
            statements.append(timed(words, rule, now, tuple(other.replace("z", now) for other in others)))
        words.rank = len(words.predicates)
        return statements

    base, step = layer("0", 0.3), layer("z", 0.9)
    step += dice.several(0, 1, lambda: timed(words, rules.constraint(), "z", others))
    check = [timed(words, rules.constraint(), "z", others).replace(":-", ":- query(z);", 1) for _ in range(2)]
    check = check[: dice.between(0, 2)] + [":- query(z), z < 2."] * dice.chance(0.5)
    return words, ["d(1..2).", *base, "#program step(z).", *step, "#program check(z).", *check]


def parts(seed: int) -> Case:
    """Its rules read no later step, so that adding a part means the same as in clingo."""
    dice = Dice(seed)
    words, statements = staged(dice, ("z-1", "z-1", "0"))
    calls = []
    for step in range(dice.between(2, 4)):
        calls += [Call("part", ((f"{name}({step})", None),)) for name in ("step", "check")[step == 0 :]]
        calls += [Call("external", ((f"query({step})", dice.pick((True, True, None))),)), Call("solve")]
        calls += [Call("release", ((f"query({step})", None),))] * dice.chance(0.8)
    return replace(case_of(words, "parts", [*statements, "#external query(z)."]), calls=tuple(calls))


def incmode(seed: int) -> Case:
    dice = Dice(seed)
    words, statements = staged(dice, dice.pick((("z-1",), ("z-1", "z-1", "_", "z+1"))))
    if dice.chance(0.2):
        statements += ["#external ahead(X,z+1) : d(X).", "saw(X,z) :- ahead(X,z+1).", "#program step(z)."]
        statements.append(dice.pick(("{ ahead(2..3,z) } 1.", "ahead(X,z) :- d(X), not saw(X,z-2).", "ahead(1,z).")))
    stop = dice.pick(('"SAT"', '"SAT"', '"UNSAT"', '"UNKNOWN"'))
    settings = [
        f"#const imin = {dice.between(0, 2)}.",
        f"#const imax = {dice.between(1, 4)}.",
        f"#const istop = {stop}.",
    ]
    return case_of(words, "incmode", [*settings, *statements])


def text(seed: int) -> Case:
    dice = Dice(seed)
    words = Vocabulary(dice)
    rules = Rules(words)
    statements = inputs(words, "all") + random_rules(rules)
    for make in (lambda: objective(rules), lambda: show(rules, "all"), lambda: edge(rules)):
        statements += dice.several(1, 2, make) if dice.chance(0.25) else []
    case = case_of(words, "text", statements)
    return replace(case, runs=case.runs[:1])


def aspif(seed: int) -> Case:
    """The same programs, as gringo writes them."""
    case = text(seed)
    return replace(case, mode="aspif", directives=())


def rounds(seed: int) -> Case:
    """Rules for the same predicates in several parts, so that earlier ones could match the atoms of later ones."""
    dice = Dice(seed)
    words = Vocabulary(dice)
    words.features -= {"externals"}
    rules = Rules(words)
    statements, calls = inputs(words, "all"), [Call("part", (("base", None),))]
    parts = ["base", "second", "third"][: dice.between(1, 3)]
    for statement in random_rules(rules) + dice.several(0, 1, lambda: show(rules, "all")):
        statements.append(f"#program {dice.pick(parts)}. {statement}")
    calls += [Call("part", ((part, None),)) for part in parts[1:] + dice.several(0, 1, lambda: dice.pick(parts))]
    nogood = dice.several(1, 2, lambda: (words.ground_atom(), dice.chance(0.6)))
    return replace(case_of(words, "rounds", statements), calls=(*calls, Call("solve", tuple(nogood)), Call("solve")))


def preferred(seed: int) -> Case:
    dice = Dice(seed)
    words = Vocabulary(dice)
    statements = inputs(words, "all") + random_rules(Rules(words))
    flags: Settings = (("enum-mode", "domRec"),)
    if dice.chance(0.1):
        flags = (("enum-mode", "record"),)
    elif dice.chance(0.4):
        # For `all`, clingo counts its own helper atoms too, and so finds sets that are not minimal.
        flags += (("dom-mod", dice.pick(("true", "false", "false")) + dice.pick((",show", ",16"))),)
        statements += [f"#show {dice.pick(words.predicates).signature()}." for _ in range(dice.between(0, 2))]
    else:
        for predicate in dice.shuffled(words.predicates)[: dice.between(1, 3)]:
            atom, sign = predicate.applied(["X", "Y"][: predicate.arity]), dice.pick(("true", "false"))
            domain = [f"d({variable})" for variable in "XY"[: predicate.arity]]
            statements.append(f"{conditioned(f'#heuristic {atom}', domain)}. [{dice.between(1, 3)},{sign}]")
    return case_of(words, "domRec", statements, flags)


def projected(seed: int) -> Case:
    dice = Dice(seed)
    words = Vocabulary(dice)
    statements = [*inputs(words, "all"), *random_rules(Rules(words)), "{ _hidden }."]
    shown = [*(predicate.signature() for predicate in words.predicates), "_hidden/0"]
    statements += dice.several(0, 3, lambda: f"#show {dice.pick(shown)}.")
    if dice.chance(0.6):
        statements += [*dice.several(1, 2, lambda: projection(words)), "anchor. #project anchor."]
        statements += ["#project _hidden."] * dice.chance(0.3)
    return case_of(words, "project-mode", statements, (("project", dice.pick(("auto", "show", "project"))),))


KINDS = (edges, changes, parts, incmode, preferred, projected, text, aspif)
FAMILIES: dict[str, Callable[[int], Case]] = {kind.__name__: kind for kind in KINDS}
# It is apart from the others, since once in a thousand the two grounders differ in which atoms exist after a round.
FAMILIES["rounds"] = rounds
FAMILIES["live"] = lambda seed: KINDS[seed % len(KINDS)](seed)
