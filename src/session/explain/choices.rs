//! All that a search assumes, in one list: the values of the externals, and then the host's assumptions.

use super::reason::Reason;
use crate::base::Buffer;
use crate::error::Result;
use crate::join::{Faults, Join, Match, Planner, rule_premises};
use crate::program::{Compiled, Head, Role};
use crate::search::locate::locate;
use crate::session::lifecycle::Search;
use crate::store::Database;
use crate::symbol::term::Term;
use crate::syntax::Span;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// An external that has the value that the program gives it, or that has been released.
    Declared,
    /// An external that the host has set.
    Set,
    /// With its position.
    Assumed(usize),
}

#[derive(Default)]
pub(super) struct Choices {
    pub literals: Buffer<(Term, bool)>,
    pub sources: Buffer<Source>,
}

impl Choices {
    /// Takes the assumptions at these positions.
    pub fn new(
        search: &mut Search,
        assumptions: &[(Term, bool)],
        positions: impl IntoIterator<Item = usize>,
    ) -> Result<Self> {
        search.flatten()?;
        search.ground()?;
        let (mut choices, mut exporter) = (Self::default(), search.db.symbols.exporter());
        for external in &search.run.externals {
            let Role::User(signature) = search.program.pred(external.atom.pred).role else { continue };
            let atom = exporter.function(signature.functor, search.db.args(external.atom));
            let source = if search.released.contains(&atom) { Source::Declared } else { Source::Set };
            let set = search.externals.get(&atom).map(|&value| (value, source));
            if let (Some(value), source) = set.unwrap_or((external.value, Source::Declared)) {
                choices.push((atom, value), source);
            }
        }
        positions.into_iter().for_each(|place| choices.push(assumptions[place].clone(), Source::Assumed(place)));
        Ok(choices)
    }

    fn push(&mut self, literal: (Term, bool), source: Source) {
        self.literals.push(literal);
        self.sources.push(source);
    }

    /// Keeps those at these places.
    pub fn narrow(&mut self, places: &[usize]) {
        let all = std::mem::take(self);
        places.iter().for_each(|&place| self.push(all.literals[place].clone(), all.sources[place]));
    }

    pub fn reason(&self, place: usize, search: &mut Search) -> Result<Reason> {
        let literal = self.literals[place].clone();
        if let Source::Assumed(position) = self.sources[place] {
            return Ok(Reason::assumption(position, literal));
        }
        let span = declaration(&literal.0, &search.program, &mut search.db)?;
        Ok(Reason::external(literal, span, &search.program))
    }
}

/// The first `#external` statement that has the atom as an instance.
fn declaration(atom: &Term, program: &Compiled, db: &mut Database) -> Result<Span> {
    let Some((pred, args)) = locate(atom, program, db)? else { return Ok(Span::default()) };
    let rules = program.strata[program.stratum_of[pred.index()] as usize].rules.iter();
    let declarations = rules.map(|&rule| &program.rules[rule]).filter_map(|rule| match &rule.head {
        Head::External(head, _) if head.pred == pred => Some((rule, head)),
        _ => None,
    });
    let mut declarations = declarations.peekable();
    while let Some((rule, head)) = declarations.next() {
        if declarations.peek().is_none() {
            return Ok(rule.span);
        }
        let premises = rule_premises(rule, db, |place, atom| Some(Match::possible(atom, place)));
        let plan = Planner::new(premises, rule.slots, rule.span, db).seeded(&head.args).finish(Some(&[]), Faults::None);
        let mut join = Join::default();
        join.start(&plan, &args, db);
        if join.next(db)? {
            return Ok(rule.span);
        }
    }
    Ok(Span::default())
}
