//! A population of plans. Two of them give a child, a local search improves it, and it replaces a worse one.
//!
//! Shops take tabu search from a plan between the parents (Peng, Lü and Cheng, 2015), projects take justification of a
//! child that has a stretch of time from one parent (Hartmann, 1998; Debels and Vanhoucke, 2007), and other costs take a
//! walk. Nobody knows how long the search may run, so it starts small, and begins anew with twice as many plans when
//! they stop improving.

use std::sync::Arc;

use super::builder::Builder;
use super::plan::Plan;
use super::tabu::Tabu;
use super::walk::{Walk, shift, switch};
use crate::base::Random;
use crate::local::score::{Judge, Mover, Score};
use crate::problem::recognise::Schedule;

/// A child that differs from a plan in no more than this percentage of the tasks is its twin.
const TWINS: usize = 30;
const LARGEST_POPULATION: usize = 512;
/// The moves without a gain, for each task, after which tabu search or a walk ends.
const TABU_PATIENCE: u64 = 20;
const WALK_PATIENCE: u64 = 4;
/// A child is changed by fewer random shifts, and by fewer changes of mode.
const SHIFTS: usize = 6;
const SWITCHES: usize = 3;

/// How children are improved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Training {
    Tabu,
    Justification,
    Walk,
}

impl Training {
    /// Cheap children come in larger numbers.
    fn first_population(self) -> usize {
        if self == Self::Justification { 32 } else { 4 }
    }

    /// The children for each plan without a gain after which a population ends.
    fn patience(self) -> usize {
        if self == Self::Justification { 60 } else { 5 }
    }
}

enum Pupil {
    Tabu(Box<Tabu>),
    Walk(Box<Walk>),
}

pub(crate) struct Evolution {
    training: Training,
    builder: Builder,
    mirror: Option<Builder>,
    /// For each task, the latest start that its successors leave it, as if there were no machines or resources.
    urgencies: Vec<i64>,
    population: Vec<Plan>,
    size: usize,
    /// The children since the population last gained a better plan than all of its own.
    barren: usize,
    pupil: Option<Pupil>,
    best: Plan,
}

fn urgencies(builder: &Builder, work: &mut u64) -> Vec<i64> {
    let schedule = &builder.schedule;
    let horizon = schedule.modes.iter().map(|mode| mode.latest).max().unwrap_or(0);
    let mut latest = vec![0; schedule.tasks.len()];
    for task in builder.list_by(|task| task, work).into_iter().rev() {
        let modes = &schedule.modes[schedule.tasks[task].clone()];
        let own = modes.iter().map(|mode| mode.latest.min(horizon - mode.duration)).max().unwrap_or(0);
        let precedences = builder.outgoing[task].iter().map(|&number| &schedule.precedences[number]);
        let limits = precedences.map(|arc| latest[arc.after] - arc.lags.iter().min().map_or(0, |&lag| lag.max(0)));
        latest[task] = limits.fold(own, i64::min);
    }
    latest
}

impl Evolution {
    pub fn new(schedule: Arc<Schedule>, training: Training, work: &mut u64) -> Self {
        let mirror = (training == Training::Justification).then(|| Builder::new(Arc::new(schedule.mirrored())));
        let builder = Builder::new(schedule);
        Self {
            training,
            urgencies: urgencies(&builder, work),
            builder,
            mirror,
            population: Vec::new(),
            size: training.first_population(),
            barren: 0,
            pupil: None,
            best: Plan { score: Score::WORST, ..Plan::default() },
        }
    }

    /// The most urgent tasks come first, exactly so in the first plan, and each takes the mode that ends first.
    fn founder(&mut self, random: &mut Random, work: &mut u64) -> Plan {
        let schedule = &self.builder.schedule;
        let spread = self.urgencies.iter().max().unwrap_or(&0) - self.urgencies.iter().min().unwrap_or(&0);
        let is_first = self.best.list.is_empty();
        let noise = if is_first { 1 } else { 2 + random.below(spread as usize + 1) };
        let list = self.builder.list_by(|task| self.urgencies[task] + random.below(noise) as i64, work);
        let modes = schedule.tasks.iter().map(|modes| modes.start + random.below(modes.len())).collect();
        let mut plan = Plan { modes, starts: vec![0; list.len()], list, score: Score::WORST };
        let greed = if is_first || self.training == Training::Tabu { 4 } else { random.below(5) };
        let is_free: Vec<bool> = plan.list.iter().map(|_| random.below(4) < greed).collect();
        self.builder.build(&mut plan, |task| is_free[task], work);
        plan
    }

    fn child(&mut self, random: &mut Random, work: &mut u64) -> Plan {
        let size = self.population.len();
        let first = random.below(size);
        let (mother, father) = (&self.population[first], &self.population[(first + 1 + random.below(size - 1)) % size]);
        let tasks = mother.list.len();
        let mut child = mother.clone();
        if self.training == Training::Tabu {
            let share = 30 + random.below(41) as i128;
            let between =
                |task: usize| share * mother.starts[task] as i128 + (100 - share) * father.starts[task] as i128;
            child.list = self.builder.list_by(between, work);
            for task in (0..tasks).filter(|_| random.below(100) as i128 >= share) {
                child.modes[task] = father.modes[task];
            }
        } else {
            let length = tasks / 4 + random.below(tasks / 2 + 1);
            let low = random.below(tasks - length + 1);
            let mut is_fathers = vec![true; tasks];
            mother.list[..low].iter().for_each(|&task| is_fathers[task] = false);
            child.list.truncate(low);
            child.list.extend(father.list.iter().filter(|&&task| is_fathers[task]).take(length));
            for &task in &child.list[low..] {
                is_fathers[task] = false;
                child.modes[task] = father.modes[task];
            }
            child.list.extend(mother.list.iter().filter(|&&task| is_fathers[task]));
            for _ in 0..random.below(SHIFTS) {
                shift(&self.builder, &mut child.list, random);
            }
            for _ in 0..random.below(SWITCHES) {
                switch(&self.builder, &mut child, random);
            }
            *work += 2 * tasks as u64;
        }
        self.builder.build(&mut child, |_| false, work);
        child
    }

    fn assess(&self, plan: &mut Plan, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        plan.score = judge.score(plan, work).plus(plan.own_score(&self.builder.schedule));
        self.builder.sort(&mut plan.list, &plan.starts, work);
    }

    /// The plan replaces the one that is most like it if any is close, and otherwise the worst.
    fn admit(&mut self, plan: Plan, work: &mut u64) {
        *work += (self.population.len() * plan.list.len()) as u64 / 12;
        self.barren += 1;
        if self.population.iter().all(|other| plan.score < other.score) {
            self.barren = 0;
        }
        let distances = self.population.iter().map(|other| plan.distance(other)).enumerate();
        let closest = distances.min_by_key(|&(_, distance)| distance);
        let twin = closest.filter(|&(_, distance)| distance * 100 <= plan.list.len() * TWINS);
        if self.population.len() < self.size {
            self.population.push(plan);
            return;
        }
        let worst = || (0..self.population.len()).max_by_key(|&place| self.population[place].score).unwrap_or(0);
        let rival = twin.map_or_else(worst, |(place, _)| place);
        if plan.score <= self.population[rival].score {
            self.population[rival] = plan;
        }
        if self.barren > self.training.patience() * self.size {
            self.population.clear();
            self.size = (2 * self.size).min(LARGEST_POPULATION);
        }
    }

    fn train(&mut self, plan: Plan, work: &mut u64) {
        match self.training {
            Training::Tabu => {
                self.pupil = Some(Pupil::Tabu(Tabu::new(self.builder.schedule.clone(), plan, work).into()))
            }
            Training::Walk => self.pupil = Some(Pupil::Walk(Walk::new(&self.builder, plan, self.size * 2).into())),
            Training::Justification => self.admit(plan, work),
        }
    }

    fn breed(&mut self, judge: &mut dyn Judge<Plan>, random: &mut Random, work: &mut u64) {
        let is_full = self.population.len() >= self.size;
        let mut plan = if is_full { self.child(random, work) } else { self.founder(random, work) };
        if let Some(mirror) = &mut self.mirror {
            self.builder.justify(mirror, &mut plan, work);
        }
        self.assess(&mut plan, judge, work);
        if plan.score < self.best.score {
            self.best.clone_from(&plan);
        }
        self.train(plan, work);
    }
}

impl Mover<Plan> for Evolution {
    fn step(&mut self, judge: &mut dyn Judge<Plan>, random: &mut Random, work: &mut u64) {
        let tasks = self.urgencies.len() as u64;
        let (plan, is_done) = match &mut self.pupil {
            Some(Pupil::Tabu(tabu)) => {
                let has_moved = tabu.step(judge, random, work);
                (&tabu.best, !has_moved || tabu.stale > tasks * TABU_PATIENCE)
            }
            Some(Pupil::Walk(walk)) => {
                walk.step(&mut self.builder, judge, random, work);
                (&walk.best, walk.stale > tasks * WALK_PATIENCE)
            }
            None => return self.breed(judge, random, work),
        };
        if plan.score < self.best.score {
            self.best.clone_from(plan);
        }
        if is_done {
            let mut plan = plan.clone();
            self.builder.sort(&mut plan.list, &plan.starts, work);
            self.pupil = None;
            self.admit(plan, work);
        }
    }

    fn best(&self) -> (&Plan, Score) {
        (&self.best, self.best.score)
    }

    /// Takes in a plan from elsewhere, of which only the modes and the order of the starts count.
    fn adopt(&mut self, mut plan: Plan, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        plan.list = self.builder.list_by(|task| plan.starts[task], work);
        self.builder.build(&mut plan, |_| false, work);
        self.assess(&mut plan, judge, work);
        if plan.score < self.best.score {
            self.best.clone_from(&plan);
            self.train(plan, work);
        }
    }

    fn reassess(&mut self, judge: &mut dyn Judge<Plan>, work: &mut u64) {
        self.pupil = None;
        let mut plans = std::mem::take(&mut self.population);
        plans.push(std::mem::take(&mut self.best));
        plans.retain(|plan| !plan.list.is_empty());
        plans.iter_mut().for_each(|plan| self.assess(plan, judge, work));
        plans.sort_by_key(|plan| plan.score);
        plans.truncate(self.size);
        self.best = plans.first().cloned().unwrap_or(Plan { score: Score::WORST, ..Plan::default() });
        self.population = plans;
    }

    fn memory(&self) -> usize {
        let plans = (self.population.len() + 8) * 3 * size_of_val(&self.urgencies[..]);
        plans + self.mirror.as_ref().map_or(0, |mirror| mirror.schedule.memory())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::schedule::testing::{is_valid, least_makespan, random_schedule};
    use crate::local::score::Silent;

    #[test]
    fn each_training_reaches_the_optimum_of_small_schedules() {
        for seed in 0..30 {
            let training = [Training::Tabu, Training::Justification, Training::Walk][seed % 3];
            let mut random = Random::new(seed as u64);
            let schedule = Arc::new(random_schedule(&mut random, training != Training::Tabu));
            let mut evolution = Evolution::new(schedule.clone(), training, &mut 0);
            (0..3000).for_each(|_| evolution.step(&mut Silent, &mut random, &mut 0));
            assert!(is_valid(&schedule, &evolution.best), "{seed}");
            assert!(evolution.best.score.cost <= least_makespan(&mut evolution.builder, &mut random), "{seed}");
        }
    }
}
