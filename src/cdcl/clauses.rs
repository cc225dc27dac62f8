//! Nogoods, stored as the clauses that forbid them, and unit propagation with two watched literals.
//!
//! Binary clauses live in the watch lists alone. Longer ones lie one after the other in an arena, and each watch
//! carries a *blocker*: another literal of the clause, whose truth saves a visit to the arena (Chu, Harwood and
//! Stuckey).

use std::cmp::Reverse;

use super::arena::{Arenas, ClauseRef, HEADER_WORDS, Header, MOST_ARENAS};
use super::theory::Theory;
use super::trail::{Reason, Tag, Trail};
use super::watches::{Watch, Watcher, Watches};
use crate::base::{Buffer, Lit, Var};

/// Clauses of at most this glue are kept for good, and those of the next tier while they are used.
const CORE_GLUE: u16 = 2;
const MIDDLE_GLUE: u16 = 6;
/// With more words and watch lists than this, a reduction would take too long if it looked at them all.
const MOST_COLLECTED: usize = 1 << 18;
/// In a longer clause, the search for another literal to watch counts as work.
const LONG: usize = 512;
/// In place of the new reference of a clause that is not copied.
const DELETED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Clauses {
    /// The sealed arenas have no learned clause, and collections leave them alone.
    arenas: Arenas,
    /// The clauses in the other arenas, oldest first.
    movable: Buffer<ClauseRef>,
    watches: Watches,
    /// The watches that propagation has taken from one list, and for which others had no room.
    moved: Vec<(Lit, Watch)>,
    /// The learned binary clauses, which the watches do not tell from the others.
    learned_pairs: Buffer<[Lit; 2]>,
    pub given: u64,
    pub learned: u64,
    /// A machine-independent measure of the time spent.
    pub work: u64,
}

/// How far the copying of the live clauses to fresh arenas has come.
pub(crate) struct Collection {
    fresh: Arenas,
    copies: Buffer<ClauseRef>,
    /// The next clause to copy, and the literals whose watches are to follow afterwards.
    next: usize,
    lits: Box<dyn Iterator<Item = Lit> + Send>,
    /// The fresh pool of watches, if those are all literals.
    pool: Option<Buffer<Watch>>,
    scratch: Vec<Lit>,
}

fn narrow(glue: u32) -> u16 {
    glue.try_into().unwrap_or(u16::MAX)
}

impl Clauses {
    /// Stores a clause of two or more literals, watching the first two. A glue of zero makes it permanent.
    pub fn attach(&mut self, lits: &[Lit], glue: u32) -> Reason {
        *if glue == 0 { &mut self.given } else { &mut self.learned } += 1;
        if let [first, second] = *lits {
            self.watches.push(first, Watcher::Binary(second).pack());
            self.watches.push(second, Watcher::Binary(first).pack());
            self.learned_pairs.extend((glue > 0).then_some([first, second]));
            return Reason::Binary(second);
        }
        let clause = self.arenas.add(lits, narrow(glue), u8::from(glue > 0));
        self.movable.push(clause);
        self.watches.push(lits[0], Watcher::Clause(clause, lits[1]).pack());
        self.watches.push(lits[1], Watcher::Clause(clause, lits[0]).pack());
        Reason::Clause(clause)
    }

    /// Removes all clauses, and hands each over with its glue. Binary ones count as permanent.
    /// The watches of the theory stay.
    pub fn drain(&mut self, mut take: impl FnMut(&[Lit], u32)) {
        let mut old = std::mem::take(self);

        for lit in (0..old.watches.literals() as u32).map(Lit) {
            for &mut watch in old.watches.of(lit) {
                match watch.unpack() {
                    Watcher::Binary(other) if lit < other => take(&[lit, other], 0),
                    Watcher::Clause(clause, _) if old.arenas.get(clause).1[0] == lit => {
                        let (header, lits) = old.arenas.get(clause);
                        take(lits, header.glue.into());
                    }
                    Watcher::Theory(..) => self.watches.push(lit, watch),
                    Watcher::Binary(_) | Watcher::Clause(..) => {}
                }
            }
        }
        (self.work, self.learned_pairs) = (old.work, old.learned_pairs);
    }

    /// The learned clauses with their glues.
    pub fn all_learned(&self) -> impl Iterator<Item = (&[Lit], u32)> {
        let long = self.movable.iter().map(|&clause| self.arenas.get(clause)).filter(|clause| clause.0.glue > 0);
        self.learned_pairs
            .iter()
            .map(|pair| (&pair[..], 1))
            .chain(long.map(|(header, lits)| (lits, header.glue.into())))
    }

    /// The learned clauses that are likely to stay and have not been vivified, best first.
    pub fn unvivified(&self) -> Vec<ClauseRef> {
        let header = |clause: ClauseRef| *self.arenas.get(clause).0;
        let is_due = |header: Header| header.vivified == 0 && (1..=MIDDLE_GLUE).contains(&header.glue);
        let mut due: Vec<_> = self.movable.iter().rev().copied().filter(|&clause| is_due(header(clause))).collect();
        due.sort_by_key(|&clause| header(clause).glue);
        due
    }

    /// Marks a clause as vivified, and gives its literals and its glue.
    pub fn begin_vivifying(&mut self, clause: ClauseRef) -> (Vec<Lit>, u32) {
        let (header, lits) = self.arenas.get_mut(clause);
        header.vivified = 1;
        (lits.to_vec(), header.glue.into())
    }

    /// Makes a learned clause the first that a reduction deletes.
    pub fn discard(&mut self, clause: ClauseRef) {
        let header = self.arenas.get_mut(clause).0;
        (header.glue, header.credit) = (u16::MAX, 0);
    }

    pub fn watch(&mut self, lit: Lit, tag: Tag, number: u32) {
        self.watches.push(lit, Watcher::Theory(tag, number).pack());
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.arenas.get(clause).1
    }

    /// Notes that conflict analysis has used a clause, whose glue may have fallen.
    #[inline]
    pub fn reward(&mut self, clause: ClauseRef, glue_of: impl FnOnce(&[Lit]) -> u32) {
        let (header, lits) = self.arenas.get_mut(clause);
        if header.glue > CORE_GLUE {
            header.glue = header.glue.min(narrow(glue_of(lits))).max(1);
            header.credit = 1 + u8::from(header.glue <= MIDDLE_GLUE);
        }
    }

    /// Loads into the cache the watches that these literals falsify.
    #[inline]
    pub fn touch(&self, lits: &[Lit]) {
        std::hint::black_box(lits.iter().fold(0, |sum, &lit| sum ^ self.watches.touch(!lit)));
    }

    /// Visits the watches of a literal that has become false. Tells whether that went without conflict.
    #[inline]
    pub fn propagate(&mut self, falsified: Lit, trail: &mut Trail, theory: &mut impl Theory) -> bool {
        let (list, mut others) = self.watches.visit(falsified);
        if list.is_empty() {
            return true;
        }
        let (mut read, mut kept, mut consistent, mut violated) = (0, 0, true, None);
        while read < list.len() {
            let watch = list[read].get();
            list[kept].set(watch);
            (read, kept) = (read + 1, kept + 1);
            let clause = match watch.unpack() {
                Watcher::Clause(_, blocker) if trail.is_true(blocker) => continue,
                Watcher::Clause(clause, _) => clause,
                Watcher::Binary(other) if trail.is_true(other) => continue,
                Watcher::Binary(other) if trail.is_unassigned(other) => {
                    trail.assign(other, Reason::Binary(falsified));
                    continue;
                }
                Watcher::Binary(other) => {
                    trail.fail([other, falsified]);
                    consistent = false;
                    break;
                }
                Watcher::Theory(tag, number) if theory.falsify(tag, number, trail) => continue,
                Watcher::Theory(..) => {
                    consistent = false;
                    break;
                }
            };
            self.work += 1;
            let (header, lits) = self.arenas.get_mut(clause);
            debug_assert!(lits[..2].contains(&falsified), "a clause is watched by its first two literals");
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            let watch = Watcher::Clause(clause, other).pack();
            list[kept - 1].set(watch);
            if trail.is_true(other) {
                continue;
            }
            (lits[0], lits[1]) = (other, falsified);
            let resume = header.resume as usize;
            let open = |&place: &usize| !trail.is_false(lits[place]);
            let found = (resume..lits.len()).find(open).or_else(|| (2..resume).find(open));
            if lits.len() > LONG {
                self.work += found.map_or(lits.len(), |place| (lits.len() + place - resume) % lits.len()) as u64 / 8;
            }
            if let Some(place) = found {
                header.resume = place as u32;
                lits.swap(1, place);
                if !others.try_push(lits[1], watch) {
                    self.moved.push((lits[1], watch));
                }
                kept -= 1;
            } else if trail.is_false(other) {
                trail.fail(lits.iter().copied());
                (consistent, violated) = (false, Some(clause));
                break;
            } else {
                trail.assign(other, Reason::Clause(clause));
            }
        }
        if kept < read {
            let length = list.len() - (read - kept);
            list[kept..].iter().zip(&list[read..]).for_each(|(free, unread)| free.set(unread.get()));
            self.watches.truncate(falsified, length);
            self.moved.drain(..).for_each(|(lit, watch)| self.watches.push(lit, watch));
        }
        violated.into_iter().for_each(|clause| self.reward(clause, |_| u32::MAX));
        self.work += 1 + read as u64 / 4;
        consistent
    }

    /// Deletes the worse part of the learned clauses that have not been used lately.
    pub fn reduce(&mut self, trail: &mut Trail) {
        let mut idle = Buffer::default();
        for (age, &clause) in self.movable.iter().enumerate() {
            let (header, lits) = self.arenas.get_mut(clause);
            if header.credit > 0 {
                header.credit -= 1;
            } else if header.glue > CORE_GLUE && !is_reason(clause, lits, trail) {
                idle.push((header.glue, lits.len() as u32, Reverse(age as u32)));
            }
        }
        idle.sort_unstable();
        for &(_, _, Reverse(age)) in &idle[idle.len() / 4..] {
            self.arenas.get_mut(self.movable[age as usize]).0.resume = DELETED;
        }
        self.sweep(trail);
    }

    /// Deletes the clauses that have one of these variables, none of which is in a sealed arena. Only on level 0.
    pub fn remove_with(&mut self, vars: &[Var], is_removed: impl Fn(Var) -> bool, trail: &mut Trail) {
        let is_hit = |lits: &[Lit]| lits.iter().any(|lit| is_removed(lit.var()));
        for &clause in &self.movable {
            let (header, lits) = self.arenas.get_mut(clause);
            if is_hit(lits) {
                header.resume = DELETED;
            }
        }
        let mut lists: Vec<Lit> = vars.iter().flat_map(|var| [var.lit(true), var.lit(false)]).collect();
        for place in 0..lists.len() {
            for watch in self.watches.of(lists[place]) {
                if let Watcher::Binary(other) = watch.unpack() {
                    lists.push(other);
                }
            }
        }
        lists.sort_unstable();
        lists.dedup();
        let mut halves = 0;
        for lit in lists {
            halves +=
                self.watches.retain(lit, |watcher| !matches!(watcher, Watcher::Binary(other) if is_hit(&[lit, other])));
        }
        let before = self.learned_pairs.len();
        self.learned_pairs.remove_from(0, |pair| is_hit(pair));
        let learned = (before - self.learned_pairs.len()) as u64;
        self.learned = self.learned.saturating_sub(learned);
        self.given -= (halves as u64 / 2).saturating_sub(learned).min(self.given);
        self.sweep(trail);
    }

    /// Deletes the learned clauses of more than two literals. Only on level 0.
    pub fn forget_learned(&mut self, trail: &mut Trail) {
        for &clause in &self.movable {
            let header = self.arenas.get_mut(clause).0;
            if header.glue > 0 {
                header.resume = DELETED;
            }
        }
        self.sweep(trail);
    }

    /// Drops the clauses that are marked as deleted.
    fn sweep(&mut self, trail: &mut Trail) {
        let mut collection = self.begin_collection();
        if self.is_large() {
            let mut watched: Vec<Lit> =
                self.movable.iter().flat_map(|&clause| &self.lits(clause)[..2]).copied().collect();
            watched.sort_unstable();
            watched.dedup();
            (collection.lits, collection.pool) = (Box::new(watched.into_iter()), None);
        }
        while self.collect(&mut collection, trail) {}
    }

    fn is_large(&self) -> bool {
        self.arenas.sealed() > 0 || self.arenas.words() + self.watches.literals() > MOST_COLLECTED
    }

    /// Keeps later collections away from the clauses so far, if they are many.
    pub fn settle(&mut self) {
        if self.is_large() {
            self.arenas.seal();
            self.movable = Buffer::default();
        }
    }

    /// Starts to copy the clauses that are neither deleted nor satisfied for good. Until the collection has ended, the
    /// clauses are of no use for anything else.
    pub fn begin_collection(&self) -> Collection {
        let words = self.movable.iter().map(|&clause| HEADER_WORDS + self.lits(clause).len()).sum();
        Collection {
            fresh: Arenas::fresh(self.arenas.sealed(), words),
            copies: Buffer::default(),
            next: 0,
            lits: Box::new((0..self.watches.literals() as u32).map(Lit)),
            pool: Some(Buffer::default()),
            scratch: Vec::new(),
        }
    }

    /// Takes one step, and tells whether there is more to do.
    #[inline]
    pub fn collect(&mut self, collection: &mut Collection, trail: &mut Trail) -> bool {
        if let Some(&clause) = self.movable.get(collection.next) {
            self.copy_clause(clause, collection, trail);
            collection.next += 1;
        } else if let Some(lit) = collection.lits.next() {
            self.move_watches(lit, trail);
            collection.pool.iter_mut().for_each(|pool| self.watches.evacuate(lit, pool));
        } else {
            self.move_reasons(trail);
            self.arenas.replace(std::mem::take(&mut collection.fresh));
            self.movable = std::mem::take(&mut collection.copies);
            collection.pool.take().into_iter().for_each(|pool| self.watches.adopt(pool));
            return false;
        }
        true
    }

    /// Leaves the new reference of the clause in its old header.
    fn copy_clause(&mut self, clause: ClauseRef, collection: &mut Collection, trail: &Trail) {
        let (header, lits) = self.arenas.get_mut(clause);
        let is_reason = is_reason(clause, lits, trail) && trail.level_of(lits[0]) > 0;
        if header.resume == DELETED || !is_reason && lits.iter().any(|&lit| trail.is_fixed(lit)) {
            let count = if header.glue == 0 { &mut self.given } else { &mut self.learned };
            *count = count.saturating_sub(1);
            header.resume = DELETED;
            return;
        }
        collection.scratch.clear();
        collection.scratch.extend([lits[0], lits[1]]);
        collection.scratch.extend(lits[2..].iter().filter(|&&lit| !trail.is_fixed(!lit)));
        let copy = collection.fresh.add(&collection.scratch, header.glue, header.credit);
        collection.copies.push(copy);
        collection.fresh.last_header().vivified = header.vivified;

        header.resume = copy.0;
    }

    /// Only once all are copied, since a new reference may equal the old one of another clause for the same literal.
    fn move_reasons(&self, trail: &mut Trail) {
        for place in trail.end_of(0)..trail.lits().len() {
            let lit = trail.lits()[place];
            if let Reason::Clause(clause) = trail.reason(lit)
                && clause.arena() >= self.arenas.sealed()
            {
                debug_assert!(self.arenas.get(clause).0.resume != DELETED);
                trail.replace_reason(lit, Reason::Clause(ClauseRef(self.arenas.get(clause).0.resume)));
            }
        }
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
            let stays = match watch.unpack() {
                Watcher::Binary(other) => !satisfied && !trail.is_fixed(other),
                Watcher::Theory(..) => !satisfied,
                Watcher::Clause(clause, _) if clause.arena() < self.arenas.sealed() => true,
                Watcher::Clause(clause, blocker) => {
                    let (&Header { resume: copy, .. }, lits) = self.arenas.get(clause);
                    // The copy has lost a literal that is false for good, whose variable may be freed and used again.
                    let blocker = if trail.is_fixed(!blocker) { lits[usize::from(lits[0] == lit)] } else { blocker };
                    watch = Watcher::Clause(ClauseRef(copy), blocker).pack();
                    copy != DELETED
                }
            };
            list[kept] = watch;
            kept += usize::from(stays);
        }
        // Binary clauses give the shortest reasons, and cost no visit to the arena.
        list[..kept].sort_by_key(|watch| matches!(watch.unpack(), Watcher::Clause(..)));
        self.watches.truncate(lit, kept);
    }

    /// Whether the references or the places of the watches are about to run out.
    pub fn is_full(&self) -> bool {
        self.arenas.len() > MOST_ARENAS - 32 || self.watches.cells() > 1 << 30
    }

    /// With the copies that a collection makes.
    pub fn memory(&self) -> usize {
        self.arenas.memory()
            + self.arenas.words() * size_of::<Lit>()
            + self.movable.memory()
            + self.learned_pairs.memory()
            + self.watches.memory()
    }
}

fn is_reason(clause: ClauseRef, lits: &[Lit], trail: &Trail) -> bool {
    trail.is_true(lits[0]) && trail.reason(lits[0]) == Reason::Clause(clause)
}

#[cfg(test)]
mod tests {
    use super::super::testing::NoTheory;
    use super::*;

    #[test]
    fn a_reason_keeps_its_clause_where_the_copy_has_the_old_reference_of_another() {
        let (mut clauses, mut trail) = (Clauses::default(), Trail::default());
        let [implied, a, b, c] = [(); 4].map(|()| trail.new_var().lit(true));
        (0..300).for_each(|number| _ = clauses.attach(&[implied, a, if number < 200 { b } else { c }], 0));
        clauses.reduce(&mut trail);
        trail.assign(c, Reason::Decision);
        // This leaves an arena that is too long by a hundred clauses.
        clauses.reduce(&mut trail);
        trail.open_level();
        trail.assign(implied, Reason::Clause(clauses.movable[0]));
        clauses.reduce(&mut trail);
        assert_eq!(trail.reason(implied), Reason::Clause(clauses.movable[0]));
    }

    #[test]
    fn a_reduction_keeps_given_clauses_and_reasons() {
        let (mut clauses, mut trail) = (Clauses::default(), Trail::default());
        let lits = [(); 40].map(|()| trail.new_var().lit(true));
        clauses.attach(&[lits[0], lits[1], lits[39]], 0);
        clauses.attach(&lits[..3], 9);
        lits[3..39].chunks(3).for_each(|clause| _ = clauses.attach(clause, 5));
        let falsify = |lit: Lit, clauses: &mut Clauses, trail: &mut Trail| {
            trail.open_level();
            trail.assign(!lit, Reason::Decision);
            assert!(clauses.propagate(lit, trail, &mut NoTheory));
        };
        falsify(lits[1], &mut clauses, &mut trail);
        falsify(lits[2], &mut clauses, &mut trail);
        // The first reduction only takes away the credit of new clauses.
        clauses.reduce(&mut trail);
        clauses.reduce(&mut trail);
        assert_eq!((clauses.given, clauses.learned), (1, 4));
        let Reason::Clause(reason) = trail.reason(lits[0]) else { panic!("the learned clause is unit") };
        assert_eq!(clauses.lits(reason), [lits[0], lits[2], lits[1]]);
        trail.backjump(1, drop);
        falsify(lits[0], &mut clauses, &mut trail);
        assert!(trail.is_true(lits[39]) && trail.is_true(lits[2]));
    }
}
