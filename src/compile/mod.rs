//! From the syntax tree to rules that can be grounded: rewriting, safety, and the order of the predicates.

mod aggregate;
mod constants;
mod directive;
mod draft;
mod even_loop;
mod expr;
mod graph;
mod head;
mod meter;
mod rule;
mod safety;
mod scope;
mod strata;
mod survey;
mod unpool;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use directive::{Condition, Directive, Signed, Tally, Values};
pub(crate) use expr::{Evaluator, Expr, Fault, Operand, Run, Slot, negate};
pub(crate) use graph::{Components, Graph, Tarjan};
pub(crate) use head::differ;
pub(crate) use meter::Meter;
pub(crate) use rule::{Aggregate, Atom, Builtin, Head, Pred, PredId, Role, Rule, slots_of};
pub(crate) use strata::Stratum;

use crate::error::{Error, ErrorKind, Result, Warning, WarningKind};
use crate::options::{DirectiveMode, OptMode, Options};
use crate::symbol::{Functor, Name, Shape, Symbol, Symbols};
use crate::syntax::ast::{self, Signature, Statement, StatementKind};
use crate::syntax::{Sources, Span, Syntax};
use constants::Constants;
use draft::Drafter;
use scope::{Lowering, Scope};
use unpool::Unpool;

/// What the tables of later stages hold for each rule and each predicate, in bytes.
const RULE_OVERHEAD: usize = 200;
const PRED_OVERHEAD: usize = 300;

pub(crate) struct Compiled {
    pub sources: Sources,
    pub preds: Vec<Pred>,
    pub rules: Vec<Rule>,
    /// The rows of facts of each predicate, one after the other. A predicate without arguments has an empty list.
    pub facts: FxHashMap<PredId, Vec<Symbol>>,
    pub directives: Vec<Directive>,
    pub strata: Vec<Stratum>,
    pub stratum_of: Vec<u32>,
    /// Priority, weight and tuple of each cost.
    pub costs: PredId,
    pub shown_terms: PredId,
    pub projected_atoms: PredId,
    /// The predicates whose atoms are shown, if not all are.
    pub shown: Option<Vec<PredId>>,
    /// The predicates to project on, if the program names any.
    pub projected: Option<Vec<PredId>>,
    pub has_query: bool,
    pub warnings: Vec<Warning>,
    by_signature: FxHashMap<Signature, PredId>,
    constants: Constants,
    /// The uses of predicates and host functions that have not been checked yet.
    uses: Vec<(PredId, Span)>,
    calls: Vec<(Name, Span)>,
    functions: FxHashSet<Name>,
    /// An estimate of the bytes that the facts, rules and predicates take.
    pub memory: usize,
}

pub(crate) fn overflow(sources: &Sources, span: Span) -> Error {
    sources.error(ErrorKind::Overflow, span, "integer overflow: the result does not fit in 64 bits")
}

impl Compiled {
    /// `symbols` must be a copy of the syntax's table, and `functions` the names of the host's functions.
    pub fn new(
        syntax: &Syntax,
        symbols: &mut Symbols,
        functions: FxHashSet<Name>,
        options: &Options,
        meter: &mut Meter,
    ) -> Result<Self> {
        let helper = |arity| Pred { role: Role::Helper, arity, needs_eager: false, is_dormant: false, defined: true };
        let mut program = Self {
            sources: syntax.sources.clone(),
            preds: vec![helper(3), helper(1), helper(1)],
            rules: Vec::new(),
            facts: FxHashMap::default(),
            directives: Vec::new(),
            strata: Vec::new(),
            stratum_of: Vec::new(),
            costs: PredId(0),
            shown_terms: PredId(1),
            projected_atoms: PredId(2),
            shown: None,
            projected: None,
            has_query: false,
            warnings: syntax.warnings.clone(),
            by_signature: FxHashMap::default(),
            constants: Constants::resolve(syntax, symbols)?,
            uses: Vec::new(),
            calls: Vec::new(),
            functions,
            memory: 0,
        };
        let before = meter.used;
        for &fact in &syntax.facts {
            let bytes = program.add_fact(fact, symbols);
            meter.step(bytes).map_err(|refusal| refusal.at(Span::default(), &syntax.sources))?;
        }
        let wanted = |statement: &&Statement| match statement.kind {
            StatementKind::Cost { .. } => options.opt_mode != OptMode::Ignore,
            StatementKind::Directive(_) | StatementKind::Modifier { .. } => options.directives != DirectiveMode::Off,
            StatementKind::ProjectAtom { .. } | StatementKind::ProjectSignature(_) => options.project,
            _ => true,
        };
        let statements = || syntax.statements.iter().map(|statement| &**statement).filter(wanted);
        program.add_rules(statements(), symbols, meter)?;
        program.memory = meter.used - before;
        program.check_uses(symbols, WarningKind::UndefinedAtom)?;
        program.stratify();
        statements().try_for_each(|statement| program.add_directive(statement, symbols, meter))?;
        if !options.all_atoms {
            program.recognize_choices();
        }
        Ok(program)
    }

    pub fn pred(&self, pred: PredId) -> &Pred {
        &self.preds[pred.index()]
    }

    pub fn find_pred(&self, signature: Signature) -> Option<PredId> {
        self.by_signature.get(&signature).copied()
    }

    fn new_pred(&mut self, role: Role, arity: usize) -> PredId {
        self.preds.push(Pred {
            role,
            arity,
            needs_eager: false,
            is_dormant: false,
            defined: !matches!(role, Role::User(_)),
        });
        PredId(self.preds.len() as u32 - 1)
    }

    fn user_pred(&mut self, signature: Signature) -> PredId {
        self.find_pred(signature).unwrap_or_else(|| {
            let pred = self.new_pred(Role::User(signature), signature.arity);
            self.by_signature.insert(signature, pred);
            pred
        })
    }

    /// Gives the bytes that this takes.
    fn add_fact(&mut self, fact: Symbol, symbols: &mut Symbols) -> usize {
        let Shape::Function(functor, arguments) = symbols.shape(fact) else { return 0 };
        let (preds, bytes) = (self.preds.len(), size_of_val(arguments));
        let pred = self.user_pred(Signature { functor, arity: arguments.len() });
        self.preds[pred.index()].defined = true;
        let rows = self.facts.entry(pred).or_default();
        let start = rows.len();
        rows.extend_from_slice(arguments);
        rows[start..].iter_mut().for_each(|symbol| *symbol = self.constants.apply(*symbol, symbols));
        bytes + (self.preds.len() - preds) * PRED_OVERHEAD
    }

    fn add_rules<'s>(
        &mut self,
        statements: impl Iterator<Item = &'s Statement>,
        symbols: &mut Symbols,
        meter: &mut Meter,
    ) -> Result<()> {
        let (mut drafts, mut preds) = (Vec::new(), self.preds.len());
        let mut lowering = Lowering { program: self, symbols, scope: Scope::default() };
        for statement in statements {
            lowering.program.declare(statement);
            lowering.scope = Scope::new(statement.span);
            let mut drafter = Drafter { lowering: &mut lowering, unpool: Unpool::new(meter), drafts: &mut drafts };
            drafter
                .statement(&statement.kind)
                .map_err(|refusal| refusal.at(statement.span, &lowering.program.sources))?;
        }
        let survey = survey::Survey::new(&drafts, lowering.program, lowering.symbols);
        let list = size_of_val(&*drafts);
        for draft in drafts {
            let (span, rules) = (draft.scope.span, lowering.program.rules.len());
            meter.used -= draft.memory() - size_of_val(&draft);
            head::expand(draft, &mut lowering, &survey)?;
            let program = &lowering.program;
            let memory = |rule: &Rule| {
                size_of::<Rule>() + RULE_OVERHEAD + rule.head.atom().map_or(0, Atom::memory) + rule.body.memory()
            };
            let bytes = program.rules[rules..].iter().map(memory).sum::<usize>()
                + (program.preds.len() - std::mem::replace(&mut preds, program.preds.len())) * PRED_OVERHEAD;
            meter.step(bytes).map_err(|refusal| refusal.at(span, &program.sources))?;
        }
        meter.used -= list;
        self.forbid_contradictions();
        Ok(())
    }

    /// Takes note of what a statement says about predicates as a whole.
    fn declare(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::ShowSignature(signature) => {
                let pred = signature.map(|signature| self.user_pred(signature));
                self.uses.extend(pred.map(|pred| (pred, statement.span)));
                self.shown.get_or_insert_default().extend(pred);
            }
            StatementKind::Query(_) => {
                self.has_query = true;
                self.shown.get_or_insert_default();
            }
            StatementKind::ProjectSignature(signature) => {
                let pred = self.user_pred(signature);
                self.projected.get_or_insert_default().push(pred);
            }
            StatementKind::ProjectAtom { .. } => self.projected.get_or_insert_default().push(self.projected_atoms),
            StatementKind::Defined(signature) => {
                let pred = self.user_pred(signature);
                self.preds[pred.index()].defined = true;
            }
            _ => {}
        }
    }

    /// Adds `:- p(X), -p(X).` for each classically negated predicate.
    fn forbid_contradictions(&mut self) {
        let mut spans = vec![Span::default(); self.preds.len()];
        self.rules
            .iter()
            .for_each(|rule| rule.head.atom().into_iter().for_each(|head| spans[head.pred.index()] = rule.span));
        for (pred, span) in (0..).map(PredId).zip(spans) {
            let Role::User(Signature { functor: Functor { name, negated: true }, arity }) = self.pred(pred).role else {
                continue;
            };
            let Some(positive) = self.find_pred(Signature { functor: Functor { name, negated: false }, arity }) else {
                continue;
            };
            let atom = |pred| Atom { pred, args: (0..arity as Slot).map(Expr::Var).collect(), span };
            let body = rule::Body { positive: vec![atom(pred), atom(positive)], ..rule::Body::default() };
            self.rules.push(Rule { head: Head::Constraint, body, slots: arity, span });
        }
    }

    /// Refuses calls of unknown functions, and warns of predicates that nothing defines.
    fn check_uses(&mut self, symbols: &Symbols, kind: WarningKind) -> Result<()> {
        let mut warned = FxHashSet::default();
        for (pred, span) in std::mem::take(&mut self.uses) {
            if let Pred { role: Role::User(Signature { functor, arity }), defined: false, .. } = *self.pred(pred)
                && warned.insert(pred)
            {
                let sign = if functor.negated { "-" } else { "" };
                let message =
                    format!("atom does not occur in any rule head: {sign}{}/{arity}", symbols.text(functor.name));
                self.warnings.push(Warning::new(kind, message, self.sources.excerpt(span)));
            }
        }
        let unknown = std::mem::take(&mut self.calls).into_iter().find(|call| !self.functions.contains(&call.0));
        unknown.map_or(Ok(()), |(name, span)| {
            let message =
                format!("`@{}` is not supported here: the host has not defined this function", symbols.text(name));
            Err(self.sources.error(ErrorKind::Unsupported, span, message))
        })
    }

    /// Adds the statement if it is a directive without a modifier. A failure adds none.
    pub fn add_directive(&mut self, statement: &Statement, symbols: &mut Symbols, meter: &mut Meter) -> Result<()> {
        let StatementKind::Directive(source) = &statement.kind else { return Ok(()) };
        self.uses.clear();
        self.calls.clear();
        let lowered = self.lower_directive(source, statement.span, symbols, meter)?;
        self.check_uses(symbols, WarningKind::IdleDirective)?;
        if let Some(directive) =
            lowered.first().filter(|_| !lowered.iter().any(|directive| self.may_guess(&directive.head)))
        {
            let message =
                "this directive can never fire: no rule can derive its head by a choice or a negative literal";
            self.warnings.push(Warning::new(
                WarningKind::IdleDirective,
                message,
                self.sources.excerpt(directive.head.span),
            ));
        }
        self.directives.extend(lowered);
        Ok(())
    }

    /// Whether some rule that involves a guess may derive an instance of the atom.
    fn may_guess(&self, atom: &Atom) -> bool {
        const MOST_COMPARED: usize = 256;
        let Some(&stratum) = self.stratum_of.get(atom.pred.index()) else { return false };
        let rules = &self.strata[stratum as usize].rules;
        let guesses = |rule: &Rule| {
            (rule.head.is_choice() || !rule.body.negative.is_empty())
                && rule.head.atom().is_some_and(|head| !differ(head, atom))
        };
        rules.len() > MOST_COMPARED || rules.iter().any(|&rule| guesses(&self.rules[rule]))
    }

    fn lower_directive(
        &mut self,
        source: &ast::Directive,
        span: Span,
        symbols: &mut Symbols,
        meter: &mut Meter,
    ) -> Result<Vec<Directive>> {
        let written = meter.step(0).and_then(|()| directive::unpool(source, &mut Unpool::new(meter)));
        let written = written.map_err(|refusal| refusal.at(span, &self.sources))?;
        let mut lowering = Lowering { program: self, symbols, scope: Scope::new(span) };
        written.iter().map(|written| lowering.directive(source, written)).collect()
    }
}
