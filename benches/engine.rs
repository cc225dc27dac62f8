//! Criterion benchmarks. Each runs through the C API, on a program in which one part of the engine does the work.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
// The C functions below are linked from this crate.
use hunch as _;

type Raw = *mut c_void;

unsafe extern "C" {
    fn hunch_program_new(program: *mut Raw, error: *mut Raw) -> i32;
    fn hunch_program_add_text(program: Raw, name: *const c_char, text: *const u8, size: usize, error: *mut Raw) -> i32;
    fn hunch_program_free(program: Raw);
    fn hunch_solver_new(program: Raw, options: *const c_void, solver: *mut Raw, error: *mut Raw) -> i32;
    fn hunch_solver_step(solver: Raw, step: *mut Raw, error: *mut Raw) -> i32;
    fn hunch_solver_solve(solver: Raw, model: *mut Raw, error: *mut Raw) -> i32;
    fn hunch_solver_free(solver: Raw);
    fn hunch_step_free(step: Raw);
    fn hunch_model_free(model: Raw);
    fn hunch_error_report(error: Raw) -> *const c_char;
}

/// An owned handle, which is null for a model that does not exist.
struct Handle {
    raw: Raw,
    free: unsafe extern "C" fn(Raw),
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the handle is owned, and `free` is the function for its type.
        unsafe { (self.free)(self.raw) }
    }
}

fn call(function: impl FnOnce(*mut Raw) -> i32) {
    let mut error = null_mut();
    if function(&raw mut error) != 0 {
        // SAFETY: a failed call gives an error, whose report is a C string.
        panic!("{}", unsafe { CStr::from_ptr(hunch_error_report(error)) }.to_string_lossy());
    }
}

fn make(free: unsafe extern "C" fn(Raw), function: impl FnOnce(*mut Raw, *mut Raw) -> i32) -> Handle {
    let mut raw = null_mut();
    call(|error| function(&raw mut raw, error));
    Handle { raw, free }
}

struct Program(Handle);

impl Program {
    fn parse(text: &str) -> Self {
        // SAFETY: both pointers lead to locals.
        let program = make(hunch_program_free, |out, error| unsafe { hunch_program_new(out, error) });
        // SAFETY: the program is alive, and the text has this many bytes.
        call(|error| unsafe {
            hunch_program_add_text(program.raw, c"bench.lp".as_ptr(), text.as_ptr(), text.len(), error)
        });
        Self(program)
    }

    fn solver(&self) -> Solver {
        // SAFETY: the program is alive, and null options are the defaults.
        Solver(make(hunch_solver_free, |out, error| unsafe { hunch_solver_new(self.0.raw, null(), out, error) }))
    }

    /// A solver whose first step has taken the grounding out of the way.
    fn grounded_solver(&self) -> Solver {
        let solver = self.solver();
        // SAFETY: the solver is alive.
        make(hunch_step_free, |out, error| unsafe { hunch_solver_step(solver.0.raw, out, error) });
        solver
    }
}

struct Solver(Handle);

impl Solver {
    fn finds_a_model(&mut self) -> bool {
        // SAFETY: the solver is alive.
        !make(hunch_model_free, |out, error| unsafe { hunch_solver_solve(self.0.raw, out, error) }).raw.is_null()
    }
}

const HOUSE: &str = include_str!("../examples-c/encodings/house.lp");
const HOUSE_DIRECTIVES: &str = include_str!("../examples-c/encodings/house-directives.lp");
const PARTNER_UNITS: &str = include_str!("../examples-c/encodings/partner-units.lp");

fn house(things: u32) -> String {
    let facts = "cabinet(T) :- thing(T). room(T) :- thing(T). owner(T,T/9) :- thing(T). long(T) :- thing(T), T\\7 = 0.";
    format!("{HOUSE}{HOUSE_DIRECTIVES}{facts} thing(1..{things}).")
}

fn parsing(criterion: &mut Criterion) {
    let facts: String = (0..20_000).map(|n| format!("edge({n},node({}),\"label {}\").\n", n * 7, n % 100)).collect();
    let mut group = criterion.benchmark_group("parsing");
    for (name, text) in [("facts", facts), ("rules", [HOUSE, HOUSE_DIRECTIVES, PARTNER_UNITS].concat().repeat(20))] {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| Program::parse(&text)));
    }
}

fn joins(criterion: &mut Criterion) {
    let graph = "edge(X,(X*K+K)\\300) :- X = 0..299, K = 2..12.";
    let triangles = "triangle(X,Y,Z) :- edge(X,Y), edge(Y,Z), edge(Z,X). #show.";
    for (name, rules) in [("joins/closure", include_str!("encodings/closure.lp")), ("joins/triangles", triangles)] {
        let program = Program::parse(&[graph, rules].concat());
        criterion.bench_function(name, |bencher| bencher.iter(|| assert!(program.solver().finds_a_model())));
    }
}

/// Times the search alone.
fn search(criterion: &mut Criterion, name: &str, text: &str, has_model: bool) {
    let program = Program::parse(text);
    criterion.bench_function(name, |bencher| {
        let solve = |solver: &mut Solver| assert_eq!(solver.finds_a_model(), has_model);
        bencher.iter_batched_ref(|| program.grounded_solver(), solve, BatchSize::PerIteration);
    });
}

fn propagation(criterion: &mut Criterion) {
    let chains = "{ on(C,0) } :- C = 1..50. on(C,N+1) :- on(C,N), N < 400. #heuristic on(C,0) : C = 1..50. #show.";
    search(criterion, "propagation/chains", chains, true);
    search(criterion, "propagation/pigeons", concat!(include_str!("encodings/pigeons.lp"), "dom(1..8)."), false);
    search(criterion, "propagation/queens", concat!(include_str!("encodings/queens.lp"), "dom(1..40)."), true);
}

fn directives(criterion: &mut Criterion) {
    let ordered = "item(1..10000). { pick(X) } :- item(X). #heuristic pick(X) : item(X), not pick(X+1). [X] #show.";
    search(criterion, "directives/ordered", ordered, true);
    let items = "capacity(100). bin(1..120). size(I,I*37\\60+1) :- I = 1..300.";
    let by_helpers = include_str!("../examples-c/encodings/best-fit.lp");
    search(criterion, "directives/helpers", &[by_helpers, items].concat(), true);
    search(criterion, "directives/aggregate", &[include_str!("encodings/best-fit-aggregate.lp"), items].concat(), true);
}

fn whole_runs(criterion: &mut Criterion) {
    let corridor = format!("{PARTNER_UNITS} unit(1..150). connected(Z,2*Z-2..2*Z) :- Z = 1..149.");
    for (name, text) in [("whole/house-800", house(800)), ("whole/partner-units-150", corridor)] {
        criterion
            .bench_function(name, |bencher| bencher.iter(|| assert!(Program::parse(&text).solver().finds_a_model())));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = parsing, joins, propagation, directives, whole_runs
}
criterion_main!(benches);
