//! Lowering terms and literals: variables become slots, and operations move out of atoms.

use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::safety;
use super::uses::Uses;
use crate::error::{Error, ErrorKind, Errors, Result};
use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, Negative, Role, Rule, Slot, slots_of};
use crate::symbol::{Functor, Name, Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::{self, Comparison, Link, Literal, LiteralKind, Negation, Signature, Term, TermKind, UnaryOp};

/// A rule gets a plan for each of its positive atoms, so longer bodies are cut into pieces of this size.
const LONGEST_BODY: usize = 32;
/// Expressions are evaluated and freed by recursion, so a chain of operations is cut at this depth.
const DEEPEST_CHAIN: usize = 64;

/// The variables of one statement. All the rules that come from the statement number them alike.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The statement.
    pub span: Span,
    by_name: FxHashMap<Name, Slot>,
    /// Where each slot first occurs, and whether it is a variable there.
    origins: Vec<(Span, bool)>,
}

impl Scope {
    pub fn new(span: Span) -> Self {
        Self { span, ..Self::default() }
    }

    pub fn slots(&self) -> usize {
        self.origins.len()
    }

    pub fn fresh(&mut self, span: Span) -> Slot {
        self.origins.push((span, false));
        self.origins.len() as Slot - 1
    }

    fn variable(&mut self, name: Option<Name>, span: Span) -> Slot {
        let next = self.origins.len() as Slot;
        let slot = name.map_or(next, |name| *self.by_name.entry(name).or_insert(next));
        self.origins.extend((slot == next).then_some((span, true)));
        slot
    }

    /// The variables among the slots that have a name, in the order in which they are written.
    pub fn named(&self, slots: &[Slot]) -> Vec<(Name, Slot)> {
        let all = self.by_name.iter().map(|(&name, &slot)| (name, slot));
        let mut named: Vec<_> = all.filter(|variable| slots.binary_search(&variable.1).is_ok()).collect();
        named.sort_by_key(|&(_, slot)| (self.origins[slot as usize].0, slot));
        named
    }

    pub fn is_variable(&self, slot: Slot) -> bool {
        self.origins[slot as usize].1
    }
}

/// Turns the syntax of one statement into rules.
pub(super) struct Lowering<'a> {
    pub program: &'a mut Compiled,
    pub symbols: &'a mut Symbols,
    pub scope: Scope,
    pub constants: Constants,
    pub uses: Uses,
}

pub(super) fn variables(slots: &[Slot]) -> Vec<Expr> {
    slots.iter().map(|&slot| Expr::Var(slot)).collect()
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a mut Compiled, symbols: &'a mut Symbols) -> Self {
        let constants = Constants::new(program.constants.clone());
        Self { program, symbols, scope: Scope::default(), constants, uses: Uses::default() }
    }

    /// Lowers a term without pools. Intervals and calls become variables that `extra` binds.
    pub fn expr(&mut self, term: &Term, extra: &mut Vec<Builtin>) -> Expr {
        let span = term.span;
        let mut parts: Vec<Expr> = super::unpool::children(term).iter().map(|child| self.expr(child, extra)).collect();
        let expr = match term.kind {
            TermKind::Symbol(symbol) => Expr::Const(self.resolve(symbol)),
            TermKind::Variable(name) => Expr::Var(self.scope.variable(Some(name), span)),
            TermKind::Anonymous => Expr::Var(self.scope.variable(None, span)),
            TermKind::Function(name, _) => Expr::Function(Functor { name, negated: false }, parts.into()),
            TermKind::Unary(op, _) => match (op, parts.remove(0)) {
                (UnaryOp::Minus, Expr::Function(functor, arguments)) => {
                    Expr::Function(Functor { negated: !functor.negated, ..functor }, arguments)
                }
                (op, operand) => Expr::Unary(op, Box::new(operand), span),
            },
            TermKind::Chain(ref chain) => self.chain(parts, &chain.links, extra),
            TermKind::Interval(_) => {
                let range = |low, high| {
                    let slot = self.scope.fresh(span);
                    extra.push(Builtin::Range(slot, [low, high], span));
                    Expr::Var(slot)
                };
                parts.into_iter().reduce(range).expect("an interval has bounds")
            }
            TermKind::Call(name, _) => {
                let slot = self.scope.fresh(span);
                let name = self.callee(name, &mut parts);
                self.uses.calls.push((name, span));
                extra.push(Builtin::Call(slot, name, parts, span));
                Expr::Var(slot)
            }
            TermKind::Random(_) => Expr::Random(parts.into(), span),
            TermKind::Restarts => Expr::Restarts,
            TermKind::Pool(_) => unreachable!("pools are multiplied out first"),
        };
        expr.folded(self.symbols)
    }

    /// Applies operations from left to right. A long chain passes its value so far through variables that `extra`
    /// binds, so that no expression gets deep.
    fn chain(&mut self, operands: Vec<Expr>, links: &[Link], extra: &mut Vec<Builtin>) -> Expr {
        let mut operands = operands.into_iter();
        let mut value = operands.next().expect("a chain has operands");
        let mut depth = value.depth();
        for (link, operand) in links.iter().zip(operands) {
            if depth >= DEEPEST_CHAIN {
                let slot = self.scope.fresh(link.span);
                extra.push(Builtin::Compare(Comparison::Equal, Expr::Var(slot), value, link.span));
                value = Expr::Var(slot);
                depth = 1;
            }
            depth = 1 + depth.max(operand.depth());
            value = Expr::Binary(link.operator, Box::new([value, operand]), link.span).folded(self.symbols);
            if matches!(value, Expr::Const(_)) {
                depth = 1;
            }
        }
        value
    }

    /// A call of an unknown function goes to the context of the statement's part, with the name as its first argument.
    fn callee(&mut self, name: Name, arguments: &mut Vec<Expr>) -> Name {
        let context = self.program.sources.instance(self.scope.span).and_then(|instance| instance.context);
        let Some(context) = context.filter(|_| !self.program.functions.contains(&name)) else { return name };
        let text = self.symbols.text(name).to_owned();
        arguments.insert(0, Expr::Const(self.symbols.string(&text)));
        context
    }

    /// Replaces constants, and then the parameters of the statement's part.
    fn resolve(&mut self, symbol: Symbol) -> Symbol {
        let symbol = self.constants.apply(symbol, self.symbols);
        let Some(instance) = self.program.sources.instance(self.scope.span) else { return symbol };
        let arguments = instance.parameters.iter().copied().zip(instance.values.iter().copied());
        Constants::new(arguments.rev().collect()).apply(symbol, self.symbols)
    }

    /// Moves the operations in an expression to `extra`.
    pub fn flatten(&mut self, expr: Expr, span: Span, extra: &mut Vec<Builtin>) -> Expr {
        match expr {
            Expr::Const(_) | Expr::Var(_) | Expr::Any => expr,
            Expr::Function(functor, arguments) => Expr::Function(
                functor,
                arguments.into_iter().map(|argument| self.flatten(argument, span, extra)).collect(),
            ),
            operation => {
                let slot = self.scope.fresh(span);
                extra.push(Builtin::Compare(Comparison::Equal, Expr::Var(slot), operation, span));
                Expr::Var(slot)
            }
        }
    }

    /// Lowers a term to one without operations.
    pub fn pattern(&mut self, term: &Term, extra: &mut Vec<Builtin>) -> Expr {
        let expr = self.expr(term, extra);
        self.flatten(expr, term.span, extra)
    }

    pub fn tuple(&mut self, parts: Vec<Expr>) -> Expr {
        Expr::Function(Functor { name: self.symbols.name(""), negated: false }, parts.into()).folded(self.symbols)
    }

    /// An atom of the program as a term.
    pub fn reify(&mut self, functor: Functor, atom: &Atom) -> Expr {
        Expr::Function(functor, atom.args.as_slice().into()).folded(self.symbols)
    }

    pub fn atom(&mut self, atom: &ast::Atom, extra: &mut Vec<Builtin>) -> Atom {
        let args: Vec<Expr> = atom.arguments[0].iter().map(|term| self.pattern(term, extra)).collect();
        Atom {
            pred: self.program.user_pred(Signature { functor: atom.functor, arity: args.len() }),
            args,
            span: atom.span,
        }
    }

    /// Lowers an atom in which `_` matches anything.
    pub fn open_atom(&mut self, atom: &ast::Atom, extra: &mut Vec<Builtin>) -> Atom {
        fn open(expr: &mut Expr, term: &Term) {
            match &term.kind {
                TermKind::Anonymous => *expr = Expr::Any,
                TermKind::Function(_, terms) => expr.children_mut().iter_mut().zip(terms).for_each(|(e, t)| open(e, t)),
                TermKind::Unary(UnaryOp::Minus, operand) if matches!(expr, Expr::Function(..)) => open(expr, operand),
                _ => {}
            }
        }
        let mut lowered = self.atom(atom, extra);
        lowered.args.iter_mut().zip(&atom.arguments[0]).for_each(|(expr, term)| open(expr, term));
        self.uses.preds.push((lowered.pred, lowered.span));
        lowered
    }

    /// Lowers the atom of a literal that is counted or concluded. Under `not`, its `_` matches anything.
    pub fn literal_atom(&mut self, atom: &ast::Atom, negation: Negation, extra: &mut Vec<Builtin>) -> Atom {
        if negation == Negation::None { self.atom(atom, extra) } else { self.open_atom(atom, extra) }
    }

    /// The atom with a constant for each `_`, so that it can be a tuple. No program can write that constant.
    pub fn closed(&mut self, atom: &Atom) -> Atom {
        fn close(expr: &mut Expr, symbols: &mut Symbols) {
            if *expr == Expr::Any {
                let name = symbols.name("_");
                *expr = Expr::Const(symbols.function(Functor { name, negated: false }, &[]));
            }
            expr.children_mut().iter_mut().for_each(|child| close(child, symbols));
        }
        let mut closed = atom.clone();
        closed.args.iter_mut().for_each(|arg| close(arg, self.symbols));
        closed
    }

    /// Lowers a comparison or a truth value. A negated chain must have one link.
    pub fn test(&mut self, literal: &Literal, extra: &mut Vec<Builtin>) {
        let (negated, span) = (literal.negation == Negation::Not, literal.span);
        match &literal.kind {
            LiteralKind::Comparison(first, links) => {
                // The two links on a term must see the same value of an interval in it.
                let mut left = self.expr(first, extra);
                for (comparison, right) in links {
                    let (comparison, right) =
                        (if negated { comparison.negated() } else { *comparison }, self.expr(right, extra));
                    extra.push(Builtin::Compare(comparison, std::mem::replace(&mut left, right.clone()), right, span));
                }
            }
            LiteralKind::Boolean(value) if *value == negated => {
                extra.push(Builtin::Compare(
                    Comparison::NotEqual,
                    Expr::Const(Symbol::ZERO),
                    Expr::Const(Symbol::ZERO),
                    span,
                ));
            }
            LiteralKind::Boolean(_) | LiteralKind::Atom(..) => {}
        }
    }

    /// Adds a literal to a body.
    pub fn premise(&mut self, literal: &Literal, body: &mut Body) {
        let LiteralKind::Atom(atom, _) = &literal.kind else { return self.test(literal, &mut body.builtins) };
        let atom = self.open_atom(atom, &mut body.builtins);
        match literal.negation {
            Negation::None => body.positive.push(atom),
            negation => body.negative.push(Negative { atom, twice: negation == Negation::NotNot, projects: None }),
        }
    }

    pub fn condition(&mut self, literals: &[Literal]) -> Body {
        let mut body = Body::default();
        literals.iter().for_each(|literal| self.premise(literal, &mut body));
        body
    }

    /// An atom of a new predicate.
    pub fn helper(&mut self, role: Role, args: Vec<Expr>) -> Atom {
        Atom { pred: self.program.new_pred(role, args.len()), args, span: self.scope.span }
    }

    /// An atom over these slots that is a fact wherever the body could hold.
    pub fn possibly(&mut self, slots: &[Slot], body: Body) -> Result<Atom> {
        let atom = self.helper(Role::Context, variables(slots));
        self.program.preds[atom.pred.index()].needs_eager = true;
        self.emit(Head::Normal(atom.clone()), body)?;
        Ok(atom)
    }

    /// The error for the slots that are not bound, if there are any. It names each variable among them.
    pub fn unsafe_among(&self, slots: &[Slot], bound: &[bool]) -> Option<Error> {
        let unbound = slots.iter().filter(|&&slot| !bound[slot as usize]);
        let mut origins: Vec<_> = unbound.map(|&slot| self.scope.origins[slot as usize]).collect();
        origins.sort_by_key(|&(span, is_variable)| (!is_variable, span));
        origins.truncate(origins.partition_point(|&(_, is_variable)| is_variable).max(1));
        let sources = &self.program.sources;
        let error = |(span, _)| {
            let message = format!(
                "the variable `{}` is unsafe: expected it in a positive literal, or on one side of an `=` that binds it",
                sources.text(span)
            );
            Err(sources.error(ErrorKind::Unsafe, span, message))
        };
        Errors::gather(origins.into_iter().map(error)).err()
    }

    /// The slots of a rule that its body must bind.
    pub fn needed(head: &Head, body: &Body) -> Vec<Slot> {
        slots_of(|mut visit| {
            body.each_slot(&mut visit);
            match head {
                Head::Aggregate(_) | Head::Constraint => {}
                Head::External(atom, value) => {
                    atom.args.iter().chain([value]).for_each(|arg| arg.each_slot(&mut visit))
                }
                Head::Normal(atom) | Head::Choice(atom) | Head::Disjunct(atom) => atom.each_slot(&mut visit),
            }
        })
    }

    pub fn is_safe(&self, head: &Head, body: &Body) -> bool {
        let bound = safety::bound_by(body, self.scope.slots());
        Self::needed(head, body).iter().all(|&slot| bound[slot as usize])
    }

    /// Checks a rule and adds it to the program.
    pub fn emit(&mut self, head: Head, mut body: Body) -> Result<()> {
        let bound = safety::confine(&mut body, self.scope.slots(), self.symbols);
        if let Some(error) = self.unsafe_among(&Self::needed(&head, &body), &bound) {
            return Err(error);
        }
        for negative in &mut body.negative {
            if negative.atom.args.iter().any(|arg| arg.contains(&|part| *part == Expr::Any)) {
                let projected =
                    self.helper(Role::Helper, variables(&slots_of(|mut visit| negative.atom.each_slot(&mut visit))));
                let atom = std::mem::replace(&mut negative.atom, projected.clone());
                negative.projects = Some(Box::new(atom.clone()));
                self.push(Head::Normal(projected), Body::of(atom));
            }
        }
        if body.positive.len() > LONGEST_BODY && !matches!(head, Head::Disjunct(_)) {
            self.shorten(&head, &mut body);
        }
        self.push(head, body);
        Ok(())
    }

    /// Moves positive atoms to a chain of helpers, which pass on the variables that are still needed. A comparison joins
    /// the first piece that can make it, since it may be all that links the atoms there.
    fn shorten(&mut self, head: &Head, body: &mut Body) {
        let atoms = std::mem::take(&mut body.positive);
        let (mut first_use, mut last_use) = (vec![None; self.scope.slots()], vec![0; self.scope.slots()]);
        for (place, atom) in atoms.iter().enumerate() {
            atom.each_slot(&mut |slot| {
                first_use[slot as usize].get_or_insert(place / LONGEST_BODY);
                last_use[slot as usize] = place / LONGEST_BODY;
            });
        }
        let mut comparisons = vec![Vec::new(); atoms.len().div_ceil(LONGEST_BODY)];
        for comparison in body.builtins.extract_if(.., |builtin| matches!(builtin, Builtin::Compare(..))) {
            let slots = slots_of(|mut visit| comparison.each_slot(&mut visit));
            let number = slots.iter().filter_map(|&slot| first_use[slot as usize]).max().unwrap_or(0);
            slots.iter().for_each(|&slot| last_use[slot as usize] = number.max(last_use[slot as usize]));
            comparisons[number].push(comparison);
        }
        Self::needed(head, body).into_iter().for_each(|slot| last_use[slot as usize] = usize::MAX);
        let mut waiting = Vec::new();
        for (number, (atoms, comparisons)) in atoms.chunks(LONGEST_BODY).zip(comparisons).enumerate() {
            let positive = body.positive.drain(..).chain(atoms.iter().cloned()).collect();
            let mut piece = Body { positive, builtins: [waiting, comparisons].concat(), ..Body::default() };
            let bound = safety::bound_by(&piece, self.scope.slots());
            let slots = |builtin: &Builtin| slots_of(|mut visit| builtin.each_slot(&mut visit));
            let is_open = |builtin: &mut Builtin| slots(builtin).iter().any(|&slot| !bound[slot as usize]);
            waiting = piece.builtins.extract_if(.., is_open).collect();
            let awaited: Vec<Slot> = waiting.iter().flat_map(slots).collect();
            let mut live = slots_of(|mut visit| piece.each_slot(&mut visit));
            live.retain(|slot| last_use[*slot as usize] > number || awaited.contains(slot));
            let link = self.helper(Role::Helper, variables(&live));
            self.push(Head::Normal(link.clone()), piece);
            body.positive.push(link);
        }
        body.builtins.append(&mut waiting);
    }

    fn push(&mut self, head: Head, body: Body) {
        if let Some(atom) = head.atom() {
            self.program.preds[atom.pred.index()].defined = true;
        }
        let slots = Self::needed(&head, &body).last().map_or(0, |&slot| slot as usize + 1);
        let slots = if matches!(head, Head::Aggregate(_)) { self.scope.slots() } else { slots };
        self.program.rules.push(Rule { head, body, slots, span: self.scope.span });
    }
}
