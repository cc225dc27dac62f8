//! One run of learning, from the examples to the text that is handed back.
//!
//! A small instance is grounded in full, and a large one lazily. So candidates are tried under lazy grounding, and
//! if that yields nothing that also holds up under the host's options, under those. The order is the other way round for
//! a program that does badly without the propagation of a full grounding.

use std::ops::ControlFlow;
use std::time::Duration;

use super::climb::{Climb, Tried};
use super::example::{self, Case, Example, Outcome};
use super::form::joined;
use super::limits::{Allowance, Halt, Learning};
use super::outline::Outline;
use super::sorts::Sorts;
use super::trials::{Trials, effort, excess};
use super::vocabulary::{Vocabulary, vocabularies};
use super::writing::Writer;
use super::{report, resample};
use crate::{DirectiveMode, EnumMode, Error, ErrorKind, Grounding, OptMode, Options, Program, Result};

/// The plain search on all examples together gets this part of the work, and so do the comments.
const PARTS: u64 = 8;
/// Variants are added until there are this many cases.
const CASES: usize = 24;
/// Directives are kept if they make first answers cheaper by this fraction.
const LEAST_SAVING: f64 = 0.005;
/// Or else if they take at most this fraction of the work: under the host's options, or under lazy grounding.
const MOST_WORK: f64 = 0.9;
const MOST_LAZY_WORK: f64 = 0.5;
/// First answers that are cheaper by this fraction decide which grounding is tried first, and no directives are kept
/// whose answers are that much dearer than those of the plain search.
const LARGE_SAVING: f64 = 0.2;

impl Program {
    /// Learns directives for this program from small instances, and gives them as a text with comments. Add that text to
    /// the program for a large instance. It has no directive if none beats the search without.
    ///
    /// Each example is added to a copy of the program. Without any, the program is its own example. Directives that the
    /// program has are kept, and are not repeated in the text.
    ///
    /// The same program, examples, options and limit give the same text, unless the machine is too slow to do the work
    /// that the limit stands for. Learning ends sooner if nothing more pays. `on_progress` is called about ten times a
    /// second. If it breaks, or the program's [interrupter](Self::interrupter) is used, the best so far is returned.
    ///
    /// ```
    /// use std::{ops::ControlFlow, time::Duration};
    /// use hunch::{Example, Options, Program};
    ///
    /// let mut program = Program::new();
    /// program.add_text("bag.lp", "{ take(I) : item(I,_) } 2.  #maximize { W,I : take(I), item(I,W) }.")?;
    /// let small = Example { name: "small.lp", text: b"item(a,3). item(b,9). item(c,2). item(d,7). item(e,4)." };
    /// let limit = Duration::from_secs(60);
    /// let learned = program.learn(&[small], &Options::new(), limit, |_| ControlFlow::Continue(()))?.directives;
    /// assert!(learned.contains("#heuristic take(I) : item(I,W). [W]"));
    /// program.add_text("learned.lp", &learned)?;
    /// # Ok::<(), hunch::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of loading an example and of solving it. [`ErrorKind::Unsupported`] for the incremental mode.
    pub fn learn(
        &self,
        examples: &[Example],
        options: &Options,
        time_limit: Duration,
        mut on_progress: impl FnMut(&Learning) -> ControlFlow<()>,
    ) -> Result<Learning> {
        let mut learner = Learner {
            options: trial_options(options)?,
            allowance: Allowance::new(time_limit, self.interrupter(), &mut on_progress),
            notes: Vec::new(),
            unsolved: Vec::new(),
        };
        let own = [Example { name: "the program", text: b"" }];
        let (directives, reason) = match learner.learn(self, if examples.is_empty() { &own } else { examples }) {
            Ok(directives) => (directives, None),
            Err(Halt::Failure(error)) => return Err(error),
            Err(Halt::Interrupt) => (learner.allowance.progress.directives, Some("was interrupted")),
            Err(Halt::Clock) => (learner.allowance.progress.directives, Some("ran out of time on this machine")),
        };
        if let Some(reason) = reason {
            let best =
                if directives.is_empty() { "It had found nothing yet." } else { "This is the best so far, unchecked." };
            learner.notes.push(format!("Learning {reason}. {best}"));
        }
        for name in &learner.unsolved {
            learner.notes.push(format!("No answer set was found for {name}: it is too hard to learn from."));
        }
        let notes = joined(learner.notes.iter().map(|note| report::comment(note)), "");
        Ok(Learning { directives: notes + &directives, summary: learner.allowance.progress.summary })
    }
}

/// Those of the host, for one answer set on one thread.
fn trial_options(given: &Options) -> Result<Options> {
    let mut options = given.clone();
    options.directives = DirectiveMode::Strict;
    options.enum_mode = EnumMode::Auto;
    options.threads = 1;
    if options.opt_mode != OptMode::Ignore {
        options.opt_mode = OptMode::Opt;
    }
    options.set("single-shot", "true")?;
    Ok(options)
}

struct Learner<'a> {
    options: Options,
    allowance: Allowance<'a>,
    /// The comments at the top of the text.
    notes: Vec<String>,
    /// The names of the examples that have had no answer so far.
    unsolved: Vec<String>,
}

type Halting<T> = std::result::Result<T, Halt>;

impl Learner<'_> {
    fn learn(&mut self, program: &Program, examples: &[Example]) -> Halting<String> {
        let mut cases = self.cases(program, examples)?;
        let Some(first) = cases.first() else {
            self.notes.push("There is nothing to learn from.".to_owned());
            return Ok(String::new());
        };
        let outline = Outline::new(first.program.syntax());
        let sorts = Sorts::new(&outline);
        let vocabularies = self.vocabularies(&mut cases, &outline, &sorts)?;
        self.add_variants(&mut cases, &sorts)?;
        let writer = Writer { vocabularies: &vocabularies, has_directives: example::has_directives(&cases[0].program) };

        let own = Trials { cases: &cases, options: self.options.clone() };
        let mut lazy = Trials { cases: &cases, options: self.options.clone() };
        lazy.options.grounding = Grounding::Lazy;
        let part = self.allowance.total / PARTS;
        let end = self.allowance.total - part;
        let (mut postponed, mut begun) = (None, None);
        if self.options.grounding == Grounding::Auto {
            let climb = Climb::new(&lazy, &writer, end / 2, &mut self.allowance)?;
            let mut is_postponed = needs_propagation(&cases, &climb.best.outcomes);
            // The starts that give cheap answers may be just those that get none under lazy grounding.
            let lazy_dearness = dearness(&cases, &climb.best.outcomes);
            if !is_postponed && lazy_dearness > LARGE_SAVING {
                let other = begun.insert(Climb::new(&own, &writer, end - part, &mut self.allowance)?);
                is_postponed = lazy_dearness - dearness(&cases, &other.best.outcomes) > LARGE_SAVING;
            }
            if is_postponed {
                postponed = Some(climb);
            } else if let Some(text) = self.complete(climb, end - part, &own, &writer)? {
                return Ok(text);
            }
        }
        let own_end = if postponed.is_some() { end - part } else { end };
        let climb = begun.map_or_else(|| Climb::new(&own, &writer, own_end, &mut self.allowance), Ok)?;
        for (climb, end) in [(climb, own_end)].into_iter().chain(postponed.map(|climb| (climb, end))) {
            if let Some(text) = self.complete(climb, end, &own, &writer)? {
                return Ok(text);
            }
        }
        let plain: Vec<Outcome> = cases.iter().map(|case| case.plain.clone()).collect();
        let rival =
            if writer.has_directives { "the directives that the program has" } else { "the search without directives" };
        let hope = if self.allowance.spent >= end - part {
            "A higher time limit or smaller examples may help."
        } else {
            "Larger examples may show more."
        };
        self.notes.push(format!("Nothing was found that beats {rival}. {hope}"));
        self.note_troubles(&plain, &cases, &writer);
        Ok(String::new())
    }

    /// The examples that may have an answer set.
    fn cases(&mut self, program: &Program, examples: &[Example]) -> Halting<Vec<Case>> {
        let programs = examples.iter().map(|example| example::load(program, example)).collect::<Result<Vec<_>>>()?;
        if programs.iter().any(Program::is_incremental) {
            return Err(Error::new(ErrorKind::Unsupported, "learning is not supported in the incremental mode").into());
        }
        let limit = self.allowance.total / PARTS / examples.len() as u64;
        let mut cases = Vec::new();
        for (example, program) in examples.iter().zip(programs) {
            match Case::new(example.name, program, &self.options, limit, &mut self.allowance)? {
                Some(case) => {
                    if !case.plain.is_solved {
                        self.unsolved.push(case.name.clone());
                    }
                    cases.push(case);
                }
                None => self.notes.push(format!("There is no answer set for {}, so it was left out.", example.name)),
            }
        }
        Ok(cases)
    }

    /// This also sorts the cases by the number of their facts.
    fn vocabularies(&mut self, cases: &mut [Case], outline: &Outline, sorts: &Sorts) -> Halting<Vec<Vocabulary>> {
        let limit = self.allowance.total / PARTS / cases.len() as u64;
        let mut facts = Vec::new();
        for case in cases.iter_mut() {
            let own = example::facts(&case.program, outline, &self.options, limit, &mut self.allowance)?;
            case.facts = own.as_ref().map_or(usize::MAX, |model| model.atoms().len());
            facts.extend(own);
        }
        cases.sort_by_key(|case| case.facts);
        Ok(vocabularies(outline, sorts, &facts))
    }

    /// Each follows the example that it is made from.
    fn add_variants(&mut self, cases: &mut Vec<Case>, sorts: &Sorts) -> Halting<()> {
        let each = (CASES / cases.len()).saturating_sub(1);
        let mut seed = self.options.seed;
        for place in (0..cases.len()).rev() {
            let Case { plain, .. } = &cases[place];
            let limit = if plain.costs.is_empty() { continue } else { 4 * plain.work };
            for _ in 0..each {
                seed = seed.wrapping_add(1);
                let Some(program) = resample::variant(&cases[place].program, sorts, seed)? else { continue };
                let case = Case::new("a variant", program, &self.options, limit, &mut self.allowance)?;
                if let Some(case) = case.filter(|case| case.plain.is_solved) {
                    cases.insert(place + 1, Case { is_variant: true, ..case });
                }
            }
        }
        Ok(())
    }

    /// Climbs until the allowance has spent `end`, and gives the text if the result holds up.
    fn complete(&mut self, mut climb: Climb, end: u64, own: &Trials, writer: &Writer) -> Halting<Option<String>> {
        climb.run(end, &mut self.allowance)?;
        let outcomes = self.confirm(&climb, own, writer)?;
        outcomes.map(|outcomes| self.conclude(&climb, &outcomes, own, writer)).transpose()
    }

    /// The outcomes under the host's options, if the draft is better than the plain search.
    fn confirm(&mut self, climb: &Climb, own: &Trials, writer: &Writer) -> Halting<Option<Vec<Outcome>>> {
        let tried = &climb.best;
        if tried.draft.sketches.is_empty() {
            return Ok(None);
        }
        let limit = self.allowance.total / PARTS / own.cases.len() as u64;
        let text = writer.text(&tried.draft);
        let outcomes = own.cases.iter().map(|case| own.run_on(case, &text, limit.into(), &mut self.allowance));
        let outcomes = outcomes.collect::<Halting<Vec<_>>>()?;
        let plain: Vec<Outcome> = own.cases.iter().map(|case| case.plain.clone()).collect();
        let mut is_kept = is_better(own.cases, &outcomes, &tried.outcomes, &plain);
        // The plain search finds cheap answers while all is grounded, but a large instance will not be.
        let is_near = dearness(own.cases, &outcomes) - dearness(own.cases, &plain) < LARGE_SAVING;
        if !is_kept && is_near && own.has_costs() && outcomes.iter().all(|outcome| outcome.is_solved) {
            let alike = climb.trials.run("", &mut self.allowance)?;
            is_kept = dearness(own.cases, &alike) - dearness(own.cases, &tried.outcomes) > LEAST_SAVING;
        }
        Ok(is_kept.then_some(outcomes))
    }

    fn conclude(&mut self, climb: &Climb, outcomes: &[Outcome], own: &Trials, writer: &Writer) -> Halting<String> {
        let (Tried { draft, outcomes: with, .. }, cases) = (&climb.best, own.cases);
        let names = cases.iter().filter(|case| !case.is_variant).map(|case| &case.name);
        let place = match (writer.has_directives, draft.outranks) {
            (false, _) => "",
            (true, false) => " They go after the directives that the program has.",
            (true, true) => " They go before the directives that the program has.",
        };
        let is_lazy = climb.trials.options.grounding == Grounding::Lazy;
        let regime = if is_lazy { " Gains are measured under lazy grounding, which large instances get." } else { "" };
        self.notes.insert(0, format!("Learned from {}.{place}{regime}", joined(names, ", ")));
        if climb.is_cut_short {
            self.notes.push("There were more candidates than the time limit had room for.".to_owned());
        }
        self.note_troubles(outcomes, cases, writer);
        let mut text = String::new();
        for (place, directives) in writer.directives(draft).into_iter().enumerate() {
            let (sketch, rest) = (&draft.sketches[place], writer.text(&draft.without(place)));
            let vocabulary = &writer.vocabularies[sketch.guess];
            let loss = report::loss(cases, with, &climb.trials.run(&rest, &mut self.allowance)?);
            let first = format!("{} Without it, {loss}", report::purpose(sketch, vocabulary));
            let others = vocabulary.guess.alternatives.iter().map(|other| format!("The same for {other}."));
            for (words, directive) in [first].into_iter().chain(others).zip(directives) {
                text += &format!("\n{}{directive}\n", report::comment(&words));
            }
        }
        Ok(text)
    }

    /// Names the examples that stay unsolved, and tells if the program's own directives do harm.
    fn note_troubles(&mut self, outcomes: &[Outcome], cases: &[Case], writer: &Writer) {
        let unsolved = cases.iter().zip(outcomes).filter(|(case, outcome)| !outcome.is_solved && !case.is_variant);
        self.unsolved = unsolved.map(|(case, _)| case.name.clone()).collect();
        let unguided: Vec<Outcome> = cases.iter().map(|case| case.unguided.clone()).collect();
        if writer.has_directives && is_better(cases, &unguided, &unguided, outcomes) {
            let advice = "The examples do better with no directive at all: remove the program's own, and learn again.";
            self.notes.push(advice.to_owned());
        }
    }
}

/// Whether the best start under lazy grounding gets no answer, or takes more effort than the plain search.
fn needs_propagation(cases: &[Case], lazy: &[Outcome]) -> bool {
    let solved = || cases.iter().zip(lazy).filter(|(_, outcome)| outcome.is_solved);
    let harder = solved().filter(|(case, outcome)| case.plain.is_solved && effort(outcome) > effort(&case.plain));
    2 * harder.count() >= solved().count()
}

/// `outcomes` and `rival` are under the host's options, and `tried` are the former under the grounding of the trials.
fn is_better(cases: &[Case], outcomes: &[Outcome], tried: &[Outcome], rival: &[Outcome]) -> bool {
    let solved = |outcomes: &[Outcome]| outcomes.iter().filter(|outcome| outcome.is_solved).count();
    if solved(outcomes) != solved(rival) {
        return solved(outcomes) > solved(rival);
    }
    let saving = dearness(cases, rival) - dearness(cases, outcomes);
    if saving.abs() > LEAST_SAVING {
        return saving > 0.0;
    }
    let work = |outcomes: &[Outcome]| outcomes.iter().map(|outcome| outcome.work as f64).sum::<f64>();
    let conflicts = |outcomes: &[Outcome]| outcomes.iter().map(|outcome| outcome.conflicts).sum::<u64>();
    let scales = solved(tried) == cases.len() && work(tried) <= MOST_LAZY_WORK * work(rival);
    solved(outcomes) > 0
        && (work(outcomes) <= MOST_WORK * work(rival) || scales && conflicts(outcomes) <= conflicts(rival))
}

/// The mean excess of the costs of the answers that were found.
fn dearness(cases: &[Case], outcomes: &[Outcome]) -> f64 {
    let solved = || cases.iter().zip(outcomes).filter(|(_, outcome)| outcome.is_solved);
    solved().map(|(case, outcome)| excess(case, outcome)).sum::<f64>() / solved().count().max(1) as f64
}
