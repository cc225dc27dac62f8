//! Panics stop here, in silence.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::thread;

use super::failure::{Failure, Result};
use super::status::HUNCH_ERROR_PANIC;
use super::unload::stay_loaded;
use crate::base::catch_refusal;

thread_local! {
    /// Whether a panic on this thread would be ours. It has no destructor, which would keep `dlclose` from unloading.
    static INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// The name of the threads of a parallel search.
const WORKER: &str = "hunch";

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

/// A host that is written in Rust and linked statically shares the panic hook with us, and keeps it for its own panics.
static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

fn hook(info: &PanicHookInfo) {
    let ours = INSIDE.get() || thread::current().name() == Some(WORKER);
    if !ours {
        HOST_HOOK.wait()(info);
    }
}

fn install_hook() -> Hook {
    if cfg!(windows) {
        stay_loaded();
    }
    let previous = panic::take_hook();
    // A plain function needs no allocation, so nothing is lost when the library is unloaded.
    panic::set_hook(Box::new(hook));
    previous
}

/// Runs the body, and turns a panic into a failure.
pub fn catch<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    if HOST_HOOK.get().is_none() && !thread::panicking() {
        HOST_HOOK.get_or_init(install_hook);
    }
    let outer = INSIDE.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| unless_refused(body)));
    INSIDE.set(outer);
    outcome.unwrap_or_else(|payload| Err(panicked(&*payload)))
}

/// Runs the body, and turns a refused allocation into a failure.
pub fn unless_refused<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_refusal(|| Ok(body()))?
}

fn panicked(payload: &dyn Any) -> Failure {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    Failure::new(HUNCH_ERROR_PANIC, format!("a fault in Hunch: {}", text.unwrap_or("no details")))
}

/// Runs a callback, whose panics are the host's own.
pub fn in_host<T>(callback: impl FnOnce() -> T) -> T {
    let outer = INSIDE.replace(false);
    let result = callback();
    INSIDE.set(outer);
    result
}

/// The body of a function that has no status to return, and gives zero or null instead.
pub fn or_zero<T: Default>(body: impl FnOnce() -> Result<T>) -> T {
    catch(body).unwrap_or_default()
}
