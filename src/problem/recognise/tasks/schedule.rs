//! Tasks in time, as plain data. Each task takes one of its modes and a start.

use std::ops::Range;

/// Far before any time, so that adding a time or two leaves it so.
pub(crate) const NEVER: i64 = i64::MIN / 4;

/// The numbers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stretch {
    pub low: i64,
    pub high: i64,
}

/// While another mode is taken too, the own start minus the other's must be outside the stretch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clash {
    pub other: usize,
    pub stretch: Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Demand {
    pub resource: usize,
    pub amount: i64,
}

/// A mode's place among the members of a machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seat {
    pub machine: usize,
    pub member: usize,
}

/// A way to do a task. Leaving it out is a mode too, which needs nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mode {
    pub task: usize,
    pub earliest: i64,
    pub latest: i64,
    /// The starts between those two that are ruled out, in order.
    pub breaks: Vec<Stretch>,
    /// For how long it has its demands.
    pub duration: i64,
    pub demands: Vec<Demand>,
    pub clashes: Vec<Clash>,
    pub seats: Vec<Seat>,
    /// The makespan is at least the start plus this, which may be [`NEVER`].
    pub tail: i64,
}

/// One task starts at least some time after another.
#[derive(Clone, Debug)]
pub(crate) struct Precedence {
    pub before: usize,
    pub after: usize,
    /// A row for each mode of `before`, and in it a lag or [`NEVER`] for each mode of `after`.
    pub lags: Vec<i64>,
}

/// Modes of which no two overlap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    pub members: Vec<usize>,
    /// For each member, the least time from its start to that of a later one.
    pub durations: Vec<i64>,
    /// What a pair of members needs beyond that, by rows. Empty if none needs any.
    pub setups: Vec<i64>,
    pub longest_setup: i64,
}

impl Machine {
    /// The least time between the starts of two members in this order.
    #[inline]
    pub fn gap(&self, first: usize, second: usize) -> i64 {
        let setup = self.setups.get(first * self.members.len() + second);
        self.durations[first] + setup.unwrap_or(&0)
    }
}

/// What the costs are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Aim {
    Makespan,
    /// Their highest level grows with the makespan and with no other time, but there is more to them.
    MostlyMakespan,
    #[default]
    Other,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    /// The modes of each task.
    pub tasks: Vec<Range<usize>>,
    pub modes: Vec<Mode>,
    /// They form no cycle.
    pub precedences: Vec<Precedence>,
    /// The precedences that would close one, such as those that limit a wait.
    pub time_limits: Vec<Precedence>,
    /// Cliques among the clashes.
    pub machines: Vec<Machine>,
    pub capacities: Vec<i64>,
    /// Sets of tasks, each in the order of the precedences, if all machines must take those sets in one order.
    pub jobs: Vec<Vec<usize>>,
    pub aim: Aim,
}

impl Schedule {
    #[inline]
    pub fn lag(&self, precedence: &Precedence, before: usize, after: usize) -> i64 {
        if let [only] = precedence.lags[..] {
            return only;
        }
        let (rows, columns) = (&self.tasks[precedence.before], &self.tasks[precedence.after]);
        precedence.lags[(before - rows.start) * columns.len() + after - columns.start]
    }

    /// The same tasks with time running backwards from the makespan, and without what binds them to the calendar. A
    /// start there is minus an end here.
    pub fn mirrored(&self) -> Self {
        let duration = |mode: usize| self.modes[mode].duration;
        let mirror_mode = |mode: &Mode| {
            let mirror_clash = |clash: &Clash| {
                let shift = duration(clash.other) - mode.duration;
                let stretch = Stretch { low: shift - clash.stretch.high, high: shift - clash.stretch.low };
                Clash { other: clash.other, stretch }
            };
            Mode {
                earliest: (mode.tail - mode.duration).max(0),
                latest: -NEVER,
                breaks: Vec::new(),
                demands: mode.demands.clone(),
                clashes: mode.clashes.iter().map(mirror_clash).collect(),
                seats: Vec::new(),
                tail: mode.duration,
                ..*mode
            }
        };
        let mirror_precedence = |precedence: &Precedence| {
            let mut lags = Vec::new();
            for after in self.tasks[precedence.after].clone() {
                for before in self.tasks[precedence.before].clone() {
                    lags.push(self.lag(precedence, before, after) + duration(after) - duration(before));
                }
            }
            Precedence { before: precedence.after, after: precedence.before, lags }
        };
        Self {
            tasks: self.tasks.clone(),
            modes: self.modes.iter().map(mirror_mode).collect(),
            precedences: self.precedences.iter().map(mirror_precedence).collect(),
            capacities: self.capacities.clone(),
            ..Self::default()
        }
    }

    pub fn memory(&self) -> usize {
        let of_mode = |mode: &Mode| size_of::<Mode>() + size_of_val(&mode.clashes[..]) + size_of_val(&mode.breaks[..]);
        let of_precedence = |precedence: &Precedence| size_of::<Precedence>() + size_of_val(&precedence.lags[..]);
        self.modes.iter().map(of_mode).sum::<usize>()
            + self.precedences.iter().map(of_precedence).sum::<usize>()
            + self.machines.iter().map(|machine| size_of_val(&machine.setups[..])).sum::<usize>()
    }
}
