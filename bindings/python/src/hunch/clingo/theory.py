"""Theories, which Hunch does not have."""

from ._missing import missing

Theory = missing("clingo.theory.Theory", "theories")
