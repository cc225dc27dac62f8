//! Plans as values of the problem's variables, and back.

use std::sync::Arc;

use super::evolution::{Evolution, Training};
use super::flow::Flow;
use super::plan::Plan;
use crate::local::referee::Reading;
use crate::local::score::{Mover, Score};
use crate::local::seam::Candidate;
use crate::problem::Solution;
use crate::problem::recognise::{Aim, Evaluator, Kind, Pattern, Schedule, TaskBinding, Weights};

pub(in crate::local) struct ScheduleReading(pub Arc<Pattern<Schedule, TaskBinding>>);

impl Reading for ScheduleReading {
    type Draft = Plan;

    fn movers(&self, work: &mut u64) -> Vec<Box<dyn Mover<Plan>>> {
        let schedule = &self.0.model;
        let is_shop = schedule.capacities.is_empty() && !schedule.machines.is_empty();
        if is_shop && !schedule.jobs.is_empty() && schedule.modes.len() == schedule.tasks.len() {
            return vec![Box::new(Flow::new(schedule.clone()))];
        }
        let trainings: &[Training] = match schedule.aim {
            Aim::Other => &[Training::Walk],
            _ if is_shop && schedule.time_limits.is_empty() => &[Training::Tabu, Training::Walk],
            _ if schedule.capacities.is_empty() => &[Training::Walk],
            _ => &[Training::Justification, Training::Walk],
        };
        trainings.iter().map(|&training| Box::new(Evolution::new(schedule.clone(), training, work)) as _).collect()
    }

    fn prepare(&self, evaluator: &mut Evaluator) -> Weights {
        Weights::new(&evaluator.problem, if self.0.model.aim == Aim::Makespan { 0 } else { usize::MAX })
    }

    fn own_score(&self, plan: &Plan) -> Score {
        plan.own_score(&self.0.model)
    }

    fn set(&self, plan: &Plan, evaluator: &mut Evaluator) -> i64 {
        for (task, (&mode, &start)) in plan.modes.iter().zip(&plan.starts).enumerate() {
            self.0.binding.set(task, mode, start, evaluator);
        }
        0
    }

    /// A loose one has the order of the tasks instead of their starts.
    fn candidate(&self, plan: &Plan, evaluator: &Evaluator, is_loose: bool) -> Candidate {
        let (binding, circuit) = (&self.0.binding, &evaluator.circuit);
        let mut lits: Vec<_> = plan.list.iter().flat_map(|&task| &binding.lits[plan.modes[task]]).copied().collect();
        if is_loose {
            let comparisons =
                (0..circuit.first_integer).filter(|&node| matches!(circuit.kinds[node], Kind::Comparison(_)));
            lits.extend(
                comparisons
                    .filter_map(|node| circuit.lit_of(node))
                    .filter_map(|lit| Some(lit.with(evaluator.truth(lit)?))),
            );
            return Candidate { lits, values: Vec::new() };
        }
        let clocks = plan.list.iter().flat_map(|&task| &binding.clocks[task]);
        Candidate { lits, values: clocks.filter_map(|clock| Some((clock.var, evaluator.number(clock.var)?))).collect() }
    }

    fn read(&self, solution: &Solution) -> Option<Plan> {
        let (schedule, binding) = (&self.0.model, &self.0.binding);
        let mut plan = Plan::default();
        for (modes, clocks) in schedule.tasks.iter().zip(&binding.clocks) {
            let mode = modes.clone().find(|&mode| binding.lits[mode].iter().all(|&lit| !solution.holds(!lit)))?;
            let clock = clocks.iter().find(|clock| !solution.holds(!clock.presence)).unwrap_or(&clocks[0]);
            plan.modes.push(mode);
            plan.starts.push(solution.numbers[clock.var.number()] - clock.offset - binding.origins[mode]);
        }
        Some(plan)
    }
}
