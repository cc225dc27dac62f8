//! Shorthands for making solvers and reading what they do.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};

use hunch::{Decision, Grounding, Model, Options, Program, Solver, Step, Term, Value, Warning};

pub const FILE: &str = "test.lp";

/// Seven queens, which takes conflicts and has [`QUEENS_SOLUTIONS`] answer sets.
pub const QUEENS: &str = "
    line(1..7).
    1 { queen(R,C) : line(C) } 1 :- line(R).
    :- queen(R,C), queen(S,C), R < S.
    :- queen(R,C), queen(S,D), R < S, S-R = |C-D|.
    #show queen/2.";
pub const QUEENS_SOLUTIONS: usize = 40;

/// One pigeon too many: no answer set, and exponentially many conflicts to show it but for the symmetries.
pub fn pigeons(holes: u32) -> String {
    format!(
        "hole(1..{holes}). pigeon(0..{holes}).
         {{ sits(P,H) }} :- pigeon(P), hole(H).
         :- pigeon(P), not sits(P,_).
         :- sits(P,H), sits(Q,H), P < Q."
    )
}

/// The same, but no two pigeons or holes are alike.
pub fn unlike_pigeons(holes: u32) -> String {
    pigeons(holes) + " :- sits(P,P+1)."
}

/// The default options under each regime.
pub fn regimes() -> [Options; 3] {
    [Grounding::Auto, Grounding::Lazy, Grounding::Eager].map(|grounding| {
        let mut options = Options::new();
        options.grounding = grounding;
        options
    })
}

pub fn with(options: &Options, settings: &[(&str, &str)]) -> Options {
    let mut options = options.clone();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

pub fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(FILE, text).unwrap_or_else(|error| panic!("{error}"));
    program
}

pub fn solver(text: &str, options: &Options) -> Solver {
    Solver::new(&program(text), options).unwrap_or_else(|error| panic!("{error}"))
}

pub fn term(text: &str) -> Term {
    text.parse().unwrap()
}

pub fn value(solver: &mut Solver, atom: &str) -> Value {
    solver.value(&term(atom)).unwrap()
}

/// The atoms in clingo's order, with spaces between them.
pub fn spelled(atoms: &[Term]) -> String {
    let mut atoms = atoms.to_vec();
    atoms.sort();
    atoms.iter().map(Term::to_string).collect::<Vec<_>>().join(" ")
}

pub fn remaining_models(solver: &mut Solver) -> Vec<Model> {
    std::iter::from_fn(|| solver.solve().unwrap()).collect()
}

/// The models as sorted text. One that is found twice is listed twice.
pub fn sorted(models: &[Model]) -> Vec<String> {
    let mut texts: Vec<_> = models.iter().map(|model| spelled(model.atoms())).collect();
    texts.sort();
    texts
}

pub fn answer_sets(solver: &mut Solver) -> Vec<String> {
    sorted(&remaining_models(solver))
}

pub fn first_answer_set(solver: &mut Solver) -> String {
    spelled(solver.solve().unwrap().expect("there is an answer set").atoms())
}

/// The steps before the next model or the end of the search.
pub fn steps(solver: &mut Solver) -> Vec<Step> {
    std::iter::from_fn(|| Some(solver.step().unwrap()).filter(|step| !matches!(step, Step::Model | Step::Exhausted)))
        .collect()
}

pub fn decisions(solver: &mut Solver) -> Vec<Decision> {
    let decision = |step| if let Step::Decision(decision) = step { Some(decision) } else { None };
    steps(solver).into_iter().filter_map(decision).collect()
}

/// A decision as `a` or `not a`.
pub fn literal(decision: &Decision) -> String {
    format!("{}{}", if decision.value { "" } else { "not " }, decision.atom)
}

/// The decisions that directives make before the next model.
pub fn directed(solver: &mut Solver) -> Vec<String> {
    decisions(solver).iter().filter(|decision| decision.cause.is_some()).map(literal).collect()
}

pub fn listen_for_warnings(solver: &mut Solver) -> Receiver<Warning> {
    let (sender, receiver) = channel();
    solver.on_warning(Some(Box::new(move |warning| {
        sender.send(warning.clone()).unwrap();
        ControlFlow::Continue(())
    })));
    receiver
}

/// Seeded draws, by the SplitMix64 generator.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// Checks a property on each seed below `count`, and names the seed if it fails or the solver panics.
pub fn for_seeds(count: u64, mut check: impl FnMut(u64)) {
    let failed: Vec<_> =
        (0..count).filter(|&seed| catch_unwind(AssertUnwindSafe(|| check(seed))).is_err()).take(3).collect();
    assert!(failed.is_empty(), "the first seeds that fail are {failed:?}");
}
