//! The flag by which another thread stops a call.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a running call from any thread. It may outlive what it interrupts.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the running call end with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted), or else the next call
    /// that loads, grounds or searches. This is one atomic store, so a signal handler may call it.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Withdraws an interrupt that no call has seen yet, and tells whether there was one.
    pub fn clear(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed)
    }
}
