//! Aggregates whose value is a symbolic term: those that assign wide values, and those that meet symbolic ones.

use super::body::Work;
use super::plan::Origin;
use super::trial::{Trial, numeral};
use crate::compile::draft::{Aggregate, Draft, DraftHead, Element, signed};
use crate::compile::scope::variables;
use crate::program::{Atom, Body, Expr, Head, Operand, Operation, Slot, total};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Negation};

/// An aggregate of a body, with its place there and its global variables.
pub(super) struct Pending {
    pub aggregate: Aggregate,
    pub place: usize,
    pub key: Vec<Slot>,
}

impl Trial<'_, '_> {
    pub fn find_seeds(&mut self, draft: &Draft) {
        let is_welcome = |aggregate: &Aggregate| {
            let DraftHead::Plain(Head::Normal(head)) = &draft.head else { return false };
            let is_in =
                |arg: &Expr| arg.contains(&|part| aggregate.assigned().is_some_and(|slot| *part == Expr::Var(slot)));
            matches!(self.columns(head)[..], [column] if head.args.iter().enumerate().all(|(other, arg)| other == column || !is_in(arg)))
        };
        let is_seed = |&number: &usize| {
            let (places, origin) = ((self.place, number), Origin::Aggregate(self.place, number));
            (self.seeds.aggregates.contains(&places)
                || self.seeds.narrow.contains(&places) && is_welcome(&draft.body.aggregates[number]))
                && !self.plan.refused.contains_key(&origin)
        };
        self.seeded = (0..draft.body.aggregates.len()).filter(is_seed).collect();
    }

    pub fn is_seed(&self, place: usize) -> bool {
        self.seeded.contains(&place)
    }

    /// `None` if it has to wait. Otherwise the least rank goes first: tests, plain assignments, and then seeds.
    pub fn rank(&self, Pending { aggregate, place, key }: &Pending, work: &Work) -> Option<u8> {
        let open: Vec<_> = aggregate.guards.iter().filter(|guard| !work.known.binds(&guard.1)).collect();
        match open[..] {
            _ if !variables(key).iter().all(|slot| work.known.binds(slot)) => None,
            [] => Some(0),
            [(Comparison::Equal, _)] if aggregate.negation == Negation::None => {
                Some(1 + u8::from(self.is_seed(*place)))
            }
            _ => None,
        }
    }

    /// Gives the aggregate back if it stays one and binds nothing.
    pub fn aggregate(&mut self, Pending { aggregate, place, key }: Pending, work: &mut Work) -> Option<Aggregate> {
        let mut origins = work.known.origins(aggregate.guards.iter().map(|guard| &guard.1));
        // A comparison is a bound on a sum of literals, whatever its key. A value that it assigns depends on the key's.
        if aggregate.guards.iter().any(|guard| !work.known.binds(&guard.1)) {
            origins.extend(work.known.origins(&variables(&key)));
        }
        let mut elements = Vec::new();
        for Element { tuple, condition } in &aggregate.elements {
            let (condition, known) = self.condition(condition, work.known.clone(), &work.done);
            tuple.iter().for_each(|term| self.limit_depth(term, 1, &known));
            origins.extend(known.origins(tuple));
            let weights = known.origins(tuple.first().filter(|_| aggregate.function != Function::Count));
            self.plan.paired.extend(&weights);
            self.plan.computed.extend(weights);
            elements.push(Element { tuple: tuple.clone(), condition });
        }
        let open = aggregate.guards.iter().position(|guard| !work.known.binds(&guard.1));
        origins.extend((open.is_some() && self.is_seed(place)).then_some(Origin::Aggregate(self.place, place)));
        let value = match open.map(|guard| &aggregate.guards[guard].1) {
            None if origins.is_empty() => return Some(Aggregate { elements, ..aggregate }),
            None => self.fresh(),
            Some(&Expr::Var(slot)) if !origins.is_empty() => slot,
            Some(pattern) => {
                self.spell(origins, "an aggregate's value is matched with a term");
                pattern.each_slot(&mut |slot| work.known.bind(slot, Vec::new()));
                work.done.aggregates.push(Aggregate { elements, ..aggregate });
                return None;
            }
        };
        let reads = aggregate.elements.iter().flat_map(|element| &element.condition.positive);
        // The bound of a choice derives nothing.
        let is_recursive = aggregate.negation == Negation::None
            && !self.is_bound
            && reads.into_iter().any(|atom| self.heads.iter().any(|&head| self.survey.share_loop(atom, head)));
        let context = self.context(&key, work.done.clone());
        let total = self.total(aggregate.function, elements, &context, value, is_recursive);
        work.done.plain.positive.push(total);
        work.known.bind(value, origins);
        work.known.reads += 1;
        let mut tests = Vec::new();
        for (_, (comparison, bound)) in aggregate.guards.iter().enumerate().filter(|guard| Some(guard.0) != open) {
            let was_bound = std::mem::replace(&mut self.is_bound, true);
            let operands = self.comparison(*comparison, [&Expr::Var(value), bound], work);
            tests.push(self.deferred(Operation::Compare(*comparison), operands));
            self.is_bound = was_bound;
        }
        if aggregate.negation == Negation::Not {
            self.test(Operation::Not, tests, work);
        } else if !tests.is_empty() {
            self.test(Operation::All, tests, work);
        }
        None
    }

    /// An atom with the key of the context and the aggregate's value.
    fn total(
        &mut self,
        function: Function,
        elements: Vec<Element>,
        context: &Atom,
        value: Slot,
        is_recursive: bool,
    ) -> Atom {
        let with = |rest: Vec<Expr>| [context.args.clone(), rest].concat();
        let tuples = self.helper(with(vec![Expr::Any; 2])).pred;
        let is_number = |weight: &Expr| matches!(*weight, Expr::Const(weight) if weight.small().is_some());
        let has_number = elements
            .iter()
            .any(|element| element.condition == Body::default() && element.tuple.first().is_some_and(is_number));
        let always = elements.iter().filter(|element| element.condition == Body::default());
        let given: Vec<Expr> = always
            .filter_map(|element| element.tuple.first())
            .filter(|weight| context.args.contains(weight))
            .cloned()
            .collect();
        for Element { tuple, mut condition } in elements {
            let weight = tuple.first().cloned().unwrap_or(Expr::Const(Symbol::ZERO));
            let args = with(vec![weight, self.lowering.tuple(tuple)]);
            let head = Head::Normal(self.atom(tuples, args));
            if !self.lowering.is_safe(&head, &condition) {
                condition.positive.push(context.clone());
            }
            self.emit(head, condition);
        }
        let (total, mut body) = (self.helper(with(vec![Expr::Var(value)])), Body::of(context.clone()));
        let table = numeral(self.numbers.table(tuples));
        let term = self.deferred(Operation::Total(function), [table].into_iter().chain(context.args.clone()));
        body.builtins.push(self.compare(Comparison::Equal, Expr::Var(value), term));
        if let (Operand::Other(empty), false) = (total::empty(function), has_number) {
            let (some, weight) = (self.helper(context.args.clone()), Expr::Var(self.fresh()));
            let mut element = Body::of(self.atom(tuples, with(vec![weight.clone(), Expr::Any])));
            element.builtins.push(self.compare(Comparison::NotEqual, weight, Expr::Const(empty)));
            self.emit(Head::Normal(some.clone()), element);
            let head = Head::Normal(self.atom(total.pred, with(vec![Expr::Const(empty)])));
            let mut none = Body::of(context.clone()).and(&Body::not(some.clone()));
            // This tells while grounding what `some` tells only in the search.
            none.builtins
                .extend(given.into_iter().map(|weight| self.compare(Comparison::Equal, weight, Expr::Const(empty))));
            self.emit(head, none);
            body.extend(&signed(some, Negation::NotNot));
        }
        self.numbers.totals.push([total.pred, tuples]);
        if is_recursive {
            // The test keeps the atom from becoming a fact, so that a cycle through it can be found.
            self.require(vec![self.deferred(Operation::Known, [Expr::Var(value)])], &mut body);
            self.numbers.recursive.push([total.pred, tuples]);
        }
        self.emit(Head::Normal(total.clone()), body);
        total
    }
}
