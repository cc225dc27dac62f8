//! Wide numbers that stay symbolic, as the host sees them.

use hunch::{ErrorKind, Options, Solver, Value};

use crate::support::{answer_sets, first_answer_set, regimes, solver, spelled, term, value, with};

/// Three tasks on one machine. They take 14,400 seconds in all.
const DAY: &str = "
    task(cut,5400). task(weld,7200). task(paint,1800).
    { start(T,0..86400) } = 1 :- task(T,_).
    end(T,S+D) :- start(T,S), task(T,D).
    :- start(T,S), end(T,E), start(U,R), T != U, S <= R, R < E.
    makespan(M) :- M = #max { 0; E : end(_,E) }.
    #show makespan/1.";

const DESK: &str = "
    { size(width,60..900) } = 1.  { wall }.
    :- wall, size(width,W), W > 240.
    price(3*W+20) :- size(width,W).";

/// Each regime with integers forced on, with and without stress.
fn forced() -> Vec<Options> {
    let set = |options| ["false", "true"].map(|stress| with(&options, &[("integers", "on"), ("stress", stress)]));
    regimes().into_iter().flat_map(set).collect()
}

fn range(solver: &mut Solver, atom: &str, argument: usize) -> Option<(i64, i64)> {
    solver.range(&term(atom), argument).unwrap().map(|range| range.into_inner())
}

#[test]
fn a_schedule_is_proved_optimal_by_each_method_and_on_two_threads() {
    let text = format!("{DAY} #minimize {{ M : makespan(M) }}.");
    for setting in [("opt-strategy", "auto"), ("opt-strategy", "bb"), ("opt-strategy", "usc"), ("threads", "2")] {
        let best = solver(&text, &with(&Options::new(), &[setting])).improve().unwrap().unwrap();
        assert_eq!((spelled(best.atoms()), best.is_optimal()), ("makespan(14400)".into(), true), "{setting:?}");
    }
}

#[test]
fn the_width_of_a_range_costs_no_instances() {
    let instances = |horizon: &str| {
        let mut solver = solver(&DAY.replace("86400", horizon), &Options::new());
        assert!(solver.solve().unwrap().is_some());
        solver.rule_statistics().iter().map(|rule| rule.instances).sum::<u64>()
    };
    assert_eq!(instances("86400"), instances("86400000"));
}

#[test]
fn enumeration_gives_each_answer_set_once() {
    let text = "{ x(1..500) } = 1.  { y(1..500) } = 1.  :- x(X), y(Y), 7*X+11*Y != 200.";
    for options in forced() {
        assert_eq!(answer_sets(&mut solver(text, &options)), ["x(16) y(8)", "x(27) y(1)", "x(5) y(15)"]);
    }
}

#[test]
fn a_range_follows_the_assumptions_with_integers_and_with_atoms() {
    for integers in ["auto", "off"] {
        let mut solver = solver(DESK, &with(&Options::new(), &[("integers", integers)]));
        assert_eq!(range(&mut solver, "size(width,0)", 1), Some((60, 900)));
        solver.assume(&[(term("wall"), true), (term("size(width,60)"), false)]).unwrap();
        assert_eq!(range(&mut solver, "price(0)", 0), Some((203, 740)));
        assert_eq!(range(&mut solver, "size(depth,0)", 1), None);
        assert_eq!(solver.range(&term("price(0)"), 1).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn a_core_names_the_value_that_is_too_large() {
    let mut solver = solver(&format!("{DESK} {{ lamp }}."), &Options::new());
    solver.assume(&[(term("lamp"), true), (term("wall"), true), (term("price(920)"), true)]).unwrap();
    assert!(solver.solve().unwrap().is_none());
    assert_eq!(solver.minimal_core().unwrap(), [1, 2]);
}

#[test]
fn the_host_decides_a_value_and_reads_what_follows() {
    let mut solver = solver(DESK, &Options::new());
    solver.decide(&term("size(width,300)"), true).unwrap();
    assert_eq!(first_answer_set(&mut solver), "price(920) size(width,300)");
    assert_eq!(
        ["price(920)", "price(923)", "wall"].map(|atom| value(&mut solver, atom)),
        [Value::True, Value::False, Value::False]
    );
}

#[test]
fn a_directive_that_is_added_later_reads_the_values() {
    let mut solver = solver(DESK, &Options::new());
    assert!(solver.solve().unwrap().is_some());
    solver.add_directive("#heuristic size(width,W) : W = 700..777. [W]").unwrap();
    solver.assume(&[]).unwrap();
    assert_eq!(first_answer_set(&mut solver), "price(2351) size(width,777)");
}

#[test]
fn a_new_search_after_the_last_answer_set_finds_them_all_again() {
    let text = "
        gap(0). table(1,4). table(2,2).  { p(1..2) }.
        u(1,S) :- S = #sum { W : table(I,W); I : table(I,W) }.
        { u(2,V) } :- gap(V).  { u(2,V) : table(V,_) } = 1.  :- #count { V : u(2,V) } != 1.
        w(S) :- S = #sum { N : u(J,N) }.";
    for options in forced() {
        let mut solver = solver(text, &options);
        let first = answer_sets(&mut solver);
        solver.assume(&[]).unwrap();
        assert_eq!((first.len(), answer_sets(&mut solver)), (8, first));
    }
}

/// The items of a day cancel out, so there is an answer set. By activities alone, 5,000 conflicts do not find one.
#[test]
fn a_chain_of_running_sums_is_solved_from_any_first_order() {
    let text = r"
        day(1..100).
        item((D,K),(1000+(D*D*7919+K/2*104729)\99000)*(1-K\2*2)) :- day(D), K = 0..5.
        { booked((D,K),E) : day(E), D-(D+K)\4 <= E, E <= D+(D*K)\4 } = 1 :- item((D,K),_).
        change(D,S) :- day(D), S = #sum { A,I : booked(I,D), item(I,A) }.
        balance(0,60000).  balance(D,B+S) :- balance(D-1,B), change(D,S).
        :- balance(_,B), not 0 <= B <= 120000.";
    for seed in ["1", "2", "3"] {
        let mut solver = solver(text, &with(&Options::new(), &[("seed", seed)]));
        solver.set_conflict_limit(Some(5000));
        assert!(solver.solve().unwrap().is_some());
    }
}

#[test]
fn consequences_end_where_local_search_fails() {
    let text = "
        table(1,3). table(2,1). table(1,5).  { p(1..2) }.
        v(2,S) :- S = #sum { W : p(I), table(I,W) }.
        w :- S = #sum { 1,N : v(J,N) }.
        #show w/0. #show p/1.";
    for options in forced() {
        assert_eq!(spelled(solver(text, &options).brave_consequences().unwrap().unwrap().atoms()), "w p(1) p(2)");
    }
}

/// Each choice of links that the least linked node reaches in full.
#[test]
fn a_minimum_starts_a_recursion_in_every_regime() {
    let text = "
        { link(X,Y) } :- X = 1..3, Y = 1..3, X != Y.
        reached(X) :- X = #min { A : link(A,_); B : link(_,B) }.
        reached(Y) :- reached(X), link(X,Y).
        :- link(X,Y), not reached(X).
        #show link/2.";
    for options in regimes().into_iter().chain(forced()) {
        assert_eq!(answer_sets(&mut solver(text, &options)).len(), 39, "{options:?}");
    }
}

/// The distance is a key of the helper that is chosen. Grounding then finds that the helper has to be atoms.
#[test]
fn a_choice_with_its_value_in_two_columns_can_fall_back() {
    let text = "gap(0). size(1;2). { span(V,D+V) : gap(V), size(D) } 1.  #show span/2.";
    for options in forced() {
        assert_eq!(answer_sets(&mut solver(text, &options)).len(), 3, "{options:?}");
    }
}

#[test]
fn a_chosen_number_selects_the_domain_of_another() {
    for choice in ["{ size(S) : fits(M,S) } = 1 :- model(M).", "{ size(S) : fits(M,S), model(M) } = 1."] {
        let text = format!("fits(1,5;1,6;2,6). {{ model(1..3) }} = 1. {choice}");
        for options in forced() {
            assert_eq!(answer_sets(&mut solver(&text, &options)).len(), 3, "{choice}");
        }
    }
}

#[test]
fn a_local_variable_of_a_condition_is_not_that_of_an_aggregate() {
    let given = "table(0,1). { p(0..2) } 1. #show p/1. #show u/0.";
    for rule in [
        "{ u : table(A,1), not not p(S) } = 1 :- S = #count { : table(0,A) }.",
        "u :- S = #count { A : table(0,A) }, #count { A : table(A,1), not not p(S) } = 1.  :- not u.",
    ] {
        for options in forced() {
            assert_eq!(answer_sets(&mut solver(&format!("{given} {rule}"), &options)).len(), 1, "{rule}");
        }
    }
}

#[test]
fn a_sum_over_certain_choices_is_split_into_their_multiples() {
    let text = "coin(1;2;5;10;20;50;100;200).  { take(C,0..500) } = 1 :- coin(C).
        :- #sum { C*N,C : take(C,N) } != 48763.  #minimize { N,C : take(C,N) }.";
    let mut solver = solver(text, &Options::new());
    solver.set_conflict_limit(Some(20_000));
    let best = solver.improve().unwrap().unwrap();
    assert_eq!((best.costs(), best.is_optimal()), (&[248][..], true));
}

#[test]
fn squares_and_cubes_stay_symbolic() {
    let text = "{ x(-50000..50000) } = 1.  :- x(X), (X-3)**2 != 1600.  y(X**3) :- x(X).";
    let mut solver = solver(text, &Options::new());
    assert_eq!(answer_sets(&mut solver), ["x(-37) y(-50653)", "x(43) y(79507)"]);
    assert!(solver.statistics().numbers.iter().any(|line| line == "y/1: integers"));
}

#[test]
fn a_long_running_sum_stays_lazy_under_directives() {
    let is_symbolic = |steps: u32, directive: &str| {
        let text = format!(
            "{{ take(1..{steps}) }}.  sum(0,0).  :- sum({steps},S), S < 100.  {directive}
            sum(N,S+N) :- sum(N-1,S), take(N).  sum(N,S) :- sum(N-1,S), N = 1..{steps}, not take(N)."
        );
        let mut solver = solver(&text, &Options::new());
        assert!(solver.solve().unwrap().is_some());
        solver.statistics().numbers.iter().any(|line| line == "sum/2: integers")
    };
    let directive = "#heuristic take(N) : N = 1..300.";
    assert_eq!([is_symbolic(300, ""), is_symbolic(50, directive), is_symbolic(300, directive)], [true, true, false]);
}

/// Each is a way to lose the integers, or to get them wrong.
#[test]
fn wide_numbers_stay_symbolic_and_right() {
    let programs = [
        "{ t(1700000000..1700000300) } = 1. :- t(T), T\\100 != 0.",
        "{ s(J,0..120) } = 1 :- J = 1..2. run(J,S..S+58) :- s(J,S). :- run(1,T), run(2,T). :- s(_,S), S > 61. #show s/2.",
        "{ at(K,1..3) } = 1 :- K = 1..3. t(1,H,100*H) :- at(1,H). :- at(K,H), at(L,H), K < L.
         t(K+1,B,T) :- t(K,A,S), at(K+1,B), A != B, O = 300*B, T = #max { O; S+170*A }.",
        "{ x(-150..150) } = 1. { y(-1..1) } = 1. :- x(X), y(Y), X*Y != -149.",
    ];
    for text in programs {
        let [mut atoms, mut integers] =
            ["off", "on"].map(|set| solver(text, &with(&Options::new(), &[("integers", set)])));
        assert_eq!(answer_sets(&mut integers), answer_sets(&mut atoms), "{text}");
        let notes = integers.statistics().numbers;
        // The stops of a route are also names.
        let is_symbolic = |note: &String| note.ends_with(": integers") || note.starts_with("at/2: also atoms");
        assert!(!notes.is_empty() && notes.iter().all(is_symbolic), "{text}: {notes:?}");
    }
}

#[test]
fn the_atoms_of_a_hidden_interval_are_read_from_its_ends() {
    for (test, is_symbolic) in [(":- s(X), X < 7. :- s(X), X > 7.", true), (":- s(X), X != 7.", false)] {
        let text = format!("{{ s(0..300) }} = 1. {test} busy(X..X+2) :- s(X). :- busy(299). #show s/1.");
        let mut solver = solver(&text, &Options::new());
        assert_eq!(first_answer_set(&mut solver), "s(7)");
        let values = ["busy(6)", "busy(7)", "busy(9)", "busy(10)", "busy(a)"].map(|atom| value(&mut solver, atom));
        assert_eq!(values, [Value::False, Value::True, Value::True, Value::False, Value::False]);
        assert_eq!(solver.statistics().numbers == ["s/1: integers"], is_symbolic);
        solver.assume(&[(term("busy(8)"), false)]).unwrap();
        assert!(solver.solve().unwrap().is_none());
    }
}
