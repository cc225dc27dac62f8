//! Explanations and repairs.

use std::ffi::c_char;

use super::error::hunch_error;
use super::failure::Result;
use super::list::hunch_list;
use super::pointer::borrow;
use super::record::{Parts, free_record, give_record, hunch_location};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::step::{HUNCH_VALUE_FALSE, HUNCH_VALUE_TRUE, HUNCH_VALUE_UNASSIGNED, hunch_value};
use super::term::{hunch_term, keep_term};
use super::text_table::TextTable;
use crate::base::Buffer;
use crate::{Reason, ReasonKind, Term};

/// What a member of an explanation or a repair is: one of HUNCH_REASON_*.
pub type hunch_reason_kind = i32;

/// One of the host's assumptions.
pub const HUNCH_REASON_ASSUMPTION: hunch_reason_kind = 0;
/// The value of an external atom, whether the host or the program has given it.
pub const HUNCH_REASON_EXTERNAL: hunch_reason_kind = 1;
/// An instance of an integrity constraint.
pub const HUNCH_REASON_CONSTRAINT: hunch_reason_kind = 2;
/// An instance of the bounds of a choice, or of an aggregate in a head.
pub const HUNCH_REASON_BOUNDS: hunch_reason_kind = 3;

/// A record: a variable of a statement, with its value in an instance.
#[repr(C)]
pub struct hunch_variable {
    /// Its name.
    pub name: *const c_char,
    /// Its value.
    pub value: *const hunch_term,
}

/// A record: a member of an explanation or of a repair.
#[repr(C)]
pub struct hunch_reason {
    /// One of HUNCH_REASON_*.
    pub kind: hunch_reason_kind,
    /// HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for an assumption or an external, and otherwise HUNCH_VALUE_UNASSIGNED.
    pub value: hunch_value,
    /// The atom of an assumption or an external, and otherwise NULL.
    pub atom: *const hunch_term,
    /// For an assumption, its position in the latest call of hunch_solver_assume, counted from 0.
    pub position: u64,
    /// Where the statement is written, or NULL for an assumption.
    pub location: *const hunch_location,
    /// The statement as it is written, on one line. It is empty for an assumption.
    pub statement: *const c_char,
    /// All of this as one line for a person. It begins with `file:line:column: ` if there is a location.
    pub report: *const c_char,
    /// For an instance, the number of its statement's global variables, and otherwise 0.
    pub variable_count: usize,
    /// Those variables, in the order of the text. In a program part, its parameters count too, and come first.
    pub variables: *const *const hunch_variable,
}

/// A record: an explanation or a repair.
#[repr(C)]
pub struct hunch_reasons {
    /// The number of members.
    pub count: usize,
    /// The externals, then the assumptions, and then the instances in the order of their statements.
    pub items: *const *const hunch_reason,
}

impl hunch_reason {
    fn new((reason, report): &(Reason, String), parts: &mut Parts) -> Self {
        let variable = |(name, value): &(String, Term), parts: &mut Parts| hunch_variable {
            name: parts.message(name),
            value: keep_term(parts, value),
        };
        Self {
            kind: match reason.kind {
                ReasonKind::Assumption => HUNCH_REASON_ASSUMPTION,
                ReasonKind::External => HUNCH_REASON_EXTERNAL,
                ReasonKind::Constraint => HUNCH_REASON_CONSTRAINT,
                ReasonKind::Bounds => HUNCH_REASON_BOUNDS,
            },
            value: match reason.literal {
                Some((_, true)) => HUNCH_VALUE_TRUE,
                Some((_, false)) => HUNCH_VALUE_FALSE,
                None => HUNCH_VALUE_UNASSIGNED,
            },
            atom: reason.literal.as_ref().map(|(atom, _)| keep_term(parts, atom)).unwrap_or_default(),
            position: reason.position.unwrap_or(0) as u64,
            location: reason.location.as_ref().map(|location| parts.location(location)).unwrap_or_default(),
            statement: parts.message(&reason.statement),
            report: parts.message(report),
            variable_count: reason.variables.len(),
            variables: parts.rows(&reason.variables, variable),
        }
    }
}

fn give_reasons(reasons: Vec<Reason>) -> Result<*mut hunch_reasons> {
    let reported = reasons.into_iter().map(|reason| TextTable::single(&reason).map(|report| (reason, report)));
    let reported = reported.collect::<Result<Buffer<_>>>()?;
    Ok(give_record(|parts| hunch_reasons { count: reported.len(), items: parts.rows(&reported, hunch_reason::new) }))
}

/// After a search that found no answer set, tells why: gives assumptions, values of externals, and instances of
/// constraints and of choice bounds that have no answer set together, and of which none can be left out. There are none
/// if the other rules have no answer set by themselves.
///
/// @param solver The solver.
/// @param reasons Receives an owned record.
/// @param error INVALID_STATE at any other time; the search errors, but none of them ends the solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_explain(
    solver: *mut hunch_solver,
    reasons: *mut *mut hunch_reasons,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, reasons, error, |solver| give_reasons(solver.explain()?))
}

/// After a search that found no answer set, gives the next minimal set of choices without which there is one. The
/// choices are the assumptions, and the externals that the host has made true or false. To give up an external is to
/// leave it to the search. A new search, or other kept atoms, start the listing over.
///
/// @param solver The solver.
/// @param kept The atoms whose choices must not be given up, or NULL for none. The list stays the caller's.
/// @param repair Receives an owned record, or NULL (with HUNCH_OK) if there is no further repair.
/// @param error INVALID_STATE at any other time; INVALID_ARGUMENT if a term is no atom; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_next_repair(
    solver: *mut hunch_solver,
    kept: *const hunch_list,
    repair: *mut *mut hunch_reasons,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, repair, error, |solver| {
        let kept = if kept.is_null() { &[][..] } else { &borrow(kept)?.terms };
        Ok(solver.next_repair(kept)?.map(give_reasons).transpose()?.unwrap_or_default())
    })
}

/// Frees an explanation or a repair, with all its items.
///
/// @param reasons An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_reasons_free(reasons: *mut hunch_reasons) {
    free_record(reasons)
}
