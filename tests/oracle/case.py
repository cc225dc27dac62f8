"""What is tried, and what can come of it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

# What is compared: all answer sets, improving ones, optimal ones, projected ones, consequences, or a series of calls.
PlainMode = Literal["all", "opt", "optN", "project", "brave", "cautious", "calls"]
# Or else: the answer sets after changes, after parts, in each incremental step, of the ground text, or under a flag,
# or a series of calls about costs.
Mode = PlainMode | Literal["changes", "parts", "incmode", "text", "domRec", "project-mode", "costs", "aspif", "rounds"]
CallName = Literal["assume", "external", "solve", "solve-one", "brave", "cautious", "fact", "group", "part", "release"]
NumberCallName = Literal["range", "prefer"]
CostCallName = Literal["bound", "start", "improve", "best"]
Settings = tuple[tuple[str, str], ...]


class Call(NamedTuple):
    """A call on a solver that is kept alive, with the atoms and values that it is given."""

    name: CallName | CostCallName | NumberCallName
    literals: tuple[tuple[str, bool | None], ...] = ()
    numbers: tuple[int, ...] = ()

    def __str__(self) -> str:
        words = {True: "true", False: "false", None: "free"}
        literals = (f"{atom}={words[value]}" for atom, value in self.literals)
        return " ".join([self.name, *literals, *map(str, self.numbers)])


class Run(NamedTuple):
    """One way for Hunch to solve a case."""

    settings: Settings
    with_directives: bool


@dataclass(frozen=True)
class Case:
    mode: Mode
    statements: tuple[str, ...]
    directives: tuple[str, ...]
    calls: tuple[Call, ...]
    runs: tuple[Run, ...]
    # Options that both solvers get.
    flags: Settings = ()
    # So many of the last statements are added to Hunch's solver one by one, each after a search.
    added: int = 0

    def lines(self, with_directives: bool) -> tuple[str, ...]:
        return self.statements + self.directives if with_directives else self.statements

    def text(self, with_directives: bool) -> str:
        return "\n".join(self.lines(with_directives))

    def settings(self, run: Run) -> Settings:
        """The options of the run, and those that the mode implies."""
        match self.mode:
            case "opt" | "optN":
                return (*run.settings, ("opt-mode", self.mode))
            case "costs":
                return run.settings
            case "project":
                return (*run.settings, ("project", "true"), ("opt-mode", "ignore"))
            case "brave" | "cautious":
                return (*run.settings, ("enum-mode", self.mode), ("opt-mode", "ignore"))
        return (*run.settings, *self.flags, ("opt-mode", "ignore"))


class Answer(NamedTuple):
    """The shown atoms of an answer set, and its costs."""

    atoms: frozenset[str]
    costs: tuple[int, ...] = ()
    optimal: bool = False

    def __str__(self) -> str:
        return f"{{{' '.join(sorted(self.atoms))}}}" + (f" at {list(self.costs)}" if self.costs else "")


class Agreed(NamedTuple):
    answer_sets: int


class Skipped(NamedTuple):
    """clingo gives nothing to compare with."""

    reason: str
    # Whether clingo misbehaved, so that the case deserves a look.
    suspect: bool = False


class Disagreed(NamedTuple):
    run: Run
    # The same words for the same symptom, so that shrinking stays with one fault.
    kind: str
    detail: str


Verdict = Agreed | Skipped | Disagreed
