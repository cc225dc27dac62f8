//! The two output streams, shared between the main loop and the solver's callbacks.
//!
//! Standard output is buffered, since a write for each model would slow enumeration down. A pulse, ten times a second,
//! flushes it, redraws the progress line and looks for a signal.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hunch::{DirectiveMode, Solver, Statistics, WarningKind};
use parking_lot::Mutex;

use crate::output::interval;
use crate::signals::Signals;

pub type Out = BufWriter<Stdout>;

/// A run that is shorter than this shows no progress line.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

/// From this many conflicts on, strict directives may be doing harm.
const MANY_CONFLICTS: u64 = 1000;

#[derive(Clone)]
pub struct Console {
    streams: Arc<Mutex<Streams>>,
    signals: Signals,
    start: Instant,
    directives: DirectiveMode,
}

struct Streams {
    out: Out,
    /// A failure to flush during a callback, kept for the next caller that can report it.
    failure: Option<io::Error>,
    /// The columns that the progress line takes now.
    progress_width: usize,
    /// The best costs so far, for the progress line.
    best: Vec<i64>,
}

impl Streams {
    fn erase_progress(&mut self) {
        if self.progress_width > 0 {
            self.show_progress("");
            write_to_stderr("\r");
        }
    }

    fn show_progress(&mut self, line: &str) {
        write_to_stderr(&overwrite(line, &mut self.progress_width));
    }

    fn flush(&mut self) {
        self.failure = self.failure.take().or_else(|| self.out.flush().err());
    }
}

impl Console {
    pub fn new(start: Instant, directives: DirectiveMode, signals: Signals) -> Self {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        let streams = Arc::new(Mutex::new(Streams { out, failure: None, progress_width: 0, best: Vec::new() }));
        Self { streams, signals, start, directives }
    }

    pub fn is_signalled(&self) -> bool {
        self.signals.have_arrived()
    }

    pub fn attach(&self, solver: &mut Solver, muted: Vec<WarningKind>) {
        let console = self.clone();
        solver.on_warning(Some(Box::new(move |warning| {
            if !muted.contains(&warning.kind()) {
                console.note(&format_args!("{warning:#}"));
            }
            ControlFlow::Continue(())
        })));
        let console = self.clone();
        solver.on_progress(Some(Box::new(move |statistics| console.pulse(statistics))));
    }

    pub fn set_best(&self, costs: &[i64]) {
        self.streams.lock().best = costs.to_vec();
    }

    /// Writes to standard output.
    pub fn print(&self, write: impl FnOnce(&mut Out) -> io::Result<()>) -> io::Result<()> {
        let mut streams = self.streams.lock();
        streams.erase_progress();
        streams.failure.take().map_or_else(|| write(&mut streams.out), Err)
    }

    /// Writes a message to standard error.
    pub fn note(&self, message: &dyn Display) {
        self.streams.lock().erase_progress();
        write_to_stderr(&format!("{message}\n"));
    }

    /// Breaks if there is no point in going on.
    pub fn pulse(&self, statistics: &Statistics) -> ControlFlow<()> {
        let best = self.streams.lock().best.clone();
        self.show(|elapsed| progress_line(elapsed, statistics, &best, self.directives))
    }

    /// A pulse with any progress line.
    pub fn show(&self, line: impl FnOnce(Duration) -> String) -> ControlFlow<()> {
        let mut streams = self.streams.lock();
        streams.flush();
        let elapsed = self.start.elapsed();
        if elapsed >= PROGRESS_DELAY && io::stderr().is_terminal() {
            streams.show_progress(&line(elapsed));
        }
        if streams.failure.is_some() || self.is_signalled() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// There is nowhere to report that this has failed.
fn write_to_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// What replaces a line of this width, and becomes that width. It has at most 79 columns, since a line that wraps
/// cannot be erased. It pads with spaces, since a Windows console or a dumb terminal would show an escape code.
fn overwrite(line: &str, width: &mut usize) -> String {
    let old_width = std::mem::replace(width, line.chars().count().min(79));
    format!("\r{line:old_width$.79}")
}

fn progress_line(elapsed: Duration, statistics: &Statistics, best: &[i64], directives: DirectiveMode) -> String {
    let Statistics { decisions, conflicts, models, memory, directive_decisions, .. } = *statistics;
    let (seconds, megabytes) = (elapsed.as_secs(), memory >> 20);
    if let Some(place) = &statistics.grounding_at {
        let file = place.file.rsplit(['/', '\\']).next().unwrap_or_default();
        return format!("{seconds}s: {megabytes} MB, grounding {file:.40}:{}:{}", place.line, place.column);
    }
    let misled = directives == DirectiveMode::Strict && directive_decisions > 0 && conflicts >= MANY_CONFLICTS;
    let [decisions, conflicts, found] = [decisions, conflicts, models].map(abbreviate);
    // The costs up to the first priority that is still open.
    let bounds = || statistics.lower_bounds.iter().zip(best);
    let shown = bounds().take(1 + bounds().take_while(|(lower, cost)| lower == cost).count());
    let costs: Vec<_> = shown.map(|(lower, cost)| interval(*lower, *cost)).collect();
    let rest = match &costs[..] {
        [] if misled => "; try --directives=alternate".to_owned(),
        [] => format!(", {decisions} decisions"),
        costs => format!(", cost {}", costs.join(" ")),
    };
    format!("{seconds}s: {megabytes} MB, {found} models, {conflicts} conflicts{rest}")
}

fn abbreviate(count: u64) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..10_000_000 => format!("{}k", count / 1000),
        _ => format!("{}M", count / 1_000_000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_covers_the_one_before_it() {
        let mut width = 0;
        assert_eq!(["long", "ab", ""].map(|line| overwrite(line, &mut width)), ["\rlong", "\rab  ", "\r  "]);
        assert_eq!((overwrite(&"x".repeat(99), &mut width).len(), width), (80, 79));
    }

    #[test]
    fn progress_has_the_bounds_up_to_the_first_open_priority() {
        let mut statistics = Statistics::default();
        statistics.lower_bounds = vec![3, -7, 0];
        let line = progress_line(Duration::from_secs(3), &statistics, &[3, 42, 9], DirectiveMode::Strict);
        assert_eq!(line, "3s: 0 MB, 0 models, 0 conflicts, cost 3 [-7;42]");
    }

    #[test]
    fn progress_points_to_alternate_only_when_strict_directives_meet_conflicts() {
        let line = |directive_decisions, conflicts, mode| {
            let mut statistics = Statistics::default();
            (statistics.directive_decisions, statistics.conflicts) = (directive_decisions, conflicts);
            progress_line(Duration::from_secs(3), &statistics, &[], mode)
        };
        assert_eq!(
            line(1, 25_000, DirectiveMode::Strict),
            "3s: 0 MB, 0 models, 25k conflicts; try --directives=alternate"
        );
        assert!(!line(1, 10, DirectiveMode::Strict).contains("alternate"));
        assert!(!line(0, 25_000, DirectiveMode::Strict).contains("alternate"));
        assert!(!line(1, 25_000, DirectiveMode::Alternate).contains("alternate"));
    }
}
