//! Interchangeable values shorten a proof, and hide no answer set.

use hunch::Options;

use crate::support::{answer_sets, first_answer_set, pigeons, solver, term, with};

const COLOURS: &str = "node(1..4). colour(red;green;blue). { has(N,C) : colour(C) } = 1 :- node(N).
    :- has(N,C), has(N+1,C). #show has/2.";

/// Options that break symmetries from the first conflict on, with other thresholds each.
fn forced() -> impl Iterator<Item = Options> {
    let settings = [("stress", "true"), ("grounding", "eager"), ("restarts", "luby")];
    (1..=12).map(move |seed| with(&with(&Options::new(), &settings), &[("seed", &seed.to_string())]))
}

#[test]
fn a_refutation_takes_far_fewer_conflicts_than_there_are_permutations() {
    let mut solver = solver(&pigeons(20), &Options::new());
    solver.set_conflict_limit(Some(20_000));
    assert!(solver.solve().unwrap().is_none());
}

#[test]
fn the_last_bound_of_an_optimum_is_refuted_too() {
    let crowded = pigeons(14)
        .replace(":- pigeon(P), not sits(P,_).", ":~ pigeon(P), not sits(P,_). [1,P]")
        .replace(":- sits(P,H), sits(Q,H), P < Q.", "#edge (P,Q) : sits(P,H), sits(Q,H), P != Q.");
    let mut solver = solver(&crowded, &with(&Options::new(), &[("opt-strategy", "bb")]));
    solver.set_conflict_limit(Some(100_000));
    let best = solver.improve().unwrap().unwrap();
    assert_eq!((best.costs(), best.is_optimal()), (&[1][..], true));
}

#[test]
fn every_member_of_a_family_is_enumerated_once() {
    let expected = answer_sets(&mut solver(COLOURS, &Options::new()));
    assert_eq!(expected.len(), 3 * 2 * 2 * 2);
    forced().for_each(|options| assert_eq!(answer_sets(&mut solver(COLOURS, &options)), expected));
}

#[test]
fn a_later_request_may_tell_the_values_apart() {
    for options in forced() {
        let mut solver = solver(COLOURS, &options);
        for colour in ["red", "green", "blue"] {
            solver.assume(&[]).unwrap();
            assert!(solver.solve().unwrap().is_some());
            solver.assume(&[(term(&format!("has(1,{colour})")), true)]).unwrap();
            assert_eq!(answer_sets(&mut solver).len(), 2 * 2 * 2);
        }
    }
}

#[test]
fn a_start_goes_before_the_leader_of_its_family() {
    for options in forced() {
        for start in ["p(1)", "p(2)"] {
            let mut solver = solver("{ p(1..2) } = 1.", &options);
            solver.start_from(&[(term(start), true)]).unwrap();
            assert_eq!(first_answer_set(&mut solver), start);
        }
    }
}
