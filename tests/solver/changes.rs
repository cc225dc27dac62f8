//! What a change grounds again, and what it does not.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use hunch::{Options, Regime, Solver};

use crate::support::{Dice, FILE, answer_sets, for_seeds, regimes, solver, spelled, term, with};

/// The instances that the statements on a line have had.
fn found(solver: &Solver, line: u32) -> u64 {
    let rows = solver.rule_statistics().into_iter();
    rows.filter(|row| row.location.file == FILE && row.location.line == line).map(|row| row.instances).sum()
}

/// Makes each change after a search. The answers have to be those of a fresh solver. Gives how often the statements of the
/// second line have had an instance, and how often in that solver.
fn found_around(text: &str, changes: &[&str]) -> [u64; 2] {
    let (mut live, mut whole) = (solver(text, &Options::new()), format!("{text}\n"));
    for change in changes {
        live.solve().unwrap();
        match change.parse() {
            Ok(fact) => live.add_facts(&[fact]).unwrap(),
            Err(_) => live.add_group(change, &format!("{change}.")).unwrap(),
        }
        whole += &format!("{change}. ");
    }
    let mut fresh = solver(&whole, &Options::new());
    assert_eq!(answer_sets(&mut live), answer_sets(&mut fresh), "{whole}");
    [found(&live, 2), found(&fresh, 2)]
}

#[test]
fn an_addition_finds_no_instance_twice() {
    let shelves = "book(1). book(2). shelf(1). shelf(2). { on(B,S) } :- book(B), shelf(S). :- on(B,S), on(B,S+1).";
    let watched = "beside(B,C) :- on(B,S), on(C,S), B != C. :- beside(B,C), on(B,B), not on(C,1).";
    let cases: [(&str, &[&str]); 12] = [
        // An old atom gains a rule, or becomes a fact.
        ("placed(B) :- on(B,S). :- book(B), not placed(B).", &["shelf(3)", "book(3)"]),
        ("", &["{ on(2,1) } :- on(1,2)", "on(1,2)"]),
        // An old instance negates a new atom, or negates it twice.
        ("{ lent(1) }. free(B) :- on(B,1), not lent(B).", &["{ lent(2) }"]),
        ("{ lent(1) }. gone(B) :- book(B), not not lent(B).", &["{ lent(2) }"]),
        // It counts one.
        (":- book(B), #count { S : on(B,S) } != 1.", &["shelf(3)", "book(3)"]),
        ("books(N) :- N = #count { B : on(B,1) }.", &["book(3)"]),
        ("best(S) : shelf(S) :- on(1,1).", &["shelf(3)"]),
        ("#edge (B,S) : on(B,S).", &["shelf(3)", "book(3)"]),
        ("{ w(1..5000) } = 1. :- w(W), W > 2. all(T) :- T = #sum { B,S : on(B,S); W : w(W) }.", &["book(3)"]),
        // The engine is refuted, and then a rule is restated.
        (":- not on(1,3).", &["shelf(3)"]),
        ("on(B,1) :- book(B), #count { S : shelf(S) } > 2, on(B,2).", &["{ shelf(4) }"]),
        ("#external spare(B) : book(B). on(B,2) :- spare(B).", &["book(3)", "spare(1) :- on(2,2)"]),
    ];
    for (more, changes) in cases {
        let [live, fresh] = found_around(&format!("{shelves} {more}\n{watched}"), changes);
        // An instance that a new fact has made idle is not found by a fresh solver at all.
        let idle = if changes.contains(&"on(1,2)") { 2 } else { 0 };
        assert!((fresh..=fresh + idle).contains(&live) && fresh > 0, "{live} for {fresh}: {more} {changes:?}");
    }
}

#[test]
fn a_loss_grounds_again_only_what_rests_on_it() {
    let text =
        |watched: &str| format!("d(1..3). {{ p(X) }} :- d(X). q(X) :- d(X), not e(X). {{ r(X) }} :- q(X).\n{watched}");
    assert_eq!(found_around(&text(":- p(X), p(X+1)."), &["e(3)"]), [2, 2]);
    assert_eq!(found_around(&text(":- r(X), r(X+1)."), &["e(3)"]), [3, 1]);

    let mut live = solver(&text(":- p(X), p(X+1)."), &Options::new());
    live.add_group("wish", "s(X) :- p(X). :- not s(1).").unwrap();
    assert_eq!(answer_sets(&mut live).len(), 16);
    live.remove_group("wish").unwrap();
    assert_eq!((answer_sets(&mut live).len(), found(&live, 2)), (40, 2));
}

#[test]
fn a_rule_that_has_followed_from_facts_in_between_has_no_instances_from_before() {
    let mut live = solver("q(X) :- p(X).", &Options::new());
    live.add_group("guess", "{ p(2) }.").unwrap();
    assert_eq!(answer_sets(&mut live), ["", "p(2) q(2)"]);
    live.remove_group("guess").unwrap();
    live.add_facts(&[term("p(1)")]).unwrap();
    assert_eq!(answer_sets(&mut live), ["p(1) q(1)"]);
    live.add_group("guess", "{ p(2) }.").unwrap();
    assert_eq!(answer_sets(&mut live), ["p(1) p(2) q(1) q(2)", "p(1) q(1)"]);
}

#[test]
fn a_group_of_the_same_length_takes_away_what_the_one_before_has_derived() {
    let mut live = solver("q(1).", &Options::new());
    for head in ["a", "b", "c", "a"] {
        live.add_group("copy", &format!("{head}(X) :- q(X).")).unwrap();
        assert_eq!(answer_sets(&mut live), [format!("{head}(1) q(1)")]);
    }
}

#[test]
fn what_grows_past_its_budget_little_by_little_becomes_lazy() {
    let text = "{ on(B,1..2000) } :- book(B). used(S) :- on(_,S). :- on(B,S), on(C,S+1), B < C. #show.";
    let mut live = solver(text, &Options::new());
    let laziest = (0..30).map(|book| {
        live.add_facts(&[term(&format!("book({book})"))]).unwrap();
        live.solve().unwrap().unwrap();
        live.rule_statistics().iter().map(|row| row.regime).max()
    });
    let mut regimes: Vec<_> = laziest.flatten().collect();
    regimes.dedup();
    assert_eq!(regimes, [Regime::Eager, Regime::Lazy, Regime::Implicit]);
}

#[test]
fn a_key_with_two_numbers_may_come_to_lie_on_a_cycle() {
    let options = with(&Options::new(), &[("integers", "on"), ("memory-limit", "20")]);
    let mut live = solver("{ u(1,1) }. v(1,1). v(1,X+Y) :- u(1,X), u(1,Y). #show v/2.", &options);
    assert_eq!(answer_sets(&mut live), ["v(1,1)", "v(1,1) v(1,2)"]);
    live.add_group("cycle", "v(1,X+1) :- v(1,X), 0 <= X, X < 3.").unwrap();
    assert_eq!(answer_sets(&mut live), ["v(1,1) v(1,2) v(1,3)"; 2]);
}

#[test]
fn nogoods_of_the_host_cost_no_grounding() {
    let mut live = solver("{ p(1..3) }.\n:- p(X), p(X+1).", &Options::new());
    live.add_nogood(&[(term("p(1)"), true)]).unwrap();
    assert_eq!(answer_sets(&mut live).len(), 3);
    live.assume(&[]).unwrap();
    assert_eq!((answer_sets(&mut live).len(), found(&live, 2)), (5, 2));
}

#[test]
fn an_atom_that_is_true_for_now_keeps_the_instances_that_it_rules_out() {
    found_around("a(Y) :- w(X,Y), not a(X). w(2,0). w(7,8). w(7,9).", &["w(0,1)", "w(0,2)"]);
}

#[test]
fn an_atom_that_a_new_fact_rules_out_declares_no_external() {
    found_around("{ f }. { e } :- not f. #external b : e. [true]", &["f"]);
    found_around("{ f }. { e } :- not f.", &["f", "#external b : e. [true] x"]);
}

#[test]
fn a_new_cycle_through_negation_is_seen() {
    for rules in ["x :- e, not d. d :- e, not c. c :- f.", "c :- f. d :- e, #count { 1 : c } < 1. x :- e, not d."] {
        found_around(rules, &["c :- x", "e"]);
        found_around(&format!("{rules} e."), &["c :- x"]);
    }
    found_around("c :- not a. z :- not c.", &["a :- z"]);
    found_around("c :- not a. z :- not c. a :- z, f.", &["f"]);
    found_around("y :- not c.", &["c :- #sum { 1 : y; -1 : c } <= 0"]);
    found_around("a :- #sum { 1 : f; -1 : y } <= 0.", &["f :- #sum { 1 : a; -1 : y } <= 0"]);
    found_around("a :- not not b.", &["b :- a"]);
    found_around("c :- not a. a :- d, #sum { 1 : c } <= 0.", &["d"]);
}

fn atom(dice: &mut Dice, variables: &[&str]) -> String {
    let shape = dice.pick(&["a(_)", "a(_)", "b(_)", "b(_)", "c(_)", "d(_)", "-a(_)", "e(_,_)", "x"]);
    let terms = [variables, variables, variables, &["0", "1", "2"]].concat();
    shape.chars().map(|each| if each == '_' { dice.pick(&terms).to_owned() } else { each.to_string() }).collect()
}

/// A rule on a few predicates, so that any two meet in all ways.
fn rule(dice: &mut Dice) -> String {
    let (start, variables): (&str, &[&str]) = dice.pick(&[
        ("#true", &[][..]),
        ("d(X)", &["X"]),
        ("d(X)", &["X"]),
        ("a(X)", &["X"]),
        ("b(X)", &["X"]),
        ("e(X,Y)", &["X", "Y"]),
        ("c(X), d(Y), X != Y", &["X", "Y"]),
    ]);
    let mut body = start.to_owned();
    for _ in 0..dice.below(3) {
        let (literal, counted) = (atom(dice, variables), dice.pick(&["a(Z)", "b(Z)", "d(Z)", "d(Z), not c(Z)"]));
        let (function, bound) =
            (dice.pick(&["count", "sum", "min"]), dice.pick(&["< 1", "<= 1", "> 1", "= 2", "!= 1"]));
        body += &match dice.below(8) {
            0 => format!("; not not {literal}"),
            1 => format!("; not b(Z) : {counted}"),
            2 | 3 => format!("; #{function} {{ Z-1 : {counted} }} {bound}"),
            _ => format!("; not {literal}"),
        };
    }
    let (head, other) = (atom(dice, variables), atom(dice, variables));
    match dice.below(14) {
        0..5 => format!("{head} :- {body}."),
        5..8 => format!("{{ {head} }} :- {body}."),
        8 => format!("1 {{ a(Z) : d(Z) }} 2 :- {body}."),
        9 => format!("b(Z) : d(Z); {head} :- {body}."),
        10 => format!("s(N) :- N = #sum {{ Z : {}(Z) }}.", dice.pick(&["a", "b", "d"])),
        11 => format!("#external {head} : {start}, not {other}. [{}]", dice.pick(&["true", "free"])),
        12 => format!("#show t : {start}, not {other}."),
        _ => format!(":- {body}; {head}."),
    }
}

/// Enough work for a time limit to stop a grounding at any stage.
const BALLAST: &str = "n(1..400). m(N,X) :- n(N), d(X). { k(N) } :- m(N,X), not a(X). :- k(N).
    #show a/1. #show b/1. #show c/1. #show -a/1. #show e/2. #show s/1. #show x/0.";

#[test]
fn random_rules_come_and_go_and_stopped_groundings_leave_no_trace() {
    for_seeds(300, |seed| {
        let mut dice = Dice(seed);
        let stress = dice.pick(&["true", "false"]);
        let options = with(&regimes()[dice.below(3)], &[("stress", stress), ("seed", &seed.to_string())]);
        let mut base: String = (0..dice.below(5)).map(|_| rule(&mut dice)).collect();
        base += if dice.percent(25) { BALLAST } else { "" };
        let (mut live, mut facts, mut groups) =
            (solver(&base, &options), BTreeSet::<String>::new(), BTreeMap::<String, _>::new());
        for name in (0..10).map(|step| (step % 4).to_string()) {
            match dice.below(12) {
                0 if !facts.is_empty() => live.remove_facts(&[term(&facts.pop_last().unwrap())]).unwrap(),
                1 if !groups.is_empty() => live.remove_group(&groups.pop_first().unwrap().0).unwrap(),
                0..8 => {
                    let fact = if dice.percent(50) { format!("d({})", dice.below(3)) } else { atom(&mut dice, &[]) };
                    live.add_facts(&[term(&fact)]).unwrap();
                    facts.insert(fact);
                }
                _ => {
                    groups.insert(name.clone(), rule(&mut dice));
                    live.add_group(&name, &groups[&name]).unwrap();
                }
            }
            if dice.percent(30) {
                live.set_time_limit(Some(Duration::ZERO));
                (0..dice.below(12)).for_each(|_| assert!(live.solve().err().is_none_or(|error| error.is_resumable())));
                live.set_time_limit(None);
                continue;
            }
            let facts: String = facts.iter().map(|fact| format!("{fact}. ")).collect();
            let text = format!("{base} {facts} {}", groups.values().cloned().collect::<String>());
            let expected = answer_sets(&mut solver(&text, &Options::new()));
            if dice.percent(30) {
                let first = live.solve().unwrap().map(|model| spelled(model.atoms()));
                assert!(first.map_or(expected.is_empty(), |first| expected.contains(&first)), "{text}");
            } else {
                assert_eq!(answer_sets(&mut live), expected, "{text}");
            }
        }
    });
}
