//! Resources, from bounded sums over the tasks that are running as one starts, or in a slot of time.
//!
//! A probe tells for each term which modes it counts, and for how long. Sums that agree on the amounts are one resource.

use rustc_hash::FxHashMap;

use super::pairs::add_clash;
use super::probe::{Axis, Draft};
use super::schedule::{Demand, Stretch};
use crate::base::Lit;
use crate::problem::recognise::circuit::Sum;
use crate::problem::recognise::scopes::Scope;

/// A sum in terms of modes.
struct Load {
    amounts: Vec<Amount>,
    most: i64,
    /// The task at whose start it is taken, and whether that is in it.
    owner: Option<usize>,
    has_owner: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Amount {
    mode: usize,
    amount: i64,
}

#[derive(Default)]
struct Resource {
    amounts: FxHashMap<usize, i64>,
    /// The places of its loads, and for each owner how many amounts it has seen.
    loads: Vec<usize>,
    owners: FxHashMap<usize, usize>,
}

#[derive(Default)]
pub(super) struct Resources {
    loads: Vec<Load>,
    /// The modes that a literal counts, which is the same in all sums of one owner.
    counted: FxHashMap<(Lit, Option<usize>), Vec<usize>>,
}

/// The sums that depend on the times of several tasks, and can pass their bounds.
pub(super) fn sums(draft: &Draft) -> impl Iterator<Item = Sum> {
    let problem = &draft.evaluator.problem;
    let is_timed = |lit: Lit| draft.owners.is_timed[lit.var().index()];
    let thresholds = problem.thresholds.iter().filter(move |threshold| {
        threshold.gate != Lit::TRUE
            && threshold.terms.iter().any(|term| is_timed(term.0))
            && threshold.terms.iter().all(|term| (0..1 << 40).contains(&term.1))
    });
    let thresholds = thresholds.map(|threshold| Sum {
        terms: threshold.terms.iter().map(|&(lit, weight)| (lit, weight as i64)).collect(),
        most: (threshold.bound - 1).clamp(-1, i64::MAX.into()) as i64,
    });
    let totals = problem.sources.iter().filter_map(|source| draft.evaluator.circuit.sum_of(problem, source));
    thresholds.chain(totals).filter(move |sum| {
        let scopes = sum.terms.iter().map(|term| draft.owners.scopes[term.0.var().index()]);
        sum.terms.iter().any(|term| is_timed(term.0))
            && scopes.fold(Scope::Empty, Scope::union) == Scope::Many
            && (0..sum.terms.iter().map(|term| term.1).sum()).contains(&sum.most)
    })
}

/// The modes in which a literal says that a task is running, as the owner starts or else in some slot. Each gets at least
/// the duration that this shows.
fn counted(draft: &mut Draft, lit: Lit, owner: Option<usize>) -> Vec<usize> {
    let scope = draft.owners.scopes[lit.var().index()];
    let (task, is_timed) = match (scope, owner) {
        (Scope::One(task), _) => (task as usize, draft.owners.is_timed[lit.var().index()]),
        (Scope::Two(one, other), Some(owner)) => ((one + other) as usize - owner, true),
        _ => return Vec::new(),
    };
    let tests = draft.tests(&[lit.var().index()], scope);
    let mut modes = Vec::new();
    for mode in draft.schedule.tasks[task].clone() {
        let axes: Vec<Axis> = match owner.filter(|&owner| owner != task && is_timed) {
            Some(owner) => draft.schedule.tasks[owner].clone().map(|own| Axis::Distance(mode, own)).collect(),
            None => vec![Axis::Start(mode)],
        };
        let mut running =
            axes.into_iter().map(|axis| draft.sweep(axis, &tests, |evaluator| evaluator.truth(lit) == Some(true)));
        let Some(stretches) = running.find(|stretches| !stretches.is_empty()) else { continue };
        if is_timed && owner != Some(task) {
            let Stretch { low, high } = stretches[0];
            let duration = &mut draft.schedule.modes[mode].duration;
            // A narrow window may cut off the first distances, which begin at 0.
            *duration = (*duration).max(high + 1 - if owner.is_some() { low.min(0) } else { low });
        }
        modes.push(mode);
    }
    modes
}

impl Resources {
    pub fn add(&mut self, draft: &mut Draft, sum: &Sum) {
        let scopes = sum.terms.iter().map(|term| draft.owners.scopes[term.0.var().index()]);
        let pairs = scopes.clone().filter(|scope| matches!(scope, Scope::Two(..)));
        let owner = match pairs.fold(Scope::Many, Scope::intersection) {
            _ if scopes.clone().any(|scope| scope == Scope::Many) => return,
            Scope::One(owner) => Some(owner as usize),
            Scope::Many => None,
            _ => return,
        };
        let mut amounts = Vec::new();
        for &(lit, amount) in sum.terms.iter().filter(|term| term.1 > 0) {
            let modes = self.counted.entry((lit, owner)).or_insert_with(|| counted(draft, lit, owner));
            amounts.extend(modes.iter().map(|&mode| Amount { mode, amount }));
        }
        amounts.sort_unstable();
        let total = |same: &[Amount]| Amount { mode: same[0].mode, amount: same.iter().map(|own| own.amount).sum() };
        let amounts: Vec<Amount> = amounts.chunk_by(|left, right| left.mode == right.mode).map(total).collect();
        let has_owner = amounts.iter().any(|own| Some(draft.schedule.modes[own.mode].task) == owner);
        self.loads.push(Load { amounts, most: sum.most, owner, has_owner });
    }

    fn group(&self, work: &mut u64) -> Vec<Resource> {
        let mut resources: Vec<Resource> = Vec::new();
        let mut by_mode: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (place, load) in self.loads.iter().enumerate().filter(|load| !load.1.amounts.is_empty()) {
            let agreement = |&number: &usize| {
                let resource = &resources[number];
                let mut shared = 0;
                for own in &load.amounts {
                    match resource.amounts.get(&own.mode) {
                        Some(&amount) if amount != own.amount => return None,
                        known => shared += usize::from(known.is_some()),
                    }
                }
                let seen = load.owner.and_then(|owner| resource.owners.get(&owner));
                let is_new = seen.is_none_or(|&seen| seen == load.amounts.len());
                (is_new && 4 * shared + 1 >= 3 * load.amounts.len()).then_some((shared, number))
            };
            let ends = [load.amounts[0].mode, load.amounts[load.amounts.len() - 1].mode];
            let rivals = ends.iter().filter_map(|mode| by_mode.get(mode)).flatten();
            *work += (load.amounts.len() * (1 + rivals.clone().count())) as u64;
            let number = rivals.filter_map(agreement).max().map_or(resources.len(), |best| best.1);
            resources.resize_with(resources.len().max(number + 1), Resource::default);
            let resource = &mut resources[number];
            for own in &load.amounts {
                if resource.amounts.insert(own.mode, own.amount).is_none() {
                    by_mode.entry(own.mode).or_default().push(number);
                }
            }
            resource.loads.push(place);
            resource.owners.extend(load.owner.map(|owner| (owner, load.amounts.len())));
        }
        resources
    }

    /// Adds the resources to the schedule. One that lets no two tasks overlap becomes clashes.
    pub fn finish(mut self, draft: &mut Draft, work: &mut u64) {
        self.loads.sort_by_key(|load| std::cmp::Reverse(load.amounts.len()));
        let schedule = &mut draft.schedule;
        for resource in self.group(work) {
            // A sum that lacks its owner has had that amount taken from its bound.
            let capacity = |load: &Load| {
                let modes = load.owner.filter(|_| !load.has_owner).map_or(0..0, |owner| schedule.tasks[owner].clone());
                load.most + modes.filter_map(|mode| resource.amounts.get(&mode)).min().unwrap_or(&0)
            };
            let capacity = resource.loads.iter().map(|&place| capacity(&self.loads[place])).max().unwrap_or(0);
            let mut amounts: Vec<Amount> =
                resource.amounts.iter().map(|(&mode, &amount)| Amount { mode, amount }).collect();
            amounts.retain(|own| schedule.modes[own.mode].duration > 0);
            amounts.sort_unstable();
            if amounts.iter().any(|own| 2 * own.amount <= capacity) {
                for Amount { mode, amount } in amounts {
                    schedule.modes[mode].demands.push(Demand { resource: schedule.capacities.len(), amount });
                }
                schedule.capacities.push(capacity);
                continue;
            }
            *work += amounts.len().pow(2) as u64;
            for (place, second) in amounts.iter().map(|own| own.mode).enumerate() {
                for first in amounts[..place].iter().map(|own| own.mode) {
                    let (one, other) = (&schedule.modes[first], &schedule.modes[second]);
                    if one.task != other.task {
                        let stretch = Stretch { low: 1 - other.duration, high: one.duration - 1 };
                        add_clash(schedule, first, second, stretch);
                    }
                }
            }
        }
    }
}
