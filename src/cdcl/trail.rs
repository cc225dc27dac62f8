//! The two-valued assignment, in the order in which it was made.

use std::ops::Range;

use super::arena::ClauseRef;
use crate::base::{Buffer, Lit, Var};

/// From this length on, it pays to look whether a reason has just been noted.
const LONG_NOTE: usize = 32;

/// Why a literal is true. Each stands for a clause whose other literals are false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Decision,
    Binary(Lit),
    Clause(ClauseRef),
    /// A clause that is stored nowhere else, and is forgotten with the level that it was noted on.
    Note(u32),
    /// A constraint of the theory, which explains the literal on demand.
    Theory(Tag),
}

/// Names a constraint of the theory. It has 30 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(pub u32);

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    /// The place on the trail, with the kind of reason in the three lowest bits.
    place: u32,
    /// The other literal of a binary clause. For any other kind, the bits of the reason's number.
    reason: Lit,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// For each literal: 1 if true, -1 if false.
    values: Buffer<i8>,
    assignments: Buffer<Assignment>,
    lits: Buffer<Lit>,
    /// The lengths of `lits` and `notes` when each level was opened.
    starts: Buffer<(u32, u32)>,
    /// Where each note lies in `noted`.
    notes: Buffer<Range<u32>>,
    noted: Buffer<Lit>,
    /// The latest long note. A full aggregate gives the same long reason for each further element.
    long_note: Option<u32>,
    /// A clause whose literals are all false.
    conflict: Option<Vec<Lit>>,
}

impl Trail {
    pub(super) fn new_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assignments.push(Assignment { level: 0, place: 0, reason: Lit::TRUE });
        Var(self.assignments.len() as u32 - 1)
    }

    pub fn vars(&self) -> usize {
        self.assignments.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_unassigned(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    /// Whether the literal is true whatever is decided.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var().index()].level
    }

    #[inline]
    pub fn place_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var().index()].place >> 3
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// Whether an assigned literal was already so when the trail had this length.
    pub fn is_among_first(&self, lit: Lit, length: usize) -> bool {
        (self.place_of(lit) as usize) < length
    }

    /// The number of literals on this level and below.
    pub fn end_of(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.lits.len(), |start| start.0 as usize)
    }

    pub fn conflict(&self) -> Option<&[Lit]> {
        self.conflict.as_deref()
    }

    /// Reports a clause whose literals are all false. The first report stands.
    pub fn fail(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.conflict.get_or_insert_with(|| clause.into_iter().collect());
        debug_assert!(self.conflict.iter().flatten().all(|&lit| self.is_false(lit)));
    }

    pub(super) fn take_conflict(&mut self) -> Vec<Lit> {
        self.conflict.take().unwrap_or_default()
    }

    /// Makes the literal true because the `others` of a clause are false, or reports the conflict.
    #[inline]
    pub fn imply(&mut self, lit: Lit, others: &[Lit]) {
        debug_assert!(others.iter().all(|&other| self.is_false(other)));
        if self.is_unassigned(lit) {
            let reason = if let [other] = *others { Reason::Binary(other) } else { self.note(others) };
            self.assign(lit, reason);
        } else if self.is_false(lit) {
            self.fail(others.iter().copied().chain([lit]));
        }
    }

    /// A reason for one or more literals, given the false literals of a clause. It lasts for this level.
    pub fn note(&mut self, others: &[Lit]) -> Reason {
        let note = self.notes.len() as u32;
        if others.len() >= LONG_NOTE {
            match self.long_note {
                Some(same) if self.noted(same) == others => return Reason::Note(same),
                _ => self.long_note = Some(note),
            }
        }
        let start = self.noted.len() as u32;
        self.noted.extend_from_slice(others);
        let end = u32::try_from(self.noted.len()).expect("the size of the search is checked well before this");
        self.notes.push(start..end);
        Reason::Note(note)
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_unassigned(lit));
        debug_assert!(self.lits.len() < self.vars(), "a variable is on the trail at most once");
        let place = (self.lits.len() as u32) << 3;
        let (kind, reason) = pack(reason);
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assignments[lit.var().index()] =
            Assignment { level: self.starts.len() as u32, place: place | kind, reason };
        self.lits.push(lit);
    }

    #[inline]
    pub(super) fn reason(&self, lit: Lit) -> Reason {
        let Assignment { place, reason, .. } = self.assignments[lit.var().index()];
        match place & 7 {
            0 => Reason::Decision,
            1 => Reason::Binary(reason),
            2 => Reason::Clause(ClauseRef(reason.0)),
            3 => Reason::Note(reason.0),
            _ => Reason::Theory(Tag(reason.0)),
        }
    }

    pub(super) fn replace_reason(&mut self, lit: Lit, reason: Reason) {
        let assignment = &mut self.assignments[lit.var().index()];
        let (kind, reason) = pack(reason);
        (assignment.place, assignment.reason) = (assignment.place & !7 | kind, reason);
    }

    #[inline]
    pub(super) fn binary_reason(&self, lit: Lit) -> &[Lit] {
        std::slice::from_ref(&self.assignments[lit.var().index()].reason)
    }

    pub(super) fn noted(&self, note: u32) -> &[Lit] {
        let Range { start, end } = self.notes[note as usize];
        &self.noted[start as usize..end as usize]
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push((self.lits.len() as u32, self.notes.len() as u32));
    }

    /// Undoes the levels above this one, which must exist.
    pub(super) fn backjump(&mut self, level: u32, mut unassigned: impl FnMut(Lit)) {
        let (lits, notes) = self.starts[level as usize];
        for lit in self.lits.drain(lits as usize..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            unassigned(lit);
        }
        if let Some(first) = self.notes.get(notes as usize) {
            self.noted.truncate(first.start as usize);
            self.notes.truncate(notes as usize);
            self.long_note.take_if(|note| *note >= notes);
        }
        self.starts.truncate(level as usize);
    }

    /// Takes some variables off level 0, which must be the only one.
    pub(super) fn remove(&mut self, is_removed: impl Fn(Var) -> bool) {
        debug_assert_eq!(self.level(), 0);
        let mut place = 0;
        self.lits.remove_from(0, |&mut lit| {
            if is_removed(lit.var()) {
                self.values[lit.index()] = 0;
                self.values[(!lit).index()] = 0;
                return true;
            }
            // Nothing asks for a reason on this level.
            self.assignments[lit.var().index()] = Assignment { level: 0, place: place << 3 | 1, reason: Lit::FALSE };
            place += 1;
            false
        });
        self.notes.clear();
        self.noted.clear();
        self.long_note = None;
    }

    /// Drops all but the first so many variables, which alone may be assigned.
    pub(super) fn truncate(&mut self, vars: usize) {
        debug_assert!(self.lits.iter().all(|lit| lit.var().index() < vars));
        self.values.truncate(2 * vars);
        self.assignments.truncate(vars);
    }

    pub(super) fn noted_words(&self) -> usize {
        self.noted.len().max(self.notes.len())
    }

    pub(super) fn memory(&self) -> usize {
        let notes = self.notes.memory() + self.noted.memory();
        self.values.memory() + self.assignments.memory() + self.lits.memory() + self.starts.memory() + notes
    }
}

#[inline]
fn pack(reason: Reason) -> (u32, Lit) {
    match reason {
        Reason::Decision => (0, Lit::TRUE),
        Reason::Binary(other) => (1, other),
        Reason::Clause(clause) => (2, Lit(clause.0)),
        Reason::Note(note) => (3, Lit(note)),
        Reason::Theory(tag) => (4, Lit(tag.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backjump_takes_literals_and_notes_with_it() {
        let mut trail = Trail::default();
        let [a, b, c] = [(); 3].map(|()| trail.new_var().lit(true));
        for decision in [a, b] {
            trail.open_level();
            trail.assign(decision, Reason::Decision);
        }
        trail.imply(!c, &[!a, !b]);
        assert_eq!((trail.reason(c), trail.noted(0), trail.level_of(c)), (Reason::Note(0), &[!a, !b][..], 2));
        trail.imply(c, &[!b]);
        assert_eq!(trail.take_conflict(), [!b, c]);
        let mut undone = Vec::new();
        trail.backjump(1, |lit| undone.push(lit));
        assert_eq!((undone, trail.lits(), trail.noted_words()), (vec![b, !c], &[a][..], 0));
    }
}
