//! Directives as queries on the partial assignment.

use super::expr::{Expr, Slot};
use super::meter::Refusal;
use super::rule::{Atom, Body, Builtin, slots_of};
use super::safety;
use super::scope::{Lowering, Scope};
use super::unpool::Unpool;
use crate::error::{ErrorKind, Result};
use crate::report::DirectiveId;
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{self, BodyItem, Comparison, Function, Literal, LiteralKind, Negation, Signs, Term};

/// A set of the four values that an atom can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Values(u8);

impl Values {
    pub const UNASSIGNED: Self = Self(1);
    pub const F: Self = Self(2);
    pub const M: Self = Self(4);
    pub const T: Self = Self(8);
    pub const TRUE: Self = Self(4 | 8);
    pub const ANY: Self = Self(15);
    /// F without having been assigned. A test for F passes, but a search does not find the atom.
    pub const RULED_OUT: Self = Self(16);

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn complement(self) -> Self {
        Self(!self.0 & Self::ANY.0)
    }

    /// The values by reaching which an atom can newly come to be in this set.
    pub fn entrances(self) -> Self {
        let from_unassigned = if self.meets(Self::UNASSIGNED) { 0 } else { self.0 };
        Self(from_unassigned | if self.meets(Self::M) { 0 } else { self.0 & Self::T.0 })
    }

    fn of(signs: Option<Signs>) -> Self {
        signs.map_or(Self::TRUE, |Signs { t, m, f }| Self(u8::from(f) << 1 | u8::from(m) << 2 | u8::from(t) << 3))
    }
}

/// A literal of a condition: the atom's value is among `values`, or with `negated` no instance's value is.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub atom: Atom,
    pub values: Values,
    pub negated: bool,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Condition {
    pub literals: Vec<Signed>,
    pub builtins: Vec<Builtin>,
}

impl Condition {
    fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.literals.iter().for_each(|literal| literal.atom.each_slot(visit));
        self.builtins.iter().for_each(|builtin| builtin.each_slot(visit));
    }

    /// The part that binds variables.
    fn binders(&self) -> Body {
        let positive = self.literals.iter().filter(|literal| !literal.negated).map(|literal| literal.atom.clone());
        Body { positive: positive.collect(), negative: Vec::new(), builtins: self.builtins.clone() }
    }
}

/// An aggregate on the partial assignment. Its guards are among the directive's built-ins.
#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub function: Function,
    /// Its global variables.
    pub key: Vec<Slot>,
    pub value: Slot,
    pub elements: Vec<(Vec<Expr>, Condition)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Directive {
    pub id: DirectiveId,
    pub span: Span,
    pub head: Atom,
    pub value: bool,
    pub condition: Condition,
    pub tallies: Vec<Tally>,
    /// The level and the weight.
    pub priority: [Expr; 2],
    pub slots: usize,
}

impl Directive {
    /// The predicates that it mentions.
    pub fn preds(&self) -> impl Iterator<Item = super::PredId> {
        self.conditions()
            .flat_map(|condition| &condition.literals)
            .map(|literal| literal.atom.pred)
            .chain([self.head.pred])
    }

    /// The condition, and those of the aggregates' elements.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        [&self.condition]
            .into_iter()
            .chain(self.tallies.iter().flat_map(|tally| &tally.elements).map(|element| &element.1))
    }
}

/// A directive without pools.
pub(super) struct Written {
    head: ast::Atom,
    priority: [Option<Term>; 2],
    condition: Vec<BodyItem>,
}

pub(super) fn unpool(directive: &ast::Directive, unpool: &mut Unpool) -> std::result::Result<Vec<Written>, Refusal> {
    let heads = unpool.atom(&directive.head)?;
    let [levels, weights] = [&directive.level, &directive.weight].map(|term| unpool.terms(term));
    let (levels, weights, conditions) = (levels?, weights?, unpool.body(&directive.condition)?);
    let counts = [heads.len(), levels.len(), weights.len(), conditions.len()];
    let picks = unpool.product(counts, |_, count| Ok((0..count).collect()))?;
    let written = |pick: Vec<usize>| Written {
        head: heads[pick[0]].clone(),
        priority: [levels[pick[1]].first().cloned(), weights[pick[2]].first().cloned()],
        condition: conditions[pick[3]].clone(),
    };
    Ok(picks.into_iter().map(written).collect())
}

impl Lowering<'_> {
    pub fn directive(&mut self, source: &ast::Directive, written: &Written) -> Result<Directive> {
        let span = self.scope.span;
        self.scope = Scope::new(span);
        let (mut condition, mut tallies) = (Condition::default(), Vec::new());
        let head = self.atom(&written.head, &mut condition.builtins);
        let priority = written.priority.each_ref().map(|term| {
            let mut expr =
                term.as_ref().map_or(Expr::Const(Symbol::ZERO), |term| self.expr(term, &mut condition.builtins));
            add_random_keys(&mut expr, &head.args);
            expr
        });
        for item in &written.condition {
            match item {
                BodyItem::Literal(literal) => self.signed(literal, &mut condition),
                BodyItem::Aggregate(negation, aggregate) => {
                    tallies.push(self.tally(*negation, aggregate, &mut condition)?)
                }
                BodyItem::Conditional(literal, _) => {
                    let message = "a conditional literal in a directive is not supported: use `#count`";
                    return Err(self.program.sources.error(ErrorKind::Unsupported, literal.span, message));
                }
            }
        }
        let mut directive = Directive {
            id: source.id,
            span,
            head,
            value: source.value,
            condition,
            tallies,
            priority,
            slots: self.scope.slots(),
        };
        self.check(&mut directive)?;
        Ok(directive)
    }

    fn signed(&mut self, literal: &Literal, condition: &mut Condition) {
        let LiteralKind::Atom(atom, signs) = &literal.kind else { return self.test(literal, &mut condition.builtins) };
        let atom = self.open_atom(atom, &mut condition.builtins);
        condition.literals.push(Signed {
            atom,
            values: Values::of(*signs),
            negated: literal.negation == Negation::Not,
            span: literal.span,
        });
    }

    fn tally(&mut self, negation: Negation, aggregate: &ast::Aggregate, outer: &mut Condition) -> Result<Tally> {
        let (span, value) = (aggregate.span, self.scope.fresh(aggregate.span));
        let mut sides = Vec::new();
        for guard in &aggregate.guards {
            sides.push((guard.comparison, self.expr(&guard.term, &mut outer.builtins)));
        }
        if negation == Negation::Not {
            let [(comparison, _)] = &mut sides[..] else {
                let message = "`not` before an aggregate with no guard or two is not supported in a directive";
                return Err(self.program.sources.error(ErrorKind::Unsupported, span, message));
            };
            *comparison = comparison.negated();
        }
        let compare =
            |(comparison, bound): (Comparison, Expr)| Builtin::Compare(comparison, Expr::Var(value), bound, span);
        outer.builtins.extend(sides.into_iter().map(compare));
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            let mut condition = Condition::default();
            let mut tuple: Vec<_> =
                element.tuple.iter().flatten().map(|term| self.pattern(term, &mut condition.builtins)).collect();
            for literal in element.literal.iter().chain(&element.condition) {
                if matches!(&literal.kind, LiteralKind::Comparison(_, links) if links.len() > 1 && literal.negation == Negation::Not)
                {
                    let message = "a negated chain of comparisons is not supported here";
                    return Err(self.program.sources.error(ErrorKind::Unsupported, literal.span, message));
                }
                self.signed(literal, &mut condition);
            }
            if let Some(Literal { kind: LiteralKind::Atom(atom, _), negation, .. }) = &element.literal {
                let counted = &mut condition.literals[0].atom;
                counted.args.iter_mut().for_each(|arg| self.name_wildcards(arg));
                tuple = vec![Expr::Const(self.symbols.integer(*negation as i64)), self.reify(atom.functor, counted)];
            }
            elements.push((tuple, condition));
        }
        Ok(Tally { function: aggregate.function, key: Vec::new(), value, elements, span })
    }

    fn name_wildcards(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Any => *expr = Expr::Var(self.scope.fresh(self.scope.span)),
            _ => expr.children_mut().iter_mut().for_each(|child| self.name_wildcards(child)),
        }
    }

    /// Finds the keys of the aggregates, and checks safety.
    fn check(&mut self, directive: &mut Directive) -> Result<()> {
        let globals = slots_of(|mut visit| {
            directive.condition.each_slot(&mut visit);
            directive.head.args.iter().chain(&directive.priority).for_each(|expr| expr.each_slot(&mut visit));
        });
        let element_slots = |(tuple, condition): &(Vec<Expr>, Condition)| {
            slots_of(|mut visit| {
                tuple.iter().for_each(|term| term.each_slot(&mut visit));
                condition.each_slot(&mut visit);
            })
        };
        let mut binders = directive.condition.binders();
        for tally in &mut directive.tallies {
            tally.key = slots_of(|visit| tally.elements.iter().flat_map(element_slots).for_each(visit));
            tally.key.retain(|slot| globals.contains(slot));
            for element in &tally.elements {
                let mut bound = safety::bound_by(&element.1.binders(), directive.slots);
                tally.key.iter().for_each(|&slot| bound[slot as usize] = true);
                safety::close(&element.1.builtins, &mut bound);
                self.unsafe_among(&element_slots(element), &bound).map_or(Ok(()), Err)?;
            }
            // For safety, an aggregate is like a function of its key.
            let inputs = super::scope::variables(&tally.key);
            binders.builtins.push(Builtin::Call(tally.value, self.symbols.name(""), inputs, tally.span));
        }
        let written = binders.builtins.len();
        let bound = safety::confine(&mut binders, directive.slots, self.symbols);
        directive.condition.builtins.extend(binders.builtins.drain(written..));
        self.unsafe_among(&globals, &bound).map_or(Ok(()), Err)
    }
}

/// Makes each `#random` in a priority differ from one head to the next.
fn add_random_keys(expr: &mut Expr, keys: &[Expr]) {
    expr.children_mut().iter_mut().for_each(|child| add_random_keys(child, keys));
    if let Expr::Random(arguments, _) = expr {
        *arguments = arguments.iter().chain(keys).cloned().collect();
    }
}
