//! Local search among drafts: take the best change of the nearest ring that has a gain, until no ring has one.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::idle::Idle;
use super::limits::{Allowance, Halt};
use super::moves::{Moves, RINGS};
use super::report;
use super::trials::{Outcomes, Race, Trials};
use super::writing::Writer;

/// What each test and key has to gain in loss. Costs are noisier than work, so more is asked there.
const PRICE: f64 = 0.07;
const PRICE_FOR_COSTS: f64 = 0.2;
/// A change that makes a draft longer has to gain this many standard errors too, since it is the best of hundreds.
const CERTAINTY: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Tried {
    pub draft: Draft,
    pub outcomes: Outcomes,
    /// The loss, with the price of its size.
    score: f64,
}

pub(super) struct Climb<'a> {
    pub trials: &'a Trials<'a>,
    writer: &'a Writer<'a>,
    seen: FxHashSet<String>,
    idle: Idle,
    /// It has directives from the first that get an answer on, even if those do worse than none.
    pub best: Tried,
    /// Whether the work ran out before the candidates did.
    pub is_cut_short: bool,
}

impl<'a> Climb<'a> {
    /// Tries the drafts to start from. No candidate is begun once the allowance has spent `end`.
    pub fn new(trials: &'a Trials, writer: &'a Writer, end: u64, allowance: &mut Allowance) -> Result<Self, Halt> {
        let outcomes = vec![Default::default(); trials.cases.len()];
        let best = Tried { draft: Draft::default(), score: trials.loss(&outcomes), outcomes };
        let mut climb =
            Self { trials, writer, seen: FxHashSet::default(), idle: Idle::default(), best, is_cut_short: false };
        climb.try_all(climb.moves().starts(), end, allowance)?;
        Ok(climb)
    }

    pub fn run(&mut self, end: u64, allowance: &mut Allowance) -> Result<(), Halt> {
        let mut ring = 0;
        allowance.progress.directives = self.writer.text(&self.best.draft);
        // Without any answer, nothing tells better from worse.
        while ring < RINGS.len() && !self.best.draft.sketches.is_empty() {
            let has_gained = self.try_all(self.moves().around(&self.best.draft, RINGS[ring]), end, allowance)?;
            ring = if has_gained { 0 } else { ring + 1 };
        }
        Ok(())
    }

    fn moves(&self) -> Moves<'a> {
        Moves { vocabularies: self.writer.vocabularies, has_directives: self.writer.has_directives }
    }

    /// Tells whether one was better than the best.
    fn try_all(&mut self, drafts: Vec<Draft>, end: u64, allowance: &mut Allowance) -> Result<bool, Halt> {
        let price = if self.trials.has_costs() { PRICE_FOR_COSTS } else { PRICE };
        // The starts of a second climb are not to replace what the first has found.
        let reports = allowance.progress.directives.is_empty() || !self.best.draft.sketches.is_empty();
        let (origin, vocabularies) = (self.best.clone(), self.writer.vocabularies);
        for draft in drafts.into_iter().filter(|draft| !draft.sketches.is_empty()) {
            if allowance.spent >= end {
                self.is_cut_short = true;
                break;
            }
            let text = self.writer.text(&draft);
            if self.idle.covers(&draft) || !self.seen.insert(text.clone()) {
                continue;
            }
            let Race { mut outcomes, is_dropped } = self.trials.race(&text, &self.best.outcomes, allowance)?;
            let counts: Vec<usize> = self.writer.directives(&draft).iter().map(Vec::len).collect();
            self.idle.note(&draft, &counts, &outcomes);
            if !is_dropped {
                outcomes.resize(self.trials.cases.len(), Default::default());
                let size = draft.size(vocabularies);
                let score = self.trials.loss(&outcomes) + price * size as f64;
                let is_longer = size > origin.draft.size(vocabularies);
                let doubt = if is_longer { CERTAINTY * self.trials.doubt(&outcomes, &origin.outcomes) } else { 0.0 };
                if score < self.best.score && score + doubt < origin.score {
                    self.best = Tried { draft, outcomes, score };
                    if reports {
                        allowance.progress.directives = text;
                    }
                }
            }
            allowance.progress.summary = report::summary(self.seen.len(), self.trials.cases, &self.best.outcomes);
        }
        Ok(self.best.score < origin.score)
    }
}
