//! Nogoods, stored as the clauses that forbid them, and unit propagation with two watched literals.
//!
//! Binary clauses live in the watch lists alone. Longer ones lie one after the other in an arena, and each watch
//! carries a *blocker*: another literal of the clause, whose truth saves a visit to the arena (Chu, Harwood and
//! Stuckey).

use super::linear::Linears;
use super::lit::Lit;
use super::trail::{Reason, Trail};
use super::watches::{BINARY, LINEAR, Watch, Watches};

/// The words before a clause's literals: its length, its [`Quality`], and where the last search for a watch ended.
const HEADER: usize = 3;

/// Clauses of at most this glue are kept for good, and those of the next tier while they are used.
const CORE_GLUE: u32 = 2;
const MIDDLE_GLUE: u32 = 6;

/// With more words and watch lists than this, a reduction would take too long if it looked at them all.
const MOST_SWEPT: usize = 1 << 18;

/// The glue of a learned clause, and how many reductions it survives without being used. Zero for other clauses.
#[derive(Clone, Copy)]
struct Quality(u32);

impl Quality {
    const DELETED: u32 = u32::MAX;

    fn new(glue: u32, credit: u32) -> Self {
        Self(glue << 2 | credit)
    }

    fn glue(self) -> u32 {
        self.0 >> 2
    }

    fn credit(self) -> u32 {
        self.0 & 3
    }
}

#[derive(Clone, Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    watches: Watches,
    /// The watches that propagation has taken from one list, and has yet to put on others.
    moved: Vec<(Lit, Watch)>,
    /// The part of the arena that reductions leave alone. It has no learned clause.
    settled: usize,
    pub given: u64,
    pub learned: u64,
    /// A machine-independent measure of the time spent.
    pub work: u64,
}

/// How far the copying of the clauses to a fresh arena has come.
pub(super) struct Sweep {
    fresh: Vec<Lit>,
    /// The next clause to copy, and the literals whose watches are to follow afterwards.
    start: usize,
    lits: Box<dyn Iterator<Item = Lit> + Send>,
    /// The fresh pool of watches, if those are all literals.
    pool: Option<Vec<Watch>>,
}

impl Clauses {
    /// Stores a clause of two or more literals, watching the first two. A glue of zero makes it permanent.
    pub fn attach(&mut self, lits: &[Lit], glue: u32) -> Reason {
        let start = self.arena.len() as u32;
        let target = if lits.len() == 2 { BINARY } else { start };
        self.watches.push(lits[0], Watch { blocker: lits[1], target });
        self.watches.push(lits[1], Watch { blocker: lits[0], target });
        *if glue == 0 { &mut self.given } else { &mut self.learned } += 1;
        if target == BINARY {
            return Reason::Binary(lits[1]);
        }
        self.arena.extend([Lit(lits.len() as u32), Lit(Quality::new(glue, u32::from(glue > 0)).0), Lit(2)]);
        self.arena.extend_from_slice(lits);
        Reason::Clause(start)
    }

    pub fn watch_linear(&mut self, lit: Lit, id: u32, term: u32) {
        self.watches.push(lit, Watch { blocker: Lit(term), target: LINEAR | id });
    }

    #[inline]
    pub fn lits(&self, start: u32) -> &[Lit] {
        &self.arena[start as usize + HEADER..][..self.arena[start as usize].index()]
    }

    /// Notes that conflict analysis has used a clause, whose glue may have fallen.
    #[inline]
    pub fn reward(&mut self, start: u32, glue_of: impl FnOnce(&[Lit]) -> u32) {
        let old = Quality(self.arena[start as usize + 1].0).glue();
        if old > CORE_GLUE {
            let glue = old.min(glue_of(self.lits(start))).max(1);
            self.arena[start as usize + 1] = Lit(Quality::new(glue, 1 + u32::from(glue <= MIDDLE_GLUE)).0);
        }
    }

    /// Loads into the cache the watches that these literals falsify.
    #[inline]
    pub fn touch(&self, lits: &[Lit]) {
        std::hint::black_box(lits.iter().fold(0, |sum, &lit| sum ^ self.watches.touch(!lit)));
    }

    /// Visits the watches of a literal that has become false. Tells whether that went without conflict.
    #[inline]
    pub fn propagate(&mut self, falsified: Lit, trail: &mut Trail, linears: &mut Linears) -> bool {
        let list = self.watches.of(falsified);
        if list.is_empty() {
            return true;
        }
        let (mut read, mut kept, mut consistent, mut violated) = (0, 0, true, None);
        while read < list.len() {
            let watch = list[read];
            list[kept] = watch;
            (read, kept) = (read + 1, kept + 1);
            if watch.target >= LINEAR {
                consistent = if watch.target != BINARY {
                    linears.falsify(watch.target & !LINEAR, watch.blocker.0, trail)
                } else if trail.is_unassigned(watch.blocker) {
                    trail.assign(watch.blocker, Reason::Binary(falsified));
                    true
                } else if trail.is_false(watch.blocker) {
                    trail.fail([watch.blocker, falsified]);
                    false
                } else {
                    true
                };
                if consistent {
                    continue;
                }
                break;
            }
            if trail.is_true(watch.blocker) {
                continue;
            }
            self.work += 1;
            let (header, rest) = self.arena[watch.target as usize..].split_at_mut(HEADER);
            let lits = &mut rest[..header[0].index()];
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            list[kept - 1].blocker = other;
            if trail.is_true(other) {
                continue;
            }
            (lits[0], lits[1]) = (other, falsified);
            let resume = header[2].index();
            let open = |&place: &usize| !trail.is_false(lits[place]);
            if let Some(place) = (resume..lits.len()).find(open).or_else(|| (2..resume).find(open)) {
                header[2] = Lit(place as u32);
                lits.swap(1, place);
                self.moved.push((lits[1], Watch { blocker: other, target: watch.target }));
                kept -= 1;
            } else if trail.is_false(other) {
                trail.fail(lits.iter().copied());
                (consistent, violated) = (false, Some(watch.target));
                break;
            } else {
                trail.assign(other, Reason::Clause(watch.target));
            }
        }
        if kept < read {
            let length = list.len() - (read - kept);
            list.copy_within(read.., kept);
            self.watches.truncate(falsified, length);
            self.moved.drain(..).for_each(|(lit, watch)| self.watches.push(lit, watch));
        }
        violated.into_iter().for_each(|start| self.reward(start, |_| u32::MAX));
        self.work += 1 + read as u64 / 4;
        consistent
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        let first = (self.settled < self.arena.len()).then_some(self.settled);
        std::iter::successors(first, |&at| {
            Some(at + HEADER + self.arena[at].index()).filter(|&at| at < self.arena.len())
        })
    }

    fn is_reason(&self, start: usize, trail: &Trail) -> bool {
        let first = self.arena[start + HEADER];
        trail.is_true(first) && trail.reason(first) == Reason::Clause(start as u32)
    }

    /// Deletes the worse part of the learned clauses that have not been used lately.
    pub fn reduce(&mut self, trail: &mut Trail) {
        let mut idle = Vec::new();
        for start in self.starts().collect::<Vec<_>>() {
            let quality = Quality(self.arena[start + 1].0);
            if quality.credit() > 0 {
                self.arena[start + 1].0 -= 1;
            } else if quality.glue() > CORE_GLUE && !self.is_reason(start, trail) {
                idle.push((quality.glue(), self.arena[start].0, std::cmp::Reverse(start)));
            }
        }
        idle.sort_unstable();
        for &(_, _, std::cmp::Reverse(start)) in &idle[idle.len() / 4..] {
            self.arena[start + 1] = Lit(Quality::DELETED);
        }
        let mut sweep = self.begin_sweep();
        if self.is_large() {
            let watched = self.starts().flat_map(|start| &self.lits(start as u32)[..2]);
            let mut watched: Vec<Lit> = watched.copied().collect();
            watched.sort_unstable();
            watched.dedup();
            (sweep.lits, sweep.pool) = (Box::new(watched.into_iter()), None);
        }
        while self.sweep(&mut sweep, trail) {}
    }

    fn is_large(&self) -> bool {
        self.settled > 0 || self.arena.len() + self.watches.literals() > MOST_SWEPT
    }

    /// To be called before anything is learned.
    pub fn settle(&mut self) {
        self.settled = if self.is_large() { self.arena.len() } else { 0 };
    }

    /// Starts to copy the clauses that are neither deleted nor satisfied for good. Until the sweep has ended, the
    /// clauses are of no use for anything else.
    pub fn begin_sweep(&self) -> Sweep {
        let (fresh, lits) = (Vec::with_capacity(self.arena.len() - self.settled), 0..self.watches.literals() as u32);
        Sweep { fresh, start: self.settled, lits: Box::new(lits.map(Lit)), pool: Some(Vec::new()) }
    }

    /// Takes one step, and tells whether there is more to do.
    #[inline]
    pub fn sweep(&mut self, sweep: &mut Sweep, trail: &mut Trail) -> bool {
        if sweep.start < self.arena.len() {
            self.copy_clause(sweep.start, &mut sweep.fresh, trail);
            sweep.start += HEADER + self.arena[sweep.start].index();
        } else if let Some(lit) = sweep.lits.next() {
            self.move_watches(lit, trail);
            sweep.pool.iter_mut().for_each(|pool| self.watches.evacuate(lit, pool));
        } else {
            self.arena.truncate(self.settled);
            self.arena.append(&mut sweep.fresh);
            sweep.pool.take().into_iter().for_each(|pool| self.watches.adopt(pool));
            return false;
        }
        true
    }

    /// Leaves the new place of the clause in its old header.
    fn copy_clause(&mut self, start: usize, fresh: &mut Vec<Lit>, trail: &mut Trail) {
        let (lits, quality) = (self.lits(start as u32), self.arena[start + 1]);
        let is_reason = self.is_reason(start, trail) && trail.level_of(lits[0]) > 0;
        if quality.0 == Quality::DELETED || !is_reason && lits.iter().any(|&lit| trail.is_fixed(lit)) {
            *if quality.0 == 0 { &mut self.given } else { &mut self.learned } -= 1;
            self.arena[start + 2] = Lit(Quality::DELETED);
            return;
        }
        let (place, moved) = (fresh.len(), self.settled + fresh.len());
        fresh.extend([Lit(0), quality, Lit(2), lits[0], lits[1]]);
        fresh.extend(lits[2..].iter().filter(|&&lit| !trail.is_fixed(!lit)));
        fresh[place] = Lit((fresh.len() - place - HEADER) as u32);
        if is_reason {
            trail.replace_reason(lits[0], Reason::Clause(moved as u32));
        }
        self.arena[start + 2] = Lit(moved as u32);
    }

    #[inline]
    fn move_watches(&mut self, lit: Lit, trail: &Trail) {
        let list = self.watches.of(lit);
        if list.is_empty() {
            return;
        }
        let (satisfied, mut kept) = (trail.is_fixed(lit), 0);
        for place in 0..list.len() {
            let mut watch = list[place];
            let stays = match watch.target {
                BINARY => !satisfied && !trail.is_fixed(watch.blocker),
                LINEAR.. => !satisfied,
                start if (start as usize) < self.settled => true,
                start => {
                    watch.target = self.arena[start as usize + 2].0;
                    watch.target != Quality::DELETED
                }
            };
            list[kept] = watch;
            kept += usize::from(stays);
        }
        // Binary clauses give the shortest reasons, and cost no visit to the arena.
        list[..kept].sort_by_key(|watch| watch.target < LINEAR);
        self.watches.truncate(lit, kept);
    }

    pub fn words(&self) -> usize {
        self.arena.len().max(self.watches.cells())
    }

    pub fn memory(&self) -> usize {
        self.arena.len() * 8 + self.watches.memory()
    }
}
