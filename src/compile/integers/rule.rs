//! Rewriting whole rules, and the rules that merge the numbers of a key.

use super::aggregate::Pending;
use super::body::{Known, Work};
use super::plan::{NAMES_THINGS, Origin};
use super::seeds::whole_body;
use super::trial::{Trial, numeral};
use crate::compile::draft::{Aggregate, Draft, DraftHead, FullBody};
use crate::compile::scope::variables;
use crate::program::{
    Atom, Body, Builtin, Exception, Expr, Head, IntegerPred, Merged, Operation, PredId, Role, Slot, slots_of,
};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Negation};

/// The arguments without the one in this column, and with another at the end.
fn keyed(args: &[Expr], column: usize, last: Option<Expr>) -> Vec<Expr> {
    args[..column].iter().chain(&args[column + 1..]).cloned().chain(last).collect()
}

fn rename(aggregate: &mut Aggregate, old: Slot, new: Slot) {
    let replacement = |slot| (slot == old).then_some(Expr::Var(new));
    for element in &mut aggregate.elements {
        let args = element.condition.atoms_mut().flat_map(|atom| &mut atom.args);
        args.chain(&mut element.tuple).for_each(|arg| arg.substitute(&replacement));
        for builtin in &mut element.condition.builtins {
            builtin.exprs_mut().into_iter().for_each(|expr| expr.substitute(&replacement));
            if let Builtin::Range(slot, ..) | Builtin::Call(slot, ..) = builtin
                && *slot == old
            {
                *slot = new;
            }
        }
    }
}

impl Trial<'_, '_> {
    /// Makes the helpers for a predicate with symbolic columns, and their rules.
    pub fn declare(&mut self, pred: PredId, columns: Vec<usize>) {
        let args: Vec<Expr> = (0..self.lowering.program.pred(pred).arity).map(|_| Expr::Var(self.fresh())).collect();
        let (rows, facts) = (self.helper(args.clone()), Body::of(self.atom(pred, args.clone())));
        let &[column] = &columns[..] else {
            self.numbers.add(IntegerPred { pred, rows: rows.pred, columns, merged: None });
            return self.emit(Head::Normal(rows), facts);
        };
        let (source, apart) =
            (self.helper(keyed(&args, column, Some(args[column].clone()))), self.helper(keyed(&args, column, None)));
        let merged = Merged { sources: source.pred, offers: self.pred(Role::Helper, args.len()) };
        self.numbers.add(IntegerPred { pred, rows: rows.pred, columns, merged: Some(merged) });
        self.emit(Head::Normal(source.clone()), facts);
        for exception in self.numbers.exceptions.clone() {
            if let Exception::Apart(own, key) = exception
                && own == pred
            {
                self.emit(
                    Head::Normal(self.atom(apart.pred, key.into_iter().map(Expr::Const).collect())),
                    Body::default(),
                );
            }
        }
        let sources = |is_number: Symbol| {
            let test = self.compare(
                Comparison::Equal,
                self.deferred(Operation::IsNumber, [args[column].clone()]),
                Expr::Const(is_number),
            );
            Body { builtins: vec![test], ..Body::of(source.clone()) }
        };
        let (others, numbers) = (sources(Symbol::ZERO), sources(Symbol::ONE));
        self.emit(Head::Normal(rows.clone()), others);
        self.emit(Head::Normal(rows.clone()), numbers.and(&Body::of(apart.clone())));
        let (mut one, mut body) = (rows, numbers.and(&Body::not(apart)));
        one.args[column] = Expr::Var(self.fresh());
        body.builtins.push(self.name_key(pred, &one.args, column));
        self.emit(Head::Normal(one), body);
    }

    /// Lets later drafts see at once the columns that this one has added to the plan. Such a trial does not count, but
    /// it follows a chain of derived values to its end.
    pub fn declare_new_columns(&mut self, draft: &Draft) {
        for (head, _) in draft.heads() {
            let columns = self.plan.columns.range((head.pred, 0)..=(head.pred, usize::MAX));
            let columns: Vec<usize> = columns.map(|column| column.1).collect();
            if !columns.is_empty() && self.numbers.of(head.pred).is_none() {
                self.declare(head.pred, columns);
                self.rules.clear();
            }
        }
    }

    /// The equation that binds the argument in the column to the variable of the key.
    fn name_key(&self, pred: PredId, args: &[Expr], column: usize) -> Builtin {
        let place = self.numbers.place_of(pred).unwrap_or(0);
        let key = self.deferred(Operation::Key, [numeral(place)].into_iter().chain(keyed(args, column, None)));
        self.compare(Comparison::Equal, args[column].clone(), key)
    }

    /// Gives the body's aggregates local variables of their own. Those of a chosen element become global, and so do those
    /// of a condition, in its context.
    fn rename_apart(&mut self, draft: &Draft) -> Draft {
        let (mut renamed, globals) = (draft.clone(), draft.globals());
        let mut taken = slots_of(|mut visit| {
            let DraftHead::Choice(elements, bounds) = &draft.head else { return };
            for (atom, condition) in elements {
                atom.each_slot(&mut visit);
                condition.each_slot(&mut visit);
            }
            bounds.element_slots().into_iter().for_each(visit);
        });
        for aggregate in &mut renamed.body.aggregates {
            for local in aggregate.element_slots().into_iter().filter(|slot| !globals.contains(slot)) {
                if taken.contains(&local) {
                    rename(aggregate, local, self.fresh());
                }
                taken.push(local);
            }
        }
        renamed
    }

    /// Takes a draft without conditional literals.
    pub fn draft(&mut self, draft: &Draft) {
        let draft = &self.rename_apart(draft);

        match &draft.head {
            DraftHead::Choice(elements, bounds) => {
                for (place, element) in elements.iter().enumerate() {
                    self.choice(draft, place, element);
                }
                self.is_bound = true;

                for (comparison, bound) in &bounds.guards {
                    let sides = if *comparison == Comparison::Equal {
                        vec![Comparison::GreaterEqual, Comparison::LessEqual]
                    } else {
                        vec![*comparison]
                    };
                    for side in sides {
                        let mut body = draft.body.clone();
                        body.aggregates.push(Aggregate {
                            negation: Negation::Not,
                            guards: vec![(side, bound.clone())],
                            ..bounds.clone()
                        });
                        self.rule(DraftHead::Plain(Head::Constraint), &body);
                    }
                }
            }
            head => self.rule(head.clone(), &draft.body),
        }
    }

    fn choice(&mut self, draft: &Draft, place: usize, (atom, condition): &(Atom, Body)) {
        let atom = atom.clone();
        let mut body = FullBody { plain: whole_body(draft, condition, self.lowering.symbols), ..draft.body.clone() };
        let offered = self.seeds.offers.get(&(self.place, place)).filter(|&&column| self.columns(&atom) == [column]);
        let (Some(&column), Some(&IntegerPred { rows, merged: Some(merged), .. })) =
            (offered, self.numbers.of(atom.pred))
        else {
            return self.rule(DraftHead::Plain(Head::Choice(atom)), &body);
        };
        self.numbers.limiting.push(self.seeds.limits[&(self.place, place)]);
        let name = self.name_key(atom.pred, &atom.args, column);
        body.plain.builtins.push(name);
        let mut work = self.body(&body, &atom.args, slots_of(|mut visit| atom.args[column].each_slot(&mut visit)));
        if !work.known.origins(&atom.args[column..=column]).contains(&Origin::Offer) {
            // A table that ties the value to a symbolic one has bound it, so one of the two has to be atoms.
            let mut tied = work.known.origins(&variables(&work.known.symbolic()));
            tied.retain(|origin| self.plan.joined.contains(origin));
            tied.extend(tied.is_empty().then_some(Origin::Column(atom.pred, column)));
            return self.spell(tied, NAMES_THINGS);
        }
        self.keep_plain(&keyed(&atom.args, column, None), &work.known);
        let [domain, others] = [true, false]
            .map(|wanted| work.tests.iter().filter(|test| test.1 == wanted).map(|test| test.0.clone()).collect());
        self.require(others, &mut work.done.plain);
        let domain = self.conjoin(domain, &mut work.done.plain);
        let offer = self.atom(merged.offers, keyed(&atom.args, column, Some(domain.clone())));
        let name = self.name_key(atom.pred, &atom.args, column);
        let mut taken =
            FullBody { plain: Body { builtins: vec![name], ..Body::of(offer.clone()) }, ..FullBody::default() };
        // Whether a directive on the choice is applicable depends on the single literals, unless they are plain atoms.
        let reads_values = work.done.plain.positive.iter().any(|read| self.numbers.with_rows(read.pred).is_some());
        let is_open = work.done.plain.negative.iter().any(|negative| !self.survey.is_fixed(negative.atom.pred));
        if reads_values || !work.done.aggregates.is_empty() || is_open {
            if self.guided.heads.contains(&atom.pred) {
                taken = work.done.clone();
            } else {
                self.guessed.insert(atom.pred);
            }
        }
        self.rules.push((DraftHead::Plain(Head::Normal(offer)), work.done));
        taken.plain.negative.push(self.holds(domain));
        self.rules.push((DraftHead::Plain(Head::Choice(Atom { pred: rows, ..atom })), taken));
    }

    /// `likely` has the variable that the rule offers.
    fn body(&mut self, body: &FullBody, head: &[Expr], mut likely: Vec<Slot>) -> Work {
        let guards = body.aggregates.iter().flat_map(|aggregate| &aggregate.guards).map(|guard| &guard.1);
        let globals = slots_of(|mut visit| {
            body.plain.each_slot(&mut visit);
            guards.chain(head).for_each(|term| term.each_slot(&mut visit));
        });
        let mut pending = Vec::new();
        for (place, aggregate) in body.aggregates.iter().cloned().enumerate() {
            likely.extend(aggregate.assigned().filter(|_| self.is_seed(place)));
            let key = aggregate.element_slots().into_iter().filter(|slot| globals.contains(slot)).collect();
            pending.push(Pending { aggregate, place, key });
        }
        let (mut work, mut kept) = (self.begin(&body.plain, Known::default(), likely), Vec::new());
        while !pending.is_empty() {
            self.settle(&mut work);
            match (0..pending.len()).filter_map(|place| Some((self.rank(&pending[place], &work)?, place))).min() {
                Some((_, place)) => kept.extend(self.aggregate(pending.remove(place), &mut work)),
                None if self.unblock(&mut work) => {}
                None => {
                    pending.clear();
                    self.is_stuck = true;
                }
            }
        }
        self.finish(&body.plain.negative, &FullBody::default(), &mut work);
        work.done.aggregates.append(&mut kept);
        work
    }

    fn rule(&mut self, mut head: DraftHead, body: &FullBody) {
        let is_choice = !matches!(head, DraftHead::Plain(Head::Normal(_)));
        let atoms: Vec<&mut Atom> = match &mut head {
            DraftHead::Plain(Head::Normal(atom) | Head::Choice(atom)) => vec![atom],
            DraftHead::Disjunction(atoms, _) => atoms.iter_mut().collect(),
            _ => Vec::new(),
        };
        let args: Vec<Expr> = atoms.iter().flat_map(|atom| atom.args.clone()).collect();
        let mut work = self.body(body, &args, Vec::new());
        let guesses = is_choice
            || body.plain.negative.iter().any(|negative| !self.survey.is_fixed(negative.atom.pred))
            || !body.aggregates.is_empty();
        for atom in atoms {
            if guesses && !work.known.origins(&atom.args).is_empty() {
                self.guessed.insert(atom.pred);
                if self.guided.heads.contains(&atom.pred) {
                    self.spell(
                        work.known.origins(&atom.args),
                        "a directive decides an atom whose value follows from others",
                    );
                }
            }
            self.head(atom, is_choice, &work.known);
        }
        if let DraftHead::Plain(Head::Constraint) = head {
            let scope = &self.lowering.scope;
            self.numbers
                .variables
                .extend(scope.named(&work.known.symbolic()).into_iter().map(|(name, _)| (scope.span, name)));
        }
        self.require(work.tests.into_iter().map(|test| test.0).collect(), &mut work.done.plain);
        self.rules.push((head, work.done));
    }

    fn head(&mut self, atom: &mut Atom, is_choice: bool, known: &Known) {
        let (program, is_symbolic) = (&mut *self.lowering.program, !known.origins(&atom.args).is_empty());
        let is_ends = program.numbers.unfolded.iter().any(|interval| interval.ends == atom.pred);
        if matches!(program.pred(atom.pred).role, Role::User(_)) || is_ends || self.numbers.of(atom.pred).is_some() {
            return self.user_head(atom, is_choice, known);
        }
        let (is_cost, is_shown) = (atom.pred == program.costs, atom.pred == program.shown_terms);
        if let Some(reason) = self.plan.refused.get(&Origin::Column(atom.pred, 0)).filter(|_| !is_cost) {
            return self.spell(known.origins(&atom.args), reason);
        }
        self.numbers.has_costs |= is_cost && is_symbolic;
        self.numbers.has_shown_terms |= is_shown && is_symbolic;
        self.plan.computed.extend(known.origins(atom.args.get(1).filter(|_| is_cost)));
        let plain = if is_cost || is_shown { usize::from(is_cost) } else { atom.args.len() };
        self.spell(known.origins(&atom.args[..plain]), "a value is a priority, or a node of an edge");
        atom.args.iter().for_each(|arg| self.limit_depth(arg, 0, known));
    }

    fn user_head(&mut self, atom: &mut Atom, is_choice: bool, known: &Known) {
        for (column, arg) in atom.args.iter().enumerate() {
            self.keep_plain(arg.children(), known);
            match known.origins([arg]) {
                origins if origins.is_empty() || !matches!(arg, Expr::Var(_)) => {}
                origins => self.flow(origins, atom.pred, column),
            }
        }
        match self.numbers.of(atom.pred) {
            Some(IntegerPred { merged: Some(merged), columns, .. }) => {
                (atom.pred, atom.args) =
                    (merged.sources, keyed(&atom.args, columns[0], Some(atom.args[columns[0]].clone())));
            }
            Some(IntegerPred { pred, rows, columns, .. }) => {
                if is_choice || self.survey.share_loop(atom, *pred) || self.guided.heads.contains(pred) {
                    let reason = "it has several values in one atom, and is chosen or recursive";
                    self.plan.refuse(columns.iter().map(|&column| Origin::Column(*pred, column)).take(1), reason);
                }
                atom.pred = *rows;
            }
            None => {}
        }
    }
}
