//! Keys that are computed from each other, as the times of arrival along a route are.
//!
//! Each source must be a number from outside, or another key plus such a number, or the least or greatest of those.
//! If no two sources of a key can hold, an
//! answer set derives each key once, along a chain without repeats. That bounds the values, and the check for unfounded
//! sets keeps the chains from closing.
//!
//! Two sources may also exclude each other by their tests on these keys. The first key to get a second source would get
//! it while all others have one number. That is so only for the tests of those two, so no other is linked until the end.

use rustc_hash::FxHashMap;

use super::exclusive::are_exclusive;
use super::keys::{Case, Key};
use super::terms::{Outcome, Terms};
use crate::base::{Graph, Lit, reserve};
use crate::problem::Form;
use crate::program::Operation;
use crate::propagate::Encoder;
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Function};

/// How far into a source or a test the keys are sought.
const DEEPEST: usize = 32;

/// Keys that have variables, which are yet to be tied to their sources.
#[derive(Default)]
pub(super) struct Chains {
    /// Each with its least value.
    keys: Vec<(Symbol, i128)>,
    /// Each key is first shown to have one source, and then each is tied.
    steps: usize,
    /// The terms that have got their meanings here.
    pub defined: Vec<Symbol>,
}

#[derive(PartialEq)]
pub(super) enum Progress {
    Going,
    Done,
    /// The meanings that have been given are void.
    Failed,
}

/// The sets of terms without a meaning that need each other, and no other such term.
fn knots(roots: &[Symbol], terms: &mut Terms) -> Vec<Vec<Symbol>> {
    let (mut nodes, mut places, mut edges) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut place = |term: Symbol, nodes: &mut Vec<Symbol>| {
        reserve(&mut places, 1);
        *places.entry(term).or_insert_with(|| (nodes.len(), nodes.push(term)).0)
    };
    roots.iter().filter(|&&root| !terms.meanings.has(root)).for_each(|&root| _ = place(root, &mut nodes));
    for from in 0.. {
        let Some(&term) = nodes.get(from) else { break };
        let open = terms.operands(term).0.into_iter().filter(|&operand| !terms.meanings.has(operand));
        edges.extend(open.map(|operand| [from, place(operand, &mut nodes)]));
    }
    let mut graph = Graph::new(nodes.len());
    edges.iter().for_each(|&[from, to]| graph.add(from, to));
    let (components, mut waits) = (graph.components(), vec![false; nodes.len()]);
    edges.iter().for_each(|&[from, to]| waits[from] |= components.of(from) != components.of(to));
    let is_ready =
        |members: &&[u32]| members.iter().all(|&node| components.is_cyclic(node as usize) && !waits[node as usize]);
    components
        .members()
        .filter(is_ready)
        .map(|members| members.iter().map(|&node| nodes[node as usize]).collect())
        .collect()
}

/// Whether a term adds something to a key without a meaning, and the hull of the rest. `None` if it is of another shape.
fn increment(term: Symbol, depth: usize, terms: &Terms) -> Option<(bool, [i128; 2])> {
    if let Some(form) = terms.number(term) {
        return Some((false, Encoder::hull(&form, &terms.translation.engine)));
    }
    match terms.parse(term).filter(|_| depth > 0)? {
        (Operation::Key, _) => Some((true, [0, 0])),
        (Operation::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract)), parts) => {
            let [(first, x), (second, y)] =
                [increment(parts[0], depth - 1, terms)?, increment(parts[1], depth - 1, terms)?];
            match op {
                BinaryOp::Add => (!(first && second)).then_some((first || second, [x[0] + y[0], x[1] + y[1]])),
                _ => (!second).then_some((first, [x[0] - y[1], x[1] - y[0]])),
            }
        }
        _ => None,
    }
}

/// The weights of a `#min` or `#max` without a meaning whose elements are all certain, or else the term itself.
fn alternatives(term: Symbol, terms: &mut Terms) -> Option<Vec<Symbol>> {
    let Some((Operation::Total(Function::Min | Function::Max), operands)) =
        terms.parse(term).filter(|_| !terms.meanings.has(term))
    else {
        return Some(vec![term]);
    };
    terms.elements_of(&operands).iter().map(|element| (element.lit == Lit::TRUE).then_some(element.weight)).collect()
}

/// The values that a chain can reach, which passes each of the keys at most once.
fn hull(keys: &[Symbol], terms: &mut Terms) -> Option<[i128; 2]> {
    let widen = |all: [i128; 2], own: [i128; 2]| [all[0].min(own[0]), all[1].max(own[1])];
    let (mut starts, mut drift) = (None, [0, 0]);
    for &term in keys {
        let (key, mut steps) = (Some(terms.key(term)).filter(|key| key.offers.is_empty())?, [0, 0]);
        let sources = key.sources.iter().map(|source| alternatives(source.last, terms)).collect::<Option<Vec<_>>>()?;
        for source in sources.into_iter().flatten() {
            match increment(source, DEEPEST, terms)? {
                (true, step) => steps = widen(steps, step),
                (false, start) => starts = Some(widen(starts.unwrap_or(start), start)),
            }
        }
        drift = [drift[0] + steps[0], drift[1] + steps[1]];
    }
    starts.map(|[low, high]| [low + drift[0], high + drift[1]])
}

impl Chains {
    /// Gives variables to the keys that keep these terms from having meanings. `None` if none is in a chain.
    pub fn find(roots: &[Symbol], terms: &mut Terms) -> Option<Self> {
        let mut chains = Self::default();
        for mut keys in knots(roots, terms) {
            keys.retain(|&term| terms.parse(term).is_some_and(|parsed| parsed.0 == Operation::Key));
            let Some(hull) = hull(&keys, terms) else { continue };
            for key in keys {
                let var = Encoder::new_var(hull, terms.engine()).ok()?;
                terms.define(key, Form::of(var), 1).ok()?;
                chains.keys.push((key, hull[0]));
            }
        }
        (!chains.keys.is_empty()).then_some(chains)
    }

    pub fn step(&mut self, terms: &mut Terms) -> Outcome<Progress> {
        let (term, least) = self.keys[self.steps % self.keys.len()];
        let key = terms.key(term);
        self.steps += 1;
        if self.steps > self.keys.len() {
            self.tie(term, least, &key, terms)?;
        } else if !self.has_one_source(&key, terms)? {
            return Ok(Progress::Failed);
        }
        Ok(if self.steps < 2 * self.keys.len() { Progress::Going } else { Progress::Done })
    }

    fn has_one_source(&mut self, key: &Key, terms: &mut Terms) -> Outcome<bool> {
        let cases = terms.cases(key);
        let is_same = |one: usize, other: usize| cases[one].place == cases[other].place;
        let bare: Vec<Lit> = cases.iter().map(|case| case.lit).collect();
        if are_exclusive(&bare, is_same, terms.engine()) {
            return Ok(true);
        }
        let tested = cases.iter().map(|case| self.with_tests(case, terms)).collect::<Outcome<Vec<_>>>()?;
        Ok(are_exclusive(&tested, is_same, terms.engine()))
    }

    /// A literal for the case together with what its own tests mean, as far as that is known.
    fn with_tests(&mut self, case: &Case, terms: &mut Terms) -> Outcome<Lit> {
        let (ground, mut lits) = (terms.ground, vec![case.lit]);
        let premises = case.rule.iter().flat_map(|&rule| ground.body(rule));
        for test in premises.filter_map(|premise| ground.test_at(premise.node())) {
            if self.define(test, DEEPEST, terms)? {
                lits.push(terms.truth(test));
            }
        }
        Ok(terms.engine().all(lits))
    }

    fn tie(&mut self, term: Symbol, least: i128, key: &Key, terms: &mut Terms) -> Outcome<()> {
        let value = terms.number(term).unwrap_or_default();
        for source in &key.sources {
            let is_defined = self.define(source.last, DEEPEST, terms)?;
            debug_assert!(is_defined, "a source is a key plus a number");
            let (lit, form) = (terms.translation.lit(source.node), terms.number(source.last).unwrap_or_default());
            value.terms.iter().for_each(|&(var, _)| terms.engine().note_source(var, lit, &form));
            Encoder::equate_if(lit, &value, &form, terms.engine())?;
        }
        Ok(Encoder::require_if(!terms.presence(key), value.shifted(-least), terms.engine())?)
    }

    /// Gives a term its meaning if its keys and totals have theirs, and tells whether it has one.
    fn define(&mut self, term: Symbol, depth: usize, terms: &mut Terms) -> Outcome<bool> {
        let Some((operation, operands)) = terms.parse(term).filter(|_| !terms.meanings.has(term)) else {
            return Ok(true);
        };
        if let (Operation::Total(function), Some(weights)) = (operation, alternatives(term, terms))
            && weights != [term]
            && depth > 0
        {
            for weight in weights {
                if !self.define(weight, depth - 1, terms)? {
                    return Ok(false);
                }
            }
            let form = terms.extreme(function, &operands)?;
            return terms.define(term, form, 1).map(|()| true);
        } else if depth == 0 || matches!(operation, Operation::Key | Operation::Total(_)) {
            return Ok(false);
        }
        for &operand in &operands {
            if !self.define(operand, depth - 1, terms)? {
                return Ok(false);
            }
        }
        terms.compute(term, operation, &operands)?;
        self.defined.push(term);
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Options, Program, Solver};

    const ROUTE: &str = "{ go(A,B) : A = 0..3, A != B } 1 :- B = 1..3.  at(0,0).";

    /// Whether the times are integers, and the number of answer sets.
    fn solved(rules: &str) -> (bool, usize) {
        let [symbolic, plain] = ["on", "off"].map(|integers| {
            let (mut program, mut options) = (Program::new(), Options::new());
            program.add_text("route.lp", &format!("{ROUTE} {rules}")).unwrap();
            options.set("integers", integers).unwrap();
            let mut solver = Solver::new(&program, &options).unwrap();
            let models = std::iter::from_fn(|| solver.solve().unwrap()).count();
            (solver.statistics().numbers.iter().any(|line| line == "at/2: integers"), models)
        });
        assert_eq!(symbolic.1, plain.1);
        symbolic
    }

    #[test]
    fn times_along_a_route_are_integers() {
        let rules = "at(B,T+B) :- at(A,T), go(A,B), T < 50.  :- B = 1..3, not at(B,_).";
        assert_eq!(solved(rules), (true, 16));
        assert!(solved(&format!("{rules} :- at(_,T), T < 6, at(1,U), U > T+3.")).0);
    }

    #[test]
    fn sources_may_exclude_each_other_by_their_tests() {
        let wait = |early: &str| {
            format!(
                "by(B,T+B) :- at(A,T), go(A,B), T < 50. at(B,T) :- by(B,T), T > 2. at(B,2) :- by(B,T), T < {early}."
            )
        };
        assert_eq!([wait("3"), wait("4")].map(|rules| solved(&rules).0), [true, false]);
    }

    #[test]
    fn other_cycles_are_atoms() {
        for rule in
            ["at(B,2*T+1) :- at(A,T), go(A,B), T < 50.", "at(B,T+1) :- at(A,T), go(B,A), T < 9. at(1,0) :- go(0,1)."]
        {
            assert!(!solved(rule).0, "{rule}");
        }
    }
}
