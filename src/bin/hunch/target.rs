//! When an optimisation is good enough to stop: `--opt-stop` and `--opt-gap`.

use crate::arguments::{Arguments, Gap};

/// Whether the best costs so far meet either option. If they are at their lower bounds, the proof is worth waiting for.
pub fn is_met(arguments: &Arguments, costs: &[i64], lower: &[i64]) -> bool {
    let Some((&cost, &least)) = costs.iter().zip(lower).find(|(cost, least)| least < cost) else { return false };
    let is_cheap = |most: &[i64]| !most.is_empty() && costs.iter().take(most.len()).le(most);
    let is_near = |gap| match gap {
        Gap::Absolute(most) => cost.abs_diff(least) <= most,
        Gap::Relative(percent) => 100.0 * cost.abs_diff(least) as f64 <= percent * cost.unsigned_abs() as f64,
    };
    arguments.opt_stop.as_ref().is_some_and(|most| is_cheap(&most.0)) || arguments.opt_gap.is_some_and(is_near)
}
