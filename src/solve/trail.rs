//! The two-valued assignment, in the order in which it was made.

use super::lit::{Lit, Var};

/// From this length on, it pays to look whether a reason has just been noted.
const LONG_NOTE: usize = 32;

/// Why a literal is true. Each stands for a clause whose other literals are false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    Binary(Lit),
    Clause(u32),
    /// A clause that is stored nowhere else, and is forgotten with the level that it was noted on.
    Note(u32),
    Linear(u32),
}

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    /// The place on the trail, with the kind of reason in the three lowest bits.
    place: u32,
    reason: Lit,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// For each literal: 1 if true, -1 if false.
    values: Vec<i8>,
    assignments: Vec<Assignment>,
    lits: Vec<Lit>,
    /// The lengths of `lits` and `notes` when each level was opened.
    starts: Vec<(u32, u32)>,
    /// Each note is its length followed by its literals.
    notes: Vec<Lit>,
    /// Where the latest long note starts. A full aggregate gives the same long reason for each further element.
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
    pub(super) fn place_of(&self, lit: Lit) -> u32 {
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
    }

    pub(super) fn take_conflict(&mut self) -> Vec<Lit> {
        self.conflict.take().unwrap_or_default()
    }

    /// Makes the literal true because the `others` of a clause are false, or reports the conflict.
    #[inline]
    pub fn imply(&mut self, lit: Lit, others: &[Lit]) {
        if self.is_unassigned(lit) {
            let reason = if let [other] = *others { Reason::Binary(other) } else { self.note(others) };
            self.assign(lit, reason);
        } else if self.is_false(lit) {
            self.fail(others.iter().copied().chain([lit]));
        }
    }

    pub(super) fn note(&mut self, others: &[Lit]) -> Reason {
        let start = u32::try_from(self.notes.len()).expect("the size of the search is checked well before this");
        if others.len() >= LONG_NOTE {
            match self.long_note {
                Some(same) if self.noted(same) == others => return Reason::Note(same),
                _ => self.long_note = Some(start),
            }
        }
        self.notes.push(Lit(others.len() as u32));
        self.notes.extend_from_slice(others);
        Reason::Note(start)
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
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
            2 => Reason::Clause(reason.0),
            3 => Reason::Note(reason.0),
            _ => Reason::Linear(reason.0),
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

    pub(super) fn noted(&self, start: u32) -> &[Lit] {
        &self.notes[start as usize + 1..][..self.notes[start as usize].index()]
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
        self.notes.truncate(notes as usize);
        self.long_note.take_if(|start| *start >= notes);
        self.starts.truncate(level as usize);
    }

    pub(super) fn notes(&self) -> usize {
        self.notes.len()
    }

    pub(super) fn memory(&self) -> usize {
        self.vars() * (size_of::<Assignment>() + 6) + self.notes.len() * 4 + self.starts.len() * 8
    }
}

#[inline]
fn pack(reason: Reason) -> (u32, Lit) {
    match reason {
        Reason::Decision => (0, Lit::TRUE),
        Reason::Binary(other) => (1, other),
        Reason::Clause(start) => (2, Lit(start)),
        Reason::Note(start) => (3, Lit(start)),
        Reason::Linear(id) => (4, Lit(id)),
    }
}
