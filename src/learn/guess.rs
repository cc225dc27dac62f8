//! The atoms that a directive can decide: those of choices, disjunctions and loops through `not`.

use super::facts::Table;
use super::form::{Atom, Expr, Form, Literal, Sign, Variable};
use super::outline::{Head, Kind, Outline, Rule};
use super::pattern::Sorted;
use super::sorts::{Sorts, leaves};
use crate::Model;
use crate::syntax::ast::Comparison;

/// Each has a vocabulary of its own to be tried, so there is no time for more.
const MOST_GUESSES: usize = 24;

pub(super) struct Guess {
    pub head: Atom,
    /// The literals of its rule that bind variables.
    pub domain: Vec<Literal>,
    /// Those of the head, and then the others of the domain.
    pub variables: Vec<Sorted>,
    /// The atoms that are guessed in its stead, as `b(X)` is by `a(X) ; b(X)`. One directive can serve for them all.
    pub alternatives: Vec<Atom>,
}

impl Guess {
    pub fn in_head(&self) -> impl Iterator<Item = &Sorted> {
        let variables = self.head.variables();
        self.variables.iter().filter(move |each| variables.contains(&each.variable))
    }

    fn new(number: usize, rule: &Rule, head: &Head, outline: &Outline, sorts: &Sorts) -> Self {
        let binds = |literal: &&Literal| matches!(literal, Literal::Atom(Sign::Plain, _) | Literal::Compare(..));
        let mut domain: Vec<Literal> = rule.body.iter().chain(&head.condition).filter(binds).cloned().collect();
        let mut atom = head.atom.clone();
        name_operations(&mut atom, &mut domain);
        drop_unbound(&mut domain);
        let mut variables = Vec::<Sorted>::new();
        let in_head = leaves(&atom).into_iter().filter_map(|(place, leaf)| {
            Some(Sorted { variable: leaf.shifted_variable()?.clone(), sort: sorts.of_place(&place)? })
        });
        let others = domain.variables().into_iter();
        let others =
            others.filter_map(|variable| Some(Sorted { sort: sorts.of_variable(number, &variable)?, variable }));
        for each in in_head.chain(others) {
            if variables.iter().all(|known| known.variable != each.variable) {
                variables.push(each);
            }
        }
        let siblings = rule.heads.iter().filter(|other| other.condition == head.condition).map(|other| &other.atom);
        let is_alternative = |other: &&Atom| {
            **other != head.atom && other.variables() == atom.variables() && !is_only_a_complement(other, outline)
        };
        let alternatives =
            siblings.chain(outline.rivals(rule)).filter(is_alternative).take(MOST_GUESSES).cloned().collect();
        Self { head: atom, domain, variables, alternatives }
    }

    fn is_like(&self, other: &Self) -> bool {
        let heads = [&other.head].into_iter().chain(&other.alternatives).map(Form::skeleton).collect::<Vec<_>>();
        let domain = other.domain.skeleton();
        heads.contains(&self.head.skeleton()) && self.domain.skeleton().iter().all(|literal| domain.contains(literal))
    }
}

/// The guesses that have instances in the examples, in the order of the program. Each model holds the facts of one.
pub(super) fn guesses(outline: &Outline, sorts: &Sorts, facts: &[Model]) -> Vec<Guess> {
    let mut found = Vec::<Guess>::new();
    for (number, rule) in outline.rules.iter().enumerate() {
        let is_guess = rule.kind == Kind::Guess || rule.kind == Kind::Plain && outline.rivals(rule).next().is_some();
        for head in rule.heads.iter().filter(|_| is_guess) {
            if found.len() == MOST_GUESSES {
                return found;
            }
            let guess = Guess::new(number, rule, head, outline, sorts);
            // A constant may be a `#const`, which the facts have resolved.
            let is_empty = |atom: &Atom| {
                let has_constant = leaves(atom).iter().any(|(_, leaf)| matches!(leaf, Expr::Value(_)));
                !outline.varies(atom) && !has_constant && Table::new(atom, facts).is_empty()
            };
            let is_idle = guess.domain.iter().filter_map(Literal::positive).any(is_empty)
                || rule.kind == Kind::Plain && is_only_a_complement(&head.atom, outline);
            if !is_idle && !found.iter().any(|known| guess.is_like(known)) {
                found.push(guess);
            }
        }
    }
    found
}

/// Whether the atom is only there to say that another is false: a rule derives it, and only that other's rule reads it.
fn is_only_a_complement(atom: &Atom, outline: &Outline) -> bool {
    let is_it = |other: &Atom| other.predicate() == atom.predicate();
    let reads = |rule: &&Rule| rule.literals().flat_map(Literal::atoms).any(is_it);
    let is_chosen = |rule: &Rule| rule.kind == Kind::Guess && rule.heads.iter().any(|head| is_it(&head.atom));
    !outline.rules.iter().any(is_chosen)
        && outline.rules.iter().filter(reads).all(|rule| outline.rivals(rule).any(is_it))
}

/// Turns `p(1..n)` into `p(V)` with `V = 1..n`.
fn name_operations(atom: &mut Atom, domain: &mut Vec<Literal>) {
    for argument in &mut atom.arguments {
        match argument {
            Expr::Function(inner) => name_operations(inner, domain),
            Expr::Operation(..) => {
                let variable = Variable { name: "V".into(), number: u32::MAX - domain.len() as u32 };
                let operation = std::mem::replace(argument, Expr::from(&variable));
                domain.push(Literal::Compare(Expr::from(&variable), Comparison::Equal, operation));
            }
            _ => {}
        }
    }
}

/// Drops the comparisons of variables that only an aggregate has bound.
fn drop_unbound(domain: &mut Vec<Literal>) {
    let mut bound: Vec<Variable> = domain.iter().filter_map(Literal::positive).flat_map(Form::variables).collect();
    for literal in domain.iter().cycle().take(domain.len() * domain.len()) {
        let Literal::Compare(left, Comparison::Equal, right) = literal else { continue };
        for (target, source) in [(left, right), (right, left)] {
            if source.variables().iter().all(|variable| bound.contains(variable)) {
                let new: Vec<_> = target.variables().into_iter().filter(|variable| !bound.contains(variable)).collect();
                bound.extend(new);
            }
        }
    }
    domain.retain(|literal| literal.variables().iter().all(|variable| bound.contains(variable)));
}
