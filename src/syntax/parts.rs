//! Program parts and groups: statements that join a program, or leave it, after it has been loaded.
//!
//! Each group, and each instance of a part, has a source of its own. So the span of a statement, or of any rule that is
//! compiled from it, tells where it belongs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ast::{
    self, Atom, Conditional, Directive, Head, Literal, LiteralKind, Negation, Part, Signature, Statement,
    StatementKind, TermKind,
};
use super::loaded::{Block, Syntax};
use super::parser::next_directive;
use super::source::{Instance, Span};
use crate::error::{Error, ErrorKind, Result};
use crate::symbol::Symbol;
use crate::symbol::term::Term;

impl Instance {
    pub(super) fn of(block: usize, part: &Part, values: Vec<Symbol>) -> Self {
        Self { block: Some(block), parameters: part.parameters.clone(), values, ..Self::default() }
    }
}

/// A rule for each row. They have no place in a text.
pub(super) fn fact_statements(signature: Signature, cells: &[Symbol]) -> impl Iterator<Item = Statement> {
    let (Signature { functor, arity }, span) = (signature, Span::default());
    (0..cells.len().checked_div(arity).unwrap_or(1)).map(move |row| {
        let terms = cells[row * arity..][..arity].iter().map(|&cell| ast::Term { kind: TermKind::Symbol(cell), span });
        let kind = LiteralKind::Atom(Atom { functor, arguments: vec![terms.collect()], span }, None);
        let literal = Literal { negation: Negation::None, kind, span };
        let head = Head::Disjunction(vec![Conditional { literal, condition: None }]);
        Statement { kind: StatementKind::Rule { head, body: Vec::new() }, span }
    })
}

impl Syntax {
    pub fn has_part(&self, name: &str, arity: usize) -> bool {
        (name, arity) == ("base", 0) || self.blocks_of(name, arity).next().is_some()
    }

    /// Their places.
    fn blocks_of(&self, name: &str, arity: usize) -> impl Iterator<Item = usize> {
        let is_wanted = move |part: &Part| self.symbols.text(part.name) == name && part.parameters.len() == arity;
        (0..self.blocks.len()).filter(move |&number| is_wanted(&self.blocks[number].part))
    }

    /// Adds the statements of a part, unless they are in already with these arguments. Gives the bytes that they take.
    pub(super) fn instantiate(&mut self, name: &str, arguments: &[Term], stage: Option<u32>) -> Result<usize> {
        let values = arguments.iter().map(|argument| self.symbols.import(argument)).collect::<Result<Vec<_>>>()?;
        let known: FxHashSet<usize> = self.sources.instances_with(&values).filter_map(|known| known.block).collect();
        let numbers: Vec<usize> = self.blocks_of(name, values.len()).filter(|number| !known.contains(number)).collect();
        let (round, mut bytes) = (self.sources.next_id()?, 0);
        for number in numbers {
            let block = Arc::clone(&self.blocks[number]);
            if block.is_empty() {
                continue;
            }
            let facts = block.facts.lists.iter().flat_map(|(signature, cells)| fact_statements(*signature, cells));
            let statements = block.statements.iter().map(|statement| Statement::clone(statement)).chain(facts);
            let instance = Instance { stage, round, ..Instance::of(number, &block.part, values.clone()) };
            self.add_instance(&block, instance, statements)?;
            bytes += block.bytes;
        }
        Ok(bytes)
    }

    pub(super) fn add_instance(
        &mut self,
        block: &Block,
        instance: Instance,
        statements: impl IntoIterator<Item = Statement>,
    ) -> Result<()> {
        let source = self.sources.push_instance(block.statements.first().map(|first| first.span.source), instance)?;
        for mut statement in statements {
            statement.span.source = source;
            if let StatementKind::Directive(Directive { id, .. }) | StatementKind::Modifier { id, .. } =
                &mut statement.kind
            {
                *id = next_directive(&mut self.directives)?;
            }
            self.statements.push(Arc::new(statement));
        }
        Ok(())
    }

    pub fn has_group(&self, name: &str) -> bool {
        self.groups.contains_key(name)
    }

    /// Gives the bytes that its statements took.
    pub(super) fn remove_group(&mut self, name: &str) -> Result<usize> {
        let Some((source, bytes)) = self.groups.remove(name) else {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no group `{name}`")));
        };
        self.statements.extract(|statement| statement.span.source == source);
        self.warnings.retain(|warning| warning.location().is_none_or(|place| place.file != name));
        let before = self.sources.memory();
        self.sources.release(source);
        Ok(bytes + before - self.sources.memory())
    }
}
