//! Local search on shops and projects.

mod builder;
mod evolution;
mod flow;
mod graph;
mod plan;
mod profile;
mod reading;
mod tabu;
#[cfg(test)]
mod testing;
mod walk;

pub(super) use reading::ScheduleReading;
