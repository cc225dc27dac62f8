//! Lists of terms, which cross the boundary in one call.

use std::ffi::c_char;
use std::sync::OnceLock;

use super::boundary::{call, produce};
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::packed::{Packed, hunch_packed, unpack};
use super::pointer::{Handle, borrow, fill, free, give, lend, write_optional};
use super::status::{HUNCH_ERROR_BUFFER_TOO_SMALL, hunch_status};
use super::term::{clone_terms, hunch_term};
use super::text_table::TextTable;
use crate::Term;
use crate::base::Buffer;

/// A sequence of terms. It is immutable, and independent of whatever it came from.
pub struct hunch_list;

impl Handle for hunch_list {
    type Value = List;
    const NAME: &'static str = "the list";
}

/// The terms, and the other forms of them that have been lent to the host.
pub struct List {
    pub terms: Vec<Term>,
    text: OnceLock<TextTable>,
    packed: OnceLock<Packed>,
}

impl List {
    pub fn new(terms: Vec<Term>) -> Self {
        Self { terms, text: OnceLock::new(), packed: OnceLock::new() }
    }

    pub fn copy_of(terms: &[Term]) -> Self {
        Self::new(Buffer::from(terms).into())
    }
}

/// Threads may race to make the value. The first to finish wins, and the others get the same.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

fn integer_rows(terms: &[Term], arity: usize) -> Result<Buffer<i64>> {
    let mut values = Buffer::default();
    for (index, term) in terms.iter().enumerate() {
        let start = values.len();
        values.extend(term.arguments().iter().filter_map(Term::as_integer));
        if term.name().is_none() || term.arguments().len() != arity || values.len() - start != arity {
            return Err(Failure::invalid(format!("the term at index {index} is not a function of {arity} integers")));
        }
    }
    Ok(values)
}

/// Makes a list of terms.
///
/// @param terms, count The terms, which stay the caller's.
/// @param list Receives an owned list.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_new(
    terms: *const *const hunch_term,
    count: usize,
    list: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(list, error, || Ok(give(List::new(clone_terms(terms, count)?))))
}

/// Makes a list of any number of terms, of any shape, in one call.
///
/// @param packed The terms. The struct and its arrays stay the caller's.
/// @param list Receives an owned list.
/// @param error INVALID_ARGUMENT if the nodes or texts are malformed, or a program could not use a name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_unpack(
    packed: *const hunch_packed,
    list: *mut *mut hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(list, error, || Ok(give(List::new(unpack(packed)?))))
}

/// Frees a list.
///
/// @param list An owned list, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_free(list: *mut hunch_list) {
    free(list)
}

/// The number of terms.
///
/// @param list The list, or NULL.
/// @return The number, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_count(list: *const hunch_list) -> usize {
    borrow(list).map_or(0, |list| list.terms.len())
}

/// One of the terms.
///
/// @param list The list, or NULL.
/// @param index The position, counted from 0.
/// @return A term that is borrowed from the list, or NULL if there is no such term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_get(list: *const hunch_list, index: usize) -> *const hunch_term {
    borrow(list).ok().and_then(|list| list.terms.get(index)).map(lend).unwrap_or_default()
}

/// Writes all terms as in a program, in one call. Term `i` is the C string at `text + offsets[i]`.
///
/// @param list The list.
/// @param text, offsets Receive a text table with a text for each term. Both are borrowed from the list.
/// @param error SIZE_LIMIT if the text would take 2 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_format(
    list: *const hunch_list,
    text: *mut *const c_char,
    offsets: *mut *const u64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    write_optional(offsets, std::ptr::null());
    produce(text, error, || {
        let list = borrow(list)?;
        if offsets.is_null() {
            return Err(Failure::null("the place for the offsets"));
        }
        let table = cached(&list.text, || TextTable::of(&list.terms))?;
        write_optional(offsets, table.offsets());
        Ok(table.text())
    })
}

/// Gives all terms with their structure, in one call.
///
/// @param list The list.
/// @param packed Is filled in. Its arrays are borrowed from the list.
/// @param error SIZE_LIMIT if the nodes or the texts would take 2 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_pack(
    list: *const hunch_list,
    packed: *mut hunch_packed,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(packed, error, || {
        let list = borrow(list)?;
        cached(&list.packed, || Packed::of(&list.terms)).map(Packed::view)
    })
}

/// Copies the arguments of atoms that hold only integers, in one call: `in(1,2) in(3,4)` gives 1, 2, 3, 4.
///
/// @param list The list.
/// @param arity The number of arguments of each atom.
/// @param values, capacity The caller's array, and the number of integers that it has room for.
/// @param error INVALID_ARGUMENT if a term is not a function of `arity` integers; BUFFER_TOO_SMALL if the capacity is
///     less than `arity * hunch_list_count(list)`. The array is then left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_list_integers(
    list: *const hunch_list,
    arity: usize,
    values: *mut i64,
    capacity: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        let rows = integer_rows(&borrow(list)?.terms, arity)?;
        if rows.len() > capacity {
            let message = format!("there are {} integers, and the array has room for {capacity}", rows.len());
            return Err(Failure::new(HUNCH_ERROR_BUFFER_TOO_SMALL, message));
        }
        fill(values, &rows)
    })
}
