"""Makes a case smaller for as long as it shows the same disagreement."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from .case import Case, Disagreed, Verdict

T = TypeVar("T")
TOKEN = re.compile(r'\s*(?:"[^"]*"|#?\w+|:-|:~|\.\.|\*\*|[<>!]=|\S)')
BRACKETS = {"(": 1, "{": 1, "[": 1, ")": -1, "}": -1, "]": -1}
# A cut starts or ends at one of these.
JOINTS = {",", ";", ":", ":-", "not", "{", "}", "[", "]", "@", "|", "..", "**", *"+-*/\\&?^~"}
MOST_SECONDS = 20


def without_one(items: Sequence[T]) -> Iterator[tuple[T, ...]]:
    for index in reversed(range(len(items))):
        yield (*items[:index], *items[index + 1 :])


def cuts(statement: str) -> list[str]:
    """The statement without some run of tokens in which brackets balance, shortest first. Most are not valid."""
    tokens = TOKEN.findall(statement)
    words = [token.strip() for token in tokens]
    shorter = set()
    for start in range(len(words)):
        depth = 0
        for end in range(start, len(words)):
            depth += BRACKETS.get(words[end], 0)
            if depth < 0:
                break
            if depth == 0 and (words[start] in JOINTS or words[end] in JOINTS or words[end] == "." or end == start):
                shorter.add("".join(tokens[:start] + tokens[end + 1 :]).strip())
    return sorted((text for text in shorter if text.endswith((".", "]"))), key=lambda text: (len(text), text))


def with_one_cut(statements: tuple[str, ...], index: int) -> Iterator[tuple[str, ...]]:
    for shorter in cuts(statements[index]):
        yield (*statements[:index], shorter, *statements[index + 1 :])


def coarse_steps(case: Case) -> Iterator[Case]:
    run = case.runs[0]
    if case.mode != "all":
        yield replace(case, mode="all", calls=(), flags=())
    yield from (replace(case, directives=rest) for rest in without_one(case.directives))
    yield from (replace(case, statements=rest) for rest in without_one(case.statements))
    yield from (replace(case, calls=rest) for rest in without_one(case.calls))
    # The first setting is the regime, which is always worth showing.
    for settings in without_one(run.settings[1:]):
        yield replace(case, runs=(run._replace(settings=(run.settings[0], *settings)),))
    for index, call in enumerate(case.calls):
        for literals in without_one(call.literals) if case.mode == "calls" else ():
            yield replace(case, calls=(*case.calls[:index], call._replace(literals=literals), *case.calls[index + 1 :]))


class Shrinker:
    def __init__(self, case: Case, disagreement: Disagreed, judge: Callable[[Case], Verdict]) -> None:
        directives = case.directives if disagreement.run.with_directives else ()
        self.case = replace(case, runs=(disagreement.run,), directives=directives)
        self.disagreement = disagreement
        self.judge = judge
        self.deadline = time.monotonic() + MOST_SECONDS

    def adopt_first(self, candidates: Iterator[Case]) -> bool:
        for candidate in candidates:
            if time.monotonic() > self.deadline:
                break
            verdict = self.judge(candidate)
            if isinstance(verdict, Disagreed) and verdict.kind == self.disagreement.kind:
                self.case, self.disagreement = candidate, verdict
                return True
        return False

    def run(self) -> tuple[Case, Disagreed]:
        before = None
        while before != self.case:
            while self.adopt_first(coarse_steps(self.case)):
                pass
            before = self.case
            for index in range(len(before.statements)):
                while self.adopt_first(
                    replace(self.case, statements=cut) for cut in with_one_cut(self.case.statements, index)
                ):
                    pass
            for index in range(len(before.directives)):
                while self.adopt_first(
                    replace(self.case, directives=cut) for cut in with_one_cut(self.case.directives, index)
                ):
                    pass
        return self.case, self.disagreement
