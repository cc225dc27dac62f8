//! The second pass over a statement: from a draft to rules with at most one head atom.

use super::aggregate::Rewriter;
use super::draft::{Aggregate, Conclusion, Conditional, Disjunct, Draft, DraftHead, FullBody, signed};
use super::scope::{Lowering, variables};
use super::survey::Survey;
use super::weights::refine_weights;
use crate::error::{Errors, Result};
use crate::program::{Atom, Body, Head, Role, Slot, differ, slots_of};
use crate::syntax::ast::{Comparison, Negation};

/// Shifting a disjunction takes the square of its length.
const LONGEST_SHIFT: usize = 16;

pub(super) fn expand(mut draft: Draft, lowering: &mut Lowering, survey: &Survey) -> Result<()> {
    refine_weights(&mut draft, lowering, survey);
    let (globals, heads) = (draft.globals(), draft.heads().iter().map(|head| head.0.pred).collect());
    lowering.scope = draft.scope;
    let mut rewriter = Rewriter { lowering, survey, globals, heads };
    if let DraftHead::About(head, subject) = draft.head {
        return rewriter.about(head, subject, draft.body);
    }
    let body = rewriter.body(draft.body)?;
    match draft.head {
        DraftHead::Plain(head) => {
            if let Head::External(atom, _) = &head {
                rewriter.lowering.program.preds[atom.pred.index()].is_declared = true;
            }
            rewriter.lowering.emit(head, body)
        }
        DraftHead::Choice(elements, bounds) => rewriter.choice(elements, bounds, body),
        DraftHead::Disjunction(atoms, disjuncts) => rewriter.disjunction(atoms, disjuncts, body),
        DraftHead::About(..) => Ok(()),
    }
}

impl Rewriter<'_, '_> {
    fn about(&mut self, head: Atom, subject: Atom, mut body: FullBody) -> Result<()> {
        let head = Head::Normal(head);
        let is_projection = head.atom().is_some_and(|atom| atom.pred == self.lowering.program.projected_atoms);
        if is_projection {
            body.plain.positive.push(subject.clone());
        } else if !self.lowering.is_safe(&head, &body.plain) {
            let slots = slots_of(|mut visit| subject.each_slot(&mut visit));
            body.plain.positive.push(self.lowering.possibly(&slots, Body::of(subject.clone()))?);
        }
        self.globals = slots_of(|mut visit| {
            subject.each_slot(&mut visit);
            self.globals.iter().copied().for_each(visit);
        });
        let mut body = self.body(body)?;
        if is_projection {
            let slots = slots_of(|mut visit| subject.each_slot(&mut visit));
            body = Body::of(self.lowering.possibly(&slots, body)?).and(&Body::of(subject));
        }
        self.lowering.emit(head, body)
    }

    fn choice(&mut self, elements: Vec<(Atom, Body)>, bounds: Aggregate, body: Body) -> Result<()> {
        // The body must be safe by itself, even if an element could bind its variables.
        let bound = super::safety::bound_by(&body, self.lowering.scope.slots());
        let mut plain = body.clone();
        if self.lowering.unsafe_among(&self.globals, &bound).is_some() {
            let bound = super::safety::confine(&mut plain, self.lowering.scope.slots(), self.lowering.symbols);
            self.lowering.unsafe_among(&self.globals, &bound).map_or(Ok(()), Err)?;
        }
        let emit = |(atom, condition)| self.lowering.emit(Head::Choice(atom), plain.and(&condition));
        Errors::gather(elements.into_iter().map(emit))?;
        self.heads.clear();
        for (comparison, bound) in &bounds.guards {
            let sides = match comparison {
                Comparison::Equal => vec![Comparison::GreaterEqual, Comparison::LessEqual],
                other => vec![*other],
            };
            for side in sides {
                let violated =
                    Aggregate { negation: Negation::Not, guards: vec![(side, bound.clone())], ..bounds.clone() };
                let body =
                    self.body(FullBody { plain: plain.clone(), aggregates: vec![violated], conditionals: Vec::new() })?;
                self.lowering.emit(Head::Constraint, body)?;
            }
        }
        Ok(())
    }

    fn disjunction(&mut self, atoms: Vec<Atom>, disjuncts: Vec<Disjunct>, body: Body) -> Result<()> {
        let independent = |left: &Atom, right: &Atom| !self.survey.share_loop(left, right.pred) && differ(left, right);
        if disjuncts.is_empty()
            && atoms.len() <= LONGEST_SHIFT
            && (0..atoms.len()).all(|place| atoms[..place].iter().all(|other| independent(other, &atoms[place])))
        {
            // Without a cycle through two of the atoms, each may be derived when the others are false.
            for (place, atom) in atoms.iter().enumerate() {
                let mut shifted = body.clone();
                let others = atoms.iter().enumerate().filter(|other| other.0 != place);
                others.for_each(|(_, other)| shifted.extend(&Body::not(other.clone())));
                self.lowering.emit(Head::Normal(atom.clone()), shifted)?;
            }
            return Ok(());
        }
        let mut key = slots_of(|mut visit| {
            atoms.iter().for_each(|atom| atom.each_slot(&mut visit));
            disjuncts.iter().for_each(|disjunct| disjunct.each_slot(&mut visit));
        });
        key.retain(|slot| self.globals.binary_search(slot).is_ok());
        let group = self.lowering.helper(Role::Disjunction, variables(&key));
        self.lowering.program.preds[group.pred.index()].needs_eager = true;
        self.lowering.emit(Head::Normal(group.clone()), body)?;
        atoms.into_iter().try_for_each(|atom| self.disjunct(atom, &group, &Body::default()))?;
        for disjunct in disjuncts {
            match &disjunct.conclusions[..] {
                [only]
                    if only.instances.is_empty()
                        && self.survey.is_deterministic(&disjunct.condition)
                        && only.atom.is_some() =>
                {
                    only.atom.iter().try_for_each(|atom| self.disjunct(atom.clone(), &group, &disjunct.condition))?;
                }
                _ => self.name_disjunct(disjunct, &group, &key)?,
            }
        }
        Ok(())
    }

    fn disjunct(&mut self, atom: Atom, group: &Atom, condition: &Body) -> Result<()> {
        self.lowering.program.preds[atom.pred.index()].needs_eager = true;
        self.lowering.emit(Head::Disjunct(atom), Body::of(group.clone()).and(condition))
    }

    /// Puts a new atom in the disjunction, and makes it equivalent to `not not condition, (condition -> conclusions)`.
    fn name_disjunct(&mut self, disjunct: Disjunct, group: &Atom, key: &[Slot]) -> Result<()> {
        // As in clingo, instances of the condition that lead to the same conclusions make one disjunct.
        let concluded =
            slots_of(|mut visit| disjunct.conclusions.iter().for_each(|conclusion| conclusion.each_slot(&mut visit)));
        let slots = slots_of(|visit| {
            disjunct
                .condition
                .each_slot(&mut |slot| concluded.binary_search(&slot).into_iter().for_each(|_| visit(slot)));
            key.iter().copied().for_each(visit);
        });
        let possible = Body::of(self.lowering.possibly(&slots, disjunct.condition.and(&Body::of(group.clone())))?);
        let [name, condition] = [(); 2].map(|()| self.lowering.helper(Role::Helper, variables(&slots)));
        self.disjunct(name.clone(), group, &possible)?;
        self.lowering.emit(Head::Normal(condition.clone()), possible.and(&disjunct.condition))?;
        self.lowering.emit(Head::Constraint, Body::of(name.clone()).and(&Body::not(condition.clone())))?;
        let mut definition =
            FullBody { plain: possible.and(&signed(condition.clone(), Negation::NotNot)), ..FullBody::default() };
        for conclusion in disjunct.conclusions {
            let instance = Body { builtins: conclusion.instances, ..Body::of(condition.clone()) };
            let chosen = instance.and(&Body::of(name.clone()));
            match conclusion.atom {
                Some(atom) => self.lowering.emit(Head::Normal(atom), chosen)?,
                None => conclusion
                    .fails
                    .iter()
                    .try_for_each(|fails| self.lowering.emit(Head::Constraint, chosen.and(fails)))?,
            }
            if conclusion.holds.is_empty() {
                let never = |fails: &Body| Conditional { alternatives: Vec::new(), condition: instance.and(fails) };
                definition.conditionals.extend(conclusion.fails.iter().map(never));
            } else {
                definition.conditionals.push(Conditional { alternatives: conclusion.holds, condition: instance });
            }
        }
        let mut rewriter =
            Rewriter { lowering: self.lowering, survey: self.survey, globals: slots, heads: vec![name.pred] };
        let definition = rewriter.body(definition)?;
        self.lowering.emit(Head::Normal(name), definition)
    }
}

impl Disjunct {
    fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.condition.each_slot(visit);
        self.conclusions.iter().for_each(|conclusion| conclusion.each_slot(visit));
    }
}

impl Conclusion {
    fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.fails.iter().for_each(|body| body.each_slot(visit));
        self.instances.iter().for_each(|builtin| builtin.each_slot(visit));
    }
}
