//! Any program is solved or stopped within its limits, and all regimes that finish count the same answer sets.
#![no_main]

use std::time::Duration;

use hunch::{EnumMode, Grounding, OptMode, Options, Program, Solver};

const MEMORY: usize = 32 << 20;
const TIME: Duration = Duration::from_millis(50);
const MOST_MODELS: usize = 64;

/// The number of models, if the search yields answer sets and ends within the limits.
fn count(program: &Program, grounding: Grounding, opt_mode: OptMode) -> Option<usize> {
    let mut options = Options::new();
    options.grounding = grounding;
    options.opt_mode = opt_mode;
    options.memory_limit = Some(MEMORY);
    let mut solver = Solver::new(program, &options).ok()?;
    solver.set_time_limit(Some(TIME));
    solver.set_conflict_limit(Some(500));
    for found in 0..MOST_MODELS {
        if solver.solve().ok()?.is_none() {
            return (solver.enum_mode() == EnumMode::Auto).then_some(found);
        }
    }
    None
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut program = Program::new();
    program.allow_includes(false);
    program.set_memory_limit(Some(MEMORY));
    program.set_time_limit(Some(TIME));
    if program.add_bytes("input.lp", bytes).is_err() {
        return;
    }
    let lazy = count(&program, Grounding::Lazy, OptMode::Ignore);
    let eager = count(&program, Grounding::Eager, OptMode::Ignore);
    if let (Some(lazy), Some(eager)) = (lazy, eager) {
        assert_eq!(lazy, eager, "the regimes count different numbers of answer sets");
    }
    if let (Some(all), Some(improving)) = (lazy.or(eager), count(&program, Grounding::Auto, OptMode::Opt)) {
        assert!(improving <= all && (improving == 0) == (all == 0), "{improving} improving answer sets of {all}");
    }
});
