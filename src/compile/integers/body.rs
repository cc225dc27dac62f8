//! Rewriting a plain body: which variables are symbolic, and what becomes of the literals that mention them.
//!
//! A symbolic variable is bound once, by a symbolic column or an equation, and never matched. Wherever else it stands, a
//! fresh variable takes its place, and a test says that the two are equal.

use std::collections::{BTreeMap, BTreeSet};

use super::offers::only_column;
use super::plan::Origin;
use super::trial::{Trial, numeral};
use crate::compile::draft::{FullBody, signed};
use crate::compile::safety;
use crate::compile::scope::variables;
use crate::program::{Atom, Body, Builtin, DEEPEST, Expr, Head, Negative, Operation, Slot, slots_of};
use crate::symbol::Symbol;
use crate::syntax::ast::{BinaryOp, Comparison, Negation, UnaryOp};

const IN_TERM: &str = "a value becomes part of a term";
const FOR_HOST: &str = "a function of the host takes or gives a value";

/// The variables that are bound, and the origins of the symbolic ones.
#[derive(Clone, Default)]
pub(super) struct Known {
    bound: BTreeSet<Slot>,
    origins: BTreeMap<Slot, Vec<Origin>>,
    /// How many symbolic values have been taken from columns and aggregates.
    pub reads: usize,
}

impl Known {
    pub fn bind(&mut self, slot: Slot, origins: Vec<Origin>) {
        self.bound.insert(slot);
        self.origins.extend((!origins.is_empty()).then_some((slot, origins)));
    }

    pub fn binds(&self, expr: &Expr) -> bool {
        !expr.contains(&|part| matches!(part, Expr::Var(slot) if !self.bound.contains(slot)))
    }

    pub fn origins<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Origin> {
        let mut origins = BTreeSet::new();
        exprs
            .into_iter()
            .for_each(|expr| expr.each_slot(&mut |slot| origins.extend(self.origins.get(&slot).into_iter().flatten())));
        origins.into_iter().collect()
    }

    pub fn symbolic(&self) -> Vec<Slot> {
        self.origins.keys().copied().collect()
    }
}

/// A body that is being rewritten.
#[derive(Default)]
pub(super) struct Work {
    pub known: Known,
    pub done: FullBody,
    /// Each with whether it is about the value that the rule offers.
    pub tests: Vec<(Expr, bool)>,
    waiting: Vec<Builtin>,
    /// Facts that are only asked whether they have a value, if that turns out to be symbolic.
    lookups: Vec<Atom>,
    /// The variables that may turn out to be so.
    likely: Vec<Slot>,
}

/// The variable that an equation binds, and its value, if that takes only additions and subtractions.
fn solve(open: &Expr, value: Expr, known: &Known) -> Option<(Slot, Expr)> {
    let binary = |op, left: &Expr, right: &Expr, span| Expr::Binary(op, Box::new([left.clone(), right.clone()]), span);
    match open {
        Expr::Var(slot) => Some((*slot, value)),
        Expr::Unary(UnaryOp::Minus, operand, span) => {
            solve(operand, Expr::Unary(UnaryOp::Minus, Box::new(value), *span), known)
        }
        Expr::Binary(op, operands, span) => match (op, &**operands) {
            (BinaryOp::Add, [open, given] | [given, open]) if known.binds(given) => {
                solve(open, binary(BinaryOp::Subtract, &value, given, *span), known)
            }
            (BinaryOp::Subtract, [open, given]) if known.binds(given) => {
                solve(open, binary(BinaryOp::Add, &value, given, *span), known)
            }
            (BinaryOp::Subtract, [given, open]) if known.binds(given) => {
                solve(open, binary(BinaryOp::Subtract, given, &value, *span), known)
            }
            _ => None,
        },
        _ => None,
    }
}

impl Trial<'_, '_> {
    /// Takes up the positive atoms. `likely` are variables that something outside the body may make symbolic.
    pub fn begin(&mut self, body: &Body, known: Known, mut likely: Vec<Slot>) -> Work {
        likely.extend(known.symbolic());
        for atom in &body.positive {
            self.columns(atom).iter().for_each(|&column| {
                if let Expr::Var(slot) = atom.args[column] {
                    likely.push(slot)
                }
            });
        }
        for builtin in body.builtins.iter().chain(&body.builtins) {
            let slots = slots_of(|mut visit| builtin.each_slot(&mut visit));
            if let Builtin::Compare(Comparison::Equal, left, right, _) = builtin
                && slots.iter().any(|slot| likely.contains(slot))
            {
                likely.extend(
                    [left, right]
                        .into_iter()
                        .filter_map(|side| if let Expr::Var(slot) = *side { Some(slot) } else { None }),
                );
            }
        }
        let mut work = Work { known, waiting: body.builtins.clone(), likely, ..Work::default() };
        let is_lookup = |atom: &Atom| self.survey.is_fixed(atom.pred) && only_column(atom, &work.likely).is_some();
        let (lookups, mut atoms): (Vec<Atom>, Vec<Atom>) = body.positive.iter().cloned().partition(is_lookup);
        work.lookups = lookups;
        // What a plain column binds is not symbolic, so those come first.
        atoms.iter_mut().for_each(|atom| self.match_plain_columns(atom, &mut work));
        while let Some(place) = work.lookups.iter().position(|atom| binds_others(atom, &work)) {
            let mut atom = work.lookups.remove(place);
            self.match_plain_columns(&mut atom, &mut work);
            atoms.push(atom);
        }
        for mut atom in atoms {
            self.match_symbolic_columns(&mut atom, &mut work);
            work.done.plain.positive.push(atom);
        }
        work
    }

    pub fn columns(&self, atom: &Atom) -> Vec<usize> {
        self.numbers.of(atom.pred).map(|integer| integer.columns.clone()).unwrap_or_default()
    }

    /// A new variable, which is to be equal to the expression.
    fn stand_in(&mut self, expr: Expr, origins: Vec<Origin>, work: &mut Work) -> Expr {
        let slot = self.fresh();
        work.known.bind(slot, origins);
        work.waiting.push(self.compare(Comparison::Equal, Expr::Var(slot), expr));
        Expr::Var(slot)
    }

    fn match_plain_columns(&mut self, atom: &mut Atom, work: &mut Work) {
        let symbolic = self.columns(atom);
        for (column, arg) in atom.args.iter_mut().enumerate() {
            if !symbolic.contains(&column) || matches!(arg, Expr::Function(..)) {
                self.match_plainly(arg, work);
            }
        }
    }

    fn match_plainly(&mut self, pattern: &mut Expr, work: &mut Work) {
        match *pattern {
            Expr::Var(slot) if work.known.origins.contains_key(&slot) => {
                *pattern = self.stand_in(pattern.clone(), Vec::new(), work)
            }
            Expr::Var(slot) => work.known.bind(slot, Vec::new()),
            _ => pattern.children_mut().iter_mut().for_each(|child| self.match_plainly(child, work)),
        }
    }

    fn match_symbolic_columns(&mut self, atom: &mut Atom, work: &mut Work) {
        for column in self.columns(atom) {
            let (origins, arg) = (vec![Origin::Column(atom.pred, column)], &mut atom.args[column]);
            work.known.reads += usize::from(self.may_be_number(arg));
            match *arg {
                Expr::Var(slot) if !work.known.bound.contains(&slot) => work.known.bind(slot, origins),
                _ if self.may_be_number(arg) => *arg = self.stand_in(arg.clone(), origins, work),
                _ => {}
            }
        }
        atom.pred = self.numbers.of(atom.pred).map_or(atom.pred, |integer| integer.rows);
    }

    pub fn may_be_number(&self, pattern: &Expr) -> bool {
        match *pattern {
            Expr::Const(symbol) => self.lowering.symbols.as_integer(symbol).is_some(),
            _ => matches!(pattern, Expr::Var(_)),
        }
    }

    /// The expression with its operations on symbolic values deferred. A divisor among those is tested.
    fn defer(&mut self, expr: &Expr, work: &mut Work) -> Expr {
        let origins = work.known.origins([expr]);
        let (operation, span) = match *expr {
            Expr::Binary(op, _, span) if !origins.is_empty() => (Operation::Binary(op), span),
            Expr::Unary(op, _, span) if !origins.is_empty() => (Operation::Unary(op), span),
            Expr::Var(_) | Expr::Deferred(..) => return expr.clone(),
            _ => {
                self.spell(origins, IN_TERM);
                return expr.clone();
            }
        };
        let is_small =
            |exponent: &Expr| matches!(*exponent, Expr::Const(given) if matches!(given.small(), Some(2 | 3)));
        if operation.code().is_none() || matches!(expr, Expr::Binary(BinaryOp::Power, sides, _) if !is_small(&sides[1]))
        {
            self.spell(origins.clone(), "a power or a bitwise operation takes a value");
        }
        self.plan.computed.extend(origins);
        let operands: Vec<Expr> = expr.children().iter().map(|operand| self.defer(operand, work)).collect();
        if matches!(operation, Operation::Binary(BinaryOp::Divide | BinaryOp::Modulo))
            && !work.known.origins(&operands[1..]).is_empty()
        {
            self.test(
                Operation::Compare(Comparison::NotEqual),
                vec![operands[1].clone(), Expr::Const(Symbol::ZERO)],
                work,
            );
        }
        Expr::Deferred(operation, [Expr::Const(self.mark.0)].into_iter().chain(operands).collect(), span)
    }

    pub fn test(&mut self, operation: Operation, operands: Vec<Expr>, work: &mut Work) {
        let is_offered = work.known.origins(&operands).contains(&Origin::Offer);
        work.tests.push((self.deferred(operation, operands), is_offered));
    }

    /// The test that compares two expressions, of which one at least is symbolic.
    pub fn comparison(&mut self, comparison: Comparison, sides: [&Expr; 2], work: &mut Work) -> Vec<Expr> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if is_equality && !self.is_bound {
            self.plan.joined.extend(work.known.origins(sides));
        }
        if !self.is_bound && sides.iter().all(|side| !work.known.origins([*side]).is_empty()) {
            if is_equality { &mut self.plan.equated } else { &mut self.plan.ordered }.extend(work.known.origins(sides));
        }
        sides.map(|side| self.defer(side, work)).into()
    }

    /// Takes up the built-ins whose turn has come, but lets no range bind a variable.
    pub fn settle(&mut self, work: &mut Work) {
        loop {
            let before = work.waiting.len();
            for builtin in std::mem::take(&mut work.waiting) {
                if !self.take(&builtin, work) {
                    work.waiting.push(builtin);
                }
            }
            if work.waiting.len() == before {
                return;
            }
        }
    }

    fn take(&mut self, builtin: &Builtin, work: &mut Work) -> bool {
        let slots = variables(&slots_of(|mut visit| builtin.each_slot(&mut visit)));
        let (origins, is_bound) = (work.known.origins(&slots), slots.iter().all(|slot| work.known.binds(slot)));
        match builtin {
            Builtin::Compare(
                Comparison::Equal,
                Expr::Var(slot),
                key @ Expr::Deferred(Operation::Key, operands, _),
                _,
            ) if work.known.binds(key) && !work.known.bound.contains(slot) => {
                let Expr::Const(place) = operands[1] else { unreachable!("a key starts with its predicate") };
                let integer = &self.numbers.preds[place.small().unwrap_or(0) as usize];
                work.known.bind(*slot, vec![Origin::Column(integer.pred, integer.columns[0]), Origin::Offer]);
                work.done.plain.builtins.push(builtin.clone());
            }
            Builtin::Compare(comparison, left, right, _) if is_bound && !origins.is_empty() => {
                let operands = self.comparison(*comparison, [left, right], work);
                self.test(Operation::Compare(*comparison), operands, work);
            }
            Builtin::Range(slot, bounds, span) if is_bound && !origins.is_empty() => {
                for (comparison, bound) in [Comparison::GreaterEqual, Comparison::LessEqual].into_iter().zip(bounds) {
                    let number =
                        Expr::Binary(BinaryOp::Add, Box::new([bound.clone(), Expr::Const(Symbol::ZERO)]), *span);
                    let operands = self.comparison(comparison, [&Expr::Var(*slot), &number], work);
                    self.test(Operation::Compare(comparison), operands, work);
                }
            }
            Builtin::Compare(Comparison::Equal, left, right, _) if !is_bound => {
                let bound: Vec<bool> =
                    (0..self.lowering.scope.slots() as Slot).map(|slot| work.known.bound.contains(&slot)).collect();
                let binds =
                    |(given, open): &(&Expr, &Expr)| work.known.binds(given) && safety::is_invertible(open, &bound);
                let Some((given, open)) = [(left, right), (right, left)].into_iter().find(binds) else { return false };
                match solve(open, given.clone(), &work.known).filter(|_| !origins.is_empty()) {
                    Some((slot, value)) => {
                        let value = self.defer(&value, work);
                        work.done.plain.builtins.push(self.compare(Comparison::Equal, Expr::Var(slot), value));
                        work.known.bind(slot, origins);
                    }
                    None => self.keep(builtin, "an equation cannot be solved for its variable", work),
                }
            }
            Builtin::Call(..) if builtin.inputs().iter().all(|input| work.known.binds(input)) => {
                // It must not be called with values that no answer set has.
                self.plan.refuse(origins, FOR_HOST);
                self.keep(builtin, FOR_HOST, work);
            }
            _ if is_bound => work.done.plain.builtins.push(builtin.clone()),
            _ => return false,
        }
        true
    }

    /// Keeps a built-in as it is, which takes all of its variables to be plain.
    fn keep(&mut self, builtin: &Builtin, reason: &'static str, work: &mut Work) {
        let slots = slots_of(|mut visit| builtin.each_slot(&mut visit));
        self.spell(work.known.origins(&variables(&slots)), reason);
        work.known.bound.extend(slots);
        work.done.plain.builtins.push(builtin.clone());
    }

    /// Lets a range or a fact bind a variable, if one can.
    pub fn unblock(&mut self, work: &mut Work) -> bool {
        let is_ready = |builtin: &Builtin| {
            matches!(builtin, Builtin::Range(..)) && builtin.inputs().iter().all(|input| work.known.binds(input))
        };
        let is_likely = |builtin: &Builtin| matches!(builtin, Builtin::Range(slot, ..) if work.likely.contains(slot));
        let ranges = (0..work.waiting.len()).filter(|&place| is_ready(&work.waiting[place]));
        if let Some(place) = ranges.min_by_key(|&place| is_likely(&work.waiting[place])) {
            let range = work.waiting.remove(place);
            self.keep(&range, "a value is the end of a range", work);
        } else if let Some(place) =
            work.lookups.iter().position(|atom| !atom.args.iter().all(|arg| work.known.binds(arg)))
        {
            let mut atom = work.lookups.remove(place);
            self.match_plain_columns(&mut atom, work);
            work.done.plain.positive.push(atom);
        } else {
            return false;
        }
        true
    }

    fn member(&mut self, atom: &Atom) -> Vec<Expr> {
        let table = numeral(self.numbers.table(atom.pred));
        let operand = |arg: &Expr| if *arg == Expr::Any { Expr::Const(self.mark.0) } else { arg.clone() };
        [table].into_iter().chain(atom.args.iter().map(operand)).collect()
    }

    /// Takes up all that is left. `outer` is the body around a condition.
    pub fn finish(&mut self, negative: &[Negative], outer: &FullBody, work: &mut Work) {
        self.settle(work);
        while self.unblock(work) {
            self.settle(work);
        }
        for atom in std::mem::take(&mut work.lookups) {
            match only_column(&atom, &work.known.symbolic()) {
                Some(_) => {
                    let operands = self.member(&atom);
                    self.test(Operation::Member, operands, work)
                }
                None => work.done.plain.positive.push(atom),
            }
        }
        std::mem::take(&mut work.waiting)
            .iter()
            .for_each(|builtin| self.keep(builtin, "a comparison confines a variable by a value", work));
        negative.iter().for_each(|negative| self.negative(negative, outer, work));
        if work.known.reads > 1 && !self.is_bound {
            self.plan.paired.extend(work.known.origins.values().flatten());
        }
    }

    fn negative(&mut self, Negative { atom, twice, .. }: &Negative, outer: &FullBody, work: &mut Work) {
        let (origins, negation) =
            (work.known.origins(&atom.args), if *twice { Negation::NotNot } else { Negation::Not });
        if origins.is_empty() && !self.columns(atom).iter().any(|&column| self.may_be_number(&atom.args[column])) {
            let pred = self.numbers.of(atom.pred).map_or(atom.pred, |integer| integer.rows);
            return work.done.plain.extend(&signed(Atom { pred, ..atom.clone() }, negation));
        } else if self.survey.is_fixed(atom.pred) && only_column(atom, &work.known.symbolic()).is_some() {
            self.plan.paired.extend(origins.into_iter().filter(|_| !*twice));
            let operands = self.member(atom);
            let member = self.deferred(Operation::Member, operands);
            return self.test(if *twice { Operation::All } else { Operation::Not }, vec![member], work);
        }
        let (slots, mut around) = (slots_of(|mut visit| atom.each_slot(&mut visit)), outer.clone());
        around.plain.extend(&work.done.plain);
        around.aggregates.extend_from_slice(&work.done.aggregates);
        let (context, found) = (self.context(&slots, around), self.helper(variables(&slots)));
        let body = self.condition(&Body::of(atom.clone()), work.known.clone(), outer).0;
        self.emit(Head::Normal(found.clone()), body.and(&Body::of(context)));
        work.done.plain.extend(&signed(found, negation));
        if !origins.is_empty() {
            self.test(Operation::Known, variables(&slots), work);
        }
    }

    /// A condition with its tests, and what is known inside it.
    pub fn condition(&mut self, body: &Body, known: Known, outer: &FullBody) -> (Body, Known) {
        let mut work = self.begin(body, known, Vec::new());
        self.finish(&body.negative, outer, &mut work);
        self.require(work.tests.into_iter().map(|test| test.0).collect(), &mut work.done.plain);
        (work.done.plain, work.known)
    }

    /// Spells out the values that lie deeper in a term than is looked.
    pub fn limit_depth(&mut self, term: &Expr, depth: usize, known: &Known) {
        match depth {
            0..DEEPEST => term.children().iter().for_each(|child| self.limit_depth(child, depth + 1, known)),
            _ => self.spell(known.origins(term.children()), IN_TERM),
        }
    }

    /// Spells out the values in terms that have to be plain.
    pub fn keep_plain<'e>(&mut self, terms: impl IntoIterator<Item = &'e Expr>, known: &Known) {
        self.spell(known.origins(terms), IN_TERM);
    }
}

/// Whether a fact has to be matched after all, since its value is plain or since it binds other variables.
fn binds_others(atom: &Atom, work: &Work) -> bool {
    let is_plain = |slot: &Slot| work.known.bound.contains(slot) && !work.known.origins.contains_key(slot);
    slots_of(|mut visit| atom.each_slot(&mut visit)).iter().any(|slot| work.likely.contains(slot) == is_plain(slot))
}
