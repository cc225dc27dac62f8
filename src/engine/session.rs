//! What a solver keeps from one grounding to the next, and when it is time for the next.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::quest::{Phase, Quest};
use super::turns::Turns;
use super::walk::Walk;
use crate::compile::{Compiled, PredId};
use crate::ground::Control;
use crate::options::{DirectiveMode, EnumMode, Grounding, Options};
use crate::report::{DirectiveId, DirectiveStatistics, Statistics};
use crate::symbol::term::Term;

/// The work that a stratum or constraint may take at first.
const FIRST_BUDGET: u64 = 3 << 16;
/// Without directives, a search is less likely to get through without conflicts.
const UNGUIDED_BUDGET: u64 = 1 << 21;
/// After a promotion it may take this many times the work of the search before, up to a limit.
const BUDGET_GROWTH: u64 = 3;
const LAST_BUDGET: u64 = 1 << 29;
/// A bound on the bytes that eager grounding takes for a unit of work.
const BYTES_PER_WORK: u64 = 12;

pub(crate) struct Session {
    pub(super) options: Options,
    pub control: Control,
    pub quest: Quest,
    /// Whether the walk has taken up the quest.
    pub(super) is_begun: bool,
    /// The values that the host has given to externals.
    pub(super) externals: BTreeMap<Term, Option<bool>>,
    pub(super) removed: FxHashSet<DirectiveId>,
    /// The host has asked for values, so every predicate must tell M from T.
    pub(super) is_inspected: bool,
    pub(super) turns: Turns,
    /// The conflicts of the walk when it last asked whether to restart.
    pub(super) looked: u64,
    pub(super) budget: Option<u64>,
    pub(super) forced: Vec<PredId>,
    /// What the last grounding cost, the meter's reading after it, and how many of its rules are lazy.
    pub(super) grounding_work: u64,
    pub(super) grounded_at: u64,
    pub(super) lazy_rules: u64,
    /// The least work after which grounding again could change something.
    pub(super) needs: Option<u64>,
    pub statistics: Statistics,
    /// The propagations of earlier walks.
    pub(super) propagations: u64,
    /// Ordered by their ids.
    pub(super) rows: Vec<DirectiveStatistics>,
}

impl Session {
    pub(super) fn new(options: &Options, has_directives: bool, control: Control) -> Self {
        Self {
            options: options.clone(),
            control,
            quest: Quest::default(),
            is_begun: false,
            externals: BTreeMap::new(),
            removed: FxHashSet::default(),
            is_inspected: false,
            turns: Turns::default(),
            looked: 0,
            budget: match options.grounding {
                Grounding::Auto => Some(if has_directives { FIRST_BUDGET } else { UNGUIDED_BUDGET }),
                Grounding::Lazy => Some(0),
                Grounding::Eager => None,
            },
            forced: Vec::new(),
            grounding_work: 0,
            grounded_at: 0,
            lazy_rules: 0,
            needs: None,
            statistics: Statistics::default(),
            propagations: 0,
            rows: Vec::new(),
        }
    }

    /// Consequences do not depend on the order of the models, and have a better order of their own.
    pub(super) fn wants_directives(&self) -> bool {
        self.options.directives != DirectiveMode::Off && !self.turns.is_own && self.quest.mode == EnumMode::Auto
    }

    /// Whether to ground again with a larger budget. That pays once the search has undone more work than it would cost.
    pub(super) fn wants_promotion(&self, walk: &Walk) -> bool {
        let Some(needs) = self.needs.filter(|&needs| needs < LAST_BUDGET) else { return false };
        let (spent, wasted) = (walk.world.db.work - self.grounded_at, walk.path.wasted_work);
        // What directives have built would have to be built again, but the fallback does better with more grounded.
        let is_struggling = if walk.is_guided {
            wasted > spent / 3 * 2 && wasted > 4 * self.grounding_work
        } else {
            wasted > spent / 16
        };
        (self.quest.models == 0 || walk.phase(self) == Phase::Improve)
            && is_struggling
            && spent > needs.max(self.grounding_work / 2)
            && (self.next_budget(walk) * BYTES_PER_WORK).saturating_mul(self.lazy_rules)
                < walk.world.db.spare_memory() as u64
    }

    fn next_budget(&self, walk: &Walk) -> u64 {
        ((walk.world.db.work - self.grounded_at) * BUDGET_GROWTH).min(LAST_BUDGET)
    }

    pub(super) fn promote(&mut self, walk: &Walk) {
        self.budget = Some(self.next_budget(walk));
        self.statistics.promotions += 1;
    }

    /// Makes a row for each directive that has none.
    pub(super) fn add_rows(&mut self, program: &Compiled) {
        for directive in &program.directives {
            if self.rows.last().is_none_or(|last| last.directive < directive.id) {
                let location = program.sources.location(directive.span);
                self.rows.push(DirectiveStatistics {
                    directive: directive.id,
                    location,
                    decisions: 0,
                    undone: 0,
                    time: Default::default(),
                });
            }
        }
    }

    #[inline]
    pub(super) fn row(&mut self, directive: DirectiveId) -> Option<&mut DirectiveStatistics> {
        self.rows.binary_search_by_key(&directive, |row| row.directive).ok().map(|place| &mut self.rows[place])
    }

    pub(super) fn collect_times(&mut self, walk: &mut Walk) {
        for (directive, time) in walk.world.program.directives.iter().zip(&mut walk.heuristic.times) {
            self.row(directive.id).into_iter().for_each(|row| row.time += std::mem::take(time));
        }
    }

    /// Brings the statistics up to date, also for the progress callback.
    pub(super) fn report(&mut self, walk: &Walk) {
        let (statistics, search) = (&mut self.statistics, &walk.world.search);
        statistics.propagations = self.propagations + search.propagations;
        statistics.variables = search.trail.vars() as u64 - 1;
        (statistics.nogoods, statistics.learned_nogoods) = search.nogoods();
        let shared = &mut self.control.lock().statistics;
        statistics.memory = shared.memory;
        shared.clone_from(statistics);
    }
}
