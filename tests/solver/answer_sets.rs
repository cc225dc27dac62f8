//! Whatever steers the search, it finds the answer sets of the brute-force reference, each once.

use hunch::{DirectiveId, DirectiveMode, ErrorKind, Options, Restarts, Solver, Step};

use crate::naive::Generator;
use crate::support::{
    Dice, QUEENS, QUEENS_SOLUTIONS, answer_sets, for_seeds, regimes, solver, sorted, steps, term, with,
};

const POLICIES: [Restarts; 5] =
    [Restarts::Auto, Restarts::None, Restarts::Luby, Restarts::Geometric, Restarts::Adaptive];
const MODES: [DirectiveMode; 3] = [DirectiveMode::Strict, DirectiveMode::Alternate, DirectiveMode::Off];

fn varied(mut options: Options, dice: &mut Dice) -> Options {
    options.restarts = dice.pick(&POLICIES);
    options.restart_interval = dice.pick(&[1, 1, 2, 100]);
    options.seed = dice.below(1000) as u64;
    options.random_ties = dice.percent(50);
    options
}

#[test]
fn every_regime_finds_the_answer_sets_of_the_reference() {
    let mut with_several = 0;
    for_seeds(800, |seed| {
        let sample = Generator::new(seed).sample(seed % 3 == 0);
        let (text, expected) = (sample.text(&[]), sample.spell(&sample.answer_sets()));
        with_several += usize::from(expected.len() > 1);
        for options in regimes() {
            assert_eq!(answer_sets(&mut solver(&text, &options)), expected, "{:?}\n{text}", options.grounding);
        }
    });
    assert!(with_several > 400, "only {with_several} programs have several answer sets");
}

#[test]
fn no_directive_mode_policy_or_seed_changes_the_answer_sets() {
    for_seeds(300, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(seed % 4 == 0);
        let (text, expected) = (sample.text(&generator.directives()), sample.spell(&sample.answer_sets()));
        for regime in regimes() {
            for mode in MODES {
                let mut options = varied(regime.clone(), &mut generator.dice);
                options.directives = mode;
                options.threads = if generator.dice.percent(3) { 2 } else { 1 };
                assert_eq!(answer_sets(&mut solver(&text, &options)), expected, "{options:?}\n{text}");
            }
        }
    });
}

#[test]
fn a_host_that_meddles_between_steps_changes_no_answer_set() {
    let mut host_decisions = 0;
    for_seeds(300, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(seed % 4 == 0);
        let directives = generator.directives();
        let expected = sample.spell(&sample.answer_sets());
        for regime in regimes() {
            let options = varied(regime, &mut generator.dice);
            let mut log = sample.text(&directives);
            let mut solver = solver(&log, &options);
            let mut present: Vec<_> = (0..directives.len() as u32).map(DirectiveId).collect();
            let mut models = Vec::new();
            loop {
                match generator.dice.below(20) {
                    0..6 => {
                        let (atom, value) = (generator.dice.pick(&sample.atoms()).term(), generator.dice.percent(50));
                        match solver.decide(&atom, value) {
                            Ok(()) => {
                                log += &format!("\n% decide {atom} {value}");
                                host_decisions += 1;
                            }
                            Err(error) => assert_eq!(error.kind(), ErrorKind::InvalidState),
                        }
                    }
                    6 if present.len() < 8 => {
                        let text = generator.directive().to_string();
                        present.push(solver.add_directive(&text).unwrap());
                        log += &format!("\n% add {text}");
                    }
                    7 if !present.is_empty() => {
                        let directive = present.swap_remove(generator.dice.below(present.len()));
                        solver.remove_directive(directive).unwrap();
                        log += &format!("\n% remove {directive:?}");
                    }
                    _ => {
                        log += " % step";
                        match solver.step().unwrap() {
                            Step::Model => models.extend(solver.model()),
                            Step::Exhausted => break,
                            _ => {}
                        }
                    }
                }
            }
            assert_eq!(sorted(&models), expected, "{options:?}\n{log}");
        }
    });
    assert!(host_decisions > 1000, "only {host_decisions} decisions of the host were taken");
}

/// Enumerates with a limit of one conflict and random interrupts, and counts the calls that stopped early.
fn enumerate_in_fits(solver: &mut Solver, dice: &mut Dice, stops: &mut usize) -> Vec<String> {
    solver.set_conflict_limit(Some(1));
    let mut models = Vec::new();
    loop {
        if dice.percent(20) {
            solver.interrupter().interrupt();
        }
        match solver.solve() {
            Ok(Some(model)) => models.push(model),
            Ok(None) => return sorted(&models),
            Err(error) if error.is_resumable() => *stops += usize::from(error.kind() == ErrorKind::ConflictLimit),
            Err(error) => panic!("{error}"),
        }
    }
}

#[test]
fn resuming_after_limits_and_interrupts_loses_nothing() {
    let mut stops = 0;
    for_seeds(400, |seed| {
        let mut generator = Generator::new(seed);
        let sample = generator.sample(seed % 4 == 0);
        let (text, expected) = (sample.text(&generator.directives()), sample.spell(&sample.answer_sets()));
        for regime in regimes() {
            let options = varied(regime, &mut generator.dice);
            let found = enumerate_in_fits(&mut solver(&text, &options), &mut generator.dice, &mut stops);
            assert_eq!(found, expected, "{options:?}\n{text}");
        }
    });
    assert!(stops > 100, "the conflict limit was met only {stops} times");
}

#[test]
fn a_search_with_many_conflicts_finds_the_same_under_every_setting() {
    let text = format!("{QUEENS} #heuristic queen(R,C) : line(R), line(C), not queen(R,_). [R*C]");
    let mut expected = answer_sets(&mut solver(QUEENS, &Options::new()));
    expected.dedup();
    assert_eq!(expected.len(), QUEENS_SOLUTIONS);
    let mut dice = Dice(0);
    for regime in regimes() {
        for (policy, mode) in POLICIES.into_iter().flat_map(|policy| MODES.map(|mode| (policy, mode))) {
            let mut options = varied(regime.clone(), &mut dice);
            (options.restarts, options.directives) = (policy, mode);
            let mut stops = 0;
            assert_eq!(enumerate_in_fits(&mut solver(&text, &options), &mut dice, &mut stops), expected, "{options:?}");
            assert!(stops > 0);
        }
        assert_eq!(answer_sets(&mut solver(&text, &with(&regime, &[("threads", "3")]))), expected);
    }
}

/// Beside this many clauses, a deletion of learned ones looks at only a part of the watches.
#[test]
fn a_search_with_many_conflicts_finds_the_same_beside_a_large_program() {
    let ballast = "{ on }. { pad(1..40000) } :- on. :- pad(X), pad(X+1), pad(X+2).";
    let text = QUEENS.replace("1..7", "1..10") + ballast;
    let mut solver = solver(&text, &with(&Options::new(), &[("grounding", "eager")]));
    solver.assume(&[(term("on"), false)]).unwrap();
    let found = answer_sets(&mut solver);
    assert_eq!(found.len(), 724);
    assert!(found.is_sorted_by(|left, right| left < right));
    assert!(solver.statistics().conflicts > 3000);
}

#[test]
fn a_streak_of_conflicts_does_not_keep_a_restart_waiting() {
    let options = with(&Options::new(), &[("grounding", "lazy"), ("restarts", "luby"), ("restart-interval", "1")]);
    let crossword = "
        word(1..400). place(1..5).
        letter(W,P,(W*W*P+P*P*W/7+W)\\8) :- word(W), place(P).
        1 { put(across,I,W) : word(W) } 1 :- place(I).
        1 { put(down,I,W) : word(W) } 1 :- place(I).
        cell(I,P,L) :- put(across,I,W), letter(W,P,L).
        cell(P,I,L) :- put(down,I,W), letter(W,P,L).
        :- cell(X,Y,L), cell(X,Y,M), L < M.";
    let steps = steps(&mut solver(crossword, &options));
    let streaks = steps.split(|step| !matches!(step, Step::Conflict { .. }));
    // So far, Luby's sequence has no number above 256.
    let longest = streaks.map(<[Step]>::len).max().unwrap();
    assert!((31..=287).contains(&longest), "{longest}");
}
