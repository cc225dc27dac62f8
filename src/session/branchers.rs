//! Who makes the next decision.

use super::lifecycle::Search;
use crate::base::Lit;
use crate::branch::{Branch, propose, undirected};
use crate::engine::{Valuation, Verdict};
use crate::error::Result;
use crate::ground::lazy::Proposal;
use crate::search::next::Next;
use crate::search::opening::Advice;

/// Is asked with propagation complete, and gives `None` to leave the decision to the next.
type Brancher = fn(&mut Search) -> Result<Option<Branch>>;

/// In the order in which they are asked. If none has a decision, the assignment is total.
const BRANCHERS: [Brancher; 7] = [hints, leading_task, directives, task, opening, fallback, integer_values];

impl Search {
    /// The next step, or `None` if something has been assigned that has to be propagated first.
    #[inline]
    pub fn branch(&mut self) -> Result<Option<Next>> {
        self.state.engine.cdcl.maintain();
        let branch = BRANCHERS.into_iter().find_map(|brancher| brancher(self).transpose()).transpose()?;
        let Self { program, db, state, .. } = self;
        let next = match branch {
            None if state.check(program, db)? == Verdict::Withheld => None,
            None => Some(self.accept_model()),
            Some(Branch::Propagate) => None,
            Some(Branch::Retreat(level)) => return Ok(Some(Next::Retreat(level))),
            Some(Branch::Close(pick)) => Some(Next::Close(pick)),
            Some(Branch::Decide(proposal @ Proposal { atom: Some(atom), value: true, .. }, pick))
                if state.is_guided =>
            {
                let veto = state.directives.veto(atom, &mut state.lazy.prober, program, db, &mut state.engine.cdcl)?;
                Some(veto.map_or(Next::Decide(proposal, pick), Next::Veto))
            }
            Some(Branch::Decide(proposal, pick)) => Some(Next::Decide(proposal, pick)),
        };
        Ok(next.filter(|_| self.state.engine.cdcl.is_quiet()))
    }

    #[inline]
    fn propose(&mut self, lit: Option<Lit>) -> Result<Option<Branch>> {
        let Self { program, db, state, .. } = self;
        lit.map(|lit| propose(lit, &mut state.lazy.prober, program, db, &mut state.engine.cdcl)).transpose()
    }
}

#[inline]
fn hints(search: &mut Search) -> Result<Option<Branch>> {
    let lit = search.run.hints.next(&search.state.engine.cdcl);
    search.propose(lit)
}

#[inline]
fn leading_task(search: &mut Search) -> Result<Option<Branch>> {
    if search.state.is_guided && search.request.task.overrides_directives() { task(search) } else { Ok(None) }
}

#[inline]
fn directives(Search { program, db, state, .. }: &mut Search) -> Result<Option<Branch>> {
    if !state.is_guided || state.directives.is_empty() {
        return Ok(None);
    }
    state.directives.next(&mut state.lazy, program, db, &mut state.engine)
}

#[inline]
fn task(search: &mut Search) -> Result<Option<Branch>> {
    let lit = search.request.task.suggest(&search.state.engine.cdcl);
    search.propose(lit)
}

#[inline]
fn opening(search: &mut Search) -> Result<Option<Branch>> {
    let Search { db, state, .. } = search;
    if state.opening.is_over || !state.has_free_order() {
        return Ok(None);
    }
    let base = state.path.assumed().max(state.path.root);
    match state.opening.advise(state.level() == base, db.run.seed, &mut state.engine) {
        Advice::Proceed => Ok(None),
        Advice::Restart => Ok(Some(Branch::Retreat(base))),
        Advice::AskAgain => Ok(Some(Branch::Propagate)),
        Advice::Decide(lit) => search.propose(Some(lit)),
    }
}

#[inline]
fn fallback(Search { program, db, state, .. }: &mut Search) -> Result<Option<Branch>> {
    undirected(&mut state.lazy, program, db, &mut state.engine.cdcl)
}

#[inline]
fn integer_values(Search { state, request, .. }: &mut Search) -> Result<Option<Branch>> {
    Ok(match state.valuer.next(request.task.ends_with_branches(), &mut state.engine) {
        Valuation::Decide(lit) => Some(Branch::Decide(Proposal { lit, atom: None, value: true }, None)),
        Valuation::Propagate => Some(Branch::Propagate),
        Valuation::Complete => None,
    })
}
