//! clingo's `ground`: which statements a call adds, and in which stage.
//!
//! Each call is a *round*. It opens a new stage only if it derives a predicate that an earlier statement reads, since
//! there is nothing to hide otherwise. clingo grounds all of a part each time that it is asked to. Here a statement is
//! added again only if a predicate that it reads has gained rules since, or if it may call a function.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Signature, Statement};
use super::facts::NewFacts;
use super::loaded::{Block, Syntax};
use super::parts::fact_statements;
use super::signatures::Signatures;
use super::source::Instance;
use crate::error::{Error, ErrorKind, Result};
use crate::symbol::term::Term;
use crate::symbol::{Name, Shape, Symbol};

/// What the statements so far do with each predicate.
#[derive(Default)]
struct Usage {
    read: FxHashSet<Signature>,
    /// The latest round that derives it.
    derived: FxHashMap<Signature, u32>,
}

/// A block that a round asks for.
struct Wanted {
    number: usize,
    block: Arc<Block>,
    values: Vec<Symbol>,
    /// The latest round that has had it with these values.
    earlier: Option<u32>,
    /// For each statement, whether this round adds it.
    is_due: Vec<bool>,
}

impl Syntax {
    /// Adds the parts, and hands those facts that no earlier statement mentions to `facts`. `context` is the host's
    /// function for the calls in them. Gives the bytes that the statements take.
    pub(super) fn ground(&mut self, parts: &[Term], context: Option<Name>, facts: &mut NewFacts) -> Result<usize> {
        let (mut wanted, usage) = (self.wanted(parts)?, self.usage());
        let derived = self.choose_statements(&mut wanted, &usage);
        let last = self.sources.stage();
        let stage = last + u32::from(derived.iter().any(|signature| usage.read.contains(signature)));
        let (round, mut bytes) = (self.sources.next_id()?, 0);
        for Wanted { number, block, values, earlier, is_due } in wanted {
            let due = block.statements.iter().zip(is_due).filter(|(_, is_due)| *is_due);
            let mut statements: Vec<Statement> = due.map(|(statement, _)| Statement::clone(statement)).collect();
            if earlier.is_some() && statements.is_empty() {
                continue;
            }
            bytes += block.bytes;
            for (signature, cells) in block.facts.lists.iter().filter(|_| earlier.is_none()) {
                if usage.read.contains(signature) || usage.derived.contains_key(signature) {
                    statements.extend(fact_statements(*signature, cells));
                } else {
                    facts.extend(*signature, cells);
                }
            }
            let instance = Instance { stage: Some(stage), round, context, ..Instance::of(number, &block.part, values) };
            self.add_instance(&block, instance, statements)?;
        }
        Ok(bytes)
    }

    fn wanted(&mut self, parts: &[Term]) -> Result<Vec<Wanted>> {
        let mut arguments = FxHashMap::<(Name, usize), Vec<Vec<Symbol>>>::default();
        let mut seen = BTreeSet::new();
        for part in parts.iter().filter(|part| seen.insert(*part)) {
            let symbol = self.symbols.import(part)?;
            match self.symbols.shape(symbol) {
                Shape::Function(functor, values) if !functor.negated && !self.symbols.text(functor.name).is_empty() => {
                    arguments.entry((functor.name, values.len())).or_default().push(values.to_vec());
                }
                _ => {
                    let message = format!("`{part}` is no part: expected a name with its arguments, as in `step(1)`");
                    return Err(Error::new(ErrorKind::InvalidArgument, message));
                }
            }
        }
        let rounds: FxHashMap<_, _> =
            self.sources.instances().map(|instance| ((instance.block, &instance.values[..]), instance.round)).collect();
        let mut wanted = Vec::new();
        for (number, block) in self.blocks.iter().enumerate().filter(|(_, block)| !block.is_empty()) {
            for values in arguments.get(&(block.part.name, block.part.parameters.len())).into_iter().flatten() {
                let earlier = rounds.get(&(Some(number), &values[..])).copied();
                let is_due = vec![earlier.is_none(); block.statements.len()];
                wanted.push(Wanted { number, block: Arc::clone(block), values: values.clone(), earlier, is_due });
            }
        }
        Ok(wanted)
    }

    fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        for statement in self.statements.iter() {
            let Signatures { derived, read } = Signatures::of(statement);
            let round = self.sources.instance(statement.span).map_or(0, |instance| instance.round);
            usage.read.extend(read);
            usage.derived.extend(derived.into_iter().map(|signature| (signature, round)));
        }
        usage
    }

    /// Marks the statements that have to be added again. Gives the predicates that the round derives.
    fn choose_statements(&self, wanted: &mut [Wanted], usage: &Usage) -> FxHashSet<Signature> {
        let (mut todo, mut readers) = (Vec::new(), FxHashMap::<Signature, Vec<(usize, usize)>>::default());
        for (place, each) in wanted.iter_mut().enumerate() {
            if each.earlier.is_none() {
                todo.extend(each.block.facts.lists.iter().map(|(signature, _)| *signature));
            }
            for (number, statement) in each.block.statements.iter().enumerate() {
                let Signatures { derived, read } = Signatures::of(statement);
                let has_gained = |signature| usage.derived.get(signature).copied() > each.earlier;
                each.is_due[number] |= read.iter().any(has_gained) || self.may_call(statement);
                if each.is_due[number] {
                    todo.extend(derived);
                } else {
                    read.into_iter().for_each(|signature| readers.entry(signature).or_default().push((place, number)));
                }
            }
        }
        let mut derived = FxHashSet::default();
        while let Some(signature) = todo.pop() {
            derived.insert(signature);
            for (place, number) in readers.remove(&signature).unwrap_or_default() {
                if !std::mem::replace(&mut wanted[place].is_due[number], true) {
                    todo.extend(Signatures::of(&wanted[place].block.statements[number]).derived);
                }
            }
        }
        derived
    }

    fn may_call(&self, statement: &Statement) -> bool {
        let mut after_signs = self.sources.text(statement.span).split('@').skip(1);
        after_signs.any(|rest| !rest.starts_with(|first: char| first.is_ascii_digit() || first.is_ascii_uppercase()))
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Limits;
    use crate::symbol::term::Term;
    use crate::syntax::{Ledger, Load, Syntax};

    /// The number of statements and the last stage after each text has been added, and `base` grounded.
    fn growth(texts: &[&str]) -> Vec<(usize, u32)> {
        let (mut syntax, mut ledger) = (Syntax::default(), Ledger::default());
        let round = |text: &&str| {
            let load = |load: &mut Load| {
                load.defer();
                load.text("text", text)?;
                load.ground(&[Term::constant("base")], None)
            };
            Load::run(&mut syntax, &mut ledger, &Limits::default(), load).unwrap();
            (syntax.statements.len(), syntax.sources.stage())
        };
        texts.iter().map(round).collect()
    }

    #[test]
    fn only_what_earlier_statements_read_opens_a_stage() {
        assert_eq!(growth(&["p(1). { q(X) } :- p(X).", ":- q(1).", "r(1). s :- r(1)."]), [(1, 0), (2, 0), (3, 0)]);
    }

    #[test]
    fn a_statement_is_added_again_once_its_predicates_have_gained() {
        let first = "p(1). r(X) :- q(X). q(X) :- p(X). { s }.";
        assert_eq!(growth(&[first, "p(2).", ""]), [(3, 0), (6, 1), (6, 1)]);
    }
}
