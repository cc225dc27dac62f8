//! The calls of a solver that tell what is in some answer set, or in all.

use super::solver::{Purpose, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::options::EnumMode;
use crate::search::Model;
use crate::symbol::term::is_identifier;
use crate::tasks::Request;

fn signature(text: &str) -> Result<(&str, usize)> {
    let parsed = text.split_once('/').and_then(|(name, arity)| Some((name, arity.parse().ok()?)));
    parsed
        .filter(|(name, _)| is_identifier(name.strip_prefix('-').unwrap_or(name)))
        .ok_or_else(|| Error::new(ErrorKind::InvalidArgument, format!("{text:?} is no predicate such as `edge/2`")))
}

impl Solver {
    /// The shown atoms that are in some answer set under the assumptions, or `None` if there is no answer set. Costs
    /// are ignored. A new search starts afterwards, except that a core can be read after `None`.
    pub fn brave_consequences(&mut self) -> Result<Option<Model>> {
        self.consequences(EnumMode::Brave, None)
    }

    /// The same for the shown atoms that are in every answer set.
    pub fn cautious_consequences(&mut self) -> Result<Option<Model>> {
        self.consequences(EnumMode::Cautious, None)
    }

    /// The brave or cautious consequences among the atoms of some predicates, whatever `#show` and `#project` say. The
    /// predicates are separated by spaces. One that the program does not have gives a warning.
    ///
    /// ```
    /// let mut program = hunch::Program::new();
    /// program.add_text("bike.lp", "1 { tyre(slick; knobby) } 1.  fast :- tyre(slick).  :- not fast.  #show.")?;
    /// let mut solver = hunch::Solver::new(&program, &hunch::Options::new())?;
    /// let menu = solver.consequences_of(hunch::EnumMode::Brave, "tyre/1")?.expect("there is an answer set");
    /// assert_eq!(menu.atoms(), ["tyre(slick)".parse()?]);
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::InvalidArgument`] for [`EnumMode::Auto`], or if a predicate is not written as in `edge/2`.
    pub fn consequences_of(&mut self, mode: EnumMode, predicates: &str) -> Result<Option<Model>> {
        if mode == EnumMode::Auto {
            return Err(Error::new(ErrorKind::InvalidArgument, "consequences are brave or cautious"));
        }
        self.consequences(mode, Some(predicates))
    }

    fn consequences(&mut self, mode: EnumMode, predicates: Option<&str>) -> Result<Option<Model>> {
        let purpose = Purpose::Consequences(mode, predicates.map(str::to_owned));
        if self.purpose != purpose {
            let request = match predicates {
                None => Request::consequences(&self.assumptions, mode, self.driver.options()),
                Some(text) => {
                    let signatures = text.split_whitespace().map(signature).collect::<Result<Vec<_>>>()?;
                    let preds = self.driver.call(&self.limits, |driver| Ok(driver.find_preds(&signatures)))?;
                    Request::consequences_of(&self.assumptions, mode, preds)
                }
            };
            self.submit(purpose, request);
        }
        let found = self.driver.call(&self.limits, |driver| {
            while driver.next_model()? {}
            driver.request().core().is_none().then(|| driver.snapshot()).transpose()
        })?;
        match self.driver.request().core() {
            Some(core) => self.submit(Purpose::Models, Request::refuted(core.to_vec())),
            None => self.start_over(),
        }
        Ok(found)
    }
}
