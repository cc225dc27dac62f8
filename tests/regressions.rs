//! Programs that once went wrong, or on which clingo does, with their right answers.

use hunch::{Options, Program, Solver, Term, Value};

fn solver(text: &str, settings: &[(&str, &str)]) -> Solver {
    let (mut program, mut options) = (Program::new(), Options::new());
    program.add_text("test.lp", text).unwrap();
    settings.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    Solver::new(&program, &options).unwrap()
}

fn answer_sets(mut solver: Solver) -> Vec<String> {
    let mut found = Vec::new();
    while let Some(model) = solver.solve().unwrap() {
        let mut atoms: Vec<_> = model.atoms().iter().map(Term::to_string).collect();
        atoms.sort();
        found.push(atoms.join(" "));
    }
    found.sort();
    found
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    for grounding in ["auto", "lazy", "eager"] {
        assert_eq!(answer_sets(solver(text, &[("grounding", grounding)])), expected, "under {grounding}");
    }
}

#[test]
fn a_choice_that_contradicts_its_own_body_supports_nothing() {
    check("1 { a : not a }.", &[]);
}

#[test]
fn project_statements_without_atoms_do_not_count() {
    assert_eq!(answer_sets(solver("{ p }. #project s.", &[("project", "true")])), ["", "p"]);
}

#[test]
fn a_negated_aggregate_with_two_guards_ends_a_recursion() {
    check("q(1..3). p(0). p(X+1) :- p(X), not 2 <= #count { Y : q(Y), Y <= X } <= 3. #show p/1.", &["p(0) p(1) p(2)"]);
}

#[test]
fn heads_that_clingo_gets_wrong() {
    check("2 { a; b : a }.", &["a b"]);
    check("1 >= #sum+ { 2 : p; -1 : p }.", &[""]);
    check("d(1). { p(N) : d(I) } :- N = #sum { 2 : d(I+1) }.", &["d(1)", "d(1) p(2)"]);
    check("d(2). p(I) : d(I). p(2) : p(I) :- p(2).", &["d(2) p(2)"]);
}

#[test]
fn at_most_one_pair_by_pair_keeps_its_limits() {
    let some = ":- p(X), p(Y), d(X), d(Y), X < Y. d(1;2). 2 { p(1..3) }. #show p/1.";
    check(some, &["p(1) p(3)", "p(2) p(3)"]);
    let lopsided = ":- p(X), p(Y), d(X), X < Y. d(1). 2 { p(1..3) }. #show p/1.";
    check(lopsided, &["p(2) p(3)"]);
    let grouped = ":- p(G,X), p(G,Y), X != Y. p(1,1). { p(1,2); p(2,2) }.";
    check(grouped, &["p(1,1)", "p(1,1) p(2,2)"]);
}

#[test]
fn a_chain_of_comparisons_shares_its_intervals() {
    check("d(3). o :- d(I), 3 > 1..3 >= I.", &["d(3)"]);
    check("d(2). o :- d(I), 3 > 1..3 >= I.", &["d(2) o"]);
}

#[test]
fn an_empty_interval_empties_a_whole_negated_chain() {
    check("d(2). o :- d(X), not 1 < 1 < X..1.", &["d(2)"]);
    check("d(2). o :- d(X), not 1 < 1 < X..2.", &["d(2) o"]);
    check("o :- #count { 1 : not f(3..1) < 2 < 1 } > 0.", &[""]);
    check("d(2). 1 < 1 < X..1 :- d(X).", &["d(2)"]);
}

#[test]
fn a_head_element_without_a_weight_is_no_choice() {
    check("#sum { a : p; : q; 0 : r }.", &["", "r"]);
    check("#min { a : p; : q }.", &["", "p"]);
}

#[test]
fn explaining_an_atom_does_not_overflow_on_instances_that_never_arise() {
    check("{ p(1) }. q(X) :- t(X). t(Y) :- q(Y+Y), d(Y). d(X) :- q(X). d(1) :- p(1). :- not q(1).", &[]);
    check(
        "x(1) : x. x. q(X) :- t(X,X). t(X,Y) :- q(Y+Y), x(X), x(Y). v :- x(X), #count { : q(X) } = N.",
        &["v x x(1)"],
    );
}

#[test]
fn a_false_directive_on_one_atom_of_an_implicit_choice_counts() {
    let mut solver = solver("{ s }. #heuristic -s. [1] #heuristic s.", &[("grounding", "lazy")]);
    assert!(solver.solve().unwrap().unwrap().atoms().is_empty());
}

#[test]
fn a_conditional_disjunct_is_one_for_each_atom() {
    check("p(1) : r(I). r(X) :- p(X). r(2).", &["p(1) r(1) r(2)"]);
}

#[test]
fn a_comparison_in_a_set_counts_once_for_each_value_of_an_interval() {
    check("{ a; c; 3 >= 1..2 } 3.", &["", "a", "c"]);
}

#[test]
fn a_directive_does_not_name_atoms_without_end() {
    let directive = "#heuristic -s : MF r(Z+1), MF r(Z). #show p/1.";
    check(&format!("{{ p(1) }}. r(X) :- p(X). s :- p(X), not r(X). {directive}"), &["", "p(1)"]);
    check(&format!("{{ p(1..2) }} 1. r(X) :- p(X). s :- p(X), not r(X). {directive}"), &["", "p(1)", "p(2)"]);
}

const EVEN_LOOP: &str = "d(1;2). in(X) :- d(X), not out(X). out(Y) :- not in(Y), d(Y). #show in/1.";

#[test]
fn an_even_loop_is_a_choice_only_if_its_halves_match() {
    check(EVEN_LOOP, &["", "in(1)", "in(1) in(2)", "in(2)"]);
    check("d(1;2). e(1). in(X) :- d(X), not out(X). out(X) :- e(X), not in(X). #show in/1.", &["in(1) in(2)", "in(2)"]);
}

#[test]
fn the_hidden_half_of_an_even_loop_can_be_read_and_assumed() {
    let out = |number: i64| Term::function("out", [number.into()]);
    let mut reader = solver(&format!("{EVEN_LOOP} :- not in(1). :- in(2)."), &[("grounding", "lazy")]);
    reader.solve().unwrap().unwrap();
    assert_eq!([1, 2, 3].map(|number| reader.value(&out(number)).unwrap()), [Value::False, Value::True, Value::False]);

    let mut assumer = solver(EVEN_LOOP, &[("grounding", "lazy")]);
    assumer.assume(&[(out(1), true), (out(2), false)]).unwrap();
    assert_eq!(answer_sets(assumer), ["in(2)"]);
}

#[test]
fn a_minimal_core_survives_reading_a_value() {
    let mut solver = solver("{ a; b; c }. :- a, c.", &[]);
    solver.assume(&["a", "b", "c"].map(|name| (Term::constant(name), true))).unwrap();
    assert!(solver.solve().unwrap().is_none());
    assert_eq!(solver.minimal_core().unwrap(), [0, 2]);
    solver.value(&Term::constant("a")).unwrap();
    assert_eq!(solver.core().unwrap(), [0, 2]);
    assert!(solver.is_exhausted());
}

#[test]
fn aggregates_over_the_same_facts_keep_their_own_values() {
    let facts = "d(1..3). e(1,5). e(1,6). e(2,7). { p }. #show p/0.";
    check(&format!("{facts} :- p, 2 #max {{ I : d(I) }}, #min {{ I : d(I) }} 1."), &[""]);
    check(&format!("{facts} :- p, #sum {{ I : d(I) }} > 5, #count {{ I : d(I) }} < 4."), &[""]);
    check(&format!("{facts} :- p, #count {{ X,Y : e(X,Y) }} > 2, d(K), #count {{ Y : e(K,Y) }} = 2."), &[""]);
}

#[test]
fn a_negated_head_with_a_condition_needs_only_one_instance() {
    check("d(1..2). not q(I) : d(I). q(1).", &["d(1) d(2) q(1)"]);
}

#[test]
fn the_long_reasons_of_full_aggregates_are_kept_apart() {
    let text = "{ a(1..34); b(1..34) }.
        :- #count { I : a(I) } != 32.
        :- #count { I : b(I) } != 32.
        :- a(I), not b(I).
        #heuristic a(I) : I = 1..34. [I]
        #heuristic b(I) : I = 1..34. [-I]";
    for grounding in ["auto", "lazy", "eager"] {
        let mut found = answer_sets(solver(text, &[("grounding", grounding)]));
        found.dedup();
        assert_eq!(found.len(), 34 * 33 / 2, "under {grounding}");
    }
}

#[test]
fn reachability_survives_every_change_of_source() {
    let graphs = "n(1..5). { e(X,Y) } :- n(X), n(Y), X < Y. arc(X,Y;Y,X) :- e(X,Y). r(1). :- n(X), not r(X).";
    for step in ["r(Y) :- r(X), arc(X,Y).", "r(Y) :- n(Y), #count { X : r(X), arc(X,Y) } > 0."] {
        for grounding in ["lazy", "eager"] {
            let found = answer_sets(solver(&format!("{graphs} {step}"), &[("grounding", grounding)]));
            assert_eq!(found.len(), 728, "the connected graphs on five nodes, under {grounding}");
        }
    }
}

#[test]
fn completion_ends_where_each_atom_names_several_new_ones() {
    for argument in ["(X,Y)", "f(Y,X)"] {
        let text = format!(
            "d(1..3). #external x(2). [true]
            {{ p(I) : d(I) }}.
            q(X) :- not x(X), d(X).  q(Y) :- t(Y,X).  t(Y,Y) :- d(X), q({argument}).
            #heuristic -p(X) : d(X). [X]"
        );
        assert_eq!(answer_sets(solver(&text, &[("grounding", "lazy")])).len(), 8, "with {argument}");
    }
}

/// Each of these once took thousands of times as many steps.
#[test]
fn ordinary_programs_need_few_conflicts() {
    let count = "{ comes(1..70) }. guests(N) :- N = #count { G : comes(G) }. :- guests(N), N != 35.";
    let late = "job(1..6). { end(J,1..9000000) } = 1 :- job(J). :- end(I,E), end(J,F), I < J, |E-F| < 1000000.
                late(J,(E-2000000+|E-2000000|)/2) :- end(J,E). :- #sum { L,J : late(J,L) } > 6000004.";
    let walk = "step(1..4). place(1..5). at(1,0). 1 { go(-1,T); go(1,T) } 1 :- step(T).
                reach(P,D,T) :- go(D,T), at(P,T-1).  reach(P+D,D,T) :- reach(P,D,T), place(P+D).
                at(P,T) :- reach(P,D,T), not reach(P+D,D,T).  :- not at(5,4).";
    for (text, grounding, models) in [(count, "auto", 1), (late, "auto", 1), (walk, "lazy", 8)] {
        let mut solver = solver(text, &[("grounding", grounding)]);
        solver.set_conflict_limit(Some(2000));
        assert!((0..models).all(|_| solver.solve().unwrap().is_some()), "{text}");
        assert!(models == 1 || solver.solve().unwrap().is_none(), "{text}");
    }
}

#[test]
fn a_column_that_holds_sets_stays_atoms() {
    let text = "site(1..2000). { mast(X) } :- site(X). :- mast(X), mast(Y), X != Y, |X-Y| <= 2.";
    let mut solver = solver(text, &[]);
    assert!(solver.solve().unwrap().is_some());
    assert_eq!(solver.statistics().numbers, ["mast/1: atoms, since a key may have two numbers at once"]);
}

#[test]
fn a_lazy_rule_is_not_split_into_a_product_of_facts() {
    let text = "owner(T,T/5) :- T = 1..6000. { in(T,C) } :- owner(T,_), owner(C,_).
                :- in(T,C), in(U,C), owner(T,P), owner(U,Q), P < Q.  #heuristic in(1,1).";
    assert!(solver(text, &[("memory-limit", "50")]).solve().unwrap().is_some());
}

#[test]
fn completion_names_no_atoms_that_only_arithmetic_suggests() {
    let text = "gap(-1;1). table(2,3). table(3,2). { val(u(2),V) } :- gap(V).
                val((),Y+X) :- val(u(2),X), val(u(_),Y).  val(u(K+1),X) :- val(u(K),X), table(K,_).";
    let mut solver = solver(text, &[("grounding", "lazy")]);
    assert_eq!((0..9).take_while(|_| solver.solve().unwrap().is_some()).count(), 4);
    assert!(solver.statistics().variables < 100);
}

#[test]
fn neighbourhoods_end_with_a_proof_after_a_promotion() {
    let text = "d(1..3). p(X) :- d(X), not np(X). np(X) :- d(X), not p(X). t(4,4) :- () #sum { I : p(I) }.
                1 { o(2,Y) } :- p(Y), p(2*Y).  #maximize { I : p(I) }.  #minimize { I@2 : o(I,1) }.
                #heuristic q(X). [2,level]  #heuristic t((),X) : d(X).";
    for seed in 0..16 {
        let mut solver = solver(text, &[("stress", "true"), ("opt-strategy", "lns"), ("seed", &seed.to_string())]);
        solver.set_conflict_limit(Some(100_000));
        let best = solver.improve().unwrap().unwrap();
        assert!(best.is_optimal() && best.costs() == [0, -5], "with seed {seed}");
    }
}

#[test]
fn what_an_enumeration_has_learned_is_propagated_for_the_next() {
    let mut solver = solver("{ p(1..2) } = 1. { u : not p(2) } = 1.", &[("grounding", "lazy")]);
    solver.set_time_limit(Some(std::time::Duration::from_secs(60)));
    for _ in 0..2 {
        solver.assume(&[]).unwrap();
        assert_eq!([(); 2].map(|()| solver.solve().unwrap().is_some()), [true, false]);
    }
}

#[test]
fn a_long_body_keeps_the_equations_that_link_its_atoms() {
    let row: Vec<_> = (0..40).map(|step| format!("p(X+{step})")).collect();
    check(&format!("p(1..41). q(X) :- {}, X != 1. #show q/1.", row.join(", ")), &["q(2)"]);
}

#[test]
fn consequences_are_of_the_projected_atoms() {
    let brave = solver("{ a; b }. #project a/0.", &[]).brave_consequences().unwrap().unwrap();
    assert_eq!(brave.atoms(), ["a".parse().unwrap()]);
}

#[test]
fn why_not_calls_no_directive_applicable_before_a_conflict() {
    let mut solver = solver("{ a; b; c }. :- a, b. :- a, not b. #heuristic a. [2] #heuristic c. [1]", &[]);
    solver.step().unwrap();
    assert!(solver.best_directives(1).unwrap().is_empty());
    let reasons = solver.why_not(&"c".parse().unwrap()).unwrap();
    assert!(reasons.iter().all(|reason| !reason.message.contains("the directive is applicable")));
}

#[test]
fn a_long_list_is_cut_at_a_bound_of_any_type() {
    let text =
        "n(X*37\\1201) :- X = 1..1200. m(5;a;#inf). low(X,Y) :- m(Y), n(X), X < Y. high(X,Y) :- m(Y), n(X), Y <= X.
        c(Y,L,H) :- m(Y), L = #count { X : low(X,Y) }, H = #count { X : high(X,Y) }. #show c/3.";
    check(text, &["c(#inf,0,1200) c(5,4,1196) c(a,1200,0)"]);
}

#[test]
fn a_route_without_stops_is_not_searched() {
    let text = "gap(0;3). { val(u,V) : gap(V) }. :- not 1 { val(u,V) } 1.
                val(v,1) :- S = #count { N : val(u,N) }. :~ val(v,Y). [1]";
    assert_eq!(solver(text, &[("grounding", "eager")]).improve().unwrap().unwrap().costs(), [1]);
}

#[test]
fn no_local_search_goes_before_the_modifiers() {
    let settings = [("stress", "true"), ("enum-mode", "domRec"), ("dom-mod", "true,16")];
    for seed in 0..64 {
        let seed = seed.to_string();
        let solver = solver("{ a; b }. b :- 0 #sum { -2 : a }.", &[&settings[..], &[("seed", &seed)]].concat());
        assert_eq!(answer_sets(solver), ["a b"], "with seed {seed}");
    }
}

#[test]
fn a_head_does_not_overflow_in_an_instance_that_the_body_rules_out() {
    for guard in ["X < 3", "most(M), X <= M", "Y = X+1, Y < 4"] {
        check(&format!("x(1..99). most(2;1). z(2**X) :- x(X), {guard}. #show z/1."), &["z(2) z(4)"]);
        check(&format!("{{ x(2;99) }} = 1. most(2;1). z(2**X) :- x(X), {guard}. #show z/1."), &["", "z(4)"]);
    }
}

#[test]
fn a_body_does_not_overflow_in_an_instance_that_it_rules_out() {
    for guard in ["X < 3", "small(X)", "not large(X)", "most(M), X <= M"] {
        let facts = "x(1..99). y(2;4;8). small(1;2). large(3..99). most(2;1). #show z/1.";
        for body in [format!("y(2**X), {guard}"), format!("{guard}, Y = 2**X, y(Y)"), format!("2**X > 1, {guard}")] {
            check(&format!("{facts} z(X) :- x(X), {body}."), &["z(1) z(2)"]);
        }
    }
}

#[test]
fn a_body_overflows_in_an_instance_that_nothing_rules_out() {
    let error = solver("x(1..99). y(2). large(3..99). z(X) :- x(X), y(2**X), large(X).", &[]).solve().unwrap_err();
    assert_eq!(error.kind(), hunch::ErrorKind::Overflow);
}

#[test]
fn a_promotion_drops_the_constraints_that_a_creeping_maximum_has_made() {
    let text = "gap(1;2). { u(1,V) : gap(V) }. { u(2,1) }. v(1,S) :- S = #max { N : u(1,N); -N : u(1,N) }.
                { w(2,V) : u(2,V) }. w(2,X) :- v(1,X).";
    let expected = answer_sets(solver(text, &[("integers", "off")]));
    assert_eq!(expected.len(), 11);
    for seed in (0..200).map(|seed| seed.to_string()) {
        let solver = solver(text, &[("stress", "true"), ("integers", "on"), ("seed", &seed)]);
        assert_eq!(answer_sets(solver), expected, "with seed {seed}");
    }
}

#[test]
fn a_lazy_constraint_with_wildcards_has_more_than_one_instance() {
    let rules = "{ t(1..2,1..2) }. o(Z) :- t(_,Z). { a; b }. :- not a. :- not b.";
    for body in ["#max { 1 } >= 1, o(_)", "a, b, o(_)", "a, b, t(_,_)", "a, b, o(X), X = 1..2", "a, o(X), t(_,X)"] {
        check(&format!("{rules} :- {body}."), &["a b"]);
    }
}

#[test]
fn what_is_external_does_not_depend_on_the_regime() {
    check("d(1). { x }. e(1) :- d(1), not y. y :- x, d(2). #external a : d(X), not e(X). [true] #show a/0.", &["", ""]);
    check("d(1). { x }. b(X) :- x, d(X+1). #external a : d(X), not not b(X). [true] #show a/0.", &["", ""]);
    check("d(1). { x }. e :- d(1), not y. y :- x, d(2). #external a. [true] a :- x, not e. #show a/0.", &["a", "a"]);
}

#[test]
fn nor_does_it_depend_on_a_test_that_no_value_passes() {
    let value = "{ v(1..2000) } = 1. :- v(S), S > 1. #show a/0.";
    check(&format!("{value} #external a. [true] a :- v(S), S > 5000."), &["a"]);
    check(&format!("{value} #external a : b. [true] b :- v(S), S > 5000."), &[""]);
}

#[test]
fn a_test_that_no_value_passes_lets_no_part_see_a_later_atom() {
    let mut solver = solver("{ v(1,1..2000) } = 1. :- v(1,S), S > 1. d(1). #show seen/1.", &[]);
    let parts = "#program one. a(X) :- v(X,S), S > 5000. seen(X) :- a(X).  #program two. a(X) :- d(X).";
    solver.add_text("parts.lp", parts).unwrap();
    ["one", "two"].into_iter().for_each(|part| solver.ground(&[part.parse().unwrap()]).unwrap());
    assert_eq!(answer_sets(solver), [""]);
}

#[test]
fn a_fact_on_a_cycle_rules_out_an_external() {
    check(
        "s(2). s(X) :- p(X). p(X) :- X = 1..2, not s(X), f. { f }. #external e(X) : p(X). [true] #show e/1.",
        &["e(1)"],
    );
}

#[test]
fn a_fact_on_a_cycle_lets_no_part_see_a_later_atom() {
    let parts =
        "#program one. p(3). p(X+1) :- p(X), X = 3. q :- not p(4).  #program two. p(2) :- q.  #program three. { q }.";
    let mut solver = solver("#show p/1.", &[]);
    solver.add_text("parts.lp", parts).unwrap();
    ["one", "two", "three"].into_iter().for_each(|part| solver.ground(&[part.parse().unwrap()]).unwrap());
    assert_eq!(answer_sets(solver), ["p(3) p(4)", "p(3) p(4)"]);
}
