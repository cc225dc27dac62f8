//! All instances that could derive an open atom, found top-down.
//!
//! Where a body leaves an argument of an open atom free, all possible atoms of that *pattern* need rows first. Patterns
//! may lead to each other, so their rules are applied until nothing is new, as in tabled resolution. That names
//! only atoms which can be derived. An atom that the body gives in full is named on suspicion, which saves all that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{Lits, Pattern, positives};
use super::probe::Prober;
use super::screen::Screen;
use crate::base::{Growable, reserve};
use crate::cdcl::Cdcl;
use crate::error::Result;
use crate::join::{Found, Join};
use crate::program::{Compiled, Head, Role, Values};
use crate::store::{Database, Status};
use crate::symbol::Symbol;

pub(super) struct Instance {
    pub rule: usize,
    pub slots: Vec<Symbol>,
    /// The negated literals of its positive body.
    pub positives: Lits,
}

/// All that looking for instances touches.
pub(super) struct Rules<'a> {
    pub prober: &'a mut Prober,
    pub program: &'a Compiled,
    pub db: &'a mut Database,
    pub cdcl: &'a mut Cdcl,
}

impl Rules<'_> {
    /// The literals of an instance's body. Those of the negative one are named if need be.
    pub fn body(&mut self, instance: &Instance) -> Result<Lits> {
        let (mut body, mut args) = (instance.positives.iter().map(|&lit| !lit).collect::<Lits>(), Vec::new());
        for negative in &self.program.rules[instance.rule].body.negative {
            self.db.instantiate(&negative.atom.args, &instance.slots, &mut args);
            let lit = self.prober.literal(negative.atom.pred, &args, self.program, self.db, self.cdcl)?;
            body.push(lit.with(negative.twice));
        }
        Ok(body)
    }

    fn screen(&mut self) -> Screen<'_> {
        Screen::new(&self.prober.triggers.by_head, self.program, self.db)
    }

    fn name_head(&mut self, instance: &Instance) -> Result<()> {
        let (Some(head), mut args) = (self.program.rules[instance.rule].head.atom(), Vec::new()) else { return Ok(()) };
        self.db.instantiate(&head.args, &instance.slots, &mut args);
        self.prober.resolve(head.pred, &args, self.program, self.db, self.cdcl).map(drop)
    }
}

#[derive(Default)]
pub(super) struct Candidates {
    /// For the patterns that have been tried: whether each of their possible atoms has a row.
    is_named: FxHashMap<Pattern, bool>,
    /// The instances that may still be looked at.
    pub allowance: u64,
}

impl Candidates {
    /// Lets the patterns that have failed be tried again.
    pub fn forget_failures(&mut self) {
        self.is_named.retain(|_, is_named| *is_named);
    }

    /// All instances that could derive an atom of the pattern, if they can be listed.
    pub fn all(&mut self, pattern: &Pattern, rules: &mut Rules) -> Result<Option<Vec<Instance>>> {
        loop {
            let mut wanted = Vec::new();
            let Some(instances) = self.known(pattern, false, &mut wanted, rules)? else { return Ok(None) };
            if wanted.is_empty() {
                return Ok(Some(instances));
            } else if !self.saturate(wanted, rules)? {
                return Ok(None);
            }
        }
    }

    /// Gives a row to every possible atom of the pattern. Tells whether that was possible.
    pub fn name_all(&mut self, pattern: Pattern, rules: &mut Rules) -> Result<bool> {
        let mut wanted = Vec::new();
        Ok(self.visit(pattern, false, &mut wanted, rules)? && self.saturate(wanted, rules)?)
    }

    /// Names an atom, or adds a pattern to those that are wanted. Tells whether there is hope of all its rows.
    fn visit(&self, pattern: Pattern, is_tabled: bool, wanted: &mut Vec<Pattern>, rules: &mut Rules) -> Result<bool> {
        let (role, args) = (rules.program.pred(pattern.0).role, pattern.1.iter().copied().collect::<Option<Vec<_>>>());
        match (role, args, self.is_named.get(&pattern)) {
            _ if rules.db.relation(pattern.0).status != Status::Open => {}
            // A value that is named after the aggregate has passed it would never be derived.
            (Role::Aggregate(aggregate), args, _) if aggregate.generates || args.is_none() => return Ok(false),
            (_, Some(args), _) if rules.db.find(pattern.0, &args).is_some() => {}
            (_, _, Some(true)) => {}
            (_, Some(args), _) if !is_tabled || matches!(role, Role::Aggregate(_)) => {
                if rules.screen().may_hold(pattern.clone()) {
                    rules.prober.resolve(pattern.0, &args, rules.program, rules.db, rules.cdcl)?;
                }
            }
            (_, _, Some(false)) => return Ok(false),
            (_, _, None) => wanted.push(pattern),
        }
        Ok(true)
    }

    /// Names the atoms of these patterns and of all that they lead to. Tells whether that has come to an end.
    fn saturate(&mut self, mut wanted: Vec<Pattern>, rules: &mut Rules) -> Result<bool> {
        let (mut patterns, mut seen, mut vars) = (Vec::new(), FxHashSet::default(), 0);
        let (mut todo, mut is_possible) = (Vec::new(), true);
        while is_possible {
            reserve(&mut seen, wanted.len());
            let known = patterns.len();
            patterns.extend(wanted.drain(..).filter(|pattern| seen.insert(pattern.clone())));
            todo.extend(known..patterns.len());
            // The latest patterns are the nearest to the facts, so each pass begins with them.
            if todo.is_empty() && std::mem::replace(&mut vars, rules.cdcl.trail.vars()) != vars {
                todo.extend(0..patterns.len());
            }
            let Some(place) = todo.pop() else { break };
            let instances = self.known(&patterns[place], true, &mut wanted, rules)?;
            instances.iter().flatten().try_for_each(|instance| rules.name_head(instance))?;
            is_possible = instances.is_some();
        }
        reserve(&mut self.is_named, patterns.len());
        self.is_named.extend(patterns.into_iter().map(|pattern| (pattern, is_possible)));
        Ok(is_possible)
    }

    /// The instances for a pattern whose positive atoms have rows, and the patterns that may have further ones.
    fn known(
        &mut self,
        pattern: &Pattern,
        is_tabled: bool,
        wanted: &mut Vec<Pattern>,
        rules: &mut Rules,
    ) -> Result<Option<Vec<Instance>>> {
        let (seed, by_head) = (pattern.1.iter().flatten().copied().collect::<Vec<_>>(), &rules.prober.triggers.by_head);
        let deriving: Vec<u32> = match seed.len() == pattern.1.len() {
            true => by_head.matching(pattern.0, &seed).collect(),
            false => by_head.all(pattern.0).into(),
        };
        if deriving.is_empty() && rules.program.pred(pattern.0).is_dormant {
            return Ok(None);
        }
        let (program, mut join, mut instances) = (rules.program, Join::default(), Vec::new());
        for rule in deriving.into_iter().map(|rule| rule as usize) {
            debug_assert!(!matches!(program.rules[rule].head, Head::Disjunct(_) | Head::External(..)));
            if !rules.screen().may_derive(&program.rules[rule], &pattern.1) {
                continue;
            }
            let plan = rules.prober.triggers.explanation(rule, &pattern.1, Values::ANY, program, rules.db);
            join.start(plan, &seed, rules.db);
            loop {
                let found = join.run(rules.db)?;
                self.allowance = self.allowance.saturating_sub(1);
                match found {
                    _ if self.allowance == 0 => return Ok(None),
                    Found::Match => {
                        let positives = positives(&program.rules[rule], &join, None, rules.db);
                        let can_hold = !positives.iter().any(|&lit| rules.cdcl.trail.is_fixed(lit));
                        instances.extend(can_hold.then(|| Instance { rule, slots: join.slots.clone(), positives }));
                    }
                    Found::Visit(pred)
                        if self.visit((pred, join.visited.as_slice().into()), is_tabled, wanted, rules)? => {}
                    Found::Visit(_) => return Ok(None),
                    _ => break,
                }
            }
        }
        Ok(Some(instances))
    }

    pub fn memory(&self) -> usize {
        self.is_named.memory()
    }
}
