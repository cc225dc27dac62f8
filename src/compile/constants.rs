//! `#const`: resolving the definitions, and applying them to ground terms.

use rustc_hash::FxHashMap;

use super::unpool::children;
use crate::base::Graph;
use crate::error::{ErrorKind, Result};
use crate::program::{Evaluator, Expr, Fault, Run};
use crate::symbol::{Functor, Name, Shape, Symbol, Symbols, term};
use crate::syntax::ast::{StatementKind, Term, TermKind};
use crate::syntax::{Sources, Syntax};

#[derive(Default)]
pub(super) struct Constants {
    pub values: FxHashMap<Name, Symbol>,
    /// The functions that have been rewritten so far.
    rewritten: FxHashMap<Symbol, Symbol>,
}

impl Constants {
    pub fn new(values: FxHashMap<Name, Symbol>) -> Self {
        Self { values, ..Self::default() }
    }

    pub fn resolve(syntax: &Syntax, symbols: &mut Symbols) -> Result<Self> {
        let definitions = definitions(syntax)?;
        let places: FxHashMap<Name, usize> = definitions.iter().enumerate().map(|(at, entry)| (entry.0, at)).collect();
        let mut graph = Graph::new(definitions.len());
        for (place, (_, term)) in definitions.iter().enumerate() {
            mentions(term, symbols, &mut |name| places.get(&name).into_iter().for_each(|&used| graph.add(place, used)));
        }
        let components = graph.components();
        let mut constants = Self::default();
        for members in components.members() {
            let (name, term) = definitions[members[0] as usize];
            if components.is_cyclic(members[0] as usize) {
                let message = format!("the constant `{}` is defined in terms of itself", symbols.text(name));
                return Err(syntax.sources.error(ErrorKind::Syntax, term.span, message));
            }
            let value = constants.evaluate(term, symbols, &syntax.sources)?;
            constants.values.insert(name, value);
        }
        Ok(constants)
    }

    fn evaluate(&mut self, term: &Term, symbols: &mut Symbols, sources: &Sources) -> Result<Symbol> {
        let mut parts = Vec::new();
        for child in children(term) {
            parts.push(self.evaluate(child, symbols, sources)?);
        }
        let mut value_of = |expr: Expr| {
            Evaluator { symbols, slots: &[], run: Run::default() }.symbol(&expr).map_err(|fault| match fault {
                Fault::Undefined(span) => sources.error(ErrorKind::Syntax, span, "this constant has no value"),
                Fault::Overflow(span) => crate::program::overflow(sources, span),
            })
        };
        match &term.kind {
            TermKind::Function(name, _) => Ok(symbols.function(Functor { name: *name, negated: false }, &parts)),
            TermKind::Unary(op, _) => value_of(Expr::Unary(*op, Box::new(Expr::Const(parts[0])), term.span)),
            TermKind::Chain(chain) => chain.links.iter().zip(&parts[1..]).try_fold(parts[0], |left, (link, &right)| {
                value_of(Expr::Binary(link.operator, Box::new([left, right].map(Expr::Const)), link.span))
            }),
            TermKind::Symbol(symbol) => Ok(self.apply(*symbol, symbols)),
            _ => Err(sources.error(ErrorKind::Syntax, term.span, "expected a term with exactly one value")),
        }
    }

    /// The term with the constants in it replaced.
    pub fn apply(&mut self, root: Symbol, symbols: &mut Symbols) -> Symbol {
        if self.values.is_empty() || root.small().is_some() {
            return root;
        }
        let mut todo = vec![root];
        while let Some(&symbol) = todo.last() {
            let waiting = todo.len();
            let result = match symbols.shape(symbol) {
                Shape::Function(Functor { name, negated: false }, []) => *self.values.get(&name).unwrap_or(&symbol),
                Shape::Function(functor, arguments) => {
                    let known = |argument: &Symbol| {
                        argument.small().map(|_| *argument).or(self.rewritten.get(argument).copied())
                    };
                    todo.extend(arguments.iter().filter(|argument| known(argument).is_none()));
                    if todo.len() > waiting {
                        continue;
                    }
                    let arguments: Vec<Symbol> = arguments.iter().filter_map(known).collect();
                    symbols.function(functor, &arguments)
                }
                _ => symbol,
            };
            self.rewritten.insert(symbol, result);
            todo.pop();
        }
        self.rewritten[&root]
    }
}

/// A pair of name and value for each constant.
pub(crate) fn constant_values(syntax: &Syntax) -> Result<Vec<term::Term>> {
    let mut symbols = syntax.symbols.clone();
    let mut values = Vec::from_iter(Constants::resolve(syntax, &mut symbols)?.values);
    values.sort_by_key(|&(name, _)| symbols.text(name));
    let pair = |(name, value)| term::Term::tuple([term::Term::constant(symbols.text(name)), symbols.export(value)]);
    Ok(values.into_iter().map(pair).collect())
}

/// The definition that counts for each name: the host's or one marked `[override]`, or else the program's.
fn definitions(syntax: &Syntax) -> Result<Vec<(Name, &Term)>> {
    let written = syntax.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Const { name, value, overrides } => Some((*name, value, 2 * u8::from(*overrides))),
        _ => None,
    });
    let mut all: Vec<_> = written.chain(syntax.constants.iter().map(|(name, value)| (*name, value, 1))).collect();
    all.sort_by_key(|&(name, _, rank)| (name, std::cmp::Reverse(rank)));
    let choose = |same: &[(Name, _, u8)]| match *same {
        [(name, _, rank), (_, again @ &Term { .. }, other), ..] if rank == other => {
            let message = format!("the constant `{}` is defined twice", syntax.symbols.text(name));
            Err(syntax.sources.error(ErrorKind::Syntax, again.span, message))
        }
        _ => Ok((same[0].0, same[0].1)),
    };
    all.chunk_by(|left, right| left.0 == right.0).map(choose).collect()
}

/// Visits the name of each constant in a term.
fn mentions(term: &Term, symbols: &Symbols, visit: &mut impl FnMut(Name)) {
    let TermKind::Symbol(root) = term.kind else {
        return children(term).iter().for_each(|child| mentions(child, symbols, visit));
    };
    let (mut todo, mut seen) = (vec![root], rustc_hash::FxHashSet::default());
    while let Some(symbol) = todo.pop() {
        match symbols.shape(symbol) {
            Shape::Function(functor, []) => visit(functor.name),
            Shape::Function(_, arguments) => todo.extend(arguments.iter().filter(|&&argument| seen.insert(argument))),
            _ => {}
        }
    }
}
