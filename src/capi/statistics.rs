//! Statistics of the whole solver, of its directives and of its rules.

use std::time::Duration;

use super::error::hunch_error;
use super::record::{Parts, free_record, give_record, hunch_location};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::step::{hunch_violation, keep_violation};
use crate::{ConflictStatistics, DirectiveStatistics, Regime, RuleStatistics, Statistics};

/// How a rule is instantiated: one of HUNCH_REGIME_*.
pub type hunch_regime = i32;

/// It is evaluated to facts before the search.
pub const HUNCH_REGIME_FACTS: hunch_regime = 0;
/// It is instantiated in full before the search.
pub const HUNCH_REGIME_EAGER: hunch_regime = 1;
/// It is instantiated when its positive body holds.
pub const HUNCH_REGIME_LAZY: hunch_regime = 2;
/// It is a choice rule whose instances do not exist until something names them.
pub const HUNCH_REGIME_IMPLICIT: hunch_regime = 3;

/// A record: the work of a solver since it was made.
#[repr(C)]
pub struct hunch_statistics {
    /// Models found.
    pub models: u64,
    /// Decisions made.
    pub decisions: u64,
    /// Those of them that followed a directive.
    pub directive_decisions: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// Restarts made.
    pub restarts: u64,
    /// Literals propagated.
    pub propagations: u64,
    /// Atoms known to be true before the search.
    pub facts: u64,
    /// Variables of the search.
    pub variables: u64,
    /// Nogoods that came from the program.
    pub nogoods: u64,
    /// Learned nogoods that are kept now.
    pub learned_nogoods: u64,
    /// How often lazy rules were made eager.
    pub promotions: u64,
    /// An estimate of the memory in use.
    pub memory_bytes: u64,
    /// The time spent on facts and eager rules.
    pub grounding_nanoseconds: u64,
    /// The time spent on the search, with the lazy rules.
    pub solving_nanoseconds: u64,
}

/// A record: the work that one directive has caused.
#[repr(C)]
pub struct hunch_directive_row {
    /// Decisions made.
    pub decisions: u64,
    /// Those of them that were undone.
    pub undone: u64,
    /// The time spent finding its instances, estimated by sampling.
    pub nanoseconds: u64,
    /// Where it is written.
    pub location: *const hunch_location,
    /// The number of the directive.
    pub directive: u32,
}

/// A record: the work that one rule has caused.
#[repr(C)]
pub struct hunch_rule_row {
    /// The instances found. A lazy one counts each time it is found.
    pub instances: u64,
    /// The time spent finding them, estimated by sampling.
    pub nanoseconds: u64,
    /// Where it is written.
    pub location: *const hunch_location,
    /// One of HUNCH_REGIME_*: the laziest among the parts of the rule.
    pub regime: hunch_regime,
}

/// A record: the conflicts that broke one rule, after decisions of one directive.
#[repr(C)]
pub struct hunch_conflict_row {
    /// How many there were. Beyond the first thousand of a solver, it is estimated by sampling.
    pub conflicts: u64,
    /// The rule with one instance, or NULL if none was found.
    pub sample: *const hunch_violation,
    /// Where the directive is written, or NULL if the solver's own order or the host decided.
    pub directive: *const hunch_location,
}

/// A record: where in the program the work of a solver went.
#[repr(C)]
pub struct hunch_profile {
    /// The number of rows for directives.
    pub directive_count: usize,
    /// A row for each directive without one of clingo's modifiers.
    pub directives: *const *const hunch_directive_row,
    /// The number of rows for rules.
    pub rule_count: usize,
    /// A row for each rule, once grounding has begun.
    pub rules: *const *const hunch_rule_row,
    /// The number of rows for conflicts.
    pub conflict_count: usize,
    /// The most frequent first. The conflicts of steps are counted, and with the option "diagnose" all.
    pub conflicts: *const *const hunch_conflict_row,
}

fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl hunch_statistics {
    pub fn new(statistics: &Statistics) -> Self {
        Self {
            models: statistics.models,
            decisions: statistics.decisions,
            directive_decisions: statistics.directive_decisions,
            conflicts: statistics.conflicts,
            restarts: statistics.restarts,
            propagations: statistics.propagations,
            facts: statistics.facts,
            variables: statistics.variables,
            nogoods: statistics.nogoods,
            learned_nogoods: statistics.learned_nogoods,
            promotions: statistics.promotions,
            memory_bytes: statistics.memory,
            grounding_nanoseconds: nanoseconds(statistics.grounding_time),
            solving_nanoseconds: nanoseconds(statistics.solving_time),
        }
    }
}

impl hunch_directive_row {
    fn new(row: &DirectiveStatistics, parts: &mut Parts) -> Self {
        Self {
            decisions: row.decisions,
            undone: row.undone,
            nanoseconds: nanoseconds(row.time),
            location: parts.location(&row.location),
            directive: row.directive.0,
        }
    }
}

impl hunch_conflict_row {
    fn new(row: &ConflictStatistics, parts: &mut Parts) -> Self {
        Self {
            conflicts: row.conflicts,
            sample: keep_violation(row.sample.as_ref(), parts),
            directive: row.directive.as_ref().map(|location| parts.location(location)).unwrap_or_default(),
        }
    }
}

impl hunch_rule_row {
    fn new(row: &RuleStatistics, parts: &mut Parts) -> Self {
        Self {
            instances: row.instances,
            nanoseconds: nanoseconds(row.time),
            location: parts.location(&row.location),
            regime: match row.regime {
                Regime::Facts => HUNCH_REGIME_FACTS,
                Regime::Eager => HUNCH_REGIME_EAGER,
                Regime::Lazy => HUNCH_REGIME_LAZY,
                Regime::Implicit => HUNCH_REGIME_IMPLICIT,
            },
        }
    }
}

/// Reads the totals of the work done so far.
///
/// @param solver The solver.
/// @param statistics Receives an owned record.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_statistics(
    solver: *mut hunch_solver,
    statistics: *mut *mut hunch_statistics,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, statistics, error, |solver| Ok(give_record(|_| hunch_statistics::new(&solver.statistics()))))
}

/// Frees statistics.
///
/// @param statistics An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_statistics_free(statistics: *mut hunch_statistics) {
    free_record(statistics)
}

/// Reads the work done so far for each directive and each rule.
///
/// @param solver The solver.
/// @param profile Receives an owned record.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_profile(
    solver: *mut hunch_solver,
    profile: *mut *mut hunch_profile,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, profile, error, |solver| {
        let (directives, rules) = (solver.directive_statistics(), solver.rule_statistics());
        let conflicts = solver.conflict_statistics();
        Ok(give_record(|parts| hunch_profile {
            directive_count: directives.len(),
            directives: parts.rows(&directives, hunch_directive_row::new),
            rule_count: rules.len(),
            rules: parts.rows(&rules, hunch_rule_row::new),
            conflict_count: conflicts.len(),
            conflicts: parts.rows(&conflicts, hunch_conflict_row::new),
        }))
    })
}

/// Frees a profile, with all its rows.
///
/// @param profile An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_profile_free(profile: *mut hunch_profile) {
    free_record(profile)
}
