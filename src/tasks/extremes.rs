//! The least and the greatest numbers that arguments can take, by bisection under assumptions.
//!
//! One end of one argument is on trial at a time. The search also aims at the ends of the next ones, and every model
//! counts for all, so many arguments take hardly more models than one. A trial that proves hard is put off until the next
//! round, which is more patient, so that a limit finds all bounds as good as they can easily be.

use super::task::{Departure, Ending, Task};
use crate::base::Lit;
use crate::cdcl::Cdcl;
use crate::engine::{Engine, Steer};
use crate::program::{Compiled, PredId};
use crate::report::Extent;
use crate::search::hints::Hints;
use crate::search::locate::OpenAtom;
use crate::search::numbers::{Way, ways};
use crate::search::shown::Shown;
use crate::store::Database;

/// The further arguments that a trial aims at, and the conflicts after which it gives those up.
const MOST_AIMS: usize = 256;
const PATIENCE: u64 = 20;
/// No integer is this far out.
const BEYOND: i128 = 1 << 64;

/// The search for the least number, or for the least of their negations.
#[derive(Clone, Copy)]
struct End {
    /// The least that a model has had, and one below which there is none.
    found: Option<i128>,
    floor: i128,
    /// What lies below this has been put off.
    put_off: i128,
    /// Whether a trial has failed. Until then it asks for the floor itself, which often can be had.
    is_contested: bool,
}

/// That one end is at most something.
#[derive(Clone, Copy)]
struct Question {
    side: usize,
    most: i128,
}

pub(crate) struct Argument {
    /// `None` if the program has no such predicate.
    atom: Option<OpenAtom>,
    ways: Vec<Way>,
    ends: [End; 2],
}

impl Argument {
    pub fn new(atom: Option<OpenAtom>) -> Self {
        Self {
            atom,
            ways: Vec::new(),
            ends: [End { found: None, floor: -BEYOND, put_off: -BEYOND, is_contested: false }; 2],
        }
    }

    fn locate(&mut self, program: &Compiled, db: &mut Database, engine: &Engine) {
        self.ways = self.atom.as_ref().map_or(Vec::new(), |(pred, cells)| ways(*pred, cells, program, db, engine));
        self.ways.retain(|way| way.open.is_some());
        let ranges =
            self.ways.iter().filter_map(|way| way.open).map(|view| engine.propagators.integers.root_range(view));
        let floors =
            ranges.fold([BEYOND; 2], |all, [low, high]| [all[0].min(low.into()), all[1].min(-i128::from(high))]);
        self.ends.iter_mut().zip(floors).for_each(|(end, floor)| end.floor = end.floor.max(floor));
    }

    /// `None` once both ends are known or put off. A modest question is for just one less than has been found, and another is for
    /// half the way.
    fn question(&self, is_modest: bool, is_on_trial: bool) -> Option<Question> {
        let greatest = -self.ends[1].floor;
        if self.ends[0].found.is_none() {
            return (self.ends[0].floor <= greatest).then_some(Question { side: 0, most: greatest });
        }
        self.ends.iter().enumerate().rev().find_map(|(side, end)| {
            let floor = end.floor.max(end.put_off);
            let found = end.found.filter(|&found| floor < found)?;
            let most = match (end.is_contested, is_on_trial) {
                (true, true) if is_modest => found - 1,
                (false, _) if is_on_trial || is_modest => floor,
                _ => (floor + found - 1).div_euclid(2),
            };
            Some(Question { side, most })
        })
    }

    fn literal(&self, Question { side, most }: Question, engine: &mut Engine) -> Lit {
        let mut lits = Vec::new();
        for (way, view) in self.ways.iter().filter_map(|way| Some((way, way.open?))) {
            let bound = if side == 0 { most + 1 } else { -most };
            let within = engine.propagators.integers.at_least(view, bound, &mut engine.cdcl).with(side == 1);
            let holds = way.literal(engine);
            lits.push(engine.cdcl.all([holds, within]));
        }
        engine.cdcl.any(lits)
    }

    fn note_model(&mut self, engine: &Engine) {
        for view in self.ways.iter().filter(|way| way.holds(engine)).filter_map(|way| way.open) {
            let value = i128::from(engine.propagators.integers.value(view));
            for (end, value) in self.ends.iter_mut().zip([value, -value]) {
                end.found = Some(end.found.map_or(value, |found| found.min(value)));
            }
        }
    }

    fn extent(&self) -> Extent {
        let narrow = |number: i128| number.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let range = |least: i128, negated: i128| (least <= -negated).then(|| narrow(least)..=narrow(-negated));
        let [low, high] = self.ends;
        Extent {
            found: low.found.zip(high.found).and_then(|(least, negated)| range(least, negated)),
            possible: range(low.floor, high.floor),
        }
    }
}

#[derive(Default)]
pub(crate) struct Extremes {
    arguments: Vec<Argument>,
    preds: Vec<PredId>,
    /// Whether the ways of the arguments are those of this grounding.
    is_located: bool,
    /// The argument that is on trial. Those before it are known or put off.
    current: usize,
    trial: Option<(Question, Lit)>,
    aims: Hints,
    is_modest: bool,
    round: u32,
    /// The conflicts after which the trial is put off, and whether it has been.
    last_conflict: u64,
    is_put_off: bool,
}

impl Extremes {
    pub fn new(arguments: Vec<Argument>) -> Self {
        let mut preds: Vec<PredId> = arguments.iter().filter_map(|argument| Some(argument.atom.as_ref()?.0)).collect();
        preds.sort_unstable();
        preds.dedup();
        Self { arguments, preds, ..Self::default() }
    }

    /// Moves on to the next argument that has a question, in this round or the next.
    fn advance(&mut self) {
        let is_done = |argument: &&Argument| argument.question(false, true).is_none();
        self.current += self.arguments[self.current..].iter().take_while(is_done).count();
        if self.current == self.arguments.len() {
            self.round += 1;
            self.arguments.iter_mut().flat_map(|argument| &mut argument.ends).for_each(|end| end.put_off = -BEYOND);
            self.current = self.arguments.iter().take_while(is_done).count();
        }
    }
}

impl Task for Extremes {
    fn listed(&self, program: &Compiled, _: &Database) -> Vec<PredId> {
        self.preds.iter().map(|&pred| program.numbers.of(pred).map_or(pred, |integer| integer.rows)).collect()
    }

    fn on_named(&mut self, _: &[Lit]) {
        self.is_located = false;
    }

    fn begin(&mut self, _: &mut Shown, program: &Compiled, db: &mut Database, engine: &mut Engine) {
        if !std::mem::replace(&mut self.is_located, true) {
            self.arguments.iter_mut().for_each(|argument| argument.locate(program, db, engine));
        }
        self.is_modest = !self.is_modest;
        self.advance();
        self.is_put_off = false;
        let patience = engine.cdcl.tuning.range_patience.saturating_mul(4_u64.saturating_pow(self.round));
        self.last_conflict = engine.cdcl.conflicts.saturating_add(patience);
        let mut ask = |argument: &Argument, is_on_trial: bool| {
            let question = argument.question(self.is_modest, is_on_trial)?;
            Some((question, argument.literal(question, engine)))
        };
        let mut open = self.arguments[self.current..].iter();
        self.trial = open.next().and_then(|argument| ask(argument, true));
        let aims = open.take(MOST_AIMS).filter_map(|argument| Some(ask(argument, false)?.1)).collect();
        self.aims = Hints::new(aims, PATIENCE, &engine.cdcl);
    }

    fn steer(&mut self, depth: u32, _: &Compiled, _: &Database, engine: &mut Engine) -> Steer {
        let has_number = self.arguments.get(self.current).is_some_and(|argument| argument.ends[0].found.is_some());
        self.is_put_off = has_number && engine.cdcl.conflicts > self.last_conflict;
        match self.trial {
            _ if self.is_put_off => Steer::Refuted(Lit::FALSE),
            Some((_, lit)) if engine.cdcl.trail.is_true(lit) || depth > 0 => Steer::Proceed,
            Some((_, lit)) if engine.cdcl.trail.is_unassigned(lit) => Steer::Assume(lit),
            _ => Steer::Refuted(Lit::FALSE),
        }
    }

    fn suggest(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        self.aims.next(cdcl)
    }

    fn on_model(&mut self, _: bool, _: &Compiled, _: &Database, engine: &mut Engine) -> bool {
        self.arguments.iter_mut().for_each(|argument| argument.note_model(engine));
        engine.cdcl.add_work(self.arguments.len() as u64);
        false
    }

    fn leave_model(&mut self, _: &Compiled, _: &mut Database, _: &mut Engine) -> Departure {
        Departure::Begin
    }

    fn on_core(&mut self, _: Vec<usize>) -> Ending {
        let Some((Question { side, most }, _)) = self.trial else { return Ending::Exhausted(None) };
        let end = &mut self.arguments[self.current].ends[side];
        if self.is_put_off {
            end.put_off = most + 1;
        } else {
            end.floor = most + 1;
        }
        end.is_contested = true;
        Ending::Begin
    }

    fn can_start_over(&self) -> bool {
        true
    }

    fn ends_with_branches(&self) -> bool {
        false
    }

    fn extents(&self) -> Vec<Extent> {
        self.arguments.iter().map(Argument::extent).collect()
    }
}
