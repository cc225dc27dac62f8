//! A small problem for the tests.

use crate::base::{Lit, Var};
use crate::problem::{Cost, Group, Problem, Threshold};

/// Each item goes into one bin, and each bin that is used costs 1. Gives the literals of each item too.
pub(super) fn packing(sizes: &[i128], bins: usize, capacity: i128) -> (Problem, Vec<Vec<Lit>>) {
    let mut lits = (1..).map(|var| Var(var).lit(true));
    let items: Vec<Vec<Lit>> = sizes.iter().map(|_| lits.by_ref().take(bins).collect()).collect();
    let fixed = [Some(true)].into_iter().chain(vec![None; (sizes.len() + 1) * bins]).collect();
    let mut problem = Problem { fixed, costs: vec![Cost::default()], ..Problem::default() };
    for item in &items {
        problem.groups.push(Group { members: item[..].into(), is_exact: true });
        problem.clauses.push(item.iter().copied());
    }
    for (bin, used) in (0..bins).zip(lits) {
        let terms = items.iter().zip(sizes).map(|(item, &size)| (item[bin], size)).collect();
        problem.thresholds.push(Threshold { gate: Lit::FALSE, terms, bound: capacity + 1 });
        problem.gates.push([!used].into_iter().chain(items.iter().map(|item| !item[bin])));
        problem.costs[0].terms.push((used, 1));
    }
    (problem, items)
}
