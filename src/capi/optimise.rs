//! The calls that are about costs.

use super::assume::valued_atoms;
use super::boundary::call;
use super::error::hunch_error;
use super::guard::exclusive;
use super::model::{IndexedModel, give_model, hunch_model};
use super::pointer::array;
use super::record::{free_record, give_record};
use super::solver::{ask, hunch_solver};
use super::status::hunch_status;
use super::step::hunch_value;
use super::term::hunch_term;
use crate::Solver;

/// A record: some integers.
#[repr(C)]
pub struct hunch_integers {
    /// The number of integers.
    pub count: usize,
    /// The integers.
    pub values: *const i64,
}

/// A record: some models.
#[repr(C)]
pub struct hunch_models {
    /// The number of models.
    pub count: usize,
    /// The models, best first.
    pub items: *const *const hunch_model,
}

fn give_integers(values: Vec<i64>) -> *mut hunch_integers {
    give_record(|parts| hunch_integers { count: values.len(), values: parts.array(values) })
}

/// Searches for better models until the best is proven optimal, or a limit or an interrupt ends the call, and gives the
/// best of this search. hunch_model_is_optimal tells which it was. The limits are for the whole call, and a further
/// call goes on from there. Without costs, it gives the first model.
///
/// @param solver The solver.
/// @param model Receives an owned model, or NULL (with HUNCH_OK) if there is no answer set.
/// @param error The search errors, but TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED only while there is no model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_improve(
    solver: *mut hunch_solver,
    model: *mut *mut hunch_model,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, model, error, |solver| Ok(give_model(solver.improve()?)))
}

/// Finds the models of the least costs under the assumptions and the cost bound. A new search starts afterwards.
///
/// @param solver The solver.
/// @param most How many are wanted. There are fewer only if there are no more.
/// @param models Receives an owned record.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_best_models(
    solver: *mut hunch_solver,
    most: usize,
    models: *mut *mut hunch_models,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, models, error, |solver| {
        let best = solver.best_models(most)?;
        Ok(give_record(|parts| hunch_models {
            count: best.len(),
            items: parts.rows(&best, |model, _| IndexedModel::new(model.clone())).cast(),
        }))
    })
}

/// Frees a record of models, with the models.
///
/// @param models An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_models_free(models: *mut hunch_models) {
    free_record(models)
}

/// Gives the priorities that the costs of a model are for, highest first. This grounds the program.
///
/// @param solver The solver.
/// @param priorities Receives an owned record, which is empty if the program does not optimise.
/// @param error The search errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_priorities(
    solver: *mut hunch_solver,
    priorities: *mut *mut hunch_integers,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, priorities, error, |solver| Ok(give_integers(solver.priorities()?)))
}

/// Gives what an optimal model costs at least on each priority, highest first. This takes no further search.
///
/// @param solver The solver.
/// @param bounds Receives an owned record, which is empty until this search has a model with costs.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_lower_bounds(
    solver: *mut hunch_solver,
    bounds: *mut *mut hunch_integers,
    error: *mut *mut hunch_error,
) -> hunch_status {
    ask(solver, bounds, error, |solver| Ok(give_integers(solver.statistics().lower_bounds)))
}

/// Frees a record of integers.
///
/// @param integers An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_integers_free(integers: *mut hunch_integers) {
    free_record(integers)
}

/// Starts a new search. In it and in later ones, models cost at most this much: lexicographically, from the highest
/// priority on. Priorities beyond the end are free, so a count of 0 lifts the bound.
///
/// @param solver The solver.
/// @param bound, count The costs, which stay the caller's.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_set_cost_bound(
    solver: *mut hunch_solver,
    bound: *const i64,
    count: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let set = |solver: &mut Solver| {
        solver.set_cost_bound(array(bound, count, "the bound")?);
        Ok(())
    };
    call(error, || exclusive(solver, set))
}

/// Starts a new search that tries these values first, before any directive, until it has a model. Unlike assumptions
/// they give way where they must, and they are for this search alone. To start from a model, pass its atoms as true.
///
/// @param solver The solver.
/// @param atoms The atoms, which stay the caller's.
/// @param values HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for each atom.
/// @param count The number of atoms and of values.
/// @param error INVALID_ARGUMENT for another value, or if a term is no atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_solver_start_from(
    solver: *mut hunch_solver,
    atoms: *const *const hunch_term,
    values: *const hunch_value,
    count: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let start = |solver: &mut Solver| Ok(solver.start_from(&valued_atoms(atoms, values, count)?)?);
    call(error, || exclusive(solver, start))
}
