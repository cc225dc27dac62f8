//! The one variable for all numbers that a predicate may have with a key.
//!
//! A *source* is a number that some rule derives, and an *offer* a domain from which a choice may take one. The variable
//! is equal to the source that holds, free if only an offer does, and at its least value if the key has no number.

use super::exclusive::{are_exclusive, lift};
use super::offered::{Lookup, conjuncts, limits, numbered};
use super::terms::{Obstacle, Outcome, Terms};
use crate::base::Lit;
use crate::engine::Engine;
use crate::ground::eager::program::{Instance, Kind, Node, TRUE};
use crate::problem::{Form, IntVar};
use crate::program::{Exception, IntegerPred, Operation, PredId};
use crate::propagate::Encoder;
use crate::store::{AtomRef, View};
use crate::symbol::Symbol;
use crate::syntax::ast::Comparison;

const ANY: [i128; 2] = [i128::MIN, i128::MAX];

/// A row of the sources or of the offers.
pub(super) struct Row {
    pub node: Node,
    pub last: Symbol,
}

pub(super) struct Key {
    pred: PredId,
    args: Vec<Symbol>,
    /// The atom that says that it has a number.
    atom: Option<AtomRef>,
    pub sources: Vec<Row>,
    pub offers: Vec<Row>,
}

/// A way for the source or the offer at this place to hold.
pub(super) struct Case {
    pub lit: Lit,
    pub place: usize,
    /// Its one rule, unless it is a fact, or is chosen by several.
    pub rule: Option<Instance>,
}

/// What an offer allows.
struct Domain {
    hull: [i128; 2],
    /// Runs of numbers that are surely in it.
    sure: Vec<[i128; 2]>,
}

impl Domain {
    fn confine(&mut self, hull: [i128; 2], sure: &[[i128; 2]]) {
        let meet = |one: &[i128; 2], other: &[i128; 2]| [one[0].max(other[0]), one[1].min(other[1])];
        self.hull = meet(&self.hull, &hull);
        self.sure = self
            .sure
            .iter()
            .flat_map(|own| sure.iter().map(|run| meet(own, run)))
            .filter(|run| run[0] <= run[1])
            .collect();
    }
}

impl Terms<'_> {
    pub fn key(&mut self, term: Symbol) -> Key {
        let (_, operands) = self.parse(term).expect("a key is a symbolic term");
        let IntegerPred { pred, rows, columns, merged } = &self.program.numbers.preds[numbered(operands[0])];
        let (merged, args) = (merged.expect("only a merged predicate has keys"), operands[1..].to_vec());
        let [mut sources, offers] = [merged.sources, merged.offers].map(|pred| {
            let rows = self.db.group(pred, View::All, &args).to_vec();
            let row = |row: u32| Row {
                node: self.ground.node(pred, row, self.db),
                last: self.db.relation(pred).rows.get(row)[args.len()],
            };
            rows.into_iter().map(row).collect::<Vec<_>>()
        });
        sources.retain(|source| self.mark.is_number(source.last, &self.db.symbols));
        let atom = self.db.find(*rows, &[&args[..columns[0]], &[term], &args[columns[0]..]].concat());
        Key { pred: *pred, args, atom, sources, offers }
    }

    fn domain(&mut self, term: Symbol, key: &Key, offer: &Row) -> Outcome<Domain> {
        let refusal = |reason| Obstacle::Fatal(Exception::Atoms(key.pred, reason));
        let (mut domain, limits, conjuncts) = (
            Domain { hull: ANY, sure: vec![ANY] },
            limits(self.mark, term, offer.last, &self.db.symbols),
            conjuncts(self.mark, offer.last, &self.db.symbols),
        );
        let mut others = conjuncts.len() - limits.len();
        for (comparison, limit) in limits {
            let [low, high] = Encoder::hull(&self.number(limit).unwrap_or_default(), self.engine());
            let gap = i128::from(matches!(comparison, Comparison::Less | Comparison::Greater));
            match comparison {
                Comparison::Less | Comparison::LessEqual => {
                    domain.confine([i128::MIN, high - gap], &[[i128::MIN, low - gap]])
                }
                Comparison::Greater | Comparison::GreaterEqual => {
                    domain.confine([low + gap, i128::MAX], &[[high + gap, i128::MAX]])
                }
                Comparison::Equal => domain.confine([low, high], &[[high, low]]),
                Comparison::NotEqual => domain.confine(ANY, &[[i128::MIN, low - 1], [high + 1, i128::MAX]]),
            }
        }
        for (_, operands) in
            conjuncts.iter().filter(|conjunct| conjunct.0 == Operation::Member && conjunct.1.contains(&term))
        {
            let Lookup { pred, given, column } = self.table(operands)?;
            let runs = self.runs(pred, given, column.unwrap_or(0));
            if runs.iter().any(|run| run[0] > run[1]) {
                return Err(refusal("a choice is among numbers and other terms"));
            }
            domain.confine([runs.first().map_or(1, |run| run[0]), runs.last().map_or(0, |run| run[1])], &runs);
            others -= 1;
        }
        domain.sure.retain(|_| others == 0);
        if domain.hull[0] == i128::MIN || domain.hull[1] == i128::MAX {
            Err(refusal("a choice has no plain range"))
        } else {
            Ok(domain)
        }
    }

    /// The literal that says that the key has a number.
    pub fn presence(&self, key: &Key) -> Lit {
        key.atom.map_or(Lit::FALSE, |atom| self.lit(atom.pred, atom.row))
    }

    fn is_chosen(&self, row: &Row) -> bool {
        row.node != TRUE && self.ground.rules(row.node).any(|instance| instance.kind != Kind::Normal)
    }

    pub fn cases(&mut self, key: &Key) -> Vec<Case> {
        let mut cases = Vec::new();
        for (place, row) in key.sources.iter().chain(&key.offers).enumerate() {
            let rules: Vec<Instance> = self.ground.rules(row.node).filter(|_| row.node != TRUE).collect();
            // Propagation gets further from each body than from their disjunction.
            if rules.len() > 1 && !self.is_chosen(row) {
                let case = |rule| Case { lit: self.translation.body_lit(rule, self.ground), place, rule: Some(rule) };
                cases.extend(rules.into_iter().map(case));
            } else {
                let rule = rules.first().copied().filter(|_| rules.len() == 1);
                cases.push(Case { lit: self.translation.lit(row.node), place, rule });
            }
        }
        cases
    }

    /// The terms that must have their meanings first, and the tests that may help to show that a key has one number.
    pub fn operands(&mut self, term: Symbol) -> (Vec<Symbol>, Vec<Symbol>) {
        let Some((operation, parts)) = self.parse(term) else { return Default::default() };
        let mut needed = parts.clone();
        needed.retain(|&part| self.mark.is_open(part, &self.db.symbols));
        if let Operation::Total(_) = operation {
            self.elements_of(&parts).iter().for_each(|element| self.open_parts(element.tuple, &mut needed));
        }
        if operation != Operation::Key {
            return (needed, Vec::new());
        }
        let key = self.key(term);
        let limits = key
            .offers
            .iter()
            .flat_map(|offer| limits(self.mark, term, offer.last, &self.db.symbols))
            .map(|limit| limit.1);
        key.sources.iter().map(|source| source.last).chain(limits).for_each(|part| self.open_parts(part, &mut needed));
        let has_rivals = key.sources.len() + key.offers.len() > 1;
        let rows = key.sources.iter().chain(&key.offers).filter(|row| row.node != TRUE && has_rivals);
        let premises = rows.flat_map(|row| self.ground.rules(row.node)).flat_map(|instance| self.ground.body(instance));
        (needed, premises.filter_map(|premise| self.ground.test_at(premise.node())).collect())
    }

    /// Gives the value, and its variable if a choice has a say in it.
    pub fn merge(&mut self, term: Symbol, key: &Key) -> Outcome<(Form, Option<(AtomRef, IntVar)>)> {
        let domains = key.offers.iter().map(|offer| self.domain(term, key, offer)).collect::<Outcome<Vec<_>>>()?;
        let forms: Vec<Form> = key.sources.iter().filter_map(|source| self.number(source.last)).collect();
        let lits: Vec<Lit> = key.sources.iter().chain(&key.offers).map(|row| self.translation.lit(row.node)).collect();
        let hulls: Vec<[i128; 2]> = forms.iter().map(|form| Encoder::hull(form, &self.translation.engine)).collect();
        let chosen: Vec<bool> = key.sources.iter().chain(&key.offers).map(|row| self.is_chosen(row)).collect();
        // The choice's bound counts a source within its domain as the one value.
        let (cases, places): (Vec<Lit>, Vec<usize>) = self.cases(key).iter().map(|case| (case.lit, case.place)).unzip();
        let may_meet = |one: usize, other: usize| {
            let (one, other) = (places[one], places[other]);
            let covers =
                |domain: &Domain| domain.sure.iter().any(|run| run[0] <= hulls[one][0] && hulls[one][1] <= run[1]);
            one == other
                || one < forms.len()
                    && !chosen[one]
                    && other.checked_sub(forms.len()).is_some_and(|offer| covers(&domains[offer]))
        };
        if !are_exclusive(&cases, may_meet, self.engine()) {
            // Two ways to choose the same atom would give its answer sets twice.
            let is_open = |source: &Row| self.mark.is_open(source.last, &self.db.symbols);
            let can_part = key.offers.is_empty() && !(chosen.contains(&true) && key.sources.iter().any(is_open));
            let together = Exception::two_numbers(key.pred);
            return Err(Obstacle::Unproven(if can_part {
                Exception::Apart(key.pred, key.args.clone())
            } else {
                together
            }));
        }
        if key.offers.is_empty() && cases.len() > 1 {
            lift(self.presence(key), &cases, self.engine());
        }
        let (present, trail) = (self.presence(key), &self.translation.engine.cdcl.trail);
        let mut sources: Vec<(Lit, Form)> =
            lits.iter().copied().zip(forms).filter(|source| !trail.is_false(source.0)).collect();
        let hulls = hulls.into_iter().chain(domains.iter().map(|domain| domain.hull)).zip(&lits);
        let hulls = hulls.filter(|(hull, lit)| hull[0] <= hull[1] && !trail.is_false(**lit));
        let hull =
            hulls.map(|entry| entry.0).reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])]).unwrap_or_default();
        sources.sort_by_key(|source| !trail.is_true(source.0));
        if let Some((_, form)) =
            sources.first().filter(|first| trail.is_true(first.0) || sources.len() == 1 && domains.is_empty())
        {
            let (form, engine) = (form.clone(), self.engine());
            sources[1..].iter().try_for_each(|(lit, other)| Encoder::equate_if(*lit, &form, other, engine))?;
            return Ok((form, None));
        }
        let (encoder, engine) = self.encode();
        sources
            .iter_mut()
            .try_for_each(|source| Encoder::tidy(source.1.clone(), engine).map(|form| source.1 = form))?;
        if let Some((_, first)) = sources
            .first()
            .filter(|first| domains.is_empty() && sources.iter().all(|source| source.1.terms == first.1.terms))
        {
            let table = sources.iter().map(|(lit, form)| (form.constant, *lit)).collect();
            return Ok((first.shifted(-first.constant).plus(1, &look_up(table, present, encoder, engine)?), None));
        }
        let var = Encoder::new_var(hull, engine)?;
        sources.iter().try_for_each(|(lit, form)| Encoder::assign_if(*lit, var, form, engine))?;
        Encoder::require_if(!present, Form::of(var).shifted(-hull[0]), engine)?;
        Ok((Form::of(var), key.atom.filter(|_| !domains.is_empty()).map(|atom| (atom, var))))
    }
}

/// The number whose literal is true, or else the least.
fn look_up(mut table: Vec<(i128, Lit)>, present: Lit, encoder: &mut Encoder, engine: &mut Engine) -> Outcome<Form> {
    table.sort_unstable();
    if let [(low, _), (high, lit)] = table[..] {
        return Ok(Form::constant(low).plus(high - low, &encoder.indicator(lit, engine)));
    }
    let var = Encoder::new_var([table[0].0, table[table.len() - 1].0], engine)?;
    let (view, mut steps) = (crate::problem::View { term: Some((var, 1)), constant: 0 }, Form::default());
    let (mut reaches, mut below) = (Lit::TRUE, 0);
    for (place, same) in table.chunk_by(|left, right| left.0 == right.0).enumerate() {
        let value = same[0].0;
        same.iter().for_each(|entry| engine.note_source(var, entry.1, &Form::constant(value)));
        let [own, beyond] =
            [value, value + 1].map(|bound| engine.propagators.integers.at_least(view, bound, &mut engine.cdcl));
        engine.clause(&[!reaches, own]);
        engine.clause(&[!beyond, present]);
        same.iter().for_each(|entry| [own, !beyond].into_iter().for_each(|bound| engine.clause(&[!entry.1, bound])));
        let is_absent = (place == 0).then_some(!present);
        engine.clause(&same.iter().map(|entry| entry.1).chain([!own, beyond]).chain(is_absent).collect::<Vec<_>>());
        steps.add(value - below, &encoder.indicator(own, engine));
        (reaches, below) = (beyond, value);
    }
    encoder.explain_as(var, Encoder::tidy(steps, engine)?);
    Ok(Form::of(var))
}
