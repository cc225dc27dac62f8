"""What clingo says about a case."""

from dataclasses import dataclass, field
from functools import cache

import clingo

from .careful import CONTEXT, rewritten
from .case import Answer, Case
from .terms import EXTERNAL

MOST_ANSWER_SETS = 150
# Methods of optimisation need more room than that to differ.
MOST_WITH_COSTS = 600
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
    # Those of the costs, highest first.
    priorities: tuple[int, ...] = ()
    # The models under `--project`.
    in_mode: list[Answer] = field(default_factory=list)


def ground(case: Case, flag: str, careful: bool) -> clingo.Control:
    most = MOST_WHEN_CAREFUL if careful else MOST_WITH_COSTS if case.mode == "costs" else MOST_ANSWER_SETS
    flags = [str(most), "--warn=none", *flag.split(), *(CAREFUL_FLAGS if careful else [])]
    control = clingo.Control(flags, logger=lambda _code, _text: None)
    text = case.text(with_directives=False)
    try:
        control.add(rewritten(text, keeps_externals=case.mode == "calls") if careful else text)
        control.ground([("base", [])], context=CONTEXT)
    except RuntimeError as error:
        raise NoReferenceError("refused by clingo") from error
    return control


def answer_of(model: clingo.Model, with_costs: bool = False) -> Answer:
    return Answer(frozenset(map(text_of, model.symbols(shown=True))), tuple(model.cost) if with_costs else ())


def consult(case: Case, careful: bool = False) -> Reference:
    """Externals are left free if there are calls, so that one enumeration answers all of them.

    Being `careful` is slower, and steers clear of clingo's known faults.
    """
    optimises = case.mode in ("opt", "optN", "costs")
    control = ground(case, "--opt-mode=enum" if optimises else "--opt-mode=ignore", careful)
    reference = Reference()
    asked: set[str] = set()
    if case.mode == "calls":
        externals = [atom.symbol for atom in control.symbolic_atoms.by_signature(*EXTERNAL) if atom.is_external]
        for symbol in externals:
            control.assign_external(symbol, None)
        reference.externals = frozenset(map(text_of, externals))
        ground_calls = (call for call in case.calls if call.name != "prefer")
        asked = {atom for call in ground_calls for atom, _ in call.literals} | reference.externals

    seen: set[frozenset[clingo.Symbol]] = set()

    def record(model: clingo.Model) -> None:
        if careful:
            atoms = frozenset(model.symbols(atoms=True))
            if atoms in seen:
                return
            seen.add(atoms)
        reference.answers.append(answer_of(model, optimises))
        if optimises:
            reference.priorities = tuple(model.priority)
        if case.mode == "calls":
            reference.named.append(frozenset(atom for atom in asked if model.contains(parse_term(atom))))

    if not control.solve(on_model=record).exhausted:
        raise TooManyError("too many answer sets")
    if case.mode == "project":
        control = ground(case, "--project --opt-mode=ignore", careful)
        control.solve(on_model=lambda model: reference.in_mode.append(answer_of(model)))
    return reference
