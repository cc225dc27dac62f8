//! The program handle.

use std::ffi::c_char;

use super::boundary::{call, produce};
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::guard::{Guarded, abandon, configure, exclusive, guard, shared};
use super::list::hunch_list;
use super::pointer::{Handle, array, borrow, bytes, c_path, c_str, sized_str, write_optional};
use super::status::hunch_status;
use super::term::{Name, hunch_term};
use crate::base::{Buffer, Headroom};
use crate::{DirectiveId, Program, Term};

/// Rules, facts, constants and directives, parsed once for any number of solvers. A call that fails leaves the program
/// as it was. Any number of threads may make solvers and copies from it at once, while no call is changing it.
///
/// The *load errors* are SYNTAX, UNSUPPORTED, OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, TIME_LIMIT, INTERRUPTED, and IO for
/// a file or an `#include`.
pub struct hunch_program;

impl Handle for hunch_program {
    type Value = Guarded<Program>;
    const NAME: &'static str = "the program";
}

pub fn give_program(program: Program) -> *mut hunch_program {
    let interrupter = program.interrupter();
    guard(program, interrupter)
}

/// The body of a function that adds a directive, and tells its number if the host asks.
pub unsafe fn number_directive(directive: *mut u32, add: impl FnOnce() -> Result<DirectiveId>) -> Result<()> {
    write_optional(directive, 0);
    write_optional(directive, add()?.0);
    Ok(())
}

/// Makes an empty program.
///
/// @param program Receives an owned program.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_new(
    program: *mut *mut hunch_program,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(program, error, || Ok(give_program(Program::new())))
}

/// Copies a program, so that one encoding can be given different facts without being parsed again.
///
/// @param program The program.
/// @param copy Receives an owned program. It shares the host functions, and is interrupted separately.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_copy(
    program: *const hunch_program,
    copy: *mut *mut hunch_program,
    error: *mut *mut hunch_error,
) -> hunch_status {
    produce(copy, error, || shared(program, |program| Ok(give_program(program.clone()))))
}

/// Frees a program. Its solvers are not affected. A load that is running on it is interrupted.
///
/// @param program An owned program, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_free(program: *mut hunch_program) {
    abandon(program)
}

/// Adds statements.
///
/// @param program The program.
/// @param name What locations call this text, in place of a file.
/// @param text, size The statements.
/// @param error The load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_text(
    program: *mut hunch_program,
    name: *const c_char,
    text: *const c_char,
    size: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        exclusive(
            program,
            |program| Ok(program.add_text(c_str(name, "the name")?, sized_str(text, size, "the text")?)?),
        )
    })
}

/// Adds the contents of a file that the host has read. They are UTF-8, or UTF-16 with a byte-order mark.
///
/// @param program The program.
/// @param name What locations call this text.
/// @param contents, size The bytes.
/// @param error The load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_bytes(
    program: *mut hunch_program,
    name: *const c_char,
    contents: *const c_char,
    size: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        exclusive(program, |program| {
            Ok(program.add_bytes(c_str(name, "the name")?, bytes(contents, size, "the text")?)?)
        })
    })
}

/// Adds the statements in a file, unless it has been added or included before and has not changed since.
///
/// @param program The program.
/// @param path The path. Outside Windows it need not be UTF-8.
/// @param error The load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_file(
    program: *mut hunch_program,
    path: *const c_char,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(program, |program| Ok(program.add_file(c_path(path)?)?)))
}

/// Adds a fact.
///
/// @param program The program.
/// @param atom The atom, which stays the caller's.
/// @param error INVALID_ARGUMENT if the term is no atom; the load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_fact(
    program: *mut hunch_program,
    atom: *const hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(program, |program| Ok(program.add_fact(borrow(atom)?)?)))
}

/// Adds facts: all of them, or none.
///
/// @param program The program.
/// @param atoms The atoms, which stay the caller's.
/// @param error INVALID_ARGUMENT if a term is no atom; the load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_facts(
    program: *mut hunch_program,
    atoms: *const hunch_list,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(program, |program| Ok(program.add_facts(&borrow(atoms)?.terms)?)))
}

/// Adds a table of integers as facts: "in", arity 2 and the values 1, 2, 3, 4 give `in(1,2). in(3,4).`
///
/// @param program The program.
/// @param name, arity The predicate, which has at least one argument. A leading `-` is classical negation.
/// @param values The `arity * rows` integers, row after row.
/// @param rows The number of facts.
/// @param error INVALID_ARGUMENT if there can be no such predicate; the load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_integer_facts(
    program: *mut hunch_program,
    name: *const c_char,
    arity: usize,
    values: *const i64,
    rows: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let add = |program: &mut Program| {
        let name = Name::new(c_str(name, "the name")?)?;
        if arity == 0 {
            return Err(Failure::invalid("a table of integers needs at least one column"));
        }
        let rows = array(values, arity.saturating_mul(rows), "the array of integers")?.chunks(arity);
        let mut room = Headroom::default();
        let rows = rows.inspect(|row| room.make_term(row.len() * size_of::<Term>()));
        let atoms: Buffer<_> = rows.map(|row| name.apply(row.iter().copied().map(Term::integer))).collect();
        Ok(program.add_facts(&atoms)?)
    };
    call(error, || exclusive(program, add))
}

/// Sets a constant. This overrides `#const`, as `-c` does on the command line.
///
/// @param program The program.
/// @param name The name of the constant.
/// @param value The term, which stays the caller's.
/// @param error INVALID_ARGUMENT if a program could not use the name; the load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_set_constant(
    program: *mut hunch_program,
    name: *const c_char,
    value: *const hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(program, |program| Ok(program.set_constant(c_str(name, "the name")?, borrow(value)?)?)))
}

/// Sets a constant to a term that is written as in a program, and may use arithmetic and other constants.
///
/// @param program The program.
/// @param name The name of the constant.
/// @param text, size The term.
/// @param error INVALID_ARGUMENT if a program could not use the name; the load errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_set_constant_text(
    program: *mut hunch_program,
    name: *const c_char,
    text: *const c_char,
    size: usize,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let set = |program: &mut Program| {
        Ok(program.set_constant_text(c_str(name, "the name")?, sized_str(text, size, "the text")?)?)
    };
    call(error, || exclusive(program, set))
}

/// Adds a directive. Directives are numbered from 0 in the order in which they were added, in text or one by one. A
/// solver keeps the numbers of its program, and no number is used twice.
///
/// @param program The program.
/// @param text, size One `#heuristic` statement.
/// @param directive Receives the number. May be NULL.
/// @param error The load errors, with SYNTAX if the text holds anything else.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_add_directive(
    program: *mut hunch_program,
    text: *const c_char,
    size: usize,
    directive: *mut u32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let add = |program: &mut Program| Ok(program.add_directive(sized_str(text, size, "the text")?)?);
    call(error, || number_directive(directive, || exclusive(program, add)))
}

/// Removes a directive. Solvers that were made before keep it.
///
/// @param program The program.
/// @param directive The number of the directive.
/// @param error INVALID_ARGUMENT if the program has no such directive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_remove_directive(
    program: *mut hunch_program,
    directive: u32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || exclusive(program, |program| Ok(program.remove_directive(DirectiveId(directive))?)))
}

/// Allows or forbids `#include` in all later loads. Until this is called, files may include, and texts and bytes may
/// not. Whoever writes an `#include` can read the host's files.
///
/// @param program The program.
/// @param allowed 0 to make `#include` give UNSUPPORTED, and anything else to allow it.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_allow_includes(
    program: *mut hunch_program,
    allowed: i32,
    error: *mut *mut hunch_error,
) -> hunch_status {
    configure(program, error, |program| program.allow_includes(allowed != 0))
}
