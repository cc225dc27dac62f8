//! Debugging directives: which would fire next, and why another does not.

use std::ffi::c_char;

use super::error::hunch_error;
use super::pointer::borrow;
use super::record::{Parts, free_record, give_record, hunch_location};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::step::hunch_step;
use super::term::hunch_term;
use crate::{Obstacle, ObstacleKind};

/// What stands between a directive and an atom: one of HUNCH_OBSTACLE_*.
pub type hunch_obstacle_kind = i32;

/// Nothing: the directive is applicable, though another may have a higher priority.
pub const HUNCH_OBSTACLE_NONE: hunch_obstacle_kind = 0;
/// The atom is already T or F.
pub const HUNCH_OBSTACLE_HEAD_ASSIGNED: hunch_obstacle_kind = 1;
/// A literal of the condition fails.
pub const HUNCH_OBSTACLE_CONDITION_FAILS: hunch_obstacle_kind = 2;
/// The condition holds, but no applicable rule could derive the atom.
pub const HUNCH_OBSTACLE_NO_APPLICABLE_RULE: hunch_obstacle_kind = 3;

/// A record: decisions that directives could make now.
#[repr(C)]
pub struct hunch_decisions {
    /// The number of decisions.
    pub count: usize,
    /// Each as the step that it would be: of kind HUNCH_STEP_DECISION, and with a cause.
    pub items: *const *const hunch_step,
}

/// A record: why one directive does not decide an atom now.
#[repr(C)]
pub struct hunch_obstacle {
    /// One of HUNCH_OBSTACLE_*.
    pub kind: hunch_obstacle_kind,
    /// The number of the directive.
    pub directive: u32,
    /// Where the failing literal is written, or else the directive.
    pub location: *const hunch_location,
    /// The reason in words.
    pub message: *const c_char,
}

/// A record: an obstacle for each directive whose head matches an atom.
#[repr(C)]
pub struct hunch_obstacles {
    /// The number of obstacles.
    pub count: usize,
    /// The obstacles.
    pub items: *const *const hunch_obstacle,
}

impl hunch_obstacle {
    fn new(obstacle: &Obstacle, parts: &mut Parts) -> Self {
        Self {
            kind: match obstacle.kind {
                ObstacleKind::None => HUNCH_OBSTACLE_NONE,
                ObstacleKind::HeadAssigned => HUNCH_OBSTACLE_HEAD_ASSIGNED,
                ObstacleKind::ConditionFails => HUNCH_OBSTACLE_CONDITION_FAILS,
                ObstacleKind::NoApplicableRule => HUNCH_OBSTACLE_NO_APPLICABLE_RULE,
            },
            directive: obstacle.directive.0,
            location: parts.location(&obstacle.location),
            message: parts.message(&obstacle.message),
        }
    }
}

/// Lists the applicable directives of highest priority, best first.
///
/// @param solver The solver.
/// @param most How many to list at most.
/// @param decisions Receives an owned record.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_best_directives(
    solver: *mut hunch_solver,
    most: usize,
    decisions: *mut *mut hunch_decisions,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, decisions, error, |solver| {
        let best = solver.best_directives(most)?;
        Ok(give_record(|parts| hunch_decisions { count: best.len(), items: parts.rows(&best, hunch_step::decision) }))
    })
}

/// Frees decisions, with all their items.
///
/// @param decisions An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_decisions_free(decisions: *mut hunch_decisions) {
    free_record(decisions)
}

/// Tells, for each directive whose head matches an atom, what keeps it from deciding the atom now.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's.
/// @param obstacles Receives an owned record.
/// @param error INVALID_ARGUMENT if the term is no atom; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_why_not(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    obstacles: *mut *mut hunch_obstacles,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, obstacles, error, |solver| {
        let found = solver.why_not(borrow(atom)?)?;
        Ok(give_record(|parts| hunch_obstacles { count: found.len(), items: parts.rows(&found, hunch_obstacle::new) }))
    })
}

/// Frees obstacles, with all their items.
///
/// @param obstacles An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_obstacles_free(obstacles: *mut hunch_obstacles) {
    free_record(obstacles)
}
