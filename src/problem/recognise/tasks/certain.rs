//! The part of a schedule that the constraints really imply, on which a propagator may rest.
//!
//! A probe tries one point of each piece of a range. That shows the whole piece, wherever in time the two tasks are, if
//! all that the constraints ask about time are tests that are linear in the distance between the starts.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::binding::Activity;
use super::probe::Draft;
use super::schedule::Stretch;
use crate::base::Lit;
use crate::problem::form::IntVar;
use crate::problem::recognise::circuit::{Kind, Node};
use crate::problem::recognise::scopes::Scope;

/// Two tasks are kept apart by their own constraints as well as they can be.
const FEWEST_ACTIVITIES: usize = 3;

/// For pairs of modes, lower first: distances from the time of the first to that of the second which no answer set has.
#[derive(Default)]
pub(super) struct Certainties(FxHashMap<[usize; 2], Stretch>);

/// The variable that a mode's time is, with its offset, if it is only one.
fn clock_of(draft: &mut Draft, mode: usize) -> Option<(IntVar, i64)> {
    draft.evaluator.clear();
    draft.binding.set_mode(mode, &mut draft.evaluator);
    let clocks = &draft.binding.clocks[draft.schedule.modes[mode].task];
    let mut present = clocks.iter().filter(|clock| draft.evaluator.truth(clock.presence) != Some(false));
    present.next().filter(|_| present.next().is_none()).map(|clock| (clock.var, -clock.offset))
}

/// Whether the constraints depend on the two times only through tests that are linear in their difference.
fn is_linear(draft: &mut Draft, modes: [usize; 2], scope: Scope, constraints: &[Node]) -> bool {
    let Some(nodes) = draft.cone(constraints, |_| true) else { return false };
    draft.evaluator.clear();
    modes.into_iter().for_each(|mode| draft.binding.set_mode(mode, &mut draft.evaluator));
    let (evaluator, circuit) = (&draft.evaluator, draft.evaluator.circuit.clone());
    let has_one_source = |node: Node| {
        let sources = circuit.sources(IntVar::numbered(node - circuit.first_integer)).iter();
        let truths = sources.map(|&source| evaluator.truth(evaluator.problem.sources[source as usize].condition));
        truths.map(|truth| truth.map(usize::from)).sum::<Option<usize>>().is_some_and(|count| count <= 1)
    };
    let is_plain = |&node: &Node| match circuit.kinds[node] {
        Kind::Product(_) | Kind::Quotient(_) => false,
        Kind::Sourced => has_one_source(node),
        Kind::Free if node >= circuit.first_integer => true,
        _ => draft.owners.scopes[node] == scope,
    };
    if !nodes.iter().all(is_plain) {
        return false;
    }
    let tests: Vec<Kind> = nodes.iter().map(|&node| circuit.kinds[node]).collect();
    let [early, late] = [0, 1].map(|start| {
        draft.evaluator.clear();
        modes
            .into_iter()
            .for_each(|mode| draft.binding.set(draft.schedule.modes[mode].task, mode, start, &mut draft.evaluator));
        tests.iter().map(|&test| draft.evaluator.slack(test)).collect::<Vec<_>>()
    });
    early == late
}

/// Without the literals that a group makes follow from another.
fn conditions(lits: &[Lit], groups: &FxHashMap<Lit, Vec<usize>>) -> SmallVec<[Lit; 1]> {
    let groups_of = |lit: Lit| groups.get(&lit).map_or(&[][..], |groups| groups);
    let mut kept: SmallVec<[Lit; 1]> = lits.into();
    for &lit in lits {
        let excludes =
            |&other: &Lit| other != lit && groups_of(other).iter().any(|group| groups_of(!lit).contains(group));
        if kept.iter().any(excludes) {
            kept.retain(|other| *other != lit);
        }
    }
    kept
}

impl Certainties {
    /// Takes note of a stretch in which a probe has found these constraints violated, if that is certain.
    pub fn offer(
        &mut self,
        draft: &mut Draft,
        modes: [usize; 2],
        stretch: Stretch,
        scope: Scope,
        constraints: &[Node],
    ) {
        if stretch.low <= 0 && stretch.high >= 0 && is_linear(draft, modes, scope, constraints) {
            self.0.insert(modes, stretch);
        }
    }

    /// For each machine, as many of its members as are certain not to overlap.
    pub fn machines(&self, draft: &mut Draft, work: &mut u64) -> Vec<Vec<Activity>> {
        let mut groups: FxHashMap<Lit, Vec<usize>> = FxHashMap::default();
        let mode_lits: FxHashSet<_> = draft.binding.lits.iter().flatten().map(|lit| lit.var()).collect();
        for (number, group) in draft.evaluator.problem.groups.iter().enumerate() {
            let members = group.members.iter().filter(|member| mode_lits.contains(&member.var()));
            members.for_each(|&member| groups.entry(member).or_default().push(number));
        }
        let clocks: Vec<_> = (0..draft.schedule.modes.len()).map(|mode| clock_of(draft, mode)).collect();
        let (schedule, binding, problem) = (&draft.schedule, &draft.binding, &draft.evaluator.problem);
        let are_apart = |(one, first): &(usize, Activity), (other, second): &(usize, Activity)| {
            let ((one, first), (other, second)) =
                if one < other { ((*one, first), (*other, second)) } else { ((*other, second), (*one, first)) };
            // The distances between the starts at which they overlap, as far as the domains allow them.
            let shift = second.offset - first.offset;
            let low = (1 - second.duration).max(problem.low(second.var) - problem.high(first.var) + shift);
            let high = (first.duration - 1).min(problem.high(second.var) - problem.low(first.var) + shift);
            let origins = binding.origins[other] - binding.origins[one];
            low > high
                || schedule.modes[one].task == schedule.modes[other].task
                || self
                    .0
                    .get(&[one, other])
                    .is_some_and(|stretch| stretch.low <= low + origins && high + origins <= stretch.high)
        };
        let mut machines = Vec::new();
        for machine in &schedule.machines {
            let mut members: Vec<(usize, Activity)> = Vec::new();
            *work += machine.members.len().pow(2) as u64;
            for (&mode, &duration) in machine.members.iter().zip(&machine.durations).filter(|member| *member.1 > 0) {
                let Some((var, offset)) = clocks[mode] else { continue };
                let conditions = conditions(&binding.lits[mode], &groups);
                let member = (mode, Activity { var, offset: offset - binding.origins[mode], duration, conditions });
                if members.iter().all(|other| are_apart(other, &member)) {
                    members.push(member);
                }
            }
            if members.len() >= FEWEST_ACTIVITIES {
                machines.push(members.into_iter().map(|member| member.1).collect());
            }
        }
        machines
    }
}
