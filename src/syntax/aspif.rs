//! clingo's intermediate format (Kaminski, Romero, Schaub and Wanko, *How to build your own ASP-based system?!*).
//!
//! Each line becomes statements that point to it. An atom takes the name under which it is shown, where that is
//! unambiguous, so that directives and explanations can speak of it. The others are `_atom(Text,Number)`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::aspif_lines::{Body, Line, Lines, Weighted};
use super::ast::{
    Aggregate, Atom, BodyItem, Comparison, Conditional, Element, Function, Guard, Head, Literal, LiteralKind, Negation,
    Signature, Statement, StatementKind, Term, TermKind,
};
use super::parser::{Output, Parser, check_limits, next_directive};
use super::source::{Source, Span};
use crate::base::{Account, Meter, reserve};
use crate::error::{ErrorKind, Result};
use crate::symbol::{Functor, Shape, Symbol, Symbols};

/// What a statement takes for each number of its line, at most.
const BYTES_PER_NUMBER: usize = size_of::<Element>() + 2 * size_of::<Term>();
const MODIFIERS: [&str; 6] = ["level", "sign", "factor", "init", "true", "false"];
/// Nothing can set a released external, so it is false.
const EXTERNAL_VALUES: [&str; 4] = ["free", "true", "false", "false"];

/// No program in clingo's language begins like this.
pub(super) fn is_aspif(text: &str) -> bool {
    text.strip_prefix("asp ").is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
}

struct Translation<'a> {
    source: &'a Source,
    symbols: &'a mut Symbols,
    meter: &'a mut Meter,
    /// The line at hand.
    span: Span,
    unnamed: Functor,
    names: FxHashMap<u32, Symbol>,
    /// For each term that is shown, the only atom on which that depends, or 0 if it always is. Otherwise `None`.
    shown: FxHashMap<Symbol, Option<u32>>,
    /// The predicates that have been declared.
    declared: FxHashSet<Signature>,
}

pub(super) fn read(source: &Source, id: u32, symbols: &mut Symbols, meter: &mut Meter, out: &mut Output) -> Result<()> {
    let unnamed = Functor { name: symbols.name("_atom"), negated: false };
    let (names, shown, declared) = Default::default();
    let span = Span { source: id, start: 0, end: 0 };
    let mut translation = Translation { source, symbols, meter, span, unnamed, names, shown, declared };
    translation.push(StatementKind::ShowSignature(None), out);
    translation.push(StatementKind::Defined(Signature { functor: unnamed, arity: 2 }), out);
    translation.each_line(Translation::note_name)?;
    translation.each_line(|translation, line| translation.translate(line, out))
}

impl Translation<'_> {
    fn each_line(&mut self, mut visit: impl FnMut(&mut Self, Line) -> Result<()>) -> Result<()> {
        let mut lines = Lines::new(self.source, self.span.source)?;
        while let Some((line, span)) = lines.next_line()? {
            self.span = span;
            visit(self, line)?;
            if self.meter.tick() {
                check_limits(self.meter, self.symbols, 0)?;
            }
        }
        check_limits(self.meter, self.symbols, 0)
    }

    fn note_name(&mut self, line: Line) -> Result<()> {
        let Line::Show { text, condition } = line else { return Ok(()) };
        let term = self.parse_term(text)?;
        // A classically negated name would bring a constraint with it.
        let is_name = matches!(self.symbols.shape(term), Shape::Function(functor, _)
            if !functor.negated && functor != self.unnamed && !self.symbols.text(functor.name).is_empty());
        let atom = match condition[..] {
            [] => Some(0),
            [literal] => u32::try_from(literal).ok().filter(|atom| !self.names.contains_key(atom)),
            _ => None,
        };
        let atom = atom.filter(|_| is_name && !self.shown.contains_key(&term));
        reserve(&mut self.shown, 1);
        reserve(&mut self.names, 1);
        if let Some(Some(earlier)) = self.shown.insert(term, atom) {
            self.names.remove(&earlier);
        }
        if let Some(atom @ 1..) = atom {
            self.names.insert(atom, term);
        }
        Ok(())
    }

    fn parse_term(&mut self, text: &str) -> Result<Symbol> {
        let source = Source::new(String::new(), text.to_owned())?;
        Parser::new(&source, 0, self.symbols, self.meter).sole_value().map_err(|error| match error.kind() {
            ErrorKind::Syntax => self.source.error(ErrorKind::Unsupported, self.span, "only terms can be shown"),
            _ => error,
        })
    }

    fn translate(&mut self, line: Line, out: &mut Output) -> Result<()> {
        let numbers = self.source.text[self.span.start as usize..self.span.end as usize].split(' ').count();
        self.meter.memory[Account::Program] += size_of::<Statement>() + numbers * BYTES_PER_NUMBER;
        match line {
            Line::Rule { is_choice, head, body } => {
                let rule = StatementKind::Rule { head: self.head(is_choice, &head), body: self.body(body) };
                self.push(rule, out);
            }
            Line::Minimize { priority, terms } => {
                // A priority counts even if it has no terms.
                let terms = terms.iter().map(|term| (term.weight, Some(term.literal))).chain([(0, None)]);
                for (place, (weight, literal)) in (0..).zip(terms) {
                    let tuple = [self.span.source.into(), self.span.start.into(), place];
                    let cost = StatementKind::Cost {
                        weight: self.integer(weight),
                        priority: Some(self.integer(priority)),
                        tuple: tuple.map(|number| self.integer(number)).into(),
                        body: self.conjunction(literal.as_slice()),
                    };
                    self.push(cost, out);
                }
            }
            Line::Project(atoms) => {
                for atom in atoms {
                    let atom = self.atom(atom);
                    self.push(StatementKind::ProjectAtom { atom, body: Vec::new() }, out);
                }
            }
            Line::Show { text, condition } => self.show(text, &condition, out)?,
            Line::External { atom, value } => {
                let (atom, value) = (self.atom(atom), Some(self.constant(EXTERNAL_VALUES[value])));
                self.push(StatementKind::External { atom, body: Vec::new(), value }, out);
            }
            Line::Assume(literals) => {
                for literal in literals {
                    let body = self.conjunction(&[-literal]);
                    self.push(StatementKind::Rule { head: Head::Disjunction(Vec::new()), body }, out);
                }
            }
            Line::Heuristic { modifier, atom, weight, priority, condition } => {
                let modifier = StatementKind::Modifier {
                    id: next_directive(out.directives)?,
                    atom: self.atom(atom),
                    body: self.conjunction(&condition),
                    weight: self.integer(weight),
                    priority: Some(self.integer(priority)),
                    modifier: self.constant(MODIFIERS[modifier]),
                };
                self.push(modifier, out);
            }
            Line::Edge { ends, condition } => {
                let (ends, body) = (ends.map(|node| self.integer(node)), self.conjunction(&condition));
                self.push(StatementKind::Edge { ends, body }, out);
            }
            Line::Comment => {}
        }
        Ok(())
    }

    fn show(&mut self, text: &str, condition: &[i32], out: &mut Output) -> Result<()> {
        let term = self.parse_term(text)?;
        let Some(number) = self.shown[&term] else {
            let (term, body) = (self.term(term), self.conjunction(condition));
            self.push(StatementKind::ShowTerm { term, body }, out);
            return Ok(());
        };
        let atom = self.named_atom(term);
        let signature = Signature { functor: atom.functor, arity: atom.arguments[0].len() };
        if self.declared.insert(signature) {
            self.push(StatementKind::ShowSignature(Some(signature)), out);
            self.push(StatementKind::Defined(signature), out);
        }
        if number == 0 {
            let literal = Literal { negation: Negation::None, kind: LiteralKind::Atom(atom, None), span: self.span };
            let head = Head::Disjunction(vec![Conditional { literal, condition: None }]);
            self.push(StatementKind::Rule { head, body: Vec::new() }, out);
        }
        Ok(())
    }

    fn push(&mut self, kind: StatementKind, out: &mut Output) {
        out.statements.push(Arc::new(Statement { kind, span: self.span }));
    }

    fn head(&mut self, is_choice: bool, atoms: &[u32]) -> Head {
        let span = self.span;
        let literals = atoms.iter().map(|&atom| self.literal(atom as i32));
        if !is_choice {
            return Head::Disjunction(literals.map(|literal| Conditional { literal, condition: None }).collect());
        }
        let elements = literals.map(|literal| Element { tuple: None, literal: Some(literal), condition: Vec::new() });
        Head::Aggregate(Aggregate { function: Function::Count, elements: elements.collect(), guards: Vec::new(), span })
    }

    fn body(&mut self, body: Body) -> Vec<BodyItem> {
        let (least, terms) = match body {
            Body::Conjunction(literals) => return self.conjunction(&literals),
            Body::Sum { least, terms } => (least, terms),
        };
        let element = |(place, Weighted { literal, weight })| Element {
            tuple: Some(vec![self.integer(weight), self.integer(place)]),
            literal: None,
            condition: vec![self.literal(literal)],
        };
        let elements = (0..).zip(terms).map(element).collect();
        let guards = vec![Guard { comparison: Comparison::GreaterEqual, term: self.integer(least) }];
        let sum = Aggregate { function: Function::SumPlus, elements, guards, span: self.span };
        vec![BodyItem::Aggregate(Negation::None, sum)]
    }

    fn conjunction(&mut self, literals: &[i32]) -> Vec<BodyItem> {
        literals.iter().map(|&literal| BodyItem::Literal(self.literal(literal))).collect()
    }

    fn literal(&mut self, literal: i32) -> Literal {
        let negation = if literal < 0 { Negation::Not } else { Negation::None };
        Literal { negation, kind: LiteralKind::Atom(self.atom(literal.unsigned_abs()), None), span: self.span }
    }

    fn atom(&mut self, number: u32) -> Atom {
        if let Some(&name) = self.names.get(&number) {
            return self.named_atom(name);
        }
        let arguments = vec![self.integer(self.span.source.into()), self.integer(number.into())];
        Atom { functor: self.unnamed, arguments: vec![arguments], span: self.span }
    }

    fn named_atom(&self, name: Symbol) -> Atom {
        let Shape::Function(functor, arguments) = self.symbols.shape(name) else { unreachable!("a name is an atom") };
        Atom { functor, arguments: vec![arguments.iter().map(|&each| self.term(each)).collect()], span: self.span }
    }

    fn integer(&mut self, value: i64) -> Term {
        let symbol = self.symbols.integer(value);
        self.term(symbol)
    }

    fn constant(&mut self, name: &str) -> Term {
        let functor = Functor { name: self.symbols.name(name), negated: false };
        let symbol = self.symbols.function(functor, &[]);
        self.term(symbol)
    }

    fn term(&self, symbol: Symbol) -> Term {
        Term { kind: TermKind::Symbol(symbol), span: self.span }
    }
}
