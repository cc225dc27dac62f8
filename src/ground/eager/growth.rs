//! Grounding a layer into the engine that the program below is loaded in.
//!
//! The layer borrows the relations that it mentions, and appends rows to them. Rows from before keep their literals,
//! and their completion stays as it is. So every nogood still holds, provided that no new rule derives an old atom, and
//! that no old rule could see a new one (a splitting set: Lifschitz and Turner).

use super::domain::Domains;
use super::grounder::share_problem;
use super::repetition::{add_rows, changes_old_instance, has_doubtful_facts};
use super::rules::{External, RulePasses};
use crate::base::{Account, Buffer, Checkpoint};

use crate::engine::Engine;
use crate::error::Result;
use crate::ground::policy::Policy;
use crate::program::{Compiled, Layer, PredId, Role, Values};
use crate::store::{AtomRef, Database, Relation, Status};

pub(crate) struct Growth {
    pub layer: Layer,
    pub policy: Policy,
    checkpoint: Checkpoint,
    domains: Domains,
    rules: RulePasses,
    /// Those of the layer's predicates. The linked ones are here only while it runs.
    relations: Buffer<Relation>,
}

/// What a layer has added, beside rows.
pub(crate) struct Grown {
    pub engine: Engine,
    pub externals: Vec<External>,
    pub has_costs: bool,
    /// The new facts of the program's own predicates.
    pub facts: u64,
}

impl Growth {
    /// The engine must be on level 0, and all relations complete.
    pub fn new(layer: Layer, mut policy: Policy, mut engine: Engine, db: &mut Database) -> Self {
        let program = &layer.program;
        for link in &layer.links {
            let relation = db.relation_mut(link.below);
            relation.inherited = relation.rows.len();
            if layer.has_rules_for(link.own) {
                relation.unseal();
            }
        }
        for change in &layer.facts {
            let relation = db.relation_mut(change.pred);
            (relation.status, relation.is_deterministic) = (Status::Facts, true);
            add_rows(change, db);
        }
        if engine.propagators.objective.priorities.is_empty() {
            engine.stated = Default::default();
        }
        engine.reopen_problem();
        engine.cdcl.temporaries.are_wanted = false;
        policy.begin(&[], program, &db.meter);
        Self {
            checkpoint: Checkpoint::default(),
            domains: Domains::new(program),
            rules: RulePasses::new(engine),
            relations: program.preds.iter().map(|pred| Relation::new(pred.arity)).collect(),
            layer,
            policy,
        }
    }

    /// `None` if the layer does not stand on top after all, or is too large. The relations are then of no further use.
    pub fn run(&mut self, below: &Compiled, db: &mut Database) -> Result<Option<Grown>> {
        self.exchange_links(db);
        std::mem::swap(&mut self.relations, &mut db.relations);
        let is_grounded = self.ground(db);
        std::mem::swap(&mut self.relations, &mut db.relations);
        self.exchange_links(db);
        Ok(is_grounded?.then(|| self.finish(below, db)))
    }

    fn exchange_links(&mut self, db: &mut Database) {
        for link in &self.layer.links {
            std::mem::swap(&mut self.relations[link.own.index()], db.relation_mut(link.below));
        }
    }

    fn ground(&mut self, db: &mut Database) -> Result<bool> {
        let Self { layer: Layer { program, .. }, policy, checkpoint, domains, rules, .. } = self;
        let (mut passes, mut stands) = (checkpoint.resume(), true);
        passes.once(|| {
            stands = !(program.repeats_rules && has_doubtful_facts(program, db));
            Ok(())
        })?;
        if !stands {
            return Ok(false);
        }
        passes.once(|| domains.evaluate_facts(program, db, policy))?;
        passes.each(program.strata.len(), |stratum| domains.evaluate(&program.strata[stratum], program, db, policy))?;
        passes.once(|| {
            let is_unfit = |relation: &Relation| relation.is_redefined || relation.status == Status::Open;
            stands = domains.wide.is_none() && !db.relations.iter().any(is_unfit);
            stands = stands && !changes_old_instance(|_| true, &policy.efforts, program, db)?;
            Ok(())
        })?;
        if !stands {
            return Ok(false);
        }
        passes.once(|| rules.instantiate(program, db, policy))?;
        policy.end(&db.meter);
        if policy.has_lazy_rules() {
            return Ok(false);
        }
        passes.once(|| rules.translate(program, db))?;
        passes.repeat(|_| db.tick().map(|()| rules.translation.engine.propagate_next()))?;
        Ok(true)
    }

    fn finish(&mut self, below: &Compiled, db: &mut Database) -> Grown {
        let mut engine = std::mem::take(&mut self.rules.translation.engine);
        let mut facts = 0;
        let mut has_costs = self.relations[below.costs.index()].rows.len() > 0;
        for link in self.layer.links.iter().rev() {
            let old = db.relation(link.below).inherited;
            let relation = db.relation(link.below);
            if let Role::User(_) = below.pred(link.below).role {
                facts += (old..relation.rows.len()).filter(|&row| relation.is_certain(row)).count() as u64;
            }
            has_costs |= link.below == below.costs && db.relation(link.below).rows.len() > old;
            for row in (old..db.relation(link.below).lits.len() as u32).rev() {
                let atom = AtomRef { pred: link.below, row };
                db.atoms.add(db.lit(atom).var(), atom);
            }
        }
        for sink in below.sinks() {
            merge(&self.relations[sink.index()], sink, db, &mut engine);
        }
        let mut externals = std::mem::take(&mut self.rules.externals);
        for External { atom, .. } in &mut externals {
            let place = self.layer.links.partition_point(|link| link.own < atom.pred);
            atom.pred = self.layer.links[place].below;
        }
        db.meter.memory[Account::Eager] = 0;
        Grown { engine, externals, has_costs, facts }
    }
}

impl Grown {
    /// To be called once the costs are up to date.
    pub fn share_problem(&mut self, program: &Compiled, db: &Database) {
        share_problem(false, program, db, &mut self.engine);
    }
}

/// Adds the rows of a layer's own relation to one that no rule reads. A row that both have holds if either does.
fn merge(own: &Relation, pred: PredId, db: &mut Database, engine: &mut Engine) {
    if own.rows.len() == 0 {
        return;
    }
    let all = &mut db.relations[pred.index()];
    all.unseal();
    all.spell_out_facts();
    all.status = Status::Closed;
    for row in 0..own.rows.len() {
        let lit = own.lit(row);
        match all.rows.insert(own.rows.get(row)) {
            (_, true) => all.complete_row(lit, Values::UNASSIGNED),
            (row, false) => all.lits[row as usize] = engine.any([all.lit(row), lit]),
        }
    }
}
