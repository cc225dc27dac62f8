//! The passes from a syntax tree to a compiled program, in their order.

use rustc_hash::FxHashSet;

use super::constants::Constants;
use super::decompose::decompose;
use super::draft::{Draft, Drafter};
use super::equations::inline_equations;
use super::even_loop::recognize_choices;
use super::facts::add_facts;
use super::helpers::put_helpers_to_sleep;
use super::integers::{CONFINED, Guided};
use super::layers;
use super::relax::relax;
use super::scope::{Lowering, Scope};
use super::stages::{find_split, hide_later_atoms};
use super::strata::stratify;
use super::survey::Survey;
use super::unpool::{Refusal, Unpool};
use super::uses::Uses;
use super::{directive, head, integers};
use crate::base::{Account, Meter, expect_room, reserve};
use crate::error::{ErrorKind, Errors, Result, Warning, WarningKind};
use crate::options::{DirectiveMode, Integers, OptMode, Options};
use crate::program::{Atom, Body, Compiled, Exception, Expr, Head, Pred, PredId, Role, Rule, Slot, Values, differ};
use crate::symbol::{Functor, Name, Symbols};
use crate::syntax::ast::{Signature, Statement, StatementKind};
use crate::syntax::{Span, Syntax};

/// One statement is compiled in small allocations that cannot fail, so there has to be room beforehand: this many bytes
/// for each literal or term to draft it, and then so many times the bytes of a draft.
const BYTES_PER_PIECE: usize = 1024;
const EXPANSION: usize = 8;

const OUTGROWN: &str = "a later step has atoms that an earlier rule would match";

/// All that compiling reads of a solver's options.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    has_costs: bool,
    has_directives: bool,

    shows_all: bool,
    needs_hidden_atoms: bool,
    unsigned_is_t: bool,
    forces_splits: bool,
    integers: Integers,
}

impl Settings {
    pub fn of(options: &Options) -> Self {
        Self {
            has_costs: options.opt_mode != OptMode::Ignore,
            has_directives: options.directives != DirectiveMode::Off,

            shows_all: options.all_atoms,
            needs_hidden_atoms: options.all_atoms || options.keeps_atoms,
            unsigned_is_t: options.unsigned_is_t,
            forces_splits: options.tuning().weighs_splits == 0,
            integers: options.integers,
        }
    }

    fn wants(self, statement: &Statement) -> bool {
        match statement.kind {
            StatementKind::Cost { .. } => self.has_costs,
            StatementKind::Directive(_) | StatementKind::Modifier { .. } => self.has_directives,

            _ => true,
        }
    }
}

/// What a changed program was before, with symbols of the same table.
#[derive(Clone, Copy)]
pub(crate) struct Previous<'a> {
    pub program: &'a Compiled,
    /// Whether the change has only added to it, so that what has ruled out integers still does.
    pub is_kept: bool,
}

/// `symbols` must be a copy of the syntax's table, and `functions` the names of the host's functions.
pub(crate) fn compile(
    syntax: &Syntax,
    previous: Option<Previous>,
    symbols: &mut Symbols,
    functions: FxHashSet<Name>,
    settings: Settings,
    meter: &mut Meter,
) -> Result<Compiled> {
    let (mut program, before) = (Compiled::new(syntax.sources.clone()), meter.memory[Account::Program]);
    (program.warnings, program.functions) = (syntax.warnings.clone(), functions);
    if settings.unsigned_is_t {
        program.unsigned = Values::T;
    }
    let constants = Constants::resolve(syntax, symbols)?;
    program.constants = constants.values.clone();
    program.is_incremental = syntax.is_incremental || syntax.sources.stage() > 0;
    (program.statements, program.extended_from) = (syntax.statements.iter().cloned().collect(), syntax.added_from);
    let before_change = previous.map(|previous| previous.program);
    add_facts(&syntax.facts, before_change, &mut Lowering::new(&mut program, symbols), meter)?;
    if let Some(Previous { program: old, is_kept: true }) = previous {
        let mut name =
            |pred| if let Role::User(own) = old.pred(pred).role { Some(program.user_pred(own)) } else { None };
        let exceptions: Vec<_> = old.numbers.exceptions.iter().filter_map(|each| each.renamed(&mut name)).collect();
        program.numbers.except(exceptions);
    }
    program.memory = meter.memory[Account::Program] - before;
    add_statements(program, symbols, settings, meter)
}

/// Compiles the statements that the syntax has beyond those of the program below, unless they have to be compiled
/// together with those. The layer counts as incremental if they are of a later stage.
pub(crate) fn compile_layer(
    syntax: &Syntax,
    below: &Compiled,
    symbols: &mut Symbols,
    functions: FxHashSet<Name>,
    settings: Settings,
    meter: &mut Meter,
) -> Result<Option<Compiled>> {
    let statements: Vec<_> = syntax.statements.from(below.statements.len()).cloned().collect();
    let Some(is_staged) = layers::staging(&statements, syntax, below) else { return Ok(None) };
    let bare = Compiled {
        statements: statements.into_iter().collect(),
        constants: below.constants.clone(),
        functions,
        unsigned: below.unsigned,
        is_incremental: is_staged,
        ..Compiled::new(syntax.sources.clone())
    };
    let (mut is_wide, seeks_numbers) = (false, settings.integers != Integers::Off);
    let numeric = if seeks_numbers { Numeric::Sought(&mut is_wide) } else { Numeric::Ignored };
    let mut layer = run_passes(bare, Some(below), symbols, settings, numeric, meter)?;
    layer.numbers.may_widen = seeks_numbers;
    let stands = !(is_wide || layers::wakes_dormant(&layer, below) || layers::meets_directives(&layer, below));
    Ok(stands.then_some(layer))
}

/// What becomes of wide numbers in one run of the passes.
enum Numeric<'a> {
    /// They stay atoms.
    Ignored,
    /// The same, and this is set if there are any.
    Sought(&'a mut bool),
    /// They are rewritten, as far as the directives allow. The statements that this leaves unsafe are noted.
    Rewritten(&'a Guided, &'a mut Vec<Span>),
}

/// Compiles the statements of a program that has only its facts so far.
///
/// It is compiled with atoms first, so that integers make no difference to what is an error or a warning.
pub(crate) fn add_statements(
    bare: Compiled,
    symbols: &mut Symbols,
    settings: Settings,
    meter: &mut Meter,
) -> Result<Compiled> {
    let refusal = bare
        .numbers
        .exceptions
        .iter()
        .find_map(|exception| if let Exception::Everything(reason) = exception { Some(*reason) } else { None });

    let follows_atoms = bare.relaxation.as_ref().is_some_and(|relaxation| relaxation.numbers.tests.is_none());
    if settings.integers == Integers::Off || follows_atoms || refusal.is_some() {
        let mut plain = run_passes(bare, None, symbols, settings, Numeric::Ignored, meter)?;
        plain.numbers.notes.extend(refusal.map(|reason| format!("everything: atoms, since {reason}")));
        return Ok(plain);
    }
    let (mut is_wide, memory, before) = (false, bare.memory, meter.memory[Account::Program]);
    let mut plain = run_passes(bare, None, symbols, settings, Numeric::Sought(&mut is_wide), meter)?;
    plain.numbers.may_widen = true;
    if !is_wide {
        return Ok(plain);
    }
    let (guided, mut bare) = (Guided::new(&plain.directives), Compiled { memory, ..plain.without_rules() });
    for &pred in &plain.numbers.outgrown {
        bare.numbers.except([Exception::Atoms(pred, OUTGROWN), Exception::NoTable(pred)]);
    }
    let mut program = loop {
        let mut stuck = Vec::new();
        meter.memory[Account::Program] = before;
        match run_passes(bare.clone(), None, symbols, settings, Numeric::Rewritten(&guided, &mut stuck), meter) {
            Err(error) if error.kind() == ErrorKind::Unsafe => {
                let is_new = bare.numbers.except(stuck.iter().map(|&span| Exception::Statement(span, CONFINED)));
                debug_assert!(is_new, "a statement without symbolic values is as safe as it is written");
                if !is_new {
                    return Ok(plain);
                }
            }
            result => break result?,
        }
    };
    plain.warnings.append(&mut program.numbers.warnings);
    if program.numbers.tests.is_some() {
        plain = Compiled { warnings: plain.warnings, ..program };
        plain.numbers.may_widen = true;
    } else {
        plain.numbers.notes = program.numbers.notes;
    }
    Ok(plain)
}

fn run_passes(
    mut program: Compiled,
    below: Option<&Compiled>,
    symbols: &mut Symbols,
    settings: Settings,
    numeric: Numeric,
    meter: &mut Meter,
) -> Result<Compiled> {
    let (all, before) = (program.statements.clone(), meter.memory[Account::Program] - program.memory);
    let statements = || all.iter().map(|statement| &**statement).filter(|each| settings.wants(each));

    let mut lowering = Lowering::new(&mut program, symbols);
    let added = add_rules(statements(), (numeric, settings), below, &mut lowering, meter);
    let uses = lowering.uses;
    if added.is_err() {
        // The same run reports the unsafe variables of directives.
        let directives = statements().map(|statement| add_directive(&mut program, statement, symbols, meter).map(drop));
        return Err(Errors::gather([added].into_iter().chain(directives)).expect_err("the first is an error"));
    }
    if below.is_none() {
        hide_later_atoms(&mut program, symbols);
        find_split(&mut program, symbols);
    }
    forbid_contradictions(&mut program);
    program.memory = meter.memory[Account::Program] - before;
    uses.check(&mut program, symbols, WarningKind::UndefinedAtom)?;
    stratify(&mut program);
    Errors::gather(statements().map(|statement| add_directive(&mut program, statement, symbols, meter).map(drop)))?;

    // A search that falls back to atoms must find the same atoms in its models.
    let may_hide = below.is_none()
        && !program.is_incremental
        && !settings.shows_all
        && program.numbers.tests.is_none()
        && program.numbers.exceptions.is_empty();
    if may_hide {
        recognize_choices(&mut program);
    }
    inline_equations(&mut program);
    if decompose(&mut program, symbols, settings.forces_splits, meter).map_err(|stop| stop.error(" while compiling"))? {
        stratify(&mut program);
    }
    if may_hide && !settings.needs_hidden_atoms {
        put_helpers_to_sleep(&mut program);
    }
    integers::force_eager(&mut program);
    // Anything is possible as far as an open predicate tells, even under `not`.
    for pred in program.upstream_of(program.declaring_rules()) {
        program.preds[pred.index()].needs_eager = true;
    }
    Ok(program)
}

fn add_rules<'s>(
    statements: impl Iterator<Item = &'s Statement>,
    (mut numeric, settings): (Numeric, Settings),
    below: Option<&Compiled>,
    lowering: &mut Lowering,
    meter: &mut Meter,
) -> Result<()> {
    let (mut drafts, mut preds) = (Vec::new(), 0);
    for statement in statements {
        expect_room(drafting_bytes(lowering.program.sources.text(statement.span)));
        reserve(&mut drafts, 1);
        declare(lowering.program, &mut lowering.uses, statement);
        lowering.scope = Scope::new(statement.span);
        let mut drafter = Drafter { lowering, unpool: Unpool::new(meter), drafts: &mut drafts };
        drafter.statement(&statement.kind).map_err(|refusal| refusal.at(statement.span, &lowering.program.sources))?;
    }
    if let Some(below) = below {
        layers::import(below, lowering.program);
    }
    if let Some(relaxation) = lowering.program.relaxation.clone() {
        drafts = relax(drafts, &relaxation, lowering, meter);
    }
    if let Numeric::Rewritten(guided, _) = &numeric {
        meter.memory[Account::Program] -= drafts.iter().map(Draft::memory).sum::<usize>();
        drafts = integers::rewrite(
            drafts,
            [settings.integers == Integers::On, settings.needs_hidden_atoms],
            guided,
            lowering,
            meter,
        )
        .map_err(|stop| stop.error(" while compiling"))?;
        meter.memory[Account::Program] += drafts.iter().map(Draft::memory).sum::<usize>();
    }
    let survey = Survey::new(&drafts, lowering.program, lowering.symbols);
    if !matches!(numeric, Numeric::Rewritten(..)) {
        (0..)
            .map(PredId)
            .zip(lowering.program.preds.iter_mut())
            .for_each(|(id, pred)| pred.is_fixed = survey.is_fixed(id));
    }
    if let Numeric::Sought(is_wide) = &mut numeric {
        **is_wide = integers::may_rewrite(&drafts, settings.integers == Integers::On, &survey, lowering);
    }
    let list = size_of_val(&*drafts);
    let expand = |draft: Draft| {
        let (span, rules) = (draft.scope.span, lowering.program.rules.len());
        let drafted = draft.memory();
        meter.memory[Account::Program] -= drafted - size_of_val(&draft);
        expect_room(EXPANSION * drafted);
        let expanded = head::expand(draft, lowering, &survey);
        if let (Err(_), Numeric::Rewritten(_, stuck)) = (&expanded, &mut numeric) {
            stuck.push(span);
        }
        expanded?;
        let program = &lowering.program;
        let new_preds = program.preds.len() - std::mem::replace(&mut preds, program.preds.len());
        let bytes = program.rules[rules..].iter().map(Rule::memory).sum::<usize>() + new_preds * size_of::<Pred>();
        meter.keep(bytes).map_err(|stop| Refusal::from(stop).at(span, &program.sources))
    };
    Errors::gather(drafts.into_iter().map(expand))?;
    meter.memory[Account::Program] -= list;
    Ok(())
}

fn drafting_bytes(text: &str) -> usize {
    text.bytes().filter(|byte| b",;(|+-*/\\&?^".contains(byte)).count().saturating_mul(BYTES_PER_PIECE)
}

/// Takes note of what a statement says about predicates as a whole.
fn declare(program: &mut Compiled, uses: &mut Uses, statement: &Statement) {
    match statement.kind {
        StatementKind::ShowSignature(signature) => {
            let pred = signature.map(|signature| program.user_pred(signature));
            uses.preds.extend(pred.map(|pred| (pred, statement.span)));
            program.shown.get_or_insert_default().extend(pred);
        }
        StatementKind::Query(_) => {
            program.has_query = true;
            program.shown.get_or_insert_default();
        }
        StatementKind::ProjectSignature(signature) => {
            let pred = program.user_pred(signature);
            program.projected.get_or_insert_default().push(pred);
        }
        StatementKind::ProjectAtom { .. } => program.projected.get_or_insert_default().push(program.projected_atoms),
        StatementKind::Defined(signature) => {
            let pred = program.user_pred(signature);
            program.preds[pred.index()].defined = true;
        }
        _ => {}
    }
}

/// Adds `:- p(X), -p(X).` for each classically negated predicate.
fn forbid_contradictions(program: &mut Compiled) {
    let mut spans = vec![Span::default(); program.preds.len()];
    program
        .rules
        .iter()
        .for_each(|rule| rule.head.atom().into_iter().for_each(|head| spans[head.pred.index()] = rule.span));
    for (pred, span) in (0..).map(PredId).zip(spans) {
        let Role::User(Signature { functor: Functor { name, negated: true }, arity }) = program.pred(pred).role else {
            continue;
        };
        let Some(positive) = program.find_pred(Signature { functor: Functor { name, negated: false }, arity }) else {
            continue;
        };
        let atom = |pred| Atom { pred, args: (0..arity as Slot).map(Expr::Var).collect(), span };
        let body = Body { positive: vec![atom(pred), atom(positive)], ..Body::default() };
        program.rules.push(Rule { head: Head::Constraint, body, slots: arity, span });
    }
}

/// Adds the statement if it is a directive without a modifier. A failure adds none. Tells whether it counts as it is,
/// rather than only once the program has been compiled again.
pub(crate) fn add_directive(
    program: &mut Compiled,
    statement: &Statement,
    symbols: &mut Symbols,
    meter: &mut Meter,
) -> Result<bool> {
    let StatementKind::Directive(source) = &statement.kind else { return Ok(true) };
    let written =
        meter.keep(0).map_err(Refusal::from).and_then(|()| directive::unpool(source, &mut Unpool::new(meter)));
    let written = written.map_err(|refusal| refusal.at(statement.span, &program.sources))?;
    let mut lowering = Lowering { scope: Scope::new(statement.span), ..Lowering::new(program, symbols) };
    let lowered = written.iter().map(|written| lowering.directive(source, written)).collect::<Result<Vec<_>>>()?;
    let uses = lowering.uses;
    uses.check(program, symbols, WarningKind::IdleDirective)?;
    let (head, fits) = (
        lowered.first().map(|first| first.head.span),
        !lowered.iter().any(|each| integers::needs_atoms(each, program)),
    );
    let lowered: Vec<_> = lowered.into_iter().flat_map(|each| integers::reflect(each, program, symbols)).collect();
    if let Some(head) = head.filter(|_| fits && !lowered.iter().any(|each| may_guess(program, &each.head))) {
        let message = "this directive can never fire: no rule can derive its head by a choice or a negative literal";
        let excerpt = program.sources.excerpt(head);
        program.warnings.push(Warning::new(WarningKind::IdleDirective, message, excerpt));
    }
    program.directives.extend(lowered);
    Ok(fits)
}

/// Whether some rule that involves a guess may derive an instance of the atom.
fn may_guess(program: &Compiled, atom: &Atom) -> bool {
    const MOST_COMPARED: usize = 256;
    let Some(&stratum) = program.stratum_of.get(atom.pred.index()) else { return false };
    let rules = &program.strata[stratum as usize].rules;
    let guesses = |rule: &Rule| {
        (rule.head.is_choice() || !rule.body.negative.is_empty())
            && rule.head.atom().is_some_and(|head| !differ(head, atom))
    };
    rules.len() > MOST_COMPARED || rules.iter().any(|&rule| guesses(&program.rules[rule]))
}
