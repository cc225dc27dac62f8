//! From a draft to the text of its directives, as a person would write them.

use std::rc::Rc;

use super::draft::{Draft, Sketch};
use super::form::{Atom, Expr, Form, Literal, Sign, Variable, joined, lookup, unused_name};
use super::vocabulary::Vocabulary;
use crate::syntax::ast::Comparison;

/// The distance between the levels of two stages, if some levels are not constants.
const STAGE: i64 = 1_000_000_000;
const WIDTH: usize = 116;

pub(super) struct Writer<'a> {
    pub vocabularies: &'a [Vocabulary],
    /// Whether the program has directives of its own. They make a stage around level 0.
    pub has_directives: bool,
}

impl Writer<'_> {
    pub fn text(&self, draft: &Draft) -> String {
        joined(self.directives(draft).into_iter().flatten().map(|directive| directive + "\n"), "")
    }

    /// For each sketch: its directive, and those of its mirror images.
    pub fn directives(&self, draft: &Draft) -> Vec<Vec<String>> {
        let written = |(sketch, level): (&Sketch, i64)| {
            let vocabulary = &self.vocabularies[sketch.guess];
            let directive = Directive::new(sketch, level, vocabulary);
            let alternatives = vocabulary.guess.alternatives.iter().filter(|_| sketch.is_mirrored);
            let mirrored = alternatives.map(|other| directive.mirrored(other).text());
            [directive.text()].into_iter().chain(mirrored).collect()
        };
        draft.sketches.iter().zip(self.levels(draft)).map(written).collect()
    }

    /// What the stage of each sketch adds to its level.
    fn levels(&self, draft: &Draft) -> Vec<i64> {
        let mut stage = 0;
        let mut stages = Vec::new();
        for (place, sketch) in draft.sketches.iter().enumerate() {
            stage -= i64::from(place > 0 && !sketch.shares_stage);
            stages.push(stage);
        }
        let varying = draft.sketches.iter().rposition(|sketch| sketch.keys.len() == Sketch::MOST_KEYS);
        let (zero, distance) = match varying {
            _ if self.has_directives && draft.outranks => (stage - 1, STAGE),
            _ if self.has_directives => (1, STAGE),
            Some(place) => (stages[place], STAGE),
            None => (stage, 1),
        };
        stages.iter().map(|stage| (stage - zero) * distance).collect()
    }
}

#[derive(Clone)]
struct Directive {
    head: Atom,
    value: bool,
    condition: Vec<Literal>,
    weight: Option<Expr>,
    level: Option<Expr>,
}

impl Form for Directive {
    fn substitute(&mut self, substitution: &mut super::form::Substitution) {
        self.head.substitute(substitution);
        self.condition.substitute(substitution);
        for priority in [&mut self.weight, &mut self.level].into_iter().flatten() {
            priority.substitute(substitution);
        }
    }
}

impl Directive {
    fn new(sketch: &Sketch, stage: i64, vocabulary: &Vocabulary) -> Self {
        let Vocabulary { guess, tests, measures } = vocabulary;
        let tested = sketch.tests.iter().flat_map(|&test| &tests[test].literals);
        let measured = sketch.keys.iter().flat_map(|key| &measures[key.measure].literals);
        let mut condition: Vec<Literal> = guess.domain.iter().chain(tested).chain(measured).cloned().collect();
        condition.sort_by_key(|literal| match literal {
            Literal::Atom(Sign::Plain, _) => 0,
            Literal::Atom(..) => 1,
            Literal::Aggregate(_) => 2,
            Literal::Compare(..) => 3,
        });
        let priority = |place: usize, offset: i64| {
            let key = sketch.keys[place];
            let value = measures[key.measure].value.clone();
            match (offset, key.is_descending) {
                (0, true) => value,
                (0, false) => Expr::Operation("-", vec![value]),
                (_, is_descending) => Expr::binary(offset.into(), if is_descending { "+" } else { "-" }, value),
            }
        };
        let constant = (stage != 0).then(|| stage.into());
        let (weight, level) = match sketch.keys.len() {
            0 => (None, constant),
            1 => (Some(priority(0, 0)), constant),
            _ => (Some(priority(1, 0)), Some(priority(0, stage))),
        };
        let mut directive = Self { head: guess.head.clone(), value: sketch.value, condition, weight, level };
        directive.merge_twins();
        directive.drop_implied();
        directive.join_halves();
        directive.name_variables();
        directive
    }

    /// Two phrases may read the same fact or compute the same aggregate, each into a variable of its own.
    fn merge_twins(&mut self) {
        let kept = self.head.variables();
        let is_own = |variable: &Variable| variable.number != 0 && !kept.contains(variable);
        let canonical = |literal: &Literal| {
            let variables = literal.variables();
            let number = |variable: &Variable| variables.iter().position(|other| other == variable).unwrap_or(0) as u32;
            literal
                .with(&mut |old| is_own(old).then(|| Expr::Variable(Variable { name: "".into(), number: number(old) })))
        };
        for later in (0..self.condition.len()).rev() {
            let literal = &self.condition[later];
            let binds = match literal {
                Literal::Aggregate(aggregate) => aggregate.comparison == Comparison::Equal,
                other => other.positive().is_some(),
            };
            let is_twin = |other: &&Literal| *other == literal || binds && canonical(other) == canonical(literal);
            if let Some(twin) = self.condition[..later].iter().find(is_twin) {
                let values: Vec<_> =
                    literal.variables().into_iter().zip(twin.variables().iter().map(Expr::from)).collect();
                self.condition.remove(later);
                self.substitute(&mut |variable| lookup(&values, variable));
            }
        }
    }

    /// Writes `_` for a variable that nothing reads, and drops `p(X,_)` beside `p(X,Y)`.
    fn drop_implied(&mut self) {
        let occurrences = self.occurrences();
        let is_single = |variable: &Variable| occurrences.iter().filter(|other| *other == variable).count() == 1;
        for literal in self.condition.iter_mut().filter(|literal| literal.positive().is_some()) {
            literal.substitute(&mut |variable| is_single(variable).then_some(Expr::Any));
        }
        for place in (0..self.condition.len()).rev() {
            let Some(atom) = self.condition[place].positive() else { continue };
            let implies = |(other_place, other): (usize, &Literal)| {
                let values = other.positive().filter(|_| other_place != place).and_then(|other| atom.match_with(other));
                values.is_some_and(|values| values.iter().all(|(variable, value)| *value == variable.into()))
            };
            if self.condition.iter().enumerate().any(implies) {
                self.condition.remove(place);
            }
        }
    }

    /// Writes `p(X,Y,Z)` for `p(X,Y,_), p(X,_,Z)`.
    fn join_halves(&mut self) {
        let joined = |first: &Atom, second: &Atom| {
            let pairs = || first.arguments.iter().zip(&second.arguments);
            let shares = pairs().any(|(left, right)| left == right && *left != Expr::Any);
            let arguments = pairs().map(|pair| match pair {
                (Expr::Any, other) | (other, Expr::Any) => Some(other.clone()),
                (left, right) => (left == right).then(|| left.clone()),
            });
            let atom = Atom { name: Rc::clone(&first.name), arguments: arguments.collect::<Option<_>>()? };
            (shares && first.predicate() == second.predicate()).then_some(atom)
        };
        for later in (0..self.condition.len()).rev() {
            let both = |earlier: usize| {
                Some((earlier, joined(self.condition[earlier].positive()?, self.condition[later].positive()?)?))
            };
            if let Some((earlier, atom)) = (0..later).find_map(both) {
                self.condition[earlier] = Literal::Atom(Sign::Plain, atom);
                self.condition.remove(later);
            }
        }
    }

    /// Gives different variables different names, but for those that are local to different aggregates.
    fn name_variables(&mut self) {
        let mut outside = self.clone();
        for literal in &mut outside.condition {
            if let Literal::Aggregate(aggregate) = literal {
                aggregate.elements.clear();
            }
        }
        let mut global = outside.variables();
        global.sort_by_key(|variable| variable.number != 0);
        let global = with_names(Vec::new(), global);
        for literal in &mut self.condition {
            let names = with_names(global.clone(), literal.variables());
            literal.substitute(&mut |variable| lookup(&names, variable));
        }
        self.head.substitute(&mut |variable| lookup(&global, variable));
        for priority in [&mut self.weight, &mut self.level].into_iter().flatten() {
            priority.substitute(&mut |variable| lookup(&global, variable));
        }
    }

    /// The same with the head and one of its alternatives in each other's place.
    fn mirrored(&self, alternative: &Atom) -> Self {
        let swap = |atom: &mut Atom| {
            let turn =
                |from: &Atom, to: &Atom| from.match_with(atom).map(|values| to.with(&mut |old| lookup(&values, old)));
            if let Some(other) = turn(&self.head, alternative).or_else(|| turn(alternative, &self.head)) {
                *atom = other;
            }
        };
        let mut mirrored = Self { head: alternative.clone(), ..self.clone() };
        for literal in &mut mirrored.condition {
            literal.change_atoms(&swap);
        }
        mirrored
    }

    fn text(&self) -> String {
        let sign = match self.value {
            false => "F ",
            true if self.head.name.starts_with('-') => "T ",
            true => "",
        };
        let mut text = format!("#heuristic {sign}{}", self.head);
        let mut line = text.len();
        for (place, literal) in self.condition.iter().map(Literal::to_string).enumerate() {
            text += if place == 0 { " :" } else { "," };
            let breaks = line + literal.len() + 3 > WIDTH;
            text += if breaks { "\n    " } else { " " };
            text += &literal;
            line = literal.len() + if breaks { 4 } else { line + 2 };
        }
        let bracket = match (&self.weight, &self.level) {
            (None, None) => return text + ".",
            (Some(weight), None) => format!("[{weight}]"),
            (weight, Some(level)) => format!("[{}@{level}]", weight.as_ref().unwrap_or(&0.into())),
        };
        let gap = if line + bracket.len() + 2 > WIDTH { "\n    " } else { " " };
        format!("{text}.{gap}{bracket}")
    }
}

/// Adds a name that none of the others has for each variable that has none yet.
fn with_names(mut names: Vec<(Variable, Expr)>, variables: Vec<Variable>) -> Vec<(Variable, Expr)> {
    for variable in variables {
        if lookup(&names, &variable).is_none() {
            let name: Rc<str> =
                unused_name(&variable.name, |name| names.iter().any(|(_, new)| new.to_string() == name));
            names.push((variable, Expr::Variable(Variable { name, number: 0 })));
        }
    }
    names
}
