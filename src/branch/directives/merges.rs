//! Replacing the many cursors of a variant by the few that its root query opens.
//!
//! Each new atom opens a cursor of its own. If a thousand atoms come at once, or a thousand cursors walk down the same
//! ranking side by side, one fresh root query covers them all for less. A merge is due when they have cost more than
//! the last root did, so that a merge in vain costs no more than a constant factor.

/// Below this, a merge cannot save much.
const LEAST_WORK: u64 = 2048;
/// What it takes to keep a cursor, and how many for one batch of changes suggest that more will follow.
pub(super) const CURSOR_WORK: u64 = 8;
const BURST: u32 = 32;

/// What the latest root query of a variant covers.
#[derive(Clone, Copy, Default)]
pub(super) struct Cover {
    /// The cursors before this one, and the changes of atoms before this one.
    pub cursors: u32,
    pub changes: u32,
}

#[derive(Clone, Copy, Default)]
struct Account {
    cover: Cover,
    /// Since the last merge: the work of the root query with its cursors, and of the others.
    root_work: u64,
    other_work: u64,
    /// The end of the batch of changes that it last opened a cursor in, and how many it has opened there.
    burst: (u32, u32),
}

#[derive(Default)]
pub(super) struct Merges {
    accounts: Vec<Account>,
    /// Each with its variant, and the cover before it.
    merges: Vec<(usize, Cover)>,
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

    pub fn charge(&mut self, variant: usize, is_root: bool, work: u64) {
        let account = &mut self.accounts[variant];
        *if is_root { &mut account.root_work } else { &mut account.other_work } += work;
    }

    /// Notes a cursor for one of a batch of changes, and the work that it took. After many, the rest of the batch is
    /// charged in advance.
    pub fn opened(&mut self, variant: usize, batch: std::ops::Range<u32>, work: u64) {
        let account = &mut self.accounts[variant];
        account.burst = (batch.end, if account.burst.0 == batch.end { account.burst.1 + 1 } else { 1 });
        account.other_work += if account.burst.1 == BURST { work.min(4 * CURSOR_WORK) * batch.len() as u64 } else { 0 };
    }

    /// Tells whether it has merged.
    pub fn merge_if_due(&mut self, variant: usize, now: Cover) -> bool {
        let Account { cover, root_work, other_work, .. } = self.accounts[variant];
        let is_due = other_work > LEAST_WORK + 2 * root_work;
        if is_due {
            // Part of the old cost stands in for what the new root's cursors have yet to spend.
            self.accounts[variant] = Account { cover: now, root_work: root_work / 4, ..Account::default() };
            self.merges.push((variant, cover));
        }
        is_due
    }

    pub fn cover(&self, variant: usize) -> Cover {
        self.accounts[variant].cover
    }

    pub fn mark(&self) -> u32 {
        self.merges.len() as u32
    }

    pub fn restore(&mut self, mark: u32) {
        self.merges.drain(mark as usize..).rev().for_each(|(variant, cover)| self.accounts[variant].cover = cover);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_merge_is_due_once_the_cursors_have_cost_twice_the_root() {
        let (mut merges, now) = (Merges::new(1), Cover { cursors: 7, changes: 3 });
        merges.charge(0, true, 1000);
        merges.charge(0, false, LEAST_WORK + 2000);
        assert!(!merges.merge_if_due(0, now));
        merges.charge(0, false, 1);
        assert!(merges.merge_if_due(0, now));
        assert_eq!((merges.root(1), merges.cover(0).cursors), (Some(0), 7));
        merges.restore(0);
        assert_eq!((merges.root(1), merges.cover(0).cursors), (None, 0));
    }
}
