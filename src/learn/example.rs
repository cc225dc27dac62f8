//! A small instance, and how the search fares on it without learned directives.

use super::limits::{Allowance, Answer, Halt, Run};
use super::outline::Outline;
use crate::syntax::ast::StatementKind;
use crate::{DirectiveMode, Model, Options, Program, Statistics};

/// A small instance to learn from.
#[derive(Clone, Copy, Debug)]
pub struct Example<'a> {
    /// What locations and comments call it, in place of a file.
    pub name: &'a str,
    /// What it adds to the program, as for [`Program::add_bytes`].
    pub text: &'a [u8],
}

/// What the costs at one priority are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub priority: i64,
    pub value: i64,
}

/// How a search for the first answer set went.
#[derive(Clone, Debug, Default)]
pub(super) struct Outcome {
    pub is_solved: bool,
    pub work: u64,
    pub conflicts: u64,
    pub decisions: u64,
    /// The decisions that followed no directive.
    pub undirected: u64,
    /// For each directive, whether it has made a decision.
    pub has_decided: Vec<bool>,
    /// The highest priority first.
    pub costs: Vec<Cost>,
}

impl Outcome {
    pub fn new(run: &Run, answer: &Answer) -> Self {
        let Statistics { conflicts, decisions, directive_decisions, .. } = run.solver.statistics();
        let undirected = decisions - directive_decisions;
        let has_decided = run.solver.directive_statistics().iter().map(|row| row.decisions > 0).collect();
        let mut outcome = Self { work: run.work, conflicts, decisions, undirected, has_decided, ..Self::default() };
        if let Answer::Found(model) = answer {
            let costs = run.priorities.iter().flatten().zip(model.costs());
            outcome.costs = costs.map(|(&priority, &value)| Cost { priority, value }).collect();
            outcome.is_solved = true;
        }
        outcome
    }

    pub fn cost(&self, priority: i64) -> i64 {
        self.costs.iter().find(|cost| cost.priority == priority).map_or(0, |cost| cost.value)
    }
}

/// The program with an example.
pub(super) struct Case {
    pub name: String,
    pub program: Program,
    /// Whether the learner has made it from one that was given.
    pub is_variant: bool,
    /// How many atoms are in all its answer sets alike, once that is known.
    pub facts: usize,
    /// Under the host's options.
    pub plain: Outcome,
    /// The same with the program's own directives off.
    pub unguided: Outcome,
    /// The best answer set that optimising found in a short while.
    pub best: Outcome,
}

/// Optimising gets at least this much work, to tell what a low cost is.
const LEAST_IMPROVING: u64 = 1 << 18;

impl Case {
    /// Gives none if the program has no answer set.
    pub fn new(
        name: &str,
        program: Program,
        options: &Options,
        limit: u64,
        allowance: &mut Allowance,
    ) -> Result<Option<Self>, Halt> {
        let mut run = allowance.start(&program, options)?;
        let answer = allowance.solve(&mut run, limit.into())?;
        if let Answer::None = answer {
            return Ok(None);
        }
        let plain = Outcome::new(&run, &answer);
        let mut best = plain.clone();
        let limit = limit.min(2 * plain.work + LEAST_IMPROVING);
        while !best.costs.is_empty()
            && let answer @ Answer::Found(_) = allowance.solve(&mut run, limit.into())?
        {
            best = Outcome::new(&run, &answer);
        }
        let mut unguided = plain.clone();
        if has_directives(&program) {
            let mut run = allowance.start(&program, &Options { directives: DirectiveMode::Off, ..options.clone() })?;
            let answer = allowance.solve(&mut run, limit.into())?;
            unguided = Outcome::new(&run, &answer);
        }
        Ok(Some(Self { name: name.to_owned(), program, is_variant: false, facts: 0, plain, unguided, best }))
    }
}

/// The program with the example. Writing out atoms is no part of a trial, so they are hidden unless it shows some.
pub(super) fn load(program: &Program, example: &Example) -> crate::Result<Program> {
    let mut program = program.clone();
    program.add_bytes(example.name, example.text)?;
    program.add_text("<learning>", "#show.")?;
    program.set_time_limit(None);
    Ok(program)
}

/// The atoms that are in all answer sets alike, unless it takes more than this work to find them.
pub(super) fn facts(
    program: &Program,
    outline: &Outline,
    options: &Options,
    limit: u64,
    allowance: &mut Allowance,
) -> Result<Option<Model>, Halt> {
    let program = program.with_only(|statement| outline.is_about_facts(statement, &program.syntax().symbols));
    let mut run = allowance.start(&program, options)?;
    Ok(if let Answer::Found(model) = allowance.solve(&mut run, limit.into())? { Some(model) } else { None })
}

pub(super) fn has_directives(program: &Program) -> bool {
    program.syntax().statements.iter().any(|statement| matches!(statement.kind, StatementKind::Directive(_)))
}
