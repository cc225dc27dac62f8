"""Hunch, an answer set solver that grounds lazily and follows `#heuristic` directives.

>>> import hunch
>>> sorted(str(model) for model in hunch.solve("1 { tea; coffee } 1."))
['coffee', 'tea']
"""

from ._errors import ArgumentError, Error, ErrorKind, Location, Stopped
from ._learning import Learning, learn
from ._model import Model
from ._native import version
from ._program import Program
from ._reasons import Reason, ReasonKind
from ._records import (
    Cause,
    ConflictRow,
    DirectiveRow,
    Extent,
    Listing,
    Obstacle,
    ObstacleKind,
    Profile,
    ProgramWarning,
    Regime,
    RuleRow,
    Statistics,
    Step,
    StepKind,
    Value,
    Violation,
    WarningKind,
)
from ._solver import Solver, solve
from ._terms import INFIMUM, SUPREMUM, AtomLike, Term, TermLike

__all__ = [
    "INFIMUM",
    "SUPREMUM",
    "ArgumentError",
    "AtomLike",
    "Cause",
    "ConflictRow",
    "DirectiveRow",
    "Error",
    "ErrorKind",
    "Extent",
    "Learning",
    "Listing",
    "Location",
    "Model",
    "Obstacle",
    "ObstacleKind",
    "Profile",
    "Program",
    "ProgramWarning",
    "Reason",
    "ReasonKind",
    "Regime",
    "RuleRow",
    "Solver",
    "Statistics",
    "Step",
    "StepKind",
    "Stopped",
    "Term",
    "TermLike",
    "Value",
    "Violation",
    "WarningKind",
    "learn",
    "solve",
    "version",
]

# Tracebacks and pickles are to name the classes as users do.
for _exported in [globals()[name] for name in __all__]:
    if isinstance(_exported, type):
        _exported.__module__ = __name__
