//! From below: assume that nothing costs anything, and raise the lower bound by each core.
//!
//! Heavy softs are assumed first (stratification: Ansótegui, Bonet, Gabàs and Levy). One pass over them collects many
//! disjoint cores, since it goes on behind an assumption that has failed. Each core is then shrunk, by trying to refute it
//! without one of its members, for as much work as finding cores has taken.

use super::method::{Common, Method, Move};
use super::softs::Softs;
use crate::base::{Buffer, Lit, Tuning};
use crate::engine::Engine;

/// A core that is being shrunk. Its first members are known to be needed.
struct Core {
    members: Vec<usize>,
    needed: usize,
    /// Whether it has been tried as a whole, in reverse order.
    is_trimmed: bool,
}

#[derive(Default)]
pub(super) struct Cores {
    softs: Softs,
    /// Softs of at least this weight are assumed.
    threshold: Option<i128>,
    /// The softs that this attempt assumes to be false, the next of them, and the place of the one on each level.
    assumed: Vec<usize>,
    next: usize,
    placed: Vec<usize>,
    /// The cores of the last pass. If the attempt is for shrinking, it is about the last of them.
    found: Vec<Core>,
    is_in_core: Buffer<bool>,
    has_cores: bool,
    is_shrinking: bool,
    /// The work that shrinking may still take, and the meter and the conflicts when the attempt began.
    credit: i64,
    began: u64,
    conflicts: u64,
    /// It has had a model with all softs assumed, so there is no further core.
    is_done: bool,
    has_model: bool,
    has_shrunk: bool,
    /// What the last core has added to the bound.
    last_step: i128,
    /// The level and the place of the next term that the attempt may avoid beyond the open level.
    later: (usize, usize),
    record: Record,
}

/// What outlasts a level.
#[derive(Clone, Copy, Default)]
struct Record {
    /// The meter at its first attempt, and when its bound last settled a level.
    first_work: Option<u64>,
    proved_at: Option<u64>,
}

impl Cores {
    fn relax(&mut self, core: &[usize], common: &mut Common, engine: &Engine) {
        let before = self.softs.lower;
        self.softs.relax(core);
        self.last_step = self.softs.lower - before;
        common.bounds.raise(common.level, engine.propagators.objective.floor(common.level) + self.softs.lower);
    }

    fn harden(&mut self, common: &Common, engine: &mut Engine) {
        let lower = engine.propagators.objective.floor(common.level) + self.softs.lower;
        self.softs.harden(common.bounds.upper[common.level] - lower, common.scope, &mut engine.cdcl);
    }

    /// The next threshold: half the greatest weight that is not assumed yet.
    fn lower_threshold(&mut self) -> bool {
        let weights = self.softs.all.iter().map(|soft| soft.weight);
        let next = weights.filter(|&weight| weight > 0 && self.threshold.is_none_or(|least| weight < least)).max();
        self.threshold = next.map(|weight| weight / 2 + 1).or(self.threshold);
        next.is_some()
    }

    fn begin_pass(&mut self, common: &Common, engine: &mut Engine) {
        let is_new = self.softs.catch_up(engine.propagators.objective.terms(common.level));
        let has_model = std::mem::take(&mut self.has_model);
        if (has_model && !self.softs.add_delayed(&mut engine.cdcl) && !is_new) || self.threshold.is_none() {
            self.is_done = !self.lower_threshold() && has_model;
        }
        self.harden(common, engine);
        let all = &self.softs.all;
        self.assumed = (0..all.len()).rev().filter(|&soft| all[soft].weight >= self.threshold.unwrap_or(1)).collect();
        self.assumed.sort_by_key(|&soft| -all[soft].weight);
        (self.is_in_core, self.has_cores) = (Buffer::filled(false, all.len()), false);
        engine.cdcl.add_work(all.len() as u64);
    }

    /// The softs whose assumptions make this one true, and itself.
    fn core_of(&self, soft: usize, common: &Common, engine: &mut Engine) -> Vec<usize> {
        let first = engine.cdcl.trail.level_of(common.scope) + 1;
        let levels = engine.blame(&[!self.softs.all[soft].lit]).into_iter().rev();
        levels.map(|level| self.assumed[self.placed[(level - first) as usize]]).chain([soft]).collect()
    }

    /// Until its first conflict, an attempt also avoids the costs of later levels, in their order. Otherwise each level
    /// would take a model of its own.
    fn avoid_later(&mut self, engine: &Engine) -> Option<Lit> {
        let (objective, (level, place)) = (&engine.propagators.objective, &mut self.later);
        while *level < objective.priorities.len() && engine.cdcl.conflicts == self.conflicts {
            let Some(&(lit, _)) = objective.terms(*level).get(*place) else {
                *level += 1;
                *place = 0;
                continue;
            };
            *place += 1;
            if engine.cdcl.trail.is_unassigned(lit) {
                return Some(!lit);
            }
        }
        None
    }

    /// Takes note of a core of the pass, unless it overlaps with another.
    fn collect(&mut self, members: Vec<usize>, common: &mut Common, engine: &mut Engine) {
        engine.cdcl.add_work(4 * members.len() as u64);
        if members.iter().any(|&soft| self.is_in_core[soft]) {
            return;
        }
        members.iter().for_each(|&soft| self.is_in_core[soft] = true);
        (self.has_cores, self.credit) = (true, self.credit + engine.cdcl.tuning.shrinking_credit);
        match members.len() {
            1 | 2 => self.relax(&members, common, engine),
            _ => self.found.push(Core { members, needed: 0, is_trimmed: false }),
        }
    }
}

impl Method for Cores {
    fn name(&self) -> &'static str {
        "cores"
    }

    fn is_able(&self, _: &Common, _: &Engine) -> bool {
        !self.is_done
    }

    /// Cores that have settled one level are likely to settle the next in no longer than that has taken. And the last few
    /// cores of a proof take longest, with no gain in between.
    fn promise(&self, common: &Common, tuning: &Tuning) -> f64 {
        let Record { first_work, proved_at } = self.record;
        let recency = first_work
            .zip(proved_at)
            .map_or(0.0, |(first, proved)| (proved - first) as f64 / (common.work - first + 1) as f64);
        let nearness = (self.last_step as f64 / common.bounds.gap(common.level).max(1) as f64).min(1.0);
        tuning.proving_share * recency.max(nearness).powi(2)
    }

    fn begin(&mut self, common: &mut Common, engine: &mut Engine) {
        self.record.first_work.get_or_insert(common.work);
        let is_final =
            |core: &mut Core, credit: i64| core.needed >= core.members.len() || core.members.len() < 2 || credit < 0;
        while let Some(core) = self.found.pop_if(|core| is_final(core, self.credit)) {
            self.relax(&core.members, common, engine);
        }
        (self.began, self.conflicts, self.next) = (common.work, engine.cdcl.conflicts, 0);
        self.placed.clear();
        self.later = (common.level + 1, 0);
        self.is_shrinking = !self.found.is_empty();
        match self.found.last() {
            Some(core) if core.is_trimmed => {
                self.assumed = [&core.members[..core.needed], &core.members[core.needed + 1..]].concat()
            }
            Some(core) => self.assumed = core.members.iter().rev().copied().collect(),
            None => self.begin_pass(common, engine),
        }
        engine.cdcl.order.is_guided = false;
    }

    fn advance(&mut self, depth: usize, common: &mut Common, engine: &mut Engine) -> Move {
        engine.cdcl.summarise(Some(common.scope));
        if depth < self.placed.len() {
            self.placed.truncate(depth);
            self.next = self.placed.last().map_or(0, |place| place + 1);
        }

        while let Some(&soft) = self.assumed.get(self.next).filter(|_| depth == self.placed.len()) {
            let lit = self.softs.all[soft].lit;
            self.next += 1;
            if engine.cdcl.trail.is_unassigned(lit) && (self.is_shrinking || !self.is_in_core[soft]) {
                self.placed.push(self.next - 1);
                return Move::Assume(!lit);
            } else if engine.cdcl.trail.is_true(lit) && self.is_shrinking {
                let mut members = self.core_of(soft, common, engine);
                if let Some(core) = self.found.last_mut() {
                    let needed = members.iter().take_while(|soft| core.members[..core.needed].contains(soft)).count();
                    // Leaving out a light member raises the bound by more.
                    members[needed..].sort_by_key(|&soft| self.softs.all[soft].weight);
                    *core = Core { members, needed, is_trimmed: true };
                }
                self.has_shrunk = true;
                return Move::End;
            } else if engine.cdcl.trail.is_true(lit) && !self.is_in_core[soft] {
                let members = self.core_of(soft, common, engine);
                self.collect(members, common, engine);
            }
        }
        let is_over = match self.is_shrinking {
            true => {
                engine.cdcl.conflicts - self.conflicts > engine.cdcl.tuning.shrinking_conflicts
                    || (common.work - self.began) as i64 > self.credit / 4
            }
            false => self.has_cores,
        };
        if is_over {
            Move::End
        } else if self.is_shrinking {
            Move::Search
        } else {
            self.avoid_later(engine).map_or(Move::Search, Move::Assume)
        }
    }

    fn on_model(&mut self, _: i128, _: &mut Common, _: &mut Engine) -> bool {
        self.has_model |= !self.is_shrinking;
        false
    }

    fn end(&mut self, common: &mut Common, _: &mut Engine) {
        let work = (common.work - self.began) as i64;
        self.credit += if self.is_shrinking { -work } else { work };
        let has_failed = self.is_shrinking && !std::mem::take(&mut self.has_shrunk);
        if let Some(core) = self.found.last_mut().filter(|_| has_failed) {
            core.needed += usize::from(std::mem::replace(&mut core.is_trimmed, true));
        }
    }

    fn leave_level(&mut self, common: &mut Common, engine: &mut Engine) {
        self.softs.add_delayed(&mut engine.cdcl);
        self.harden(common, engine);
        let lower = engine.propagators.objective.floor(common.level) + self.softs.lower;
        if self.threshold.is_some() && lower == common.bounds.upper[common.level] {
            self.record.proved_at = Some(common.work);
        }
        *self = Self { record: self.record, ..Self::default() };
    }
}
