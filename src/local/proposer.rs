//! The searches on one pattern in turns, and what of their drafts goes to the engine.
//!
//! If the engine rejects a draft for a reason that the referee can see, that is watched from then on. Otherwise the
//! searches begin again at the best model, and propose each small step, so that the engine is their judge.

use super::referee::{Reading, Referee};
use super::score::{Judge, Mover, Score};
use super::seam::{Candidate, Goal, LocalSearch};
use crate::base::{Random, Shares};
use crate::problem::Solution;
use crate::problem::recognise::Evaluator;

/// It gives up after so many rejections in a row that it sees no reason for.
const MOST_PUZZLES: u32 = 64;

pub(super) struct Proposer<R: Reading> {
    referee: Referee<R>,
    movers: Vec<Box<dyn Mover<R::Draft>>>,
    shares: Shares,
    random: Random,
    /// The number of the best model, that as a draft, and the score that a draft must beat.
    model: u64,
    incumbent: Option<R::Draft>,
    bar: Score,
    proposed: Option<R::Draft>,
    is_rejected: bool,
    puzzles: u32,
    /// The work since the last proposal, and how much of it there must be for each node and wire of the circuit.
    waited: u64,
    pause: u64,
    /// The first proposal does not wait, since the search earns no share of the work until one has gained.
    has_proposed: bool,
}

impl<R: Reading> Proposer<R> {
    pub fn new(reading: R, evaluator: Evaluator, pause: u64, seed: u64, work: &mut u64) -> Self {
        let movers = reading.movers(work);
        Self {
            referee: Referee::new(reading, evaluator),
            shares: Shares::new(movers.len(), 0.9, 0.3),
            movers,
            random: Random::new(seed),
            model: 0,
            incumbent: None,
            bar: Score::WORST,
            proposed: None,
            is_rejected: false,
            puzzles: 0,
            waited: 0,
            pause,
            has_proposed: false,
        }
    }

    fn best(&self) -> (&R::Draft, Score) {
        self.movers.iter().map(|mover| mover.best()).min_by_key(|best| best.1).expect("each pattern has a mover")
    }

    fn reassess(&mut self, work: &mut u64) {
        self.movers.iter_mut().for_each(|mover| mover.reassess(&mut self.referee, work));
        self.share_incumbent(work);
    }

    fn share_incumbent(&mut self, work: &mut u64) {
        for mover in &mut self.movers {
            if let Some(draft) = self.incumbent.as_ref().filter(|_| self.bar < mover.best().1) {
                mover.adopt(draft.clone(), &mut self.referee, work);
            }
        }
    }

    fn on_model(&mut self, solution: &Solution, work: &mut u64) {
        self.model = solution.number;
        *work += self.referee.size() / 16;
        let Some(draft) = self.referee.reading.read(solution) else { return };
        let has_erred = self.referee.forgive(&draft);
        let score = self.referee.reading.own_score(&draft).plus(self.referee.score(&draft, work));
        self.bar = Score { faults: 0, ..score };
        self.incumbent = Some(draft);
        if has_erred { self.reassess(work) } else { self.share_incumbent(work) }
    }

    fn look_into(&mut self, rejected: &R::Draft, goal: &Goal, work: &mut u64) {
        if self.referee.inspect(rejected, goal.assumed, work) {
            return self.reassess(work);
        }
        self.puzzles += 1;
        self.movers = self.referee.reading.movers(work);
        self.share_incumbent(work);
    }

    fn take_turn(&mut self, is_hasty: bool, work: &mut u64, until: u64) {
        let before = self.best().1;
        let is_plain = self.referee.is_silent() && (before.faults == 0 || before == Score::WORST);
        let number = self.shares.next(|mover| mover == 0 || !is_plain).unwrap_or(0);
        let began = *work;
        if before < self.movers[number].best().1 {
            let best = self.best().0.clone();
            self.movers[number].adopt(best, &mut self.referee, work);
        }
        let mover = &mut self.movers[number];
        let goal = self.bar.min(Score { faults: 0, ..Score::WORST });
        loop {
            mover.step(&mut self.referee, &mut self.random, work);
            *work += 1;
            if *work >= until || is_hasty && mover.best().1 < goal {
                break;
            }
        }
        self.shares.record(number, *work - began, f64::from(mover.best().1 < before));
        self.waited += *work - began;
    }
}

impl<R: Reading> LocalSearch for Proposer<R> {
    fn name(&self) -> &'static str {
        "sequences"
    }

    fn is_able(&self) -> bool {
        self.puzzles < MOST_PUZZLES
    }

    fn run(&mut self, goal: &Goal, work: &mut u64, until: u64) -> Option<Candidate> {
        if let Some(solution) = goal.best.filter(|solution| solution.number != self.model) {
            self.on_model(solution, work);
        }
        match (self.proposed.take(), std::mem::take(&mut self.is_rejected)) {
            (Some(draft), true) if goal.best.is_some() => self.look_into(&draft, goal, work),
            (Some(_), false) => self.puzzles = self.puzzles.min(1),
            _ => {}
        }
        let is_hasty = self.puzzles > 0 || goal.best.is_none();
        self.take_turn(is_hasty, work, until);
        let (draft, score) = self.best();
        let is_due = !self.has_proposed || self.waited >= self.pause * self.referee.size();
        // A draft with faults is still a good place for the search for a first model to begin.
        let is_ready =
            if score.faults == 0 { is_hasty || is_due } else { goal.best.is_none() && self.waited > 16 * until };
        if score >= self.bar || !is_ready {
            return None;
        }
        let draft = draft.clone();
        if (goal.best.is_none() || !self.referee.is_silent()) && self.referee.inspect(&draft, goal.assumed, work) {
            self.reassess(work);
            return None;
        }
        (self.waited, self.has_proposed) = (0, true);
        self.bar = if goal.best.is_none() { score } else { self.bar };
        let candidate = self.referee.candidate(&draft, self.puzzles % 2 == 1);
        self.proposed = Some(draft);
        Some(candidate)
    }

    fn on_rejected(&mut self) {
        self.is_rejected = true;
    }

    fn memory(&self) -> usize {
        self.referee.memory() + self.movers.iter().map(|mover| mover.memory()).sum::<usize>()
    }
}
