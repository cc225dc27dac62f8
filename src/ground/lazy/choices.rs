//! The instances of implicit choices that nothing has named, one after the other.

use super::naming::name;
use super::probe::Prober;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::join::Join;
use crate::program::Compiled;
use crate::store::{AtomRef, Database};

/// A place in the list of all instances of implicit choices.
#[derive(Default)]
pub(crate) struct ChoiceCursor {
    rule: usize,
    join: Option<Join>,
    /// The join has an instance that has not been handled in full.
    matched: bool,
}

impl ChoiceCursor {
    /// The next unassigned atom that an implicit choice could derive. The true atoms must not change between calls.
    pub fn next(
        &mut self,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<AtomRef>> {
        let mut args = Vec::new();
        while let Some(&trigger) = prober.triggers.choices.get(self.rule) {
            let join = self.join.get_or_insert_with(|| {
                let mut join = Join::default();
                join.start(prober.triggers.plan(trigger, program, db), &[], db);
                join
            });
            let head = program.rules[prober.triggers.get(trigger).rule].head.atom();
            while let Some(head) = head
                && (self.matched || join.next(db)?)
            {
                self.matched = true;
                db.instantiate(&head.args, &join.slots, &mut args);
                let is_free = db.find(head.pred, &args).is_none_or(|atom| cdcl.trail.is_unassigned(db.lit(atom)))
                    && prober.probe(head.pred, &args, program, db, cdcl)?.is_none();
                self.matched = false;
                if is_free {
                    return Ok(Some(name(head.pred, &args, false, db, cdcl)));
                }
            }
            (self.rule, self.join) = (self.rule + 1, None);
        }
        Ok(None)
    }
}
