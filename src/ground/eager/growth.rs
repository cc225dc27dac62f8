//! Grounding a layer into the engine that the program below is loaded in.
//!
//! The layer borrows the relations that it mentions, and appends rows to them. Rows from before keep their literals,
//! and their completion stays as it is. So every nogood still holds, provided that no new rule derives an old atom, and
//! that no old rule could see a new one (a splitting set: Lifschitz and Turner).

use super::domain::Domains;
use super::grounder::share_problem;
use super::reopen::unseal;
use super::rules::{External, RulePasses};
use super::vetting::Vetting;
use crate::base::{Account, Buffer, Checkpoint};
use crate::engine::Engine;
use crate::error::{ErrorKind, Result};
use crate::ground::policy::{Due, Policy};
use crate::program::{Compiled, Layer, PredId, Role, Values};
use crate::store::{AtomRef, Database, Relation, Status};

pub(crate) struct Growth {
    pub layer: Layer,
    pub policy: Policy,
    checkpoint: Checkpoint,
    domains: Domains,
    rules: RulePasses,
    /// Whether the engine has got some of it.
    pub is_loading: bool,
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
        for (rule, effort) in program.rules.iter().zip(policy.efforts.iter_mut()) {
            if program.repeats_rules || program.contradicted_by(rule).is_some() {
                effort.due = Due::New;
            }
        }
        for relation in layer.links.iter().map(|link| link.below) {
            let relation = db.relation_mut(relation);
            relation.inherited = Some(relation.rows.len());
        }
        db.undo_changes(0);
        if engine.propagators.objective.priorities.is_empty() {
            engine.stated = Default::default();
        }
        engine.reopen_problem();
        engine.cdcl.temporaries.are_wanted = false;
        policy.begin(&[], program, db);
        Self {
            checkpoint: Checkpoint::default(),
            domains: Domains::new(program),
            rules: RulePasses::new(engine),
            is_loading: false,
            relations: program.preds.iter().map(|pred| Relation::new(pred.arity)).collect(),
            layer,
            policy,
        }
    }

    /// `None` if the layer does not stand on top after all, or is too large. The relations then keep the rows that
    /// it has found, for a grounding of the whole program.
    pub fn run(&mut self, below: &Compiled, db: &mut Database) -> Result<Option<Grown>> {
        self.exchange_links(db);
        std::mem::swap(&mut self.relations, &mut db.relations);
        let is_grounded = self.ground(db);
        std::mem::swap(&mut self.relations, &mut db.relations);
        self.exchange_links(db);
        match is_grounded {
            // Whether an overflow counts is for that to say.
            Err(error) if error.kind() == ErrorKind::Overflow => Ok(None),
            is_grounded => Ok(is_grounded?.then(|| self.finish(below, db))),
        }
    }

    pub fn take_engine(&mut self) -> Engine {
        std::mem::take(&mut self.rules.translation.engine)
    }

    fn exchange_links(&mut self, db: &mut Database) {
        for link in &self.layer.links {
            std::mem::swap(&mut self.relations[link.own.index()], db.relation_mut(link.below));
        }
    }

    fn ground(&mut self, db: &mut Database) -> Result<bool> {
        let Self { layer: Layer { program, .. }, policy, checkpoint, domains, rules, is_loading, .. } = self;
        let (mut passes, mut stands) = (checkpoint.resume(), true);
        passes.once(|| {
            for stratum in &program.strata {
                let has_new_facts = |pred: &PredId| !db.relation(*pred).has_table(program.facts.get(pred));
                if !stratum.rules.is_empty() || stratum.preds.iter().any(has_new_facts) {
                    unseal(stratum, program, db);
                }
            }
            domains.vetting = Vetting::new(true, !program.repeats_rules, program, db);
            Ok(())
        })?;
        passes.once(|| domains.run(program, db, policy).map(|obstacle| stands = obstacle.is_none()))?;
        if !(stands && domains.vetting.engine_stands) {
            return Ok(false);
        }
        passes.once(|| rules.instantiate(program, db, policy))?;
        policy.end(&db.meter);
        if policy.has_lazy_rules() {
            return Ok(false);
        }
        *is_loading = true;
        passes.once(|| rules.translate(program, db))?;
        passes.repeat(|_| db.tick().map(|()| rules.translation.engine.propagate_next()))?;
        Ok(true)
    }

    fn finish(&mut self, below: &Compiled, db: &mut Database) -> Grown {
        let mut engine = self.take_engine();
        let mut facts = 0;
        let mut has_costs = self.relations[below.costs.index()].rows.len() > 0;
        for link in self.layer.links.iter().rev() {
            let old = db.relation(link.below).new_rows().start;
            let relation = db.relation(link.below);
            if let Role::User(_) = below.pred(link.below).role {
                facts += (old..relation.rows.len()).filter(|&row| relation.is_certain(row)).count() as u64;
            }
            has_costs |= link.below == below.costs && db.relation(link.below).rows.len() > old;
            for row in (old..db.relation(link.below).lits.len() as u32).rev() {
                let atom = AtomRef { pred: link.below, row };
                db.atoms.add(db.lit(atom).var(), atom);
            }
            db.relation_mut(link.below).settle();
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
        let (place, is_new) = all.rows.insert(own.rows.get(row));
        if is_new {
            all.complete_row(lit, Values::UNASSIGNED);
        } else {
            all.lits[place as usize] = engine.any([all.lit(place), lit]);
        }
        all.certain[place as usize] |= own.is_certain(row);
    }
    all.settle();
}
