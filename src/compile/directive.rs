//! Lowering a directive to a query.

use super::safety;
use super::scope::{Lowering, Scope};
use super::unpool::{Refusal, Unpool};
use crate::error::{ErrorKind, Errors, Result};
use crate::program::{Builtin, Condition, Directive, Expr, Signed, Tally, Values, slots_of};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, BodyItem, Comparison, Literal, LiteralKind, Negation, Term};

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
            written: None,
            value_column: None,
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
            values: if signs.is_some() { Values::of(*signs) } else { self.program.unsigned },
            negated: literal.negation == Negation::Not,
            span: literal.span,
            unfolded: Vec::new(),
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
                if *negation != Negation::Not {
                    counted.args.iter_mut().for_each(|arg| self.name_wildcards(arg));
                }
                let counted = self.closed(counted);
                tuple = vec![Expr::Const(self.symbols.integer(*negation as i64)), self.reify(atom.functor, &counted)];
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
        let mut errors = Vec::new();
        for tally in &mut directive.tallies {
            tally.key = slots_of(|visit| tally.elements.iter().flat_map(element_slots).for_each(visit));
            tally.key.retain(|slot| globals.contains(slot));
            for element in &tally.elements {
                let mut bound = safety::bound_by(&element.1.binders(), directive.slots);
                tally.key.iter().for_each(|&slot| bound[slot as usize] = true);
                safety::close(&element.1.builtins, &mut bound);
                errors.extend(self.unsafe_among(&element_slots(element), &bound));
            }
            // For safety, an aggregate is like a function of its key.
            let inputs = super::scope::variables(&tally.key);
            binders.builtins.push(Builtin::Call(tally.value, self.symbols.name(""), inputs, tally.span));
        }
        let written = binders.builtins.len();
        let bound = safety::confine(&mut binders, directive.slots, self.symbols);
        directive.condition.builtins.extend(binders.builtins.drain(written..));
        errors.extend(self.unsafe_among(&globals, &bound));
        Errors::gather(errors.into_iter().map(Err))
    }
}

/// Makes each `#random` in a priority differ from one head to the next.
fn add_random_keys(expr: &mut Expr, keys: &[Expr]) {
    expr.children_mut().iter_mut().for_each(|child| add_random_keys(child, keys));
    if let Expr::Random(arguments, _) = expr {
        *arguments = arguments.iter().chain(keys).cloned().collect();
    }
}
