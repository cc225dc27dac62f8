//! All relations after a grounding, for other solvers to start from.

use super::atoms::AtomMap;
use super::database::Database;
use super::exchange::Exchange;
use super::instances::Instances;
use super::relation::{Relation, Status};
use crate::base::Buffer;
use crate::error::Result;
use crate::program::Fault;
use crate::symbol::Symbols;
use crate::syntax::Span;

pub(crate) struct Snapshot {
    symbols: Symbols,
    relations: Buffer<Relation>,
    instances: Instances,
    atoms: AtomMap,
    /// The operations that were undefined.
    undefined: Vec<Span>,
}

impl Database {
    /// Whether it has only the terms that all solvers of its program begin with.
    pub fn is_pristine(&self) -> bool {
        self.symbols.mark() == self.exchange.origin
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let share =
            |relation: &mut Relation| if relation.status == Status::Open { relation.clone() } else { relation.share() };
        let mut undefined: Vec<Span> = self.undefined.iter().copied().collect();
        undefined.sort_unstable();
        let relations = self.relations.iter_mut().map(share).collect();
        Snapshot {
            symbols: self.symbols.share(),
            relations,
            instances: self.instances.clone(),
            atoms: self.atoms.clone(),
            undefined,
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.symbols = snapshot.symbols.clone();
        self.relations = snapshot.relations.clone();
        self.instances = snapshot.instances.clone();
        self.atoms = snapshot.atoms.clone();
        self.exchange = Exchange::default();
        snapshot.undefined.iter().try_for_each(|&span| self.fault(Fault::Undefined(span), true))
    }
}
