//! Predicates that hold from one value to another, as a task runs from its start to its end.
//!
//! ```text
//! running(J,T..T+D-1) :- start(J,T), task(J,D).
//! :- running(_,T), #sum { A,J : running(J,T), uses(J,A) } > 4.
//! ```
//!
//! An atom for each slot would make atoms of the starts too. So each reader gets the rule's body and two comparisons in
//! its place. A constraint on every slot is stated for the starts alone, if a further task can only help to violate it:
//! the tasks that run in a slot all run at the latest of their starts.

use std::collections::BTreeMap;

use super::guided::Guided;
use super::offers::{mentions, only_column};
use crate::compile::draft::{Aggregate, Draft, DraftHead, Element};
use crate::compile::scope::Scope;
use crate::compile::survey::Survey;
use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, Negative, PredId, RangePred, Role, Slot, slots_of};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comparison, Function, Negation};

pub(super) struct Interval {
    pub pred: PredId,
    column: usize,
    /// Its one rule, by its place, and without the range.
    place: usize,
    head: Vec<Expr>,
    body: Body,
    ends: [Expr; 2],
    slots: usize,
    /// The places of the drafts that read it, each with the variable for the slot if that is to range over the starts.
    readers: Vec<(usize, Option<Slot>)>,
}

fn each_expr(body: &mut Body, mut change: impl FnMut(&mut Expr)) {
    body.atoms_mut().flat_map(|atom| &mut atom.args).for_each(&mut change);
    body.builtins.iter_mut().flat_map(Builtin::exprs_mut).for_each(change);
}

fn uses(body: &Body, slot: Slot) -> bool {
    slots_of(|mut visit| body.each_slot(&mut visit)).contains(&slot)
}

impl Interval {
    pub fn find(
        drafts: &[Draft],
        guided: &Guided,
        shows_all: bool,
        program: &Compiled,
        symbols: &Symbols,
    ) -> Vec<Self> {
        let Some(shown) = program.shown.as_ref().filter(|_| !shows_all) else { return Vec::new() };
        let mut found: Vec<Self> = drafts.iter().enumerate().filter_map(Self::defined_by).collect();
        if found.is_empty() {
            return found;
        }
        let (survey, mut rules) = (Survey::new(drafts, program, symbols), BTreeMap::<PredId, usize>::new());
        drafts.iter().flat_map(Draft::heads).for_each(|head| *rules.entry(head.0.pred).or_default() += 1);
        found.retain_mut(|interval| {
            let pred = interval.pred;
            let is_listed = shown
                .iter()
                .chain(program.projected.iter().flatten())
                .chain(&guided.mentioned)
                .any(|&other| other == pred);
            matches!(program.pred(pred).role, Role::User(signature) if !signature.functor.negated)
                && !program.numbers.exceptions.iter().any(|exception| exception.is_for(pred))
                && !(is_listed || survey.is_fixed(pred) || program.facts.contains_key(&pred))
                && rules[&pred] == 1
                && !interval.body.positive.iter().any(|atom| survey.share_loop(atom, pred))
                && interval.find_readers(drafts, &survey, symbols).is_some()
        });
        // The rewriting of one must not touch that of another.
        let mut taken = Vec::new();
        found.retain(|interval| {
            let places: Vec<usize> = interval.readers.iter().map(|reader| reader.0).chain([interval.place]).collect();
            let is_free = !places.iter().any(|place| taken.contains(place));
            taken.extend(places);
            is_free
        });
        found
    }

    fn defined_by((place, draft): (usize, &Draft)) -> Option<Self> {
        let DraftHead::Plain(Head::Normal(head)) = &draft.head else { return None };
        let is_binder = |builtin: &&Builtin| !matches!(builtin, Builtin::Compare(..));
        let mut binders = draft.body.plain.builtins.iter().filter(is_binder);
        let (Some(Builtin::Range(slot, ends, _)), None) = (binders.next(), binders.next()) else { return None };
        let (mut slot, mut body) = (*slot, draft.body.plain.clone());
        body.builtins.retain(|builtin| !is_binder(&builtin));
        let names = |builtin: &mut Builtin| matches!(builtin, Builtin::Compare(Comparison::Equal, Expr::Var(_), Expr::Var(own), _) if *own == slot);
        let name = body.builtins.extract_if(.., names).next();
        if let Some(Builtin::Compare(_, Expr::Var(name), ..)) = name {
            slot = name;
        }
        let is_alone = !uses(&body, slot)
            && !ends.iter().any(|end| mentions(end, &[slot]))
            && draft.body.nested().next().is_none();
        let column = only_column(head, &[slot]).filter(|_| is_alone)?;
        let (head, slots, ends) = (head.clone(), draft.scope.slots(), ends.clone());
        Some(Self { pred: head.pred, column, place, head: head.args, body, ends, slots, readers: Vec::new() })
    }

    /// `None` if some statement needs the atoms.
    fn find_readers(&mut self, drafts: &[Draft], survey: &Survey, symbols: &Symbols) -> Option<()> {
        let reads = |body: &Body| body.atoms().any(|atom| atom.pred == self.pred);
        let mut readers = Vec::new();
        for (place, draft) in drafts.iter().enumerate() {
            let is_subject = matches!(&draft.head, DraftHead::About(_, atom) if atom.pred == self.pred);
            if is_subject || draft.bodies().any(reads) {
                let is_negated = draft.bodies().flat_map(|body| &body.negative).any(|each| each.atom.pred == self.pred);
                let is_plain =
                    matches!(draft.head, DraftHead::Plain(Head::Constraint)) && draft.body.conditionals.is_empty();
                if is_negated || !is_plain {
                    return None;
                }
                readers.push((place, self.slot_of(draft, survey, symbols)?));
            }
        }
        self.readers = readers;
        Some(())
    }

    /// The variable that stands for every slot in a constraint, or within the option none if all its slots are given.
    fn slot_of(&self, draft: &Draft, survey: &Survey, symbols: &Symbols) -> Option<Option<Slot>> {
        let own = draft.bodies().flat_map(|body| &body.positive).filter(|atom| atom.pred == self.pred);
        let mut points: Vec<&Expr> = own.map(|atom| &atom.args[self.column]).collect();
        points.dedup();
        let [&Expr::Var(slot)] = points[..] else {
            return points.iter().all(|point| matches!(point, Expr::Const(_))).then_some(None);
        };
        let is_own = |atom: &Atom| atom.pred == self.pred && only_column(atom, &[slot]) == Some(self.column);
        let rest = |body: &Body| Body {
            positive: body.positive.iter().filter(|atom| !is_own(atom)).cloned().collect(),
            ..body.clone()
        };
        let mut outer = rest(&draft.body.plain);
        let is_given = |atom: &Atom| !survey.is_fixed(atom.pred) && atom.args.contains(&Expr::Var(slot));
        if outer.positive.iter().any(is_given) {
            return Some(None);
        }
        let ranges =
            outer.builtins.iter().filter(|builtin| range_of(slot, builtin, &draft.body.plain).is_some()).count();
        outer.builtins.retain(|builtin| {
            !is_naming(slot, builtin, &draft.body.plain) && range_of(slot, builtin, &draft.body.plain).is_none()
        });
        let tables = outer.positive.extract_if(.., |atom| atom.args == [Expr::Var(slot)]).count();
        let rises = |aggregate: &Aggregate| {
            let is_natural = |element: &Element| {
                element
                    .tuple
                    .first()
                    .is_some_and(|weight| survey.is_natural_weight(weight, draft, Some(&element.condition), symbols))
            };
            let is_above =
                |comparison: Comparison| matches!(comparison, Comparison::Greater | Comparison::GreaterEqual);
            let is_negated = aggregate.negation == Negation::Not;
            let is_bound = |&(comparison, ref bound): &(Comparison, Expr)| {
                !mentions(bound, &[slot]) && is_above(if is_negated { comparison.negated() } else { comparison })
            };
            (aggregate.function == Function::Count
                || aggregate.function == Function::SumPlus
                || aggregate.function == Function::Sum && aggregate.elements.iter().all(is_natural))
                && aggregate.guards.iter().all(is_bound)
                && aggregate.elements.iter().all(|element| {
                    !uses(&rest(&element.condition), slot) && !element.tuple.iter().any(|term| mentions(term, &[slot]))
                })
        };
        let is_free = |aggregate: &Aggregate| {
            !aggregate.element_slots().contains(&slot)
                && !aggregate.guards.iter().any(|guard| mentions(&guard.1, &[slot]))
        };
        let is_global = ranges + tables > 0 || draft.body.plain.positive.iter().any(is_own);
        let fits = is_global
            && ranges + tables <= 1
            && !uses(&outer, slot)
            && draft.body.aggregates.iter().all(|each| is_free(each) || rises(each));
        fits.then_some(Some(slot))
    }

    /// A copy of the rule's body for some arguments, with the two ends.
    fn instance(&self, args: &[Expr], scope: &mut Scope) -> (Body, [Expr; 2]) {
        let (span, mut body) = (scope.span, self.body.clone());
        let mut names: Vec<Option<Expr>> = vec![None; self.slots];
        let mut equations = Vec::new();
        for (written, wanted) in
            self.head.iter().zip(args).enumerate().filter(|pair| pair.0 != self.column).map(|pair| pair.1)
        {
            match (written, wanted) {
                (_, Expr::Any) => {}
                (&Expr::Var(slot), _) if names[slot as usize].is_none() => names[slot as usize] = Some(wanted.clone()),
                _ => equations.push(Builtin::Compare(Comparison::Equal, wanted.clone(), written.clone(), span)),
            }
        }
        let names: Vec<Expr> =
            names.into_iter().map(|name| name.unwrap_or_else(|| Expr::Var(scope.fresh(span)))).collect();
        let rename = |expr: &mut Expr| expr.substitute(&|slot| Some(names[slot as usize].clone()));
        each_expr(&mut body, rename);
        equations.iter_mut().for_each(|equation| rename(equation.exprs_mut().swap_remove(1)));
        body.builtins.append(&mut equations);

        let ends = self.ends.clone().map(|mut end| {
            rename(&mut end);
            number(end, span)
        });
        (body, ends)
    }

    fn unfold(&self, body: &mut Body, scope: &mut Scope) {
        for mut atom in body.positive.extract_if(.., |atom| atom.pred == self.pred).collect::<Vec<_>>() {
            atom.args.iter_mut().flat_map(Expr::children_mut).for_each(|part| name_wildcards(part, scope));
            let ((own, [first, last]), point) = (self.instance(&atom.args, scope), &atom.args[self.column]);
            body.extend(&own);
            body.builtins.push(Builtin::Compare(Comparison::LessEqual, first, point.clone(), atom.span));
            body.builtins.push(Builtin::Compare(Comparison::LessEqual, point.clone(), last, atom.span));
        }
    }

    /// The constraint for each kind of slot that is left to look at.
    fn at_starts(&self, draft: &Draft, slot: Slot) -> Vec<Draft> {
        let (plain, span, point) = (&draft.body.plain, draft.scope.span, Expr::Var(slot));
        let mut all = Vec::new();
        let own: Vec<usize> =
            (0..plain.positive.len()).filter(|&place| plain.positive[place].pred == self.pred).collect();
        let is_any = |place: &usize| plain.positive[*place].args.iter().all(|arg| *arg == Expr::Any || *arg == point);
        let counts = draft.body.aggregates.iter().any(|aggregate| aggregate.element_slots().contains(&slot));
        // `None` is the start of any interval, which may be one that an aggregate counts.
        let starts = own.iter().copied().map(Some).chain((counts && !own.iter().any(is_any)).then_some(None));
        for start in starts {
            let mut copy = draft.clone();
            let mut args =
                start.map_or(vec![Expr::Any; self.head.len()], |place| copy.body.plain.positive.remove(place).args);
            args.iter_mut().flat_map(Expr::children_mut).for_each(|part| name_wildcards(part, &mut copy.scope));
            let (body, [first, last]) = self.instance(&args, &mut copy.scope);
            copy.body.plain.extend(&body);
            copy.body.plain.builtins.push(Builtin::Compare(Comparison::LessEqual, first.clone(), last, span));
            copy.body.plain.builtins.insert(0, Builtin::Compare(Comparison::Equal, point.clone(), first, span));
            if let Some(place) =
                copy.body.plain.builtins.iter().position(|builtin| range_of(slot, builtin, plain).is_some())
                && let Builtin::Range(_, [low, high], _) = copy.body.plain.builtins.remove(place)
            {
                copy.body.plain.builtins.retain(|builtin| !is_naming(slot, builtin, plain));

                copy.body.plain.builtins.push(Builtin::Compare(
                    Comparison::LessEqual,
                    number(low, span),
                    point.clone(),
                    span,
                ));
                copy.body.plain.builtins.push(Builtin::Compare(
                    Comparison::LessEqual,
                    point.clone(),
                    number(high, span),
                    span,
                ));
            }
            all.push(copy);
        }
        // Where the slots are given by a range or a table, tasks may have started before those.
        let mut first = draft.clone();
        if let Some([low, _]) = plain.builtins.iter().find_map(|builtin| range_of(slot, builtin, plain)) {
            first.body.plain.builtins.push(Builtin::Compare(Comparison::Equal, point, low.clone(), span));
            all.push(first);
        } else if let Some(table) =
            plain.positive.iter().find(|atom| atom.pred != self.pred && atom.args == [point.clone()])
        {
            let before = Expr::Var(first.scope.fresh(span));
            let earlier = Expr::Binary(BinaryOp::Subtract, Box::new([point, Expr::Const(Symbol::ONE)]), span);
            first.body.plain.builtins.push(Builtin::Compare(Comparison::Equal, before.clone(), earlier, span));
            let atom = Atom { args: vec![before], ..table.clone() };
            first.body.plain.negative.push(Negative { atom, twice: false, projects: None });
            all.push(first);
        }
        all
    }

    /// Its own rule is left to derive the ends, from which the host's questions are answered.
    pub fn apply(&self, drafts: &mut Vec<Draft>, program: &mut Compiled) -> RangePred {
        for &(place, slot) in &self.readers {
            let mut all = slot.map_or_else(|| vec![drafts[place].clone()], |slot| self.at_starts(&drafts[place], slot));
            for Draft { body, scope, .. } in &mut all {
                self.unfold(&mut body.plain, scope);
                for element in body.aggregates.iter_mut().flat_map(|aggregate| &mut aggregate.elements) {
                    self.unfold(&mut element.condition, scope);
                }
            }
            drafts[place] = all.swap_remove(0);
            drafts.append(&mut all);
        }
        let Draft { head, body, scope } = &mut drafts[self.place];
        let (mut args, span) = (self.head.clone(), scope.span);
        args.remove(self.column);
        body.plain = self.body.clone();
        for end in self.ends.clone() {
            args.push(Expr::Var(scope.fresh(span)));
            body.plain.builtins.push(Builtin::Compare(
                Comparison::Equal,
                args[args.len() - 1].clone(),
                number(end, span),
                span,
            ));
        }
        let ends = program.new_pred(Role::Helper, args.len());
        *head = DraftHead::Plain(Head::Normal(Atom { pred: ends, args, span }));
        program.preds[self.pred.index()].defined = true;
        RangePred { pred: self.pred, column: self.column, ends }
    }
}

/// Adding 0 drops the instances in which an end is no number, as a range would.
fn number(end: Expr, span: Span) -> Expr {
    Expr::Binary(BinaryOp::Add, Box::new([end, Expr::Const(Symbol::ZERO)]), span)
}

fn name_wildcards(expr: &mut Expr, scope: &mut Scope) {
    match expr {
        Expr::Any => *expr = Expr::Var(scope.fresh(scope.span)),
        _ => expr.children_mut().iter_mut().for_each(|child| name_wildcards(child, scope)),
    }
}

/// Whether it is the equation of `T = 0..H`, which gives the variable of a range a name.
fn is_naming(slot: Slot, builtin: &Builtin, body: &Body) -> bool {
    let Builtin::Compare(Comparison::Equal, Expr::Var(name), Expr::Var(range), _) = *builtin else { return false };
    name == slot && body.builtins.iter().any(|other| matches!(*other, Builtin::Range(own, ..) if own == range))
}

/// The ends of the built-in, if it is the range that the variable names.
fn range_of<'a>(slot: Slot, builtin: &'a Builtin, body: &Body) -> Option<&'a [Expr; 2]> {
    let Builtin::Range(range, ends, _) = builtin else { return None };
    let names = |other: &Builtin| matches!(*other, Builtin::Compare(Comparison::Equal, Expr::Var(name), Expr::Var(own), _) if (name, own) == (slot, *range));
    (*range == slot || body.builtins.iter().any(names)).then_some(ends)
}
