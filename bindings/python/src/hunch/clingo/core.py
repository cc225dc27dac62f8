"""What all parts of the package share."""

from collections.abc import Callable
from enum import Enum
from functools import total_ordering
from typing import TypeAlias


@total_ordering
class OrderedEnum(Enum):
    """An enumeration whose members compare as their values do."""

    def __lt__(self, other: object) -> bool:
        return bool(self.value < other.value) if isinstance(other, type(self)) else NotImplemented


class MessageCode(OrderedEnum):
    """What a message to the logger is about."""

    OperationUndefined = 0
    RuntimeError = 1
    AtomUndefined = 2
    FileIncluded = 3
    VariableUnbounded = 4
    GlobalVariable = 5
    Other = 6


class TruthValue(OrderedEnum):
    """The value of an external atom."""

    Free = 0
    True_ = 1
    False_ = 2
    Release = 3


Logger: TypeAlias = Callable[[MessageCode, str], None]


def version() -> tuple[int, int, int]:
    """The version of clingo whose interface this is. `hunch.version` gives Hunch's own."""
    return 5, 8, 0
