//! The calls of a solver that are about costs.

use super::solver::{Purpose, Solver, check_atom};
use crate::error::Result;
use crate::search::Model;
use crate::session::Driver;
use crate::symbol::term::Term;
use crate::tasks::Request;

impl Solver {
    /// Searches for better models until the best is proven optimal or a limit or an interrupt ends the call, and gives
    /// the best of this search. A further call goes on from there. Without costs it gives the first model.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("cheapest.lp", "1 { take(3..5) } 1.  #minimize { P@2 : take(P) }.")?;
    /// let mut solver = hunch::Solver::new(&program, &hunch::Options::new())?;
    /// solver.set_time_limit(Some(std::time::Duration::from_secs(10)));
    /// let best = solver.improve()?.expect("there is an answer set");
    /// assert_eq!((best.costs(), best.is_optimal()), (&[3][..], true));
    /// assert_eq!((solver.priorities()?, solver.statistics().lower_bounds), (vec![2], vec![3]));
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// A limit or an interrupt is an error only while there is no model.
    pub fn improve(&mut self) -> Result<Option<Model>> {
        self.unreported = None;
        let mut best = self.model().filter(|_| self.purpose == Purpose::Models);
        let result = self.call(|driver| {
            let is_final = |best: &Model| best.costs().is_empty() || best.is_optimal();
            while !best.as_ref().is_some_and(is_final) && driver.next_model()? {
                let model = driver.snapshot()?;
                best = best.take().filter(|best| best.costs() < model.costs()).or(Some(model));
            }
            Ok(())
        });
        self.model = best;
        match result {
            Err(error) if self.model.is_none() || !error.is_resumable() => Err(error),
            _ => Ok(self.model()),
        }
    }

    /// The priorities of the costs, highest first. This grounds the program.
    pub fn priorities(&mut self) -> Result<Vec<i64>> {
        self.call(Driver::priorities)
    }

    /// Starts a new search in which models cost at most this much: lexicographically, from the highest priority on.
    /// Priorities beyond the end are free, so an empty bound is none.
    pub fn set_cost_bound(&mut self, bound: &[i64]) {
        self.driver.options_mut().cost_bound = bound.to_vec();
        self.start_over();
    }

    /// Starts a new search that tries these values first, before any directive, until it has a model. Unlike
    /// assumptions they give way where they must, and they are for this search alone. To start from a model, pass its
    /// atoms as true.
    pub fn start_from(&mut self, values: &[(Term, bool)]) -> Result<()> {
        values.iter().try_for_each(|value| check_atom(&value.0))?;
        self.start_over();
        self.driver.set_hints(values);
        Ok(())
    }

    /// The `count` models of the least costs, best first, or all if there are fewer. A new search starts afterwards.
    pub fn best_models(&mut self, count: usize) -> Result<Vec<Model>> {
        if self.purpose != Purpose::BestModels(count) {
            self.submit(Purpose::BestModels(count), Request::ranking(&self.assumptions, count, self.driver.options()));
            self.ranked.clear();
        }
        let ranked = &mut self.ranked;
        self.driver.call(&self.limits, |driver| {
            while count > 0 && driver.next_model()? {
                let model = driver.snapshot()?;
                ranked.insert(ranked.partition_point(|other| other.costs() <= model.costs()), model);
                ranked.truncate(count);
            }
            Ok(())
        })?;
        self.start_over();
        let least = self.ranked.first().map(|best| best.costs().to_vec()).filter(|costs| !costs.is_empty());
        let mark = |model: Model| if least.as_deref() == Some(model.costs()) { model.proven() } else { model };
        Ok(self.ranked.drain(..).map(mark).collect())
    }
}
