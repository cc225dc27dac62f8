//! The meter that loading, compiling, grounding and search all pay into.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::interrupter::Interrupter;
use super::memory::{Account, Memory};
use super::statistics::Statistics;
use crate::error::{Error, ErrorKind};

/// The work between two looks at the clock.
const CHECK_INTERVAL: u64 = 2048;
/// The ticks between two looks at the clock.
const TICKS: u32 = 512;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) type Callback<T> = Box<dyn FnMut(&T) -> ControlFlow<()> + Send>;

/// What the host allows one call to take.
#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    /// In deterministic time.
    pub work: Option<u64>,
    pub conflicts: Option<u64>,
    pub memory: Option<usize>,
    pub interrupter: Interrupter,
}

/// Why the meter stops a call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Interrupt,
    Time,
    Conflicts,
    /// With the limit.
    Memory(usize),
}

impl Stop {
    /// The error, with words such as " while loading" at the end of its message.
    pub fn error(self, circumstance: &str) -> Error {
        let (kind, message) = match self {
            Self::Interrupt => (ErrorKind::Interrupted, "interrupted".into()),
            Self::Time => (ErrorKind::TimeLimit, "the time limit was reached".into()),
            Self::Conflicts => (ErrorKind::ConflictLimit, "the conflict limit was reached".into()),
            Self::Memory(limit) if limit < 1 << 20 => (ErrorKind::MemoryLimit, "the memory limit was reached".into()),
            Self::Memory(limit) => {
                (ErrorKind::MemoryLimit, format!("the memory limit of {} MB was reached", limit >> 20))
            }
        };
        Error::new(kind, message + circumstance)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        stop.error("")
    }
}

#[derive(Default)]
pub(crate) struct Meter {
    /// A machine-independent measure of the time spent. Only this may steer the solver, so that runs repeat.
    pub work: u64,
    /// Not beyond the end of the allowance, nor the next check.
    horizon: u64,
    next_check: u64,
    /// Once `work` is past this, every join ends at once.
    allowance: Option<u64>,
    ticks: u32,
    pub memory: Memory,
    pub statistics: Statistics,
    pub interrupter: Interrupter,
    deadline: Option<Instant>,
    last_work: Option<u64>,
    last_conflict: Option<u64>,
    pub on_progress: Option<Callback<Statistics>>,
    next_progress: Option<Instant>,
}

impl Meter {
    /// A meter whose first call has begun.
    pub fn new(limits: &Limits) -> Self {
        let mut meter = Self { interrupter: limits.interrupter.clone(), ..Self::default() };
        meter.begin(limits, Instant::now());
        meter
    }

    /// Starts the limits of a call.
    pub fn begin(&mut self, limits: &Limits, now: Instant) {
        self.deadline = limits.time.and_then(|time| now.checked_add(time));
        self.last_work = limits.work.map(|work| self.work.saturating_add(work));
        self.last_conflict = limits.conflicts.map(|conflicts| self.statistics.conflicts.saturating_add(conflicts));
        self.memory.limit = limits.memory;
        if self.on_progress.is_some() {
            self.next_progress.get_or_insert(now + PROGRESS_INTERVAL);
        }
    }

    /// What is left of the limits of the running call.
    pub fn remaining(&self) -> Limits {
        Limits {
            time: self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            work: self.last_work.map(|last| last.saturating_sub(self.work)),
            conflicts: self.last_conflict.map(|last| last.saturating_sub(self.statistics.conflicts)),
            memory: self.memory.limit.map(|_| self.memory.spare()),
            interrupter: self.interrupter.clone(),
        }
    }

    /// Accounts for work, and tells whether a check is due.
    #[inline(always)]
    pub fn add(&mut self, work: u64) -> bool {
        self.work += work;
        self.work >= self.next_check
    }

    /// Accounts for a step that is too light to count as work, and tells whether a check is due.
    #[inline]
    pub fn tick(&mut self) -> bool {
        self.ticks = self.ticks.wrapping_add(1);
        self.ticks.is_multiple_of(TICKS)
    }

    /// Accounts for a light step that adds this many bytes to the program, and fails if the call is to stop.
    #[inline]
    pub fn keep(&mut self, bytes: usize) -> Result<(), Stop> {
        self.memory[Account::Program] += bytes;
        if self.tick() { self.check() } else { self.afford(0) }
    }

    /// Makes a check due, after something that may have taken any time.
    pub fn hasten(&mut self) {
        (self.next_check, self.horizon) = (0, 0);
    }

    pub fn is_progress_due(&self) -> bool {
        self.on_progress.is_some() && self.next_progress <= Some(Instant::now())
    }

    /// Reports progress if that is due, and fails if the call is to stop.
    #[cold]
    pub fn check(&mut self) -> Result<(), Stop> {
        self.next_check = self.work + CHECK_INTERVAL;
        let used = self.memory.used();
        self.statistics.memory = used as u64;
        if self.memory.limit.is_none() {
            self.memory.system.follow(used);
        }
        self.afford(0)?;
        let (now, mut is_cancelled) = (Instant::now(), false);
        if let Some(callback) = self.on_progress.as_mut().filter(|_| self.next_progress <= Some(now)) {
            is_cancelled = callback(&self.statistics).is_break();
            self.next_progress = Some(Instant::now() + PROGRESS_INTERVAL);
        }
        if self.interrupter.clear() || is_cancelled {
            Err(Stop::Interrupt)
        } else if self.deadline.is_some_and(|deadline| now >= deadline)
            || self.last_work.is_some_and(|last| self.work >= last)
        {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    /// Fails if there is no room for this many further bytes.
    #[inline]
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        match self.memory.ceiling() {
            Some(limit) if self.memory.used().saturating_add(bytes) > limit => Err(Stop::Memory(limit)),
            _ => Ok(()),
        }
    }

    /// The same, for so much that a small solver may have to ask the system first.
    pub fn afford_much(&mut self, bytes: usize) -> Result<(), Stop> {
        if self.memory.limit.is_none() {
            self.memory.system.foresee(self.memory.used(), bytes);
        }
        self.afford(bytes)
    }

    /// Counts a conflict that is about to be resolved, unless the call has had all that it may.
    #[inline]
    pub fn count_conflict(&mut self) -> Result<(), Stop> {
        if self.last_conflict.is_some_and(|last| self.statistics.conflicts >= last) {
            return Err(Stop::Conflicts);
        }
        self.statistics.conflicts += 1;
        Ok(())
    }

    /// Gives the joins this much more work, or any amount.
    pub fn allow(&mut self, work: Option<u64>) {
        (self.allowance, self.horizon) = (work.map(|work| self.work + work), 0);
    }

    /// Has the allowance run out now.
    pub fn end_allowance(&mut self) {
        self.allow(Some(0));
        self.work += 1;
    }

    /// Adds to the allowance, for work that is not the fault of whoever has it.
    pub fn excuse(&mut self, work: u64) {
        self.allowance = self.allowance.map(|allowance| allowance + work);
    }

    pub fn is_within_allowance(&self) -> bool {
        self.allowance.is_none_or(|allowance| self.work <= allowance)
    }

    /// Whether a join can take a step without a look at the allowance or the limits.
    #[inline(always)]
    pub fn is_before_horizon(&self) -> bool {
        self.work < self.horizon
    }

    /// After that look: tells whether the allowance has room for another step.
    pub fn move_horizon(&mut self) -> bool {
        self.horizon = self.allowance.map_or(self.next_check, |allowance| self.next_check.min(allowance + 1));
        self.is_within_allowance()
    }
}

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn each_call_gets_its_own_conflicts() {
        let limits = Limits { conflicts: Some(2), ..Limits::default() };
        let mut meter = Meter::new(&limits);
        assert_eq!([(); 3].map(|()| meter.count_conflict()), [Ok(()), Ok(()), Err(Stop::Conflicts)]);
        meter.begin(&limits, Instant::now());
        assert_eq!((meter.count_conflict(), meter.statistics.conflicts), (Ok(()), 3));
    }

    #[test]
    fn an_interrupt_stops_one_check() {
        let mut meter = Meter::default();
        meter.interrupter.interrupt();
        assert_eq!([meter.check(), meter.check()], [Err(Stop::Interrupt), Ok(())]);
    }

    #[test]
    fn all_accounts_count_towards_the_limit() {
        let mut meter = Meter::new(&Limits { memory: Some(100), ..Limits::default() });
        (meter.memory[Account::Store], meter.memory[Account::Cdcl]) = (60, 40);
        assert_eq!([meter.check(), meter.afford(1)], [Ok(()), Err(Stop::Memory(100))]);
    }

    #[test]
    fn the_horizon_stops_at_the_allowance() {
        let mut meter = Meter::default();
        meter.check().unwrap();
        meter.allow(Some(10));
        assert!(meter.move_horizon());
        meter.add(11);
        assert!(!meter.is_before_horizon() && !meter.move_horizon());
    }
}
