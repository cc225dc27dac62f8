"""The interface of clingo 5.8's Python module, on top of Hunch.

>>> import hunch.clingo as clingo
>>> control = clingo.Control(["0"])
>>> control.add("1 { drink(tea; coffee) } 1.  #heuristic drink(tea).")
>>> control.ground([("base", [])])
>>> print(control.solve(on_model=print))
drink(tea)
drink(coffee)
SAT
"""

from . import (
    application,
    ast,
    backend,
    configuration,
    control,
    core,
    propagator,
    script,
    solving,
    statistics,
    symbol,
    symbolic_atoms,
    theory,
    theory_atoms,
)
from ._aliases import install
from .application import Application, ApplicationOptions, Flag, clingo_main
from .backend import Backend, HeuristicType, Observer, TheorySequenceType
from .configuration import Configuration
from .control import BackendType, Control
from .core import Logger, MessageCode, OrderedEnum, TruthValue, version
from .propagator import (
    Assignment,
    PropagateControl,
    PropagateInit,
    Propagator,
    PropagatorCheckMode,
    PropagatorUndoMode,
    Trail,
)
from .script import enable_python
from .solving import Model, ModelType, SolveControl, SolveHandle, SolveResult
from .statistics import StatisticsArray, StatisticsMap, StatisticsValue
from .symbol import Function, Infimum, Number, String, Supremum, Symbol, SymbolType, Tuple_, parse_term
from .symbolic_atoms import SymbolicAtom, SymbolicAtoms
from .theory_atoms import TheoryAtom, TheoryElement, TheoryTerm, TheoryTermType

# The version of clingo whose interface this is. Libraries choose their calls by it.
__version__ = ".".join(map(str, version()))

__all__ = [
    "Application", "ApplicationOptions", "Assignment", "Backend", "BackendType", "Configuration", "Control", "Flag",
    "Function", "HeuristicType", "Infimum", "Logger", "MessageCode", "Model", "ModelType", "Number", "Observer",
    "OrderedEnum", "PropagateControl", "PropagateInit", "Propagator", "PropagatorCheckMode", "PropagatorUndoMode",
    "SolveControl", "SolveHandle", "SolveResult", "StatisticsArray", "StatisticsMap", "StatisticsValue", "String",
    "Supremum", "Symbol", "SymbolType", "SymbolicAtom", "SymbolicAtoms", "TheoryAtom", "TheoryElement",
    "TheorySequenceType", "TheoryTerm", "TheoryTermType", "Trail", "TruthValue", "Tuple_", "application", "ast",
    "backend", "clingo_main", "configuration", "control", "core", "enable_python", "install", "parse_term",
    "propagator", "script", "solving", "statistics", "symbol", "symbolic_atoms", "theory", "theory_atoms", "version",
]  # fmt: skip
