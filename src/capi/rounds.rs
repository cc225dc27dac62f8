//! Growing a program as clingo does, and listing what it has.

use std::ffi::{c_char, c_void};

use super::assume::valued_atoms;
use super::boundary::call;
use super::error::hunch_error;
use super::failure::Failure;
use super::function::{UserData, host_function, hunch_function_callback, hunch_release_callback};
use super::guard::exclusive;
use super::list::{List, hunch_list};
use super::pointer::{borrow, c_str, give, sized_str};
use super::program::{give_program, hunch_program};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::step::hunch_value;
use super::term::hunch_term;
use crate::Listing;

/// Adds statements to their parts, where they wait for hunch_solver_ground. That goes for those of `base` too.
/// `#const`, `#defined` and `#show` with a signature count from the next change on.
///
/// @param solver The solver.
/// @param name What locations call this text, in place of a file.
/// @param text, size The statements.
/// @param error The load errors; INVALID_STATE under the option single-shot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_text(
    solver: *mut hunch_solver,
    name: *const c_char,
    text: *const c_char,
    size: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        exclusive(solver, |solver| Ok(solver.add_text(c_str(name, "the name")?, sized_str(text, size, "the text")?)?))
    })
}

/// The same for the statements in a file.
///
/// @param solver The solver.
/// @param path The path of the file.
/// @param error The load errors; INVALID_STATE under the option single-shot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_file(
    solver: *mut hunch_solver,
    path: *const c_char,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.add_file(c_str(path, "the path")?)?)))
}

/// Adds parts with clingo's meaning: their rules see only the atoms that can be derived by now, and never those of a
/// later call. The `base` of the program that the solver was made from counts as grounded. This is a change, so rules
/// are instantiated only when a search needs them.
///
/// @param solver The solver.
/// @param parts Terms such as `base` and `step(3)`, which stay the caller's. An unknown part adds nothing.
/// @param error INVALID_ARGUMENT if a term is no name with arguments; the change errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_ground(
    solver: *mut hunch_solver,
    parts: *const hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.ground(&borrow(parts)?.terms)?)))
}

/// Computes each `@name(...)` that the program has not defined, in the parts that are grounded from now on. The
/// function gets the name as a string, and then the arguments. All else is as for hunch_program_define_function.
///
/// @param solver The solver.
/// @param function, data, release The callback. It is released when no program or solver has it any more.
/// @param error INVALID_STATE under the option single-shot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_context(
    solver: *mut hunch_solver,
    function: hunch_function_callback,
    data: *mut c_void,
    release: hunch_release_callback,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let user = UserData { data, release };
    call(error, || {
        let evaluate = host_function(function, user)?;
        exclusive(solver, |solver| Ok(solver.set_context(evaluate)?))
    })
}

/// Gives the solver's program with all changes so far, for solvers with other options. The values of externals are not
/// part of it.
///
/// @param solver The solver.
/// @param program Receives an owned program.
/// @param error INVALID_STATE under the option single-shot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_to_program(
    solver: *mut hunch_solver,
    program: *mut *mut hunch_program,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, program, error, |solver| Ok(give_program(solver.to_program()?)))
}

/// Rules out, for the rest of this search, the answer sets in which all these atoms have these values. The next search
/// starts without the nogoods that have been learned so far.
///
/// @param solver The solver.
/// @param atoms, values, count As for hunch_solver_assume.
/// @param error INVALID_ARGUMENT as there; UNSUPPORTED if choices are grounded lazily, and the search has reported
///     answer sets that it does not remember: under grounding=lazy, or after 65,536 of them; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_add_nogood(
    solver: *mut hunch_solver,
    atoms: *const *const hunch_term,
    values: *const hunch_value,
    count: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(solver, |solver| Ok(solver.add_nogood(&valued_atoms(atoms, values, count)?)?)))
}

/// What hunch_solver_list gives: one of HUNCH_LIST_*.
pub type hunch_listing = i32;

/// The atoms of the answer set that the search stands at, whether they are shown or not.
pub const HUNCH_LIST_TRUE_ATOMS: hunch_listing = 0;
/// The terms that `#show term : body.` shows in that answer set.
pub const HUNCH_LIST_TRUE_TERMS: hunch_listing = 1;
/// The terms that such statements could show.
pub const HUNCH_LIST_POSSIBLE_TERMS: hunch_listing = 2;
/// The atoms that grounding has found to be facts.
pub const HUNCH_LIST_FACTS: hunch_listing = 3;
/// The atoms that are external.
pub const HUNCH_LIST_EXTERNALS: hunch_listing = 4;
/// A pair such as `("-p",2)` for each predicate that the program mentions.
pub const HUNCH_LIST_PREDICATES: hunch_listing = 5;
/// The same for those that are shown.
pub const HUNCH_LIST_SHOWN_PREDICATES: hunch_listing = 6;
/// A pair such as `(n,3)` for each constant.
pub const HUNCH_LIST_CONSTANTS: hunch_listing = 7;
/// Under the option keep-scripts, a tuple for each `#script`: its language, its code, its file and its line. The
/// library never runs one.
pub const HUNCH_LIST_SCRIPTS: hunch_listing = 8;

/// Lists atoms, terms or declarations. The search goes on where it was.
///
/// @param solver The solver.
/// @param listing One of HUNCH_LIST_*.
/// @param terms Receives an owned list.
/// @param error INVALID_ARGUMENT for any other listing; INVALID_STATE for what is true, unless the search stands at an
///     answer set, and for constants and scripts under the option single-shot; the search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_list(
    solver: *mut hunch_solver,
    listing: hunch_listing,
    terms: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, terms, error, |solver| {
        let listing = match listing {
            HUNCH_LIST_TRUE_ATOMS => Listing::TrueAtoms,
            HUNCH_LIST_TRUE_TERMS => Listing::TrueTerms,
            HUNCH_LIST_POSSIBLE_TERMS => Listing::PossibleTerms,
            HUNCH_LIST_FACTS => Listing::Facts,
            HUNCH_LIST_EXTERNALS => Listing::Externals,
            HUNCH_LIST_PREDICATES => Listing::Predicates,
            HUNCH_LIST_SHOWN_PREDICATES => Listing::ShownPredicates,
            HUNCH_LIST_CONSTANTS => Listing::Constants,
            HUNCH_LIST_SCRIPTS => Listing::Scripts,
            _ => return Err(Failure::invalid(format!("{listing} is none of HUNCH_LIST_*"))),
        };
        Ok(give(List::new(solver.list(listing)?)))
    })
}
