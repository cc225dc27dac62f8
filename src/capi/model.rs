//! The model handle.

use std::ffi::c_char;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::boundary::produce;
use super::error::hunch_error;
use super::list::{List, hunch_list};
use super::pointer::{Handle, borrow, c_str, free, give};
use super::status::hunch_status;
use super::term::hunch_term;
use super::unwind::or_zero;
use crate::base::{catch_refusal, reserve};
use crate::{Model, Term};

/// An answer set, or a set of consequences. It is immutable, and outlives its solver.
pub struct hunch_model;

impl Handle for hunch_model {
    type Value = IndexedModel;
    const NAME: &'static str = "the model";
}

pub struct IndexedModel {
    model: Model,
    /// Made when the host first asks about a single atom.
    index: OnceLock<FxHashSet<Term>>,
}

impl IndexedModel {
    pub fn new(model: Model) -> Self {
        Self { model, index: OnceLock::new() }
    }
}

pub fn give_model(model: Option<Model>) -> *mut hunch_model {
    model.map(|model| give(IndexedModel::new(model))).unwrap_or_default()
}

/// Gives the shown atoms and terms, each once, with those of one predicate next to each other.
///
/// @param model The model.
/// @param atoms Receives an owned list.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_atoms(
    model: *const hunch_model,
    atoms: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(atoms, error, || Ok(give(List::copy_of(borrow(model)?.model.atoms()))))
}

/// Gives the shown atoms of one predicate.
///
/// @param model The model.
/// @param name, arity The predicate. A leading `-` is classical negation.
/// @param atoms Receives an owned list, which is empty if there are no such atoms.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_atoms_of(
    model: *const hunch_model,
    name: *const c_char,
    arity: usize,
    atoms: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(atoms, error, || Ok(give(List::copy_of(borrow(model)?.model.atoms_of(c_str(name, "the name")?, arity)))))
}

/// Whether an atom is among the shown ones. After the first call, this takes constant time.
///
/// @param model The model, or NULL.
/// @param atom The atom, or NULL.
/// @return 1 if so, and 0 otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_contains(model: *const hunch_model, atom: *const hunch_term) -> i32 {
    or_zero(|| {
        let IndexedModel { model, index } = borrow(model)?;
        let atom = borrow(atom)?;
        let build = || {
            let mut index = FxHashSet::default();
            reserve(&mut index, model.atoms().len());
            index.extend(model.atoms().iter().cloned());
            index
        };
        // This call has no way to fail, so without room for the index it goes through the atoms.
        let found = catch_refusal(|| Ok(index.get_or_init(build).contains(atom)));
        Ok(found.unwrap_or_else(|_| model.atoms().contains(atom)).into())
    })
}

/// The number of costs, one for each priority.
///
/// @param model The model, or NULL.
/// @return The number, which is 0 for NULL or if the program does not optimise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_cost_count(model: *const hunch_model) -> usize {
    borrow(model).map_or(0, |indexed| indexed.model.costs().len())
}

/// The costs, from the highest priority to the lowest.
///
/// @param model The model, or NULL.
/// @return An array that is borrowed from the model, or NULL if there are no costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_costs(model: *const hunch_model) -> *const i64 {
    let costs = borrow(model).map(|indexed| indexed.model.costs()).unwrap_or_default();
    if costs.is_empty() { std::ptr::null() } else { costs.as_ptr() }
}

/// Whether the costs were proven to be the least possible when the solver gave out this model.
///
/// @param model The model, or NULL.
/// @return 1 if so, and 0 otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_is_optimal(model: *const hunch_model) -> i32 {
    borrow(model).is_ok_and(|indexed| indexed.model.is_optimal()).into()
}

/// Frees a model. Lists that were made from it are not affected.
///
/// @param model An owned model, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_model_free(model: *mut hunch_model) {
    free(model)
}
