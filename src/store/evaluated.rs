//! The part of a program that follows from its facts alone, which one solver evaluates for all.
//!
//! It is evaluated before anything else. So a solver that takes it over is in the very state that evaluating would have
//! left it in, work included, and its run does not depend on who came first.

use std::sync::OnceLock;

use super::database::Database;
use super::exchange::{Evaluated, Exchange};
use crate::error::Result;
use crate::program::{Fault, PredId};
use crate::syntax::Span;

impl Database {
    /// To be called before evaluating. If another solver has done that, gives the instances that each rule had.
    pub fn take_evaluated(&mut self) -> Result<Vec<u64>> {
        if !self.is_pristine() {
            self.exchange = Exchange::default();
        }
        self.exchange.began = self.meter.work;
        let place = self.exchange.place.upgrade();
        let Some(evaluated) = place.as_deref().and_then(OnceLock::get) else { return Ok(Vec::new()) };
        (self.symbols, self.exchange) = (evaluated.symbols.clone(), Exchange::default());
        for (pred, relation) in &evaluated.relations {
            *self.relation_mut(*pred) = relation.clone();
        }
        self.meter.work += evaluated.work;
        evaluated.undefined.iter().try_for_each(|&span| self.fault(Fault::Undefined(span), true))?;
        Ok(evaluated.instances.clone())
    }

    /// To be called right after evaluating. What rests on a host function is not offered, since each solver calls
    /// those.
    pub fn offer_evaluated(&mut self, instances: impl Iterator<Item = u64>) {
        let Exchange { place, began, .. } = std::mem::take(&mut self.exchange);
        let Some(place) = place.upgrade().filter(|_| !self.host.has_called()) else { return };
        let relations = (0..).map(PredId).zip(self.relations.iter_mut()).filter(|(_, each)| each.is_deterministic);
        let relations = relations.map(|(pred, relation)| (pred, relation.share())).collect();
        let mut undefined: Vec<Span> = self.undefined.iter().copied().collect();
        undefined.sort_unstable();
        let (symbols, work) = (self.symbols.share(), self.meter.work - began);
        // Of two solvers that have evaluated at the same time, either will do.
        _ = place.set(Evaluated { symbols, relations, undefined, work, instances: instances.collect() });
    }
}
