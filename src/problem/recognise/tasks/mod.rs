//! Schedules: tasks with modes, precedences, machines and resources.

mod binding;
mod certain;
mod machines;
mod makespan;
mod modes;
mod owners;
mod pairs;
mod probe;
mod recogniser;
mod resources;
mod schedule;

pub(crate) use binding::{Activity, TaskBinding};
pub(super) use recogniser::TaskRecogniser;
pub(crate) use schedule::{Aim, NEVER, Schedule, Stretch};
#[cfg(test)]
pub(crate) use schedule::{Clash, Demand, Machine, Mode, Precedence, Seat};
