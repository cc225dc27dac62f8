//! Program parts and groups: statements that join a program, or leave it, after it has been loaded.
//!
//! Each group, and each instance of a part, has a source of its own. So the span of a statement, or of any rule that is
//! compiled from it, tells where it belongs.

use std::sync::Arc;

use super::ast::{Directive, Statement, StatementKind};
use super::loaded::{Block, Syntax};
use super::parser::next_directive;
use super::source::Instance;
use crate::error::{Error, ErrorKind, Result};
use crate::symbol::term::Term;

impl Syntax {
    pub fn has_part(&self, name: &str, arity: usize) -> bool {
        (name, arity) == ("base", 0) || self.blocks_of(name, arity).next().is_some()
    }

    fn blocks_of(&self, name: &str, arity: usize) -> impl Iterator<Item = &Arc<Block>> {
        let is_wanted = move |block: &&Arc<Block>| {
            self.symbols.text(block.part.name) == name && block.part.parameters.len() == arity
        };
        self.blocks.iter().filter(is_wanted)
    }

    /// Adds the statements of a part, unless they are in already with these arguments. Gives the bytes that they take.
    pub(super) fn instantiate(&mut self, name: &str, arguments: &[Term], stage: u32) -> Result<usize> {
        let blocks: Vec<Arc<Block>> = self.blocks_of(name, arguments.len()).cloned().collect();
        let values = arguments.iter().map(|argument| self.symbols.import(argument)).collect::<Result<Vec<_>>>()?;
        let (part, mut bytes) = (self.symbols.name(name), 0);
        if self.sources.instances().any(|known| known.part == part && known.values == values) {
            return Ok(0);
        }
        for block in blocks.iter().filter(|block| !block.statements.is_empty()) {
            let instance = Instance { part, parameters: block.part.parameters.clone(), values: values.clone(), stage };
            let source = self.sources.push_instance(block.statements[0].span.source, instance)?;
            for mut statement in block.statements.iter().map(|statement| Statement::clone(statement)) {
                statement.span.source = source;
                if let StatementKind::Directive(Directive { id, .. }) | StatementKind::Modifier { id, .. } =
                    &mut statement.kind
                {
                    *id = next_directive(&mut self.directives)?;
                }
                self.statements.push(Arc::new(statement));
            }
            bytes += block.bytes;
        }
        Ok(bytes)
    }

    pub fn has_group(&self, name: &str) -> bool {
        self.groups.contains_key(name)
    }

    /// Gives the bytes that its statements took.
    pub(super) fn remove_group(&mut self, name: &str) -> Result<usize> {
        let Some((source, bytes)) = self.groups.remove(name) else {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("there is no group `{name}`")));
        };
        self.statements.remove_from(0, |statement| statement.span.source == source);
        self.warnings.retain(|warning| warning.location().is_none_or(|place| place.file != name));
        let before = self.sources.memory();
        self.sources.release(source);
        Ok(bytes + before - self.sources.memory())
    }
}
