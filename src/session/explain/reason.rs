//! The members of explanations and repairs, as the host sees them.

use std::fmt;

use crate::error::Location;
use crate::program::{Compiled, Relaxed};
use crate::symbol::Symbols;
use crate::symbol::term::Term;
use crate::syntax::Span;

/// What a [`Reason`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReasonKind {
    /// One of the host's assumptions.
    Assumption,
    /// The value of an external atom, whether the host or the program has given it.
    External,
    /// An instance of an integrity constraint.
    Constraint,
    /// An instance of the bounds of a choice, or of an aggregate in a head.
    Bounds,
}

/// A member of an explanation or of a repair. It prints as one line, which begins with its location if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// What it is.
    pub kind: ReasonKind,
    /// For an assumption or an external: the atom and its value.
    pub literal: Option<(Term, bool)>,
    /// For an assumption: its position among them.
    pub position: Option<usize>,
    /// Where the statement is written. An assumption has none.
    pub location: Option<Location>,
    /// The statement as it is written, on one line. It is empty for an assumption.
    pub statement: String,
    /// For an instance: the names and values of the statement's global variables, in the order of the text. In a
    /// program part, its parameters come first.
    pub variables: Vec<(String, Term)>,
}

impl Reason {
    pub(super) fn assumption(position: usize, literal: (Term, bool)) -> Self {
        Self {
            kind: ReasonKind::Assumption,
            literal: Some(literal),
            position: Some(position),
            location: None,
            statement: String::new(),
            variables: Vec::new(),
        }
    }

    pub(super) fn external(literal: (Term, bool), span: Span, program: &Compiled) -> Self {
        Self { literal: Some(literal), ..Self::written(ReasonKind::External, span, program) }
    }

    pub(super) fn instance(constraint: &Relaxed, values: &[Term], program: &Compiled, symbols: &Symbols) -> Self {
        let kind = if constraint.is_choice { ReasonKind::Bounds } else { ReasonKind::Constraint };
        let part = program.sources.instance(constraint.span).into_iter();
        let parameters =
            part.flat_map(|part| part.parameters.iter().zip(part.values.iter().map(|&value| symbols.export(value))));
        let bindings = parameters.chain(constraint.variables.iter().zip(values.iter().cloned()));
        let variables = bindings.map(|(&name, value)| (symbols.text(name).to_owned(), value)).collect();
        Self { variables, ..Self::written(kind, constraint.span, program) }
    }

    fn written(kind: ReasonKind, span: Span, program: &Compiled) -> Self {
        let lines = program.sources.text(span).split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        Self {
            kind,
            literal: None,
            position: None,
            location: Some(program.sources.location(span)),
            statement: lines.collect::<Vec<_>>().join(" "),
            variables: Vec::new(),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.location.iter().try_for_each(|location| write!(out, "{location}: "))?;
        if let Some((atom, value)) = &self.literal {
            let kind = if self.kind == ReasonKind::External { "external" } else { "assumption" };
            return write!(out, "{kind} {atom} is {value}");
        }
        write!(out, "{}", self.statement)?;
        for (place, (name, value)) in self.variables.iter().enumerate() {
            write!(out, "{}{name}={value}", if place == 0 { " with " } else { ", " })?;
        }
        Ok(())
    }
}
