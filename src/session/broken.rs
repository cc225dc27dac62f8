//! The rule instance behind a conflict.
//!
//! No nogood remembers where it came from, which would cost every run memory. So the instance is looked for afterwards,
//! by a join from the conflict's latest atoms: a constraint whose body holds, or an aggregate whose elements contradict
//! it. A conflict in a learned nogood or in a definition breaks neither. Then it is the instance that has forced one of
//! the conflict's literals, which is the one that breaks when that literal is flipped.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::base::Lit;
use crate::cdcl::Trail;
use crate::error::Result;
use crate::join::{Faults, Join, Match, Planner, rule_premises};
use crate::program::{Atom, Builtin, Compiled, Head, PredId, Role, Rule, total};
use crate::store::{AtomRef, Database, Dispatch, Status};
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Function};

/// So many of the conflict's literals are flipped, and so many atoms that share a variable are started from.
const MOST_FLIPPED: usize = 8;
const MOST_SHARING: usize = 16;
/// The steps that all joins for one conflict may take.
const MOST_STEPS: u64 = 1 << 16;
/// What a plan counts as.
const STEPS_PER_PLAN: u64 = 256;
/// How many helper predicates, one within the other, are put back in terms of the program's.
const DEEPEST: usize = 4;

/// Which rules an atom can be in.
#[derive(Default)]
pub(super) struct Occurrences {
    constraints: Dispatch,
    /// The first rule of each predicate that compiling has made up.
    definitions: FxHashMap<PredId, usize>,
    /// The aggregates over each predicate of elements.
    aggregates: FxHashMap<PredId, Vec<PredId>>,
}

impl Occurrences {
    pub fn new(program: &Compiled) -> Self {
        let mut found = Self::default();
        let calls = |rule: &Rule| rule.body.builtins.iter().any(|builtin| matches!(builtin, Builtin::Call(..)));
        for (number, rule) in
            program.rules.iter().enumerate().filter(|(_, rule)| !program.has_test(rule) && !calls(rule))
        {
            if rule.head == Head::Constraint && rule.span != Span::default() {
                rule.body.atoms().for_each(|atom| found.constraints.add(atom, number as u32));
            }
            let Some(head) = rule.head.atom() else { continue };
            let role = program.pred(head.pred).role;
            if !matches!(role, Role::User(_)) && !found.definitions.contains_key(&head.pred) {
                found.definitions.insert(head.pred, number);
                if let Role::Aggregate(aggregate) = role {
                    found.aggregates.entry(aggregate.elements).or_default().push(head.pred);
                }
            }
        }
        found
    }
}

pub(super) struct Broken {
    pub span: Span,
    /// The literals of its body that are of the program's predicates.
    pub literals: Vec<String>,
}

/// The positive atoms of an instance, and the predicates and arguments of its negative ones.
struct Instance {
    positive: Vec<AtomRef>,
    negative: Vec<(PredId, Vec<Symbol>)>,
}

struct Finder<'a> {
    occurrences: &'a Occurrences,
    program: &'a Compiled,
    db: &'a mut Database,
    trail: &'a Trail,
    /// A false literal that counts as true.
    flipped: Option<Lit>,
    steps: u64,
}

/// For the conflict that the trail has.
pub(super) fn find(
    occurrences: &Occurrences,
    program: &Compiled,
    db: &mut Database,
    trail: &Trail,
) -> Result<Option<Broken>> {
    let mut lits = trail.conflict().unwrap_or_default().to_vec();
    lits.retain(|lit| lit.var() != Lit::TRUE.var());
    lits.sort_unstable_by_key(|&lit| Reverse(trail.place_of(lit)));
    lits.truncate(MOST_FLIPPED);
    let mut finder = Finder { occurrences, program, db, trail, flipped: None, steps: MOST_STEPS };
    let as_they_are = lits.iter().take(2).map(|&lit| (lit, None));
    for (lit, flipped) in as_they_are.chain(lits.iter().map(|&lit| (lit, Some(lit)))) {
        finder.flipped = flipped;
        let atoms: Vec<AtomRef> = finder.db.atoms.of(lit.var()).take(MOST_SHARING).collect();
        for atom in atoms {
            if let Some(broken) = finder.constraint_with(atom)? {
                return Ok(Some(broken));
            } else if let Some(broken) = finder.aggregate_with(atom)? {
                return Ok(Some(broken));
            }
        }
    }
    Ok(None)
}

impl Finder<'_> {
    fn truth(&self, atom: AtomRef) -> Option<bool> {
        let lit = self.db.lit(atom);
        match self.flipped {
            Some(flipped) if flipped.var() == lit.var() => Some(flipped == lit),
            _ => (!self.trail.is_unassigned(lit)).then(|| self.trail.is_true(lit)),
        }
    }

    fn constraint_with(&mut self, atom: AtomRef) -> Result<Option<Broken>> {
        let (program, args) = (self.program, self.db.args(atom).to_vec());
        let mut rules: Vec<u32> = self.occurrences.constraints.matching(atom.pred, &args).collect();
        rules.dedup();
        for rule in rules.into_iter().map(|number| &program.rules[number as usize]) {
            let is_true = self.truth(atom) == Some(true);
            let negative =
                rule.body.negative.iter().filter(|negative| negative.twice == is_true).map(|each| &each.atom);
            for seed in
                rule.body.positive.iter().filter(|_| is_true).chain(negative).filter(|seed| seed.pred == atom.pred)
            {
                if let Some(instance) =
                    self.instance(rule, seed, &args, |finder, instance| finder.holds(rule, instance))?
                {
                    let mut literals = Vec::new();
                    self.describe(rule, instance, DEEPEST, &mut literals)?;
                    return Ok(Some(Broken { span: rule.span, literals }));
                }
            }
        }
        Ok(None)
    }

    fn holds(&self, rule: &Rule, instance: &Instance) -> bool {
        let negative = |(pred, args): &(PredId, Vec<Symbol>)| match self.db.find(*pred, args) {
            Some(atom) => self.truth(atom),
            None => (self.db.relation(*pred).status != Status::Open).then_some(false),
        };
        instance.positive.iter().all(|&atom| self.truth(atom) == Some(true))
            && instance
                .negative
                .iter()
                .zip(&rule.body.negative)
                .all(|(atom, written)| negative(atom) == Some(written.twice))
    }

    fn aggregate_with(&mut self, element: AtomRef) -> Result<Option<Broken>> {
        let (program, occurrences) = (self.program, self.occurrences);
        let Role::Elements { key: length, function } = program.pred(element.pred).role else { return Ok(None) };
        let key = self.db.args(element)[..length].to_vec();
        let Some([least, most]) = self.range(element.pred, &key, function) else { return Ok(None) };
        for &pred in occurrences.aggregates.get(&element.pred).into_iter().flatten() {
            let Role::Aggregate(aggregate) = program.pred(pred).role else { continue };
            for atom in self.group(pred, &key) {
                let Some(bound) = self.db.symbols.as_integer(self.db.args(atom)[length]) else { continue };
                let [low, high] = [least, most].map(|total| aggregate.comparison.holds(total.cmp(&bound.into())));
                let straddles = aggregate.comparison == Comparison::NotEqual && (least..most).contains(&bound.into());
                if low == high && !straddles && self.truth(atom) == Some(!low) {
                    let mut literals = Vec::new();
                    self.expand(atom, DEEPEST, &mut literals)?;
                    return Ok(Some(Broken { span: program.rules[occurrences.definitions[&pred]].span, literals }));
                }
            }
        }
        Ok(None)
    }

    fn group(&mut self, pred: PredId, key: &[Symbol]) -> Vec<AtomRef> {
        let given: Vec<_> = (0..self.program.pred(pred).arity).map(|column| key.get(column).copied()).collect();
        self.db.matching(pred, &given).iter().map(|&row| AtomRef { pred, row }).collect()
    }

    /// The least and the most that a count or a sum can still come to.
    fn range(&mut self, elements: PredId, key: &[Symbol], function: Function) -> Option<[i128; 2]> {
        if matches!(function, Function::Min | Function::Max) || self.steps == 0 {
            return None;
        }
        let [mut least, mut most] = [0i128; 2];
        for atom in self.group(elements, key) {
            let weight = self.db.args(atom).get(key.len()).copied().unwrap_or(Symbol::ZERO);
            let weight = i128::from(total::addend(function, weight, &self.db.symbols));
            let truth = self.truth(atom);
            if truth == Some(true) || truth.is_none() && weight < 0 {
                least += weight;
            }
            if truth == Some(true) || truth.is_none() && weight > 0 {
                most += weight;
            }
        }
        // Further elements of an open predicate may have no rows yet.
        Some([least, if self.db.relation(elements).status == Status::Open { i128::MAX } else { most }])
    }

    /// The first instance of the rule that has the seed with these arguments, and is wanted.
    fn instance(
        &mut self,
        rule: &Rule,
        seed: &Atom,
        args: &[Symbol],
        is_wanted: impl Fn(&Self, &Instance) -> bool,
    ) -> Result<Option<Instance>> {
        let Some(steps) = self.steps.checked_sub(STEPS_PER_PLAN) else { return Ok(None) };
        self.steps = steps;
        let premises =
            rule_premises(rule, self.db, |place, atom| Some(Match { distinct: true, ..Match::possible(atom, place) }));
        let plan = Planner::new(premises, rule.slots, rule.span, self.db).seeded(&seed.args).finish(None, Faults::None);
        let mut join = Join::default();
        join.start(&plan, args, self.db);
        while join.next_within(&mut self.steps, self.db)? {
            let positive =
                rule.body.positive.iter().zip(&join.rows).map(|(atom, &row)| AtomRef { pred: atom.pred, row });
            let mut instance = Instance { positive: positive.collect(), negative: Vec::new() };
            for negative in &rule.body.negative {
                let mut args = Vec::new();
                self.db.instantiate(&negative.atom.args, &join.slots, &mut args);
                instance.negative.push((negative.atom.pred, args));
            }
            if is_wanted(self, &instance) {
                return Ok(Some(instance));
            }
        }
        Ok(None)
    }

    fn describe(&mut self, rule: &Rule, instance: Instance, depth: usize, literals: &mut Vec<String>) -> Result<()> {
        for atom in instance.positive {
            let args = self.db.args(atom).to_vec();
            self.add("", atom.pred, &args, literals);
            self.expand(atom, depth, literals)?;
        }
        for ((pred, args), written) in instance.negative.iter().zip(&rule.body.negative) {
            self.add(if written.twice { "not not " } else { "not " }, *pred, args, literals);
        }
        Ok(())
    }

    fn add(&self, sign: &str, pred: PredId, args: &[Symbol], literals: &mut Vec<String>) {
        if let Role::User(signature) = self.program.pred(pred).role
            && !self.program.is_symbolic(pred)
        {
            let literal = format!("{sign}{}", self.db.symbols.exporter().function(signature.functor, args));
            if !literals.contains(&literal) {
                literals.push(literal);
            }
        }
    }

    /// Adds the literals that an atom of a made-up predicate stands for, if it is one.
    fn expand(&mut self, atom: AtomRef, depth: usize, literals: &mut Vec<String>) -> Result<()> {
        let Some(&number) = self.occurrences.definitions.get(&atom.pred).filter(|_| depth > 0) else { return Ok(()) };
        let (rule, args) = (&self.program.rules[number], self.db.args(atom).to_vec());
        let Some(head) = rule.head.atom() else { return Ok(()) };
        let stands =
            |finder: &Self, instance: &Instance| instance.positive.iter().all(|&atom| finder.truth(atom) == Some(true));
        // Telling the instance is worth more steps than are left of finding it.
        self.steps = self.steps.max(MOST_STEPS / 8);
        match self.instance(rule, head, &args, stands)? {
            Some(instance) => self.describe(rule, instance, depth - 1, literals),
            None => Ok(()),
        }
    }
}
