//! The joins that find the tuples of an aggregate in a directive.

use std::sync::Arc;

use super::premises;
use crate::join::{Faults, Plan, Planner, Premise, is_reluctant};
use crate::program::{Atom, Condition, Expr, Tally, Values, slots_of};
use crate::store::Database;
use crate::syntax::ast::Function;

pub(super) struct Element {
    pub tuple: Vec<Expr>,
    /// From the key to all tuples, and from the key and a tuple to a witness for it.
    pub all: Arc<Plan>,
    pub witness: Arc<Plan>,
}

/// Leads from a changed atom to the tuples of an element.
pub(super) struct Trigger {
    pub tally: usize,
    pub element: usize,
    pub values: Values,
    pub plan: Arc<Plan>,
    /// The plan must be given the key, after the atom.
    pub needs_key: bool,
}

/// The elements of a tally, and its triggers with the atoms that set them off.
pub(super) fn plan<'a>(
    tally: usize,
    source: &'a Tally,
    slots: usize,
    db: &mut Database,
) -> (Vec<Element>, Vec<(&'a Atom, Trigger)>) {
    let key: Vec<_> = source.key.iter().map(|&slot| Expr::Var(slot)).collect();
    let (mut elements, mut triggers) = (Vec::new(), Vec::new());
    for (tuple, condition) in
        source.elements.iter().filter(|element| !element.0.is_empty() || source.function == Function::Count)
    {
        let outputs = slots_of(|mut visit| key.iter().chain(tuple).for_each(|term| term.each_slot(&mut visit)));
        for literal in &condition.literals {
            let Some((_, values)) = premises::varying(&premises::of_literal(literal, db), db) else { continue };
            // A search for false atoms would miss the keys for which they are ruled out.
            let binders = candidates(condition, db).into_iter().filter(|premise| !is_reluctant(premise)).collect();
            let needs_key =
                !Planner::new(binders, slots, source.span, db).seeded(&literal.atom.args).bind(&source.key, &[]);
            let seed = literal.atom.args.iter().chain(key.iter().filter(|_| needs_key));
            let plan = Planner::new(candidates(condition, db), slots, source.span, db)
                .seeded(seed)
                .finish(Some(&outputs), Faults::Overflows);
            triggers.push((&literal.atom, Trigger { tally, element: elements.len(), values, plan, needs_key }));
        }
        let [all, witness] = [&[][..], tuple].map(|given| {
            let planner = Planner::new(premises::of_condition(condition, db), slots, source.span, db);
            planner.seeded(key.iter().chain(given)).finish(Some(&outputs), Faults::Overflows)
        });
        elements.push(Element { tuple: tuple.clone(), all, witness });
    }
    (elements, triggers)
}

/// Premises that every instance of the condition meets that holds now or held earlier on this branch.
fn candidates(condition: &Condition, db: &Database) -> Vec<Premise> {
    let mut premises = premises::of_condition(condition, db);
    premises.retain_mut(|premise| match premise {
        Premise::Atom(wanted) if !db.relation(wanted.atom.pred).is_facts() => {
            wanted.values = wanted.values.or(if wanted.values.meets(Values::M) { Values::T } else { wanted.values });
            if wanted.absent == crate::join::Absent::Ask {
                wanted.absent = crate::join::Absent::Pass;
            }
            wanted.view.is_some()
        }
        Premise::NoAtom(wanted) => db.relation(wanted.atom.pred).is_facts(),
        _ => true,
    });
    premises
}
