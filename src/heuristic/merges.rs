//! Replacing the many cursors of a variant by the few that its root query opens.
//!
//! Each new atom opens a cursor of its own. If a thousand of them wait while other directives decide, and then walk
//! down the same ranking side by side, every step costs a thousand. One fresh cursor covers them all.

#[derive(Clone, Copy, Default)]
struct Account {
    /// The cursors before this one have been replaced.
    floor: u32,
    /// Since the last merge: the work of the cursors that the root query opened, and of the others.
    root_work: u64,
    other_work: u64,
    opened: u64,
    moves: u64,
}

/// Below this, a merge cannot save much.
const LEAST_WORK: u64 = 4096;

#[derive(Default)]
pub(super) struct Merges {
    accounts: Vec<Account>,
    /// Each with its variant, and the floor before it.
    merges: Vec<(usize, u32)>,
}

impl Merges {
    pub fn new(variants: usize) -> Self {
        Self { accounts: vec![Account::default(); variants], merges: Vec::new() }
    }

    /// The variants whose root queries have to run, in order: each at the start, and one for each merge.
    pub fn root(&self, place: u32) -> Option<usize> {
        match (place as usize).checked_sub(self.accounts.len()) {
            Some(merge) => self.merges.get(merge).map(|merge| merge.0),
            None => Some(place as usize),
        }
    }

    pub fn opened(&mut self, variant: usize) {
        self.accounts[variant].opened += 1;
    }

    /// Accounts for one move of a cursor.
    pub fn charge(&mut self, variant: usize, is_root: bool, work: u64) {
        let account = &mut self.accounts[variant];
        *if is_root { &mut account.root_work } else { &mut account.other_work } += work;
        account.moves += u64::from(!is_root);
    }

    /// Merges if the cursors are walking rather than just starting, and have cost more than the root's did.
    pub fn merge_if_due(&mut self, variant: usize, cursors: u32) -> bool {
        let Account { floor, root_work, other_work, opened, moves } = self.accounts[variant];
        let is_due = moves > 4 * opened && other_work > LEAST_WORK + 2 * root_work;
        if is_due {
            self.accounts[variant] = Account { floor: cursors, ..Account::default() };
            self.merges.push((variant, floor));
        }
        is_due
    }

    pub fn has_replaced(&self, variant: usize, cursor: u32) -> bool {
        cursor < self.accounts[variant].floor
    }

    pub fn mark(&self) -> u32 {
        self.merges.len() as u32
    }

    pub fn restore(&mut self, mark: u32) {
        self.merges.drain(mark as usize..).rev().for_each(|(variant, floor)| self.accounts[variant].floor = floor);
    }
}
