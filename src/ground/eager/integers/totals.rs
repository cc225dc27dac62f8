//! The values of aggregates, and of the costs.

use rustc_hash::FxHashMap;

use super::blame::statement_of;
use super::offered::table_of;
use super::terms::{Obstacle, Outcome, Terms};
use crate::base::Lit;
use crate::ground::steps::stepped;
use crate::problem::Form;
use crate::program::{DEEPEST, Operand, PredId, total};
use crate::propagate::Encoder;
use crate::store::View;
use crate::symbol::{Functor, Symbol};
use crate::syntax::ast::Function;

/// What it takes to state that two tuples differ.
const PAIR_WORK: u64 = 64;

const MIXED: &str = "`#min` or `#max` compares numbers with other terms";

/// A tuple that may be in the set.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub lit: Lit,
    pub weight: Symbol,
    pub tuple: Symbol,
}

/// A part of a term that is the same in all terms which could be equal to it.
#[derive(PartialEq, Eq, Hash)]
enum Part {
    Function(Functor, usize),
    Number,
    Other(Symbol),
}

impl Terms<'_> {
    /// The rows of a predicate that begin with the key, and end with a weight and a tuple.
    pub fn elements(&mut self, pred: PredId, key: &[Symbol]) -> Vec<Element> {
        let rows = self.db.group(pred, View::All, key).to_vec();
        self.db.meter.work += rows.len() as u64;
        let element = |row: u32| {
            let cells = &self.db.relation(pred).rows.get(row)[key.len()..];
            Element { lit: self.lit(pred, row), weight: cells[0], tuple: cells[1] }
        };
        rows.into_iter().map(element).collect()
    }

    pub fn elements_of(&mut self, operands: &[Symbol]) -> Vec<Element> {
        self.elements(table_of(operands, self.program), &operands[1..])
    }

    /// Appends the symbolic terms within a term.
    pub fn open_parts(&self, term: Symbol, found: &mut Vec<Symbol>) {
        let symbols = &self.db.symbols;
        self.mark.walk(term, DEEPEST + 1, symbols, &mut |part, _| {
            found.extend(self.mark.is_open(part, symbols).then_some(part))
        });
    }

    /// Lets an element count only if none before it has the same weight and tuple.
    fn drop_repeats(&mut self, elements: &mut [Element]) -> Outcome<()> {
        let (mark, symbols) = (self.mark, &self.db.symbols);
        let (mut shapes, mut places) = (Vec::<Vec<(usize, Vec<Symbol>)>>::new(), FxHashMap::default());
        for (place, element) in elements.iter().enumerate() {
            let (mut shape, mut numbers) = (Vec::new(), Vec::new());
            for term in [element.weight, element.tuple] {
                mark.walk(term, DEEPEST + 1, symbols, &mut |part, function| {
                    numbers.extend(mark.is_number(part, symbols).then_some(part));
                    let leaf = if mark.is_number(part, symbols) { Part::Number } else { Part::Other(part) };
                    shape.push(function.map_or(leaf, |(functor, arity)| Part::Function(functor, arity)));
                });
            }
            let number = *places.entry(shape).or_insert(shapes.len());
            shapes.resize_with(shapes.len().max(number + 1), Vec::new);
            shapes[number].push((place, numbers));
        }
        let mut passed = 0;
        for mut alike in shapes {
            let is_open = |column: usize| alike.iter().any(|row| mark.is_open(row.1[column], &self.db.symbols));
            let fixed: Vec<usize> = (0..alike[0].1.len()).filter(|&column| !is_open(column)).collect();
            let key = |row: &(usize, Vec<Symbol>)| fixed.iter().map(|&column| row.1[column]).collect::<Vec<_>>();
            alike.sort_by_cached_key(key);
            for rivals in alike.chunk_by(|left, right| key(left) == key(right)) {
                for (at, (place, numbers)) in rivals.iter().enumerate().rev() {
                    if passed == self.meanings.counted.len() {
                        self.pay(PAIR_WORK * at as u64).map_err(Obstacle::Stopped)?;
                        let mut parts = vec![elements[*place].lit];
                        for (other, others) in &rivals[..at] {
                            parts.push(!self.is_same(numbers, others, elements[*other].lit)?);
                        }
                        let counts = self.engine().all(parts);
                        self.meanings.counted.push(counts);
                    }
                    elements[*place].lit = self.meanings.counted[passed];
                    passed += 1;
                }
            }
        }
        self.meanings.counted.clear();
        Ok(())
    }

    /// Whether the literal is true and two lists of numbers are equal.
    fn is_same(&mut self, one: &[Symbol], other: &[Symbol], lit: Lit) -> Outcome<Lit> {
        let pairs = one.iter().zip(other).filter(|pair| pair.0 != pair.1);
        let differences: Vec<Form> =
            pairs.filter_map(|(&one, &other)| Some(self.number(one)?.plus(-1, &self.number(other)?))).collect();
        if differences.iter().any(|difference| difference.terms.is_empty() && difference.constant != 0) {
            return Ok(Lit::FALSE);
        }
        let (encoder, engine) = self.encode();
        let equal = differences
            .into_iter()
            .map(|difference| encoder.is_zero(difference, engine))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(engine.all(equal.into_iter().chain([lit])))
    }

    /// The least and the greatest value of a form while the literal is true.
    fn hull_if(&mut self, lit: Lit, form: &Form) -> [i128; 2] {
        let engine = self.engine();
        let mut hull = Encoder::hull(form, engine);
        if engine.propagate().unwrap_or(false) && engine.cdcl.trail.is_unassigned(lit) {
            engine.cdcl.decide(lit);
            if engine.propagate().unwrap_or(false) {
                hull = Encoder::hull(form, engine);
            }
            engine.backjump(0);
        }
        hull
    }

    /// With `is_cost` it takes more trouble over the bounds.
    pub fn sum(&mut self, function: Function, mut elements: Vec<Element>, is_cost: bool) -> Outcome<Form> {
        self.drop_repeats(&mut elements)?;
        let (mut sum, mut fixed) = (Form::default(), Vec::new());
        for Element { lit, weight, .. } in elements {
            let weight = if function == Function::Count { Some(Form::constant(1)) } else { self.number(weight) };
            let Some(mut weight) = weight else { continue };
            if function == Function::SumPlus {
                let (encoder, engine) = self.encode();
                weight = encoder.maximum(vec![weight, Form::default()], engine)?;
            }
            if weight.terms.is_empty() {
                fixed.push((lit, weight.constant));
                continue;
            }
            let hull = if is_cost { self.hull_if(lit, &weight) } else { Encoder::hull(&weight, self.engine()) };
            let (encoder, engine) = self.encode();
            sum.add(1, &encoder.select(lit, &weight, hull, 0, engine)?);
        }
        let (encoder, engine) = self.encode();
        for &(lit, weight) in &stepped(fixed.into_iter(), engine) {
            sum.add(weight, &encoder.indicator(lit, engine));
        }
        Ok(sum)
    }

    /// The least or the greatest weight. Without any it is some number, which nothing reads.
    pub fn extreme(&mut self, function: Function, operands: &[Symbol]) -> Outcome<Form> {
        let elements = self.elements_of(operands);
        let (sign, mut weights) = (if function == Function::Max { 1 } else { -1 }, Vec::new());
        for element in elements.iter().filter(|element| total::empty(function) != Operand::Other(element.weight)) {
            let refusal = || Obstacle::Fatal(statement_of(table_of(operands, self.program), MIXED, self.program));
            weights.push((element.lit, self.number(element.weight).ok_or_else(refusal)?.times(sign)));
        }
        let (encoder, engine) = self.encode();
        let Some(least) = weights.iter().map(|weight| Encoder::hull(&weight.1, engine)[0]).min() else {
            return Ok(Form::default());
        };
        let mut select =
            |(lit, weight): (Lit, Form)| encoder.select(lit, &weight, Encoder::hull(&weight, engine), least, engine);
        let all = weights.into_iter().map(&mut select).collect::<Result<_, _>>()?;
        Ok(encoder.maximum(all, engine)?.times(sign))
    }

    /// Hands the costs to the objective, whose levels are set up: as literals as far as that goes, so that cores see them.
    pub fn add_costs(&mut self) -> Outcome<()> {
        let priorities = self.engine().propagators.objective.priorities.clone();
        for &priority in &priorities[self.meanings.costs.len()..] {
            let priority = self.db.symbols.integer(priority);
            let elements = self.elements(self.program.costs, &[priority]);
            let sum = self.sum(Function::Sum, elements, true)?;
            self.meanings.costs.push(sum);
        }
        let (mut sums, mut has_rest) = (Vec::new(), false);
        for (level, sum) in std::mem::take(&mut self.meanings.costs).into_iter().enumerate() {
            let (encoder, engine) = self.encode();
            let sum = Encoder::tidy(sum, engine)?;
            let (lits, rest) = encoder.expand(&sum);
            let [least, most] = Encoder::hull(&rest, engine);
            for (lit, weight) in lits.into_iter().chain([(Lit::TRUE, least)]) {
                engine.propagators.objective.add(lit, level, weight, &engine.cdcl.trail);
            }
            has_rest |= least < most;
            engine.state(|problem| problem.cost_rests.push(rest));
            sums.push(sum);
        }
        let (encoder, engine) = self.encode();
        for sum in sums.into_iter().filter(|_| has_rest) {
            let total = encoder.view(sum, engine)?;
            engine.propagators.objective.totals.push(total);
        }
        Ok(())
    }
}
