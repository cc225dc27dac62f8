//! What the rules do with their values. Passing one on and testing it for equality tells no two apart, and all else may.

use super::sorts::{Sort, Sorts, Unifier};
use crate::program::{Atom, Builtin, Compiled, Expr, Head, Operation, PredId, Role, Rule, Slot};
use crate::store::Database;
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function};

/// A longer body is not searched for a pair of variables in which it is symmetric.
const LONGEST_MIRRORED: usize = 16;

pub(super) struct Uses {
    pub sorts: Sorts,
    /// For each predicate, the sort of its first argument. The others follow.
    pub columns: Vec<Sort>,
    /// The relations of facts that the other rules read. How those were derived does not matter.
    pub inputs: Vec<PredId>,
}

struct Reader<'a> {
    program: &'a Compiled,
    db: &'a Database,
    is_given: Vec<bool>,
    is_read: Vec<bool>,
    unifier: Unifier,
    columns: Vec<Sort>,
    /// The sort of the first variable of the rule at hand.
    slots: Sort,
}

impl Uses {
    pub fn new(program: &Compiled, db: &Database) -> Self {
        let mut unifier = Unifier::default();
        let columns = program.preds.iter().map(|pred| unifier.add(pred.arity)).collect();
        let is_read = vec![false; program.preds.len()];
        let mut reader =
            Reader { program, db, is_given: given_preds(program, db), is_read, unifier, columns, slots: 0 };
        for rule in &program.rules {
            if rule.head.atom().is_none_or(|head| reader.matters(head.pred)) {
                reader.rule(rule);
            }
        }
        let preds = || (0..program.preds.len() as u32).map(PredId);
        for pred in preds() {
            if reader.matters(pred) {
                reader.pred(pred);
            }
        }
        reader.costs_and_edges();
        let inputs = preds().filter(|pred| reader.is_given[pred.index()] && reader.is_read[pred.index()]).collect();
        Self { sorts: reader.unifier.finish(&db.symbols), columns: reader.columns, inputs }
    }
}

/// For each predicate, whether it is plain facts. One with symbolic terms is not, since those hide the values in their keys.
fn given_preds(program: &Compiled, db: &Database) -> Vec<bool> {
    let relations = &db.relations[..program.preds.len()];
    let mut is_given: Vec<bool> = relations.iter().map(|it| it.is_facts() && it.is_deterministic).collect();
    let is_deferred = |expr: &Expr| expr.contains(&|part| matches!(part, Expr::Deferred(..)));
    let has_deferred = |builtin: &Builtin| match builtin {
        Builtin::Compare(_, left, right, _) => is_deferred(left) || is_deferred(right),
        other => other.inputs().iter().any(is_deferred),
    };
    let mut has_changed = program.numbers.tests.is_some();
    while std::mem::take(&mut has_changed) {
        for rule in program.strata.iter().flat_map(|stratum| &stratum.rules).map(|&rule| &program.rules[rule]) {
            let Some(head) = rule.head.atom().filter(|head| is_given[head.pred.index()]) else { continue };
            if rule.body.builtins.iter().any(has_deferred) || program.read_by(rule).any(|read| !is_given[read.index()])
            {
                is_given[head.pred.index()] = false;
                has_changed = true;
            }
        }
    }
    is_given
}

/// Whether the rule is a constraint that says the same with two variables swapped, but for the comparison at this place.
/// Their order then only saves instances.
fn is_mirrored(rule: &Rule, comparison: usize, pair: [Slot; 2]) -> bool {
    let body = &rule.body;
    if rule.head != Head::Constraint || body.atoms().count() > LONGEST_MIRRORED {
        return false;
    }
    let swap = |slot: Slot| pair.iter().position(|&own| own == slot).map(|place| Expr::Var(pair[1 - place]));
    let mut mirror = body.clone();
    mirror.atoms_mut().flat_map(|atom| &mut atom.args).for_each(|arg| arg.substitute(&swap));
    let is_same = |one: &Atom, other: &Atom| one.pred == other.pred && one.args == other.args;
    let mut is_mentioned = false;
    for (_, builtin) in body.builtins.iter().enumerate().filter(|builtin| builtin.0 != comparison) {
        builtin.each_slot(&mut |slot| is_mentioned |= pair.contains(&slot));
    }
    !is_mentioned
        && mirror.positive.iter().all(|atom| body.positive.iter().any(|own| is_same(own, atom)))
        && mirror.negative.iter().all(|negative| {
            body.negative.iter().any(|own| own.twice == negative.twice && is_same(&own.atom, &negative.atom))
        })
}

impl Reader<'_> {
    /// Whether the rules of a predicate have a say in which answer sets there are, or in what they cost.
    fn matters(&self, pred: PredId) -> bool {
        !self.is_given[pred.index()] && pred != self.program.shown_terms && pred != self.program.projected_atoms
    }

    fn column(&self, pred: PredId, place: usize) -> Sort {
        debug_assert!(place < self.program.pred(pred).arity);
        self.columns[pred.index()] + place
    }

    fn make_columns_rigid(&mut self, pred: PredId, places: impl Iterator<Item = usize>) {
        places.for_each(|place| self.unifier.make_rigid(self.column(pred, place)));
    }

    /// What a predicate has beside its rules: facts, and the meaning of an aggregate.
    fn pred(&mut self, pred: PredId) {
        let arity = self.program.pred(pred).arity;
        let facts = self.program.facts.get(&pred).into_iter().flat_map(|table| table.iter());
        for (place, &value) in facts.enumerate().filter(|_| arity > 0) {
            self.unifier.pin(self.column(pred, place % arity), value);
        }
        if let Role::Aggregate(aggregate) = self.program.pred(pred).role {
            let key = arity - 1;
            self.make_columns_rigid(pred, key..arity);
            for place in 0..key {
                self.unifier.unite(self.column(pred, place), self.column(aggregate.elements, place));
            }
            self.elements(aggregate.elements, key, aggregate.function);
        }
    }

    fn elements(&mut self, pred: PredId, key: usize, function: Function) {
        self.is_read[pred.index()] = true;
        if function != Function::Count {
            self.make_columns_rigid(pred, key..=key);
        }
    }

    fn costs_and_edges(&mut self) {
        self.elements(self.program.costs, 1, Function::Sum);
        self.make_columns_rigid(self.program.costs, 0..1);
        if let Some(edges) = self.program.edges {
            self.is_read[edges.index()] = true;
            self.unifier.unite(self.column(edges, 0), self.column(edges, 1));
        }
    }

    fn rule(&mut self, rule: &Rule) {
        self.slots = self.unifier.add(rule.slots);
        for atom in rule.body.atoms().chain(rule.head.atom()) {
            self.is_read[atom.pred.index()] = true;
            atom.args.iter().enumerate().for_each(|(place, arg)| self.term(arg, self.column(atom.pred, place)));
        }
        if let Head::External(atom, value) = &rule.head {
            // The host gives each its own value.
            atom.args.iter().chain([value]).for_each(|arg| self.rigid_term(arg));
        }
        for (place, builtin) in rule.body.builtins.iter().enumerate() {
            match *builtin {
                Builtin::Compare(Comparison::Equal | Comparison::NotEqual, ref left, ref right, _) => {
                    self.equate(left, right);
                }
                Builtin::Compare(_, ref left @ Expr::Var(one), ref right @ Expr::Var(other), _)
                    if is_mirrored(rule, place, [one, other]) =>
                {
                    self.equate(left, right);
                }
                Builtin::Compare(Comparison::Less | Comparison::GreaterEqual, ref left, ref right, _) => {
                    self.order(left, right, rule);
                }
                Builtin::Compare(_, ref left, ref right, _) => self.order(right, left, rule),
                Builtin::Range(slot, [ref low, ref high], _) => {
                    self.order(&Expr::Var(slot), low, rule);
                    self.order(high, &Expr::Var(slot), rule);
                }
                Builtin::Call(slot, _, ref arguments, _) => {
                    arguments.iter().chain([&Expr::Var(slot)]).for_each(|arg| self.rigid_term(arg));
                }
            }
        }
    }

    fn equate(&mut self, left: &Expr, right: &Expr) {
        let sort = self.unifier.add(1);
        self.term(left, sort);
        self.term(right, sort);
    }

    /// The rule asks whether one term is less than the other.
    fn order(&mut self, less: &Expr, greater: &Expr, rule: &Rule) {
        let (compared, fixed, cut) = match (self.only_value(less, rule), self.only_value(greater, rule)) {
            (_, Some(value)) => (less, greater, value.checked_sub(1)),
            (value, None) => (greater, less, value),
        };
        let sort = self.unifier.add(1);
        self.term(compared, sort);
        self.rigid_term(fixed);
        match cut {
            Some(cut) => self.unifier.cut_above(sort, cut),
            None => self.unifier.make_rigid(sort),
        }
    }

    /// The integer that a term is in every instance: a constant, or a variable that a single fact binds.
    fn only_value(&self, expr: &Expr, rule: &Rule) -> Option<i64> {
        let bound_by = |atom: &Atom| {
            let rows = &self.db.relation(atom.pred).rows;
            let place = atom.args.iter().position(|arg| arg == expr)?;
            (self.is_given[atom.pred.index()] && rows.len() == 1).then(|| rows.get(0)[place])
        };
        let value: Symbol = match *expr {
            Expr::Const(value) => value,
            Expr::Var(_) => rule.body.positive.iter().find_map(bound_by)?,
            _ => return None,
        };
        self.db.symbols.as_integer(value)
    }

    fn rigid_term(&mut self, expr: &Expr) {
        let sort = self.unifier.add(1);
        self.unifier.make_rigid(sort);
        self.term(expr, sort);
    }

    /// The term stands in a place of this sort.
    fn term(&mut self, expr: &Expr, sort: Sort) {
        match *expr {
            Expr::Any => {}
            Expr::Const(value) => self.unifier.pin(sort, value),
            Expr::Var(slot) => self.unifier.unite(sort, self.slots + slot as usize),
            Expr::Function(functor, ref arguments) => {
                let first = self.unifier.first_part(sort, functor, arguments.len());
                (first..).zip(arguments).for_each(|(sort, argument)| self.term(argument, sort));
            }
            Expr::Deferred(operation, ref operands, _) => {
                self.unifier.make_rigid(sort);
                self.deferred(operation, &operands[1..]);
            }
            Expr::Unary(..) | Expr::Binary(..) | Expr::Random(..) | Expr::Restarts => {
                self.unifier.make_rigid(sort);
                expr.children().iter().for_each(|child| self.rigid_term(child));
            }
        }
    }

    /// A symbolic term is a number, but its key only says whose number it is.
    fn deferred(&mut self, operation: Operation, operands: &[Expr]) {
        let number = match operands.first() {
            Some(Expr::Const(first)) => first.small().and_then(|number| u32::try_from(number).ok()),
            _ => None,
        };
        let keyed = match (operation, number) {
            (Operation::Key, Some(place)) => self.program.numbers.preds[place as usize].merged.map(|it| it.sources),
            (Operation::Total(function), Some(place)) => {
                let pred = self.program.numbers.tables[place as usize];
                self.elements(pred, operands.len() - 1, function);
                Some(pred)
            }
            (Operation::Member, Some(place)) => {
                self.make_columns_rigid(self.program.numbers.tables[place as usize], 0..operands.len() - 1);
                None
            }
            _ => None,
        };
        match keyed {
            Some(pred) => {
                operands[1..].iter().enumerate().for_each(|(place, key)| self.term(key, self.column(pred, place)))
            }
            None => operands.iter().for_each(|operand| self.rigid_term(operand)),
        }
    }
}
