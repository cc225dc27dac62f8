//! Branch and cut, on the engine's trail. A branch is an assumption, and a node that the relaxation cuts off is a
//! conflict, so the engine's nogoods keep track of what is left of the tree.

use super::branching::{Branch, INTEGRALITY, PseudoCosts};
use super::cuts::{add_cuts, add_subtour_cuts};
use super::linearise::Subject;
use super::link::{Finding, Link};
use super::simplex::Status;
use crate::base::{Lit, Random};
use crate::engine::{Context, Fact};
use crate::problem::{Problem, Solution};

/// The rounds of cuts in a row that may each close less than this part of a root's gap.
const MOST_IDLE_ROUNDS: u32 = 2;
const LEAST_RISE: f64 = 0.02;
/// A root is made again without its fixed columns once they are this part.
const FIXED_PART: usize = 8;
/// A node is left to the engine after this many iterations for each row and column, since the simplex may cycle.
const MOST_ITERATIONS: u64 = 30;

/// What the engine is to do next.
pub(crate) enum Step {
    /// And to ask again.
    Propagate,
    /// The literal is unassigned.
    Assume(Lit),
    /// The relaxation has nothing more to say here.
    Search,
}

/// The most rounds of cuts at the root, and the most columns that are probed at a node.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    rounds: u32,
    probes: usize,
}

impl Effort {
    /// The cuts of the first root serve all copies. A proof gains by a small tree, and a dive by being at a leaf soon.
    const ROOT: Self = Self { rounds: 30, probes: 0 };
    pub const PROOF: Self = Self { rounds: 8, probes: 4 };
    pub const DIVE: Self = Self { rounds: 8, probes: 2 };
}

/// The rounds of cuts since the root has changed.
#[derive(Clone, Copy, Default)]
struct Rounds {
    count: u32,
    idle: u32,
    last_objective: f64,
}

/// The latest branch, with the objective before it and the engine's conflicts.
struct Parent {
    branch: Branch,
    objective: f64,
    conflicts: u64,
}

pub(crate) struct Tree {
    link: Link,
    effort: Effort,
    rounds: Rounds,
    /// The iterations when this node was reached, and the rows of the simplex at the root.
    began: u64,
    root_rows: usize,
    parent: Option<Parent>,
    /// The assumptions that lead to the present node, for going back there after a pause.
    path: Vec<Lit>,
    /// What is to be assumed without solving, the first last, unless the engine has had more conflicts than so many.
    agenda: Vec<Fact>,
    agenda_conflicts: u64,
    /// The level above which the engine searches alone.
    left_at: Option<u32>,
}

impl Tree {
    /// The root for the costs of a level, where those before are at most `settled`. The premise has to stand for all that
    /// holds now. There is none if the costs are too large.
    pub fn new(problem: &Problem, settled: &[i128], premise: Lit, context: &mut Context) -> Option<Self> {
        let mut lineariser = Link::lineariser(problem, context);
        lineariser.set_costs(problem.costs.get(settled.len())?)?;
        problem.costs.iter().zip(settled).for_each(|(cost, &most)| lineariser.limit_costs(cost, most));
        Some(Self::of(Link::new(Link::presolved(lineariser, context), premise, problem), Effort::ROOT))
    }

    fn of(link: Link, effort: Effort) -> Self {
        Self {
            began: link.program.iterations(),
            link,
            effort,
            rounds: Rounds::default(),
            root_rows: 0,
            parent: None,
            path: Vec::new(),
            agenda: Vec::new(),
            agenda_conflicts: 0,
            left_at: None,
        }
    }

    /// A tree for a premise that is only ever assumed on top of this one's.
    pub fn under(&mut self, premise: Lit, effort: Effort) -> Self {
        Self::of(self.link.under(premise), effort)
    }

    /// To be called when the premise has been assumed.
    pub fn enter(&mut self, context: &mut Context) {
        self.link.remind(context);
        self.agenda = self.path.drain(..).rev().map(Fact::Holds).collect();
        self.agenda_conflicts = context.cdcl.conflicts;
        self.parent = None;
        self.left_at = None;
    }

    /// Takes a step towards a solved root with its cuts, on the premise's level. Tells whether that is there.
    pub fn solve_root(&mut self, most: i128, context: &mut Context) -> bool {
        match self.solve(most, context) {
            Finding::Inferred | Finding::Unfinished => return false,
            Finding::Unsure => return true,
            Finding::Solved => {}
        }
        let bounds = &self.link.program.bounds;
        if FIXED_PART * bounds.iter().filter(|bounds| bounds.is_fixed()).count() > bounds.len() {
            self.link.restrict();
            self.began = 0;
            self.parent = None;
            self.rounds.idle = self.rounds.idle.min(MOST_IDLE_ROUNDS - 1);
            return false;
        }
        let has_new_cuts = add_subtour_cuts(&mut self.link.program) > 0 || self.cut(most);
        self.root_rows = self.link.program.active_rows();
        self.link.pay(context);
        !has_new_cuts
    }

    fn cut(&mut self, most: i128) -> bool {
        let (program, rounds) = (&mut self.link.program, &mut self.rounds);
        if rounds.count >= self.effort.rounds || rounds.idle >= MOST_IDLE_ROUNDS {
            return false;
        }
        let objective = program.objective();
        if rounds.count == 0 || objective - rounds.last_objective > LEAST_RISE * (most as f64 + 1.0 - objective) {
            rounds.idle = 0;
        } else {
            rounds.idle += 1;
        }
        rounds.last_objective = objective;
        rounds.count += 1;
        let is_last = rounds.count >= self.effort.rounds || rounds.idle >= MOST_IDLE_ROUNDS;
        program.drop_loose_rows(program.first_cut);
        if !is_last && program.solve(None, 0) == Status::Optimal && add_cuts(program) == 0 {
            rounds.idle = MOST_IDLE_ROUNDS;
        }
        true
    }

    fn solve(&mut self, most: i128, context: &mut Context) -> Finding {
        let finding = self.link.propagate(Some(most), context);
        let program = &self.link.program;
        let patience = MOST_ITERATIONS * (10 + program.active_rows() + program.bounds.len()) as u64;
        if finding == Finding::Unfinished {
            return if program.iterations() > self.began + patience { Finding::Unsure } else { finding };
        }
        self.began = program.iterations();
        finding
    }

    /// What every model under the premise costs at least, as far as the root has been solved.
    pub fn least_costs(&mut self) -> i128 {
        self.link.program.least_costs()
    }

    /// Is asked before each decision under the premise, which implies that the costs are at most `most`.
    pub fn step(&mut self, most: i128, pseudo_costs: &mut PseudoCosts, context: &mut Context) -> Step {
        let (level, conflicts) = (context.cdcl.trail.level(), context.cdcl.conflicts);
        if self.left_at.is_some_and(|left_at| level > left_at) {
            return Step::Search;
        }
        self.left_at = None;
        self.path.truncate((level - context.cdcl.trail.level_of(self.link.premise)) as usize);
        if let Some(step) = self.follow_agenda(context) {
            return step;
        }
        if self.path.is_empty() && !self.solve_root(most, context) {
            return Step::Propagate;
        }
        let finding = self.solve(most, context);
        if finding == Finding::Unfinished {
            return Step::Propagate;
        }
        let program = &mut self.link.program;
        if let Some(parent) = self.parent.take().filter(|parent| parent.conflicts == conflicts) {
            let is_cut_off = context.cdcl.trail.conflict().is_some();
            let reached = if is_cut_off { most as f64 + 1.0 } else { program.objective() };
            pseudo_costs.record(parent.branch, reached - parent.objective, program);
        }
        match finding {
            Finding::Solved if add_subtour_cuts(program) > 0 => Step::Propagate,
            Finding::Solved if program.active_rows() > 2 * self.root_rows + 50 => {
                program.drop_loose_rows(0);
                self.root_rows = self.root_rows.max(program.active_rows());
                Step::Propagate
            }
            Finding::Solved => self.branch(most, pseudo_costs, context),
            Finding::Unsure => self.leave(context),
            Finding::Inferred | Finding::Unfinished => Step::Propagate,
        }
    }

    fn leave(&mut self, context: &Context) -> Step {
        self.left_at = Some(context.cdcl.trail.level());
        Step::Search
    }

    fn follow_agenda(&mut self, context: &mut Context) -> Option<Step> {
        while let Some(fact) = self.agenda.pop().filter(|_| context.cdcl.conflicts == self.agenda_conflicts) {
            if context.holds(fact.negated()) {
                break;
            } else if !context.holds(fact) {
                return Some(self.assume(fact, context));
            }
        }
        self.agenda.clear();
        None
    }

    /// Neither the fact nor its negation may hold.
    fn assume(&mut self, fact: Fact, context: &mut Context) -> Step {
        let lit = context.literal(fact);
        if !context.cdcl.trail.is_unassigned(lit) {
            return Step::Propagate;
        }
        self.path.push(lit);
        Step::Assume(lit)
    }

    fn branch(&mut self, most: i128, pseudo_costs: &mut PseudoCosts, context: &mut Context) -> Step {
        let (link, program) = (&self.link, &self.link.program);
        let is_open = |&column: &usize| !program.bounds[column].is_fixed() && link.is_known(column, context);
        let is_fractional = |&column: &usize| {
            let (value, bounds) = (program.values[column], program.bounds[column]);
            let floor = value.floor();
            (INTEGRALITY..1.0 - INTEGRALITY).contains(&(value - floor))
                && (bounds.low..bounds.high).contains(&(floor as i64))
        };
        let fractional: Vec<usize> = (0..program.bounds.len()).filter(is_open).filter(is_fractional).collect();
        let Some(branch) = pseudo_costs.choose(&fractional, self.effort.probes, most, &mut self.link.program) else {
            return self.complete(context);
        };
        self.link.program.charge(3 * self.link.program.bounds.len());
        self.parent =
            Some(Parent { branch, objective: self.link.program.objective(), conflicts: context.cdcl.conflicts });
        match branch.is_up {
            true => self.assume(self.link.at_least(branch.column, branch.bound()), context),
            false => self.assume(self.link.at_most(branch.column, branch.bound()), context),
        }
    }

    /// Assumes an integral solution, its lower bounds first.
    fn complete(&mut self, context: &mut Context) -> Step {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (column, &bounds) in self.link.program.bounds.iter().enumerate() {
            if self.link.is_known(column, context) {
                let value = (self.link.program.values[column].round() as i64).clamp(bounds.low, bounds.high);
                lower.extend((value > bounds.low).then(|| self.link.at_least(column, value)));
                upper.extend((value < bounds.high).then(|| self.link.at_most(column, value)));
            }
        }
        self.agenda = [upper, lower].concat();
        self.agenda_conflicts = context.cdcl.conflicts;
        self.follow_agenda(context).unwrap_or_else(|| self.leave(context))
    }

    /// What a neighbourhood of the solved root keeps: the columns that are integral (RENS: Berthold), or that agree with
    /// a model (RINS: Danna, Rothberg and Le Pape). Of those it frees this part, mostly where a change costs little.
    pub fn neighbourhood(&mut self, model: Option<&Solution>, part: f64, random: &mut Random) -> Vec<Fact> {
        let (link, program) = (&self.link, &self.link.program);
        let mut kept = Vec::new();
        for (column, &bounds) in program.bounds.iter().enumerate().filter(|(_, bounds)| !bounds.is_fixed()) {
            let value = (program.values[column].round() as i64).clamp(bounds.low, bounds.high);
            let agrees = |model: &Solution| match link.subject(column) {
                Subject::Boolean(var) => model.holds(var.lit(value == 1)),
                Subject::Integer(var) => model.numbers.get(var.number()) == Some(&value),
            };
            if (program.values[column] - value as f64).abs() < INTEGRALITY && model.is_none_or(agrees) {
                let noise = (1 + random.below(1000)) as f64;
                kept.push((noise * (program.reduced_cost(column).abs() + 0.01), column, value));
            }
        }
        kept.sort_by(|left, right| left.0.total_cmp(&right.0));
        let mut facts = Vec::new();
        for &(_, column, value) in &kept[(part.min(1.0) * kept.len() as f64) as usize..] {
            facts.extend((value > program.bounds[column].low).then(|| link.at_least(column, value)));
            facts.extend((value < program.bounds[column].high).then(|| link.at_most(column, value)));
        }
        self.link.program.charge(60 * self.link.program.bounds.len());
        facts
    }

    /// Makes facts follow from the premise, which has just been made for that.
    pub fn confine(&mut self, facts: Vec<Fact>) {
        self.link.give(facts);
    }

    /// The columns and terms.
    pub fn size(&self) -> usize {
        self.link.program.size()
    }

    pub fn memory(&self) -> usize {
        self.link.memory()
    }
}
