//! What can be told about the predicates from the drafts alone. It decides how aggregates are rewritten.

use rustc_hash::FxHashSet;

use super::draft::{Draft, DraftHead};
use crate::base::{Components, Graph};
use crate::program::{Atom, Body, Builtin, Compiled, Exception, Expr, Head, Layering, Pred, PredId};
use crate::symbol::Symbols;
use crate::syntax::ast::{BinaryOp, Comparison, Function, Negation, UnaryOp};

pub(super) struct Survey {
    /// Of the positive dependencies, with the drafts as nodes after the predicates.
    loops: Components,
    /// For each predicate, whether it has the same atoms in every answer set.
    deterministic: Vec<bool>,
    /// The columns that may hold a negative integer, at any depth.
    signed_columns: FxHashSet<(PredId, usize)>,
}

impl Survey {
    pub fn new(drafts: &[Draft], program: &Compiled, symbols: &Symbols) -> Self {
        let preds = program.preds.len();
        let (mut positive, mut all) = (Graph::new(preds + drafts.len()), Graph::new(preds + drafts.len()));
        let mut readers = vec![Vec::new(); preds];
        for (node, draft) in (preds..).zip(drafts) {
            for (head, _) in draft.heads() {
                positive.add(head.pred.index(), node);
                all.add(head.pred.index(), node);
            }
            for body in draft.bodies() {
                body.atoms().for_each(|atom| all.add(node, atom.pred.index()));
                body.positive.iter().for_each(|atom| positive.add(node, atom.pred.index()));
                body.atoms().for_each(|atom| readers[atom.pred.index()].push(node - preds));
            }
        }
        readers.iter_mut().for_each(Vec::dedup);
        let mut survey = Self {
            loops: positive.components(),
            deterministic: deterministic(drafts, &readers, &all.components(), program),
            signed_columns: FxHashSet::default(),
        };
        if drafts.iter().any(|draft| has_weights(draft, program.costs)) {
            survey.find_signs(drafts, &readers, program, symbols);
        }
        survey
    }

    /// Whether the atom and the head depend on each other positively.
    pub fn share_loop(&self, atom: &Atom, head: PredId) -> bool {
        let known = |pred: PredId| pred.index() < self.deterministic.len();
        !known(atom.pred)
            || !known(head)
            || self.loops.is_cyclic(head.index()) && self.loops.of(atom.pred.index()) == self.loops.of(head.index())
    }

    /// The places of the drafts, each after those that it depends on positively.
    pub fn grounding_order(&self, drafts: usize) -> Vec<usize> {
        let nodes = self.loops.nodes().iter().filter_map(|&node| (node as usize).checked_sub(self.deterministic.len()));
        let order: Vec<usize> = nodes.collect();
        debug_assert_eq!(order.len(), drafts);
        order
    }

    /// Whether it has the same atoms in every answer set.
    pub fn is_fixed(&self, pred: PredId) -> bool {
        self.deterministic.get(pred.index()) == Some(&true)
    }

    pub fn is_deterministic(&self, body: &Body) -> bool {
        body.atoms().all(|atom| self.is_fixed(atom.pred))
    }

    fn find_signs(&mut self, drafts: &[Draft], readers: &[Vec<usize>], program: &Compiled, symbols: &Symbols) {
        for (&pred, table) in program.facts.iter() {
            let arity = program.pred(pred).arity;
            let is_signed = |column| table[column..].iter().step_by(arity).any(|&symbol| symbols.is_signed(symbol));
            let signed = table.signed.get_or_init(|| (0..arity).map(is_signed).collect());
            self.signed_columns.extend((0..arity).filter(|&column| signed[column]).map(|column| (pred, column)));
        }
        for (pred, known) in imported(program) {
            self.signed_columns.extend((0..known.arity).map(|column| (pred, column)));
        }
        self.signed_columns.extend(program.numbers.spellings.iter().map(|spelling| (spelling.values, 1)));
        let mut todo: std::collections::BTreeSet<usize> = (0..drafts.len()).collect();
        while let Some(draft) = todo.pop_first().map(|number| &drafts[number]) {
            for (head, condition) in draft.heads() {
                let natural = self.natural_slots(draft, condition, symbols);
                for (column, arg) in head.args.iter().enumerate() {
                    if !is_natural(arg, &natural, symbols) && self.signed_columns.insert((head.pred, column)) {
                        todo.extend(&readers[head.pred.index()]);
                    }
                }
            }
        }
    }

    /// The slots that never hold a negative integer.
    fn natural_slots(&self, draft: &Draft, condition: Option<&Body>, symbols: &Symbols) -> FxHashSet<u32> {
        let mut natural = FxHashSet::default();
        let bodies = || [&draft.body.plain].into_iter().chain(condition);
        for atom in bodies().flat_map(|body| &body.positive) {
            let columns =
                atom.args.iter().enumerate().filter(|(column, _)| !self.signed_columns.contains(&(atom.pred, *column)));
            columns.for_each(|(_, arg)| arg.each_slot(&mut |slot| _ = natural.insert(slot)));
        }
        for aggregate in draft.body.aggregates.iter().filter(|aggregate| aggregate.negation == Negation::None) {
            if let (Function::Count | Function::SumPlus, [(Comparison::Equal, Expr::Var(slot))]) =
                (aggregate.function, &aggregate.guards[..])
            {
                natural.insert(*slot);
            }
        }
        loop {
            let before = natural.len();
            for builtin in bodies().flat_map(|body| &body.builtins) {
                if let Builtin::Range(slot, [source, _], _)
                | Builtin::Compare(Comparison::Equal, Expr::Var(slot), source, _)
                | Builtin::Compare(Comparison::Equal, source, Expr::Var(slot), _) = builtin
                    && is_natural(source, &natural, symbols)
                {
                    natural.insert(*slot);
                }
            }
            if natural.len() == before {
                return natural;
            }
        }
    }

    /// Whether the weight is never a negative integer.
    pub fn is_natural_weight(&self, weight: &Expr, draft: &Draft, condition: Option<&Body>, symbols: &Symbols) -> bool {
        is_natural(weight, &self.natural_slots(draft, condition, symbols), symbols)
    }

    /// Whether the weight is never a positive integer.
    pub fn is_subtracted_weight(&self, weight: &Expr, draft: &Draft, condition: &Body, symbols: &Symbols) -> bool {
        let natural = self.natural_slots(draft, Some(condition), symbols);
        let equal = condition.builtins.iter().filter_map(|builtin| match builtin {
            Builtin::Compare(Comparison::Equal, left, right, _) if left == weight => Some(right),
            Builtin::Compare(Comparison::Equal, left, right, _) if right == weight => Some(left),
            _ => None,
        });
        equal.chain([weight]).any(|expr| is_subtracted(expr, &natural, symbols))
    }
}

fn imported(program: &Compiled) -> impl Iterator<Item = (PredId, &Pred)> {
    (0..).map(PredId).zip(&program.preds).filter(|(_, pred)| pred.layering == Layering::Imported)
}

fn is_subtracted(expr: &Expr, natural: &FxHashSet<u32>, symbols: &Symbols) -> bool {
    let (plus, minus) = (|expr| is_natural(expr, natural, symbols), |expr| is_subtracted(expr, natural, symbols));
    match (expr, expr.children()) {
        (&Expr::Const(symbol), _) => symbols.as_integer(symbol).is_some_and(|value| value <= 0),
        (Expr::Unary(UnaryOp::Minus, ..), [operand]) => plus(operand),
        (Expr::Binary(BinaryOp::Add, ..), [left, right]) => minus(left) && minus(right),
        (Expr::Binary(BinaryOp::Subtract, ..), [left, right]) => minus(left) && plus(right),
        (Expr::Binary(BinaryOp::Multiply, ..), [left, right]) => {
            minus(left) && plus(right) || plus(left) && minus(right)
        }
        _ => false,
    }
}

fn is_natural(expr: &Expr, natural: &FxHashSet<u32>, symbols: &Symbols) -> bool {
    match expr {
        Expr::Const(symbol) => !symbols.is_signed(*symbol),
        Expr::Var(slot) => natural.contains(slot),
        Expr::Unary(op, ..) => *op == UnaryOp::Absolute,
        Expr::Binary(BinaryOp::Subtract, ..) | Expr::Any => false,
        _ => expr.children().iter().all(|child| is_natural(child, natural, symbols)),
    }
}

fn has_weights(draft: &Draft, costs: PredId) -> bool {
    draft.body.aggregates.iter().any(|aggregate| aggregate.function == Function::Sum)
        || match &draft.head {
            DraftHead::Choice(_, bounds) => bounds.function == Function::Sum,
            DraftHead::Plain(head) => head.atom().is_some_and(|atom| atom.pred == costs),
            _ => false,
        }
}

fn deterministic(drafts: &[Draft], readers: &[Vec<usize>], components: &Components, program: &Compiled) -> Vec<bool> {
    let guesses = |(node, draft): &(usize, &Draft)| {
        let negated = draft.body.plain.negative.iter().map(|negative| &negative.atom);
        let mut delicate = negated.chain(draft.body.nested().flat_map(Body::atoms));
        !matches!(draft.head, DraftHead::Plain(Head::Normal(_)))
            || components.is_cyclic(*node) && draft.body.nested().next().is_some()
            || delicate.any(|atom| components.of(atom.pred.index()) == components.of(*node))
    };
    let mut todo: Vec<usize> =
        (readers.len()..).zip(drafts).filter(guesses).map(|(node, _)| node - readers.len()).collect();
    let mut deterministic = vec![true; readers.len()];
    let unfit = program.numbers.exceptions.iter().filter_map(|exception| match *exception {
        Exception::NoTable(pred) => Some(pred),
        _ => None,
    });
    for pred in imported(program).filter(|(_, known)| !known.is_fixed).map(|(pred, _)| pred).chain(unfit) {
        deterministic[pred.index()] = false;
        todo.extend(&readers[pred.index()]);
    }
    let mut is_done = vec![false; drafts.len()];
    while let Some(number) = todo.pop() {
        if std::mem::replace(&mut is_done[number], true) {
            continue;
        }
        for (head, _) in drafts[number].heads() {
            if std::mem::take(&mut deterministic[head.pred.index()]) {
                todo.extend(&readers[head.pred.index()]);
            }
        }
    }
    deterministic
}
