"""Holds `hunch.clingo` to clingo on programs that are grounded in rounds."""

from collections.abc import Sequence
from typing import Any

import clingo
import hunch.clingo

from .careful import CONTEXT, rewritten
from .case import Answer, Case, Run
from .expect import MismatchError, expect_same
from .reference import CAREFUL_FLAGS, NoReferenceError, TooManyError

MOST_ANSWER_SETS = 500


class Leaks(clingo.Observer):
    """On a cycle through negation, clingo keeps `not a` although nothing derives `a`. A later round may define it."""

    def __init__(self) -> None:
        self.heads: set[int] = set()
        self.read: set[int] = set()
        self.undefined: set[int] = set()

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.heads.update(head)
        self.read.update(map(abs, body))

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        self.rule(choice, head, [literal for literal, _ in body])

    def end_round(self) -> None:
        if self.undefined & self.heads:
            raise NoReferenceError("clingo lets a rule see an atom of a later round")
        self.undefined |= self.read - self.heads


def searches(module: Any, case: Case, text: str, flags: list[str]) -> list[list[Answer]]:
    """The answer sets of each search, with all atoms and the shown ones, as far as its nogood allows them."""
    control = module.Control([str(MOST_ANSWER_SETS), "--warn=none", "--opt-mode=ignore", *flags], lambda *_: None)
    control.add(text)
    found, leaks = [], Leaks()
    if module is clingo:
        control.register_observer(leaks)
    for call in case.calls:
        values = [(module.parse_term(text), value) for text, value in call.literals]
        if call.name == "part":
            control.ground([(part.name, part.arguments) for part, _ in values], CONTEXT)
            leaks.end_round()
        else:
            found.append(search(control, values, adds_nogood=module is hunch.clingo))
    return found


def search(control: Any, nogood: list[tuple[Any, bool | None]], adds_nogood: bool) -> list[Answer]:
    answers = []

    def record(model: Any) -> None:
        if not nogood or any(model.contains(atom) != value for atom, value in nogood):
            shown = (f"#show {term}" for term in model.symbols(shown=True))
            answers.append(Answer(frozenset([*map(str, model.symbols(atoms=True)), *shown])))
        elif adds_nogood and model.number > 2:
            raise MismatchError("nogood ignored", str(model))
        # By the second model, an enumeration has a branch behind it.
        if adds_nogood and nogood and model.number == 2:
            model.context.add_nogood(nogood)

    if not control.solve(on_model=record).exhausted:
        raise TooManyError("too many answer sets")
    return answers


def in_rounds(case: Case, careful: bool) -> list[list[Answer]]:
    text = case.text(with_directives=False)
    found = searches(
        clingo, case, rewritten(text, keeps_externals=True) if careful else text, CAREFUL_FLAGS if careful else []
    )
    return [list(set(answers)) for answers in found] if careful else found


def check_rounds(case: Case, run: Run, expected: list[list[Answer]]) -> None:
    flags = [f"--{name}={value}" for name, value in run.settings if name in ("grounding", "integers", "seed")]
    try:
        found = searches(hunch.clingo, case, case.text(with_directives=False), flags)
    except RuntimeError as error:
        if "nogood is not supported" in str(error.__cause__):
            return
        raise error.__cause__ or error from None
    for ours, theirs in zip(found, expected, strict=True):
        expect_same(ours, theirs)
