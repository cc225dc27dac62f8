//! Single terms.

use std::ffi::c_char;
use std::hash::BuildHasher;
use std::sync::Arc;

use super::boundary::{call, produce};
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::pointer::{Handle, array, borrow, c_str, fill, free, give, lend, sized_str, write_optional};
use super::record::Parts;
use super::status::{HUNCH_ERROR_BUFFER_TOO_SMALL, hunch_status};
use super::text_table::TextTable;
use super::unwind::or_zero;
use crate::base::{Buffer, expect_room, reserve};
use crate::symbol::term::is_identifier;
use crate::{Term, TermView};

/// A ground term or atom. It is immutable, and independent of any program or solver.
pub struct hunch_term;

impl Handle for hunch_term {
    type Value = Term;
    const NAME: &'static str = "the term";
}

/// A copy of the term that lives as long as a record.
pub fn keep_term(parts: &mut Parts, term: &Term) -> *const hunch_term {
    parts.keep(term.clone()).cast()
}

/// What a term is: one of HUNCH_TERM_*.
pub type hunch_term_kind = i32;

/// `#inf`, the least term.
pub const HUNCH_TERM_INFIMUM: hunch_term_kind = 1;
/// An integer.
pub const HUNCH_TERM_INTEGER: hunch_term_kind = 2;
/// A string.
pub const HUNCH_TERM_STRING: hunch_term_kind = 3;
/// A function or an atom. A constant is one without arguments, and a tuple is one whose name is "".
pub const HUNCH_TERM_FUNCTION: hunch_term_kind = 4;
/// `#sup`, the greatest term.
pub const HUNCH_TERM_SUPREMUM: hunch_term_kind = 5;

/// The name of a function as C writes it, with a leading `-` for classical negation. Its terms share one copy.
pub struct Name {
    name: Arc<str>,
    negated: bool,
}

impl Name {
    pub fn new(signed: &str) -> Result<Self> {
        let (negated, name) = split_sign(signed);
        if !name.is_empty() && !is_identifier(name) {
            return Err(Failure::invalid(format!("`{signed}` is not the name of a function or predicate")));
        }
        Ok(Self { name: name.into(), negated })
    }

    pub fn apply(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::from_parts(Arc::clone(&self.name), arguments.into_iter().collect(), self.negated)
    }
}

fn split_sign(signed: &str) -> (bool, &str) {
    signed.strip_prefix('-').map_or((false, signed), |name| (true, name))
}

pub fn sign(negated: bool) -> &'static str {
    if negated { "-" } else { "" }
}

pub fn kind_of(term: &Term) -> hunch_term_kind {
    match term.view() {
        TermView::Infimum => HUNCH_TERM_INFIMUM,
        TermView::Integer(_) => HUNCH_TERM_INTEGER,
        TermView::String(_) => HUNCH_TERM_STRING,
        TermView::Function { .. } => HUNCH_TERM_FUNCTION,
        TermView::Supremum => HUNCH_TERM_SUPREMUM,
    }
}

pub unsafe fn clone_terms(terms: *const *const hunch_term, count: usize) -> Result<Vec<Term>> {
    let copies = array(terms, count, "the array of terms")?.iter().map(|&term| borrow(term).cloned());
    copies.collect::<Result<Buffer<_>>>().map(Vec::from)
}

/// The body of a function that copies a text of the term to the host's buffer.
unsafe fn copy_text(
    term: *const hunch_term,
    buffer: *mut c_char,
    capacity: usize,
    size: *mut usize,
    text_of: impl FnOnce(&Term) -> Result<String>,
) -> Result<()> {
    write_optional(size, 0);
    if capacity > 0 {
        fill(buffer, &[0])?;
    }
    let mut text = text_of(borrow(term)?)?;
    write_optional(size, text.len());
    if buffer.is_null() {
        return Ok(());
    }
    reserve(&mut text, 1);
    text.push('\0');
    if text.len() > capacity {
        let message = format!("the text needs {} bytes, and the buffer has {capacity}", text.len());
        return Err(Failure::new(HUNCH_ERROR_BUFFER_TOO_SMALL, message));
    }
    fill(buffer.cast(), text.as_bytes())
}

/// Makes an integer.
///
/// @param value The integer.
/// @param term Receives an owned term.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_new_integer(
    value: i64,
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(Term::integer(value))))
}

/// Makes a string.
///
/// @param text, size The contents, without quotes or escapes.
/// @param term Receives an owned term.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_new_string(
    text: *const c_char,
    size: usize,
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(Term::string(sized_str(text, size, "the text")?))))
}

/// Makes a function, an atom, a constant or a tuple.
///
/// @param name A name as in a program, or "" for a tuple. A leading `-` is classical negation.
/// @param arguments, arity The arguments, which stay the caller's. A constant has none.
/// @param term Receives an owned term.
/// @param error INVALID_ARGUMENT if a program could not use the name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_new_function(
    name: *const c_char,
    arguments: *const *const hunch_term,
    arity: usize,
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(Name::new(c_str(name, "the name")?)?.apply(clone_terms(arguments, arity)?))))
}

/// Makes `#inf`.
///
/// @param term Receives an owned term.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_new_infimum(
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(Term::infimum())))
}

/// Makes `#sup`.
///
/// @param term Receives an owned term.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_new_supremum(
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(Term::supremum())))
}

/// Reads a term as hunch_term_format writes it, such as `in(3,"hall")`.
///
/// @param text, size One term without variables or arithmetic.
/// @param term Receives an owned term.
/// @param error SYNTAX, OVERFLOW, SIZE_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_parse(
    text: *const c_char,
    size: usize,
    term: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(term, error, || Ok(give(sized_str(text, size, "the text")?.parse::<Term>()?)))
}

/// Copies a term in constant time, so that a borrowed one can be kept.
///
/// @param term The term.
/// @param copy Receives an owned term.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_copy(
    term: *const hunch_term,
    copy: *mut *mut hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(copy, error, || Ok(give(borrow(term)?.clone())))
}

/// Frees a term.
///
/// @param term An owned term, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_free(term: *mut hunch_term) {
    free(term)
}

/// What a term is.
///
/// @param term The term, or NULL.
/// @return One of HUNCH_TERM_*, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_kind_of(term: *const hunch_term) -> hunch_term_kind {
    borrow(term).map_or(0, kind_of)
}

/// Reads an integer.
///
/// @param term The term.
/// @param value Receives the integer.
/// @param error INVALID_ARGUMENT if the term is no integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_integer(
    term: *const hunch_term,
    value: *mut i64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(value, error, || borrow(term)?.as_integer().ok_or_else(|| Failure::invalid("the term is not an integer")))
}

/// Copies the contents of a string, without quotes or escapes.
///
/// @param term The term.
/// @param buffer, capacity, size A text buffer.
/// @param error INVALID_ARGUMENT if the term is no string; BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_string(
    term: *const hunch_term,
    buffer: *mut c_char,
    capacity: usize,
    size: *mut usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let contents = |term: &Term| match term.view() {
        TermView::String(text) => {
            expect_room(text.len());
            Ok(text.to_owned())
        }
        _ => Err(Failure::invalid("the term is not a string")),
    };
    call(error, || copy_text(term, buffer, capacity, size, contents))
}

/// Copies the name of a function. It is "" for a tuple, and has a leading `-` for classical negation.
///
/// @param term The term.
/// @param buffer, capacity, size A text buffer.
/// @param error INVALID_ARGUMENT if the term is no function; BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_name(
    term: *const hunch_term,
    buffer: *mut c_char,
    capacity: usize,
    size: *mut usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let name = |term: &Term| match term.view() {
        TermView::Function { name, negated, .. } => Ok([sign(negated), name].concat()),
        _ => Err(Failure::invalid("the term is not a function")),
    };
    call(error, || copy_text(term, buffer, capacity, size, name))
}

/// Writes a term as in a program.
///
/// @param term The term.
/// @param buffer, capacity, size A text buffer.
/// @param error BUFFER_TOO_SMALL; SIZE_LIMIT if the text would take 2 GiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_format(
    term: *const hunch_term,
    buffer: *mut c_char,
    capacity: usize,
    size: *mut usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || copy_text(term, buffer, capacity, size, TextTable::single))
}

/// The number of arguments.
///
/// @param term The term, or NULL.
/// @return The number, which is 0 for anything but a function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_arity(term: *const hunch_term) -> usize {
    borrow(term).map_or(0, |term| term.arguments().len())
}

/// An argument of a function.
///
/// @param term The term, or NULL.
/// @param index The position, counted from 0.
/// @return A term that is borrowed from `term`, or NULL if there is no such argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_argument(term: *const hunch_term, index: usize) -> *const hunch_term {
    borrow(term).ok().and_then(|term| term.arguments().get(index)).map(lend).unwrap_or_default()
}

/// Whether a term is a function with this name and number of arguments.
///
/// @param term The term, or NULL.
/// @param name The name as hunch_term_name gives it, or NULL.
/// @param arity The number of arguments.
/// @return 1 if so, and 0 otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_matches(term: *const hunch_term, name: *const c_char, arity: usize) -> i32 {
    let (Ok(term), Ok(wanted)) = (borrow(term), c_str(name, "the name")) else { return 0 };
    let TermView::Function { name, arguments, negated } = term.view() else { return 0 };
    ((negated, name) == split_sign(wanted) && arguments.len() == arity).into()
}

/// Compares two terms as `<` does in a program.
///
/// @param left, right The terms. NULL comes before every term.
/// @return -1, 0 or 1, if `left` is less than, equal to or greater than `right`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_compare(left: *const hunch_term, right: *const hunch_term) -> i32 {
    or_zero(|| Ok(borrow(left).ok().cmp(&borrow(right).ok()) as i32))
}

/// A hash that is the same for equal terms. It may differ between versions of the library.
///
/// @param term The term, or NULL.
/// @return The hash, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_term_hash(term: *const hunch_term) -> u64 {
    or_zero(|| Ok(rustc_hash::FxBuildHasher.hash_one(borrow(term)?)))
}
