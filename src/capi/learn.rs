//! Learning directives from small instances.

use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;
use std::time::Duration;

use super::boundary::produce;
use super::error::hunch_error;
use super::failure::Result;
use super::function::UserData;
use super::guard::shared;
use super::options::hunch_options;
use super::pointer::{array, c_str};
use super::program::hunch_program;
use super::record::{Owned, Parts, free_record, give_record};
use super::status::hunch_status;
use crate::{Example, Learning, Options};

/// A record: what has been learned, so far or in the end.
#[repr(C)]
pub struct hunch_learning {
    /// The best directives, as statements. In the end they have comments, and there may be nothing but comments.
    pub directives: *const c_char,
    /// One short line: how many candidates have been tried, and how the best does.
    pub summary: *const c_char,
}

/// Receives the best so far, which is borrowed until it returns. It returns 0 to go on, and anything else to end.
pub type hunch_learning_callback = Option<unsafe extern "C" fn(data: *mut c_void, best: *const hunch_learning) -> i32>;

impl hunch_learning {
    fn new(learning: &Learning, parts: &mut Parts) -> Self {
        Self { directives: parts.message(&learning.directives), summary: parts.message(&learning.summary) }
    }
}

/// Learns directives for a program from small instances. Add them to the program for a large instance. There are none
/// if nothing beats the search without. Directives that the program has are kept, and are not repeated.
///
/// The same arguments give the same directives, unless the machine is too slow to do the work that the limit stands for.
/// If the callback or the program's interrupter ends the call, it succeeds with the best so far.
///
/// @param program The program, which is not changed.
/// @param options The options for the solvers that try candidates, or NULL for the defaults.
/// @param names, texts, count For each instance, what locations call it and its statements. Each is added to a copy of
///     the program. Without any, the program is its own example.
/// @param milliseconds The time limit, or HUNCH_NO_LIMIT. Learning ends sooner if nothing more pays.
/// @param callback, data What is called about ten times a second during this call, or NULL.
/// @param learning Receives an owned record.
/// @param error UNSUPPORTED for the incremental mode; the errors of loading an instance and of solving it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_program_learn(
    program: *const hunch_program,
    options: *const hunch_options,
    names: *const *const c_char,
    texts: *const *const c_char,
    count: usize,
    milliseconds: u64,
    callback: hunch_learning_callback,
    data: *mut c_void,
    learning: *mut *mut hunch_learning,
    error: *mut *mut hunch_error,
) -> hunch_status {
    let user = UserData { data, release: None };
    let on_progress = |best: &Learning| {
        let best = Owned::new(|parts| hunch_learning::new(best, parts));
        match callback.map(|callback| user.pass_to(|data| callback(data, &best.record))) {
            None | Some(0) => ControlFlow::Continue(()),
            Some(_) => ControlFlow::Break(()),
        }
    };
    produce(learning, error, || {
        let options = if options.is_null() { Options::new() } else { shared(options, |options| Ok(options.clone()))? };
        let given = array(names, count, "the array of names")?.iter().zip(array(texts, count, "the array of texts")?);
        let example =
            |(&name, &text)| Ok(Example { name: c_str(name, "a name")?, text: c_str(text, "a text")?.as_bytes() });
        let examples = given.map(example).collect::<Result<Vec<_>>>()?;
        let limit = Duration::from_millis(milliseconds);
        let learned = shared(program, |program| Ok(program.learn(&examples, &options, limit, on_progress)?))?;
        Ok(give_record(|parts| hunch_learning::new(&learned, parts)))
    })
}

/// Frees what has been learned.
///
/// @param learning An owned record, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hunch_learning_free(learning: *mut hunch_learning) {
    free_record(learning)
}
