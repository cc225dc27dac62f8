//! Whether an operation without a value is in an instance that the rest of the body allows.

use super::actions::Outcome;
use super::plan::{Action, Faults, Plan, Step};
use super::premise::Absent;
use super::state::State;
use crate::program::{Fault, Slot};
use crate::store::Database;

/// Beyond so many attempts, or so many premises, no guard is looked for.
const MOST_GUARD_STEPS: u32 = 1 << 16;
const LONGEST_GUARDED: usize = 100;

impl State {
    /// Whether a fault in the step at hand is worth reporting. An overflow is not if the rest of the body rules out the
    /// instance, as a guard does that is written or planned after it.
    #[cold]
    pub(super) fn counts(&self, fault: &Fault, plan: &Plan, db: &mut Database) -> bool {
        match fault {
            _ if plan.faults == Faults::None => false,
            Fault::Undefined(_) => true,
            Fault::Overflow(_) => {
                self.aside(plan).may_match_without(&plan.steps[self.depth..], &[], &mut { MOST_GUARD_STEPS }, db)
            }
        }
    }

    /// Whether the steps after the first may match, whatever values the first and the `unknown` variables have. In doubt
    /// they may.
    fn may_match_without(&mut self, steps: &[Step], unknown: &[Slot], credit: &mut u32, db: &mut Database) -> bool {
        let unknown = [unknown, &steps[0].binds].concat();
        self.may_match(&steps[1..], &unknown, credit, db)
    }

    fn may_match(&mut self, steps: &[Step], unknown: &[Slot], credit: &mut u32, db: &mut Database) -> bool {
        let Some(step) = steps.first().filter(|_| steps.len() <= LONGEST_GUARDED) else { return true };
        match step.action {
            // What the caller binds is not known here.
            Action::Gap => return true,
            Action::Call { .. }
            | Action::Tally { .. }
            | Action::Visit(..)
            | Action::Lookup { absent: Absent::Ask, .. } => {
                return self.may_match_without(steps, unknown, credit, db);
            }
            _ if step.reads.iter().any(|slot| unknown.contains(slot)) => {
                return self.may_match_without(steps, unknown, credit, db);
            }
            _ => self.retry = false,
        }
        while *credit > 0 {
            *credit -= 1;
            db.meter.work += 1;
            match self.attempt(step, &step.span, db) {
                Outcome::Success if self.may_match(&steps[1..], unknown, credit, db) => return true,
                Outcome::Success if step.action.has_alternatives() => self.retry = true,
                Outcome::Again => {}
                Outcome::Success | Outcome::Failure => return false,
                Outcome::Halt => return self.may_match_without(steps, unknown, credit, db),
            }
        }
        true
    }
}
