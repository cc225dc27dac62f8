//! Notices a signal or the deadline while the main thread is busy or blocked.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::signals::Signals;
use crate::summary::Stop;

/// A signal handler can only set a flag, so the flag is polled.
const POLL: Duration = Duration::from_millis(10);

/// Does the work on this thread. If the run has to stop meanwhile, another thread calls `react`, and this function
/// does not return before `react` has.
pub fn during<T>(
    signals: &Signals,
    deadline: Option<Instant>,
    work: impl FnOnce() -> T,
    react: impl FnOnce(Stop) + Send,
) -> T {
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        // Without the thread, the limits still hold wherever the work looks at them itself.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            while done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if signals.have_arrived() {
                    return react(Stop::Interrupted);
                }
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    return react(Stop::TimeLimit);
                }
            }
        });
        work()
    })
}
