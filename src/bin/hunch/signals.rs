//! The signals that end a run with its summary.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Tells whether one of the signals has arrived.
#[derive(Clone)]
pub struct Signals(Arc<AtomicBool>);

impl Signals {
    /// From now on, they no longer end the process.
    pub fn catch() -> Self {
        let arrived = Arc::new(AtomicBool::new(false));
        raise_on_signals(Arc::clone(&arrived));
        Self(arrived)
    }

    pub fn have_arrived(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Ctrl-C and Ctrl-Break are events of the console. signal-hook would need `SIG_GET`, which Wine's C library lacks.
#[cfg(windows)]
fn raise_on_signals(flag: Arc<AtomicBool>) {
    // Without a handler the event still ends the process, which is no reason not to run.
    let _ = ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed));
}

#[cfg(not(windows))]
fn raise_on_signals(flag: Arc<AtomicBool>) {
    use signal_hook::consts::signal;

    let mut signals = vec![signal::SIGINT, signal::SIGTERM, signal::SIGXCPU, signal::SIGUSR1, signal::SIGUSR2];
    // `nohup` ignores this signal so that the run outlives its terminal, and a handler would undo that.
    if is_ignored(signal::SIGHUP) == Some(false) {
        signals.push(signal::SIGHUP);
    }
    for signal in signals {
        // Without a handler the signal still ends the process, which is no reason not to run.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
}

/// `None` on a system that does not tell.
#[cfg(not(windows))]
fn is_ignored(signal: std::ffi::c_int) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}
