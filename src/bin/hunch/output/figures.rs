//! The spelling of times, costs and counters, which all formats share.

use std::fmt;
use std::time::Duration;

use hunch::{Regime, Statistics};

/// Prints as seconds with three decimals.
pub struct Seconds(pub Duration);

impl fmt::Display for Seconds {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{:03}", self.0.as_secs(), self.0.subsec_millis())
    }
}

pub fn join(costs: &[i64], separator: &str) -> String {
    costs.iter().map(i64::to_string).collect::<Vec<_>>().join(separator)
}

/// A cost with its lower bound as `[LOWER;COST]`, or alone if the two have met.
pub fn interval(lower: i64, cost: i64) -> String {
    if lower < cost { format!("[{lower};{cost}]") } else { cost.to_string() }
}

pub fn yes_or_unknown(known: bool) -> &'static str {
    if known { "yes" } else { "unknown" }
}

/// The counters of `--stats`, under clingo's names where it has them.
pub fn counters(totals: &Statistics) -> [(&'static str, u64); 11] {
    [
        ("Choices", totals.decisions),
        ("Directed", totals.directive_decisions),
        ("Conflicts", totals.conflicts),
        ("Restarts", totals.restarts),
        ("Propagations", totals.propagations),
        ("Facts", totals.facts),
        ("Variables", totals.variables),
        ("Constraints", totals.nogoods),
        ("Lemmas", totals.learned_nogoods),
        ("Promotions", totals.promotions),
        ("Memory", totals.memory),
    ]
}

pub fn regime_name(regime: Regime) -> String {
    format!("{regime:?}").to_lowercase()
}
