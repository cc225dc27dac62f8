//! What a solver tells its host: steps, values, explanations and statistics.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::error::Location;
use crate::symbol::term::Term;

/// The value of an atom in the partial assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Neither true nor false so far.
    Unassigned,
    /// F: false, or ruled out by the deterministic part of the program.
    False,
    /// M: true, but not yet derived.
    MustBeTrue,
    /// T: true and derived.
    True,
}

/// Names a directive. Directives are numbered from 0 in the order in which they were added, in text or one by one. A
/// solver keeps the numbers of its program, and no number is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DirectiveId(pub u32);

/// The instance of a directive that a decision follows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// The directive.
    pub directive: DirectiveId,
    /// Where it is written.
    pub location: Location,
    /// The weight of the instance.
    pub weight: i64,
    /// The level of the instance.
    pub level: i64,
}

/// A decision on an atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The atom.
    pub atom: Term,
    /// Whether it is decided true or false.
    pub value: bool,
    /// The directive behind it. There is none if the fallback or the host decided.
    pub cause: Option<Cause>,
}

/// The instance of a rule that a conflict breaks, or else that has forced one of its literals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Where the rule is written.
    pub location: Location,
    /// The literals of its body, without aggregates and comparisons, as in `day(3), not open(3)`.
    pub instance: String,
}

/// What happened in one step of the search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An atom was decided, and the consequences were propagated.
    Decision(Decision),
    /// The solver decided something that is no atom of the program, such as a rule body or an aggregate, or took the
    /// other branch of an earlier decision to reach further answer sets.
    Internal,
    /// A directive made false, all at once, the instances of a large choice rule that nothing else has named.
    Bulk(Cause),
    /// The solver met a conflict, learned from it and jumped back.
    #[non_exhaustive]
    Conflict {
        /// The decision level of the conflict.
        from_level: u32,
        /// The decision level after the jump.
        to_level: u32,
        /// The rule instance that it broke, if one was found.
        violation: Option<Violation>,
    },
    /// The search started over.
    Restart,
    /// An answer set was found. [`Solver::model`](crate::Solver::model) gives it.
    Model,
    /// There is no further answer set.
    Exhausted,
}

/// What stands between a directive and an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// Nothing: the directive is applicable, though another may have a higher priority.
    None,
    /// The atom is already T or F.
    HeadAssigned,
    /// A literal of the condition fails.
    ConditionFails,
    /// The condition holds, but no applicable rule could derive the atom.
    NoApplicableRule,
}

/// Why a directive does not decide an atom now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The directive, whose head matches the atom.
    pub directive: DirectiveId,
    /// What is in the way.
    pub kind: ObstacleKind,
    /// The literal that fails, or else the directive.
    pub location: Location,
    /// The reason in words.
    pub message: String,
}

/// How a rule is instantiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Regime {
    /// Evaluated to facts before the search.
    Facts,
    /// Instantiated in full before the search.
    Eager,
    /// Instantiated when its positive body holds.
    Lazy,
    /// A choice rule whose instances do not exist until something names them.
    Implicit,
}

/// The work that one directive has caused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DirectiveStatistics {
    /// The directive.
    pub directive: DirectiveId,
    /// Where it is written.
    pub location: Location,
    /// Decisions made.
    pub decisions: u64,
    /// Those of them that were undone.
    pub undone: u64,
    /// The time spent finding its instances, estimated by sampling.
    pub time: Duration,
}

/// The work that one rule has caused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleStatistics {
    /// Where it is written.
    pub location: Location,
    /// Its regime, or the laziest regime among its parts.
    pub regime: Regime,
    /// The instances found. One counts each time it is found: a lazy one often, and an eager one again only after
    /// a change has taken something away from under it.
    pub instances: u64,
    /// The time spent finding them, estimated by sampling.
    pub time: Duration,
}

/// The conflicts that broke one rule, after decisions of one directive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConflictStatistics {
    /// How many there were. Beyond the first thousand of a solver, it is estimated by sampling.
    pub conflicts: u64,
    /// The rule with one instance, if one was found.
    pub sample: Option<Violation>,
    /// Where the directive is written, unless the fallback or the host decided.
    pub directive: Option<Location>,
}

/// What is known of the least and the greatest integer that an argument has in any answer set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// The extremes among the answer sets found so far, if any has such an atom.
    pub found: Option<RangeInclusive<i64>>,
    /// No answer set has an integer outside this, and with `None` none has such an atom.
    pub possible: Option<RangeInclusive<i64>>,
}

impl Extent {
    /// Whether the two agree, as they do unless a limit or an interrupt has ended the call.
    pub fn is_exact(&self) -> bool {
        self.found == self.possible
    }
}
