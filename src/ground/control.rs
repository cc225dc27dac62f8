//! The host's hold on a running call: limits, interrupts and callbacks.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::report::{Interrupter, Statistics};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// The steps of a pass between two looks at the clock.
const STRIDE: usize = 2048;

pub(crate) type Callback<T> = Box<dyn FnMut(&T) -> ControlFlow<()> + Send>;

#[derive(Default)]
pub(crate) struct Controls {
    pub interrupter: Interrupter,
    pub deadline: Option<Instant>,
    pub next_progress: Option<Instant>,
    pub on_warning: Option<Callback<Warning>>,
    pub on_progress: Option<Callback<Statistics>>,
    /// As of the last time that they were brought up to date.
    pub statistics: Statistics,
    /// Why grounding has suspended itself.
    pub suspension: Option<Error>,
}

/// Shared between a solver's handle and its grounding, which may be suspended. Only one thread uses it at a time.
#[derive(Clone, Default)]
pub(crate) struct Control(Arc<Mutex<Controls>>);

fn interrupted() -> Error {
    Error::new(ErrorKind::Interrupted, "interrupted")
}

impl Control {
    pub fn lock(&self) -> MutexGuard<'_, Controls> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the clocks for a call.
    pub fn begin(&self, limit: Option<Duration>) {
        let (now, mut controls) = (Instant::now(), self.lock());
        controls.deadline = limit.and_then(|limit| now.checked_add(limit));
        controls.next_progress.get_or_insert(now + PROGRESS_INTERVAL);
    }

    /// Reports progress if that is due, and fails with a resumable error if the call is to stop.
    pub fn check(&self) -> Result<()> {
        let (now, controls) = (Instant::now(), &mut *self.lock());
        let mut stopped = false;
        if let Some(callback) = controls.on_progress.as_mut().filter(|_| controls.next_progress <= Some(now)) {
            stopped = callback(&controls.statistics).is_break();
            controls.next_progress = Some(Instant::now() + PROGRESS_INTERVAL);
        }
        if controls.interrupter.clear() || stopped {
            Err(interrupted())
        } else if controls.deadline.is_some_and(|deadline| now >= deadline) {
            Err(Error::new(ErrorKind::TimeLimit, "the time limit was reached"))
        } else {
            Ok(())
        }
    }

    /// Fails if an interrupt is waiting.
    pub fn check_interrupt(&self) -> Result<()> {
        if self.lock().interrupter.clear() { Err(interrupted()) } else { Ok(()) }
    }

    pub fn warn(&self, warning: &Warning) {
        let controls = &mut *self.lock();
        if controls.on_warning.as_mut().is_some_and(|callback| callback(warning).is_break()) {
            controls.interrupter.interrupt();
        }
    }

    /// Repeats work that keeps its own state until it is done, and suspends the caller whenever a limit stops it.
    ///
    /// Grounding is `async` for this alone: it lets a deep computation stop and go on, without a thread.
    pub async fn patiently<T>(&self, mut work: impl FnMut() -> Result<T> + Send) -> Result<T> {
        std::future::poll_fn(|_| match work() {
            Err(error) if error.is_resumable() => {
                self.lock().suspension = Some(error);
                Poll::Pending
            }
            finished => Poll::Ready(finished),
        })
        .await
    }

    /// Takes steps until one says that it was the last, and suspends the caller whenever a limit says so. This is for
    /// passes whose steps are too light to count as work.
    pub async fn repeat(&self, mut step: impl FnMut() -> bool + Send) {
        std::future::poll_fn(|_| {
            while (0..STRIDE).all(|_| step()) {
                if let Err(error) = self.check() {
                    self.lock().suspension = Some(error);
                    return Poll::Pending;
                }
            }
            Poll::Ready(())
        })
        .await
    }

    /// A loop that is suspended in the same way.
    pub async fn for_each<T>(&self, mut items: impl Iterator<Item = T> + Send, mut work: impl FnMut(T) + Send) {
        self.repeat(|| items.next().map(&mut work).is_some()).await
    }
}
