"""Propagators in Python, which Hunch does not have."""

from ._missing import missing

_LACK = "propagators in Python"


class Propagator:
    """The base of what `Control.register_propagator` would take."""


Assignment = missing("clingo.Assignment", _LACK)
PropagateControl = missing("clingo.PropagateControl", _LACK)
PropagateInit = missing("clingo.PropagateInit", _LACK)
PropagatorCheckMode = missing("clingo.PropagatorCheckMode", _LACK)
PropagatorUndoMode = missing("clingo.PropagatorUndoMode", _LACK)
Trail = missing("clingo.Trail", _LACK)
