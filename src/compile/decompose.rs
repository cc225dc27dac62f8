//! Splitting bodies, so that a variable is projected away as soon as the rest of the rule has no use for it.
//!
//! `:- match(M,V), rank(M,V,A), rank(M,W,B), B < A, envies(W,M).` has an instance for each `M`, `V` and `W`. With
//! `helper(M,W) :- match(M,V), rank(M,V,A), rank(M,W,B), B < A.` the variable `V` no longer multiplies the rest. Doing
//! that again and again amounts to a tree decomposition (Bichler, Morak and Woltran). As in I-DLV, a split is made only
//! if the estimated sizes say that it pays.

use rustc_hash::{FxHashMap, FxHashSet};

use super::safety;
use super::scope::variables;
use super::sizes::{Size, Sizes};
use crate::base::{Meter, Stop, hash_words};
use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, PredId, Relaxed, Role, Rule, Slot, slots_of};
use crate::symbol::{Symbol, Symbols};

/// Of a longer body, only the atoms of each variable are tried, rather than every subset.
const LONGEST_TRIED: usize = 8;
/// A rule with fewer instances is left alone, and so is one that a split would not shrink by this factor.
const FEWEST_INSTANCES: f64 = 5000.0;
/// The facts that are looked at to tell how far a projection shrinks them.
const MOST_SAMPLED: usize = 4096;
const LEAST_GAIN: f64 = 3.0;
const LEAST_GAIN_FROM_FACTS: f64 = 1.5;
/// What an atom of a helper costs, in instances.
const ATOM_COST: f64 = 2.0;
/// What an instance costs that follows from facts alone, beside one that becomes clauses.
const FACT_COST: f64 = 0.1;
/// Facts are evaluated whatever that takes, even for a rule that stays lazy. So a helper may add only so many.
const MOST_FROM_FACTS: f64 = 1e6;

struct Split {
    part: Body,
    /// The variables of the part that the rest needs.
    shared: Vec<Slot>,
    size: Size,
    rest: Body,
    cost: f64,
    least_gain: f64,
}

struct Splitter<'a> {
    program: &'a mut Compiled,
    symbols: &'a Symbols,
    sizes: Sizes,
    /// For each predicate: whether it follows from facts alone, and whether its atoms may move to a helper.
    is_fixed: Vec<bool>,
    is_movable: Vec<bool>,
    /// The helpers that project one atom, by its predicate: its arguments and theirs, with variables numbered anew.
    projections: FxHashMap<PredId, Vec<(Vec<Expr>, PredId)>>,
    /// See `distinct_part`, by the columns that are kept.
    distinct: FxHashMap<(PredId, Vec<bool>), f64>,
    is_forced: bool,
}

/// Tells whether it has added rules, so that the strata are out of date. `is_forced` makes every possible split.
pub(super) fn decompose(
    program: &mut Compiled,
    symbols: &Symbols,
    is_forced: bool,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    if !program.rules.iter().any(has_local_variable) {
        return Ok(false);
    }
    let (sizes, is_fixed) = (Sizes::new(program, symbols), fixed_preds(program));
    // A lazy constraint rules an atom out before it is decided, but not through a helper. Directives would see that.
    let is_movable = program.preds.iter().zip(&is_fixed).map(|(pred, &is_fixed)| {
        matches!(pred.role, Role::User(_) | Role::Helper) && (is_fixed || program.directives.is_empty())
    });
    let (is_movable, mut rules) = (is_movable.collect(), std::mem::take(&mut program.rules));
    let (before, projections) = (rules.len(), FxHashMap::default());
    let mut splitter = Splitter {
        program,
        symbols,
        sizes,
        is_fixed,
        is_movable,
        projections,
        distinct: FxHashMap::default(),
        is_forced,
    };
    rules.drain(..).try_for_each(|rule| splitter.add(rule, meter))?;
    Ok(program.rules.len() > before)
}

/// Whether a body of several parts has a variable that the head lacks.
fn has_local_variable(rule: &Rule) -> bool {
    let Body { positive, negative, builtins } = &rule.body;
    let in_head = || slots_of(|mut visit| rule.head.atom().into_iter().for_each(|head| head.each_slot(&mut visit)));
    positive.len() + negative.len() + builtins.len() > 1
        && matches!(rule.head, Head::Constraint | Head::Normal(_) | Head::Choice(_))
        && (has_wildcard(&rule.body) || slots_of(|mut visit| rule.body.each_slot(&mut visit)).len() > in_head().len())
}

fn has_wildcard(body: &Body) -> bool {
    body.positive.iter().flat_map(|atom| &atom.args).any(|arg| arg.contains(&|part| *part == Expr::Any))
}

fn fixed_preds(program: &Compiled) -> Vec<bool> {
    let mut is_fixed = vec![false; program.preds.len()];
    for stratum in &program.strata {
        let is_inner = |pred: PredId| program.stratum_of[pred.index()] == program.stratum_of[stratum.preds[0].index()];
        let follows = stratum.rules.iter().map(|&rule| &program.rules[rule]).all(|rule| {
            matches!(rule.head, Head::Normal(_) | Head::Aggregate(_))
                && program.prerequisites(rule).all(|pred| is_fixed[pred.index()] || is_inner(pred))
                && rule.body.negative.iter().all(|negative| is_fixed[negative.atom.pred.index()])
        });
        stratum
            .preds
            .iter()
            .for_each(|pred| is_fixed[pred.index()] = follows && program.pred(*pred).role != Role::Disjunction);
    }
    is_fixed
}

impl Splitter<'_> {
    /// Adds the rule, after the helpers that are split off it.
    fn add(&mut self, mut rule: Rule, meter: &mut Meter) -> Result<(), Stop> {
        while let Some(Split { part, shared, size, mut rest, .. }) = self.best_split(&rule, meter)? {
            let (pred, is_new) = self.helper(&part, &shared, size);
            let atom = Atom { pred, args: variables(&shared), span: rule.span };
            rest.positive.push(atom.clone());
            rule.body = rest;
            if is_new {
                let helper = Rule { head: Head::Normal(atom), body: part, slots: rule.slots, span: rule.span };
                meter.keep(helper.memory())?;
                self.add(helper, meter)?;
            }
        }
        self.program.rules.push(rule);
        Ok(())
    }

    /// The predicate for a part, and whether it is new. Equal projections of one atom share theirs.
    fn helper(&mut self, part: &Body, shared: &[Slot], size: Size) -> (PredId, bool) {
        let new = PredId(self.program.preds.len() as u32);
        if let ([atom], [], []) = (&part.positive[..], &part.negative[..], &part.builtins[..]) {
            let mut order = Vec::new();
            atom.each_slot(&mut |slot| order.push(slot));
            let mut key: Vec<Expr> = atom.args.iter().cloned().chain(variables(shared)).collect();
            let renumber = |slot| order.iter().position(|&other| other == slot).map(|place| Expr::Var(place as Slot));
            key.iter_mut().for_each(|term| term.substitute(&renumber));
            let known = self.projections.entry(atom.pred).or_default();
            match known.iter().find(|known| known.0 == key) {
                Some(known) => return (known.1, false),
                None => known.push((key, new)),
            }
        }
        self.is_fixed.push(part.atoms().all(|atom| self.is_fixed[atom.pred.index()]));
        self.is_movable.push(true);
        self.sizes.0.push(size);
        (self.program.new_pred(Role::Helper, shared.len()), true)
    }

    fn best_split(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Option<Split>, Stop> {
        if !has_local_variable(rule) || Relaxed::is_recorded(rule, &self.program.relaxed) {
            return Ok(None);
        }
        let instances = self.sizes.fewest_bindings(&rule.body, self.symbols);
        if instances < FEWEST_INSTANCES && !self.is_forced {
            return Ok(None);
        }
        let atoms = &rule.body.positive;
        // The sizes say nothing of what a test on integers lets pass.
        let may_move = |pred: usize| self.is_movable[pred] && (self.is_fixed[pred] || !self.program.has_test(rule));
        let movable: Vec<usize> = (0..atoms.len()).filter(|&place| may_move(atoms[place].pred.index())).collect();
        let among = |is_chosen: &dyn Fn(usize) -> bool| {
            (0..movable.len()).filter(|&at| is_chosen(at)).map(|at| movable[at]).collect()
        };
        let subsets: Vec<Vec<usize>> = if movable.len() <= LONGEST_TRIED {
            (1..1u32 << movable.len()).map(|bits| among(&|at| bits >> at & 1 == 1)).collect()
        } else {
            let has = |at: usize, slot| {
                atoms[movable[at]].args.iter().any(|arg| arg.contains(&|part| *part == Expr::Var(slot)))
            };
            (0..rule.slots as Slot).map(|slot| among(&|at| has(at, slot))).collect()
        };
        let mut best: Option<Split> = None;
        for subset in subsets {
            meter.keep(0)?;
            let is_better = |split: &Split| best.as_ref().is_none_or(|best| split.cost < best.cost);
            best = self.split(rule, &subset).filter(is_better).or(best);
        }
        Ok(best.filter(|split| self.is_forced || split.least_gain * split.cost < instances))
    }

    /// What part of the facts of an atom differ in these variables. Columns often go together, which no estimate can know.
    fn distinct_part(&mut self, atom: &Atom, shared: &[Slot]) -> f64 {
        let Some(cells) = self.program.facts.get(&atom.pred).filter(|_| !atom.args.is_empty()) else { return 1.0 };
        let is_kept =
            |arg: &Expr| !matches!(arg, Expr::Any) && !matches!(arg, Expr::Var(slot) if !shared.contains(slot));
        *self.distinct.entry((atom.pred, atom.args.iter().map(is_kept).collect())).or_insert_with_key(|(_, kept)| {
            let rows = cells.chunks(kept.len()).take(MOST_SAMPLED);
            let hash =
                |row: &[Symbol]| hash_words(row.iter().zip(kept).filter(|cell| *cell.1).map(|cell| cell.0.bits()));
            rows.clone().map(hash).collect::<FxHashSet<_>>().len() as f64 / rows.len().max(1) as f64
        })
    }

    fn is_all_fixed(&self, rule: &Rule) -> bool {
        rule.head.atom().is_some_and(|head| self.is_fixed[head.pred.index()])
    }

    /// Moves these positive atoms to a helper, with every test that they suffice for.
    fn split(&mut self, rule: &Rule, subset: &[usize]) -> Option<Split> {
        let (mut part, mut rest) = (Body::default(), Body::default());
        for (place, atom) in rule.body.positive.iter().enumerate() {
            if subset.contains(&place) { &mut part } else { &mut rest }.positive.push(atom.clone());
        }
        let mut bound = safety::bound_by(&part, rule.slots);
        let equations: Vec<Builtin> =
            rule.body.builtins.iter().filter(|builtin| matches!(builtin, Builtin::Compare(..))).cloned().collect();
        let mut reachable = bound.clone();
        safety::close(&equations, &mut reachable);
        // An equation that only brings in a variable of the rest would project nothing away.
        let outer = slots_of(|mut visit| rest.each_slot(&mut visit));
        if (0..rule.slots).all(|slot| bound[slot] || !reachable[slot] || !outer.contains(&(slot as Slot))) {
            bound = reachable;
        }
        let covers = |slots: Vec<Slot>| slots.iter().all(|&slot| bound[slot as usize]);
        for builtin in &rule.body.builtins {
            let moves =
                !matches!(builtin, Builtin::Call(..)) && covers(slots_of(|mut visit| builtin.each_slot(&mut visit)));
            if moves { &mut part } else { &mut rest }.builtins.push(builtin.clone());
        }
        for negative in &rule.body.negative {
            let pred = negative.atom.pred.index();
            // A directive may ask whether the negative body of a rule for its head is contradicted.
            let may_move = self.is_fixed[pred] || matches!(rule.head, Head::Constraint) && !self.program.has_test(rule);
            let moves =
                may_move && self.is_movable[pred] && covers(slots_of(|mut visit| negative.atom.each_slot(&mut visit)));
            if moves { &mut part } else { &mut rest }.negative.push(negative.clone());
        }
        let needed = slots_of(|mut visit| {
            rest.each_slot(&mut visit);
            rule.head.atom().into_iter().for_each(|head| head.each_slot(&mut visit));
        });
        let (shared, local): (Vec<Slot>, Vec<Slot>) =
            slots_of(|mut visit| part.each_slot(&mut visit)).into_iter().partition(|slot| needed.contains(slot));
        if local.is_empty() && !has_wildcard(&part)
            || rest.positive.len() + rest.negative.len() + rest.builtins.len() == 0
            || part.positive.is_empty()
        {
            return None;
        }
        let bindings = self.sizes.bindings(&part, self.symbols);
        let mut size = bindings.project(&variables(&shared));
        if let [atom] = &part.positive[..] {
            size.rows = size.rows.min(bindings.count * self.distinct_part(atom, &shared));
        }
        // The estimate of the rest needs the helper's atom for a moment.
        rest.positive.push(Atom { pred: PredId(self.sizes.0.len() as u32), args: variables(&shared), span: rule.span });
        self.sizes.0.push(size);
        let remaining = self.sizes.bindings(&rest, self.symbols).count;
        let size = rest.positive.pop().and(self.sizes.0.pop())?;
        let is_free = part.atoms().all(|atom| self.is_fixed[atom.pred.index()]) && !self.is_all_fixed(rule);
        let given: f64 = part.positive.iter().map(|atom| self.sizes.0[atom.pred.index()].rows).sum();
        if is_free && bindings.count > given + MOST_FROM_FACTS && !self.is_forced {
            return None;
        }
        let (price, least_gain) = if is_free { (FACT_COST, LEAST_GAIN_FROM_FACTS) } else { (1.0, LEAST_GAIN) };
        Some(Split {
            cost: price * (bindings.count + ATOM_COST * size.rows) + remaining,
            part,
            shared,
            size,
            rest,
            least_gain,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::compiled;

    fn longest_body(text: &str) -> usize {
        compiled(text).rules.iter().map(|rule| rule.body.positive.len()).max().unwrap()
    }

    #[test]
    fn a_path_is_split_only_if_it_is_large_and_no_directive_would_notice() {
        let path = |nodes| format!("{{ e(1..{nodes},1..{nodes}) }}. :- e(A,B), e(B,C), e(C,D), e(D,E).");
        // One edge in the middle is left between the projections of both ends.
        assert_eq!([longest_body(&path(3)), longest_body(&path(50))], [4, 3]);
        assert_eq!(longest_body(&(path(50) + "#heuristic e(1,1).")), 4);
    }

    #[test]
    fn a_triangle_stays_whole() {
        assert_eq!(longest_body("{ e(1..50,1..50) }. :- e(A,B), e(B,C), e(C,A)."), 3);
    }

    #[test]
    fn equal_projections_share_a_helper() {
        let program = compiled("s(1..99,1..99). { p(X,Y) } :- s(X,_), s(Y,_). { q(Y,X) } :- s(Y,_), s(X,_).");
        assert_eq!(program.rules.len(), 4);
    }
}
