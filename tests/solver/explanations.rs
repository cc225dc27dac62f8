//! Explanations. Each is written out as a program of its own, which must have no answer set, and must have one without
//! any one of its members.

use std::time::Duration;

use hunch::{ErrorKind, Grounding, Options, Reason, ReasonKind, Solver, Term};

use crate::support::{Dice, for_seeds, pigeons, regimes, solver, term, with};

const RULES: &[&str] = &[
    "{ p(X) } :- d(X).",
    "{ q(X,Y) } :- d(X), d(Y), X < Y.",
    "{ q(X,X) } :- p(X).",
    "r(X) :- q(X,_).",
    "r(Y) :- r(X), q(X,Y).",
    "r(X) :- e(X), not p(X).",
    "p(X) :- d(X), not s(X). s(X) :- d(X), not p(X).",
    "p(X); r(X) :- e(X).",
    "t(N) :- N = #sum { X : p(X) }.",
    "s(X) :- p(X), r(X), not s(X).",
    "-p(X) :- r(X), X > 2.",
    "#heuristic p(X) : d(X), not r(X). [X]",
    "#minimize { X : p(X) }.",
    "#show p/1.",
];

/// With their global variables.
const CONSTRAINTS: &[(&str, &str)] = &[
    (":- p(X), r(X).", "X"),
    (":- d(X), not p(X), not r(X).", "X"),
    (":- p(X), p(Y), X < Y.", "XY"),
    (":- q(X,Y), not p(Y).", "XY"),
    (":- e(X), not q(X,_).", "X"),
    (":- q(X,_), q(_,X).", "X"),
    (":- not p(1..2).", ""),
    (":- r(X), p(X+1; X-1).", "X"),
    (":- t(N), N != 3.", "N"),
    (":- N = #count { X : r(X) }, N < 2.", "N"),
    (":- d(Y), #sum { X : q(X,Y); -1 : p(Y) } > 0.", "Y"),
    (":- p(X) : d(X), X < 3.", ""),
    (":- 0 < X < 3, not e(X).", "X"),
    (":- q(X,Y), q(Y,Z), d(W), p(W), W > X.", "XYZW"),
];

/// Choices, with and without their bounds.
const CHOICES: &[(&str, &str, &str)] = &[
    ("1 { q(X,Y) : d(Y) } 1 :- d(X).", "{ q(X,Y) : d(Y) } :- d(X).", "X"),
    ("{ p(X) : d(X) } = 2.", "{ p(X) : d(X) }.", ""),
    ("N { r(1..3) } :- p(N), not e(N).", "{ r(1..3) } :- p(N), not e(N).", "N"),
    ("#sum { X : p(X) : d(X) } != N :- r(N).", "#sum { X : p(X) : d(X) } :- r(N).", "N"),
];

/// A program with one statement to a line, and what the host does with it.
pub struct Case {
    /// Each as it is, with nothing forbidden, and with the names of its global variables.
    lines: Vec<(&'static str, &'static str, &'static str)>,
    pub assumptions: Vec<(Term, bool)>,
    pub externals: Vec<(Term, Option<bool>)>,
}

impl Case {
    pub fn new(seed: u64, constraints: usize, assumptions: usize) -> Self {
        let dice = &mut Dice(seed);
        let mut lines = vec![("d(1..3). #external e(X) : d(X), X < 3.", "d(1..3). #external e(1..3). [free]", "")];
        lines.push((dice.pick(&["#external e(3). [true]", "#external e(3). [free]"]), "", ""));
        lines.extend(RULES.iter().filter(|_| dice.percent(50)).map(|&rule| (rule, rule, "")));
        lines.extend(CHOICES.iter().filter(|_| dice.percent(constraints)));
        lines.extend(CONSTRAINTS.iter().filter(|_| dice.percent(constraints)).map(|&(text, names)| (text, "", names)));
        let assumption = |dice: &mut Dice| {
            let (x, y) = (dice.between(1, 3), dice.between(1, 3));
            let atom =
                [format!("p({x})"), format!("r({x})"), format!("q({},{})", x.min(y), x.max(y)), format!("s({x})")];
            (term(&atom[dice.below(7) % 4]), dice.percent(55))
        };
        let assumptions = (0..dice.below(assumptions + 1)).map(|_| assumption(dice)).collect();
        let external = |x| (term(&format!("e({x})")), dice.pick(&[None, Some(true), Some(false)]));
        let externals = (1..=3).map(external).take(seed as usize % 4).collect();
        Self { lines, assumptions, externals }
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(|line| line.0).collect::<Vec<_>>().join("\n")
    }

    pub fn solver(&self, options: &Options) -> Solver {
        let mut solver = solver(&self.text(), options);
        self.externals.iter().for_each(|(atom, value)| solver.set_external(atom, *value).unwrap());
        solver.assume(&self.assumptions).unwrap();
        solver
    }

    /// The member as a statement, after a check that the case has it.
    fn statement(&self, reason: &Reason) -> String {
        if let Some((atom, value)) = &reason.literal {
            let line = reason.location.as_ref().map(|location| location.line);
            if let Some(position) = reason.position {
                assert_eq!(
                    (reason.kind, Some(&self.assumptions[position])),
                    (ReasonKind::Assumption, reason.literal.as_ref())
                );
            } else {
                let is_third = *atom == term("e(3)");
                let declared = if is_third { self.lines[1].0.contains("true").then_some(true) } else { Some(false) };
                let set = self.externals.iter().find(|set| set.0 == *atom).map_or(declared, |set| set.1);
                assert_eq!(
                    (reason.kind, set, line),
                    (ReasonKind::External, Some(*value), Some(1 + u32::from(is_third)))
                );
            }
            return format!(":- {}{atom}.", if *value { "not " } else { "" });
        }
        let (text, _, names) = self.lines[reason.location.as_ref().unwrap().line as usize - 1];
        assert_eq!(reason.variables.iter().map(|variable| &*variable.0).collect::<String>(), names);
        assert_eq!((&*reason.statement, reason.kind == ReasonKind::Constraint), (text, text.starts_with(":-")));
        reason.variables.iter().fold(text.into(), |text, (name, value)| text.replace(name, &format!("({value})")))
    }

    fn has_answer(&self, statements: &[String]) -> bool {
        let text = self.lines.iter().map(|line| line.1).chain(statements.iter().map(|text| &**text));
        let options = with(&Options::new(), &[("grounding", "eager")]);
        solver(&text.collect::<Vec<_>>().join("\n"), &options).solve().unwrap().is_some()
    }

    fn check(&self, reasons: &[Reason], options: &Options) {
        let statements: Vec<_> = reasons.iter().map(|reason| self.statement(reason)).collect();
        let log = format!("{options:?}\n{}\n{:?} {:?}\n{statements:#?}", self.text(), self.assumptions, self.externals);
        assert!(!self.has_answer(&statements), "no clash: {log}");
        for place in 0..statements.len() {
            assert!(self.has_answer(&[&statements[..place], &statements[place + 1..]].concat()), "{place}: {log}");
        }
    }
}

/// The three regimes, and one that changes between them at every turn.
pub fn settings(seed: u64) -> impl Iterator<Item = Options> {
    regimes().into_iter().chain([with(&Options::new(), &[("stress", "true"), ("seed", &seed.to_string())])])
}

/// Repeats a call that may meet only one conflict at a time.
pub fn haltingly<T>(solver: &mut Solver, mut call: impl FnMut(&mut Solver) -> hunch::Result<T>) -> T {
    solver.set_conflict_limit(Some(1));
    loop {
        match call(solver) {
            Err(error) if error.is_resumable() => {}
            result => return result.unwrap(),
        }
    }
}

#[test]
fn each_explanation_clashes_and_needs_all_its_members() {
    let mut long = 0;
    for_seeds(1500, |seed| {
        let case = Case::new(seed, 25, seed as usize % 5);
        for options in settings(seed) {
            let mut solver = case.solver(&options);
            if solver.solve().unwrap().is_some() {
                assert_eq!(solver.explain().unwrap_err().kind(), ErrorKind::InvalidState);
                continue;
            }
            let reasons =
                if seed % 2 == 0 { solver.explain().unwrap() } else { haltingly(&mut solver, Solver::explain) };
            case.check(&reasons, &options);
            long += usize::from(reasons.len() > 2);
            assert!(solver.core().is_ok() && solver.solve().unwrap().is_none());
        }
    });
    assert!(long > 300, "only {long} explanations had more than two members");
}

fn lines(solver: &mut Solver) -> Vec<String> {
    assert!(solver.solve().unwrap().is_none());
    solver.explain().unwrap().iter().map(Reason::to_string).collect()
}

#[test]
fn a_program_need_not_fit_in_memory() {
    let text = "n(1..30000). { in(T,C) } :- n(T), n(C).\n:- in(T,C), in(U,C), T < U.\n:- in(T,C), T > C.";
    let mut solver = solver(text, &with(&Options::new(), &[("memory-limit", "100")]));
    solver.assume(&["in(7,9)", "in(1,2)", "in(8,9)"].map(|atom| (term(atom), true))).unwrap();
    let instance = "test.lp:2:1: :- in(T,C), in(U,C), T < U. with T=7, C=9, U=8";
    assert_eq!(lines(&mut solver), ["assumption in(7,9) is true", "assumption in(8,9) is true", instance]);
}

#[test]
fn every_pair_of_pigeons_is_needed() {
    for options in regimes() {
        assert_eq!(lines(&mut solver(&pigeons(4), &options)).len(), 5 + 4 * 10);
    }
}

#[test]
fn the_hidden_predicates_take_no_name_of_the_program() {
    let text = "__enforced0. :- __enforced0.";
    assert_eq!(lines(&mut solver(text, &Options::new())), ["test.lp:1:14: :- __enforced0."]);
}

#[test]
fn a_stopped_explanation_is_dropped_with_its_assumptions() {
    let mut options = Options::new();
    options.grounding = Grounding::Lazy;
    let mut solver = solver("{ a; b }. :- a. :- b.", &options);
    solver.assume(&[(term("a"), true)]).unwrap();
    assert!(solver.solve().unwrap().is_none());
    solver.set_time_limit(Some(Duration::ZERO));
    assert_eq!(solver.explain().unwrap_err().kind(), ErrorKind::TimeLimit);
    solver.set_time_limit(None);
    solver.assume(&[(term("b"), true)]).unwrap();
    assert_eq!(lines(&mut solver), ["assumption b is true", "test.lp:1:17: :- b."]);
}

#[test]
fn the_changed_program_is_explained() {
    for options in regimes() {
        let mut solver = solver("1 { on(B,1..2) } :- book(B).\n#program full(s).\n:- on(B,s).", &options);
        assert!(solver.possible_atoms("on", 2, 0, 9).unwrap().is_empty());
        solver.add_facts(&[term("book(emma)")]).unwrap();
        assert_eq!(solver.possible_atoms("on", 2, 0, 9).unwrap().len(), 2);
        solver.add_part("full", &[1.into()]).unwrap();
        solver.add_group("high", ":- on(_,2).").unwrap();
        let bounds = "test.lp:1:1: 1 { on(B,1..2) } :- book(B). with B=emma";
        assert_eq!(lines(&mut solver), [bounds, "test.lp:3:1: :- on(B,s). with s=1, B=emma", "high:1:1: :- on(_,2)."]);
        solver.remove_group("high").unwrap();
        assert_eq!(solver.explain().unwrap_err().kind(), ErrorKind::InvalidState);
    }
}

#[test]
fn an_integer_variable_stands_for_all_its_values() {
    let text = "task(a,5000; b,7000; c,1). { start(T,0..86400) } = 1 :- task(T,_).\n\
                :- start(a,S), start(b,R), task(a,D), R < S+D.\n\
                :- start(T,S), task(T,D), S+D > 11000.";
    let expected = [
        "test.lp:1:28: { start(T,0..86400) } = 1 :- task(T,_). with T=a",
        "test.lp:1:28: { start(T,0..86400) } = 1 :- task(T,_). with T=b",
        "test.lp:2:1: :- start(a,S), start(b,R), task(a,D), R < S+D. with D=5000",
        "test.lp:3:1: :- start(T,S), task(T,D), S+D > 11000. with T=b, D=7000",
    ];
    assert_eq!(lines(&mut solver(text, &with(&Options::new(), &[("memory-limit", "50")]))), expected);
}

#[test]
fn a_budget_is_explained_without_listing_the_totals() {
    let text = "1 { buy(G,1..30) } 1 :- G = 1..30.\n\
                total(S) :- S = #sum { 1000*G+I*I,G : buy(G,I) }.\n\
                :- total(S), S > 29000.";
    let mut solver = solver(text, &with(&Options::new(), &[("memory-limit", "50")]));
    let lines = lines(&mut solver);
    assert_eq!(lines.last().unwrap(), "test.lp:3:1: :- total(S), S > 29000.");
    let groups = lines[..lines.len() - 1].iter().map(|line| line.rsplit_once("G=").unwrap().1.parse().unwrap());
    let least: Vec<i64> = groups.map(|group: i64| 1000 * group + 1).collect();
    let sum: i64 = least.iter().sum();
    assert!(sum > 29000 && least.iter().all(|price| sum - price <= 29000), "{lines:#?}");
}
