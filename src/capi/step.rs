//! Taking single steps, and what a host can see and do between two of them.

use std::ffi::c_char;

use super::boundary::call;
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::guard::exclusive;
use super::pointer::{borrow, sized_str};
use super::program::number_directive;
use super::record::{Parts, free_record, give_record, hunch_location};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::term::{hunch_term, keep_term};
use crate::{Cause, Decision, DirectiveId, Solver, Step, Value, Violation};

/// The value of an atom: one of HUNCH_VALUE_*.
pub type hunch_value = i32;

/// F: false.
pub const HUNCH_VALUE_FALSE: hunch_value = 0;
/// T: true, and derived.
pub const HUNCH_VALUE_TRUE: hunch_value = 1;
/// M: true, but not yet derived.
pub const HUNCH_VALUE_MUST_BE_TRUE: hunch_value = 2;
/// Neither true nor false so far.
pub const HUNCH_VALUE_UNASSIGNED: hunch_value = 3;

/// What happened in a step: one of HUNCH_STEP_*.
pub type hunch_step_kind = i32;

/// An atom was decided, and the consequences were propagated.
pub const HUNCH_STEP_DECISION: hunch_step_kind = 1;
/// The solver decided something that is no atom of the program, or took the other branch of an earlier decision.
pub const HUNCH_STEP_INTERNAL: hunch_step_kind = 2;
/// A directive made false, all at once, the instances of a large choice rule that nothing else has named.
pub const HUNCH_STEP_BULK: hunch_step_kind = 3;
/// The solver met a conflict, learned from it and jumped back.
pub const HUNCH_STEP_CONFLICT: hunch_step_kind = 4;
/// The search started over, keeping what it has learned.
pub const HUNCH_STEP_RESTART: hunch_step_kind = 5;
/// An answer set was found. hunch_solver_model gives it.
pub const HUNCH_STEP_MODEL: hunch_step_kind = 6;
/// There is no further answer set.
pub const HUNCH_STEP_EXHAUSTED: hunch_step_kind = 7;

/// A record: the instance of a directive that a decision follows.
#[repr(C)]
pub struct hunch_cause {
    /// The weight of the instance.
    pub weight: i64,
    /// The level of the instance.
    pub level: i64,
    /// Where the directive is written.
    pub location: *const hunch_location,
    /// The number of the directive.
    pub directive: u32,
}

/// A record: the instance of a rule that a conflict breaks, or else that has forced one of its literals.
#[repr(C)]
pub struct hunch_violation {
    /// Where the rule is written.
    pub location: *const hunch_location,
    /// The literals of its body, without aggregates and comparisons, as in `day(3), not open(3)`.
    pub instance: *const c_char,
}

/// A record: what happened in one step. Fields that its kind has no use for are 0 or NULL.
#[repr(C)]
#[derive(Default)]
pub struct hunch_step {
    /// One of HUNCH_STEP_*.
    pub kind: hunch_step_kind,
    /// DECISION: HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE.
    pub value: hunch_value,
    /// DECISION: the atom.
    pub atom: *const hunch_term,
    /// DECISION and BULK: the directive behind it, or NULL if the solver's own order decided.
    pub cause: *const hunch_cause,
    /// CONFLICT: the decision level of the conflict.
    pub from_level: u32,
    /// CONFLICT: the decision level after the jump.
    pub to_level: u32,
    /// CONFLICT: the rule instance that it broke, or NULL if none was found.
    pub violation: *const hunch_violation,
}

impl hunch_step {
    fn new(step: &Step, parts: &mut Parts) -> Self {
        let plain = |kind| Self { kind, ..Self::default() };
        match *step {
            Step::Decision(ref decision) => Self::decision(decision, parts),
            Step::Internal => plain(HUNCH_STEP_INTERNAL),
            Step::Bulk(ref cause) => Self { cause: keep_cause(cause, parts), ..plain(HUNCH_STEP_BULK) },
            Step::Conflict { from_level, to_level, ref violation } => {
                let violation = keep_violation(violation.as_ref(), parts);
                Self { from_level, to_level, violation, ..plain(HUNCH_STEP_CONFLICT) }
            }
            Step::Restart => plain(HUNCH_STEP_RESTART),
            Step::Model => plain(HUNCH_STEP_MODEL),
            Step::Exhausted => plain(HUNCH_STEP_EXHAUSTED),
        }
    }

    pub fn decision(decision: &Decision, parts: &mut Parts) -> Self {
        Self {
            kind: HUNCH_STEP_DECISION,
            value: decision.value.into(),
            atom: keep_term(parts, &decision.atom),
            cause: decision.cause.as_ref().map(|cause| keep_cause(cause, parts)).unwrap_or_default(),
            ..Self::default()
        }
    }
}

fn keep_cause(cause: &Cause, parts: &mut Parts) -> *const hunch_cause {
    let location = parts.location(&cause.location);
    parts.keep(hunch_cause { weight: cause.weight, level: cause.level, location, directive: cause.directive.0 })
}

pub fn keep_violation(violation: Option<&Violation>, parts: &mut Parts) -> *const hunch_violation {
    let Some(Violation { location, instance }) = violation else { return std::ptr::null() };
    let record = hunch_violation { location: parts.location(location), instance: parts.message(instance) };
    parts.keep(record)
}

pub fn truth(value: hunch_value) -> Result<bool> {
    match value {
        HUNCH_VALUE_FALSE => Ok(false),
        HUNCH_VALUE_TRUE => Ok(true),
        _ => Err(Failure::invalid(format!("an atom cannot be given the value {value} here"))),
    }
}

/// Takes one step: a decision with its propagation, or a conflict with its backjump. Steps and hunch_solver_solve can
/// be mixed freely in one search.
///
/// @param solver The solver.
/// @param step Receives an owned record.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_step(
    solver: *mut hunch_solver,
    step: *mut *mut hunch_step,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, step, error, |solver| {
        let step = solver.step()?;
        Ok(give_record(|parts| hunch_step::new(&step, parts)))
    })
}

/// Frees a step.
///
/// @param step An owned record from hunch_solver_step, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_step_free(step: *mut hunch_step) {
    free_record(step)
}

/// Reads the value that an atom has now, whether it is shown or not. One that only a lazy constraint rules out may
/// still read as unassigned.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's.
/// @param value Receives one of HUNCH_VALUE_*.
/// @param error INVALID_ARGUMENT if the term is no atom; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_value(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    value: *mut hunch_value,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, value, error, |solver| {
        Ok(match solver.value(borrow(atom)?)? {
            Value::False => HUNCH_VALUE_FALSE,
            Value::True => HUNCH_VALUE_TRUE,
            Value::MustBeTrue => HUNCH_VALUE_MUST_BE_TRUE,
            Value::Unassigned => HUNCH_VALUE_UNASSIGNED,
        })
    })
}

/// Decides an atom as a directive would, and propagates. Like any decision, it may be undone later, and it loses no
/// answer set. An atom that is decided true while no applicable rule derives it becomes M.
///
/// @param solver The solver.
/// @param atom The atom, which stays the caller's.
/// @param value HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE.
/// @param error INVALID_ARGUMENT for another value, or if the term is no atom; INVALID_STATE if the atom cannot be
///     decided any more, the next step is a conflict, or the search is at a model or exhausted; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_decide(
    solver: *mut hunch_solver,
    atom: *const hunch_term,
    value: hunch_value,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.decide(borrow(atom)?, truth(value)?)?)))
}

/// Adds a directive to this solver alone. It counts from the next step on.
///
/// @param solver The solver.
/// @param text, size One `#heuristic` statement without one of clingo's modifiers.
/// @param directive Receives the number, which follows those of the program. May be NULL.
/// @param error SYNTAX, UNSAFE or UNSUPPORTED for any other text, which changes nothing; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_directive(
    solver: *mut hunch_solver,
    text: *const c_char,
    size: usize,
    directive: *mut u32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let add = |solver: &mut Solver| Ok(solver.add_directive(sized_str(text, size, "the text")?)?);
    call(error, || number_directive(directive, || exclusive(solver, add)))
}

/// Removes a directive from this solver alone. Its decisions stand.
///
/// @param solver The solver.
/// @param directive The number of the directive.
/// @param error INVALID_ARGUMENT if the solver has no such directive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_remove_directive(
    solver: *mut hunch_solver,
    directive: u32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.remove_directive(DirectiveId(directive))?)))
}
