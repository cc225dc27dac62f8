//! Conversions between symbols, which belong to a table, and terms, which stand alone.

use rustc_hash::FxHashMap;

use super::symbols::{Functor, MAX_ARITY, Shape, Symbol, Symbols};
use super::term::{Term, TermView, is_identifier};
use crate::base::{Buffer, Headroom, catch_refusal, reserve};
use crate::error::{Error, ErrorKind, Result};

impl Symbols {
    /// The symbol of a term. Fails if a name in it could not be written in a program, or if it has too many arguments.
    pub fn import(&mut self, term: &Term) -> Result<Symbol> {
        let mut done: Buffer<Symbol> = Buffer::default();
        // Terms share their parts, and a walk that did not would take exponential time.
        let mut shared: FxHashMap<usize, Symbol> = FxHashMap::default();
        let mut todo = Buffer::filled((term, false), 1);
        while let Some((term, expanded)) = todo.pop() {
            if let Some(&symbol) = term.shared_address().and_then(|address| shared.get(&address)) {
                done.push(symbol);
                continue;
            }
            let symbol = match term.view() {
                TermView::Infimum => Symbol::INFIMUM,
                TermView::Supremum => Symbol::SUPREMUM,
                TermView::Integer(value) => self.integer(value),
                TermView::String(text) => self.string(text),
                TermView::Function { arguments, .. } if !expanded && !arguments.is_empty() => {
                    todo.push((term, true));
                    todo.extend(arguments.iter().rev().map(|argument| (argument, false)));
                    continue;
                }
                TermView::Function { name, arguments, negated } => {
                    check_function(name, arguments.len())?;
                    let functor = Functor { name: self.name(name), negated };
                    let start = done.len() - arguments.len();
                    let symbol = self.function(functor, &done[start..]);
                    done.truncate(start);
                    symbol
                }
            };
            if let Some(address) = term.shared_address().filter(|_| expanded) {
                reserve(&mut shared, 1);
                shared.insert(address, symbol);
            }
            done.push(symbol);
        }
        Ok(done[0])
    }

    /// The functor of an atom, with its arguments in place of `row`. The atom itself gets no symbol.
    pub fn import_parts(&mut self, atom: &Term, row: &mut Vec<Symbol>) -> Result<Functor> {
        let TermView::Function { name, arguments, negated } = atom.view() else {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("`{atom}` is not an atom")));
        };
        check_function(name, arguments.len())?;
        row.clear();
        for argument in arguments {
            row.push(match argument.view() {
                TermView::Integer(value) => self.integer(value),
                _ => self.import(argument)?,
            });
        }
        Ok(Functor { name: self.name(name), negated })
    }

    /// The term of a symbol.
    pub fn export(&self, symbol: Symbol) -> Term {
        self.exporter().term(symbol)
    }

    pub fn exporter(&self) -> Exporter<'_> {
        Exporter { symbols: self, terms: FxHashMap::default(), names: FxHashMap::default(), room: Headroom::default() }
    }
}

/// Fails if [`Symbols::import`] would.
pub(crate) fn check_names(term: &Term) -> Result<()> {
    catch_refusal(|| check_each_name(term))
}

fn check_each_name(term: &Term) -> Result<()> {
    let (mut todo, mut seen) = (Buffer::filled(term, 1), rustc_hash::FxHashSet::default());
    while let Some(term) = todo.pop() {
        reserve(&mut seen, usize::from(term.shared_address().is_some()));
        if let Some(name) = term.name().filter(|_| term.shared_address().is_none_or(|address| seen.insert(address))) {
            check_function(name, term.arguments().len())?;
            todo.extend(term.arguments());
        }
    }
    Ok(())
}

fn check_function(name: &str, arity: usize) -> Result<()> {
    if !name.is_empty() && !is_identifier(name) {
        let message = format!("{name:?} is not a name: one starts with a lower-case letter, as in `cabinet_1`");
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    if arity > MAX_ARITY {
        return Err(Error::new(ErrorKind::SizeLimit, format!("a term has more than {MAX_ARITY} arguments")));
    }
    Ok(())
}

/// Makes terms that share their names and their common parts.
pub(crate) struct Exporter<'a> {
    symbols: &'a Symbols,
    terms: FxHashMap<Symbol, Term>,
    names: FxHashMap<super::Name, std::sync::Arc<str>>,
    room: Headroom,
}

impl Exporter<'_> {
    pub fn term(&mut self, root: Symbol) -> Term {
        if let Some(term) = self.known(root) {
            return term;
        }
        let mut todo = Buffer::filled(root, 1);
        while let Some(&symbol) = todo.last() {
            let term = match self.symbols.shape(symbol) {
                Shape::Infimum => Term::infimum(),
                Shape::Supremum => Term::supremum(),
                Shape::Integer(value) => Term::integer(value),
                Shape::String(text) => {
                    self.room.make_term(self.symbols.text(text).len());
                    Term::string(self.symbols.text(text))
                }
                Shape::Function(functor, arguments) => {
                    let waiting = todo.len();
                    todo.extend(arguments.iter().copied().filter(|&argument| self.known(argument).is_none()));
                    if todo.len() > waiting {
                        continue;
                    }
                    self.function(functor, arguments)
                }
            };
            reserve(&mut self.terms, 1);
            self.terms.insert(symbol, term);
            todo.pop();
        }
        self.terms[&root].clone()
    }

    /// A function that need not be in the table, such as an atom.
    pub fn function(&mut self, functor: Functor, arguments: &[Symbol]) -> Term {
        self.apply(functor, arguments, |exporter, &argument| exporter.term(argument))
    }

    /// A function whose arguments are made of these parts.
    pub fn apply<T>(&mut self, functor: Functor, parts: &[T], mut argument: impl FnMut(&mut Self, &T) -> Term) -> Term {
        self.room.make_term(parts.len() * size_of::<Term>());
        reserve(&mut self.names, 1);
        let name = self.names.entry(functor.name).or_insert_with(|| self.symbols.text(functor.name).into()).clone();
        Term::from_parts(name, parts.iter().map(|part| argument(self, part)).collect(), functor.negated)
    }

    fn known(&self, symbol: Symbol) -> Option<Term> {
        symbol.small().map(Term::integer).or_else(|| self.terms.get(&symbol).cloned())
    }
}
