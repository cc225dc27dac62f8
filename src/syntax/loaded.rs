//! What the loads of a program have added up to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::{self, Part, Statement};
use super::facts::{Facts, NewFacts};
use super::source::Sources;
use crate::base::Pile;
use crate::error::Warning;
use crate::symbol::term::Term;
use crate::symbol::{Name, Symbols};

/// The host's definition of `@name(...)`.
pub(crate) type HostFunction = Arc<dyn Fn(&[Term]) -> std::result::Result<Vec<Term>, String> + Send + Sync>;

/// Statements that follow each other in one text, and wait until their part is asked for.
pub(crate) struct Block {
    pub part: Part,
    pub statements: Vec<Arc<Statement>>,
    /// Only in a text that was added to a solver, and for a part without parameters.
    pub facts: NewFacts,
    pub bytes: usize,
}

impl Block {
    pub fn is_empty(&self) -> bool {
        self.statements.is_empty() && self.facts.lists.is_empty()
    }
}

/// Everything that has been loaded into a program.
#[derive(Clone, Default)]
pub(crate) struct Syntax {
    pub sources: Sources,
    pub symbols: Symbols,
    /// Those that count: of `base`, of groups, and of the parts that have been asked for.
    pub statements: Pile<Arc<Statement>>,
    pub facts: Facts,
    pub blocks: Vec<Arc<Block>>,
    /// The source of each group, and the bytes that its statements take.
    pub groups: FxHashMap<String, (u32, usize)>,
    /// Whether it has `#include <incmode>.`
    pub is_incremental: bool,
    /// If the latest change to it has only added statements: the first source that they can be in.
    pub added_from: Option<u32>,
    /// The constants that the host has set, each name once.
    pub constants: Vec<(Name, ast::Term)>,
    pub warnings: Vec<Warning>,
    /// A tuple for each `#script` that has been kept: its language, its code, its file and its line.
    pub scripts: Vec<Term>,
    /// The number of the next directive.
    pub directives: u32,
}

impl Syntax {
    /// A copy with another table of symbols, which must begin with this one's.
    pub fn with_symbols(&self, symbols: Symbols) -> Self {
        Self {
            sources: self.sources.clone(),
            symbols,
            statements: self.statements.clone(),
            facts: self.facts.clone(),
            blocks: self.blocks.clone(),
            groups: self.groups.clone(),
            constants: self.constants.clone(),
            warnings: self.warnings.clone(),
            scripts: self.scripts.clone(),
            ..*self
        }
    }
}
