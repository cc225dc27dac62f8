//! What only the linear relaxation proves within a few conflicts, and its optima against those of plain enumeration.

use std::fmt::Write;

use hunch::{Options, Solver};

use crate::support::{Dice, for_seeds, solver, with};

fn limited(text: &str, settings: &[(&str, &str)], conflicts: u64) -> Solver {
    let mut solver = solver(text, &with(&Options::new(), settings));
    solver.set_conflict_limit(Some(conflicts));
    solver
}

fn proven_cost(text: &str, settings: &[(&str, &str)], conflicts: u64) -> i64 {
    let best = limited(text, settings, conflicts).improve().unwrap().unwrap();
    assert!(best.is_optimal());
    best.costs()[0]
}

#[test]
fn knapsacks_of_any_scale_have_the_optimum_of_enumeration() {
    const ITEMS: usize = 13;
    for_seeds(40, |seed| {
        let (mut dice, largest) = (Dice(seed), [9, 1000, 1 << 40, 1 << 57][seed as usize % 4]);
        let rows = [(); 4].map(|()| [(); ITEMS].map(|()| dice.between(-largest / 4, largest)));
        let capacity = |row: &[i64; ITEMS]| row.iter().sum::<i64>().max(0) / 2;
        let mut text = format!("{{ take(0..{}) }}. #maximize {{ W,I : take(I), weight(0,I,W) }}.", ITEMS - 1);
        for (number, row) in rows.iter().enumerate() {
            (0..ITEMS).for_each(|item| write!(text, "weight({number},{item},{}).", row[item]).unwrap());
            if number > 0 {
                write!(text, ":- #sum {{ W,I : take(I), weight({number},I,W) }} > {}.", capacity(row)).unwrap();
            }
        }
        let load =
            |row: &[i64; ITEMS], set: u32| (0..ITEMS).map(|item| row[item] * i64::from(set >> item & 1)).sum::<i64>();
        let fitting = (0..1 << ITEMS).filter(|&set| rows[1..].iter().all(|row| load(row, set) <= capacity(row)));
        let optimum = fitting.map(|set| -load(&rows[0], set)).min().unwrap();
        let (seed, stress) = (seed.to_string(), (seed / 4 % 2 == 0).to_string());
        assert_eq!(
            proven_cost(&text, &[("opt-strategy", "lp"), ("stress", &stress), ("seed", &seed)], 100_000),
            optimum
        );
    });
}

#[test]
fn an_assignment_is_proven_however_its_cost_is_written() {
    // The fee is a product, so by the rearrangement inequality the optimum pairs the largest with the smallest.
    let rules = "n(1..14). { does(A,J) : n(A) } = 1 :- n(J). :- n(A), 2 { does(A,J) }.";
    let optimum = (1..=14).map(|agent| agent * (15 - agent) * 37).sum();
    for costs in [
        "#minimize { 37*A*J,J : does(A,J) }.",
        "price(P) :- P = #sum { 37*A*J,J : does(A,J) }. #minimize { P : price(P) }.",
    ] {
        assert_eq!(proven_cost(&format!("{rules} {costs}"), &[], 20_000), optimum);
    }
}

#[test]
fn a_tour_is_proven_by_subtour_cuts() {
    // Six clusters on a line. The tour has to go out and back.
    let text = "at(C, 1000*(C/3) + C\\3) :- C = 0..17.
        { next(A,B) : at(B,_), B != A } = 1 :- at(A,_).
        { next(A,B) : at(A,_), B != A } = 1 :- at(B,_).
        seen(B) :- next(0,B). seen(B) :- seen(A), next(A,B). :- at(C,_), not seen(C).
        #minimize { |X-Y|,A : next(A,B), at(A,X), at(B,Y) }.";
    assert_eq!(proven_cost(text, &[("opt-strategy", "lp")], 2000), 2 * 5002);
}

#[test]
fn bins_that_are_too_small_in_all_are_refuted_without_costs() {
    let text = "size(I,20+I) :- I = 1..30. bin(1..8).
        { in(I,B) : bin(B) } = 1 :- size(I,_).
        :- bin(B), #sum { S,I : in(I,B), size(I,S) } > 133.";
    assert!(limited(text, &[], 5000).solve().unwrap().is_none());
}

#[test]
fn a_generous_budget_rules_out_no_option() {
    let text = "option(F,K,(F*37 + K*K*101) \\ 1000 + K) :- F = 1..100, K = 1..6.
        { sel(F,K) : option(F,K,_) } = 1 :- F = 1..100.
        price(P) :- P = #sum { C,F : sel(F,K), option(F,K,C) }. :- price(P), P > 25000. #show sel/2.";
    assert_eq!(limited(text, &[], 2000).brave_consequences().unwrap().unwrap().atoms().len(), 600);
}
