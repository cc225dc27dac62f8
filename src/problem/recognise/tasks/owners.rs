//! Finding the tasks: which chosen integers are one task's time, and which guesses choose its mode.
//!
//! A guess belongs to the task that all the constraints on times which read it have in common. If they have two in
//! common, it is about that pair, as "this one comes first" is.

use rustc_hash::FxHashMap;

use super::binding::Clock;
use crate::base::Lit;
use crate::problem::data::{Inequality, Problem};
use crate::problem::form::IntVar;
use crate::problem::recognise::choices::Choices;
use crate::problem::recognise::circuit::{Circuit, Kind, Node};
use crate::problem::recognise::scopes::{Scope, scopes};

/// Wider times are not taken for tasks, so that sums of them are safe.
const LATEST: i64 = 1 << 40;

/// For each optional integer, the literal without which it stays at its least.
fn presences(problem: &Problem) -> FxHashMap<IntVar, Lit> {
    let presence = |inequality: &Inequality| match inequality.terms[..] {
        [(var, 1)] if var.is_positive() && inequality.most == problem.low(var) => Some((var, !inequality.condition)),
        _ => None,
    };
    problem.inequalities.iter().filter_map(presence).filter(|found| found.1 != Lit::FALSE).collect()
}

/// For each integer, those that are always at a fixed distance from it.
fn equalities(problem: &Problem) -> FxHashMap<IntVar, Vec<(IntVar, i64)>> {
    let mut limits = FxHashMap::default();
    let mut equal: FxHashMap<IntVar, Vec<(IntVar, i64)>> = FxHashMap::default();
    for inequality in problem.inequalities.iter().filter(|inequality| inequality.condition == Lit::TRUE) {
        let [(one, 1), (other, 1)] = inequality.terms[..] else { continue };
        let (plus, minus) = if one.is_positive() { (one, !other) } else { (other, !one) };
        if limits.get(&(minus, plus)) == Some(&-inequality.most) {
            equal.entry(minus).or_default().push((plus, inequality.most));
            equal.entry(plus).or_default().push((minus, -inequality.most));
        }
        limits.insert((plus, minus), inequality.most);
    }
    equal
}

/// The clocks of each task. Integers share a task if they are a fixed distance apart, or if at most one of them is
/// present, as with a start for each machine.
pub(super) fn clocks(problem: &Problem, circuit: &Circuit, choices: &Choices) -> Vec<Vec<Clock>> {
    let (presences, equalities) = (presences(problem), equalities(problem));
    let group_of = |presence: Lit| {
        let implied = circuit.readers(presence.var().index()).filter_map(|reader| match circuit.kinds[reader] {
            Kind::Clause(number) => match *problem.clauses.get(number as usize) {
                [one, other] | [other, one] if one == !presence => Some(other),
                _ => None,
            },
            _ => None,
        });
        let conjuncts = circuit.conjuncts(problem, presence).into_iter().flatten().copied();
        [presence].into_iter().chain(implied).chain(conjuncts).find_map(|lit| Some((*choices.of(lit).first()?, lit)))
    };
    let mut is_left = vec![false; problem.domains.len()];
    for &var in problem.chosen.iter() {
        is_left[var.number()] = -LATEST < problem.low(var) && problem.high(var) < LATEST;
    }
    let mut tasks: Vec<Vec<Clock>> = Vec::new();
    // The tasks of each group so far, each with the members that it has a clock for.
    let mut alternatives: FxHashMap<u32, Vec<(usize, Vec<Lit>)>> = FxHashMap::default();
    for &var in problem.chosen.iter() {
        if !std::mem::take(&mut is_left[var.number()]) {
            continue;
        }
        let presence = presences.get(&var).copied().unwrap_or(Lit::TRUE);
        let mut clocks = vec![Clock { var, offset: 0, presence }];
        let mut done = 0;
        while let Some(&clock) = clocks.get(done) {
            let equal = equalities.get(&clock.var).into_iter().flatten();
            for &(var, distance) in equal.filter(|other| std::mem::take(&mut is_left[other.0.number()])) {
                clocks.push(Clock { var, offset: clock.offset + distance, presence });
            }
            done += 1;
        }
        if let Some((group, member)) = group_of(presence) {
            let known = alternatives.entry(group).or_default();
            if let Some((task, members)) = known.iter_mut().find(|known| !known.1.contains(&member)) {
                members.push(member);
                tasks[*task].append(&mut clocks);
                continue;
            }
            known.push((tasks.len(), vec![member]));
        }
        tasks.push(clocks);
    }
    tasks
}

pub(super) struct Owners {
    /// For each node, the tasks whose times or modes it depends on, and whether it depends on a time.
    pub scopes: Vec<Scope>,
    pub is_timed: Vec<bool>,
    /// For each task, the guesses that choose its mode.
    pub guesses: Vec<Vec<Lit>>,
    /// For each node, whether it is a guess that the times of unrelated pairs depend on.
    pub is_shared: Vec<bool>,
}

/// For each node without times, the tasks that all the nodes with times above it have in common.
fn common_tasks(circuit: &Circuit, choices: &Choices, timed: &[Scope], work: &mut u64) -> Vec<Scope> {
    let mut common: Vec<Scope> =
        timed.iter().map(|&scope| if scope == Scope::Empty { Scope::Many } else { scope }).collect();
    let mut todo: Vec<Node> = (0..timed.len()).filter(|&node| common[node] != Scope::Many).collect();
    while let Some(node) = todo.pop() {
        *work += 1 + circuit.inputs(node).len() as u64 / 2;
        for input in circuit.inputs(node).filter(|&input| timed[input] == Scope::Empty) {
            let narrower = common[input].intersection(common[node]);
            if std::mem::replace(&mut common[input], narrower) != narrower {
                todo.push(input);
            }
        }
    }
    // What no time depends on belongs with what implies it, or what it implies.
    let is_unread: Vec<bool> = common.iter().map(|&scope| scope == Scope::Many).collect();
    for clause in circuit.constraints().filter(|&node| timed[node] == Scope::Empty && circuit.inputs(node).len() == 2) {
        let read = circuit.inputs(clause).find(|&input| !is_unread[input]).map_or(Scope::Many, |input| common[input]);
        for input in circuit.inputs(clause).filter(|&input| is_unread[input]) {
            common[input] = common[input].intersection(read);
        }
    }
    for group in &choices.all {
        let nodes = group.members.iter().map(|member| member.var().index());
        let scope = nodes.clone().fold(Scope::Many, |scope, node| scope.intersection(common[node]));
        if let Scope::One(_) | Scope::Two(..) = scope {
            nodes.for_each(|node| common[node] = scope);
        }
    }
    common
}

impl Owners {
    pub fn new(problem: &Problem, circuit: &Circuit, choices: &Choices, tasks: &[Vec<Clock>], work: &mut u64) -> Self {
        let mut seeds = Vec::new();
        for (task, clocks) in (0..).zip(tasks) {
            seeds.extend(clocks.iter().map(|clock| (circuit.node_of(clock.var), Scope::One(task))));
        }
        let mut guessed: Vec<Node> = problem.guessed.iter().map(|lit| lit.var().index()).collect();
        let presences = tasks.iter().flatten().map(|clock| clock.presence).filter(|&lit| lit != Lit::TRUE);
        guessed.extend(presences.map(|lit| lit.var().index()));
        guessed.retain(|&node| circuit.kinds[node] == Kind::Free);
        guessed.sort_unstable();
        guessed.dedup();
        let mut timed = scopes(circuit, seeds.iter().copied(), work);
        let mut common = common_tasks(circuit, choices, &timed, work);
        // A guessed order is as good as a comparison of times, and may be all that ties a mode to them.
        let known = seeds.len();
        seeds.extend(guessed.iter().map(|&node| (node, common[node])).filter(|seed| matches!(seed.1, Scope::Two(..))));
        if seeds.len() > known {
            timed = scopes(circuit, seeds.iter().copied(), work);
            common = common_tasks(circuit, choices, &timed, work);
        }
        let mut guesses = vec![Vec::new(); tasks.len()];
        let mut is_shared = vec![false; circuit.first_integer];
        for &node in &guessed {
            is_shared[node] = common[node] == Scope::Empty;
            if let Scope::One(task) = common[node] {
                guesses[task as usize].extend(circuit.lit_of(node));
                seeds.push((node, common[node]));
            }
        }
        let is_timed = timed.iter().map(|&scope| scope != Scope::Empty).collect();
        Self { scopes: scopes(circuit, seeds, work), is_timed, guesses, is_shared }
    }
}
