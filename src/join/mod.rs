//! The one join that serves facts, eager rules, lazy rules and directives.
//!
//! A [`Planner`] orders [`Premise`]s into a [`Plan`]. A [`Join`] runs a plan by backtracking, and keeps all its state
//! in a few numbers, so that it can be left and taken up again at any point.

mod actions;
mod guards;
mod interval;
mod pattern;
mod plan;
mod planner;
mod premise;
mod run;
mod searches;
mod state;

pub(crate) use plan::{Faults, Plan};
pub(crate) use planner::{Planner, is_reluctant};
pub(crate) use premise::{Absent, Match, Premise, rule_outputs, rule_premises};
pub(crate) use run::{Join, Running};
pub(crate) use state::{Found, Frame};
