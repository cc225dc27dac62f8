//! The queries that lazy grounding runs, and what sets each off. A plan is made when it is first needed.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{Buffer, reserve};
use crate::ground::policy::Effort;
use crate::join::{Faults, Match, Plan, Planner, Premise, rule_outputs, rule_premises};
use crate::program::{Atom, Compiled, Expr, Head, PredId, Role, Rule, Slot, Values};
use crate::report::Regime;
use crate::store::{Database, Dispatch, Status, View};
use crate::symbol::Symbol;

/// A longer constraint detects conflicts but implies nothing, since it would take too many plans.
const LONGEST_PROPAGATED: usize = 6;

/// What others need to know about a predicate's atoms.
#[derive(Clone, Copy, Default)]
pub(crate) struct Interest {
    /// Whether they are true or false.
    pub truth: bool,
    /// Whether they are M or T.
    pub derivation: bool,
    /// Which are F, even among the instances of an implicit choice.
    pub falsity: bool,
}

/// The atom that a query starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seed {
    None,
    Positive(usize),
    Head,
    /// An element of the aggregate in the head.
    Element,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Finds the instances whose positive body is derived. For a choice, only those whose head is true.
    Derive,
    /// Finds the instances of a choice whose positive body is derived.
    Name,
    /// Finds the instances of a constraint whose positive atoms are all true, or all but this one.
    Propagate(Option<usize>),
    /// Finds the instances of a constraint none of whose positive atoms is F. That pays where the seed leaves just one.
    Determined,
    /// Finds an instance that the closed predicates allow.
    Allow,
    /// Finds the instances of a constraint whose positive atoms have rows.
    Store,
}

pub(super) struct Trigger {
    pub rule: usize,
    pub seed: Seed,
    pub purpose: Purpose,
    plan: Option<Arc<Plan>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    /// Its rows follow the trail.
    pub observed: bool,
    /// Its atoms become T by its rules. Those of any other are T as soon as they are true.
    pub tracked: bool,
    pub has_choice: bool,
}

#[derive(Default)]
pub(crate) struct Triggers {
    pub(super) traits: Vec<Traits>,
    all: Buffer<Trigger>,
    pub at_start: Vec<u32>,
    pub on_true: Dispatch,
    pub on_derived: Dispatch,
    /// What a fact sets off that comes during the search.
    pub on_fact: Dispatch,
    /// What tells that an atom cannot be made true now.
    pub probes: Dispatch,
    /// What finds the instances of constraints that an atom is in.
    pub constraints: Dispatch,
    /// What tells that an atom could be true at all.
    pub allowances: Dispatch,
    /// What finds the instances of each implicit choice.
    pub choices: Vec<u32>,
    /// The rules of the tracked predicates.
    pub by_head: Dispatch,
    /// The plans that explain a rule's head, by the columns that are given.
    explanations: FxHashMap<Question, Option<Arc<Plan>>>,
}

/// A rule, the values that its positive atoms may have, and which columns of its head are given.
type Question = (usize, Values, SmallVec<[bool; 8]>);

impl Triggers {
    /// With `wakes`, the rules of dormant predicates run too.
    pub fn new(interests: &[Interest], wakes: bool, efforts: &[Effort], program: &Compiled, db: &mut Database) -> Self {
        let mut triggers = Self { traits: traits(interests, program, db), ..Self::default() };
        for (number, rule) in program.rules.iter().enumerate() {
            let head = rule.head.atom();
            if head.is_some_and(|head| {
                !wakes && program.pred(head.pred).is_dormant && db.relation(head.pred).status == Status::Open
            }) {
                continue;
            }
            if !head.map_or(efforts[number].regime == Regime::Lazy, |head| triggers.traits[head.pred.index()].tracked) {
                continue;
            }
            let varying: Vec<usize> = (0..rule.body.positive.len())
                .filter(|&place| !db.relation(rule.body.positive[place].pred).is_facts())
                .collect();
            rule.body.positive.iter().for_each(|atom| triggers.traits[atom.pred.index()].observed = true);
            let facts = (0..rule.body.positive.len())
                .filter(|&place| db.relation(rule.body.positive[place].pred).is_deterministic)
                .collect();
            let mut builder = Builder { triggers: &mut triggers, number, rule, varying, facts };
            match head {
                Some(head) => builder.add_rule(head, interests[head.pred.index()].falsity, program, db),
                None => builder.add_constraint(db),
            }
        }
        triggers
    }

    #[inline]
    pub fn plan(&mut self, trigger: u32, program: &Compiled, db: &mut Database) -> &Arc<Plan> {
        let Trigger { rule, seed, purpose, plan } = &mut self.all[trigger as usize];
        plan.take_if(|plan| plan.is_stale(db));
        plan.get_or_insert_with(|| make_plan(&program.rules[*rule], *seed, *purpose, db))
    }

    #[inline]
    pub(super) fn get(&self, trigger: u32) -> &Trigger {
        &self.all[trigger as usize]
    }

    /// Forgets the plans, which know the indexes and the sorted values of the facts so far.
    pub fn forget_plans(&mut self) {
        self.all.iter_mut().for_each(|trigger| trigger.plan = None);
        self.explanations.clear();
    }

    /// Whether the predicate has no choice rule, so that the values of its atoms follow from others.
    pub fn is_passive(&self, pred: PredId) -> bool {
        !self.traits[pred.index()].has_choice
    }

    pub fn memory(&self) -> usize {
        self.all.memory()
    }

    /// The plan that visits what the instances of a rule are waiting for, given some columns of its head. Their
    /// positive atoms are to be T, or with [`Values::ANY`] to have rows.
    pub fn explanation(
        &mut self,
        number: usize,
        given: &[Option<Symbol>],
        values: Values,
        program: &Compiled,
        db: &mut Database,
    ) -> &Arc<Plan> {
        let rule = &program.rules[number];
        reserve(&mut self.explanations, 1);
        let plan = self.explanations.entry((number, values, given.iter().map(Option::is_some).collect())).or_default();
        plan.take_if(|plan| plan.is_stale(db));
        plan.get_or_insert_with(|| {
            let premises = rule_premises(rule, db, |place, atom| {
                let visited = !db.relation(atom.pred).is_facts();
                Some(match values {
                    Values::T => Match { visited, ..Match::holding(atom, Values::T, place, db) },
                    _ => Match { visited, distinct: visited, ..Match::possible(atom, place) },
                })
            });
            let args = rule.head.atom().map_or(&[][..], |head| &head.args);
            let (seed, outputs) = (
                args.iter().zip(given).filter(|(_, given)| given.is_some()).map(|(arg, _)| arg),
                rule_outputs(rule, db),
            );
            Planner::new(premises, rule.slots, rule.span, db).seeded(seed).finish(Some(&outputs), Faults::None)
        })
    }
}

fn traits(interests: &[Interest], program: &Compiled, db: &Database) -> Vec<Traits> {
    let tracked = program.with_prerequisites(interests.iter().map(|interest| interest.derivation).collect());
    let mut traits = vec![Traits::default(); program.preds.len()];
    for (pred, traits) in traits.iter_mut().enumerate() {
        // A closed predicate needs no tracking to be right, and some have no rules that a join could follow.
        let can_be_followed = !matches!(program.preds[pred].role, Role::Aggregate(aggregate) if !aggregate.is_monotone() || aggregate.generates);
        traits.tracked = match db.relations[pred].status {
            Status::Closed => tracked[pred] && can_be_followed,
            status => status == Status::Open,
        };
    }
    for rule in &program.rules {
        match &rule.head {
            Head::External(head, _) => traits[head.pred.index()].tracked = false,
            Head::Choice(head) if program.numbers.is_test(head.pred) => traits[head.pred.index()].tracked = false,
            Head::Choice(head) => traits[head.pred.index()].has_choice = true,
            _ => {}
        }
    }
    for (traits, interest) in traits.iter_mut().zip(interests) {
        traits.observed = traits.tracked || interest.truth;
    }
    traits
}

struct Builder<'a> {
    triggers: &'a mut Triggers,
    number: usize,
    rule: &'a Rule,
    /// The places of the positive atoms that are not facts.
    varying: Vec<usize>,
    /// The places of those that follow from the facts alone.
    facts: SmallVec<[usize; 4]>,
}

impl Builder<'_> {
    fn trigger(&mut self, seed: Seed, purpose: Purpose) -> u32 {
        self.triggers.all.push(Trigger { rule: self.number, seed, purpose, plan: None });
        self.triggers.all.len() as u32 - 1
    }

    fn when_given(&mut self, purpose: Purpose) {
        for place in self.facts.clone() {
            let trigger = self.trigger(Seed::Positive(place), purpose);
            self.triggers.on_fact.add(&self.rule.body.positive[place], trigger);
        }
    }

    /// Runs a query whenever the positive body may have become derived. `probes` offers it as a probe too.
    fn when_derived(&mut self, purpose: Purpose, probes: bool) {
        self.when_given(purpose);
        if self.varying.is_empty() {
            let trigger = self.trigger(Seed::None, purpose);
            self.triggers.at_start.push(trigger);
        }
        for place in self.varying.clone() {
            let (trigger, atom) = (self.trigger(Seed::Positive(place), purpose), &self.rule.body.positive[place]);
            self.triggers.on_derived.add(atom, trigger);
            if probes {
                self.triggers.probes.add(atom, trigger);
            }
        }
    }

    fn add_rule(&mut self, head: &Atom, names_all: bool, program: &Compiled, db: &Database) {
        let is_open = db.relation(head.pred).status == Status::Open;
        let role = program.pred(head.pred).role;
        self.triggers.by_head.add(head, self.number as u32);
        if is_open {
            let trigger = self.trigger(Seed::Head, Purpose::Allow);
            self.triggers.allowances.add(head, trigger);
        }
        if !self.rule.head.is_choice() || !self.varying.is_empty() {
            self.when_derived(Purpose::Derive, is_open && matches!(role, Role::Elements { .. }));
        } else {
            self.when_given(Purpose::Derive);
        }
        if self.rule.head.is_choice() {
            let trigger = self.trigger(Seed::Head, Purpose::Derive);
            self.triggers.on_true.add(head, trigger);
        }
        if self.rule.head.is_choice() && is_open {
            let trigger = self.trigger(Seed::None, Purpose::Name);
            self.triggers.choices.push(trigger);
            if names_all {
                self.when_derived(Purpose::Name, false);
            }
        }
        if let Role::Aggregate(aggregate) = role {
            let trigger = self.trigger(Seed::Element, Purpose::Derive);
            self.triggers
                .on_derived
                .add(&Atom { pred: aggregate.elements, args: Vec::new(), span: head.span }, trigger);
            self.triggers.traits[aggregate.elements.index()].observed = true;
        }
    }

    fn add_constraint(&mut self, db: &mut Database) {
        for place in self.varying.clone() {
            let trigger = self.trigger(Seed::Positive(place), Purpose::Store);
            self.triggers.constraints.add(&self.rule.body.positive[place], trigger);
        }
        // A negative literal names an atom. Doing that for atoms that are merely M could go on for ever.
        if self.varying.is_empty()
            || self.rule.body.negative.iter().any(|negative| !db.relation(negative.atom.pred).is_facts())
        {
            return self.when_derived(Purpose::Derive, true);
        }
        self.when_given(Purpose::Propagate(None));
        let is_propagated = (2..=LONGEST_PROPAGATED).contains(&self.varying.len());
        if let [only] = self.varying[..] {
            let trigger = self.trigger(Seed::None, Purpose::Propagate(Some(only)));
            self.triggers.at_start.push(trigger);
        }
        for place in self.varying.clone() {
            let (violation, atom) =
                (self.trigger(Seed::Positive(place), Purpose::Propagate(None)), &self.rule.body.positive[place]);
            self.triggers.probes.add(atom, violation);
            if !is_propagated {
                self.triggers.on_true.add(atom, violation);
            } else if self.varying.len() > 2 && self.determines_all(atom, db) {
                let trigger = self.trigger(Seed::Positive(place), Purpose::Determined);
                self.triggers.on_true.add(atom, trigger);
            } else {
                for unit in self.varying.clone().into_iter().filter(|&unit| unit != place) {
                    let trigger = self.trigger(Seed::Positive(place), Purpose::Propagate(Some(unit)));
                    self.triggers.on_true.add(atom, trigger);
                }
            }
        }
    }

    /// Whether the atom leaves the rule one instance: equations give all other variables, as in a window of days. A
    /// wildcard may match several rows.
    fn determines_all(&self, atom: &Atom, db: &mut Database) -> bool {
        let (rule, all) = (self.rule, Vec::from_iter(0..self.rule.slots as Slot));
        let mut args = self.varying.iter().flat_map(|&place| &rule.body.positive[place].args);
        let premises = rule_premises(rule, db, |_, _| None);
        !args.any(|arg| arg.contains(&|part| *part == Expr::Any))
            && Planner::new(premises, rule.slots, rule.span, db).seeded(&atom.args).bind(&all, &all)
    }
}

fn make_plan(rule: &Rule, seed: Seed, purpose: Purpose, db: &mut Database) -> Arc<Plan> {
    let is_open = |pred: PredId| db.relation(pred).status == Status::Open;
    let mut premises = rule_premises(rule, db, |place, atom| match purpose {
        _ if seed == Seed::Positive(place) => None,
        Purpose::Allow => (!is_open(atom.pred)).then(|| Match::possible(atom, place)),
        Purpose::Store => Some(Match {
            distinct: !db.relation(atom.pred).is_facts(),
            growing: is_open(atom.pred),
            ..Match::possible(atom, place)
        }),
        Purpose::Derive | Purpose::Name => Some(Match::holding(atom, Values::T, place, db)),
        Purpose::Propagate(unit) if unit == Some(place) => Some(Match {
            distinct: true,
            growing: is_open(atom.pred),
            ..Match::new(atom, View::All, Values::F.complement(), place)
        }),
        Purpose::Determined => {
            Some(Match { distinct: true, ..Match::new(atom, View::All, Values::F.complement(), place) })
        }
        Purpose::Propagate(_) => Some(Match::holding(atom, Values::TRUE, place, db)),
    });
    let head = rule.head.atom().map_or(&[][..], |head| &head.args);
    if let Some(atom) =
        rule.head.atom().filter(|_| rule.head.is_choice() && purpose == Purpose::Derive && seed != Seed::Head)
    {
        premises.push(Premise::Atom(Match::holding(atom, Values::M, rule.body.positive.len(), db)));
    }
    let seed: &[Expr] = match seed {
        Seed::None => &[],
        Seed::Positive(place) => &rule.body.positive[place].args,
        Seed::Head => head,
        Seed::Element => &head[..head.len() - 1],
    };
    let outputs = rule_outputs(rule, db);
    Planner::new(premises, rule.slots, rule.span, db).seeded(seed).finish(
        Some(&outputs),
        if matches!(purpose, Purpose::Allow | Purpose::Store) { Faults::None } else { Faults::All },
    )
}
