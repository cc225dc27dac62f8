//! The whole ground program in clingo's language.
//!
//! Helpers become atoms of one predicate that is not shown. They are defined by the others, so the answer sets
//! correspond one to one.

use super::domain::Domains;
use super::program::{GroundProgram, Instance, Kind, Node, Premise, TRUE, is_definition};
use super::rules::ground_rule;
use crate::error::{ErrorKind, Result};
use crate::ground::policy::Policy;
use crate::options::{Grounding, Options};
use crate::program::{Aggregate, Compiled, Head, PredId, Role};
use crate::store::{AtomRef, Database, Status, View};
use crate::symbol::Symbol;
use crate::syntax::ast::{Comparison, Function, Signature};

/// Grounds all rules into a database that has not been used for a search, and cannot be afterwards.
pub(crate) fn ground_text(program: &Compiled, db: &mut Database) -> Result<String> {
    let mut policy = Policy::new(&Options { grounding: Grounding::Eager, ..Options::new() }, program);
    let (mut domains, mut ground) = (Domains::new(program), GroundProgram::default());
    db.extend_to(program);
    let obstacle = domains.run(program, db, &mut policy)?;
    debug_assert!(obstacle.is_none(), "it has neither integers nor inherited rows");
    ground.add_nodes(program, db)?;
    (0..program.rules.len())
        .try_for_each(|rule| ground_rule(rule, &mut None, &mut ground, program, db, &mut policy))?;
    ground.sort_by_head(db)?;

    let mut helper = "_aux".to_owned();
    let is_named = |role, name: &str| matches!(role, Role::User(user) if db.symbols.text(user.functor.name) == name);
    while program.preds.iter().any(|pred| is_named(pred.role, &helper)) {
        helper.insert(0, '_');
    }
    let mut writer = Writer { program, db, ground: &ground, helper, text: String::new() };
    writer.atoms()?;
    writer.constraints()?;
    writer.declarations()?;
    Ok(writer.text)
}

struct Writer<'a> {
    program: &'a Compiled,
    db: &'a mut Database,
    ground: &'a GroundProgram,
    /// The name of the helpers' predicate.
    helper: String,
    text: String,
}

/// `head`, or with a body that is not empty `head`, the connective and the body.
fn joined(head: &str, connective: &str, body: &str) -> String {
    if body.is_empty() { head.to_owned() } else { format!("{head}{connective}{body}") }
}

impl Writer<'_> {
    fn line(&mut self, line: &str) -> Result<()> {
        self.db.meter.keep(line.len())?;
        self.text.push_str(line);
        self.text.push('\n');
        Ok(())
    }

    fn term(&self, symbol: Symbol) -> String {
        self.db.symbols.export(symbol).to_string()
    }

    fn user_atom(&self, pred: PredId, args: &[Symbol]) -> Option<String> {
        let Role::User(signature) = self.program.pred(pred).role else { return None };
        Some(self.db.symbols.exporter().function(signature.functor, args).to_string())
    }

    /// Empty for a fact.
    fn name(&self, node: Node) -> String {
        let Some(atom) = self.ground.atoms[node as usize] else { return String::new() };
        self.user_atom(atom.pred, self.db.args(atom)).unwrap_or_else(|| format!("{}({node})", self.helper))
    }

    fn body(&self, instance: Instance) -> String {
        let literal = |premise: &Premise| {
            let nots = if premise.is_positive() { 0 } else { 1 + usize::from(premise.value()) };
            "not ".repeat(nots) + &self.name(premise.node())
        };
        self.ground.body(instance).iter().map(literal).collect::<Vec<_>>().join(",")
    }

    /// The rules for each atom.
    fn atoms(&mut self) -> Result<()> {
        for (pred, definition) in (0..).map(PredId).zip(&self.program.preds) {
            for row in 0..self.db.relation(pred).rows.len() {
                let (atom, is_certain) = (AtomRef { pred, row }, self.db.relation(pred).is_certain(row));
                let node = self.ground.offsets[pred.index()] + row;
                match definition.role {
                    Role::Disjunction => self.disjunction(node, is_certain)?,
                    _ if is_certain => {
                        self.user_atom(pred, self.db.args(atom)).map_or(Ok(()), |fact| self.line(&(fact + ".")))?
                    }
                    Role::Aggregate(aggregate) => self.aggregate(atom, node, aggregate)?,
                    _ => self.rules(node)?,
                }
            }
            debug_assert!(self.db.relation(pred).status != Status::Open);
        }
        Ok(())
    }

    fn rules(&mut self, node: Node) -> Result<()> {
        let head = self.name(node);
        for instance in self.ground.rules(node) {
            self.line(&match instance.kind {
                Kind::Normal => joined(&head, ":-", &self.body(instance)) + ".",
                Kind::Choice => joined(&format!("{{{head}}}"), ":-", &self.body(instance)) + ".",
                Kind::External(Some(false)) => format!("#external {head}."),
                Kind::External(value) => {
                    format!("#external {head}.[{}]", if value.is_some() { "true" } else { "free" })
                }
                Kind::Disjunct | Kind::Constraint => continue,
            })?;
        }
        Ok(())
    }

    fn disjunction(&mut self, node: Node, is_certain: bool) -> Result<()> {
        let heads = self.ground.disjunctions.get(&node).map_or(&[][..], Vec::as_slice);
        if heads.contains(&TRUE) {
            return if is_certain { Ok(()) } else { self.rules(node) };
        }
        let heads = heads.iter().map(|&head| self.name(head)).collect::<Vec<_>>().join(";");
        if is_certain {
            return self.line(&format!("{}.", if heads.is_empty() { "#false" } else { &heads }));
        }
        self.rules(node)?;
        self.line(&format!("{heads}:-{}.", self.name(node)))
    }

    fn aggregate(&mut self, atom: AtomRef, node: Node, aggregate: Aggregate) -> Result<()> {
        let Aggregate { elements, function, comparison, .. } = aggregate;
        let cells = self.db.args(atom).to_vec();
        let Some((&bound, key)) = cells.split_last() else { return Ok(()) };
        let (program, mut written) = (self.program, Vec::new());
        let is_inner = |pred: PredId| program.stratum_of[pred.index()] == program.stratum_of[atom.pred.index()];
        // A smaller model could keep a helper true without a reason, which matters if the aggregate is not convex.
        let is_delicate = is_inner(elements) && (function == Function::Sum || comparison == Comparison::NotEqual);
        for row in self.db.group(elements, View::All, key).to_vec() {
            let tuple = format!("{},{row}", self.term(self.db.relation(elements).rows.get(row)[key.len()]));
            let element = self.ground.node(elements, row, self.db);
            if element == TRUE || !is_delicate {
                written.push(joined(&tuple, ": ", &self.name(element)));
                continue;
            }
            for instance in self.ground.rules(element) {
                let positive = self.ground.body(instance).iter().filter(|premise| premise.is_positive());
                let mut read = positive.filter_map(|premise| self.ground.atoms[premise.node() as usize]);
                if read.any(|read| is_inner(read.pred) && is_definition(program.pred(read.pred).role)) {
                    let is_own = |head: &Head| head.atom().is_some_and(|head| head.pred == atom.pred);
                    let span = program.rules.iter().find(|rule| is_own(&rule.head)).map(|rule| rule.span);
                    let message = "printing this recursive aggregate is not supported: it is not convex";
                    return Err(program.sources.error(ErrorKind::Unsupported, span.unwrap_or_default(), message));
                }
                written.push(joined(&tuple, ": ", &self.body(instance)));
            }
        }
        let function = match function {
            Function::Count => "#count",
            Function::Sum => "#sum",
            Function::SumPlus => "#sum+",
            Function::Min => "#min",
            Function::Max => "#max",
        };
        let comparison = match comparison {
            Comparison::Less => "<",
            Comparison::LessEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterEqual => ">=",
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
        };
        self.line(&format!(
            "{}:-{function}{{{}}}{comparison} {}.",
            self.name(node),
            written.join(";"),
            self.term(bound)
        ))
    }

    fn constraints(&mut self) -> Result<()> {
        let ground = self.ground;
        for &instance in ground.instances.iter().filter(|instance| instance.kind == Kind::Constraint) {
            self.line(&format!(":-{}.", self.body(instance)))?;
        }
        for group in (0..ground.exclusions.len()).map(|group| ground.exclusions.get(group)) {
            let elements =
                group.iter().enumerate().map(|(place, &node)| joined(&place.to_string(), ": ", &self.name(node)));
            self.line(&format!(":-#count{{{}}}>1.", elements.collect::<Vec<_>>().join(";")))?;
        }
        Ok(())
    }

    /// Writes a statement for each row of a helper, given its arguments, its number and its condition.
    fn each_row(
        &mut self,
        pred: PredId,
        write: impl Fn(&Self, &[Symbol], u32, String) -> Option<String>,
    ) -> Result<()> {
        for row in 0..self.db.relation(pred).rows.len() {
            let condition = self.name(self.ground.node(pred, row, self.db));
            let line = write(self, self.db.relation(pred).rows.get(row), row, condition);
            line.map_or(Ok(()), |line| self.line(&line))?;
        }
        Ok(())
    }

    fn signatures(&mut self, keyword: &str, preds: impl Iterator<Item = PredId>) -> Result<()> {
        for pred in preds {
            if let Role::User(Signature { functor, arity }) = self.program.pred(pred).role {
                let sign = if functor.negated { "-" } else { "" };
                self.line(&format!("{keyword} {sign}{}/{arity}.", self.db.symbols.text(functor.name)))?;
            }
        }
        Ok(())
    }

    fn declarations(&mut self) -> Result<()> {
        let program = self.program;
        self.each_row(program.costs, |writer, cells, row, condition| {
            Some(format!(":~{condition}.[{}@{},{row}]", writer.term(cells[1]), writer.term(cells[0])))
        })?;
        if let Some(edges) = program.edges {
            self.each_row(edges, |writer, ends, _, condition| {
                Some(
                    joined(&format!("#edge({},{})", writer.term(ends[0]), writer.term(ends[1])), ": ", &condition)
                        + ".",
                )
            })?;
        }
        for (pred, definition) in (0..).map(PredId).zip(&program.preds) {
            let Role::Modifier { target, .. } = definition.role else { continue };
            self.each_row(pred, |writer, cells, _, condition| {
                let (args, terms) = cells.split_last_chunk::<3>()?;
                let [weight, priority, modifier] = terms.map(|term| writer.term(term));
                let atom = joined(&writer.user_atom(target, args)?, ": ", &condition);
                Some(format!("#heuristic {atom}.[{weight}@{priority},{modifier}]"))
            })?;
        }
        self.signatures("#project", program.projected.iter().flatten().copied())?;
        self.each_row(program.projected_atoms, |writer, atom, _, _| {
            Some(format!("#project {}.", writer.term(atom[0])))
        })?;

        self.line("#show.")?;
        let is_shown = |pred: &PredId| program.shown.as_ref().is_none_or(|shown| shown.contains(pred));
        let has_atoms = |pred: &PredId| self.db.relation(*pred).rows.len() > 0;
        let shown: Vec<PredId> =
            (0..program.preds.len() as u32).map(PredId).filter(has_atoms).filter(is_shown).collect();
        self.signatures("#show", shown.into_iter())?;
        self.each_row(program.shown_terms, |writer, term, _, condition| {
            Some(joined(&format!("#show {}", writer.term(term[0])), ": ", &condition) + ".")
        })
    }
}
