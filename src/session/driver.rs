//! A search as the calls of the host see it: under limits, ended for good by some errors, and in the host's terms.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::diagnosis::Diagnosis;
use super::inspect::{Inspector, cause, decision};
use super::lifecycle::Search;
use super::shared::SharedGrounding;
use crate::base::{Limits, Stop, catch_refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::program::{Compiled, Head, PredId, Role, overflow};
use crate::report::{ConflictStatistics, DirectiveStatistics, RuleStatistics, Step};
use crate::search::guidance::Guidance;
use crate::search::locate::locate_open;
use crate::search::model::{Model, Own};
use crate::search::next::{Event, Next};
use crate::store::Database;
use crate::symbol::Functor;
use crate::symbol::term::Term;
use crate::syntax::ast::Signature;
use crate::syntax::{Span, Syntax};
use crate::tasks::Request;
use crate::tasks::extremes::{Argument, Extremes};

pub(crate) struct Driver {
    pub(super) search: Box<Search>,
    pub(super) failure: Option<Error>,
    pub(super) diagnosis: Diagnosis,
}

impl Driver {
    pub fn new(program: Arc<Compiled>, syntax: &Syntax, db: Database, options: &Options) -> Self {
        let guidance = Guidance::new(options, syntax, &program);
        Self {
            search: Box::new(Search::new(program, options, db, guidance)),
            failure: None,
            diagnosis: Diagnosis::default(),
        }
    }

    /// Lets it take its first grounding from another solver of the program, or leave it for one.
    pub fn share_grounding(&mut self, place: Weak<SharedGrounding>) {
        self.search.sharing.place = place;
    }

    pub fn options(&self) -> &Options {
        &self.search.options
    }

    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.search.options
    }

    /// The search for the ranges of arguments, each in the atoms that are otherwise like its own.
    pub fn range_request(&mut self, assumptions: &[(Term, bool)], arguments: &[(Term, usize)]) -> Result<Request> {
        let Search { program, db, .. } = &mut *self.search;
        let argument = |(atom, position): &(Term, usize)| Ok(Argument::new(locate_open(atom, *position, program, db)?));
        let arguments = arguments.iter().map(argument).collect::<Result<_>>()?;
        Ok(Request::new(assumptions, Box::new(Extremes::new(arguments))))
    }

    /// The predicates with these names and arities. It warns of those that the program does not have.
    pub fn find_preds(&mut self, signatures: &[(&str, usize)]) -> Vec<PredId> {
        let Search { program, db, .. } = &mut *self.search;
        let mut preds = Vec::new();
        for &(name, arity) in signatures {
            let plain = name.trim_start_matches('-');
            let functor = Functor { name: db.symbols.name(plain), negated: plain != name };
            match program.find_pred(Signature { functor, arity }) {
                Some(pred) => preds.push(pred),
                None => db.host.warn_of_unknown(format!("{name}/{arity}"), &db.meter.interrupter),
            }
        }
        preds
    }

    /// Those of the costs, highest first.
    pub fn priorities(&mut self) -> Result<Vec<i64>> {
        self.search.prepare()?;
        Ok(self.search.state.engine.propagators.objective.priorities.clone())
    }

    pub fn program(&self) -> &Compiled {
        &self.search.program
    }

    pub fn db(&self) -> &Database {
        &self.search.db
    }

    pub fn db_mut(&mut self) -> &mut Database {
        &mut self.search.db
    }

    pub fn request(&self) -> &Request {
        &self.search.request
    }

    /// The search must not have begun.
    pub fn set_hints(&mut self, hints: &[(Term, bool)]) {
        self.search.request.hints = hints.to_vec();
    }

    /// Drops the current search for another.
    pub fn submit(&mut self, request: Request) {
        self.search.request = request;
    }

    pub fn inspector(&mut self) -> Inspector<'_> {
        Inspector(&mut self.search)
    }

    /// Runs one call of the host. No thread outlives it.
    pub fn call<T>(&mut self, limits: &Limits, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (started, meter) = (Instant::now(), &mut self.search.db.meter);
        if meter.interrupter.clear() {
            return Err(Stop::Interrupt.into());
        } else if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        meter.begin(limits, started);
        let grounding_before = meter.statistics.grounding_time;
        let result = catch_refusal(|| work(self));
        let search = &mut *self.search;
        search.run.portfolio.stop();
        if search.is_grounded() {
            search.report();
        }
        let statistics = &mut search.db.meter.statistics;
        statistics.solving_time += started.elapsed().saturating_sub(statistics.grounding_time - grounding_before);
        if let Err(error) = &result {
            let is_fatal = matches!(error.kind(), ErrorKind::Overflow | ErrorKind::MemoryLimit | ErrorKind::Callback);
            if is_fatal || !search.is_grounded() && error.kind() == ErrorKind::SizeLimit {
                search.release();
                search.db.release();
                self.failure = Some(error.clone());
            }
        }
        result
    }

    /// Completes grounding.
    pub fn ground(&mut self) -> Result<()> {
        self.search.ground()
    }

    /// One step for the host, who may go on to read values.
    pub fn step(&mut self) -> Result<Event> {
        if !self.search.request.is_begun {
            self.search.flatten()?;
        }
        self.diagnosis.step(&mut self.search, false)
    }

    /// Steps to the next model, and tells whether there is one.
    pub fn next_model(&mut self) -> Result<bool> {
        if self.search.extend()? {
            return Ok(true);
        }
        loop {
            match self.unwatched_step()? {
                Event::Model => return Ok(true),
                Event::Exhausted => return Ok(false),
                _ => {}
            }
        }
    }

    /// Steps past models for a moment, or until it has counted so many.
    pub fn count_models(&mut self, count: &mut u64, most: u64) -> Result<()> {
        let end = self.search.db.meter.work + self.search.db.tuning.counting_stretch;
        while *count < most && self.search.db.meter.work < end {
            match self.unwatched_step()? {
                Event::Model => *count += 1,
                Event::Exhausted => break,
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn unwatched_step(&mut self) -> Result<Event> {
        if self.search.options.diagnoses { self.diagnosis.step(&mut self.search, true) } else { self.search.step() }
    }

    /// Propagates what the last step has decided.
    pub fn settle(&mut self) -> Result<()> {
        self.search.prepare()?;
        self.search.settle().map(drop)
    }

    /// To be called right after the step.
    pub fn describe(&self, event: Event) -> Step {
        let Search { program, db, .. } = &*self.search;
        match event {
            Event::Decision(proposal, pick) => {
                decision(proposal, pick, program, db).map_or(Step::Internal, Step::Decision)
            }
            Event::Bulk(pick) => Step::Bulk(cause(pick, program)),
            Event::Conflict { from_level, to_level } => {
                Step::Conflict { from_level, to_level, violation: self.diagnosis.violation.clone() }
            }
            Event::Restart => Step::Restart,
            Event::Model => Step::Model,
            Event::Exhausted => Step::Exhausted,
            Event::Internal => Step::Internal,
        }
    }

    /// The model that the search stands at, or the consequences that it has ended with.
    pub fn snapshot(&mut self) -> Result<Model> {
        let Search { program, db, state, run, request, .. } = &mut *self.search;
        let own = request.task.atoms().map(|atoms| (Arc::default(), Own::Listed(atoms)));
        let (facts, atoms) = own.unwrap_or_else(|| run.shown.true_terms(program, db, &state.engine));
        let costs = state.engine.costs().into_iter().filter(|_| request.task.is_proven().is_some());
        let costs = costs.map(|cost| i64::try_from(cost).map_err(|_| cost_overflow(program))).collect::<Result<_>>()?;
        Ok(Model::new(facts, atoms, costs, request.is_proven()))
    }

    /// Whether it is plain, without further search, that there is no further model.
    pub fn is_exhausted(&self) -> bool {
        let Search { state, run, request, .. } = &*self.search;
        request.is_exhausted
            || request.is_begun
                && matches!(run.next, Some(Next::Leave))
                && !self.search.is_provisional
                && request.task.ends_with_branches()
                && !state.lazy.prober.has_implicit_choices()
                && state.path.open_branch(state.level()).is_none()
    }

    pub fn directive_statistics(&self) -> Vec<DirectiveStatistics> {
        self.search.guidance.rows.clone()
    }

    pub fn conflict_statistics(&self) -> Vec<ConflictStatistics> {
        self.diagnosis.rows()
    }

    pub fn rule_statistics(&self) -> Vec<RuleStatistics> {
        let Search { program, policy, .. } = &*self.search;
        let mut rows = BTreeMap::new();
        let written = program.all_rules().zip(&policy.efforts).filter(|(rule, _)| rule.span != Span::default());
        for (rule, effort) in written.filter(|_| self.search.is_grounded()) {
            let row = rows.entry(rule.span).or_insert_with(|| RuleStatistics {
                location: program.sources.location(rule.span),
                regime: effort.regime,
                instances: 0,
                time: Duration::ZERO,
            });
            let is_context = matches!(&rule.head, Head::Normal(head) if program.pred(head.pred).role == Role::Context);
            row.regime = row.regime.max(effort.regime);
            row.instances += if is_context { 0 } else { effort.instances };
            row.time += effort.time;
        }
        rows.into_values().collect()
    }
}

fn cost_overflow(program: &Compiled) -> Error {
    let rule = program.rules.iter().find(|rule| rule.head.atom().is_some_and(|head| head.pred == program.costs));
    rule.map_or_else(
        || Error::new(ErrorKind::Overflow, "integer overflow"),
        |rule| overflow(&program.sources, rule.span),
    )
}
