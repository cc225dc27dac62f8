//! Sideways: keep most of the incumbent, and search the rest for a short while (large neighbourhood search: Shaw).
//!
//! All that is kept follows from one guard, on one level, and nogoods name only that guard. Each kind of neighbourhood
//! grows while its searches end in a refutation, and shrinks while they run out of conflicts. Half of the attempts
//! accept another model of the same costs, which moves the search along a plateau.

use super::bounds::Bounds;
use super::method::{Common, Method, Move, new_guard, retire};
use super::selection::{Kind, Selection, kinds};
use super::shares::Shares;
use crate::propagate::{Engine, IntVar, Limit};
use crate::store::Lit;

/// The conflicts that an attempt may take at first. That grows while nothing is gained.
const FIRST_PATIENCE: f64 = 60.0;
const PATIENCE_GROWTH: f64 = 1.002;
/// Directives either find their way round a cost soon or not at all, so such an attempt gets this many times fewer.
const HASTE: f64 = 6.0;
const SIZE_GROWTH: f64 = 1.1;
const FIRST_PART: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Assumed,
    Kept,
    Improved,
    Refuted,
}

struct Attempt {
    kind: usize,
    guard: Lit,
    stage: Stage,
    kept: Vec<Lit>,
    pinned: Vec<IntVar>,
    last_conflict: u64,
    /// The meter and the bounds when it began.
    work: u64,
    bounds: Bounds,
}

pub(super) struct Neighbourhoods {
    /// Each with the part of the true atoms that it frees.
    kinds: Vec<(Kind, f64)>,
    shares: Shares,
    /// With the number of its incumbent.
    selection: (Selection, u64),
    patience: f64,
    attempt: Option<Attempt>,
    is_done: bool,
}

impl Default for Neighbourhoods {
    fn default() -> Self {
        Self {
            kinds: Vec::new(),
            shares: Shares::new(0, 0.0, 0.0),
            selection: Default::default(),
            patience: FIRST_PATIENCE,
            attempt: None,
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

impl Method for Neighbourhoods {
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
        if self.kinds.is_empty() {
            self.kinds = kinds(&common.choices).into_iter().map(|kind| (kind, FIRST_PART)).collect();
            self.shares = Shares::new(self.kinds.len(), 0.97, 0.15);
        }
        if self.selection.1 != common.incumbent.number {
            self.selection = (Selection::new(&common.choices, &common.incumbent), common.incumbent.number);
        }
        let (kind, guard, selection) =
            (self.shares.next(|_| true).unwrap_or(0), new_guard(engine), &mut self.selection.0);
        let size = (self.kinds[kind].1 * selection.atoms.len() as f64).ceil() as usize;
        let parts = selection.draw(self.kinds[kind].0, size, &common.choices, &common.incumbent, &mut common.random);
        let [mut kept, freed] = parts
            .each_ref()
            .map(|part| part.iter().map(|&atom| common.choices.atoms.lits[atom as usize]).collect::<Vec<_>>());
        kept.extend(selection.dropped.map(|cost| !common.choices.costs.lits[cost as usize]));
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
        let patience = if common.is_stressed { self.patience - FIRST_PATIENCE + 2.0 } else { self.patience };
        let haste = if matches!(self.kinds[kind].0, Kind::Without) { HASTE } else { 1.0 };
        let last_conflict = engine.cdcl.conflicts + (patience / haste) as u64;
        let (work, bounds) = (common.work, common.bounds.clone());
        self.attempt = Some(Attempt { kind, guard, stage: Stage::New, kept, pinned, last_conflict, work, bounds });
    }

    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move {
        let (Some(attempt), cdcl) = (&mut self.attempt, &mut engine.cdcl) else { return Move::End };
        match attempt.stage {
            Stage::New if cdcl.trail.is_unassigned(attempt.guard) => {
                attempt.stage = Stage::Assumed;
                return Move::Assume(attempt.guard);
            }
            _ if depth == 0 => {
                if attempt.stage != Stage::Improved {
                    attempt.stage = Stage::Refuted;
                }
                return Move::End;
            }
            Stage::Assumed => {
                // What the limit has ruled out already is left free.
                for &lit in &attempt.kept {
                    if cdcl.trail.is_unassigned(lit) {
                        cdcl.trail.imply(lit, &[!attempt.guard]);
                    }
                }
                for &var in &attempt.pinned {
                    engine.propagators.integers.pin(
                        var,
                        common.incumbent.numbers[var.number()],
                        attempt.guard,
                        &mut cdcl.trail,
                    );
                }
                attempt.stage = Stage::Kept;
                return Move::Propagate;
            }
            _ => cdcl.summarise(Some(attempt.guard)),
        }
        if cdcl.conflicts > attempt.last_conflict { Move::End } else { Move::Search }
    }

    fn on_model(&mut self, gain: i128, common: &mut Common, engine: &mut Engine) -> bool {
        let Some(attempt) = &mut self.attempt else { return false };
        let last = common.incumbent.costs.len() - 1;
        let changed =
            (0..last).find(|&level| attempt.bounds.upper[level] != common.bounds.upper[level]).unwrap_or(last);
        let step = if attempt.stage == Stage::Improved { (2 * gain).max(1) } else { 1 };
        engine.set_limit(limit(attempt.guard, changed, step, common));
        if gain > 0 {
            (attempt.stage, attempt.last_conflict) = (Stage::Improved, engine.cdcl.conflicts + self.patience as u64);
        }
        common.guide(true, engine);
        true
    }

    fn end(&mut self, common: &mut Common, engine: &mut Engine) {
        let Some(attempt) = self.attempt.take() else { return };
        retire(attempt.guard, engine);
        self.shares.record(attempt.kind, common.work - attempt.work, common.bounds.gain_since(&attempt.bounds));
        self.is_done |= attempt.stage == Stage::Refuted && attempt.kept.is_empty();
        let (kind, part) = &mut self.kinds[attempt.kind];
        match attempt.stage {
            Stage::Improved => return self.patience = (self.patience * 0.9).max(FIRST_PATIENCE),
            // That it fails is due to the cost, and tells nothing about the size.
            _ if matches!(kind, Kind::Without) => {}
            Stage::Refuted => *part = (*part * SIZE_GROWTH).min(1.0),
            _ if engine.cdcl.conflicts > attempt.last_conflict => *part = (*part / SIZE_GROWTH).max(1e-4),
            _ => {}
        }
        self.patience *= PATIENCE_GROWTH;
    }
}
