//! Facts that change under rules which have been compiled for others.

use std::collections::BTreeSet;

use hunch::{Options, Solver};

use crate::support::{Dice, answer_sets, for_seeds, regimes, solver, spelled, term, with};

fn least_costs(solver: &mut Solver) -> Option<Vec<i64>> {
    solver.improve().unwrap().map(|model| model.costs().to_vec())
}

#[test]
fn a_fact_may_bring_the_first_cost() {
    for options in regimes() {
        let text = "{ b(X) } :- e(X). :~ not b(X), d(X), X > 0. [1@X,X] d(0). e(0). :- b(X), b(X+1).";
        let mut solver = solver(text, &options);
        assert_eq!(least_costs(&mut solver), Some(vec![]));
        solver.add_facts(&[term("d(1)")]).unwrap();
        assert_eq!(least_costs(&mut solver), Some(vec![1]));
        solver.remove_facts(&[term("d(1)")]).unwrap();
        assert_eq!(least_costs(&mut solver), Some(vec![]));
    }
}

#[test]
fn the_first_fact_of_what_only_a_directive_mentions_meets_its_opposite() {
    let mut solver = solver("-a(1). d(1). #heuristic a(X) : d(X).", &Options::new());
    assert_eq!(answer_sets(&mut solver), ["d(1) -a(1)"]);
    solver.add_facts(&[term("a(1)")]).unwrap();
    assert!(answer_sets(&mut solver).is_empty());
}

#[test]
fn two_first_facts_may_contradict_each_other() {
    let mut solver = solver("d(1).", &Options::new());
    assert_eq!(answer_sets(&mut solver), ["d(1)"]);
    solver.add_facts(&[term("a(1)"), term("-a(1)")]).unwrap();
    assert!(answer_sets(&mut solver).is_empty());
}

#[test]
fn a_number_that_outgrows_its_column_gets_an_integer() {
    let mut solver = solver("end(a,5). { at(J,0..E) } = 1 :- end(J,E).", &Options::new());
    solver.solve().unwrap().unwrap();
    solver.add_facts(&[term("end(b,1000000000)")]).unwrap();
    assert_eq!(solver.range(&term("at(b,0)"), 1).unwrap(), Some(0..=1_000_000_000));
}

#[test]
fn a_table_that_grows_row_by_row_gets_the_rules_for_its_size() {
    let text = "edge(0,1). { on(A,B) } :- edge(A,B). #show.\n:- on(A,B), on(B,C), on(C,D), on(D,E).";
    let mut solver = solver(text, &Options::new());
    for edge in (0..12).flat_map(|from| (0..12).map(move |to| term(&format!("edge({from},{to})")))) {
        solver.add_facts(&[edge]).unwrap();
        solver.solve().unwrap().unwrap();
    }
    // Unless it is split, the constraint has an instance for each five nodes.
    assert!(solver.rule_statistics().last().unwrap().instances < 12_u64.pow(5) / 10);
}

const STATEMENTS: [&str; 20] = [
    "b(X) :- a(X), not e(X).",
    "b(X) :- d(X), not a(X). a(X) :- e(X), not b(X).",
    "d(X+1) :- d(X), w(X,_), X < 2.",
    ":- a(X), a(X+1), f.",
    ":- #sum { W,X : a(X), w(X,W) } > 5.",
    "h :- #sum { W,X : a(X), w(X,W) } >= 3. a(X) :- h, e(X).",
    "t(S) :- S = #sum { W,X : a(X), w(X,W) }. :- t(S), e(S).",
    "n(N) :- N = #count { X : d(X) }. :- n(N), #count { X : a(X) } >= N.",
    "{ x(0..25) } = 1. :- x(V), V > 2, not e(V).",
    ":- x(V), w(0,W), V < W.",
    "m(M) :- M = #max { W : w(X,W), a(X) }.",
    ":~ a(X), w(X,W). [W@1,X]",
    ":~ not b(X), d(X). [1@X,X]",
    "-a(X) :- e(X), f.",
    "a(X); b(X) :- e(X).",
    "#external k(X) : e(X). [true] b(X) :- k(X).",
    "#heuristic a(X) : d(X), not e(X). [X]",
    "#heuristic x(V) : e(V). [V]",
    "#edge (X,Y) : a(X), w(X,Y).",
    "#show a/1. #show x/1. #show t/1.",
];

fn fact(dice: &mut Dice) -> String {
    let (key, weight) = (dice.below(3), dice.pick(&[0, 1, 2, 3, 1, 2, 3, -1, -4, 40, 300]));
    match dice.below(10) {
        0..3 => format!("d({key})"),
        3..5 => format!("e({key})"),
        5..8 => format!("w({key},{weight})"),
        _ => dice.pick(&["f", "a(1)", "x(2)", "t(3)", "-a(1)"]).to_owned(),
    }
}

#[test]
fn random_facts_come_and_go_beside_weights_integers_and_costs() {
    for_seeds(300, |seed| {
        let mut dice = Dice(seed);
        let rules: BTreeSet<_> = (0..4).map(|_| dice.pick(&STATEMENTS)).chain(["{ a(X) } :- d(X)."]).collect();
        let mode = ("opt-mode", dice.pick(&["opt", "ignore"]));
        let settings = [mode, ("integers", dice.pick(&["auto", "on"])), ("stress", dice.pick(&["true", "false"]))];
        let options = with(&regimes()[dice.below(3)], &settings);
        let mut facts: BTreeSet<_> = (0..dice.below(12)).map(|_| fact(&mut dice)).collect();
        let text = |facts: &BTreeSet<String>| {
            let statements = rules.iter().map(|rule| format!("{rule} "));
            statements.chain(facts.iter().map(|fact| format!("{fact}. "))).collect::<String>()
        };
        let mut live = solver(&text(&facts), &options);
        for _ in 0..8 {
            let mut fresh = solver(&text(&facts), &with(&Options::new(), &[mode]));
            if mode.1 == "opt" {
                let paid = |solver| least_costs(solver).map(|costs| costs.into_iter().filter(|&cost| cost != 0));
                assert_eq!(
                    paid(&mut live).map(Vec::from_iter),
                    paid(&mut fresh).map(Vec::from_iter),
                    "{}",
                    text(&facts)
                );
            } else if dice.percent(50) {
                let (first, all) = (live.solve().unwrap().map(|model| spelled(model.atoms())), answer_sets(&mut fresh));
                assert!(first.map_or(all.is_empty(), |first| all.contains(&first)), "{}", text(&facts));
            } else {
                assert_eq!(answer_sets(&mut live), answer_sets(&mut fresh), "{}", text(&facts));
            }
            let fact = fact(&mut dice);
            if facts.remove(&fact) {
                live.remove_facts(&[term(&fact)]).unwrap();
            } else {
                live.add_facts(&[term(&fact)]).unwrap();
                facts.insert(fact);
            }
        }
    });
}
