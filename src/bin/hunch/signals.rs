//! The signals that end a run with its summary.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::signal;

/// Tells whether one of the signals has arrived.
#[derive(Clone)]
pub struct Signals(Arc<AtomicBool>);

impl Signals {
    /// From now on, they no longer end the process.
    pub fn catch() -> Self {
        let arrived = Arc::new(AtomicBool::new(false));
        for signal in stopping_signals() {
            // Without a handler the signal still ends the process, which is no reason not to run.
            let _ = signal_hook::flag::register(signal, Arc::clone(&arrived));
        }
        Self(arrived)
    }

    pub fn have_arrived(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[cfg(windows)]
fn stopping_signals() -> Vec<c_int> {
    vec![signal::SIGINT, signal::SIGTERM, signal::SIGBREAK]
}

#[cfg(not(windows))]
fn stopping_signals() -> Vec<c_int> {
    let mut signals = vec![signal::SIGINT, signal::SIGTERM, signal::SIGXCPU, signal::SIGUSR1, signal::SIGUSR2];
    // `nohup` ignores this signal so that the run outlives its terminal, and a handler would undo that.
    if is_ignored(signal::SIGHUP) == Some(false) {
        signals.push(signal::SIGHUP);
    }
    signals
}

/// `None` on a system that does not tell.
#[cfg(not(windows))]
fn is_ignored(signal: c_int) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}
