//! The first pass over a statement: no more pools or names, but aggregates and conditions are still whole.

use super::scope::{Lowering, Scope};
use super::unpool::{Refusal, Unpool, opposite};
use crate::program::{Atom, Body, Builtin, Expr, Head, Role, Slot, slots_of};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{
    self, BinaryOp, BodyItem, Comparison, Function, Literal, LiteralKind, Negation, StatementKind, Term,
};

#[derive(Clone)]
pub(super) struct Element {
    pub tuple: Vec<Expr>,
    pub condition: Body,
}

#[derive(Clone)]
pub(super) struct Aggregate {
    pub negation: Negation,
    pub function: Function,
    pub elements: Vec<Element>,
    pub guards: Vec<(Comparison, Expr)>,
}

impl Aggregate {
    /// The variable that it binds, unless something else does.
    pub fn assigned(&self) -> Option<Slot> {
        self.guards.iter().filter(|_| self.negation == Negation::None).find_map(|guard| match *guard {
            (Comparison::Equal, Expr::Var(slot)) => Some(slot),
            _ => None,
        })
    }

    /// The variables of its elements.
    pub fn element_slots(&self) -> Vec<Slot> {
        slots_of(|mut visit| {
            for element in &self.elements {
                element.tuple.iter().for_each(|term| term.each_slot(&mut visit));
                element.condition.each_slot(&mut visit);
            }
        })
    }
}

/// For every instance of the condition, one of the alternatives holds.
#[derive(Clone)]
pub(super) struct Conditional {
    pub alternatives: Vec<Body>,
    pub condition: Body,
}

/// A body with everything that can stand in one.
#[derive(Clone, Default)]
pub(super) struct FullBody {
    pub plain: Body,
    pub aggregates: Vec<Aggregate>,
    pub conditionals: Vec<Conditional>,
}

impl FullBody {
    /// The bodies inside its aggregates and conditional literals.
    pub fn nested(&self) -> impl Iterator<Item = &Body> {
        let elements =
            self.aggregates.iter().flat_map(|aggregate| &aggregate.elements).map(|element| &element.condition);
        elements.chain(self.conditionals.iter().flat_map(|each| each.alternatives.iter().chain([&each.condition])))
    }
}

/// A literal in a head.
#[derive(Clone)]
pub(super) struct Conclusion {
    /// The literal as a premise, and the atom if it is a positive one.
    pub holds: Vec<Body>,
    pub atom: Option<Atom>,
    /// Premises that each contradict it.
    pub fails: Vec<Body>,
    /// What binds its intervals and operations.
    pub instances: Vec<Builtin>,
}

/// One side of a disjunction: for some instance of the condition, all the conclusions hold.
#[derive(Clone)]
pub(super) struct Disjunct {
    pub conclusions: Vec<Conclusion>,
    pub condition: Body,
}

#[derive(Clone)]
pub(super) enum DraftHead {
    Plain(Head),
    /// Chosen atoms with their conditions, and the aggregate that must hold.
    Choice(Vec<(Atom, Body)>, Aggregate),
    Disjunction(Vec<Atom>, Vec<Disjunct>),
    /// Derives the first atom for the possible instances of the second, as `#project` and modifiers do.
    About(Atom, Atom),
}

#[derive(Clone)]
pub(super) struct Draft {
    pub head: DraftHead,
    pub body: FullBody,
    pub scope: Scope,
}

impl Draft {
    /// Each atom that it can derive, with the condition under which it does.
    pub fn heads(&self) -> Vec<(&Atom, Option<&Body>)> {
        match &self.head {
            DraftHead::Plain(head) => head.atom().map(|atom| (atom, None)).into_iter().collect(),
            DraftHead::About(atom, _) => vec![(atom, None)],
            DraftHead::Choice(elements, _) => {
                elements.iter().map(|(atom, condition)| (atom, Some(condition))).collect()
            }
            DraftHead::Disjunction(atoms, disjuncts) => {
                let conditional = disjuncts.iter().flat_map(|disjunct| {
                    let atoms = disjunct.conclusions.iter().filter_map(|conclusion| conclusion.atom.as_ref());
                    atoms.map(|atom| (atom, Some(&disjunct.condition)))
                });
                atoms.iter().map(|atom| (atom, None)).chain(conditional).collect()
            }
        }
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        let conditions = self.heads().into_iter().filter_map(|head| head.1);
        let disjuncts = if let DraftHead::Disjunction(_, disjuncts) = &self.head { &disjuncts[..] } else { &[] };
        let conditions = conditions.chain(disjuncts.iter().map(|disjunct| &disjunct.condition));
        [&self.body.plain].into_iter().chain(self.body.nested()).chain(conditions)
    }

    /// Each atom that it mentions.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let (subject, disjuncts) = match &self.head {
            DraftHead::About(_, subject) => (Some(subject), &[][..]),
            DraftHead::Disjunction(_, disjuncts) => (None, &disjuncts[..]),
            _ => (None, &[][..]),
        };
        let conclusions =
            disjuncts.iter().flat_map(|disjunct| &disjunct.conclusions).flat_map(|conclusion| &conclusion.fails);
        let counted = if let DraftHead::Choice(_, bounds) = &self.head { &bounds.elements[..] } else { &[] };
        let bodies = self.bodies().chain(conclusions).chain(counted.iter().map(|element| &element.condition));
        bodies.flat_map(Body::atoms).chain(self.heads().into_iter().map(|head| head.0)).chain(subject)
    }

    /// All bodies and conditions. It must have no conditional literals.
    pub fn bodies_mut(&mut self) -> Vec<&mut Body> {
        debug_assert!(self.body.conditionals.is_empty());
        let mut aggregates: Vec<&mut Aggregate> = self.body.aggregates.iter_mut().collect();
        let mut bodies = vec![&mut self.body.plain];
        match &mut self.head {
            DraftHead::Choice(elements, bounds) => {
                bodies.extend(elements.iter_mut().map(|(_, condition)| condition));
                aggregates.push(bounds);
            }
            DraftHead::Disjunction(_, disjuncts) => {
                for Disjunct { conclusions, condition } in disjuncts {
                    bodies.push(condition);
                    bodies.extend(conclusions.iter_mut().flat_map(|each| each.holds.iter_mut().chain(&mut each.fails)));
                }
            }
            DraftHead::Plain(_) | DraftHead::About(..) => {}
        }
        let elements = aggregates.into_iter().flat_map(|aggregate| &mut aggregate.elements);
        bodies.extend(elements.map(|element| &mut element.condition));
        bodies
    }

    pub fn memory(&self) -> usize {
        let heads = self.heads().iter().map(|head| head.0.memory()).sum::<usize>();
        size_of::<Self>() + heads + self.bodies().map(Body::memory).sum::<usize>()
    }

    /// The variables that occur outside all elements and conditions.
    pub fn globals(&self) -> Vec<Slot> {
        slots_of(|mut visit| {
            self.body.plain.each_slot(&mut visit);
            let bounds = if let DraftHead::Choice(_, aggregate) = &self.head { Some(aggregate) } else { None };
            let guards = self.body.aggregates.iter().chain(bounds).flat_map(|aggregate| &aggregate.guards);
            guards.for_each(|guard| guard.1.each_slot(&mut visit));
            self.heads().iter().filter(|head| head.1.is_none()).for_each(|head| head.0.each_slot(&mut visit));
        })
    }
}

type Drafted<T> = Result<T, Refusal>;

pub(super) struct Drafter<'a, 'b> {
    pub lowering: &'a mut Lowering<'b>,
    pub unpool: Unpool<'a>,
    pub drafts: &'a mut Vec<Draft>,
}

impl Drafter<'_, '_> {
    /// Drafts the rules of a statement, if it has any.
    pub fn statement(&mut self, statement: &StatementKind) -> Drafted<()> {
        match statement {
            StatementKind::Rule { head: ast::Head::Disjunction(elements), body } => self.disjunction(elements, body),
            StatementKind::Rule { head: ast::Head::Aggregate(aggregate), body } => {
                let heads = self.unpool.aggregate(aggregate)?;
                self.each(&heads, body, |drafter, head, body| drafter.choice(head, body))
            }
            StatementKind::Cost { weight, priority, tuple, body } => {
                let heads = self.unpool.terms([weight].into_iter().chain(priority).chain(tuple))?;
                self.each(&heads, body, |drafter, terms, body| {
                    let (numbers, tuple) = terms.split_at(1 + usize::from(priority.is_some()));
                    let mut args = vec![drafter.number(numbers.get(1), body), drafter.number(numbers.first(), body)];
                    let tuple = tuple.iter().map(|term| drafter.lowering.pattern(term, &mut body.builtins)).collect();
                    args.push(drafter.lowering.tuple(tuple));
                    Ok(DraftHead::Plain(Head::Normal(Atom {
                        pred: drafter.lowering.program.costs,
                        args,
                        span: weight.span,
                    })))
                })
            }
            StatementKind::ShowTerm { term, body } => {
                let heads = self.unpool.term(term)?;
                self.each(&heads, body, |drafter, term, body| {
                    let args = vec![drafter.lowering.pattern(term, &mut body.builtins)];
                    Ok(DraftHead::Plain(Head::Normal(Atom {
                        pred: drafter.lowering.program.shown_terms,
                        args,
                        span: term.span,
                    })))
                })
            }
            StatementKind::Edge { ends, body } => {
                let heads = self.unpool.terms(ends)?;
                self.each(&heads, body, |drafter, ends, body| {
                    let args = ends.iter().map(|end| drafter.lowering.pattern(end, &mut body.builtins)).collect();
                    let edge = Atom { pred: drafter.lowering.program.edges(), args, span: ends[0].span };
                    Ok(DraftHead::Plain(Head::Normal(edge)))
                })
            }
            StatementKind::Query(atom) => self.about(atom, &[], &[], |drafter, functor, atom, _, body| {
                let args = vec![drafter.lowering.reify(functor, &atom)];
                let shown = Atom { pred: drafter.lowering.program.shown_terms, args, span: atom.span };
                body.positive.push(atom);
                DraftHead::Plain(Head::Normal(shown))
            }),
            StatementKind::External { atom, body, value } => {
                self.about(atom, &value.iter().collect::<Vec<_>>(), body, |drafter, _, atom, terms, body| {
                    let value = terms.first().map(|term| drafter.lowering.pattern(term, &mut body.builtins));
                    DraftHead::Plain(Head::External(atom, value.unwrap_or(Expr::Const(Symbol::ZERO))))
                })
            }
            StatementKind::ProjectAtom { atom, body } => self.about(atom, &[], body, |drafter, functor, atom, _, _| {
                let args = vec![drafter.lowering.reify(functor, &atom)];
                DraftHead::About(Atom { pred: drafter.lowering.program.projected_atoms, args, span: atom.span }, atom)
            }),
            StatementKind::Modifier { id, atom, body, weight, priority, modifier } => {
                let terms: Vec<_> = [modifier, weight].into_iter().chain(priority).collect();
                self.about(atom, &terms, body, |drafter, _, atom, terms, body| {
                    let mut args = atom.args.clone();
                    args.extend([drafter.number(terms.get(1), body), drafter.number(terms.get(2), body)]);
                    args.push(drafter.lowering.pattern(&terms[0], &mut body.builtins));
                    DraftHead::About(
                        drafter.lowering.helper(Role::Modifier { target: atom.pred, directive: *id }, args),
                        atom,
                    )
                })
            }
            _ => Ok(()),
        }
    }

    /// Makes a draft for each head with each alternative of the body.
    fn each<H>(
        &mut self,
        heads: &[H],
        body: &[BodyItem],
        lower_head: impl Fn(&mut Self, &H, &mut Body) -> Drafted<DraftHead>,
    ) -> Drafted<()> {
        let bodies = self.unpool.body(body)?;
        self.unpool.reserve((heads.len().saturating_mul(bodies.len()) - 1).saturating_mul(body.len() + 4))?;
        for (head, items) in heads.iter().flat_map(|head| bodies.iter().map(move |items| (head, items))) {
            let mut body = FullBody::default();
            let head = lower_head(self, head, &mut body.plain)?;
            items.iter().try_for_each(|item| self.item(item, &mut body))?;
            let fresh = Scope::new(self.lowering.scope.span);
            let draft = Draft { head, body, scope: std::mem::replace(&mut self.lowering.scope, fresh) };
            self.unpool.meter.keep(draft.memory())?;
            self.drafts.push(draft);
        }
        Ok(())
    }

    /// Drafts a statement that says something about an atom, with further terms.
    fn about(
        &mut self,
        atom: &ast::Atom,
        terms: &[&Term],
        body: &[BodyItem],
        lower_head: impl Fn(&mut Self, crate::symbol::Functor, Atom, &[Term], &mut Body) -> DraftHead,
    ) -> Drafted<()> {
        let atoms = self.unpool.atom(atom)?;
        for terms in self.unpool.terms(terms.iter().copied())? {
            self.each(&atoms, body, |drafter, atom, body| {
                let lowered = drafter.lowering.atom(atom, &mut body.builtins);
                Ok(lower_head(drafter, atom.functor, lowered, &terms, body))
            })?;
        }
        Ok(())
    }

    /// A term that must be an integer, and is 0 if it is left out.
    fn number(&mut self, term: Option<&Term>, body: &mut Body) -> Expr {
        let Some(term) = term else { return Expr::Const(Symbol::ZERO) };
        let expr = self.lowering.expr(term, &mut body.builtins);
        self.integer(expr, term.span, body)
    }

    fn integer(&mut self, expr: Expr, span: Span, body: &mut Body) -> Expr {
        let checked = Expr::Binary(BinaryOp::Add, Box::new([expr, Expr::Const(Symbol::ZERO)]), span)
            .folded(self.lowering.symbols);
        self.lowering.flatten(checked, span, &mut body.builtins)
    }

    fn item(&mut self, item: &BodyItem, body: &mut FullBody) -> Drafted<()> {
        match item {
            BodyItem::Literal(literal) => self.lowering.premise(literal, &mut body.plain),
            BodyItem::Aggregate(negation, aggregate) => {
                let aggregate = self.aggregate(*negation, aggregate, &mut body.plain, &mut Vec::new())?;
                body.aggregates.push(aggregate);
            }
            BodyItem::Conditional(literal, condition) => {
                for condition in self.unpool.condition(condition)? {
                    let (condition, alternatives) = (self.lowering.condition(&condition), self.alternatives(literal)?);
                    body.conditionals.push(Conditional { alternatives, condition });
                }
            }
        }
        Ok(())
    }

    fn alternatives(&mut self, literal: &Literal) -> Drafted<Vec<Body>> {
        Ok(self.unpool.premise(literal)?.into_iter().map(|literal| self.lowering.condition(&[literal])).collect())
    }

    /// Lowers an aggregate without pools. The positive literals of its elements are added to `atoms`.
    fn aggregate(
        &mut self,
        negation: Negation,
        aggregate: &ast::Aggregate,
        outer: &mut Body,
        atoms: &mut Vec<(Atom, Body)>,
    ) -> Drafted<Aggregate> {
        let kind_of = |element: &ast::Element| match &element.literal {
            Some(Literal { negation, kind: LiteralKind::Atom(atom, _), .. }) => Some((*negation, atom.functor)),
            _ => None,
        };
        let uniform = aggregate.elements.iter().all(|element| kind_of(element) == kind_of(&aggregate.elements[0]));
        let mut elements = Vec::new();
        for (number, element) in aggregate.elements.iter().enumerate() {
            let mut condition = self.lowering.condition(&element.condition);
            let mut pattern = |term| self.lowering.pattern(term, &mut condition.builtins);
            let tuple: Option<Vec<Expr>> = element.tuple.as_ref().map(|tuple| tuple.iter().map(&mut pattern).collect());
            match (tuple.as_deref(), aggregate.function) {
                (Some([]), function) if function != Function::Count => continue,
                // In a head, a tuple whose weight is no integer takes its choice with it.
                (Some([weight, ..]), Function::Sum | Function::SumPlus) if element.literal.is_some() => {
                    self.integer(weight.clone(), aggregate.span, &mut condition);
                }
                _ => {}
            }
            let Some(literal) = &element.literal else {
                elements.push(Element { tuple: tuple.unwrap_or_default(), condition });
                continue;
            };
            let LiteralKind::Atom(written, _) = &literal.kind else {
                // A comparison counts once for each binding of its variables and intervals.
                let alternatives = self.alternatives(literal)?;
                let mut slots = slots_of(|mut visit| alternatives.iter().for_each(|body| body.each_slot(&mut visit)));
                slots.retain(|&slot| alternatives.len() == 1 || self.lowering.scope.is_variable(slot));
                let bindings = self.lowering.tuple(super::scope::variables(&slots));
                let key = vec![Expr::Const(self.lowering.symbols.integer(3 + number as i64)), bindings];
                let tuple = tuple.unwrap_or(key);
                elements.extend(
                    alternatives.iter().map(|test| Element { tuple: tuple.clone(), condition: condition.and(test) }),
                );
                continue;
            };
            let atom = self.lowering.literal_atom(written, literal.negation, &mut condition.builtins);
            let tuple = tuple.unwrap_or_else(|| {
                let counted = self.lowering.closed(&atom);
                if uniform {
                    return counted.args;
                }
                let sign = self.lowering.symbols.integer(literal.negation as i64);
                vec![Expr::Const(sign), self.lowering.reify(written.functor, &counted)]
            });
            if literal.negation == Negation::None {
                self.lowering.uses.preds.push((atom.pred, atom.span));
                atoms.push((atom.clone(), condition.clone()));
            }
            elements.push(Element { tuple, condition: condition.and(&signed(atom, literal.negation)) });
        }
        let mut guard =
            |guard: &ast::Guard| (guard.comparison, self.lowering.pattern(&guard.term, &mut outer.builtins));
        Ok(Aggregate {
            negation,
            function: aggregate.function,
            elements,
            guards: aggregate.guards.iter().map(&mut guard).collect(),
        })
    }

    fn choice(&mut self, head: &ast::Aggregate, body: &mut Body) -> Drafted<DraftHead> {
        let mut atoms = Vec::new();
        let bounds = self.aggregate(Negation::None, head, body, &mut atoms)?;
        Ok(DraftHead::Choice(atoms, bounds))
    }

    fn disjunction(&mut self, elements: &[ast::Conditional], body: &[BodyItem]) -> Drafted<()> {
        // Without a condition, a literal that derives nothing is the same as its opposite in the body.
        let (mut body, mut atoms, mut conditional) = (body.to_vec(), Vec::new(), Vec::new());
        for ast::Conditional { literal, condition } in elements {
            match (condition, &literal.kind, literal.negation) {
                (Some(condition), ..) => conditional.push((literal, condition)),
                (None, LiteralKind::Atom(atom, _), Negation::None) => atoms.push(atom),
                (None, ..) => body.push(BodyItem::Literal(opposite(literal))),
            }
        }
        let heads = self.unpool.product(atoms, Unpool::atom)?;
        self.each(&heads, &body, |drafter, atoms, body| {
            let mut atoms: Vec<_> = atoms.iter().map(|atom| drafter.lowering.atom(atom, &mut body.builtins)).collect();
            if conditional.is_empty() && atoms.len() < 2 {
                return Ok(DraftHead::Plain(atoms.pop().map_or(Head::Constraint, Head::Normal)));
            }
            let mut disjuncts = Vec::new();
            for (literal, condition) in &conditional {
                for condition in drafter.unpool.condition(condition)? {
                    let literals = drafter.unpool.literal(literal)?;
                    let conclusions =
                        literals.iter().map(|literal| drafter.conclusion(literal)).collect::<Drafted<_>>()?;
                    disjuncts.push(Disjunct { conclusions, condition: drafter.lowering.condition(&condition) });
                }
            }
            Ok(DraftHead::Disjunction(atoms, disjuncts))
        })
    }

    fn conclusion(&mut self, literal: &Literal) -> Drafted<Conclusion> {
        let mut instances = Vec::new();
        let LiteralKind::Atom(atom, _) = &literal.kind else {
            // It holds unless some instance contradicts it.
            return Ok(Conclusion {
                holds: Vec::new(),
                atom: None,
                fails: self.alternatives(&opposite(literal))?,
                instances,
            });
        };
        let atom = self.lowering.literal_atom(atom, literal.negation, &mut instances);
        let holds = vec![signed(atom.clone(), literal.negation)];
        let fails = vec![signed(atom.clone(), opposite(literal).negation)];
        Ok(Conclusion { holds, atom: Some(atom).filter(|_| literal.negation == Negation::None), fails, instances })
    }
}

pub(super) fn signed(atom: Atom, negation: Negation) -> Body {
    let mut body = if negation == Negation::None { Body::of(atom) } else { Body::not(atom) };
    body.negative.iter_mut().for_each(|negative| negative.twice = negation == Negation::NotNot);
    body
}
