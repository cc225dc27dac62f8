//! The memory in use. Each part of a solver reports the capacities of its own structures to an account of its own.

use std::ops::{Index, IndexMut};

use super::headroom::Headroom;
use super::system::SystemLimit;

#[derive(Clone, Copy)]
pub(crate) enum Account {
    /// Texts, syntax trees and compiled rules.
    Program,
    /// Terms, relations and indexes.
    Store,
    /// The ground program on its way to clauses.
    Eager,
    Lazy,
    Cdcl,
    Propagators,
    Directives,
    /// The step loop, its task, and other threads.
    Search,
    /// What the running operation needs for the moment only.
    Scratch,
}

#[derive(Default)]
pub(crate) struct Memory {
    /// The host's limit.
    pub limit: Option<usize>,
    pub system: SystemLimit,
    /// For the small allocations that no account follows closely, such as those of plans.
    pub room: Headroom,
    accounts: [usize; Account::Scratch as usize + 1],
}

impl Memory {
    pub fn used(&self) -> usize {
        self.accounts.iter().fold(0, |sum, &bytes| sum.saturating_add(bytes))
    }

    /// The limit that is in force.
    #[inline]
    pub fn ceiling(&self) -> Option<usize> {
        self.limit.or(self.system.bytes)
    }

    /// The bytes that are left under the limit.
    pub fn spare(&self) -> usize {
        self.ceiling().map_or(usize::MAX, |limit| limit.saturating_sub(self.used()))
    }

    /// To be called when all that was built on the store is dropped.
    pub fn forget_search(&mut self) {
        self.accounts[Account::Eager as usize..].fill(0);
    }
}

impl Index<Account> for Memory {
    type Output = usize;

    fn index(&self, account: Account) -> &usize {
        &self.accounts[account as usize]
    }
}

impl IndexMut<Account> for Memory {
    fn index_mut(&mut self, account: Account) -> &mut usize {
        &mut self.accounts[account as usize]
    }
}
