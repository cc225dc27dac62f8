//! The plans of all directives, and what sets each off.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::premises;
use super::ranking::{self, Candidate, Draft, Ranking};
use super::tally::Totals;
use super::variant::{Variant, guesses};
use crate::error::Result;
use crate::ground::lazy::Interest;
use crate::join::{Faults, Plan, Planner, Premise, is_reluctant};
use crate::program::{Body, Compiled, Expr, Slot, Values, differ, slots_of};
use crate::store::{Database, Dispatch};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

/// A variant, with some of its variables given by what has just happened.
pub(super) struct Query {
    pub variant: usize,
    seed: Vec<Expr>,
    /// For a query that an atom sets off: the values under which its premise holds.
    pub values: Values,
    /// Whether the seed is the key of an aggregate, which sets it off again and again.
    recurs: bool,
    /// The number of its latest plans. Cursors keep the ones that they were opened with.
    plans: Option<u32>,
}

pub(super) struct Plans {
    pub variant: usize,
    pub is_root: bool,
    /// Binds the priority variables, but for those of the ranking, before its gap. The rest looks for a witness.
    pub main: Arc<Plan>,
    pub ranking: Option<usize>,
    /// Whether the gap is for the variable of the variant's walk.
    pub walks: bool,
    /// From the same slots: has no match if no entry of the ranking can have one.
    pub residue: Option<Arc<Plan>>,
    /// From the key of an aggregate and an entry of the ranking: has no match if the entry is spent for that key.
    pub frontier: Option<Arc<Plan>>,
}

#[derive(Default)]
pub(super) struct Queries {
    pub variants: Vec<Variant>,
    pub queries: Vec<Query>,
    pub plans: Vec<Plans>,
    pub roots: Vec<u32>,
    pub on_change: Dispatch,
    /// For each tally: its queries, and how their premises compare it.
    pub on_tally: Vec<Vec<(u32, Comparison)>>,
    pub rankings: Vec<Ranking>,
    /// By variant and premise: the rankings, and those that a limit has left unfinished.
    ranking_of: FxHashMap<(usize, usize), usize>,
    drafts: FxHashMap<(usize, usize), Draft>,
    candidates: FxHashMap<usize, Vec<Candidate>>,
    /// The condition of each directive, with its tallies.
    pub conditions: Vec<Vec<Premise>>,
    /// The variants by their heads, and for each the plan that starts from its head.
    pub by_head: Dispatch,
    head_plans: FxHashMap<usize, Arc<Plan>>,
}

/// What the directives need to know of each predicate.
pub(crate) fn add_interests(program: &Compiled, interests: &mut [Interest]) {
    let mut heads = vec![false; program.preds.len()];
    for directive in &program.directives {
        heads[directive.head.pred.index()] = true;
        interests[directive.head.pred.index()].derivation = true;
        for literal in directive.conditions().flat_map(|condition| &condition.literals) {
            let interest = &mut interests[literal.atom.pred.index()];
            interest.truth = true;
            interest.derivation |= literal.values.meets(Values::M) != literal.values.meets(Values::T);
            interest.falsity |= literal.values.meets(Values::F);
            for atom in literal.unfolded.iter().flat_map(Body::atoms) {
                interests[atom.pred.index()].truth = true;
            }
        }
    }
    for rule in program.rules.iter().filter(|rule| rule.head.atom().is_some_and(|head| heads[head.pred.index()])) {
        let projected = rule.body.negative.iter().filter_map(|negative| negative.projects.as_deref());
        rule.body
            .atoms()
            .chain(projected)
            .chain(rule.head.atom())
            .for_each(|atom| interests[atom.pred.index()].truth = true);
    }
}

/// The premises that do not depend on the ranked variables.
fn residue(variant: &Variant, ranked: &[Slot], given: &[Slot], span: Span, db: &mut Database) -> Arc<Plan> {
    let unranked = |premise: &&Premise| {
        !slots_of(|mut visit| premise.each_slot(&mut visit)).iter().any(|slot| ranked.contains(slot))
    };
    let premises = variant.premises.iter().filter(unranked).filter(|premise| !is_reluctant(premise));
    let mut residue = Planner::new(premises.cloned().collect(), variant.slots, span, db);
    residue.gap(given);
    residue.finish(Some(&[]), Faults::Overflows)
}

/// The final tests that a key and an entry of the ranking settle, if there is one that needs both.
fn frontier(variant: &Variant, key: &[Expr], ranked: &[Slot], span: Span, db: &mut Database) -> Option<Arc<Plan>> {
    let seed: Vec<Expr> = key.iter().cloned().chain(ranked.iter().map(|&slot| Expr::Var(slot))).collect();
    let tests: Vec<Premise> = ranking::final_tests(variant, db).cloned().collect();
    let needs_both = |test: &Premise| {
        let slots = slots_of(|mut visit| test.each_slot(&mut visit));
        slots.iter().all(|&slot| seed.contains(&Expr::Var(slot)))
            && slots.iter().any(|slot| ranked.contains(slot))
            && slots.iter().any(|slot| !ranked.contains(slot))
    };
    let is_useful = tests.iter().any(needs_both);
    is_useful.then(|| Planner::new(tests, variant.slots, span, db).seeded(&seed).finish(Some(&[]), Faults::None))
}

/// A cursor for each key, if the key, the ends of the walk and the rest of the priority can be bound without the value.
fn walking_plans(number: usize, variant: &Variant, seed: &[Expr], span: Span, db: &mut Database) -> Option<Plans> {
    let walk = variant.walk.as_ref()?;
    let mut others = slots_of(|mut visit| {
        variant.expanded.iter().chain(&variant.head.args).for_each(|expr| expr.each_slot(&mut visit));
        walk.each_end_slot(&mut visit);
    });
    others.retain(|&slot| slot != walk.slot);
    let mut planner = Planner::new(variant.premises.clone(), variant.slots, span, db).seeded(seed);
    if !planner.bind(&others, &[walk.slot]) || planner.is_bound(walk.slot) {
        return None;
    }
    let given: Vec<_> = (0..variant.slots as Slot).filter(|&slot| planner.is_bound(slot)).collect();
    planner.gap(&[walk.slot]);
    let main = planner.finish(None, Faults::Overflows);
    let mut ranked = vec![walk.slot];
    variant.written.each_slot(&mut |slot| ranked.extend((!given.contains(&slot)).then_some(slot)));
    let residue = Some(residue(variant, &ranked, &given, span, db));
    Some(Plans { variant: number, is_root: false, main, ranking: None, walks: true, residue, frontier: None })
}

impl Queries {
    pub fn new(
        program: &Compiled,
        interests: &[Interest],
        is_awake: bool,
        totals: &mut Totals,
        db: &mut Database,
    ) -> Self {
        let (mut queries, mut guessing) = (Self::default(), Dispatch::default());
        for (number, rule) in
            (0..).zip(&program.rules).filter(|(_, rule)| !program.directives.is_empty() && guesses(rule, db))
        {
            rule.head.atom().into_iter().for_each(|head| guessing.add(head, number));
        }
        db.tallies.clear();
        for (place, directive) in program.directives.iter().enumerate() {
            let mut condition = premises::of_directive(&directive.condition, is_awake, db);
            for source in &directive.tallies {
                premises::add_tally(totals.add(source, directive.slots, db), source, &mut condition);
                queries.on_tally.push(Vec::new());
            }
            let head = &directive.head;
            let rules: Vec<u32> = head
                .ground()
                .map_or_else(|| guessing.all(head.pred).to_vec(), |args| guessing.matching(head.pred, &args).collect());
            for number in rules.into_iter().map(|number| number as usize) {
                let rule = &program.rules[number];
                if !rule.head.atom().is_some_and(|written| differ(written, head)) {
                    let variant =
                        Variant::new((place, number), program, &condition, interests[head.pred.index()].falsity, db);
                    queries.add(variant, db);
                }
            }
            queries.conditions.push(condition);
        }
        queries
    }

    fn add(&mut self, variant: Variant, db: &Database) {
        let mut query = |seed: Vec<Expr>, values, recurs| {
            self.queries.push(Query { variant: self.variants.len(), seed, values, recurs, plans: None });
            self.queries.len() as u32 - 1
        };
        self.roots.push(query(Vec::new(), Values::ANY, false));
        for premise in &variant.premises {
            if let Premise::Tally { tally, key, comparison, .. } = premise {
                let seed = key.iter().map(|&slot| Expr::Var(slot)).collect();
                self.on_tally[*tally].push((query(seed, Values::ANY, true), *comparison));
            } else if let Some((atom, values)) =
                premises::varying(premise, db).filter(|found| found.1.entrances().meets(Values::ANY))
            {
                self.on_change.add(atom, query(atom.args.clone(), values, false));
            }
        }
        self.by_head.add(&variant.written, self.variants.len() as u32);
        self.variants.push(variant);
    }

    /// The variant that some plans are for, and their ranking.
    #[inline]
    pub fn ranked(&self, plans: u32) -> (&Variant, Option<&Ranking>) {
        let plans = &self.plans[plans as usize];
        (&self.variants[plans.variant], plans.ranking.map(|ranking| &self.rankings[ranking]))
    }

    /// The number of a query's plans, which are made now if it has none that are fresh.
    #[inline]
    pub fn prepare(&mut self, query: usize, shuffle: u64, span: Span, db: &mut Database) -> Result<u32> {
        if let Some(plans) = self.queries[query].plans.filter(|&plans| !self.plans[plans as usize].main.is_stale(db)) {
            return Ok(plans);
        }
        let plans = self.plan(query, shuffle, span, db)?;
        self.plans.push(plans);
        Ok(*self.queries[query].plans.insert(self.plans.len() as u32 - 1))
    }

    fn plan(&mut self, query: usize, shuffle: u64, span: Span, db: &mut Database) -> Result<Plans> {
        let Query { variant: number, ref seed, recurs, .. } = self.queries[query];
        let (variant, is_root) = (&self.variants[number], self.roots[number] as usize == query);
        if let Some(plans) = walking_plans(number, variant, seed, span, db) {
            return Ok(Plans { is_root, ..plans });
        }
        for candidate in self.candidates.entry(number).or_insert_with(|| ranking::candidates(variant, db)).iter() {
            let mut planner = Planner::new(variant.premises.clone(), variant.slots, span, db).seeded(seed);
            if !planner.bind(&candidate.others, &candidate.mentioned)
                || candidate.mentioned.iter().any(|&slot| planner.is_bound(slot))
            {
                continue;
            }
            let given: Vec<_> = (0..variant.slots as u32).filter(|&slot| planner.is_bound(slot)).collect();
            planner.gap(&candidate.slots);
            let main = planner.finish(None, Faults::Overflows);
            let residue = Some(residue(variant, &candidate.slots, &given, span, db));
            let frontier =
                if recurs && !candidate.is_mixed { frontier(variant, seed, &candidate.slots, span, db) } else { None };
            let key = (number, candidate.premise);
            if !self.ranking_of.contains_key(&key) {
                let draft = self.drafts.entry(key).or_insert_with(|| Draft::new(candidate, variant, span, db));
                self.rankings.push(Ranking::new(draft, candidate, variant, shuffle, span, db)?);
                self.ranking_of.insert(key, self.rankings.len() - 1);
                self.drafts.remove(&key);
            }
            return Ok(Plans {
                variant: number,
                is_root,
                main,
                walks: false,
                ranking: Some(self.ranking_of[&key]),
                residue,
                frontier,
            });
        }
        let mut planner = Planner::new(variant.premises.clone(), variant.slots, span, db).seeded(seed);
        planner.bind(&slots_of(|mut visit| variant.expanded.iter().for_each(|expr| expr.each_slot(&mut visit))), &[]);
        planner.gap(&[]);
        Ok(Plans {
            variant: number,
            is_root,
            main: planner.finish(None, Faults::Overflows),
            walks: false,
            ranking: None,
            residue: None,
            frontier: None,
        })
    }

    /// The plan that finds the applicable instances of a variant with a given head. Each atom has its own output.
    pub fn head_plan(&mut self, number: usize, span: Span, db: &mut Database) -> &Arc<Plan> {
        let variant = &self.variants[number];
        self.head_plans.entry(number).or_insert_with(|| {
            let mut premises = variant.premises.clone();
            for (output, premise) in premises.iter_mut().enumerate() {
                if let Premise::Atom(wanted) = premise {
                    wanted.output = output;
                }
            }
            Planner::new(premises, variant.slots, span, db)
                .seeded(&variant.written.args)
                .finish(None, Faults::Overflows)
        })
    }

    /// Forgets the orders, which may have depended on chance or on the number of restarts.
    pub fn forget_rankings(&mut self) {
        self.rankings.clear();
        self.ranking_of.clear();
        self.drafts.clear();
        self.plans.clear();
        self.queries.iter_mut().for_each(|query| query.plans = None);
    }
}
