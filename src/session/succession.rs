//! From the search on a program to the search on the changed program.
//!
//! Unless it can [extend](super::extension) the last answer, the new one grounds afresh. It takes over the facts, to be
//! updated where the change reaches them, the activities and phases, the last answer, and what the host has set.
//! Learned nogoods come along only if the new rules stand on top of the old.

use std::mem::take;
use std::sync::Arc;

use super::driver::Driver;
use super::earlier::EarlierAnswer;
use super::lifecycle::Stage;
use crate::program::{Compiled, Correspondence};
use crate::search::model::Model;
use crate::search::next::Next;
use crate::symbol::Symbols;
use crate::syntax::Syntax;

/// A changed program.
pub(crate) struct Successor<'a> {
    pub program: Arc<Compiled>,
    pub syntax: &'a Syntax,
    /// They extend those that [`Driver::share_symbols`] has given, and the earlier search has made none since.
    pub symbols: Symbols,
    /// Whether each of its answer sets is one of the earlier program, if the new atoms are left out.
    pub is_extension: bool,
}

impl Driver {
    /// Gets ready for a change: gives the symbols, unless an error has ended the search and freed them.
    pub fn share_symbols(&mut self) -> Option<Symbols> {
        self.failure.is_none().then(|| self.search.db.symbols.share())
    }

    /// Replaces the search by one on the changed program. That has no request yet. `reported` is the last answer
    /// that the host has got.
    pub fn succeed(
        &mut self,
        Successor { program, syntax, symbols, is_extension }: Successor,
        reported: Option<&Model>,
    ) {
        let (old, is_alive) = (&mut *self.search, self.failure.is_none());
        let is_extension = !old.abandon_growth() && is_extension;
        if is_alive && old.can_keep_for(&program) {
            return old.keep_for(program, symbols);
        }
        let (mut earlier, mut learned, mut correspondence) =
            (EarlierAnswer::default(), None, Correspondence::default());
        let is_at_model = matches!(old.run.next, Some(Next::Leave));
        if is_alive {
            old.keep_answer();
            earlier = take(&mut old.earlier).carried();
            if let Stage::Ready | Stage::Outdated = old.stage {
                old.reground();
            }
            correspondence = Correspondence::new(&old.program, &program);
            for name in &mut correspondence.namesakes {
                name.take_if(|pred| program.pred(*pred).is_dormant);
            }
            learned = old.learned.take();
            learned.iter_mut().for_each(|learned| learned.carry(&correspondence.namesakes, is_extension));
        }
        let mut db = old.db.succeed([&old.program, &program], symbols, &correspondence);
        if let Some(model) = reported.filter(|_| !is_at_model && earlier.is_empty()) {
            earlier = EarlierAnswer::shown(model, &program, &mut db);
        }

        let mut next = Self::new(program, syntax, db, &old.options);
        let new = &mut *next.search;
        (new.externals, new.released) = (take(&mut old.externals), take(&mut old.released));
        (new.learned, new.earlier) = (learned, earlier);
        new.policy.inherit(&old.policy);
        for row in old.guidance.rows.drain(..) {
            if let Some(kept) = new.guidance.row(row.directive) {
                *kept = row;
            }
        }
        *self = next;
    }
}
