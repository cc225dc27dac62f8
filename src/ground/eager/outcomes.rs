//! The values that an aggregate can take, given its certain and its possible elements.

use rustc_hash::FxHashSet;

use crate::base::{Account, Buffer, Growable, reserve};
use crate::error::Result;
use crate::program::{Aggregate, Operand, PredId, total};
use crate::store::{Database, View};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Function};

/// Adds the atoms of an aggregate for one instance of its body. A limit may stop it, and it goes on afterwards.
#[derive(Default)]
pub(super) struct Outcomes {
    /// The key that `extremes` and `optional` are for.
    key: Option<Vec<Symbol>>,
    /// With no optional element, and then the least and the greatest.
    extremes: Option<[Operand; 3]>,
    optional: Buffer<Symbol>,
    job: Option<Job>,
}

struct Job {
    aggregate: Aggregate,
    can_be_certain: bool,
    bounds: Vec<Operand>,
    known: FxHashSet<i64>,
    /// How many optional elements have been added to the bounds.
    added: usize,
}

impl Outcomes {
    /// `given` is the key, followed by the bound unless the aggregate generates those.
    pub fn begin(
        &mut self,
        aggregate: Aggregate,
        given: &[Symbol],
        settled: bool,
        span: Span,
        db: &mut Database,
    ) -> Result<()> {
        let (key, bound) = given.split_at(given.len() - usize::from(!aggregate.generates));
        if self.key.as_deref() != Some(key) {
            self.measure(aggregate, key, span, db)?;
        }
        let bounds = match bound.first() {
            Some(&bound) => vec![total::operand(bound, &db.symbols)],
            None => self.extremes.iter().map(|extremes| extremes[0]).collect(),
        };
        let known = bounds
            .iter()
            .filter_map(|bound| if let Operand::Integer(value) = *bound { Some(value) } else { None })
            .collect();
        let added = if aggregate.generates { 0 } else { self.optional.len() };
        self.job = Some(Job { aggregate, can_be_certain: settled || aggregate.is_monotone(), bounds, known, added });
        Ok(())
    }

    fn measure(&mut self, aggregate: Aggregate, key: &[Symbol], span: Span, db: &mut Database) -> Result<()> {
        let function = aggregate.function;
        let rows: Buffer<u32> = match key {
            [] => (0..db.relation(aggregate.elements).rows.len()).collect(),
            _ => db.group(aggregate.elements, View::All, key).into(),
        };
        db.meter.work += rows.len() as u64;
        let (relation, symbols) = (db.relation(aggregate.elements), &db.symbols);
        let mut extremes = [total::empty(function); 3];
        self.optional.clear();
        let measured = rows.iter().try_for_each(|&row| {
            let (weight, certain) = (relation.rows.get(row)[key.len()], relation.is_certain(row));
            let lowers = function == Function::Min || total::addend(function, weight, symbols) < 0;
            self.optional.extend((!certain).then_some(weight));
            let changed = [certain, certain || lowers, certain || !lowers];
            for (extreme, _) in extremes.iter_mut().zip(changed).filter(|(_, changed)| *changed) {
                *extreme = total::add(function, *extreme, weight, symbols, span)?;
            }
            Ok(())
        });
        (self.key, self.extremes) = (Some(key.to_vec()), Some(extremes));
        measured.or_else(|fault| db.fault(fault, true))
    }

    /// Whether the instance that was begun could have this many values.
    pub fn may_have(&self, values: usize) -> bool {
        let Some(([_, Operand::Integer(least), Operand::Integer(greatest)], job)) =
            self.extremes.zip(self.job.as_ref())
        else {
            return false;
        };
        let most = if job.aggregate.function == Function::Count {
            self.optional.len()
        } else {
            1 << self.optional.len().min(30)
        };
        job.aggregate.generates && most >= values && greatest.abs_diff(least) >= values as u64
    }

    /// Finishes the instance that was begun, if there is one.
    pub fn emit(&mut self, pred: PredId, is_deterministic: bool, span: Span, db: &mut Database) -> Result<()> {
        let (Some(job), Some(key), Some([base, least, greatest])) = (&mut self.job, &self.key, self.extremes) else {
            return Ok(());
        };
        let Aggregate { function, comparison, .. } = job.aggregate;
        while let Some(&weight) = self.optional.get(job.added).filter(|_| db.meter.is_within_allowance()) {
            let sources = match function {
                Function::Sum | Function::SumPlus => 0..job.bounds.len(),
                Function::Count => job.bounds.len() - 1..job.bounds.len(),
                Function::Min | Function::Max => 0..1,
            };
            // Counting the bounds' memory before they are made keeps a sum that doubles within the limit.
            db.meter.memory[Account::Scratch] = 2 * (job.bounds.memory() + job.known.memory());
            let paid = db.pay(sources.len() as u64, span);
            db.meter.memory[Account::Scratch] = 0;
            paid?;
            reserve(&mut job.bounds, sources.len());
            reserve(&mut job.known, sources.len());
            for source in sources {
                match total::add(function, job.bounds[source], weight, &db.symbols, span) {
                    Ok(Operand::Integer(value)) if !job.known.insert(value) => {}
                    Ok(value) => job.bounds.extend((value != base).then_some(value)),
                    Err(fault) => db.fault(fault, true)?,
                }
            }
            job.added += 1;
        }
        let mut cells = key.clone();
        while let Some(&bound) = job.bounds.last() {
            db.pay(1, span)?;
            job.bounds.pop();
            let orders = [least, greatest].map(|extreme| total::order(extreme, bound, &db.symbols));
            let [low, high] = orders.map(|order| comparison.holds(order));
            let always = low && high && (comparison != Comparison::NotEqual || orders[0] == orders[1]);
            if low || high {
                cells.truncate(key.len());
                cells.push(bound.store(&mut db.symbols));
                db.relation_mut(pred).add_possible(&cells, always && job.can_be_certain, is_deterministic);
            }
        }
        self.job = None;
        Ok(())
    }
}
