"""What a solver reports. Each class has the fields of the record in hunch.h, which explains them."""

from collections.abc import Callable
from ctypes import c_int64, c_uint64, c_void_p
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any, TypeVar

from ._errors import Location
from ._native import c, elements, location
from ._terms import Term, from_native

T = TypeVar("T")


class Value(Enum):
    """The value of an atom in the partial assignment."""

    FALSE = 0
    TRUE = 1
    MUST_BE_TRUE = 2
    UNASSIGNED = 3


@dataclass(frozen=True)
class Extent:
    """The extremes of an argument among the answer sets found so far, and those that are still possible."""

    found: tuple[int, int] | None
    possible: tuple[int, int] | None

    @property
    def is_exact(self) -> bool:
        """Whether the two agree, as they do unless a limit has ended the call."""
        return self.found == self.possible


class StepKind(Enum):
    """What happened in a step."""

    DECISION = 1
    INTERNAL = 2
    BULK = 3
    CONFLICT = 4
    RESTART = 5
    MODEL = 6
    EXHAUSTED = 7


class ObstacleKind(Enum):
    """What stands between a directive and an atom."""

    NONE = 0
    HEAD_ASSIGNED = 1
    CONDITION_FAILS = 2
    NO_APPLICABLE_RULE = 3


class Regime(Enum):
    """How a rule is instantiated."""

    FACTS = 0
    EAGER = 1
    LAZY = 2
    IMPLICIT = 3


class Listing(Enum):
    """What `Solver.terms` gives. hunch.h explains each as `HUNCH_LIST_*`."""

    TRUE_ATOMS = 0
    TRUE_TERMS = 1
    POSSIBLE_TERMS = 2
    FACTS = 3
    EXTERNALS = 4
    PREDICATES = 5
    SHOWN_PREDICATES = 6
    CONSTANTS = 7
    SCRIPTS = 8


class WarningKind(Enum):
    """What a warning is about."""

    OTHER = 0
    UNDEFINED_ATOM = 1
    UNDEFINED_OPERATION = 2
    IDLE_DIRECTIVE = 3


@dataclass(frozen=True, kw_only=True)
class Cause:
    """The instance of a directive that a decision follows."""

    weight: int
    level: int
    location: Location
    directive: int


@dataclass(frozen=True, kw_only=True)
class Violation:
    """The instance of a rule that a conflict breaks, or else that has forced one of its literals."""

    location: Location
    instance: str


@dataclass(frozen=True, kw_only=True)
class Step:
    """One step of the search. A decision has an atom and a value, and a conflict has two levels and a violation."""

    kind: StepKind
    value: bool | None
    atom: Term | None
    cause: Cause | None
    from_level: int
    to_level: int
    violation: Violation | None = None


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """Why one directive does not decide an atom now."""

    kind: ObstacleKind
    directive: int
    location: Location
    message: str


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """The work of a solver since it was made."""

    models: int
    decisions: int
    directive_decisions: int
    conflicts: int
    restarts: int
    propagations: int
    facts: int
    variables: int
    nogoods: int
    learned_nogoods: int
    promotions: int
    memory_bytes: int
    grounding_nanoseconds: int
    solving_nanoseconds: int


@dataclass(frozen=True, kw_only=True)
class DirectiveRow:
    """The work that one directive has caused."""

    decisions: int
    undone: int
    nanoseconds: int
    location: Location
    directive: int


@dataclass(frozen=True, kw_only=True)
class RuleRow:
    """The work that one rule has caused."""

    instances: int
    nanoseconds: int
    location: Location
    regime: Regime


@dataclass(frozen=True, kw_only=True)
class ConflictRow:
    """The conflicts that broke one rule, after decisions of one directive. `diagnose=True` counts them all."""

    conflicts: int
    sample: Violation | None
    directive: Location | None


@dataclass(frozen=True, kw_only=True)
class Profile:
    """Where in the program the work of a solver went."""

    directives: tuple[DirectiveRow, ...]
    rules: tuple[RuleRow, ...]
    conflicts: tuple[ConflictRow, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ProgramWarning:
    """Something that is allowed, but probably not meant. As a string it is the report for a person."""

    message: str
    report: str
    location: Location | None
    kind: WarningKind

    def __str__(self) -> str:
        return self.report.rstrip()


def _copy(kind: Any, struct: Any, address: int, /, **conversions: Callable[[Any], object]) -> Any:
    """Copies the fields of a record by their names. A NULL becomes None."""
    record, values = struct.from_address(address), {}
    conversions["location"] = location
    for field in fields(kind):
        value = getattr(record, field.name)
        values[field.name] = (
            conversions[field.name](value) if value is not None and field.name in conversions else value
        )
    return kind(**values)


def _each(read: Callable[[int], T], items: int | None, count: int) -> list[T]:
    return [read(item) for item in elements(c_void_p, items, count)]


def _read_violation(address: int) -> Any:
    return _copy(Violation, c.hunch_violation, address, instance=bytes.decode)


def read_step(address: int) -> Step:
    is_decision = c.hunch_step.from_address(address).kind == StepKind.DECISION.value
    step: Step = _copy(
        Step,
        c.hunch_step,
        address,
        kind=StepKind,
        value=lambda value: bool(value) if is_decision else None,
        atom=lambda atom: from_native(c_void_p(atom)),
        cause=lambda cause: _copy(Cause, c.hunch_cause, cause),
        violation=_read_violation,
    )
    return step


def read_decisions(address: int) -> list[Step]:
    record = c.hunch_decisions.from_address(address)
    return _each(read_step, record.items, record.count)


def read_obstacles(address: int) -> list[Obstacle]:
    record = c.hunch_obstacles.from_address(address)
    return _each(
        lambda item: _copy(Obstacle, c.hunch_obstacle, item, kind=ObstacleKind, message=bytes.decode),
        record.items,
        record.count,
    )


def read_core(address: int) -> list[int]:
    record = c.hunch_core.from_address(address)
    return elements(c_uint64, record.positions, record.count)


def read_integers(address: int) -> tuple[int, ...]:
    record = c.hunch_integers.from_address(address)
    return tuple(elements(c_int64, record.values, record.count))


def read_statistics(address: int) -> Statistics:
    statistics: Statistics = _copy(Statistics, c.hunch_statistics, address)
    return statistics


def read_profile(address: int) -> Profile:
    record = c.hunch_profile.from_address(address)
    directives = _each(
        lambda row: _copy(DirectiveRow, c.hunch_directive_row, row), record.directives, record.directive_count
    )
    rules = _each(lambda row: _copy(RuleRow, c.hunch_rule_row, row, regime=Regime), record.rules, record.rule_count)
    conflicts = _each(
        lambda row: _copy(ConflictRow, c.hunch_conflict_row, row, sample=_read_violation, directive=location),
        record.conflicts,
        record.conflict_count,
    )
    return Profile(directives=tuple(directives), rules=tuple(rules), conflicts=tuple(conflicts))


def read_warning(address: int) -> ProgramWarning:
    warning: ProgramWarning = _copy(
        ProgramWarning, c.hunch_warning, address, message=bytes.decode, report=bytes.decode, kind=WarningKind
    )
    return warning
