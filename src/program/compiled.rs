//! A whole program after compiling.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::directive::Directive;
use super::expected::Expected;
use super::expr::{Expr, Slot};
use super::facts::FactTable;
use super::numbers::Numbers;
use super::relaxed::{Relaxation, Relaxed};
use super::rule::{Atom, Head, Pred, PredId, Role, Rule};
use super::values::Values;
use crate::base::{Buffer, Lists};
use crate::error::{Error, ErrorKind, Warning, WarningKind};
use crate::symbol::{Name, Symbol, Symbols};
use crate::syntax::ast::{Signature, Statement};
use crate::syntax::{Sources, Span};

/// All solvers of a program share it. One that changes its directives gets a copy of its own first.
#[derive(Clone)]
pub(crate) struct Compiled {
    pub sources: Sources,
    /// What the rules come from, so that an explanation can compile them again.
    pub statements: Buffer<Arc<Statement>>,
    /// In the copy that it compiles: how that differs, and its constraints.
    pub relaxation: Option<Arc<Relaxation>>,
    pub relaxed: Vec<Relaxed>,
    pub preds: Buffer<Pred>,
    pub rules: Buffer<Rule>,
    /// The rows of facts of each predicate, one after the other. A predicate without arguments has an empty list.
    pub facts: Arc<FxHashMap<PredId, Arc<FactTable>>>,
    /// For the predicates whose facts have changed since it was compiled.
    pub expected: FxHashMap<PredId, Expected>,
    pub directives: Vec<Directive>,
    pub strata: Buffer<Stratum>,
    pub stratum_of: Buffer<u32>,
    /// Priority, weight and tuple of each cost.
    pub costs: PredId,
    pub shown_terms: PredId,
    pub projected_atoms: PredId,
    /// The two nodes of each `#edge`, if the program has such a statement.
    pub edges: Option<PredId>,
    /// The predicates whose atoms are shown, if not all are.
    pub shown: Option<Vec<PredId>>,
    /// The predicates to project on, if the program names any.
    pub projected: Option<Vec<PredId>>,
    pub numbers: Numbers,
    pub has_query: bool,
    /// Whether only the rows of its costs can tell their priorities, or that no weight is negative.
    pub has_doubtful_costs: bool,
    /// Whether it is to grow step by step.
    pub is_incremental: bool,
    /// Whether some of its statements are compiled in layers, so that their rules are not among its own.
    pub has_layers: bool,
    /// Those rules, with its numbers for the predicates. They are in no stratum.
    pub layered: Buffer<Rule>,
    /// The predicates that the rules of those guess.
    pub guessed_above: BTreeSet<PredId>,
    /// Whether it is a layer of rules from below, of which only the instances with a new atom are wanted.
    pub repeats_rules: bool,
    /// For each predicate, the rules that read it, once new facts have needed that.
    pub readers: OnceLock<Lists<u32>>,
    /// The rules that choose, or have a negative literal, once somebody has asked for them.
    pub guessing: OnceLock<Vec<usize>>,
    /// If the latest change has only put rules on top of the others: the first source that they can be in.
    pub extended_from: Option<u32>,
    /// What an atom without a sign accepts in a directive.
    pub unsigned: Values,
    pub warnings: Vec<Warning>,
    /// The values of `#const`, and the names of the host's functions.
    pub constants: FxHashMap<Name, Symbol>,
    pub functions: FxHashSet<Name>,
    /// The bytes that the facts, rules and predicates take.
    pub memory: usize,
    pub by_signature: FxHashMap<Signature, PredId>,
}

/// Predicates that depend on each other positively, and so share a regime.
#[derive(Clone)]
pub(crate) struct Stratum {
    pub preds: Vec<PredId>,
    /// In the order of the program, which has helpers before the rules that use them.
    pub rules: Vec<usize>,
}

pub(crate) fn overflow(sources: &Sources, span: Span) -> Error {
    sources.error(ErrorKind::Overflow, span, "integer overflow: the result does not fit in 64 bits")
}

impl Compiled {
    /// A program without rules.
    pub fn new(sources: Sources) -> Self {
        let helper = |arity| Pred::new(Role::Helper, arity);
        Self {
            sources,
            statements: Buffer::default(),
            relaxation: None,
            relaxed: Vec::new(),
            preds: [3, 1, 1].map(helper).into_iter().collect(),
            rules: Buffer::default(),
            facts: Arc::default(),
            expected: FxHashMap::default(),
            directives: Vec::new(),
            strata: Buffer::default(),
            stratum_of: Buffer::default(),
            costs: PredId(0),
            shown_terms: PredId(1),
            projected_atoms: PredId(2),
            edges: None,
            shown: None,
            projected: None,
            numbers: Numbers::default(),
            has_query: false,
            has_doubtful_costs: false,
            is_incremental: false,
            has_layers: false,
            layered: Buffer::default(),
            guessed_above: BTreeSet::new(),
            repeats_rules: false,
            readers: OnceLock::new(),
            guessing: OnceLock::new(),
            extended_from: None,
            unsigned: Values::of(None),
            warnings: Vec::new(),
            constants: FxHashMap::default(),
            functions: FxHashSet::default(),
            memory: 0,
            by_signature: FxHashMap::default(),
        }
    }

    /// The same facts and statements, with none of the latter compiled yet. Each predicate keeps its number.
    pub fn without_rules(&self) -> Self {
        let plain = |pred: &Pred| {
            let role = if let Role::User(_) = pred.role { pred.role } else { Role::Helper };
            Pred { is_fixed: pred.is_fixed, defined: pred.defined, ..Pred::new(role, pred.arity) }
        };
        Self {
            statements: self.statements.clone(),
            relaxation: self.relaxation.clone(),
            preds: self.preds.iter().map(plain).collect(),
            facts: Arc::clone(&self.facts),
            constants: self.constants.clone(),
            functions: self.functions.clone(),
            unsigned: self.unsigned,
            is_incremental: self.is_incremental,
            by_signature: self.by_signature.clone(),
            numbers: Numbers { exceptions: self.numbers.exceptions.clone(), ..Numbers::default() },
            ..Self::new(self.sources.clone())
        }
    }

    /// Whether the other program has the same statements, and they have become the same rules.
    pub fn has_rules_of(&self, other: &Self) -> bool {
        self.statements.iter().map(Arc::as_ptr).eq(other.statements.iter().map(Arc::as_ptr))
            && (&self.preds, &self.rules) == (&other.preds, &other.rules)
    }

    /// Its own rules, and then those of its layers.
    pub fn all_rules(&self) -> impl DoubleEndedIterator<Item = &Rule> {
        self.rules.iter().chain(self.layered.iter())
    }

    pub fn pred(&self, pred: PredId) -> &Pred {
        &self.preds[pred.index()]
    }

    /// As in `-p/2`. A helper has none.
    pub fn name(&self, pred: PredId, symbols: &Symbols) -> String {
        let Role::User(Signature { functor, arity }) = self.pred(pred).role else { return String::new() };
        format!("{}{}/{arity}", if functor.negated { "-" } else { "" }, symbols.text(functor.name))
    }

    /// The warning for a predicate that gets an atom for each of so many values, if those are very many.
    pub fn grounded_by_value(
        &self,
        pred: PredId,
        values: u64,
        reason: &str,
        statement: Span,
        symbols: &Symbols,
    ) -> Option<Warning> {
        const FEWEST_WARNED: u64 = 10_000;
        let name = Some(self.name(pred, symbols)).filter(|name| !name.is_empty() && values >= FEWEST_WARNED)?;
        let message = format!("{name} is grounded for each of about {values} values, since {reason}");
        Some(Warning::new(WarningKind::Other, message, self.sources.excerpt(statement)))
    }

    pub fn find_pred(&self, signature: Signature) -> Option<PredId> {
        self.by_signature.get(&signature).copied()
    }

    pub fn new_pred(&mut self, role: Role, arity: usize) -> PredId {
        self.preds.push(Pred::new(role, arity));
        PredId(self.preds.len() as u32 - 1)
    }

    /// The predicate of the edges, which is made if need be.
    pub fn edges(&mut self) -> PredId {
        let pred = self.edges.unwrap_or_else(|| self.new_pred(Role::Helper, 2));
        (self.edges, self.preds[pred.index()].needs_eager) = (Some(pred), true);
        pred
    }

    pub fn user_pred(&mut self, signature: Signature) -> PredId {
        self.find_pred(signature).unwrap_or_else(|| {
            let pred = self.new_pred(Role::User(signature), signature.arity);
            self.by_signature.insert(signature, pred);
            pred
        })
    }

    /// The predicates whose possible atoms must be known before the rule can be instantiated in full.
    pub fn prerequisites<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = PredId> + 'a {
        let aggregate_of =
            |pred: PredId| if let Role::Aggregate(aggregate) = self.pred(pred).role { Some(aggregate) } else { None };
        let is_judged = |pred: &PredId| matches!(self.pred(*pred).role, Role::Aggregate(_) | Role::Verdict);
        let negated = rule.body.negative.iter().map(|negative| negative.atom.pred).filter(is_judged);
        let elements = rule.head.atom().and_then(|head| aggregate_of(head.pred)).map(|aggregate| aggregate.elements);
        rule.body.positive.iter().map(|atom| atom.pred).chain(negated).chain(elements)
    }

    /// The predicates in the rule's body, and the elements of its aggregate.
    pub fn read_by<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = PredId> + 'a {
        self.prerequisites(rule).chain(rule.body.negative.iter().map(|negative| negative.atom.pred))
    }

    /// If the rule is `:- -p(X), p(X).`, the first of its predicates.
    pub fn contradicted_by(&self, rule: &Rule) -> Option<PredId> {
        let (Head::Constraint, [one, other], [], []) =
            (&rule.head, &rule.body.positive[..], &rule.body.negative[..], &rule.body.builtins[..])
        else {
            return None;
        };
        let (Role::User(negated), Role::User(plain)) = (self.pred(one.pred).role, self.pred(other.pred).role) else {
            return None;
        };
        let is_any = |atom: &Atom| atom.args.iter().cloned().eq((0..negated.arity as Slot).map(Expr::Var));
        (negated.functor.negated && negated.opposite() == plain && is_any(one) && is_any(other)).then_some(one.pred)
    }

    /// The rules with a head that choose it, or have a negative literal.
    pub fn guessing_rules(&self) -> impl Iterator<Item = &Rule> {
        let may_guess =
            |rule: &Rule| rule.head.is_choice() || rule.head.atom().is_some() && !rule.body.negative.is_empty();
        let places =
            self.guessing.get_or_init(|| (0..self.rules.len()).filter(|&rule| may_guess(&self.rules[rule])).collect());
        places.iter().map(|&rule| &self.rules[rule])
    }

    pub fn stratum(&self, pred: PredId) -> &Stratum {
        &self.strata[self.stratum_of[pred.index()] as usize]
    }

    /// Whether a predicate is evaluated in full before another.
    pub fn is_before(&self, pred: PredId, other: PredId) -> bool {
        self.stratum_of[pred.index()] < self.stratum_of[other.index()]
    }

    /// It must be stratified.
    pub fn rules_of(&self, pred: PredId) -> impl Iterator<Item = &Rule> {
        let stratum = self.stratum_of.get(pred.index()).map(|&stratum| &self.strata[stratum as usize]);
        let rules = stratum.into_iter().flat_map(|stratum| &stratum.rules).map(|&rule| &self.rules[rule]);
        rules.filter(move |rule| rule.head.atom().is_some_and(|head| head.pred == pred))
    }

    /// The predicate of the program that a reflection or a spelling is for, or else the predicate itself.
    pub fn reflected(&self, pred: PredId) -> PredId {
        let reflections = self.numbers.reflections.iter().map(|reflection| (reflection.atoms, reflection.pred));
        let spellings = self.numbers.spellings.iter().map(|spelling| (spelling.atoms, spelling.pred));
        reflections.chain(spellings).find(|(atoms, _)| *atoms == pred).map_or(pred, |(_, written)| written)
    }

    /// Whether the rows of a predicate are not simply its atoms.
    pub fn is_symbolic(&self, pred: PredId) -> bool {
        self.numbers.of(pred).is_some()
            || self.numbers.range(pred).is_some()
            || self.numbers.interval(pred).is_some()
            || self.numbers.has_shown_terms && pred == self.shown_terms
    }

    /// Whether the rule compares symbolic terms, which only eager grounding can.
    pub fn has_test(&self, rule: &Rule) -> bool {
        rule.body.negative.iter().any(|negative| self.numbers.is_test(negative.atom.pred))
    }

    /// The rules of the [declared](Pred::is_declared) predicates.
    pub fn declaring_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.head.atom().is_some_and(|head| self.pred(head.pred).is_declared))
    }

    /// All that some rules depend on, also through negation.
    pub fn upstream_of<'a>(&'a self, rules: impl Iterator<Item = &'a Rule>) -> BTreeSet<PredId> {
        let mut todo: Vec<PredId> = rules.flat_map(|rule| self.read_by(rule)).collect();
        let (mut preds, mut strata) = (BTreeSet::new(), BTreeSet::new());
        while let Some(pred) = todo.pop() {
            if preds.insert(pred) && strata.insert(self.stratum_of[pred.index()]) {
                todo.extend(self.stratum(pred).rules.iter().flat_map(|&rule| self.read_by(&self.rules[rule])));
            }
        }
        preds
    }

    /// Marks these predicates, and all their prerequisites.
    pub fn with_prerequisites(&self, mut marked: Vec<bool>) -> Vec<bool> {
        for stratum in self.strata.iter().rev() {
            if stratum.preds.iter().any(|pred| marked[pred.index()]) {
                let rules = stratum.rules.iter().map(|&rule| &self.rules[rule]);
                rules.flat_map(|rule| self.prerequisites(rule)).for_each(|pred| marked[pred.index()] = true);
            }
        }
        marked
    }
}
