//! Programs that grow in stages.
//!
//! Clingo grounds each step of the incremental mode once, so its rules never see an atom of a later step. Here all
//! steps are grounded together. Where a rule could match a later head, it reads a helper that has only the earlier
//! atoms. Where no rule could, the earlier atoms are a splitting set (Lifschitz and Turner), and what holds of them
//! stays true.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{ErrorKind, Result};
use crate::program::{Atom, Body, Builtin, Compiled, Expr, Head, PredId, Role, Rule, Slot};
use crate::symbol::{Shape, Symbol, Symbols};
use crate::syntax::Span;
use crate::syntax::ast::Comparison;

struct Definition {
    stage: u32,
    atom: Atom,
    slots: usize,
    /// It names one atom, whatever else holds.
    is_unconditional: bool,
    /// What limits its instances, if it is external.
    condition: Option<Body>,
}

/// The heads of the rules for the program's own predicates.
#[derive(Default)]
struct Heads {
    definitions: FxHashMap<PredId, Vec<Definition>>,
    /// The last stage with a head that has this constant in this column, or with `None` anything else.
    latest: FxHashMap<(PredId, usize, Option<Symbol>), u32>,
}

fn constant(expr: &Expr) -> Option<Symbol> {
    if let Expr::Const(symbol) = *expr { Some(symbol) } else { None }
}

/// The atom with the constants that the body gives to its variables.
fn pattern(atom: &Atom, body: &Body) -> Atom {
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
    atom.args.iter_mut().for_each(|arg| arg.substitute(&value));
    atom
}

/// Whether two lists of terms may have an instance in common.
fn overlap(left: &[Expr], right: &[Expr], symbols: &Symbols) -> bool {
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
        for rule in &program.rules {
            let is_user = |head: &&Atom| matches!(program.pred(head.pred).role, Role::User(_));
            let Some(head) = rule.head.atom().filter(is_user) else { continue };
            let (stage, atom) = (stage_of(rule.span), pattern(head, &rule.body));
            for (column, arg) in atom.args.iter().enumerate() {
                let latest = heads.latest.entry((atom.pred, column, constant(arg))).or_default();
                *latest = stage.max(*latest);
            }
            let is_unconditional = atom.ground().is_some() && rule.body == Body::default();
            let condition = matches!(rule.head, Head::External(..)).then(|| rule.body.clone());
            let definition = Definition { stage, atom, slots: rule.slots, is_unconditional, condition };
            heads.definitions.entry(head.pred).or_default().push(definition);
        }
        heads
    }

    /// A head of a later stage that may be an instance of the atom.
    fn later(&self, atom: &Atom, stage: u32, symbols: &Symbols) -> Option<&Definition> {
        let definitions = self.definitions.get(&atom.pred)?;
        let is_past = |column, value| self.latest.get(&(atom.pred, column, value)).is_none_or(|&last| last <= stage);
        let mut constants = atom.args.iter().map(constant).enumerate().filter(|(_, value)| value.is_some());
        if constants.any(|(column, value)| is_past(column, value) && is_past(column, None)) {
            return None;
        }
        definitions.iter().rev().find(|head| head.stage > stage && overlap(&head.atom.args, &atom.args, symbols))
    }
}

/// What the rule of an aggregate reads beside its body. That can be a predicate of the program.
fn counted_atom(rule: &Rule, program: &Compiled) -> Option<Atom> {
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
        atoms.all(|atom| heads.later(&pattern(atom, &rule.body), 0, symbols).is_none())
    })
}

pub(super) fn hide_later_atoms(program: &mut Compiled, symbols: &Symbols) -> Result<()> {
    if program.sources.instances().all(|instance| instance.stage == 0) {
        return Ok(());
    }
    let sources = program.sources.clone();
    let stage_of = |span| sources.instance(span).map_or(0, |instance| instance.stage);
    let (heads, mut rules) = (Heads::new(program, stage_of), std::mem::take(&mut program.rules));
    // For each predicate, its latest helper and the stage of that. The rules come in the order of their stages.
    let mut views = FxHashMap::<PredId, (PredId, u32)>::default();
    for rule in rules.iter_mut() {
        let (stage, span) = (stage_of(rule.span), rule.span);
        let equations = Body { builtins: rule.body.builtins.clone(), ..Body::default() };
        let mut counted = counted_atom(rule, program);
        for atom in rule.body.atoms_mut().chain(&mut counted) {
            if heads.later(&pattern(atom, &equations), stage, symbols).is_some() {
                let known = views.get(&atom.pred).copied();
                let view = match known {
                    Some((view, last)) if last == stage => view,
                    _ => add_view(atom, (stage, span), known, &heads, program, symbols)?,
                };
                views.insert(std::mem::replace(&mut atom.pred, view), (view, stage));
            }
        }
        if let (Some(head), Some(counted)) = (rule.head.atom(), counted)
            && let Role::Aggregate(aggregate) = &mut program.preds[head.pred.index()].role
        {
            aggregate.elements = counted.pred;
        }
    }
    program.rules.extend(rules.drain(..));
    Ok(())
}

/// Makes a helper for the atoms that a predicate has up to a stage.
fn add_view(
    reader: &Atom,
    (stage, span): (u32, Span),
    earlier: Option<(PredId, u32)>,
    heads: &Heads,
    program: &mut Compiled,
    symbols: &Symbols,
) -> Result<PredId> {
    let view = program.new_pred(Role::Helper, reader.args.len());
    let copy = |source: Atom, slots| Rule {
        head: Head::Normal(Atom { pred: view, ..source.clone() }),
        body: Body::of(source),
        slots,
        span,
    };
    if let Some((pred, _)) = earlier {
        let args = (0..reader.args.len() as Slot).map(Expr::Var).collect();
        program.rules.push(copy(Atom { pred, args, span }, reader.args.len()));
    } else if let Some(table) = program.facts.get(&reader.pred).cloned() {
        Arc::make_mut(&mut program.facts).insert(view, table);
    }
    let is_new = |head: &&Definition| head.stage <= stage && earlier.is_none_or(|(_, last)| head.stage > last);
    for head in heads.definitions[&reader.pred].iter().filter(is_new) {
        let mut rule = copy(head.atom.clone(), head.slots);
        let later = heads.later(&head.atom, stage, symbols).filter(|_| !head.is_unconditional);
        let is_settled = |atom: &Atom| {
            matches!(program.pred(atom.pred).role, Role::User(_)) && heads.later(atom, head.stage, symbols).is_none()
        };
        // A later step may give rules to an external, which has been there since its declaration.
        if let Some(body) = head.condition.as_ref().filter(|body| later.is_some() && body.atoms().all(is_settled)) {
            let declared = Atom { pred: program.new_pred(Role::Context, reader.args.len()), ..head.atom.clone() };
            program.preds[declared.pred.index()].needs_eager = true;
            program.rules.push(Rule { head: Head::Normal(declared.clone()), body: body.clone(), ..rule.clone() });
            rule.body.positive.push(declared);
        } else if let Some(later) = later {
            let message = format!(
                "this is not supported in the incremental mode: it must not match the atoms that a later step derives \
                 at {}, and nothing tells those from earlier ones; give them the step as an argument",
                program.sources.location(later.atom.span)
            );
            return Err(program.sources.error(ErrorKind::Unsupported, reader.span, message));
        }
        program.rules.push(rule);
    }
    Ok(view)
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
