//! A directive joined with one rule that could derive its head.
//!
//! A directive is applicable only while such a rule is. With the rule's body among the premises, one query answers
//! for both, whatever the rule's regime.

use super::premises;
use super::walk::Walk;
use crate::join::{Absent, Match, Premise};
use crate::program::{Atom, Builtin, Compiled, Expr, Head, Rule, Slot, Values, slots_of};
use crate::store::{Database, Status, View};
use crate::syntax::ast::Comparison;

pub(super) struct Variant {
    /// Places in the program's lists.
    pub directive: usize,
    pub rule: usize,
    pub premises: Vec<Premise>,
    pub head: Atom,
    /// The head that the host sees, which differs where the predicate has become integers.
    pub written: Atom,
    pub walk: Option<Walk>,
    /// The level and the weight.
    pub priority: [Expr; 2],
    /// The same, in terms of the variables that searches bind.
    pub expanded: [Expr; 2],
    /// What each slot of the rule has become.
    pub rule_slots: Vec<Expr>,
    pub slots: usize,
    /// It closes an implicit choice, and leaves the instances without a row as they are.
    pub is_bulk: bool,
}

/// Whether a rule can be applicable without having fired.
pub(super) fn guesses(rule: &Rule, db: &Database) -> bool {
    rule.head.is_choice() || rule.body.negative.iter().any(|negative| !db.relation(negative.atom.pred).is_facts())
}

fn substitute(
    premise: &mut Premise,
    replacement: &impl Fn(Slot) -> Option<Expr>,
    spare: &mut impl FnMut(Expr) -> Slot,
) {
    let mut slot = |slot: &mut Slot| match replacement(*slot) {
        Some(Expr::Var(other)) => *slot = other,
        Some(expr) => *slot = spare(expr),
        None => {}
    };
    match premise {
        Premise::Atom(wanted) | Premise::NoAtom(wanted) => {
            wanted.atom.args.iter_mut().for_each(|arg| arg.substitute(replacement))
        }
        Premise::NoMatch { key, premises, .. } => {
            key.iter_mut().for_each(|term| term.substitute(replacement));
            premises.iter_mut().for_each(|premise| substitute(premise, replacement, spare));
        }
        Premise::Builtin(builtin) => {
            if let Builtin::Range(target, ..) | Builtin::Call(target, ..) = builtin {
                slot(target);
            }
            builtin.exprs_mut().into_iter().for_each(|expr| expr.substitute(replacement));
        }
        Premise::Tally { key, term, .. } => {
            key.iter_mut().for_each(slot);
            term.substitute(replacement);
        }
    }
}

impl Variant {
    /// `condition` is the directive's, with its tallies.
    pub fn new(
        places: (usize, usize),
        program: &Compiled,
        condition: &[Premise],
        reads_falsity: bool,
        db: &mut Database,
    ) -> Self {
        let (directive, rule) = (&program.directives[places.0], &program.rules[places.1]);
        let status = db.relation(directive.head.pred).status;
        // The row of a key is T as soon as it has some value.
        let undecided =
            if directive.value_column.is_some() { Values::F.complement() } else { Values::UNASSIGNED.or(Values::M) };
        let head_test =
            Match::test(&directive.head, undecided, if status == Status::Open { Absent::Pass } else { Absent::Fail });
        let mut variant = Self {
            directive: places.0,
            rule: places.1,
            premises: condition.to_vec(),
            head: directive.head.clone(),
            written: directive.written.as_ref().unwrap_or(&directive.head).clone(),
            walk: None,
            priority: directive.priority.clone(),
            expanded: [Expr::Any, Expr::Any],
            rule_slots: (directive.slots..directive.slots + rule.slots).map(|slot| Expr::Var(slot as Slot)).collect(),
            slots: directive.slots + rule.slots,
            is_bulk: false,
        };
        variant.premises.push(Premise::Atom(head_test));
        let head_place = variant.premises.len() - 1;
        if !matches!(rule.head, Head::External(..)) {
            variant.inline(rule, program, db);
        }
        variant.fold_singletons(db);
        variant.expanded = variant.priority.each_ref().map(|expr| variant.expand(expr));
        if let Some(value) = directive.value_column.map(|column| &variant.written.args[column]) {
            variant.walk = Walk::of([&variant.expand(value), value], &variant.expanded, &variant.premises, db);
        }
        let closes = !directive.value && matches!(rule.head, Head::Choice(_)) && status == Status::Open;
        let is_constant = |expr: &Expr| !expr.contains(&|part| matches!(part, Expr::Var(_) | Expr::Random(..)));
        let stays = |literal: &crate::program::Signed| match literal.negated {
            _ if db.relation(literal.atom.pred).is_facts() => true,
            true => literal.atom.pred == directive.head.pred && literal.atom.args == directive.head.args,
            false => !reads_falsity && literal.values.meets(Values::T) && !literal.values.meets(Values::F),
        };
        variant.is_bulk = closes
            && variant.expanded.iter().all(is_constant)
            && directive.tallies.is_empty()
            && directive.condition.literals.iter().all(stays);
        if variant.is_bulk {
            variant.premises[head_place] = Premise::Atom(Match {
                leads: true,
                absent: Absent::Pass,
                ..Match::new(&variant.head, View::All, undecided, 0)
            });
        }
        variant.drop_idle_tests(head_place, db);
        // Naming an atom costs memory, so it is left to the last.
        variant.premises.sort_by_key(|premise| matches!(premise, Premise::Atom(Match { absent: Absent::Ask, .. })));
        variant
    }

    fn inline(&mut self, rule: &Rule, program: &Compiled, db: &Database) {
        let (Some(head), mut equations) = (rule.head.atom(), Vec::new()) else { return };
        let mut todo: Vec<_> = head.args.iter().zip(self.head.args.clone()).collect();
        let first_own = (self.slots - rule.slots) as Slot;
        while let Some((written, wanted)) = todo.pop() {
            match (written, wanted) {
                (Expr::Var(slot), wanted) if self.rule_slots[*slot as usize] == Expr::Var(first_own + slot) => {
                    self.rule_slots[*slot as usize] = wanted
                }
                (Expr::Function(f, xs), Expr::Function(g, ys)) if *f == g && xs.len() == ys.len() => {
                    todo.extend(xs.iter().zip(ys))
                }
                (written, wanted) => equations.push((written.clone(), wanted)),
            }
        }
        // A row of integers is T before it has a value, but its atom is not.
        let settled =
            |atom: &Atom| Atom { pred: program.numbers.settled(atom.pred).unwrap_or(atom.pred), ..atom.clone() };
        let positive = rule.body.positive.iter().map(|atom| Match::holding(&settled(atom), Values::T, 0, db));
        let negative = rule.body.negative.iter().map(|negative| {
            let values = if negative.twice { Values::F } else { Values::TRUE }.complement();
            Match::test(&negative.atom, values, premises::absent(values, db.relation(negative.atom.pred).status))
        });
        let builtins = rule.body.builtins.iter().cloned().map(Premise::Builtin);
        let mut own: Vec<_> = builtins.chain(positive.chain(negative).map(Premise::Atom)).collect();
        // An instance that is M contradicts `not p(_)` before it has derived the helper.
        let projected = rule
            .body
            .negative
            .iter()
            .filter(|negative| !negative.twice)
            .filter_map(|negative| negative.projects.as_deref());
        own.extend(projected.map(|atom| Premise::NoAtom(Match::holding(atom, Values::TRUE, 0, db))));
        let rule_slots = self.rule_slots.clone();
        let replacement = |slot: Slot| Some(rule_slots[slot as usize].clone());
        self.replace(&mut own, &replacement);
        for (mut written, wanted) in equations {
            written.substitute(&replacement);
            own.push(Premise::Builtin(Builtin::Compare(Comparison::Equal, written, wanted, head.span)));
        }
        for premise in own {
            let implies = |known: &Premise| {
                matches!((known, &premise), (Premise::Atom(known), Premise::Atom(new))
                if known.atom.pred == new.atom.pred && known.atom.args == new.atom.args && known.view.is_some() >= new.view.is_some()
                    && (known.values.and(new.values) == known.values || known.values == Values::TRUE && new.values == Values::T && db.relation(new.atom.pred).is_facts()))
            };
            if !self.premises.iter().any(implies) {
                self.premises.push(premise);
            }
        }
    }

    /// Substitutes in premises. Where only a slot will do, a new one is made equal to the replacement.
    fn replace(&mut self, premises: &mut Vec<Premise>, replacement: &impl Fn(Slot) -> Option<Expr>) {
        let mut equations = Vec::new();
        let mut spare = |expr| {
            self.slots += 1;
            let slot = self.slots as Slot - 1;
            equations.push(Premise::Builtin(Builtin::Compare(
                Comparison::Equal,
                Expr::Var(slot),
                expr,
                self.head.span,
            )));
            slot
        };
        premises.iter_mut().for_each(|premise| substitute(premise, replacement, &mut spare));
        premises.extend(equations);
    }

    /// Replaces the variables that a relation of one fact binds, such as a capacity, by their values.
    fn fold_singletons(&mut self, db: &mut Database) {
        let mut known = vec![None; self.slots];
        for premise in &self.premises {
            if let Premise::Atom(Match { atom, view: Some(_), values, .. }) = premise
                && db.relation(atom.pred).is_facts()
                && db.relation(atom.pred).rows.len() == 1
                && !values.meets(Values::F)
            {
                for (arg, &value) in atom.args.iter().zip(db.relation(atom.pred).rows.get(0)) {
                    if let Expr::Var(slot) = *arg {
                        known[slot as usize].get_or_insert(Expr::Const(value));
                    }
                }
            }
        }
        let replacement = |slot: Slot| known.get(slot as usize).cloned().flatten();
        let mut premises = std::mem::take(&mut self.premises);
        self.replace(&mut premises, &replacement);
        self.premises = premises;
        let exprs = self
            .head
            .args
            .iter_mut()
            .chain(&mut self.written.args)
            .chain(&mut self.priority)
            .chain(&mut self.rule_slots);
        exprs.for_each(|expr| expr.substitute(&replacement));
    }

    /// Leaves out a fact that is written in full, and a test of the head that the head's own premise can take over.
    fn drop_idle_tests(&mut self, head_place: usize, db: &Database) {
        let Premise::Atom(mut head) = self.premises.remove(head_place) else { unreachable!("the head is an atom") };
        self.premises.retain(|premise| {
            let Premise::Atom(wanted) = premise else { return true };
            let is_fact = db.relation(wanted.atom.pred).is_facts()
                && wanted.values.meets(Values::T)
                && wanted.atom.ground().is_some_and(|args| db.find(wanted.atom.pred, &args).is_some());
            // An atom that is unassigned at first cannot come to pass the test later, so it opens no cursor.
            let is_on_head = (wanted.atom.pred, &wanted.atom.args) == (head.atom.pred, &head.atom.args)
                && (wanted.view, wanted.absent) == (None, Absent::Pass)
                && !wanted.values.entrances().meets(Values::ANY);
            head.values = if is_on_head { head.values.and(wanted.values) } else { head.values };
            !is_fact && !is_on_head
        });
        self.premises.insert(head_place.min(self.premises.len()), Premise::Atom(head));
    }

    /// The variables that a search or an aggregate binds, rather than an equation.
    pub fn searched_slots(&self) -> Vec<Slot> {
        slots_of(|mut visit| {
            for premise in &self.premises {
                match premise {
                    Premise::Atom(Match { view: Some(_), .. }) | Premise::Builtin(Builtin::Range(..)) => {
                        premise.each_slot(&mut visit)
                    }
                    Premise::Tally { comparison: Comparison::Equal, term, .. } => term.each_slot(&mut visit),
                    _ => {}
                }
            }
        })
    }

    /// The expression with the variables that equations define replaced by their definitions.
    fn expand(&self, expr: &Expr) -> Expr {
        const ROUNDS: usize = 4;
        let searched = self.searched_slots();
        let definition = |slot: Slot| {
            self.premises.iter().filter(|_| !searched.contains(&slot)).find_map(|premise| match premise {
                Premise::Builtin(Builtin::Compare(Comparison::Equal, Expr::Var(defined), other, _))
                    if *defined == slot =>
                {
                    Some(other.clone())
                }
                Premise::Builtin(Builtin::Compare(Comparison::Equal, other, Expr::Var(defined), _))
                    if *defined == slot =>
                {
                    Some(other.clone())
                }
                _ => None,
            })
        };
        let mut expr = expr.clone();
        (0..ROUNDS).for_each(|_| expr.substitute(&definition));
        expr
    }
}
