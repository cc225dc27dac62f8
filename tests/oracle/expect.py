"""Reads Hunch's answers, and says how they differ from the expected ones."""

from collections import Counter
from collections.abc import Iterable

from hunch import Model, Solver

from .case import Answer
from .reference import MOST_ANSWER_SETS


class MismatchError(Exception):
    def __init__(self, kind: str, detail: str) -> None:
        self.kind = kind
        self.detail = detail


def listed(answers: Iterable[Answer]) -> str:
    texts = sorted(map(str, answers))
    return (" ".join(texts[:6]) or "none") + (f" and {len(texts) - 6} more" if len(texts) > 6 else "")


def expect_among(found: Iterable[Answer], expected: list[Answer]) -> None:
    if wrong := set(found).difference(expected):
        raise MismatchError("wrong model", f"Hunch finds {listed(wrong)}\nclingo finds {listed(expected)}")


def expect_same(found: list[Answer], expected: list[Answer]) -> None:
    ours, theirs = Counter(found), Counter(expected)
    if ours.items() == theirs.items():
        return
    expect_among(found, expected)
    if lost := theirs - ours:
        raise MismatchError("lost model", f"Hunch lacks {listed(lost.elements())}\nHunch finds {listed(found)}")
    raise MismatchError("repeated model", f"Hunch repeats {listed((ours - theirs).elements())}")


def answer_of(model: Model) -> Answer:
    shown, costs = model.texts(), model.costs
    atoms = frozenset(shown)
    if len(atoms) != len(shown):
        raise MismatchError("repeated atom", f"Hunch finds {model}")
    return Answer(atoms, costs, bool(costs) and model.is_optimal)


def remaining(solver: Solver) -> list[Answer]:
    found = []
    for model in solver:
        found.append(answer_of(model))
        if len(found) > 20 * MOST_ANSWER_SETS:
            raise MismatchError("endless enumeration", f"Hunch finds {listed(found)}")
    return found


def expect_consequences(mode: str, found: list[Answer], answers: list[Answer]) -> None:
    merge = frozenset.union if mode == "brave" else frozenset.intersection
    expected = [Answer(merge(*(atoms for atoms, _, _ in answers)))] if answers else []
    if found != expected:
        raise MismatchError("consequences", f"Hunch finds {listed(found)}\nclingo finds {listed(expected)}")
