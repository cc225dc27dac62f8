//! Pursuing a goal from one decision to the next.
//!
//! The search for its support is kept while the assignment grows, so a goal that takes many decisions costs one pass
//! rather than one for each. Such a search may miss what has become derivable behind it. So only a fresh search that
//! finds nothing yields a nogood.

use super::candidates::Rules;
use super::completion::Completion;
use super::naming::{Gate, Moment, Proposal, moment};
use super::probe::Prober;
use super::support::{Support, SupportSearch};
use crate::base::Lit;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::join::{Found, Join};
use crate::program::{Compiled, Values};
use crate::store::{AtomRef, Database};

#[derive(Default)]
pub(super) struct Justifier {
    /// With its goal, and the moment at which it was left.
    kept: Option<Box<(AtomRef, Moment, SupportSearch)>>,
    completion: Completion,
    failures: u32,
}

impl Justifier {
    pub fn new(sweeps: bool, db: &Database) -> Self {
        Self { kept: None, completion: Completion::new(sweeps, db), failures: 0 }
    }

    pub fn memory(&self) -> usize {
        self.completion.memory()
    }

    pub fn justify(
        &mut self,
        goal: AtomRef,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Proposal>> {
        loop {
            self.kept.take_if(|kept| kept.0 != goal || !kept.2.has_found && kept.1 != moment(db, &cdcl.trail));
            let (_, left_at, search) = &mut **self.kept.get_or_insert_with(|| {
                let screens = self.failures >= db.tuning.failures_unscreened;
                Box::new((goal, Moment::default(), SupportSearch::new(goal, screens, prober, program, db)))
            });
            let support = search.run(prober, program, db, cdcl).and_then(|support| {
                if matches!(support, Support::Missing) && !search.has_found {
                    search.learn(prober, program, db, cdcl)?;
                    self.failures = self.failures.saturating_add(1);
                    self.completion.note(search.patterns.iter().map(|pattern| &pattern.0), db);
                }
                Ok(support)
            });
            *left_at = moment(db, &cdcl.trail);
            if let Support::Found(proposal) = support? {
                return Ok(Some(proposal));
            } else if self.kept.take().is_some_and(|kept| !kept.2.has_found) {
                return Ok(None);
            }
        }
    }

    /// Completes the atoms that are due.
    #[inline]
    pub fn complete(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        self.completion.run(&mut Rules { prober, program, db, cdcl })
    }

    #[inline]
    pub fn undo(&mut self) {
        self.kept = None;
    }
}

/// The literal that makes an atom T by an applicable rule, or with `value` false blocks such a rule. Without one,
/// the atom's own literal.
pub(crate) fn decision_on(
    atom: AtomRef,
    value: bool,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<Lit> {
    let (args, mut join) = (db.args(atom).to_vec(), Join::default());
    let given: Vec<_> = args.iter().copied().map(Some).collect();
    for number in prober.triggers.by_head.matching(atom.pred, &args).map(|number| number as usize).collect::<Vec<_>>() {
        join.start(prober.triggers.explanation(number, &given, Values::T, program, db), &args, db);
        while let found @ (Found::Match | Found::Visit(_)) = join.run(db)? {
            let rule = &program.rules[number];
            match (found == Found::Match).then(|| prober.gate(rule, &join.slots, program, db, cdcl)).transpose()? {
                Some(Gate::Undecided(gate)) if !value => return Ok(!gate),
                Some(Gate::Blocked(_)) | None => {}
                Some(gate) => return Ok(Proposal::fire(atom, rule.head.is_choice(), &gate, db, cdcl).lit),
            }
        }
    }
    Ok(db.lit(atom).with(value))
}

/// Whether a rule would derive the atom if all unassigned atoms were false.
pub(crate) fn holds_by_default(
    atom: AtomRef,
    prober: &mut Prober,
    program: &Compiled,
    db: &mut Database,
    cdcl: &mut Cdcl,
) -> Result<bool> {
    let lit = decision_on(atom, true, prober, program, db, cdcl)?;
    Ok(lit != db.lit(atom) && !lit.is_positive())
}
