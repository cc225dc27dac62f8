//! Host functions, and the user data that every kind of callback carries.

use std::cell::RefCell;
use std::ffi::{c_char, c_void};

use super::boundary::call;
use super::error::hunch_error;
use super::failure::{Failure, Result};
use super::guard::exclusive;
use super::list::{List, hunch_list};
use super::pointer::{Handle, borrow, c_str, lend};
use super::program::hunch_program;
use super::status::hunch_status;
use super::term::hunch_term;
use super::unwind::in_host;
use crate::Term;
use crate::base::reserve;

/// Tells the host that a callback will not be called again, so that its user data can go.
pub type hunch_release_callback = Option<unsafe extern "C" fn(data: *mut c_void)>;

/// Computes `@name(...)`. It adds any number of terms to the reply, where none drops the instance, and returns 0.
/// Anything else ends the solver with HUNCH_ERROR_CALLBACK. The arguments and the reply are borrowed until it returns.
pub type hunch_function_callback =
    Option<unsafe extern "C" fn(data: *mut c_void, arguments: *const hunch_list, reply: *mut hunch_reply) -> i32>;

/// Collects the result of a host function, on the thread that runs it.
pub struct hunch_reply;

impl Handle for hunch_reply {
    type Value = RefCell<Reply>;
    const NAME: &'static str = "the reply";
}

#[derive(Default)]
pub struct Reply {
    terms: Vec<Term>,
    failure: Option<String>,
}

/// The host's pointer. It is wrapped before anything can fail, so that it is released exactly once on every path.
pub struct UserData {
    pub data: *mut c_void,
    pub release: hunch_release_callback,
}

// SAFETY: we never follow the pointer, and the header tells the host on which threads its callbacks run.
unsafe impl Send for UserData {}
// SAFETY: the same.
unsafe impl Sync for UserData {}

impl UserData {
    pub fn pass_to<T>(&self, callback: impl FnOnce(*mut c_void) -> T) -> T {
        in_host(|| callback(self.data))
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the host gave us this function for this pointer, and nothing uses the pointer afterwards.
            self.pass_to(|data| unsafe { release(data) });
        }
    }
}

unsafe fn add_to(reply: *mut hunch_reply, term: Term) -> Result<()> {
    let terms = &mut borrow(reply)?.borrow_mut().terms;
    reserve(terms, 1);
    terms.push(term);
    Ok(())
}

pub unsafe fn host_function(
    function: hunch_function_callback,
    user: UserData,
) -> Result<impl Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync + use<>> {
    let function = function.ok_or_else(|| Failure::null("the function"))?;
    Ok(move |arguments: &[Term]| {
        let (arguments, reply) = (List::copy_of(arguments), RefCell::default());
        let code = user.pass_to(|data| function(data, lend(&arguments), lend::<hunch_reply>(&reply).cast_mut()));
        match reply.into_inner() {
            Reply { failure: Some(message), .. } => Err(message),
            Reply { terms, .. } if code == 0 => Ok(terms),
            Reply { .. } => Err(format!("it returned {code}")),
        }
    })
}

/// Defines `@name(...)` for the solvers that are made from now on, or replaces its definition.
///
/// A solver remembers each result, so the function must give the same terms for the same arguments. It runs on the
/// thread that called the solver, and so on several threads at once if several solvers are running.
///
/// @param program The program.
/// @param name The name, without `@`.
/// @param function, data, release The callback. It is released when no program or solver has it any more.
/// @param error INVALID_ARGUMENT if a program could not use the name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_define_function(
    program: *mut hunch_program,
    name: *const c_char,
    function: hunch_function_callback,
    data: *mut c_void,
    release: hunch_release_callback,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let user = UserData { data, release };
    call(error, || {
        let evaluate = host_function(function, user)?;
        exclusive(program, |program| Ok(program.define_function(c_str(name, "the name")?, evaluate)?))
    })
}

/// Adds a term to the result of a host function.
///
/// @param reply The reply.
/// @param term The term, which stays the caller's.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_reply_add(
    reply: *mut hunch_reply,
    term: *const hunch_term,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || add_to(reply, borrow(term)?.clone()))
}

/// Adds an integer to the result of a host function.
///
/// @param reply The reply.
/// @param value The integer.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_reply_add_integer(
    reply: *mut hunch_reply,
    value: i64,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || add_to(reply, Term::integer(value)))
}

/// Makes a host function fail, whatever it returns, and says why.
///
/// @param reply The reply.
/// @param message The reason, which becomes part of the message of the solver's error.
/// @param error Only the common errors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_reply_fail(
    reply: *mut hunch_reply,
    message: *const c_char,
    error: *mut *mut hunch_error,
) -> hunch_status {
    call(error, || {
        borrow(reply)?.borrow_mut().failure = Some(c_str(message, "the message")?.to_owned());
        Ok(())
    })
}
