//! Feasibility Jump on packings that learning alone does not solve.

use hunch::{Options, Solver};

use crate::support::solver;

/// Sixty items that fill twenty bins but for one part in fifty.
const ITEMS: &str = "
    first(T, 25 + T*7\\20) :- T = 1..20.  second(T, 26 + T*11\\9) :- T = 1..20.
    size((T,1),S) :- first(T,S).  size((T,2),S) :- second(T,S).  size((T,3),98-A-B) :- first(T,A), second(T,B).";

fn models_by_jumping(solver: &Solver) -> u64 {
    solver.statistics().methods.iter().filter(|method| method.name == "jump").map(|method| method.models).sum()
}

#[test]
fn a_tight_packing_is_found_however_it_is_worded() {
    let wordings = [
        "{ in(I,1..20) } = 1 :- size(I,_).  :- B = 1..20, #sum { S,I : in(I,B), size(I,S) } > 100.",
        "{ open(1..20) }.  1 { in(I,B) : open(B) } 1 :- size(I,_).
         load(B,L) :- B = 1..20, L = #sum { S,I : in(I,B), size(I,S) }.  :- load(_,L), L > 100.",
    ];
    for wording in wordings {
        let mut solver = solver(&format!("{ITEMS} {wording}"), &Options::new());
        solver.set_conflict_limit(Some(50_000));
        assert_eq!(solver.solve().unwrap().unwrap().atoms_of("in", 2).len(), 60);
        assert_eq!(models_by_jumping(&solver), 1);
    }
}

#[test]
fn so_is_a_roster_whose_sums_are_all_counts() {
    let roster = "nurse(1..120). day(1..28). need(early,30; late,26; night,16).
        { work(N,D,S) : need(S,_) } 1 :- nurse(N), day(D), (N*N+D)\\13 > 0.  on(N,D) :- work(N,D,_).
        :- day(D), need(S,K), #count { N : work(N,D,S) } < K.  :- nurse(N), #count { D : on(N,D) } > 18.
        :- work(N,D,night), work(N,D+1,S), S != night.  :- on(N,D), on(N,D+1), on(N,D+2), on(N,D+3), on(N,D+4).";
    let mut solver = solver(roster, &Options::new());
    solver.set_conflict_limit(Some(50_000));
    assert!(solver.solve().unwrap().unwrap().atoms_of("work", 3).len() >= 28 * (30 + 26 + 16));
    assert_eq!(models_by_jumping(&solver), 1);
}
