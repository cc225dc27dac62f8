//! From both sides: the linear relaxation bounds the costs from below, and its solution points at good models.
//!
//! Its root holds under a guard that asks for a better model, and lasts for the level. Each search works on a copy under a
//! guard of its own, within which reduced costs fix most columns:
//!
//! - A *proof* asks for costs a little above the lower bound. If it is refuted, the bound rises and the next asks for
//!   more (iterative deepening: Korf). Otherwise it ends with the optimum.
//! - A *neighbourhood* keeps most of the root's solution, and dives in the rest for a few conflicts.

use super::bounds::Bounds;
use super::method::{Common, Method, Move, new_guard, retire};
use crate::base::{Lit, Shares, Tuning};
use crate::engine::Engine;
use crate::propagate::{Effort, PseudoCosts, Step, Tree, size_of_problem, work_before_relaxing};

/// An attempt takes this much work for each term of the root, or this part of the work of all before.
const WORK_PER_TERM: u64 = 20;
const ATTEMPTS: u64 = 16;
/// It has earned its time whenever it has closed this part of the gap, and may then take this many times as much again.
const EARNING_GAIN: f64 = 0.03;
const CREDIT: u64 = 3;
/// Beyond that it pauses after each attempt, at most for this many times as long.
const LONGEST_PAUSE: u64 = 100;
/// The share that it claims while it has the best bound.
const PROMISE: f64 = 1.5;
/// A root with more terms may take long to solve, so it claims nothing until then.
const SMALL_ROOT: usize = 100_000;
/// The first proof asks for this part of the gap.
const FIRST_STEP: i128 = 64;
/// The part of the columns that a neighbourhood frees changes by this factor, and is at least this after a refutation.
const PART_GROWTH: f64 = 1.5;
const SMALLEST_PART: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Around what the root's solution has integral.
    Rounding,
    /// Around what it has in common with the best model.
    Agreement,
    Proof,
}

const KINDS: [Kind; 3] = [Kind::Rounding, Kind::Agreement, Kind::Proof];

struct Search {
    guard: Lit,
    tree: Tree,
    most: i128,
    /// Those of its attempts so far.
    work: u64,
    conflicts: u64,
}

#[derive(Default)]
struct Arm {
    search: Option<Search>,
    /// For a neighbourhood, the part of the columns that it frees.
    part: f64,
}

/// What an attempt began with, and how far it is.
struct Attempt {
    bounds: Bounds,
    work: u64,
    conflicts: u64,
    /// The work of making the root, which does not shorten it.
    making: u64,
    /// The arm, once the root is solved.
    arm: Option<usize>,
    /// The guards that have been assumed and entered.
    entered: usize,
}

pub(super) struct Relaxation {
    problem_size: u64,
    guard: Option<Lit>,
    root: Option<Tree>,
    has_solved_root: bool,
    is_hopeless: bool,
    /// The best lower bound that it has proved.
    bound: Option<i128>,
    arms: [Arm; KINDS.len()],
    shares: Shares,
    pseudo_costs: PseudoCosts,
    /// How far above the lower bound the next proof asks, and the work of the last.
    step: i128,
    proof_work: u64,
    attempt: Option<Attempt>,
    /// All its work, that up to when it last earned its time, and its gain since then.
    spent: u64,
    earned: u64,
    gain: f64,
    /// The meter's reading before which it takes no turn.
    pause_ends: u64,
}

impl Relaxation {
    /// There is none if the problem is missing or too large. `now` is the meter's reading.
    pub fn new(engine: &Engine, now: u64) -> Option<Self> {
        let (size, tuning) = (size_of_problem(engine.problem()?) as u64, &engine.cdcl.tuning);
        let pause_ends = now + work_before_relaxing(size, tuning) + tuning.work_before_bounding * size;
        (size <= tuning.largest_relaxation as u64).then(|| Self { pause_ends, ..Self::of_size(size) })
    }

    fn of_size(problem_size: u64) -> Self {
        Self {
            problem_size,
            guard: None,
            root: None,
            has_solved_root: false,
            is_hopeless: false,
            bound: None,
            arms: Default::default(),
            shares: Shares::new(KINDS.len(), 0.7, 0.3),
            pseudo_costs: PseudoCosts::default(),
            step: 0,
            proof_work: 0,
            attempt: None,
            spent: 0,
            earned: 0,
            gain: 0.0,
            pause_ends: 0,
        }
    }

    /// Makes and solves the root, and then chooses a search.
    fn advance_root(&mut self, guard: Lit, common: &mut Common, engine: &mut Engine) -> Move {
        let (level, upper) = (common.level, common.bounds.upper[common.level]);
        let Some(root) = &mut self.root else {
            let before = engine.cdcl.work();
            let problem = engine.problem().cloned().expect("there is no relaxation without a problem");
            self.root =
                engine.with_context(|context| Tree::new(&problem, &common.bounds.upper[..level], guard, context));
            self.is_hopeless = self.root.is_none();
            let made = engine.cdcl.work() - before;
            self.attempt.iter_mut().for_each(|attempt| attempt.making = made);
            return if self.is_hopeless { Move::End } else { Move::Propagate };
        };
        let is_solved = engine.with_context(|context| root.solve_root(upper - 1, context));
        let least = root.least_costs();
        self.raise(least, common);
        if !is_solved || common.bounds.gap(level) == 0 {
            return Move::Propagate;
        }
        self.has_solved_root = true;
        self.choose_search(common, engine);
        Move::Propagate
    }

    /// Its own bound's rise counts as a gain even below that of another method, which it may yet overtake.
    fn raise(&mut self, least: i128, common: &mut Common) {
        let upper = common.bounds.upper[common.level];
        let (least, before) = (least.min(upper), self.bound.unwrap_or(least));
        if least > before {
            self.gain += (least - before) as f64 / (upper - before) as f64;
        }
        self.bound = Some(least.max(before).min(upper));
        common.bounds.raise(common.level, least);
    }

    fn choose_search(&mut self, common: &mut Common, engine: &mut Engine) {
        let Some(root) = &mut self.root else { return };
        let (level, upper) = (common.level, common.bounds.upper[common.level]);
        let number = self.shares.next(|_| true).unwrap_or(0);
        let arm = &mut self.arms[number];
        let lower = common.bounds.lower[level];
        if let Some(overtaken) = arm.search.take_if(|search| search.most < lower) {
            retire(overtaken.guard, engine);
        }
        if arm.search.is_none() {
            let guard = new_guard(engine);
            let effort = if KINDS[number] == Kind::Proof { Effort::PROOF } else { Effort::DIVE };
            let mut search = Search { guard, tree: root.under(guard, effort), most: upper - 1, work: 0, conflicts: 0 };
            if KINDS[number] == Kind::Proof {
                let gap = common.bounds.gap(level);
                self.step = if self.step == 0 { gap / FIRST_STEP + 1 } else { self.step.min(gap) };
                // A step that leaves little of the gap would cost nearly as much as the last one.
                search.most = if 3 * self.step > 2 * gap { upper - 1 } else { lower + self.step - 1 };
                engine.set_limit(common.limit(guard, level, search.most));
            } else {
                let model = (KINDS[number] == Kind::Agreement).then_some(&common.incumbent);
                search.tree.confine(root.neighbourhood(model, arm.part, &mut common.random));
            }
            arm.search = Some(search);
        }
        self.attempt.iter_mut().for_each(|attempt| attempt.arm = Some(number));
    }

    /// A search has found all that it asked for.
    fn finish_search(&mut self, number: usize, work: u64, common: &mut Common, engine: &mut Engine) {
        let arm = &mut self.arms[number];
        let Some(search) = arm.search.take() else { return };
        retire(search.guard, engine);
        if KINDS[number] != Kind::Proof {
            arm.part = (arm.part * PART_GROWTH).clamp(SMALLEST_PART, 1.0);
            return;
        }
        self.raise(search.most + 1, common);
        // Each proof should take a few times the work of the last.
        let work = search.work + work;
        self.step = match work / std::mem::replace(&mut self.proof_work, work).max(1) {
            0..2 => 2 * self.step,
            2..6 => self.step,
            _ => self.step / 2 + 1,
        };
    }

    /// Lets it pause for longer and longer while it gains nothing.
    fn settle_account(&mut self, work: u64, gain: f64, now: u64, engine: &Engine) {
        self.spent += work;
        self.gain += gain;
        if self.gain >= EARNING_GAIN {
            self.earned = self.spent;
            self.gain = 0.0;
        }
        let advance = engine.cdcl.tuning.relaxation_credit + WORK_PER_TERM * self.problem_size;
        let credit = if self.earned == 0 { advance } else { CREDIT * (self.earned + advance) };
        let overdrawn = (self.spent - self.earned) / credit;
        self.pause_ends = now + work * (8 * overdrawn * overdrawn).min(LONGEST_PAUSE);
    }
}

impl Method for Relaxation {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn is_able(&self, common: &Common, _: &Engine) -> bool {
        !self.is_hopeless && common.work >= self.pause_ends
    }

    fn is_brief(&self) -> bool {
        true
    }

    /// A proof gains only at its end. It is worth waiting for while no other method has a better bound. So is a small root
    /// whose bound is still rising, or yet to be known.
    fn promise(&self, common: &Common, _: &Tuning) -> f64 {
        let is_near = self.step > 0 || self.root.as_ref().is_some_and(|root| root.size() <= SMALL_ROOT);
        let leads = is_near && self.earned > 0 && self.bound >= Some(common.bounds.lower[common.level]);
        let is_rising = is_near && (!self.has_solved_root || self.earned == self.spent);
        if (leads || is_rising) && self.pause_ends <= common.work { PROMISE } else { 0.0 }
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        let guard = *self.guard.get_or_insert_with(|| new_guard(engine));
        engine.set_limit(common.limit(guard, common.level, common.bounds.upper[common.level] - 1));
        common.guide(true, engine);
        let (bounds, conflicts) = (common.bounds.clone(), engine.cdcl.conflicts);
        self.attempt = Some(Attempt { bounds, work: common.work, conflicts, making: 0, arm: None, entered: 0 });
    }

    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move {
        let (Some(guard), Some(attempt)) = (self.guard, &mut self.attempt) else { return Move::End };
        let (upper, work) = (common.bounds.upper[common.level], common.work - attempt.work);
        attempt.entered = attempt.entered.min(depth);
        if depth == 0 && engine.cdcl.trail.is_false(guard) {
            common.bounds.raise(common.level, upper);
            return Move::End;
        } else if depth == 0 {
            return Move::Assume(guard);
        }
        let size = self.root.as_ref().map_or(0, Tree::size) as u64;
        let length = (WORK_PER_TERM * size + engine.cdcl.tuning.shortest_turn).max(self.spent / ATTEMPTS);
        if work > attempt.making + length && self.root.is_some() {
            return Move::End;
        } else if attempt.entered == 0 {
            attempt.entered = 1;
            engine.cdcl.summarise(Some(guard));
            engine.with_context(|context| self.root.iter_mut().for_each(|root| root.enter(context)));
            return Move::Propagate;
        }
        let Some(number) = attempt.arm else { return self.advance_root(guard, common, engine) };
        let Some(search) = &mut self.arms[number].search else { return Move::End };
        if depth == 1 && engine.cdcl.trail.is_false(search.guard) {
            self.finish_search(number, work, common, engine);
            return Move::End;
        } else if depth == 1 {
            engine.cdcl.summarise(Some(guard));
            return Move::Assume(search.guard);
        } else if attempt.entered == 1 {
            attempt.entered = 2;
            engine.cdcl.summarise(Some(search.guard));
            engine.with_context(|context| search.tree.enter(context));
            return Move::Propagate;
        }
        let conflicts = search.conflicts + engine.cdcl.conflicts - attempt.conflicts;
        if KINDS[number] != Kind::Proof && conflicts > engine.cdcl.tuning.dive_patience {
            return Move::End;
        }
        let most = search.most.min(upper - 1);
        match engine.with_context(|context| search.tree.step(most, &mut self.pseudo_costs, context)) {
            Step::Propagate => Move::Propagate,
            Step::Assume(lit) => Move::Assume(lit),
            Step::Search => Move::Search,
        }
    }

    fn on_model(&mut self, _: i128, common: &mut Common, engine: &mut Engine) -> bool {
        let most = common.bounds.upper[common.level] - 1;
        self.guard.into_iter().for_each(|guard| engine.set_limit(common.limit(guard, common.level, most)));
        true
    }

    fn end(&mut self, common: &mut Common, engine: &mut Engine) {
        let Some(attempt) = self.attempt.take() else { return };
        let (work, gain) = (common.work - attempt.work, common.bounds.gain_since(&attempt.bounds));
        let from_above = Bounds { lower: attempt.bounds.lower.clone(), ..common.bounds.clone() };
        self.settle_account(work, from_above.gain_since(&attempt.bounds), common.work, engine);
        let Some(number) = attempt.arm else { return };
        self.shares.record(number, work, gain);
        let arm = &mut self.arms[number];
        let Some(search) = &mut arm.search else { return };
        search.work += work;
        search.conflicts += engine.cdcl.conflicts - attempt.conflicts;
        if KINDS[number] != Kind::Proof && search.conflicts > engine.cdcl.tuning.dive_patience {
            retire(search.guard, engine);
            arm.search = None;
            arm.part /= PART_GROWTH;
        }
    }

    fn leave_level(&mut self, _: &mut Common, engine: &mut Engine) {
        let searches = self.arms.iter().flat_map(|arm| &arm.search);
        searches.map(|search| search.guard).chain(self.guard).for_each(|guard| retire(guard, engine));
        // A problem with many levels is not to be linearised for each that the other methods settle at once.
        let pause_ends = self.pause_ends + 4 * self.spent * u64::from(self.earned == 0);
        *self = Self { pause_ends, ..Self::of_size(self.problem_size) };
    }

    fn memory(&self) -> usize {
        let trees = self.arms.iter().flat_map(|arm| &arm.search).map(|search| &search.tree).chain(&self.root);
        trees.map(Tree::memory).sum::<usize>() + self.pseudo_costs.memory()
    }
}
