//! clingo's incremental mode: which steps there are, and what each adds.

use hunch::{ErrorKind, Solver, Term};

use crate::failure::Failure;

pub struct Steps {
    next: u32,
    /// The constants `imin`, `imax` and `istop`.
    fewest: i64,
    most: Option<i64>,
    stop: String,
    is_single_shot: bool,
}

/// `query(step)` is no external if the program has a rule for it, and then it keeps its value.
fn set_query(step: u32, set: impl FnOnce(&Term) -> hunch::Result<()>) -> hunch::Result<()> {
    let result = set(&Term::function("query", [i64::from(step).into()]));
    result.or_else(|error| if error.kind() == ErrorKind::InvalidArgument { Ok(()) } else { Err(error) })
}

impl Steps {
    /// As in clingo, a constant of the wrong type counts as not given.
    pub fn new(solver: &Solver, is_single_shot: bool) -> Self {
        let number = |name| solver.constant(name)?.as_integer();
        let stop = solver.constant("istop").and_then(|stop| stop.as_string().or(stop.name()).map(str::to_owned));
        let stop = stop.unwrap_or_else(|| "SAT".to_owned());
        Self { next: 0, fewest: number("imin").unwrap_or(0), most: number("imax"), stop, is_single_shot }
    }

    /// Whether there is another step, given whether the last one had an answer set.
    pub fn goes_on(&self, was_satisfiable: bool) -> bool {
        let (next, result) = (i64::from(self.next), if was_satisfiable { "SAT" } else { "UNSAT" });
        self.most.is_none_or(|most| next < most) && (next == 0 || next < self.fewest || self.stop != result)
    }

    pub fn advance(&mut self, solver: &mut Solver) -> Result<(), Failure> {
        if let Some(last) = self.next.checked_sub(1) {
            if self.is_single_shot {
                return Err(Failure::Refused("`--single-shot` allows no second step of the incremental mode"));
            }
            set_query(last, |query| solver.release_external(query))?;
        }
        solver.add_step(self.next)?;
        set_query(self.next, |query| solver.set_external(query, Some(true)))?;
        self.next += 1;
        Ok(())
    }

    /// Adds all steps without grounding any.
    pub fn add_all(self, solver: &mut Solver) -> Result<(), Failure> {
        let most = self.most.ok_or(Failure::Refused("printing the steps of the incremental mode needs `-c imax=N`"))?;
        Ok((0..most.clamp(0, u32::MAX.into()) as u32).try_for_each(|step| solver.add_step(step))?)
    }
}
