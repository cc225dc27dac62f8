//! The least and the greatest number that an argument can take, by bisection under assumptions.

use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::engine::Engine;
use crate::program::{Compiled, PredId};
use crate::search::numbers::{Way, ways};
use crate::search::shown::Shown;
use crate::search::steer::Steer;
use crate::store::Database;
use crate::symbol::Symbol;

pub(crate) struct Extremes {
    pred: PredId,
    /// `None` is the argument in question.
    args: Vec<Option<Symbol>>,
    ways: Option<Vec<Way>>,
    /// For the numbers and for their negations: the least that a model has had, and one below which there is none.
    found: [Option<i128>; 2],
    floors: [Option<i128>; 2],
    /// The side that is being searched, at most what, and the literal that says so.
    trial: Option<(usize, i128, Lit)>,
    /// Whether to ask for just one less next, rather than for half the way. Those alternate.
    is_modest: bool,
}

impl Extremes {
    pub fn new(pred: PredId, args: Vec<Option<Symbol>>) -> Self {
        Self { pred, args, ways: None, found: [None; 2], floors: [None; 2], trial: None, is_modest: false }
    }

    fn next_trial(&mut self, engine: &mut Engine) -> Option<(usize, i128, Lit)> {
        let ways = self.ways.iter().flatten().filter_map(|way| Some((way, way.open?)));
        let ranges = ways.clone().map(|(_, view)| engine.propagators.integers.root_range(view).map(i128::from));
        let ends =
            ranges.map(|[low, high]| [low, -high]).reduce(|all, own| [all[0].min(own[0]), all[1].min(own[1])])?;
        let floor = |side: usize| self.floors[side].map_or(ends[side], |floor| floor.max(ends[side]));
        let (side, most) = match self.found {
            [Some(low), Some(high)] => {
                let (side, found) = [low, high].into_iter().enumerate().find(|&(side, found)| floor(side) < found)?;
                (side, if self.is_modest { found - 1 } else { (floor(side) + found - 1).div_euclid(2) })
            }
            _ => Some((0, -ends[1])).filter(|_| self.floors[0].is_none())?,
        };
        self.is_modest = !self.is_modest;
        let mut lits = Vec::new();
        for (way, view) in ways {
            let within = engine
                .propagators
                .integers
                .at_least(view, if side == 0 { most + 1 } else { -most }, &mut engine.cdcl)
                .with(side == 1);
            let holds = way.literal(engine);
            lits.push(engine.cdcl.all([holds, within]));
        }
        Some((side, most, engine.cdcl.any(lits)))
    }
}

impl Task for Extremes {
    fn listed(&self, program: &Compiled, _: &Database) -> Vec<PredId> {
        vec![program.numbers.of(self.pred).map_or(self.pred, |integer| integer.rows)]
    }

    fn begin(&mut self, _: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        self.ways = Some(ways(self.pred, &self.args, program, db, engine));
        self.trial = self.next_trial(engine);
    }

    fn steer(&mut self, depth: u32, _: &Compiled, _: &Database, engine: &mut Engine) -> Steer {
        match self.trial {
            Some((.., lit)) if engine.cdcl.trail.is_true(lit) || depth > 0 => Steer::Proceed,
            Some((.., lit)) if engine.cdcl.trail.is_unassigned(lit) => Steer::Assume(lit),
            _ => Steer::Refuted(Lit::FALSE),
        }
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, engine: &mut Engine) -> bool {
        for view in self.ways.iter().flatten().filter(|way| way.holds(engine)).filter_map(|way| way.open) {
            let value = i128::from(engine.propagators.integers.value(view));
            self.found = [(self.found[0], value), (self.found[1], -value)]
                .map(|(found, new)| Some(found.map_or(new, |found| found.min(new))));
        }
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, _: Vec<usize>) -> Ending {
        let Some((side, most, _)) = self.trial else { return Ending::Exhausted(None) };
        self.floors[side] = Some(most + 1);
        Ending::Begin
    }

    fn can_start_over(&self) -> bool {
        true
    }

    fn ends_with_branches(&self) -> bool {
        false
    }

    fn extremes(&self) -> Option<[i64; 2]> {
        Some([self.found[0]? as i64, -self.found[1]? as i64])
    }
}
