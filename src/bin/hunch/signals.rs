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
    use signal_hook::consts::signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

    // `nohup` and a shell's `&` ignore signals so that the run outlives them, and a handler would undo that. Where the
    // system does not tell, only the signal of `nohup` is taken to be ignored.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ] {
        if ignored >> (signal - 1) & 1 == 0 {
            // Without a handler the signal still ends the process, which is no reason not to run.
            let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
        }
    }
}

/// A bit for each signal, from signal 1 up.
#[cfg(not(windows))]
fn ignored_signals() -> Option<u128> {
    // The file has the name of the process, which is any bytes.
    let status = std::fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
