//! Sideways: keep most of the incumbent, and search the rest for a short while (large neighbourhood search: Shaw).
//!
//! All that is kept follows from one guard, on one level, and nogoods name only that guard. Each kind of neighbourhood
//! grows while its searches end in a refutation, and shrinks while they run out of conflicts. Half of the attempts
//! accept another model of the same costs, which moves the search along a plateau. Several searches of one kind
//! share a [`Region`].

use super::bounds::Bounds;
use super::method::{Common, Method, Move, new_guard, retire};
use super::region::{Region, keep};
use super::selection::{Kind, Selection, kinds};
use crate::base::{Lit, Shares};
use crate::engine::{Engine, Limit};
use crate::problem::IntVar;

/// The conflicts that an attempt may take grow by this factor while nothing is gained.
const PATIENCE_GROWTH: f64 = 1.002;
/// Directives either find their way round a cost soon or not at all, so such an attempt gets this many times fewer.
const HASTE: f64 = 6.0;
const SIZE_GROWTH: f64 = 1.1;
const FIRST_PART: f64 = 0.1;
/// How many times larger than its neighbourhoods a region is.
const REGION_SIZE: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Assumed,
    Kept,
    Improved,
}

struct Trial {
    guard: Lit,
    stage: Stage,
    kept: Vec<Lit>,
    pinned: Vec<IntVar>,
    last_conflict: u64,
    has_run_out: bool,
    /// The bounds when it began.
    bounds: Bounds,
}

/// What the bandit chooses among.
struct Arm {
    kind: Kind,
    /// The part of the true atoms that it frees.
    part: f64,
    /// Whether it forbids every cost that the incumbent does not pay. That propagates far better than a limit on their
    /// sum, and so allows larger parts, but it cannot trade one cost for another.
    is_strict: bool,
}

pub(super) struct Neighbourhoods {
    arms: Vec<Arm>,
    shares: Shares,
    /// That of this attempt, and the true atoms of the incumbent when it began.
    arm: usize,
    atoms: usize,
    region: Option<Region>,
    /// With the number of its incumbent, and the guard of the region that it is confined to.
    selection: (Selection, (u64, Option<Lit>)),
    /// The meter up to which the kinds have been charged.
    charged: u64,
    /// How many times the first patience an attempt has.
    patience: f64,
    trial: Option<Trial>,
    is_done: bool,
}

impl Default for Neighbourhoods {
    fn default() -> Self {
        Self {
            arms: Vec::new(),
            shares: Shares::new(0, 0.0, 0.0),
            selection: Default::default(),
            charged: 0,
            patience: 1.0,
            arm: 0,
            atoms: 0,
            region: None,
            trial: None,
            is_done: false,
        }
    }
}

/// The limit that asks for `step` less than the incumbent costs on a level, and no more on those before.
fn limit(guard: Lit, level: usize, step: i128, common: &Common) -> Limit {
    let mut bound = common.incumbent.costs[..=level].to_vec();
    bound[level] -= step;
    Limit { guard, bound, settled: common.level.min(level) }
}

/// How the incumbent orders these variables among each other. Keeping only that lets them all shift, as tasks must.
fn kept_orders(vars: &[IntVar], common: &Common, engine: &Engine) -> Vec<Lit> {
    let (integers, incumbent) = (&engine.propagators.integers, &common.incumbent);
    let mut is_kept = vec![false; integers.vars()];
    vars.iter().for_each(|var| is_kept[var.number()] = true);
    let kept = integers.orders.iter().filter(|order| order.1.iter().all(|&number| is_kept[number]));
    kept.map(|order| order.0.with(incumbent.holds(order.0))).collect()
}

impl Neighbourhoods {
    /// Splits the true atoms of the region into those that stay and about this many others.
    fn draw(&mut self, size: usize, common: &mut Common) -> [Vec<u32>; 2] {
        self.select(common);
        self.selection.0.draw(self.arms[self.arm].kind, size, &common.choices, &common.incumbent, &mut common.random)
    }

    fn select(&mut self, common: &Common) {
        let key = (common.incumbent.number, self.region.as_ref().map(|region| region.guard));
        if self.selection.1 != key {
            let outside = self.region.as_ref().map_or(&[][..], |region| &region.outside);
            self.selection = (Selection::new(&common.choices, &common.incumbent, outside), key);
        }
    }

    /// The atoms that a neighbourhood of the current kind frees.
    fn size(&self) -> usize {
        (self.arms[self.arm].part * self.atoms as f64).ceil() as usize
    }

    fn begin_trial(&mut self, common: &mut Common, engine: &mut Engine) {
        let (guard, parts) = (new_guard(engine), self.draw(self.size(), common));
        let [mut kept, freed] = parts
            .each_ref()
            .map(|part| part.iter().map(|&atom| common.choices.atoms.lits[atom as usize]).collect::<Vec<_>>());
        kept.extend(self.selection.0.dropped.map(|cost| !common.choices.costs.lits[cost as usize]));
        let mut pinned: Vec<IntVar> = parts[0].iter().filter_map(|&atom| common.choices.vars[atom as usize]).collect();
        let orders = kept_orders(&pinned, common, engine);
        if !orders.is_empty() && common.random.below(8) > 0 {
            pinned.clear();
            kept.extend(orders);
        }
        let (last, moves_sideways) = (
            common.incumbent.costs.len() - 1,
            common.random.below(2) == 0
                && !kept.is_empty()
                && freed.iter().any(|&lit| engine.cdcl.trail.is_unassigned(lit)),
        );
        let level = common.level + common.random.below(last + 1 - common.level);
        if self.arms[self.arm].is_strict {
            let terms = engine.propagators.objective.terms(level).iter().map(|term| !term.0);
            kept.extend(
                terms.filter(|&unpaid| engine.cdcl.trail.is_unassigned(unpaid) && common.incumbent.holds(unpaid)),
            );
        }
        if moves_sideways {
            engine.set_limit(limit(guard, last, 0, common));
            engine.cdcl.add_learned(&freed.iter().map(|&lit| !lit).chain([!guard]).collect::<Vec<_>>(), 2);
        } else {
            engine.set_limit(limit(guard, level, 1, common));
        }
        common.guide(true, engine);
        if common.random.below(2) == 0 {
            freed.iter().for_each(|lit| engine.cdcl.order.guide[lit.var().index()] = None);
        }
        engine.cdcl.add_work(engine.cdcl.trail.vars() as u64 / 16);
        let patience = self.patience * engine.cdcl.tuning.neighbourhood_patience;
        let haste = if matches!(self.arms[self.arm].kind, Kind::Without) { HASTE } else { 1.0 };
        let last_conflict = engine.cdcl.conflicts + (patience / haste) as u64;
        let bounds = common.bounds.clone();
        self.trial = Some(Trial { guard, stage: Stage::New, kept, pinned, last_conflict, has_run_out: false, bounds });
    }

    fn end_trial(&mut self, common: &Common, engine: &mut Engine) {
        let Some(trial) = self.trial.take() else { return };
        retire(trial.guard, engine);
        let work = common.work - std::mem::replace(&mut self.charged, common.work);
        self.shares.record(self.arm, work, common.bounds.gain_since(&trial.bounds));
        let Arm { kind, part, is_strict } = &mut self.arms[self.arm];
        match trial.stage {
            Stage::Improved => return self.patience = (self.patience * 0.9).max(1.0),
            // That it fails is due to the cost, and tells nothing about the size.
            _ if matches!(kind, Kind::Without) => {}
            _ if trial.has_run_out => *part = (*part / SIZE_GROWTH).max(1e-4),
            _ => *part = (*part * SIZE_GROWTH).min(1.0),
        }
        self.is_done |= !trial.has_run_out && trial.kept.is_empty() && self.region.is_none() && !*is_strict;
        self.patience *= PATIENCE_GROWTH;
    }
}

impl Trial {
    /// `depth` counts the levels above the region.
    fn advance(&mut self, depth: usize, common: &Common, engine: &mut Engine) -> Move {
        let cdcl = &mut engine.cdcl;
        match self.stage {
            Stage::New if cdcl.trail.is_unassigned(self.guard) => {
                self.stage = Stage::Assumed;
                return Move::Assume(self.guard);
            }
            _ if depth == 0 => return Move::End,
            Stage::Assumed => {
                keep(&self.kept, self.guard, &mut cdcl.trail);
                for &var in &self.pinned {
                    engine.propagators.integers.pin(
                        var,
                        common.incumbent.numbers[var.number()],
                        self.guard,
                        &mut cdcl.trail,
                    );
                }
                self.stage = Stage::Kept;
                return Move::Propagate;
            }
            _ => cdcl.summarise(Some(self.guard)),
        }
        self.has_run_out = cdcl.conflicts > self.last_conflict;
        if self.has_run_out { Move::End } else { Move::Search }
    }
}

impl Method for Neighbourhoods {
    fn name(&self) -> &'static str {
        "neighbourhoods"
    }

    /// Once a neighbourhood that frees everything is refuted, only a proof is missing.
    fn is_able(&self, _: &Common, _: &Engine) -> bool {
        !self.is_done
    }

    fn is_brief(&self) -> bool {
        true
    }

    fn leave_level(&mut self, _: &mut Common, _: &mut Engine) {
        self.is_done = false;
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        if self.arms.is_empty() {
            // Directives run into a forbidden cost again and again, rather than round it.
            let strictness = if common.choices.has_directives { &[false][..] } else { &[false, true] };
            let arms = |kind| strictness.iter().map(move |&is_strict| Arm { kind, part: FIRST_PART, is_strict });
            self.arms = kinds(&common.choices).into_iter().flat_map(arms).collect();
            self.shares = Shares::new(self.arms.len(), 0.97, 0.15);
        }
        self.select(common);
        (self.arm, self.atoms) = (self.shares.next(|_| true).unwrap_or(0), self.selection.0.atoms.len());
        self.charged = common.work;
        // Integers are mostly kept by their order, which a region could not do. Directives gain by a few wide leaps.
        let can_nest = !common.choices.has_directives && common.choices.vars.iter().all(Option::is_none);
        if can_nest && REGION_SIZE * self.size() < self.atoms {
            let [outside, _] = self.draw(REGION_SIZE * self.size(), common);
            self.region = Some(Region::new(outside, &common.choices.atoms.lits, engine));
        } else {
            self.begin_trial(common, engine);
        }
    }

    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move {
        let Some(region) = &mut self.region else {
            return self.trial.as_mut().map_or(Move::End, |trial| trial.advance(depth, common, engine));
        };
        if let Some(step) = region.enter(depth, engine) {
            return step;
        }
        match self.trial.as_mut().map(|trial| trial.advance(depth - 1, common, engine)) {
            Some(Move::End) if depth > 1 => return Move::Retreat(1),
            Some(Move::End) => self.end_trial(common, engine),
            Some(step) => return step,
            None if common.offered.is_none() && region.admit(engine) => self.begin_trial(common, engine),
            None => return Move::End,
        }
        Move::Propagate
    }

    fn on_model(&mut self, gain: i128, common: &mut Common, engine: &mut Engine) -> bool {
        let Some(trial) = &mut self.trial else { return false };
        let last = common.incumbent.costs.len() - 1;
        let changed = (0..last).find(|&level| trial.bounds.upper[level] != common.bounds.upper[level]).unwrap_or(last);
        let step = if trial.stage == Stage::Improved { (2 * gain).max(1) } else { 1 };
        engine.set_limit(limit(trial.guard, changed, step, common));
        if gain > 0 {
            (trial.stage, trial.last_conflict) = (
                Stage::Improved,
                engine.cdcl.conflicts + (self.patience * engine.cdcl.tuning.neighbourhood_patience) as u64,
            );
        }
        common.guide(true, engine);
        true
    }

    fn end(&mut self, common: &mut Common, engine: &mut Engine) {
        self.end_trial(common, engine);
        let Some(region) = self.region.take() else { return };
        retire(region.guard, engine);
        // On a new grounding, the incumbent may be a model that the scope rules out.
        if !region.has_had_search() {
            self.shares.record(self.arm, common.work - self.charged, 0.0);
            self.arms[self.arm].part *= SIZE_GROWTH;
        }
    }
}
