//! Why there is no answer set: a minimal set of assumptions, externals and instances of constraints that clash.
//!
//! A program can have far more instances than fit in memory, so this takes two searches of their own. The first
//! refutes the program again, with lazy constraints, and records the instances that it uses. The second has only
//! those, each under an assumption, and [shrinks](Shrink) their core.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::reason::Reason;
use super::shrink::Shrink;
use super::side::{Once, Side};
use crate::base::Buffer;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::Effort;
use crate::program::{Compiled, Exception, Head, Relaxed, Role, Rule, Switches};
use crate::report::Regime;
use crate::search::next::Event;
use crate::session::driver::Driver;
use crate::session::lifecycle::Search;
use crate::store::{Recording, Rows};
use crate::symbol::Symbol;
use crate::symbol::term::Term;
use crate::syntax::Span;
use crate::tasks::Request;

/// An explanation that a limit may have left unfinished.
pub(crate) struct Explanation {
    choices: Choices,
    original: Arc<Compiled>,
    side: Side,
    /// In the second search: the constraint of each assumption that follows the choices.
    owners: Option<Buffer<usize>>,
}

impl Explanation {
    /// The assumptions at the positions of the core must have no answer set.
    pub fn new(driver: &mut Driver, assumptions: &[(Term, bool)], core: &[usize]) -> Result<Self> {
        let main = driver.inspector().0;
        let choices = Choices::new(main, assumptions, core.iter().copied())?;
        let mut symbols = main.db.symbols.clone();
        let original = match main.program.numbers.limiting.is_empty() {
            true => Arc::clone(&main.program),
            false => Arc::new(main.recompile(vec![Exception::RelaxedChoices], &mut symbols)?),
        };
        let mut side = Side::relaxed(&original, None, symbols, main)?;
        let Search { program, db, policy, request, .. } = side.search();
        db.recording = Some(Recording::new(&program.relaxed));
        *request = Once::request(&choices.literals, Vec::new());
        let is_small = |effort: &Effort| {
            effort.regime == Regime::Eager && effort.instances <= main.db.tuning.few_explained_instances
        };
        let own = main.program.rules.iter().zip(&main.policy.efforts).filter(|own| own.0.head == Head::Constraint);
        let is_large = |(rule, effort): &(&Rule, &Effort)| !is_small(effort) || main.program.has_test(rule);
        let large: FxHashSet<Span> = own.filter(is_large).map(|own| own.0.span).collect();
        // Large constraints stay lazy until a promotion, since a short refutation uses few of their instances.
        let needs = policy.constraint_budget(false, &db.meter).filter(|&budget| budget > 0).map(|budget| budget + 1);
        for (rule, effort) in program.rules.iter().zip(policy.efforts.iter_mut()) {
            effort.needs = needs.filter(|_| Relaxed::is_recorded(rule, &program.relaxed) && large.contains(&rule.span));
        }
        Ok(Self { choices, original, side, owners: None })
    }

    /// Goes on to the end.
    pub fn run(&mut self, driver: &mut Driver) -> Result<Vec<Reason>> {
        let main = driver.inspector().0;
        if self.owners.is_none() {
            self.side.call(&mut main.db.meter, record)?;
            self.switch(main)?;
        }
        self.side.call(&mut main.db.meter, |search| {
            while !matches!(search.step()?, Event::Exhausted) {}
            Ok(())
        })?;
        let Search { program, db, request, .. } = self.side.search();
        let message = "this refutation rests on instances that cannot be listed, so it cannot be explained";
        let places = request.core.as_ref().ok_or_else(|| Error::new(ErrorKind::Unsupported, message))?;
        let (choices, switches) = places.split_at(places.partition_point(|&place| place < self.choices.sources.len()));
        let mut reasons =
            choices.iter().map(|&place| self.choices.reason(place, main)).collect::<Result<Buffer<_>>>()?;
        let owners = self.owners.as_deref().unwrap_or_default();
        let instance =
            |&place: &usize| (owners[place - self.choices.sources.len()], request.assumptions[place].0.arguments());
        let mut instances: Buffer<_> = switches.iter().map(instance).collect();
        instances.sort_unstable();
        let reason =
            |&(owner, values): &(usize, _)| Reason::instance(&program.relaxed[owner], values, program, &db.symbols);
        reasons.extend(instances.iter().map(reason));
        Ok(reasons.into())
    }

    /// Replaces the first search by the second.
    fn switch(&mut self, main: &Search) -> Result<()> {
        let first = self.side.search();
        if let Some(core) = &first.request.core {
            self.choices.narrow(core);
        }
        let (recording, symbols) =
            (first.db.recording.take().unwrap_or_default(), std::mem::take(&mut first.db.symbols));
        first.release();
        first.db.release();
        let recorded: Vec<&Rows> = first.program.relaxed.iter().map(|relaxed| recording.instances(relaxed)).collect();
        let instances: Vec<_> = recorded.iter().map(|rows| cells(rows)).collect();
        self.side =
            Side::relaxed(&self.original, Some(Switches { instances, prefix: unused_prefix(main) }), symbols, main)?;

        let Search { program, db, request, .. } = self.side.search();
        let (mut assumptions, mut owners) = (self.choices.literals.clone(), Buffer::default());
        let mut exporter = db.symbols.exporter();
        // With the constraints that have few instances first, a core often comes before the others are switched on.
        let mut order: Buffer<_> = recorded.into_iter().enumerate().collect();
        order.sort_unstable_by_key(|&(owner, rows)| (rows.len(), owner));
        for &(owner, rows) in &order {
            let Role::User(signature) = program.pred(program.relaxed[owner].pred).role else { continue };
            assumptions.extend((0..rows.len()).map(|row| (exporter.function(signature.functor, rows.get(row)), true)));
            owners.extend((0..rows.len()).map(|_| owner));
        }
        *request = Request::new(&assumptions, Box::new(Shrink::new(assumptions.len(), self.choices.sources.len())));
        self.owners = Some(owners);
        Ok(())
    }
}

/// Searches until the recorded instances have no answer set: because they have been refuted, or are all that there are.
fn record(search: &mut Search) -> Result<()> {
    loop {
        search.prepare()?;
        let mut rules = search.program.rules.iter().zip(&search.policy.efforts);
        if !rules
            .any(|(rule, effort)| effort.regime == Regime::Lazy && Relaxed::is_recorded(rule, &search.program.relaxed))
        {
            return Ok(());
        }
        while search.is_grounded() {
            if let Event::Model | Event::Exhausted = search.step()? {
                return Ok(());
            }
        }
    }
}

fn cells(rows: &Rows) -> Option<Arc<Buffer<Symbol>>> {
    (rows.len() > 0).then(|| Arc::new((0..rows.len()).flat_map(|row| rows.get(row)).copied().collect()))
}

fn unused_prefix(Search { program, db, .. }: &Search) -> String {
    let mut prefix = String::from("__enforced");
    while program.by_signature.keys().any(|signature| db.symbols.text(signature.functor.name).starts_with(&prefix)) {
        prefix.push('_');
    }
    prefix
}
