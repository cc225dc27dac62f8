//! What has to be atoms under any plan.

use std::collections::BTreeMap;

use super::plan::{Origin, Plan};
use crate::compile::draft::{Draft, DraftHead};
use crate::program::{Compiled, Exception, Head, PredId, Role};
use crate::symbol::Functor;
use crate::syntax::ast::Signature;

const EXTERNAL: &str = "`#external` mentions it";
const DISJUNCT: &str = "it is in a disjunction";

/// A plan that has given up just that.
pub(super) fn first_plan(drafts: &[Draft], program: &Compiled) -> Plan {
    let (mut plan, mut statements) = (Plan::default(), BTreeMap::new());
    let columns = |pred: PredId| (0..program.pred(pred).arity).map(move |column| Origin::Column(pred, column));
    for exception in &program.numbers.exceptions {
        match *exception {
            Exception::Atoms(pred, reason) => plan.refuse(columns(pred), reason),
            Exception::Statement(span, reason) => _ = statements.insert(span, reason),
            _ => {}
        }
    }
    for (pred, known) in (0..).map(PredId).zip(&program.preds) {
        let Role::User(Signature { functor: Functor { name, negated }, arity }) = known.role else { continue };
        if program.find_pred(Signature { functor: Functor { name, negated: !negated }, arity }).is_some() {
            plan.refuse(columns(pred), "it is classically negated");
        }
    }
    for (place, draft) in drafts.iter().enumerate() {
        if let Some(reason) = statements.get(&draft.scope.span) {
            plan.make_plain(place, draft, reason);
        }
        match &draft.head {
            DraftHead::About(..) => plan.make_plain(place, draft, "`#project` or a modifier mentions it"),
            DraftHead::Plain(Head::External(..)) => {
                // Its body says which externals there are, so it must not match more atoms than can be derived.
                draft.atoms().for_each(|atom| plan.refuse_all(atom, EXTERNAL));
                plan.make_plain(place, draft, EXTERNAL);
            }
            DraftHead::Disjunction(_, disjuncts) if !disjuncts.is_empty() => plan.make_plain(place, draft, DISJUNCT),
            DraftHead::Disjunction(atoms, _) => atoms.iter().for_each(|atom| plan.refuse_all(atom, DISJUNCT)),
            _ => {}
        }
    }
    plan
}
