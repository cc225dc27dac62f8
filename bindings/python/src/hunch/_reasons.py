"""The members of explanations and repairs."""

from ctypes import c_void_p
from dataclasses import dataclass, field
from enum import Enum

from ._errors import Location
from ._native import c, elements, location
from ._records import Value
from ._terms import Term, from_native


class ReasonKind(Enum):
    """What a member of an explanation or a repair is."""

    ASSUMPTION = 0
    EXTERNAL = 1
    CONSTRAINT = 2
    BOUNDS = 3


@dataclass(frozen=True, kw_only=True)
class Reason:
    """A member of an explanation or of a repair. As a string it is one line for a person.

    An assumption has an atom, a value and a position. An external has an atom, a value, and the statement that declares
    it. An instance has its statement, and the values of that statement's global variables.
    """

    kind: ReasonKind
    value: bool | None
    atom: Term | None
    position: int | None
    location: Location | None
    statement: str
    report: str
    variables: dict[str, Term] = field(hash=False)

    def __str__(self) -> str:
        return self.report


def _read_reason(address: int) -> Reason:
    record = c.hunch_reason.from_address(address)
    kind = ReasonKind(record.kind)
    variables = map(c.hunch_variable.from_address, elements(c_void_p, record.variables, record.variable_count))
    return Reason(
        kind=kind,
        value=record.value == Value.TRUE.value if record.atom else None,
        atom=from_native(c_void_p(record.atom)) if record.atom else None,
        position=record.position if kind is ReasonKind.ASSUMPTION else None,
        location=location(record.location) if record.location else None,
        statement=record.statement.decode(),
        report=record.report.decode(),
        variables={variable.name.decode(): from_native(c_void_p(variable.value)) for variable in variables},
    )


def read_reasons(address: int) -> list[Reason]:
    record = c.hunch_reasons.from_address(address)
    return [_read_reason(item) for item in elements(c_void_p, record.items, record.count)]
