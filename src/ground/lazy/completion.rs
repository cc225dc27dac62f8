//! Completion on demand, for the open atoms whose goals keep failing.
//!
//! The nogood of a failed goal speaks of one assignment. Completion says once and for all that the atom needs one of
//! its bodies, so that failure is seen by propagation and analysed step by step. That takes all instances that could
//! derive the atom. They are found top-down, and the attempt is given up if they are many or have no end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{Lits, positives};
use super::probe::Prober;
use super::support::Pattern;
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::join::{Found, Join};
use crate::limits::{Buffer, reserve};
use crate::program::{Compiled, Head, Role, Values, total};
use crate::store::{AtomRef, Database, Status};
use crate::symbol::Symbol;

/// How many atoms of one failed search are completed, starting from the goal.
const MOST_NOTED: usize = 256;
/// The instances that may be looked at for one atom, and the rules through which a pattern is followed.
const MOST_INSTANCES: u32 = 2000;
const DEEPEST: u32 = 4;
/// Completing `p(X) :- p(X+1).` names one atom after the other. Such a chain may be this much longer than any table.
const SPARE_GENERATIONS: u32 = 16;
/// Where each atom names several, the chain is a tree. One of its layers may be this much wider than all tables.
const SPARE_WIDTH: u32 = 16;

#[derive(Default)]
pub(super) struct Completion {
    due: Vec<AtomRef>,
    noted: FxHashSet<AtomRef>,
    /// For the patterns that have been tried: whether each of their possible atoms has a row.
    is_named: FxHashMap<Pattern, bool>,
    /// The instances that are left for the current atom.
    allowance: u32,
    /// For each variable: through how many completions in a row it came to be.
    generations: Buffer<u32>,
    /// For each generation: how many of its atoms have been completed.
    widths: Buffer<u32>,
}

impl Completion {
    /// Takes note of the open atoms among the patterns of a failed search.
    pub fn note<'a>(&mut self, patterns: impl Iterator<Item = &'a Pattern>, db: &Database) {
        for (pred, given) in patterns.take(MOST_NOTED).filter(|pattern| db.relation(pattern.0).status == Status::Open) {
            let args: Option<Vec<Symbol>> = given.iter().copied().collect();
            reserve(&mut self.noted, 1);
            self.due.extend(args.and_then(|args| db.find(*pred, &args)).filter(|&atom| self.noted.insert(atom)));
        }
    }

    /// Completes the noted atoms, until that has assigned something. One that a limit interrupts is left out.
    #[inline]
    pub fn run(&mut self, prober: &mut Prober, program: &Compiled, db: &mut Database, cdcl: &mut Cdcl) -> Result<()> {
        while let Some(atom) = self.due.pop_if(|_| cdcl.is_quiet()) {
            self.allowance = MOST_INSTANCES;
            self.generations.resize(cdcl.trail.vars(), 0);
            let generation = self.generations[db.lit(atom).var().index()];
            if !db.relation(atom.pred).is_certain(atom.row)
                && !cdcl.trail.is_fixed(!db.lit(atom))
                && self.admit(generation, db)
            {
                self.complete(atom, prober, program, db, cdcl)?;
                self.generations.resize(cdcl.trail.vars(), generation + 1);
            }
        }
        Ok(())
    }

    /// Counts one more completion in a generation, unless the atoms that completions name seem to have no end.
    fn admit(&mut self, generation: u32, db: &Database) -> bool {
        self.widths.resize(self.widths.len().max(generation as usize + 1), 0);
        let tables = || db.relations.iter().filter(|relation| relation.is_facts()).map(|table| table.rows.len());
        let width = &mut self.widths[generation as usize];
        let is_admitted = tables().any(|rows| generation < SPARE_GENERATIONS + rows)
            && (generation == 0 || *width < tables().fold(SPARE_WIDTH, u32::saturating_add));
        *width += u32::from(is_admitted);
        is_admitted
    }

    fn complete(
        &mut self,
        atom: AtomRef,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<()> {
        let (args, head) = (db.args(atom).to_vec(), db.lit(atom));
        if let Role::Aggregate(aggregate) = program.pred(atom.pred).role {
            // Without an element it would have its empty value.
            let Some((&bound, key)) = args.split_last() else { return Ok(()) };
            let mut pattern: Pattern = (aggregate.elements, key.iter().copied().map(Some).collect());
            pattern.1.resize(program.pred(aggregate.elements).arity, None);
            if !super::counter::holds(aggregate, total::empty(aggregate.function), bound, db)
                && self.name_all(&pattern, 0, prober, program, db, cdcl)?
            {
                let rows = db.matching(pattern.0, &pattern.1).to_vec();
                let elements = rows.into_iter().map(|row| db.relation(pattern.0).lit(row));
                cdcl.add_clause(&elements.chain([!head]).collect::<Vec<_>>());
            }
            return Ok(());
        }
        let pattern = (atom.pred, args.iter().copied().map(Some).collect());
        let Some(instances) = self.instances(&pattern, 0, prober, program, db, cdcl)? else { return Ok(()) };
        let mut clause = vec![!head];
        for Instance { rule, slots, positives } in instances {
            let (mut body, mut args) = (positives.iter().map(|&lit| !lit).collect::<Lits>(), Vec::new());
            for negative in &program.rules[rule].body.negative {
                db.instantiate(&negative.atom.args, &slots, &mut args);
                body.push(prober.literal(negative.atom.pred, &args, program, db, cdcl)?.with(negative.twice));
            }
            clause.push(cdcl.all(body));
        }
        cdcl.add_clause(&clause);
        Ok(())
    }

    /// Gives a row to every possible atom of the pattern. Tells whether that was possible.
    fn name_all(
        &mut self,
        pattern: &Pattern,
        depth: u32,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<bool> {
        if db.relation(pattern.0).status != Status::Open {
            return Ok(true);
        } else if matches!(program.pred(pattern.0).role, Role::Aggregate(aggregate) if aggregate.generates) {
            // A value that is named after the aggregate has passed it would never be derived.
            return Ok(false);
        } else if let Some(args) = pattern.1.iter().copied().collect::<Option<Vec<Symbol>>>() {
            return prober.resolve(pattern.0, &args, program, db, cdcl).map(|_| true);
        } else if let Some(&is_named) = self.is_named.get(pattern) {
            return Ok(is_named);
        } else if depth >= DEEPEST || matches!(program.pred(pattern.0).role, Role::Aggregate(_)) {
            return Ok(false);
        }
        reserve(&mut self.is_named, 1);
        self.is_named.insert(pattern.clone(), false);
        let Some(instances) = self.instances(pattern, depth + 1, prober, program, db, cdcl)? else { return Ok(false) };
        let mut args = Vec::new();
        for instance in instances {
            let Some(head) = program.rules[instance.rule].head.atom() else { continue };
            db.instantiate(&head.args, &instance.slots, &mut args);
            prober.resolve(head.pred, &args, program, db, cdcl)?;
        }
        self.is_named.insert(pattern.clone(), true);
        Ok(true)
    }

    /// All instances that could derive an atom of the pattern, if they can be listed.
    fn instances(
        &mut self,
        pattern: &Pattern,
        depth: u32,
        prober: &mut Prober,
        program: &Compiled,
        db: &mut Database,
        cdcl: &mut Cdcl,
    ) -> Result<Option<Vec<Instance>>> {
        let (seed, mut join, mut instances) =
            (pattern.1.iter().flatten().copied().collect::<Vec<_>>(), Join::default(), Vec::new());
        let by_head = &prober.triggers.by_head;
        let rules: Vec<u32> = if seed.len() == pattern.1.len() {
            by_head.matching(pattern.0, &seed).collect()
        } else {
            by_head.all(pattern.0).into()
        };
        if rules.is_empty() && program.pred(pattern.0).is_dormant {
            return Ok(None);
        }
        for rule in rules.into_iter().map(|rule| rule as usize) {
            debug_assert!(matches!(program.rules[rule].head, Head::Normal(_) | Head::Choice(_)));
            join.start(prober.triggers.explanation(rule, &pattern.1, Values::ANY, program, db), &seed, db);
            loop {
                let found = join.run(db)?;
                self.allowance = self.allowance.saturating_sub(1);
                match found {
                    _ if self.allowance == 0 => return Ok(None),
                    Found::Match => {
                        let positives = positives(&program.rules[rule], &join, None, db);
                        instances.push(Instance { rule, slots: join.slots.clone(), positives });
                    }
                    Found::Visit(pred) => {
                        if !self.name_all(&(pred, join.visited.as_slice().into()), depth, prober, program, db, cdcl)? {
                            return Ok(None);
                        }
                    }
                    _ => break,
                }
            }
        }
        Ok(Some(instances))
    }
}

struct Instance {
    rule: usize,
    slots: Vec<Symbol>,
    /// The negated literals of its positive body.
    positives: Lits,
}
