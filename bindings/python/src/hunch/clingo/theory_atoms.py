"""Theory atoms, which Hunch does not have."""

from ._missing import missing

TheoryAtom = missing("clingo.TheoryAtom", "theory atoms")
TheoryElement = missing("clingo.TheoryElement", "theory atoms")
TheoryTerm = missing("clingo.TheoryTerm", "theory atoms")
TheoryTermType = missing("clingo.TheoryTermType", "theory atoms")
