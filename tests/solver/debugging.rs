//! The help for finding out why a directive does or does not fire.

use hunch::{DirectiveId, ObstacleKind, Options, Regime, Solver, WarningKind};

use crate::support::{FILE, decisions, listen_for_warnings, literal, regimes, solver, steps, term};

const LADDER: &str = "n(1..3). { p(X) } :- n(X). { q(X) } :- p(X).
#heuristic p(X) : n(X), not p(X+1). [X]
#heuristic q(X) : n(X). [X@1]";

fn best(solver: &mut Solver, most: usize) -> Vec<String> {
    solver.best_directives(most).unwrap().iter().map(literal).collect()
}

fn obstacles(solver: &mut Solver, atom: &str) -> Vec<(u32, ObstacleKind)> {
    solver.why_not(&term(atom)).unwrap().iter().map(|obstacle| (obstacle.directive.0, obstacle.kind)).collect()
}

#[test]
fn the_best_directives_follow_the_assignment() {
    for options in regimes() {
        let mut solver = solver(LADDER, &options);
        assert_eq!(best(&mut solver, 10), ["p(3)", "p(2)", "p(1)"]);
        assert_eq!(best(&mut solver, 1), ["p(3)"]);
        assert!(best(&mut solver, 0).is_empty());
        solver.step().unwrap();
        assert_eq!(best(&mut solver, 10), ["q(3)", "p(1)"]);
    }
}

#[test]
fn asking_does_not_change_the_search() {
    for options in regimes() {
        let mut asked = solver(LADDER, &options);
        for expected in steps(&mut solver(LADDER, &options)) {
            best(&mut asked, 10);
            obstacles(&mut asked, "q(1)");
            assert_eq!(asked.step().unwrap(), expected);
        }
    }
}

#[test]
fn why_not_names_each_kind_of_obstacle() {
    for options in regimes() {
        let mut solver = solver(LADDER, &options);
        assert_eq!(obstacles(&mut solver, "p(2)"), [(0, ObstacleKind::None)]);
        assert_eq!(obstacles(&mut solver, "q(3)"), [(1, ObstacleKind::NoApplicableRule)]);
        assert_eq!(obstacles(&mut solver, "n(1)"), []);
        solver.step().unwrap();
        assert_eq!(obstacles(&mut solver, "p(3)"), [(0, ObstacleKind::HeadAssigned)]);
        assert_eq!(obstacles(&mut solver, "p(2)"), [(0, ObstacleKind::ConditionFails)]);
        assert_eq!(obstacles(&mut solver, "q(3)"), [(1, ObstacleKind::None)]);

        let failing = solver.why_not(&term("p(2)")).unwrap().remove(0);
        assert_eq!(failing.location.to_string(), format!("{FILE}:2:25"));
        assert!(failing.message.contains("p(3)") || failing.message.contains("p(X+1)"), "{}", failing.message);
    }
}

#[test]
fn statistics_count_the_decisions_of_each_directive() {
    let text = "{ a; b; c; d }. :- a, c, d. :- a, c, not d.
        #heuristic b. [3]
        #heuristic a. [2]
        #heuristic c : a. [1]
        #heuristic d : -b.";
    for options in regimes() {
        let mut solver = solver(text, &options);
        let made = decisions(&mut solver);
        let rows = solver.directive_statistics();
        assert_eq!(rows.iter().map(|row| row.location.line).collect::<Vec<_>>(), [2, 3, 4, 5]);
        for (row, id) in rows.iter().zip((0..).map(DirectiveId)) {
            let followed = made.iter().flat_map(|made| &made.cause).filter(|cause| cause.directive == id).count();
            assert_eq!((row.directive, row.decisions), (id, followed as u64));
        }
        assert_eq!(rows.iter().map(|row| row.undone).collect::<Vec<_>>(), [0, 0, 1, 0]);
        let totals = solver.statistics();
        assert_eq!((totals.directive_decisions, totals.conflicts, totals.models), (3, 1, 1));
    }
}

#[test]
fn statistics_tell_the_regime_of_each_rule() {
    let text = "n(1..3). m(X) :- n(X).
        { p(X) } :- m(X).
        q(X) :- p(X).";
    let [_, lazy, eager] = regimes().map(|options| {
        let mut solver = solver(text, &options);
        solver.solve().unwrap();
        let rows = solver.rule_statistics();
        [1, 2, 3].map(|line| rows.iter().find(|row| row.location.line == line).unwrap().regime)
    });
    assert_eq!(lazy, [Regime::Facts, Regime::Implicit, Regime::Lazy]);
    assert_eq!(eager, [Regime::Facts, Regime::Eager, Regime::Eager]);
}

/// The kind and line of each warning up to the last answer set.
fn warnings(text: &str, options: &Options) -> Vec<(WarningKind, u32)> {
    let mut solver = solver(text, options);
    let heard = listen_for_warnings(&mut solver);
    while solver.solve().unwrap().is_some() {}
    heard.try_iter().map(|warning| (warning.kind(), warning.location().unwrap().line)).collect()
}

#[test]
fn suspect_programs_get_one_located_warning() {
    for options in regimes() {
        assert_eq!(warnings(LADDER, &options), []);
        assert_eq!(warnings("{ a }.\n#heuristic b.", &options), [(WarningKind::IdleDirective, 2)]);
        assert_eq!(warnings("{ a }.\nb :- a, typo.", &options), [(WarningKind::UndefinedAtom, 2)]);
        assert_eq!(warnings("{ a }. #defined later/0.\nb :- a, later.", &options), []);
        assert_eq!(warnings("{ p(0..1) }.\nq(1/X) :- p(X).", &options), [(WarningKind::UndefinedOperation, 2)]);
        let unknown = warnings("{ a }.\n#heuristic a : not typo(1).", &options);
        assert!(matches!(unknown[..], [(WarningKind::IdleDirective | WarningKind::UndefinedAtom, 2)]), "{unknown:?}");
    }
}
