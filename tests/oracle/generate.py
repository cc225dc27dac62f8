"""From a seed to a whole case: a program, its directives, and the ways to solve it."""

from dataclasses import replace
from itertools import product

from .case import Call, Case, Mode, Run
from .corners import corner, puzzle
from .costs import METHODS, cost_calls, cost_settings, linear_program, priced_program
from .dice import Dice
from .directives import Directives
from .numeric import Numbers
from .rules import Rules, conditioned, conjunction
from .sequences import routes, schedule
from .symmetric import symmetric_program
from .tangled import Tangled
from .terms import VALUE, Predicate, Scope, Vocabulary

OTHER_MODES: tuple[Mode, ...] = ("opt", "optN", "optN", "project", "brave", "cautious", "calls", "calls")
# One program in so many is all about costs, another about numbers, and half as many are schedules or routes,
# or symmetric.
COSTS_EVERY = 10
QUESTIONS = (Call("solve"), Call("solve"), Call("solve-one"), Call("brave"), Call("cautious"))


def inputs(words: Vocabulary, mode: Mode) -> list[str]:
    """The domain and the externals."""
    dice = words.dice
    statements = [f"d(1..{words.size})."]
    if dice.chance(0.05):
        statements = ["#const n = step+1.", f"#const step = {words.size - 1}.", "#program base.", "d(1..n)."]
    if words.symbols and words.size == 2:
        statements.append(f"d({words.symbols[0]}).")
    if "externals" in words.features:
        if mode == "calls" or dice.chance(0.3):
            statements.append("#external x(X) : d(X).")
        else:
            statements += [f"#external x({n}). [{dice.pick(('true', 'false', 'free'))}]" for n in (1, 2)]
    if dice.chance(0.02):
        statements.append(f"#defined {dice.pick(words.predicates).signature()}. %* block *% % line")
    return statements


def random_rules(rules: Rules) -> list[str]:
    words, dice = rules.words, rules.dice
    statements = []
    for rank, predicate in enumerate(words.predicates):
        words.rank = rank
        guesses = dice.chance((1.0, 0.5, 0.25)[min(rank, 2)])
        if not guesses:
            statements.append(rules.definition(predicate))
        elif predicate.arity < 2 and dice.chance(0.2):
            statements += rules.even_loop(predicate)
        else:
            statements.append(rules.guess(predicate))
        if dice.chance(0.15 + words.recursion / 2):
            statements.append(rules.definition(predicate))
    words.rank = len(words.predicates)
    if dice.chance(0.1):
        statements.append(words.head_atom(dice.pick(words.predicates), Scope()) + ".")
    if words.uses("assignments", 0.8) or words.uses("arithmetic", 0.5) or words.uses("symbols", 0.5):
        statements += rules.computed_values()
    statements += [rules.constraint() for _ in range(dice.pick((0, 0, 0, 1, 1, 2)))]
    return statements + corner(words) if dice.chance(0.3) else statements


def objective(rules: Rules) -> str:
    dice = rules.dice

    def weighted(scope: Scope) -> str:
        priority = dice.pick(("", "", "@1", "@2", "@-1", "@" + rules.words.simple(scope)))
        return ",".join([rules.weight(scope) + priority, *dice.several(0, 1, lambda: rules.words.term(scope))])

    def element() -> str:
        scope = Scope()
        condition = rules.condition(scope, rules.local_variables(), 0.1)
        return conditioned(weighted(scope), condition)

    if dice.chance(0.5):
        return f"{dice.pick(('#minimize', '#maximize'))} {{ {'; '.join(dice.several(1, 3, element))} }}."
    scope = Scope()
    variables = rules.local_variables()
    body = rules.body(scope, variables, dice.between(0 if variables else 1, 1), 0.1)
    return f":~ {conjunction(body)}. [{weighted(scope)}]"


def show(rules: Rules, mode: Mode) -> str:
    dice, words = rules.dice, rules.words
    kind = dice.fraction()
    if kind < 0.6:
        return f"#show {dice.pick([*words.predicates, *words.predicates, VALUE]).signature()}."
    if kind < 0.7:
        return "#show."
    scope = Scope()
    body = rules.body(scope, dice.between(0, 1), 1)
    # clingo keeps a shown term apart from an atom that reads the same, which only plain enumeration hides.
    term = words.atom(scope) if mode == "all" and dice.chance(0.3) else dice.pick(("{}", "is({})"))
    return f"#show {term.format(words.term(scope))} : {conjunction(body)}."


def projection(words: Vocabulary) -> str:
    predicate = words.dice.pick(words.predicates)
    if words.dice.chance(0.5):
        return f"#project {predicate.signature()}."
    if predicate.arity and words.dice.chance(0.5):
        return f"#project {predicate.applied(['X'] * predicate.arity)} : d(X), X > 1."
    return f"#project {words.ground_atom()}."


def calls(words: Vocabulary) -> list[Call]:
    dice = words.dice
    series = []
    for _ in range(dice.between(2, 6)):
        if words.uses("externals", 0.6):
            series.append(Call("external", ((f"x({dice.between(1, 2)})", dice.pick((True, True, False, None))),)))
        if dice.chance(0.8):
            series.append(Call("assume", tuple(dice.several(0, 4, lambda: (words.ground_atom(), dice.chance(0.5))))))
        series += dice.several(1, 2, lambda: dice.pick(QUESTIONS))
    return series


def random_run(dice: Dice, grounding: str, with_directives: bool) -> Run:
    settings = [("grounding", grounding)]
    if dice.chance(0.5):
        settings.append(("seed", str(dice.between(1, 99))))
    if dice.chance(0.4):
        settings.append(("restarts", dice.pick(("none", "luby", "luby", "geometric", "adaptive", "auto"))))
        settings.append(("restart-interval", str(dice.between(1, 3))))
    if with_directives and dice.chance(0.25):
        settings.append(("random-ties", "true"))
    if with_directives and dice.chance(0.25):
        settings.append(("directives", dice.pick(("alternate", "alternate", "alternate", "off"))))
    if dice.chance(0.5):
        settings += [("stress", "true"), ("seed", str(dice.between(1, 1 << 20)))]
    if dice.chance(0.01):
        settings.append(("threads", "2"))
    if dice.chance(0.75):
        settings.append(("opt-strategy", dice.pick(METHODS)))
    return Run(tuple(settings), with_directives)


def case_of_costs(seed: int, forced: str | None = None) -> Case:
    """Each method of optimisation runs under each regime, or one is forced on an eager run. Every atom is shown."""
    dice = Dice(seed)
    words = Vocabulary(dice)
    if forced or dice.chance(0.7):
        statements, directives, atoms = dice.pick((priced_program, linear_program))(dice)
    else:
        rules = Rules(words)
        statements = random_rules(rules) + dice.several(2, 5, lambda: objective(rules))
        statements, directives = inputs(words, "costs") + statements, Directives(words).several()
        atoms = dice.several(6, 6, words.ground_atom)
    runs = []
    for grounding, method in [("eager", forced)] if forced else product(("eager", "auto", "lazy"), METHODS):
        settings, with_directives = random_run(dice, grounding, dice.chance(0.1 if forced else 0.5))
        methods = cost_settings(dice, method, is_forced=bool(forced))
        runs.append(Run(tuple((dict(settings) | methods).items()), with_directives))
    return Case("costs", tuple(statements), tuple(directives), tuple(cost_calls(dice, atoms)), tuple(runs))


def case_of_numbers(seed: int) -> Case:
    """Integers are forced on under each regime, and off in one more run."""
    dice = Dice(seed)
    numbers = Tangled(dice) if dice.chance(0.3) else Numbers(dice)
    mode: Mode = "all" if dice.chance(0.5) else dice.pick(("opt", "optN", "optN", "calls", "calls", "calls", "project"))
    statements = numbers.statements()
    statements += dice.several(1, 2, numbers.cost) if mode in ("opt", "optN") else []
    statements += numbers.show() if mode != "calls" and dice.chance(0.7 if mode == "project" else 0.15) else []
    runs = []
    for grounding, integers in (("eager", "on"), ("auto", "on"), ("lazy", "on"), ("eager", "off")):
        settings, with_directives = random_run(dice, grounding, integers == "on" and dice.chance(0.15))
        runs.append(Run((*settings, ("integers", integers)), with_directives))
    directive = f"#heuristic {dice.pick(('', '-'))}{numbers.ground_atom()} : not {numbers.ground_atom()}."
    return Case(mode, tuple(statements), (directive,), tuple(numbers.calls() if mode == "calls" else ()), tuple(runs))


def case_of_sequences(seed: int) -> Case:
    """Integers are forced on, so that tiny schedules and routes are recognised. Every atom is shown."""
    dice = Dice(seed)
    statements, costs, atoms = schedule(dice) if dice.chance(0.6) else routes(dice)
    mode: Mode = "all" if dice.chance(0.3) else "costs"
    runs = []
    for grounding in ("eager", "eager", "eager", "auto"):
        settings, with_directives = random_run(dice, grounding, dice.chance(0.1))
        methods = {"opt-strategy": "auto"} | (cost_settings(dice, "auto") if mode == "costs" else {})
        methods |= {"stress": "true", "seed": str(dice.between(1, 1 << 20))} if dice.chance(0.7) else {}
        runs.append(Run(tuple((dict(settings) | methods | {"integers": "on"}).items()), with_directives))
    directives = (f"#heuristic {dice.pick(atoms)}.",)
    if mode == "all":
        return Case(mode, tuple(statements), directives, (), tuple(runs))
    return Case(mode, (*statements, *costs), directives, tuple(cost_calls(dice, atoms)), tuple(runs))


def case_of_symmetries(seed: int) -> Case:
    """Symmetries are broken from the start, or in short turns."""
    dice = Dice(seed)
    statements, costs, atoms = symmetric_program(dice)
    mode: Mode = dice.pick(("all", "all", "opt", "opt", "optN", "project", "brave", "calls"))
    runs = []
    for restarts in ("luby", "adaptive", "auto"):
        settings = dict(random_run(dice, dice.pick(("eager", "eager", "auto")), False).settings)
        settings |= {"stress": "true", "seed": str(dice.between(1, 1 << 20)), "restarts": restarts}
        settings |= {"opt-strategy": dice.pick(("bb", "bb", "auto")), "integers": dice.pick(("on", "off"))}
        runs.append(Run(tuple(settings.items()), False))
    assumed = tuple(dice.several(1, 2, lambda: (dice.pick(atoms), dice.chance(0.5))))
    series = (Call("solve-one"), Call("assume", assumed), Call("solve"), Call("assume"), Call("solve"))
    statements += costs if mode in ("opt", "optN") else []
    return Case(mode, tuple(statements), (), series if mode == "calls" else (), tuple(runs))


def case_of_additions(seed: int) -> Case:
    """Any other kind of case, whose last statements come later. They are in any order now and then."""
    dice = Dice(seed)
    case = dice.pick((plain_case, plain_case, case_of_numbers, case_of_numbers, case_of_costs, case_of_sequences))(seed)
    global_ones = [text for text in case.statements if "#const" in text or "#program" in text]
    others = [text for text in case.statements if text not in global_ones]
    others = dice.shuffled(others) if dice.chance(0.4) else others
    return replace(case, statements=(*global_ones, *others), added=min(dice.between(1, 4), len(others)))


def generate(seed: int) -> Case:
    if seed % (2 * COSTS_EVERY) == 3:
        return case_of_additions(seed)
    if seed % (2 * COSTS_EVERY) == 12:
        return case_of_symmetries(seed)
    if seed % (2 * COSTS_EVERY) == 2:
        return case_of_sequences(seed)
    if seed % COSTS_EVERY == COSTS_EVERY // 2:
        return case_of_numbers(seed)
    if seed % COSTS_EVERY == COSTS_EVERY - 1:
        return case_of_costs(seed)
    return plain_case(seed)


def plain_case(seed: int) -> Case:
    dice = Dice(seed)
    mode: Mode = "all" if dice.chance(0.6) else dice.pick(OTHER_MODES)
    words = Vocabulary(dice)
    rules = Rules(words)
    if mode == "calls" and dice.chance(0.5):
        words.features.add("externals")

    if dice.chance(0.04):
        words.predicates, words.rank, words.size = [Predicate("t", 2), Predicate("p", 1)], 2, 3
        statements = puzzle(dice) + dice.several(0, 1, rules.constraint) + ["#show t/2."]
    else:
        statements = random_rules(rules)
    if mode in ("opt", "optN") or dice.chance(0.02):
        statements += dice.several(1, 3, lambda: objective(rules))
    if dice.chance(0.7 if mode == "project" else 0.12):
        statements += dice.several(1, 3, lambda: show(rules, mode))
    # clingo also narrows consequences to the `#project` atoms, so those modes go without.
    if dice.chance({"project": 0.4, "all": 0.01}.get(mode, 0.0)):
        # Statements that name no possible atom do not count, and the grounders differ in what they think possible.
        statements += [*dice.several(1, 2, lambda: projection(words)), "anchor. #project anchor."]
    statements = inputs(words, mode) + statements

    return Case(
        mode=mode,
        statements=tuple(dice.shuffled(statements) if dice.chance(0.3) else statements),
        directives=tuple(Directives(words).several()),
        calls=tuple(calls(words)) if mode == "calls" else (),
        runs=tuple(
            random_run(dice, grounding, with_directives)
            for with_directives in (False, True)
            for grounding in ("eager", "auto", "lazy")
        ),
    )
