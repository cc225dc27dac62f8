//! Trying directives on the examples, and what that says about a large instance.
//!
//! Work counts by its logarithm, so a gain counts the same on any example.

use super::example::{Case, Outcome};
use super::limits::{Allowance, Cap, Halt, friction};
use crate::{ErrorKind, Options};

/// What the solver's own order decides may go another way on a large instance. Leaving all to it weighs this much.
const UNDIRECTED: f64 = 0.4;
/// A first answer that is 2% cheaper is worth `e` times the effort.
const COST_WEIGHT: f64 = 50.0;
/// What the costs at a priority weigh against those at the one above.
const LOWER_PRIORITY: f64 = 0.05;
const FEWEST_FOR_DOUBT: usize = 6;
const UNSOLVED: f64 = 1000.0;
/// A candidate is stopped at this many times the effort of its rival. One that may find cheaper answers gets more.
const PATIENCE: f64 = 2.5;
const PATIENCE_FOR_COSTS: f64 = 20.0;
/// It is dropped once its loss is this far behind, times the root of the number of cases so far.
const MARGIN: f64 = 0.5;
const MARGIN_FOR_COSTS: f64 = 0.1 * COST_WEIGHT;
/// On a case, no trial takes more than twice what the plain search did, within these bounds.
const LEAST_CEILING: u64 = 1 << 18;
const CEILINGS_IN_TOTAL: u64 = 200;
/// Where the program's own directives slow it down, nor more than this many times the search without them. A start
/// has to run beside those, so it is seldom as fast.
const MOST_OVER_UNGUIDED: u64 = 8;

/// An outcome for each case.
pub(super) type Outcomes = Vec<Outcome>;

/// How a candidate has fared against a rival.
pub(super) struct Race {
    /// On the cases that it has come to.
    pub outcomes: Outcomes,
    pub is_dropped: bool,
}

pub(super) struct Trials<'a> {
    /// The smallest first.
    pub cases: &'a [Case],
    pub options: Options,
}

pub(super) fn effort(outcome: &Outcome) -> f64 {
    (outcome.work + 1) as f64 * friction(outcome.conflicts)
}

/// How much dearer an answer is than the best that is known, as a fraction.
pub(super) fn excess(case: &Case, outcome: &Outcome) -> f64 {
    let (mut sum, mut weight) = (0.0, 1.0);
    for cost in if case.best.is_solved { &case.best.costs } else { &outcome.costs } {
        let [own, best, plain] = [outcome, &case.best, &case.plain].map(|each| each.cost(cost.priority) as f64);
        // Where the best is near 0, the plain search tells what a large difference is.
        let scale = best.abs().max((plain - best).abs() / 4.0).max(1.0);
        let excess = (own - best) / scale;
        sum += weight * excess.abs().ln_1p().copysign(excess);
        weight *= LOWER_PRIORITY;
    }
    sum
}

fn loss(case: &Case, outcome: &Outcome) -> f64 {
    if !outcome.is_solved {
        return UNSOLVED;
    }
    let undirected = outcome.undirected as f64 / outcome.decisions.max(1) as f64;
    // On a small instance, conflicts can buy a cheap answer that they would not find on a large one.
    let searching = if outcome.costs.is_empty() { 0.0 } else { friction(outcome.conflicts).ln() };
    effort(outcome).ln() + searching + UNDIRECTED * undirected + COST_WEIGHT * excess(case, outcome)
}

impl Trials<'_> {
    pub fn has_costs(&self) -> bool {
        self.cases.iter().any(|case| !case.best.costs.is_empty())
    }

    /// The mean over the cases, of which the larger count more.
    pub fn loss(&self, outcomes: &Outcomes) -> f64 {
        let count = self.cases.len();
        let weights = (0..count).map(|place| (count + 2 * place) as f64);
        let losses = self.cases.iter().zip(outcomes).map(|(case, outcome)| loss(case, outcome));
        losses.zip(weights.clone()).map(|(loss, weight)| loss * weight).sum::<f64>() / weights.sum::<f64>()
    }

    /// The standard error of the mean difference in loss, where costs make that a matter of luck. With too few cases to
    /// tell, it is the most that one of them loses.
    pub fn doubt(&self, outcomes: &Outcomes, others: &Outcomes) -> f64 {
        let both = self
            .cases
            .iter()
            .zip(outcomes.iter().zip(others))
            .filter(|(_, (own, other))| own.is_solved && other.is_solved);
        let gaps: Vec<f64> =
            both.map(|(case, (own, other))| COST_WEIGHT * (excess(case, own) - excess(case, other))).collect();
        let count = gaps.len() as f64;
        let mean = gaps.iter().sum::<f64>() / count;
        let squares: f64 = gaps.iter().map(|gap| (gap - mean).powi(2)).sum();
        if gaps.len() < FEWEST_FOR_DOUBT {
            return gaps.iter().fold(0.0, |worst, &gap| gap.max(worst));
        }
        (squares / (count - 1.0) / count).sqrt()
    }

    /// Runs on each case, until it is plain that the directives do worse than a rival.
    pub fn race(&self, text: &str, rival: &Outcomes, allowance: &mut Allowance) -> Result<Race, Halt> {
        let (patience, margin) =
            if self.has_costs() { (PATIENCE_FOR_COSTS, MARGIN_FOR_COSTS) } else { (PATIENCE, MARGIN) };
        let (mut outcomes, mut behind) = (Vec::new(), 0.0);
        for (case, rival) in self.cases.iter().zip(rival) {
            let mut cap = ceiling(case, allowance);
            if rival.is_solved {
                cap.effort = patience * effort(rival);
            }
            let outcome = self.run_on(case, text, cap, allowance)?;
            let is_too_hard = !outcome.is_solved && !rival.is_solved && !case.is_variant;
            behind += loss(case, &outcome) - loss(case, rival);
            outcomes.push(outcome);
            if is_too_hard {
                break;
            } else if behind > margin * (outcomes.len() as f64).sqrt() {
                return Ok(Race { outcomes, is_dropped: true });
            }
        }
        Ok(Race { outcomes, is_dropped: false })
    }

    pub fn run(&self, text: &str, allowance: &mut Allowance) -> Result<Outcomes, Halt> {
        self.cases.iter().map(|case| self.run_on(case, text, ceiling(case, allowance), allowance)).collect()
    }

    pub fn run_on(&self, case: &Case, text: &str, cap: Cap, allowance: &mut Allowance) -> Result<Outcome, Halt> {
        let mut attempt = || {
            let mut program = case.program.clone();
            program.add_text("<learned>", text)?;
            let mut run = allowance.start(&program, &self.options)?;
            let answer = allowance.solve(&mut run, cap)?;
            Ok(Outcome::new(&run, &answer))
        };
        match attempt() {
            // The program itself has run, so the candidate is to blame for an unbound variable or an overflow.
            Err(Halt::Failure(error)) if error.kind() != ErrorKind::Callback => {
                debug_assert!(error.kind() != ErrorKind::Syntax, "{error}");
                Ok(Outcome::default())
            }
            result => result,
        }
    }
}

fn ceiling(case: &Case, allowance: &Allowance) -> Cap {
    let most = (2 * case.plain.work).min(MOST_OVER_UNGUIDED * case.unguided.work);
    most.min(allowance.total / CEILINGS_IN_TOTAL).max(LEAST_CEILING).into()
}
