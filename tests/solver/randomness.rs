//! Random terms and ties, restart policies, and directives that read the number of restarts.

use std::collections::BTreeSet;

use hunch::{Options, Step};

use crate::support::{Dice, QUEENS, decisions, directed, literal, pigeons, regimes, solver, steps, with};

const GUESS: &str = "n(1..12). { p(X) } :- n(X).";

fn seeded(options: &Options, seed: u64) -> Options {
    with(options, &[("seed", &seed.to_string())])
}

/// The decisions of the first directive, as pairs of the first argument and the weight.
fn weights(text: &str, options: &Options) -> BTreeSet<(i64, i64)> {
    let made = decisions(&mut solver(text, options));
    let pair = |made: hunch::Decision| Some((made.atom.arguments()[0].as_integer()?, made.cause?.weight));
    made.into_iter().filter_map(pair).collect()
}

#[test]
fn one_seed_gives_one_run() {
    let text = format!("{QUEENS} #heuristic queen(R,C) : line(R), line(C). [#random(3)]");
    for options in regimes() {
        let options = with(&options, &[("seed", "7"), ("random-ties", "true"), ("directives", "alternate")]);
        assert_eq!(steps(&mut solver(&text, &options)), steps(&mut solver(&text, &options)));
    }
}

#[test]
fn ties_depend_on_the_seed_only_on_request() {
    let text = format!("{GUESS} #heuristic p(X) : n(X). [X/7]");
    for options in regimes() {
        let orders = |random: &str| -> BTreeSet<_> {
            let options = with(&options, &[("random-ties", random)]);
            (0..8).map(|seed| directed(&mut solver(&text, &seeded(&options, seed)))).collect()
        };
        assert_eq!(orders("false").len(), 1);
        assert!(orders("true").len() > 4);
        for order in orders("true") {
            let first: BTreeSet<_> = order[..6].iter().cloned().collect();
            assert_eq!(first, (7..=12).map(|x| format!("p({x})")).collect());
        }
    }
}

#[test]
fn a_random_weight_is_in_range_and_varies_with_head_and_seed() {
    let text = format!("{GUESS} #heuristic p(X) : n(X). [#random(5)]");
    let by_seed: BTreeSet<_> = (0..8).map(|seed| weights(&text, &seeded(&Options::new(), seed))).collect();
    assert_eq!(by_seed.len(), 8);
    let drawn = |run: &BTreeSet<(i64, i64)>| run.iter().map(|&(_, weight)| weight).collect::<BTreeSet<_>>();
    assert!(by_seed.iter().all(|run| run.len() == 12 && drawn(run).len() > 1));
    assert_eq!(by_seed.iter().flat_map(drawn).collect::<BTreeSet<_>>(), (0..5).collect());
}

#[test]
fn a_random_term_is_fixed_by_its_keys_in_every_regime() {
    let text = format!("{GUESS} #heuristic p(X) : n(X), W = #random(1000000, X\\3). [W]");
    let [auto, lazy, eager] = regimes().map(|options| weights(&text, &options));
    assert_eq!((&auto, &auto), (&lazy, &eager));
    let by_key: BTreeSet<_> = auto.iter().map(|&(x, weight)| (x % 3, weight)).collect();
    let distinct: BTreeSet<_> = auto.iter().map(|&(_, weight)| weight).collect();
    assert_eq!((auto.len(), by_key.len(), distinct.len()), (12, 3, 3));
}

/// For each restart count, the first decision that the search of an unsatisfiable program makes on `start/1`.
fn starts(directive: &str, options: &Options) -> Vec<(u64, String)> {
    let text = format!("{} n(0..999). {{ start(X) }} :- n(X). {directive}", pigeons(5));
    let options = with(options, &[("restarts", "luby"), ("restart-interval", "2")]);
    let mut restarts = 0;
    let mut starts = Vec::new();
    for step in steps(&mut solver(&text, &options)) {
        match step {
            Step::Restart => restarts += 1,
            Step::Decision(made) if made.cause.is_some() => starts.push((restarts, literal(&made))),
            _ => {}
        }
    }
    starts.dedup();
    starts
}

#[test]
fn a_condition_reads_the_number_of_restarts() {
    for options in regimes() {
        let starts = starts("#heuristic start(X) : n(X), X = #restarts.", &options);
        assert!(starts.len() > 3);
        assert_eq!(
            starts,
            (0..starts.len() as u64).map(|count| (count, format!("start({count})"))).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_random_term_is_drawn_anew_at_each_restart() {
    for options in regimes() {
        let starts = starts("#heuristic start(X) : X = #random(1000).", &options);
        assert!(starts.windows(2).all(|pair| pair[0].0 < pair[1].0), "it changes between restarts: {starts:?}");
        assert!(starts.iter().map(|(_, atom)| atom).collect::<BTreeSet<_>>().len() > 3, "{starts:?}");
    }
}

/// Too many random clauses of three literals to satisfy. The nogoods learned from them vary in quality.
fn random_clauses(seed: u64) -> String {
    let mut dice = Dice(seed);
    let mut literal = || format!("{}v({})", dice.pick(&["", "not "]), dice.between(1, 160));
    (0..740).fold("{ v(1..160) }.".into(), |text, _| format!("{text}\n:- {}, {}, {}.", literal(), literal(), literal()))
}

/// The numbers of conflicts between the first restarts.
fn run_lengths(policy: &str, seed: u64) -> Vec<usize> {
    let options = with(&Options::new(), &[("grounding", "eager"), ("restarts", policy), ("restart-interval", "8")]);
    let mut solver = solver(&random_clauses(seed), &options);
    let taken = steps(&mut solver);
    let conflicts = |run: &[Step]| run.iter().filter(|step| matches!(step, Step::Conflict { .. })).count();
    let lengths: Vec<_> = taken.split(|step| *step == Step::Restart).map(conflicts).collect();
    assert_eq!(solver.statistics().restarts, lengths.len() as u64 - 1);
    lengths
}

#[test]
fn restarts_follow_the_policy() {
    // A restart that is due waits for a series of conflicts to end.
    let follows = |lengths: Vec<usize>, due: &[usize]| {
        assert!(lengths.len() > due.len(), "{lengths:?}");
        assert!(lengths.iter().zip(due).all(|(length, &due)| (due..due + 4).contains(length)), "{lengths:?}");
    };
    follows(run_lengths("luby", 1), &[8, 8, 16, 8, 8, 16, 32]);
    follows(run_lengths("geometric", 1), &[8, 12, 18, 27]);
    assert_eq!(run_lengths("none", 1).len(), 1);
    // A short search whose nogoods only get better has no cause for an adaptive restart.
    assert!((1..=5).any(|seed| run_lengths("adaptive", seed).len() > 1));
}

#[test]
fn alternating_escapes_from_a_bad_directive() {
    // The directives insist on a hopeless pigeon-hole problem, which a single other decision avoids.
    let text = "hole(1..14). pigeon(0..14). { hard }.
        { sits(P,H) } :- hard, pigeon(P), hole(H).
        :- hard, pigeon(P), not sits(P,_).
        :- sits(P,H), sits(Q,H), P < Q.
        #heuristic hard. #heuristic hard. [1,false]";
    for options in regimes() {
        let solved = |mode| {
            let mut solver = solver(text, &with(&options, &[("directives", mode)]));
            solver.set_conflict_limit(Some(3000));
            solver.solve().is_ok_and(|model| model.is_some())
        };
        assert_eq!((solved("strict"), solved("alternate")), (false, true), "{:?}", options.grounding);
    }
}
