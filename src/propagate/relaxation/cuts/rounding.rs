//! Mixed-integer rounding (Nemhauser and Wolsey; Marchand and Wolsey) of a sum of rows. On a row of the tableau it gives
//! Gomory's cut.
//!
//! Each row's sum is an integer variable of its own, so any multiples of the rows make an equation. Every variable is
//! measured from one of its bounds, and a superadditive function then rounds the factors.

use crate::propagate::relaxation::exact::Multiple;
use crate::propagate::relaxation::model::Model;
use crate::propagate::relaxation::row::{Draft, Row, activity, hull, magnitude};

/// What a factor of one divisor becomes at most. All lower numbers up to 10 divide it.
const FINEST: i128 = 2520;
/// Multipliers in floating point are scaled by this times a power of two, so that simple fractions become exact.
const DENOMINATOR: f64 = 720_720.0;
const LARGEST_SUM: f64 = (1u128 << 100) as f64;
/// The divisors that are tried, and the variables that are tried from their other bound.
const MOST_TRIED: usize = 6;

#[derive(Clone, Copy)]
enum Quantity {
    Column(u32),
    Row(usize),
}

/// A quantity as its distance from a bound.
#[derive(Clone, Copy)]
struct Distance {
    quantity: Quantity,
    /// The distance is the sign times the quantity's excess over the origin.
    sign: i128,
    origin: i128,
    width: i128,
    factor: i128,
    value: f64,
    /// The factor in floating point.
    rough: f64,
}

/// The distances times their factors add up to at most the bound.
struct Base {
    distances: Vec<Distance>,
    bound: i128,
}

impl Base {
    fn add(&mut self, quantity: Quantity, factor: i128, [low, high]: [i128; 2], value: f64) {
        let (width, value) = (high - low, value - low as f64);
        self.distances.push(Distance { quantity, sign: 1, origin: low, width, factor, value, rough: factor as f64 });
        self.bound -= factor * low;
        if 2.0 * value > width as f64 {
            self.complement(self.distances.len() - 1);
        }
    }

    /// Measures a quantity from its other bound.
    fn complement(&mut self, place: usize) {
        let old = self.distances[place];
        self.bound -= old.factor * old.width;
        self.distances[place] = Distance {
            sign: -old.sign,
            origin: old.origin + old.sign * old.width,
            factor: -old.factor,
            value: old.width as f64 - old.value,
            rough: -old.rough,
            ..old
        };
    }

    /// About how far the solution is from the cut of this divisor.
    fn efficacy(&self, divisor: i128) -> f64 {
        let fraction = self.bound.rem_euclid(divisor) as f64 / divisor as f64;
        if !(0.02..0.98).contains(&fraction) {
            return 0.0;
        }
        let (mut violation, mut norm) = (-(self.bound.div_euclid(divisor) as f64), 1e-9);
        let (inverse, slope) = (1.0 / divisor as f64, 1.0 / (1.0 - fraction));
        for distance in &self.distances {
            let ratio = distance.rough * inverse;
            let whole = ratio as i64 as f64 - f64::from(ratio < 0.0);
            let rounded = whole + (ratio - whole - fraction).max(0.0) * slope;
            violation += rounded * distance.value;
            norm += rounded * rounded;
        }
        violation / norm.sqrt()
    }

    fn round(&self, divisor: i128, model: &Model) -> Option<Row> {
        let remainder = self.bound.rem_euclid(divisor);
        let scale = FINEST.min(divisor - remainder);
        // Distances are not negative, so rounding their factors down keeps the cut valid.
        let round = |factor: i128| {
            let part = (factor.rem_euclid(divisor) - remainder).max(0);
            scale * factor.div_euclid(divisor) + scale * part / (divisor - remainder)
        };
        let mut draft = Draft::default();
        draft.add_product(-1, round(self.bound));
        for distance in &self.distances {
            let factor = distance.sign * round(distance.factor);
            match distance.quantity {
                _ if factor == 0 => {}
                Quantity::Column(column) => draft.add_term(column, factor),
                Quantity::Row(row) => draft.add_terms(factor, &model.rows[row].terms),
            }
            draft.add_product(-factor, distance.origin);
        }
        Row::at_most_zero(draft, &model.domains)
    }
}

/// Rounds multipliers to integers, unless the rows are too large for that.
pub(super) fn integral(multiples: &[Multiple<f64>], model: &Model) -> Option<Vec<Multiple<i128>>> {
    let largest = multiples.iter().fold(1.0, |largest, it| it.times.abs().max(largest));
    let scale = DENOMINATOR * (2f64.powi(30) / largest).log2().floor().max(0.0).exp2();
    let size =
        |it: &Multiple<f64>| (it.times.abs() * scale + 1.0) * magnitude(&model.rows[it.row].terms, &model.domains);
    let rounded = multiples.iter().map(|it| Multiple { row: it.row, times: (it.times * scale).round() as i128 });
    let fits = multiples.iter().map(size).sum::<f64>() < LARGEST_SUM;
    fits.then(|| rounded.filter(|it| it.times != 0).collect())
}

/// The best cut that it finds for a sum of rows. `factors` has a zero for each column, before and after.
pub(super) fn rounded(
    multiples: &[Multiple<i128>],
    model: &Model,
    values: &[f64],
    factors: &mut [i128],
    steps: &mut usize,
) -> Option<Row> {
    let mut base = Base { distances: Vec::new(), bound: 0 };
    for multiple in multiples {
        let row = &model.rows[multiple.row];
        row.terms.iter().for_each(|term| factors[term.index()] += multiple.times * i128::from(term.factor));
        let [least, most] = hull(&row.terms, &model.domains);
        let range = [row.low.unwrap_or(least), row.high.unwrap_or(most)];
        base.add(Quantity::Row(multiple.row), -multiple.times, range, activity(&row.terms, values));
        *steps += 20 * row.terms.len();
    }
    for term in multiples.iter().flat_map(|multiple| &model.rows[multiple.row].terms) {
        let (factor, domain) = (std::mem::take(&mut factors[term.index()]), model.domains[term.index()]);
        if factor != 0 {
            let range = [domain.low.into(), domain.high.into()];
            base.add(Quantity::Column(term.column), factor, range, values[term.index()]);
        }
    }

    let mut inner: Vec<usize> = (0..base.distances.len()).filter(|&place| base.distances[place].value > 1e-4).collect();
    let largest = inner.iter().map(|&place| base.distances[place].factor.abs()).max()?;
    // What is left of a factor that should have cancelled is made positive, and so is rounded to nothing.
    for place in 0..base.distances.len() {
        let Distance { factor, width, rough, .. } = base.distances[place];
        if factor < 0 && -rough * (width as f64) < 1e-5 * largest as f64 {
            base.complement(place);
        }
    }
    inner.retain(|&place| base.distances[place].factor.abs() > largest >> 10);
    inner.sort_by(|&left, &right| base.distances[right].value.total_cmp(&base.distances[left].value));
    inner.truncate(MOST_TRIED);
    *steps += base.distances.len() * (80 + 8 * inner.len());

    let rated = |divisor: i128| (base.efficacy(divisor), divisor);
    let by_efficacy = |left: &(f64, i128), right: &(f64, i128)| left.0.total_cmp(&right.0);
    let first = inner.iter().map(|&place| rated(base.distances[place].factor.abs())).max_by(by_efficacy)?;
    let parts = [2, 4, 8].into_iter().filter(|&parts| first.1 >= parts).map(|parts| rated(first.1 / parts));
    let (mut efficacy, divisor) = parts.chain([first]).max_by(by_efficacy)?;
    for place in inner {
        base.complement(place);
        match base.efficacy(divisor) {
            better if better > efficacy + 1e-9 => efficacy = better,
            _ => base.complement(place),
        }
    }
    if efficacy > 1e-6 { base.round(divisor, model) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::propagate::relaxation::row::{Domain, Term};

    #[test]
    fn the_rows_of_an_odd_cycle_round_to_its_cut() {
        let row = |columns: &[u32], high| Row {
            terms: columns.iter().map(|&column| Term { column, factor: 1 }).collect(),
            low: None,
            high: Some(high),
        };
        let rows = [[0, 1], [1, 2], [2, 3], [3, 4], [0, 4]].map(|pair| row(&pair, 1)).to_vec();
        let model = Model { domains: vec![Domain::BOOLEAN; 5], rows, ..Model::default() };
        let halves: Vec<_> = (0..5).map(|row| Multiple { row, times: 0.5 }).collect();
        let cut = rounded(&integral(&halves, &model).unwrap(), &model, &[0.5; 5], &mut [0; 5], &mut 0);
        assert_eq!(cut, Some(row(&[0, 1, 2, 3, 4], 2)));
    }
}
