//! Programs that grow in stages.
//!
//! Clingo grounds each step once, so its rules never see an atom of a later step. Here all steps are grounded
//! together. Where a rule could match a later head, it reads a helper that has only the earlier
//! atoms. Where no rule could, the earlier atoms are a splitting set (Lifschitz and Turner), and what holds of them
//! stays true.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, PredId, Role, Rule, Slot};
use crate::symbol::{Shape, Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Comparison};

struct Definition {
    stage: u32,
    atom: Atom,
    slots: usize,
    /// It names one atom, whatever else holds.
    is_unconditional: bool,
    /// The place of its rule.
    rule: usize,
}

/// The heads of the rules for the program's own predicates.
#[derive(Default)]
struct Heads {
    /// In the order of their stages.
    definitions: FxHashMap<PredId, Vec<Definition>>,
    /// The places there of the heads that have this constant in this column, or with `None` anything else.
    places: FxHashMap<(PredId, usize, Option<Symbol>), Vec<usize>>,
}

pub(super) fn constant(expr: &Expr) -> Option<Symbol> {
    if let Expr::Const(symbol) = *expr { Some(symbol) } else { None }
}

/// The atom with the constants that the body gives to its variables.
pub(super) fn pattern(atom: &Atom, body: &Body) -> Atom {
    let value = |slot: Slot| {
        body.builtins.iter().find_map(|builtin| match builtin {
            Builtin::Compare(Comparison::Equal, Expr::Var(known), value @ Expr::Const(_), _)
            | Builtin::Compare(Comparison::Equal, value @ Expr::Const(_), Expr::Var(known), _) => {
                (*known == slot).then(|| value.clone())
            }
            _ => None,
        })
    };
    let mut atom = atom.clone();
    for arg in &mut atom.args {
        arg.substitute(&value);
        fold_offsets(arg);
    }
    atom
}

/// Works out the sums and differences of small constants, such as a step's `t - 1`.
fn fold_offsets(expr: &mut Expr) {
    expr.children_mut().iter_mut().for_each(fold_offsets);
    if let Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operands, _) = expr
        && let [Some(left), Some(right)] = operands.each_ref().map(|operand| constant(operand)?.small())
        && let Some(value) = Symbol::from_small(if *op == BinaryOp::Add { left + right } else { left - right })
    {
        *expr = Expr::Const(value);
    }
}

/// Whether two lists of terms may have an instance in common.
pub(super) fn overlap(left: &[Expr], right: &[Expr], symbols: &Symbols) -> bool {
    let agree = |pair: (&Expr, &Expr)| match pair {
        (Expr::Const(left), Expr::Const(right)) => left == right,
        (Expr::Function(f, xs), Expr::Function(g, ys)) => f == g && overlap(xs, ys, symbols),
        (Expr::Function(f, xs), Expr::Const(symbol)) | (Expr::Const(symbol), Expr::Function(f, xs)) => {
            matches!(symbols.shape(*symbol), Shape::Function(g, ys)
                if *f == g && overlap(xs, &ys.iter().copied().map(Expr::Const).collect::<Vec<_>>(), symbols))
        }
        _ => true,
    };
    left.len() == right.len() && left.iter().zip(right).all(agree)
}

impl Heads {
    fn new(program: &Compiled, stage_of: impl Fn(Span) -> u32) -> Self {
        let mut heads = Self::default();
        for (number, rule) in program.rules.iter().enumerate() {
            let is_user = |head: &&Atom| matches!(program.pred(head.pred).role, Role::User(_));
            let Some(head) = rule.head.atom().filter(is_user) else { continue };
            let (stage, atom) = (stage_of(rule.span), pattern(head, &rule.body));
            let is_unconditional = atom.ground().is_some() && rule.body == Body::default();
            let definition = Definition { stage, atom, slots: rule.slots, is_unconditional, rule: number };
            heads.definitions.entry(head.pred).or_default().push(definition);
        }
        for (&pred, definitions) in &mut heads.definitions {
            definitions.sort_by_key(|head| head.stage);
            for (place, head) in definitions.iter().enumerate() {
                for (column, arg) in head.atom.args.iter().enumerate() {
                    heads.places.entry((pred, column, constant(arg))).or_default().push(place);
                }
            }
        }
        heads
    }

    /// Whether a head of a later stage may be an instance of the atom.
    fn has_later(&self, atom: &Atom, stage: u32, symbols: &Symbols) -> bool {
        let Some(definitions) = self.definitions.get(&atom.pred) else { return false };
        let first = definitions.partition_point(|head| head.stage <= stage);
        let later = |column, value| {
            let places = self.places.get(&(atom.pred, column, value)).map_or(&[][..], Vec::as_slice);
            &places[places.partition_point(|&place| place < first)..]
        };
        let constants = atom.args.iter().map(constant).enumerate().filter(|(_, value)| value.is_some());
        let candidates = constants.map(|(column, value)| [later(column, value), later(column, None)]);
        let matches = |head: &Definition| overlap(&head.atom.args, &atom.args, symbols);
        match candidates.min_by_key(|[equal, open]| equal.len() + open.len()) {
            Some(places) => places.into_iter().flatten().any(|&place| matches(&definitions[place])),
            None => definitions[first..].iter().any(matches),
        }
    }
}

/// What the rule of an aggregate reads beside its body. That can be a predicate of the program.
pub(super) fn counted_atom(rule: &Rule, program: &Compiled) -> Option<Atom> {
    let Role::Aggregate(aggregate) = program.pred(rule.head.atom()?.pred).role else { return None };
    let args = vec![Expr::Any; program.pred(aggregate.elements).arity];
    Some(Atom { pred: aggregate.elements, args, span: rule.span })
}

/// Finds out whether the added rules stand on top of the others. This must come before any rewriting that drops a
/// literal.
pub(super) fn find_split(program: &mut Compiled, symbols: &Symbols) {
    program.extended_from = program.extended_from.filter(|&first| is_split_at(first, program, symbols));
}

/// Whether the rules from this source on derive only atoms that the others neither derive nor read.
fn is_split_at(first_source: u32, program: &Compiled, symbols: &Symbols) -> bool {
    let heads = Heads::new(program, |span| u32::from(span.source >= first_source));
    program.rules.iter().filter(|rule| rule.span.source < first_source).all(|rule| {
        let counted = counted_atom(rule, program);
        let mut atoms = rule.body.atoms().chain(rule.head.atom()).chain(&counted);
        atoms.all(|atom| !heads.has_later(&pattern(atom, &rule.body), 0, symbols))
    })
}

pub(super) fn hide_later_atoms(program: &mut Compiled, symbols: &Symbols) {
    if program.sources.stage() == 0 {
        return;
    }
    let sources = program.sources.clone();
    let stage_of = |span| sources.instance(span).map_or(Some(0), |instance| instance.stage);
    let heads = Heads::new(program, |span| stage_of(span).unwrap_or(0));
    let mut views = Views { heads: &heads, symbols, latest: FxHashMap::default(), declarations: Vec::new() };
    let mut rules = std::mem::take(&mut program.rules);
    let mut in_order: Vec<&mut Rule> = rules.iter_mut().collect();
    in_order.sort_by_cached_key(|rule| stage_of(rule.span));
    for rule in in_order {
        let (Some(stage), span) = (stage_of(rule.span), rule.span) else { continue };
        let equations = Body { builtins: rule.body.builtins.clone(), ..Body::default() };
        let mut counted = counted_atom(rule, program);
        for atom in rule.body.atoms_mut().chain(&mut counted) {
            if heads.has_later(&pattern(atom, &equations), stage, symbols) {
                atom.pred = views.up_to(stage, atom.pred, span, program);
            }
        }
        if let (Some(head), Some(counted)) = (rule.head.atom(), counted)
            && let Role::Aggregate(aggregate) = &mut program.preds[head.pred.index()].role
        {
            aggregate.elements = counted.pred;
        }
    }
    let declaration = |&(pred, number): &(PredId, usize)| {
        let rule = &rules[number];
        Some(Rule { head: Head::Normal(Atom { pred, ..rule.head.atom()?.clone() }), ..rule.clone() })
    };
    let declarations: Vec<Rule> = views.declarations.iter().filter_map(declaration).collect();
    program.numbers.outgrown = views.latest.into_keys().collect();
    program.numbers.outgrown.sort_unstable();
    program.rules.extend(rules.drain(..).chain(declarations));
}

/// The helpers for the atoms that a predicate has up to a stage.
struct Views<'a> {
    heads: &'a Heads,
    symbols: &'a Symbols,
    /// For each predicate, its latest helper and the stage of that.
    latest: FxHashMap<PredId, (PredId, u32)>,
    /// Helpers for the atoms that could be derived, each with the place of a rule that could derive them.
    declarations: Vec<(PredId, usize)>,
}

impl Views<'_> {
    fn up_to(&mut self, stage: u32, pred: PredId, span: Span, program: &mut Compiled) -> PredId {
        let (earlier, arity) = (self.latest.get(&pred).copied(), program.pred(pred).arity);
        if let Some((view, _)) = earlier.filter(|&(_, last)| last == stage) {
            return view;
        }
        let view = program.new_pred(Role::Helper, arity);
        self.latest.insert(pred, (view, stage));
        let any = |pred| Atom { pred, args: (0..arity as Slot).map(Expr::Var).collect(), span };
        let copy = |source: Atom, slots| Rule {
            head: Head::Normal(Atom { pred: view, ..source.clone() }),
            body: Body::of(source),
            slots,
            span,
        };
        if let Some((earlier, _)) = earlier {
            program.rules.push(copy(any(earlier), arity));
        } else if let Some(table) = program.facts.get(&pred).cloned() {
            Arc::make_mut(&mut program.facts).insert(view, table);
        }
        let definitions = &self.heads.definitions[&pred];
        let count_up_to = |stage| definitions.partition_point(|head| head.stage <= stage);
        let mut declared = None;
        for head in &definitions[earlier.map_or(0, |(_, last)| count_up_to(last))..count_up_to(stage)] {
            if head.is_unconditional || !self.heads.has_later(&head.atom, stage, self.symbols) {
                program.rules.push(copy(head.atom.clone(), head.slots));
            } else {
                // No constant tells its atoms from later ones, so they have to be grounded.
                let declared = *declared.get_or_insert_with(|| program.new_pred(Role::Context, arity));
                self.declarations.push((declared, head.rule));
            }
        }
        if let Some(declared) = declared {
            program.preds[declared.index()].is_declared = true;
            let mut rule = copy(any(pred), arity);
            rule.body.positive.push(any(declared));
            program.rules.push(rule);
        }
        view
    }
}

#[cfg(test)]
mod tests {
    use crate::base::{Limits, Meter};
    use crate::compile::{Settings, compile};
    use crate::options::Options;
    use crate::syntax::{Ledger, Load, Syntax};

    fn is_split(old: &str, new: &str) -> bool {
        let mut syntax = Syntax::default();
        let load = |load: &mut Load| load.text("old", old).and_then(|()| load.group("new", new));
        Load::run(&mut syntax, &mut Ledger::default(), &Limits::default(), load).unwrap();
        syntax.added_from = Some(1);
        let (mut symbols, settings) = (syntax.symbols.clone(), Settings::of(&Options::new()));
        let program = compile(&syntax, None, &mut symbols, Default::default(), settings, &mut Meter::default());
        program.unwrap().extended_from.is_some()
    }

    #[test]
    fn new_heads_must_be_apart_from_all_old_atoms() {
        let old = "{ p(f(X,1)) } :- X = 1..3. q :- not r(_,2).";
        assert!(is_split(old, "p(f(X,T)) :- p(f(X,1)), T = 2. r(1,3). :- q."));
        assert!(!is_split(old, "p(f(7,1))."));
        assert!(!is_split(old, "{ r(5,2) }."));
        assert!(!is_split("a :- not b. #show a/0.", "b :- not a."));
        assert!(!is_split("p(1). n(N) :- N = #count { X : p(X) }.", "p(2)."));
    }
}
