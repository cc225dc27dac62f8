//! Rewriting aggregates and conditional literals into atoms of helper predicates.
//!
//! `h(G) :- b(G), 2 <= #count { X : p(G,X) } <= 3.` becomes
//!
//! ```text
//! context(G)    :- b(G).
//! element(G,X)  :- p(G,X).
//! at_least(G,2) :- context(G), <counter over element(G,_)>.
//! above(G,3)    :- context(G), <counter over element(G,_)>.
//! h(G)          :- b(G), context(G), at_least(G,2), not above(G,3).
//! ```
//!
//! The counters are monotone wherever possible: those can conclude something before all elements are known.

use super::draft::{Aggregate, Conditional, Element, FullBody, signed};
use super::safety;
use super::scope::{Lowering, variables};
use super::survey::Survey;
use crate::error::{Errors, Result};
use crate::program::{self, Atom, Body, Expr, Head, PredId, Role, Slot, slots_of};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Negation};

/// Rewrites the body of one rule.
pub(super) struct Rewriter<'a, 'b> {
    pub lowering: &'a mut Lowering<'b>,
    pub survey: &'a Survey,
    pub globals: Vec<Slot>,
    pub heads: Vec<PredId>,
}

/// What the comparisons of one aggregate share.
struct Counter {
    context: Atom,
    elements: PredId,
    function: Function,
    key: Vec<Slot>,
    /// The elements depend on the rule's head.
    is_recursive: bool,
    /// The elements are facts.
    is_static: bool,
}

impl Rewriter<'_, '_> {
    pub fn body(&mut self, full: FullBody) -> Result<Body> {
        let FullBody { plain: mut body, aggregates: mut waiting, conditionals } = full;
        conditionals.into_iter().for_each(|conditional| self.conditional(conditional, &mut waiting));
        // Contexts leave out the rule's negative literals, so that an aggregate does not wait for a guess on them.
        let negative = std::mem::take(&mut body.negative);
        let mut tests = Body { negative, ..Body::default() };
        while !waiting.is_empty() {
            let bound = safety::confine(&mut body, self.lowering.scope.slots(), self.lowering.symbols);
            let ready = |assigning| waiting.iter().position(|aggregate| self.is_ready(aggregate, &bound, assigning));
            // A value that follows from the facts turns any other assignment to its variable into a test.
            let is_known = |aggregate: &Aggregate| {
                self.is_ready(aggregate, &bound, true)
                    && aggregate.elements.iter().all(|element| self.survey.is_deterministic(&element.condition))
            };
            let Some(place) = ready(false).or_else(|| waiting.iter().position(is_known)).or_else(|| ready(true)) else {
                let error = self.lowering.unsafe_among(&self.inputs(&waiting[0]), &bound);
                return Err(error.expect("an aggregate that is not ready has an unbound variable"));
            };
            let aggregate = waiting.remove(place);
            let assigns = !self.is_ready(&aggregate, &bound, false);
            let literals = self.aggregate(aggregate, &body, &bound)?;
            if assigns { body.extend(&literals) } else { tests.extend(&literals) }
        }
        body.extend(&tests);
        Ok(body)
    }

    /// The global variables in the elements.
    fn key(&self, aggregate: &Aggregate) -> Vec<Slot> {
        let mut key = aggregate.element_slots();
        key.retain(|slot| self.globals.binary_search(slot).is_ok());
        key
    }

    fn inputs(&self, aggregate: &Aggregate) -> Vec<Slot> {
        slots_of(|mut visit| {
            aggregate.guards.iter().for_each(|guard| guard.1.each_slot(&mut visit));
            self.key(aggregate).into_iter().for_each(visit);
        })
    }

    fn is_ready(&self, aggregate: &Aggregate, bound: &[bool], assigning: bool) -> bool {
        let has_bounds = aggregate.guards.iter().all(|guard| guard.1.is_bound(bound));
        self.key(aggregate).iter().all(|&slot| bound[slot as usize])
            && (has_bounds || assigning && assignment(aggregate, bound).is_some())
    }

    /// The literals that stand for an aggregate.
    fn aggregate(&mut self, aggregate: Aggregate, body: &Body, bound: &[bool]) -> Result<Body> {
        let (key, assigned) = (self.key(&aggregate), assignment(&aggregate, bound));
        let mut given = self.inputs(&aggregate);
        given.retain(|&slot| bound[slot as usize]);
        let context = self.lowering.helper(Role::Context, variables(&given));
        let mut known = body.clone();
        known.builtins.retain(|builtin| {
            slots_of(|mut visit| builtin.each_slot(&mut visit)).iter().all(|&slot| bound[slot as usize])
        });
        self.lowering.emit(Head::Normal(context.clone()), known)?;

        let conditions = || aggregate.elements.iter().map(|element| &element.condition);
        let (elements, use_context) = self.elements(&aggregate, &key, &context)?;
        let counter = Counter {
            is_recursive: aggregate.negation == Negation::None
                && conditions().any(|condition| self.is_recursive(condition)),
            is_static: !use_context && conditions().all(|condition| self.survey.is_deterministic(condition)),
            elements,
            function: aggregate.function,
            context,
            key,
        };
        let mut literals = Body::default();
        if let Some(place) = assigned {
            let value = &aggregate.guards[place].1;
            literals = self.assign(&counter, value)?;
            // Once the value is known, the other guard is a plain comparison.
            for (comparison, bound) in
                aggregate.guards.iter().take(place).chain(aggregate.guards.iter().skip(place + 1))
            {
                literals.builtins.push(program::Builtin::Compare(
                    *comparison,
                    value.clone(),
                    bound.clone(),
                    self.lowering.scope.span,
                ));
            }
        } else {
            for (comparison, bound) in &aggregate.guards {
                literals.extend(&self.guard(&counter, *comparison, bound)?);
            }
        }
        Ok(self.negate(literals, aggregate.negation, &counter.context)?.and(&Body::of(counter.context)))
    }

    fn is_recursive(&self, body: &Body) -> bool {
        body.positive.iter().any(|atom| self.heads.iter().any(|&head| self.survey.share_loop(atom, head)))
    }

    /// The predicate of the tuples, and whether it depends on the context.
    fn elements(&mut self, aggregate: &Aggregate, key: &[Slot], context: &Atom) -> Result<(PredId, bool)> {
        if let [Element { tuple, condition: condition @ Body { positive, negative, builtins } }] =
            &aggregate.elements[..]
            && let ([atom], [], []) = (&positive[..], &negative[..], &builtins[..])
            && !tuple.is_empty()
            && atom.args.iter().eq(variables(key).iter().chain(tuple))
            && slots_of(|mut visit| atom.each_slot(&mut visit)).len() == atom.args.len()
            && atom.args.iter().all(|arg| matches!(arg, Expr::Var(_)))
            && self.survey.is_deterministic(condition)
        {
            // The facts are the tuples already.
            return Ok((atom.pred, false));
        }
        let mut use_context = false;
        let length = aggregate.elements.first().map_or(1, |element| element.tuple.len());
        let uniform = length > 0 && aggregate.elements.iter().all(|element| element.tuple.len() == length);
        let role = Role::Elements { key: key.len(), function: aggregate.function };
        let pred = self.lowering.program.new_pred(role, key.len() + if uniform { length } else { 2 });
        let emit = |Element { tuple, condition }: &Element| {
            let mut args = variables(key);
            match tuple.first() {
                _ if uniform => args.extend_from_slice(tuple),
                first => args
                    .extend([first.cloned().unwrap_or(Expr::Const(Symbol::ZERO)), self.lowering.tuple(tuple.clone())]),
            }
            let head = Head::Normal(Atom { pred, args, span: context.span });
            let mut body = condition.clone();
            if !self.lowering.is_safe(&head, &body) {
                use_context = true;
                body.positive.push(context.clone());
            }
            self.lowering.emit(head, body)
        };
        Errors::gather(aggregate.elements.iter().map(emit))?;
        Ok((pred, use_context))
    }

    /// An atom that holds if `premise` does and the aggregate compares with the bound.
    fn compare(
        &mut self,
        counter: &Counter,
        comparison: Comparison,
        bound: &Expr,
        premise: &Atom,
        generates: bool,
    ) -> Result<Atom> {
        let aggregate =
            program::Aggregate { elements: counter.elements, function: counter.function, comparison, generates };
        let args = variables(&counter.key).into_iter().chain([bound.clone()]).collect();
        let atom = self.lowering.helper(Role::Aggregate(aggregate), args);
        self.lowering.program.preds[atom.pred.index()].needs_eager = !aggregate.is_monotone() && !counter.is_static;
        self.lowering.emit(Head::Aggregate(atom.clone()), Body::of(premise.clone()))?;
        Ok(atom)
    }

    /// A one-sided comparison, as a monotone counter or the negation of one where that is possible.
    fn side(&mut self, counter: &Counter, comparison: Comparison, bound: &Expr, premise: &Atom) -> Result<Body> {
        let opposite = program::Aggregate {
            elements: counter.elements,
            function: counter.function,
            comparison: comparison.negated(),
            generates: false,
        };
        Ok(match opposite.is_monotone() {
            true => Body::not(self.compare(counter, opposite.comparison, bound, premise, false)?),
            false => Body::of(self.compare(counter, comparison, bound, premise, false)?),
        })
    }

    fn guard(&mut self, counter: &Counter, comparison: Comparison, bound: &Expr) -> Result<Body> {
        let context = &counter.context;
        match comparison {
            Comparison::Equal => {
                let at_least = self.side(counter, Comparison::GreaterEqual, bound, context)?;
                Ok(at_least.and(&self.side(counter, Comparison::LessEqual, bound, context)?))
            }
            // In a loop, "less or greater" is not the same as "unequal": a subset may be on the other side.
            Comparison::NotEqual if !counter.is_recursive => {
                let sides =
                    [Comparison::Less, Comparison::Greater].map(|side| self.side(counter, side, bound, context));
                let either = self.lowering.helper(Role::Verdict, context.args.clone());
                for side in sides {
                    self.lowering.emit(Head::Normal(either.clone()), side?.and(&Body::of(context.clone())))?;
                }
                Ok(Body::of(either))
            }
            _ => self.side(counter, comparison, bound, context),
        }
    }

    /// The value is one that the aggregate reaches and does not pass.
    fn assign(&mut self, counter: &Counter, value: &Expr) -> Result<Body> {
        let reaches = if counter.function == Function::Min { Comparison::LessEqual } else { Comparison::GreaterEqual };
        let slot = Expr::Var(self.lowering.scope.fresh(self.lowering.scope.span));
        let reached = self.compare(counter, reaches, &slot, &counter.context, true)?;
        let mut literals = self.side(counter, reaches.swapped(), &slot, &reached)?.and(&Body::of(reached));
        literals.builtins.push(program::Builtin::Compare(
            Comparison::Equal,
            value.clone(),
            slot,
            self.lowering.scope.span,
        ));
        Ok(literals)
    }

    fn negate(&mut self, mut literals: Body, negation: Negation, context: &Atom) -> Result<Body> {
        if negation == Negation::None {
            return Ok(literals);
        }
        if literals.atoms().count() != 1 {
            let all = self.lowering.helper(Role::Verdict, context.args.clone());
            self.lowering.emit(Head::Normal(all.clone()), literals.and(&Body::of(context.clone())))?;
            literals = Body::of(all);
        }
        Ok(match literals.negative.pop() {
            Some(negative) => {
                signed(negative.atom, if negation == Negation::Not { Negation::NotNot } else { Negation::Not })
            }
            None => signed(literals.positive.remove(0), negation),
        })
    }

    /// Turns a conditional literal into aggregates over the instances of its condition.
    pub fn conditional(&mut self, conditional: Conditional, aggregates: &mut Vec<Aggregate>) {
        let Conditional { alternatives, condition } = conditional;
        let mut instance = slots_of(|mut visit| condition.each_slot(&mut visit));
        instance.retain(|slot| self.globals.binary_search(slot).is_err());
        let mut number = |value| Expr::Const(self.lowering.symbols.integer(value));
        let (zero, one, minus_one) = (number(0), number(1), number(-1));
        let element = |weight: &Expr, condition: Body| Element {
            tuple: [weight.clone()].into_iter().chain(variables(&instance)).collect(),
            condition,
        };
        let mut add = |function, elements, comparison, bound| {
            aggregates.push(Aggregate {
                negation: Negation::None,
                function,
                elements,
                guards: vec![(comparison, bound)],
            });
        };
        let satisfied: Vec<_> =
            alternatives.iter().map(|alternative| element(&one, condition.and(alternative))).collect();
        let is_recursive = alternatives.iter().any(|alternative| self.is_recursive(alternative));
        let is_deterministic = self.survey.is_deterministic(&condition);
        let is_local = |slot: &Slot| instance.binary_search(slot).is_err() && self.globals.binary_search(slot).is_err();
        let opposite = match &alternatives[..] {
            [only] if !slots_of(|mut visit| only.each_slot(&mut visit)).iter().any(is_local) => complement(only),
            _ => None,
        };
        match opposite {
            Some(opposite) if !is_recursive && (!is_deterministic || alternatives[0].positive.is_empty()) => {
                add(Function::Count, vec![element(&one, condition.and(&opposite))], Comparison::LessEqual, zero);
            }
            _ if is_deterministic => {
                let total = self.lowering.scope.fresh(self.lowering.scope.span);
                add(Function::Count, vec![element(&one, condition)], Comparison::Equal, Expr::Var(total));
                add(Function::Count, satisfied, Comparison::GreaterEqual, Expr::Var(total));
            }
            _ => {
                let elements = satisfied.into_iter().chain([element(&minus_one, condition)]).collect();
                add(Function::Sum, elements, Comparison::GreaterEqual, zero);
            }
        }
    }
}

/// The guard through which the aggregate binds variables, if there is one.
fn assignment(aggregate: &Aggregate, bound: &[bool]) -> Option<usize> {
    let assigns = |guard: &(Comparison, Expr)| guard.0 == Comparison::Equal && !guard.1.is_bound(bound);
    aggregate.guards.iter().position(assigns).filter(|_| aggregate.negation == Negation::None)
}

/// The body that holds exactly where this single literal does not.
fn complement(body: &Body) -> Option<Body> {
    let is_plain = |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Const(_));
    match (&body.positive[..], &body.negative[..], &body.builtins[..]) {
        ([atom], [], []) => Some(Body::not(atom.clone())),
        ([], [negative], []) => {
            Some(signed(negative.atom.clone(), if negative.twice { Negation::Not } else { Negation::NotNot }))
        }
        ([], [], [program::Builtin::Compare(comparison, left, right, span)]) if is_plain(left) && is_plain(right) => {
            let builtins = vec![program::Builtin::Compare(comparison.negated(), left.clone(), right.clone(), *span)];
            Some(Body { builtins, ..Body::default() })
        }
        _ => None,
    }
}
