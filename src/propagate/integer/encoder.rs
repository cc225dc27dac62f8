//! Arithmetic and comparisons as integer variables and their constraints. All of it is for level 0.
//!
//! Every variable and literal made here is a total function of its operands, so it rules out no model and repeats none.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::{Growable, Lit, Var, reserve};
use crate::engine::{Engine, Multiples, Nonlinear, Operand};
use crate::problem::{Form, IntVar, Quotient, View};

/// No sum of magnitudes may pass this, so that propagation can compute in 64 bits.
const LARGEST: i128 = 1 << 59;
/// A comparison of more terms gets a variable for their sum.
const LONGEST_COMPARED: usize = 3;

/// A value could pass [`LARGEST`].
#[derive(Debug)]
pub(crate) struct TooLarge;

type Encoded<T> = Result<T, TooLarge>;

#[derive(Default)]
pub(crate) struct Encoder {
    /// The variable that is 1 if a Boolean one is true, and otherwise 0.
    indicators: FxHashMap<Var, IntVar>,
    literals: FxHashMap<IntVar, Lit>,
    /// The variable of each primitive form, and the form that a variable is equal to.
    sums: FxHashMap<Form, IntVar>,
    definitions: FxHashMap<IntVar, Form>,
    /// For a literal and a variable: what is that variable if the literal is true, and otherwise 0.
    selections: FxHashMap<(Lit, IntVar), Form>,
    /// For short primitive forms, the literals that say that they are at most some value.
    comparisons: FxHashMap<Form, BTreeMap<i128, Lit>>,
}

/// If two views have few values in common, lets the literal that says that they are equal propagate value by value, as
/// atoms would. Bounds alone cannot take a value from the middle of a domain.
fn tie_values(are_equal: Lit, views: [View; 2], engine: &mut Engine) {
    let [one, other] = views.map(|view| engine.propagators.integers.root_range(view));
    let common = one[0].max(other[0])..=one[1].min(other[1]);
    if common.end() - common.start() < engine.cdcl.tuning.most_tied_values {
        for value in common {
            let [one, other] = views.map(|view| engine.equals(view, value));
            for clause in [[!one, !other, are_equal], [!are_equal, !one, other], [!are_equal, one, !other]] {
                engine.cdcl.add_clause(&clause);
            }
        }
    }
}

impl Encoder {
    /// The least and the greatest value.
    pub fn hull(form: &Form, engine: &Engine) -> [i128; 2] {
        let bounds = &engine.propagators.integers.bounds;
        form.terms.iter().fold([form.constant; 2], |[low, high], &(var, factor)| {
            let ends = [bounds.low(var), bounds.high(var)].map(|end| factor * i128::from(end));
            [low + ends[0].min(ends[1]), high + ends[0].max(ends[1])]
        })
    }

    /// The same form with combined terms, none of them fixed.
    pub fn tidy(mut form: Form, engine: &Engine) -> Encoded<Form> {
        let bounds = &engine.propagators.integers.bounds;
        form.combine();
        let mut magnitude = form.constant.abs();
        for &(var, factor) in &form.terms {
            let (low, high) = (bounds.low(var), bounds.high(var));
            magnitude = magnitude.saturating_add(factor.abs().saturating_mul(low.abs().max(high.abs()).into()));
            if magnitude > LARGEST {
                return Err(TooLarge);
            }
            form.constant += if low == high { factor * i128::from(low) } else { 0 };
        }
        form.terms.retain(|term| bounds.low(term.0) < bounds.high(term.0));
        if magnitude > LARGEST { Err(TooLarge) } else { Ok(form) }
    }

    pub fn new_var([low, high]: [i128; 2], engine: &mut Engine) -> Encoded<IntVar> {
        if low.abs().max(high.abs()) > LARGEST {
            return Err(TooLarge);
        }
        Ok(engine.propagators.integers.add_var(low as i64, high.max(low) as i64))
    }

    /// 1 if the literal is true, and otherwise 0.
    pub fn indicator(&mut self, lit: Lit, engine: &mut Engine) -> Form {
        if !engine.cdcl.trail.is_unassigned(lit) {
            return Form::constant(engine.cdcl.trail.is_true(lit).into());
        }
        reserve(&mut self.indicators, 1);
        reserve(&mut self.literals, 1);
        let var = *self.indicators.entry(lit.var()).or_insert_with(|| {
            let var = engine.propagators.integers.add_var(0, 1);
            engine.propagators.integers.attach(lit.var().lit(true), var, 1, &mut engine.cdcl);
            self.literals.insert(var, lit.var().lit(true));
            engine.note_source(var, lit.var().lit(true), &Form::constant(1));
            var
        });
        if lit.is_positive() { Form::of(var) } else { Form::constant(1).plus(-1, &Form::of(var)) }
    }

    /// Makes the form at most 0 if the condition is true.
    pub fn require_if(condition: Lit, form: Form, engine: &mut Engine) -> Encoded<()> {
        let form = Self::tidy(form, engine)?;
        let [low, high] = Self::hull(&form, engine);
        if low > 0 {
            engine.clause(&[!condition]);
        } else if high > 0 && !engine.cdcl.trail.is_false(condition) {
            let terms =
                form.terms.iter().map(|&(var, factor)| (if factor > 0 { var } else { !var }, factor.abs() as i64));
            engine.propagators.integers.add_linear(condition, terms, -form.constant as i64);
        }
        Ok(())
    }

    pub fn equate_if(condition: Lit, one: &Form, other: &Form, engine: &mut Engine) -> Encoded<()> {
        Self::require_if(condition, one.plus(-1, other), engine)?;
        Self::require_if(condition, other.plus(-1, one), engine)
    }

    /// Gives a new variable this value if the condition is true.
    pub fn assign_if(condition: Lit, var: IntVar, value: &Form, engine: &mut Engine) -> Encoded<()> {
        engine.note_source(var, condition, value);
        Self::equate_if(condition, &Form::of(var), value, engine)
    }

    /// The same value, with at most one variable.
    pub fn view(&mut self, form: Form, engine: &mut Engine) -> Encoded<View> {
        let form = Self::tidy(form, engine)?;
        if form.terms.is_empty() {
            return Ok(View::constant(form.constant as i64));
        }
        let (factor, sum) = form.primitive();
        let var = match (&sum.terms[..], self.sums.get(&sum)) {
            (&[(var, _)], _) | (_, Some(&var)) => var,
            _ => {
                let var = Self::new_var(Self::hull(&sum, engine), engine)?;
                Self::assign_if(Lit::TRUE, var, &sum, engine)?;
                let integers = &mut engine.propagators.integers;
                if let Some(multiples) = Multiples::new(var, &sum, &integers.bounds) {
                    integers.add_nonlinear(Nonlinear::Multiples(multiples));
                }
                // A nogood names a bound only if that has a literal, and otherwise the many ways to reach it.
                let own = View { term: Some((var, 1)), constant: 0 };
                let [low, high] = integers.root_range(own);
                if sum.terms.len() > 2 && high - low < engine.cdcl.tuning.most_tied_values {
                    (low + 1..=high).for_each(|bound| _ = integers.at_least(own, bound.into(), &mut engine.cdcl));
                }
                self.explain_as(var, sum.clone());
                reserve(&mut self.sums, 1);
                self.sums.insert(sum, var);
                var
            }
        };
        Ok(View {
            term: Some((if factor > 0 { var } else { !var }, factor.abs() as i64)),
            constant: form.constant as i64,
        })
    }

    /// Takes note that a variable is always equal to a form.
    pub fn explain_as(&mut self, var: IntVar, form: Form) {
        reserve(&mut self.definitions, 1);
        self.definitions.insert(var, form);
    }

    /// A literal that is true exactly if the form is at most 0.
    pub fn is_at_most_zero(&mut self, form: Form, engine: &mut Engine) -> Encoded<Lit> {
        let form = Self::tidy(form, engine)?;
        let [low, high] = Self::hull(&form, engine);
        if low > 0 || high <= 0 {
            return Ok(Lit::TRUE.with(high <= 0));
        } else if !(2..=LONGEST_COMPARED).contains(&form.terms.len()) {
            let view = self.view(form, engine)?;
            return Ok(!engine.propagators.integers.at_least(view, 1, &mut engine.cdcl));
        }
        // With a negative factor, it is the negation of such a comparison.
        let (factor, sum) = form.primitive();
        let most = if factor > 0 { -form.constant } else { form.constant - 1 }.div_euclid(factor.abs());
        reserve(&mut self.comparisons, 1);
        let known = self.comparisons.entry(sum.clone()).or_default();
        if let Some(lit) = known.get(&most) {
            return Ok(lit.with(factor > 0));
        }
        let lit = engine.cdcl.new_var().lit(true);
        known
            .range(..most)
            .next_back()
            .into_iter()
            .for_each(|(_, &stronger)| engine.cdcl.add_clause(&[!stronger, lit]));
        known.range(most..).next().into_iter().for_each(|(_, &weaker)| engine.cdcl.add_clause(&[!lit, weaker]));
        known.insert(most, lit);
        Self::require_if(lit, sum.shifted(-most), engine)?;
        Self::require_if(!lit, sum.times(-1).shifted(most + 1), engine)?;
        Ok(lit.with(factor > 0))
    }

    pub fn is_zero(&mut self, form: Form, engine: &mut Engine) -> Encoded<Lit> {
        let (form, known) = (Self::tidy(form, engine)?, engine.cdcl.trail.vars());
        let sides = [self.is_at_most_zero(form.times(-1), engine)?, self.is_at_most_zero(form.clone(), engine)?];
        let is_zero = engine.all(sides);
        if let [(one, factor @ (-1 | 1)), (other, weight)] = form.terms[..]
            && is_zero.var().index() >= known
        {
            let image = View {
                term: Some((if factor * weight < 0 { other } else { !other }, weight.abs() as i64)),
                constant: (-factor * form.constant) as i64,
            };
            tie_values(is_zero, [View { term: Some((one, 1)), constant: 0 }, image], engine);
        }
        Ok(is_zero)
    }

    /// The form if the literal is true, in which case it is within the hull, and otherwise the constant.
    pub fn select(
        &mut self,
        lit: Lit,
        form: &Form,
        hull: [i128; 2],
        otherwise: i128,
        engine: &mut Engine,
    ) -> Encoded<Form> {
        let (&[(var, factor @ (..=-1 | 1..))], 0, 0) = (&form.terms[..], form.constant, otherwise) else {
            return self.select_anew(lit, form, hull, otherwise, engine);
        };
        // All multiples of an optional amount share one variable, or a bound on one sum would say little of another.
        if !self.selections.contains_key(&(lit, var)) {
            let [one, other] = hull.map(|end| end / factor);
            let hull = if factor > 0 { [one, other] } else { [other, one] };
            let amount = self.select_anew(lit, &Form::of(var), hull, 0, engine)?;
            reserve(&mut self.selections, 1);
            self.selections.insert((lit, var), amount);
        }
        Ok(self.selections[&(lit, var)].times(factor))
    }

    fn select_anew(
        &mut self,
        lit: Lit,
        form: &Form,
        [low, high]: [i128; 2],
        otherwise: i128,
        engine: &mut Engine,
    ) -> Encoded<Form> {
        if engine.cdcl.trail.is_true(lit) {
            return Ok(form.clone());
        } else if low >= high || engine.cdcl.trail.is_false(lit) {
            return Ok(Form::constant(otherwise).plus(low - otherwise, &self.indicator(lit, engine)));
        }
        let var = Self::new_var([low.min(otherwise), high.max(otherwise)], engine)?;
        let result = Form::of(var);
        engine.note_source(var, lit, form);
        // Where the constant is beyond all values of the form, one half holds either way.
        let [least, most] = Self::hull(form, engine);
        Self::require_if(if otherwise <= least { Lit::TRUE } else { lit }, result.plus(-1, form), engine)?;
        Self::require_if(if otherwise >= most { Lit::TRUE } else { lit }, form.plus(-1, &result), engine)?;
        Self::assign_if(!lit, var, &Form::constant(otherwise), engine)?;
        Ok(result)
    }

    fn operand(&mut self, form: Form, engine: &mut Engine) -> Encoded<Operand> {
        let view = self.view(form, engine)?;
        if let Some((var, 1)) = view.term {
            return Ok(Operand(var, view.constant));
        }
        let var = Self::new_var(Self::hull(&view.form(), engine), engine)?;
        Self::assign_if(Lit::TRUE, var, &view.form(), engine)?;
        Ok(Operand(var, 0))
    }

    /// There must be at least one form.
    pub fn maximum(&mut self, mut forms: Vec<Form>, engine: &mut Engine) -> Encoded<Form> {
        let hull = forms
            .iter()
            .map(|form| Self::hull(form, engine))
            .fold([i128::MIN; 2], |all, own| [all[0].max(own[0]), all[1].max(own[1])]);
        forms.retain(|form| Self::hull(form, engine)[1] >= hull[0]);
        if let [only] = &forms[..] {
            return Ok(only.clone());
        }
        let views = forms.into_iter().map(|form| Ok(self.view(form, engine)?.form())).collect::<Encoded<Vec<_>>>()?;
        let greatest = Self::new_var(hull, engine)?;
        views.iter().for_each(|form| engine.note_source(greatest, Lit::TRUE, form));
        views.iter().try_for_each(|form| Self::require_if(Lit::TRUE, form.plus(-1, &Form::of(greatest)), engine))?;
        if let [one, other] = &views[..] {
            // Once it is decided which is greater, all is a difference, and a cycle through it is found at once.
            let is_less = self.is_at_most_zero(one.plus(-1, other), engine)?;
            Self::require_if(is_less, Form::of(greatest).plus(-1, other), engine)?;
            Self::require_if(!is_less, Form::of(greatest).plus(-1, one), engine)?;
        } else {
            let operands = views.into_iter().map(|form| self.operand(form, engine)).collect::<Encoded<_>>()?;
            engine.propagators.integers.add_nonlinear(Nonlinear::Maximum(Operand(greatest, 0), operands));
        }
        Ok(Form::of(greatest))
    }

    pub fn absolute(&mut self, form: &Form, engine: &mut Engine) -> Encoded<Form> {
        let absolute = match Self::hull(form, engine) {
            [(0..), _] => form.clone(),
            [_, ..=0] => form.times(-1),
            _ => self.maximum(vec![form.clone(), form.times(-1)], engine)?,
        };
        Self::require_if(Lit::TRUE, absolute.times(-1), engine)?;
        Ok(absolute)
    }

    /// The absolute value, as a form that is never negative even by its hull.
    fn magnitude(&mut self, form: &Form, engine: &mut Engine) -> Encoded<Form> {
        let ([low, high], absolute) = (Self::hull(form, engine), self.absolute(form, engine)?);
        if Self::hull(&absolute, engine)[0] >= 0 {
            return Ok(absolute);
        }
        let size = Self::new_var([0, high.max(-low)], engine)?;
        Self::assign_if(Lit::TRUE, size, &absolute, engine)?;
        Ok(Form::of(size))
    }

    fn negate_if(lit: Lit, form: &Form, engine: &mut Engine) -> Encoded<Form> {
        if !engine.cdcl.trail.is_unassigned(lit) {
            return Ok(form.times(if engine.cdcl.trail.is_true(lit) { -1 } else { 1 }));
        }
        let [low, high] = Self::hull(form, engine);
        let result = Self::new_var([low.min(-high), high.max(-low)], engine)?;
        Self::assign_if(lit, result, &form.times(-1), engine)?;
        Self::assign_if(!lit, result, form, engine)?;
        Ok(Form::of(result))
    }

    /// Signs are kept apart from magnitudes, since bounds would only creep through a product of shifted factors.
    pub fn product(&mut self, one: &Form, other: &Form, engine: &mut Engine) -> Encoded<Form> {
        let (one, other) = (Self::tidy(one.clone(), engine)?, Self::tidy(other.clone(), engine)?);
        match ([&one, &other].map(|form| Self::hull(form, engine)), one.terms.len(), other.terms.len()) {
            (_, 0, _) => Ok(other.times(one.constant)),
            (_, _, 0) => Ok(one.times(other.constant)),
            ([[_, ..=0], _], ..) => Ok(self.product(&one.times(-1), &other, engine)?.times(-1)),
            ([[..0, _], _], ..) if one == other => {
                let size = self.magnitude(&one, engine)?;
                self.product(&size, &size, engine)
            }
            ([[..0, _], _], ..) => {
                let size = self.magnitude(&one, engine)?;
                let (product, is_negative) = (self.product(&size, &other, engine)?, self.is_at_most_zero(one, engine)?);
                Self::negate_if(is_negative, &product, engine)
            }
            ([_, [(..0), _]], ..) => self.product(&other, &one, engine),
            ([x, y], ..) => {
                let factors = [self.operand(one, engine)?, self.operand(other, engine)?];
                let product = Self::new_var([x[0] * y[0], x[1] * y[1]], engine)?;
                engine.propagators.integers.add_nonlinear(Nonlinear::Product(Operand(product, 0), factors));
                Ok(Form::of(product))
            }
        }
    }

    /// The quotient, rounded towards 0, and the remainder. A divisor of 0 counts as 1.
    pub fn divide(&mut self, dividend: &Form, divisor: &Form, engine: &mut Engine) -> Encoded<[Form; 2]> {
        let is_zero = self.is_zero(divisor.clone(), engine)?;
        let divisor = self.select(!is_zero, divisor, Self::hull(divisor, engine), 1, engine)?;
        let (whole, part) = (self.magnitude(dividend, engine)?, self.magnitude(&divisor, engine)?);
        let ([low, high], [least, most]) = (Self::hull(&whole, engine), Self::hull(&part, engine));
        let var = Self::new_var([low / most.max(1), high / least.max(1)], engine)?;
        engine
            .state(|problem| problem.quotients.push(Quotient { var, dividend: whole.clone(), divisor: part.clone() }));
        let quotient = Form::of(var);
        let var = Self::new_var([0, high.min(most - 1)], engine)?;
        let remainder = Form::of(var);
        let multiple = self.product(&quotient, &part, engine)?;
        engine.note_source(var, Lit::TRUE, &whole.plus(-1, &multiple));
        Self::equate_if(Lit::TRUE, &whole, &multiple.plus(1, &remainder), engine)?;
        Self::require_if(Lit::TRUE, remainder.plus(-1, &part).shifted(1), engine)?;

        let is_negative = self.is_at_most_zero(dividend.shifted(1), engine)?;
        let is_reversed = self.is_at_most_zero(divisor, engine)?;
        let only = [engine.all([is_negative, !is_reversed]), engine.all([!is_negative, is_reversed])];
        let signs_differ = engine.any(only);
        Ok([Self::negate_if(signs_differ, &quotient, engine)?, Self::negate_if(is_negative, &remainder, engine)?])
    }

    /// The form as weighted literals, as far as the definitions of its variables go, and the rest.
    pub fn expand(&self, form: &Form) -> (Vec<(Lit, i128)>, Form) {
        let (mut lits, mut rest, mut todo) =
            (Vec::new(), Form::constant(form.constant), BTreeMap::<IntVar, i128>::new());
        form.terms.iter().for_each(|&(var, factor)| *todo.entry(var).or_default() += factor);
        while let Some((var, factor)) = todo.pop_last() {
            match (self.literals.get(&var), self.definitions.get(&var)) {
                _ if factor == 0 => {}
                (Some(&lit), _) => lits.push((lit, factor)),
                (_, Some(parts)) => {
                    rest.constant += factor * parts.constant;
                    parts.terms.iter().for_each(|&(var, own)| *todo.entry(var).or_default() += factor * own);
                }
                _ => rest.terms.push((var, factor)),
            }
        }
        (lits, rest)
    }

    /// The literals that compare two variables, with their numbers.
    pub fn orders(&self) -> Vec<(Lit, [usize; 2])> {
        let pairs = self.comparisons.iter().filter(|known| known.0.terms.len() == 2);
        let mut orders: Vec<_> = pairs
            .flat_map(|(sum, lits)| lits.values().map(|&lit| (lit, [0, 1].map(|place| sum.terms[place].0.number()))))
            .collect();
        orders.sort_unstable();
        orders
    }

    pub fn memory(&self) -> usize {
        self.indicators.memory()
            + self.literals.memory()
            + self.sums.memory()
            + self.definitions.memory()
            + self.selections.memory()
            + self.comparisons.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks an operation on every pair of small values.
    fn check(encode: impl Fn(&mut Encoder, &Form, &Form, &mut Engine) -> Form, expected: impl Fn(i64, i64) -> i64) {
        let (mut encoder, mut engine) = (Encoder::default(), Engine::default());
        let [x, y] = [(); 2].map(|()| Form::of(Encoder::new_var([-4, 5], &mut engine).unwrap()));
        let result = encode(&mut encoder, &x, &y, &mut engine);
        let result = encoder.view(result, &mut engine).unwrap();
        for (a, b) in (-4..=5).flat_map(|a| (-4..=5).map(move |b| (a, b))) {
            engine.backjump(0);
            let [given, other] = [(&x, a), (&y, b)]
                .map(|(var, value)| encoder.is_zero(var.shifted((-value).into()), &mut engine).unwrap());
            let is_right = encoder.is_zero(result.form().shifted((-expected(a, b)).into()), &mut engine).unwrap();
            for (assumed, has_model) in [(is_right, true), (!is_right, false)] {
                engine.backjump(0);
                let outcome = engine.run(&[given, other, assumed], u64::MAX).unwrap();
                assert_eq!(outcome == crate::engine::Outcome::Model, has_model, "{a} and {b}");
            }
        }
    }

    #[test]
    fn operations_have_exactly_their_values() {
        check(|encoder, x, y, engine| encoder.product(x, y, engine).unwrap(), |a, b| a * b);
        let square = |encoder: &mut Encoder, x: &Form, y: &Form, engine: &mut Engine| {
            encoder.product(&x.plus(-1, y), &x.plus(-1, y), engine).unwrap()
        };
        check(square, |a, b| (a - b) * (a - b));
        check(
            |encoder, x, y, engine| encoder.maximum(vec![x.times(2), y.shifted(1)], engine).unwrap(),
            |a, b| (2 * a).max(b + 1),
        );
        check(|encoder, x, y, engine| encoder.absolute(&x.plus(-1, y), engine).unwrap(), |a, b| (a - b).abs());
        check(
            |encoder, x, y, engine| encoder.divide(x, y, engine).unwrap()[0].clone(),
            |a, b| a.checked_div(b).unwrap_or(a),
        );
        check(
            |encoder, x, y, engine| encoder.divide(x, y, engine).unwrap()[1].clone(),
            |a, b| a.checked_rem(b).unwrap_or(0),
        );
    }

    #[test]
    fn multiples_of_an_optional_amount_share_its_variable() {
        let optional = |encoder: &mut Encoder, x: &Form, y: &Form, engine: &mut Engine| {
            let lit = encoder.is_at_most_zero(y.clone(), engine).unwrap();
            let [one, other] = [-3, 5].map(|factor| {
                let multiple = x.times(factor);
                encoder.select(lit, &multiple, Encoder::hull(&multiple, engine), 0, engine).unwrap()
            });
            assert_eq!(one.times(5), other.times(-3));
            one
        };
        check(optional, |a, b| if b <= 0 { -3 * a } else { 0 });
    }

    #[test]
    fn a_cycle_of_differences_fails_at_once() {
        let (mut encoder, mut engine) = (Encoder::default(), Engine::default());
        let vars = [(); 3].map(|()| Form::of(Encoder::new_var([0, 1 << 50], &mut engine).unwrap()));
        let less = [0, 1, 2]
            .map(|at| encoder.is_at_most_zero(vars[at].plus(-1, &vars[(at + 1) % 3]).shifted(1), &mut engine).unwrap());
        let is_consistent = less.map(|lit| {
            engine.cdcl.decide(lit);
            engine.propagate().unwrap()
        });
        assert_eq!(is_consistent, [true, true, false]);
        assert_eq!(engine.cdcl.trail.conflict().unwrap().len(), 3);
    }
}
