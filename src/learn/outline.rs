//! The rules of a program, as far as they say what a directive could decide or read.
//!
//! What the learner has no use for is left out, such as a literal with a host function. That can only cost it a
//! candidate: a directive is always tried on the program itself.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{Aggregate, Atom, Element, Expr, Form, Literal, Predicate, Sign, Variable};
use crate::base::Graph;
use crate::symbol::{Functor, Symbols};
use crate::syntax::Syntax;
use crate::syntax::ast::{self, BinaryOp, BodyItem, LiteralKind, Negation, StatementKind, TermKind, UnaryOp};

/// A term that is nested further is left out, so that the learner may recurse.
const DEEPEST: usize = 16;

#[derive(Debug, PartialEq)]
pub(super) enum Kind {
    /// A constraint has no head.
    Plain,
    /// A choice or a disjunction.
    Guess,
    External,
    /// With the weight.
    Cost(Expr),
}

#[derive(Debug)]
pub(super) struct Head {
    pub atom: Atom,
    pub condition: Vec<Literal>,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub kind: Kind,
    pub heads: Vec<Head>,
    /// An aggregate with two guards stands here twice.
    pub body: Vec<Literal>,
}

impl Rule {
    pub fn is_constraint(&self) -> bool {
        self.kind == Kind::Plain && self.heads.is_empty()
    }

    /// The body, and the conditions of the heads.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.body.iter().chain(self.heads.iter().flat_map(|head| &head.condition))
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.heads.iter().map(|head| &head.atom).chain(self.literals().flat_map(Literal::atoms))
    }
}

pub(super) struct Outline {
    /// The bounds of a choice are constraints of their own.
    pub rules: Vec<Rule>,
    /// The predicates whose atoms differ between answer sets.
    varying: FxHashSet<Predicate>,
    /// The same number for predicates that depend on each other.
    components: FxHashMap<Predicate, usize>,
}

impl Outline {
    pub fn new(syntax: &Syntax) -> Self {
        let mut reader = Reader { symbols: &syntax.symbols, rules: Vec::new() };
        for statement in syntax.statements.iter() {
            reader.statement(&statement.kind);
        }
        let rules = reader.rules;
        let mut outline = Self { components: components(&rules), varying: FxHashSet::default(), rules };
        outline.find_varying();
        outline
    }

    pub fn varies(&self, atom: &Atom) -> bool {
        self.varying.contains(&atom.predicate())
    }

    /// The atoms under `not` that depend on the rule's head in turn, which makes the rule a guess.
    pub fn rivals<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = &'a Atom> {
        let component = |atom: &Atom| self.components[&atom.predicate()];
        let own = rule.heads.first().map(|head| component(&head.atom));
        rule.body.iter().filter_map(move |literal| match literal {
            Literal::Atom(Sign::Not, atom) if Some(component(atom)) == own => Some(atom),
            _ => None,
        })
    }

    /// Whether the statement is needed to find the atoms that are in every answer set alike.
    pub fn is_about_facts(&self, statement: &StatementKind, symbols: &Symbols) -> bool {
        let mut reader = Reader { symbols, rules: Vec::new() };
        reader.statement(statement);
        match &reader.rules[..] {
            [rule] => rule.kind == Kind::Plain && rule.heads.first().is_some_and(|head| !self.varies(&head.atom)),
            _ => matches!(statement, StatementKind::Const { .. }),
        }
    }

    fn find_varying(&mut self) {
        let mut readers = FxHashMap::<Predicate, Vec<&Rule>>::default();
        let mut todo = Vec::new();
        for rule in &self.rules {
            for atom in rule.literals().flat_map(Literal::atoms) {
                readers.entry(atom.predicate()).or_default().push(rule);
            }
            if rule.kind != Kind::Plain || self.rivals(rule).next().is_some() {
                todo.push(rule);
            }
        }
        while let Some(rule) = todo.pop() {
            for head in &rule.heads {
                self.varying.insert(head.atom.predicate());
                todo.extend(readers.remove(&head.atom.predicate()).unwrap_or_default());
            }
        }
    }
}

fn components(rules: &[Rule]) -> FxHashMap<Predicate, usize> {
    let mut nodes = FxHashMap::default();
    for atom in rules.iter().flat_map(Rule::atoms) {
        let next = nodes.len();
        nodes.entry(atom.predicate()).or_insert(next);
    }
    // A node for each rule keeps the edges few.
    let mut graph = Graph::new(nodes.len() + rules.len());
    for (node, rule) in (nodes.len()..).zip(rules) {
        for head in &rule.heads {
            graph.add(nodes[&head.atom.predicate()], node);
        }
        for atom in rule.literals().flat_map(Literal::atoms) {
            graph.add(node, nodes[&atom.predicate()]);
        }
    }
    let components = graph.components();
    nodes.into_iter().map(|(predicate, node)| (predicate, components.of(node))).collect()
}

struct Reader<'a> {
    symbols: &'a Symbols,
    rules: Vec<Rule>,
}

impl Reader<'_> {
    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Rule { head: ast::Head::Disjunction(elements), body } => {
                let kind = match &elements[..] {
                    [] | [ast::Conditional { condition: None, .. }] => Kind::Plain,
                    _ => Kind::Guess,
                };
                let heads = elements
                    .iter()
                    .flat_map(|element| self.heads(&element.literal, element.condition.as_deref().unwrap_or_default()));
                let heads: Vec<Head> = heads.collect();
                if heads.is_empty() == elements.is_empty() {
                    self.rules.push(Rule { kind, heads, body: self.body(body) });
                }
            }
            StatementKind::Rule { head: ast::Head::Aggregate(aggregate), body } => {
                let heads = aggregate.elements.iter().filter_map(|element| {
                    element.literal.as_ref().map(|literal| self.heads(literal, &element.condition))
                });
                self.rules.push(Rule { kind: Kind::Guess, heads: heads.flatten().collect(), body: self.body(body) });
                for broken in self.aggregates(Negation::Not, aggregate) {
                    let body = [self.body(body), vec![broken]].concat();
                    self.rules.push(Rule { kind: Kind::Plain, heads: Vec::new(), body });
                }
            }
            StatementKind::Cost { weight, body, .. } => {
                let kind = Kind::Cost(self.expr(weight).unwrap_or(Expr::Any));
                self.rules.push(Rule { kind, heads: Vec::new(), body: self.body(body) });
            }
            StatementKind::External { atom, body, .. } => {
                let heads = self.atoms(atom).map(|atom| Head { atom, condition: Vec::new() }).collect();
                self.rules.push(Rule { kind: Kind::External, heads, body: self.body(body) });
            }
            _ => {}
        }
    }

    fn heads(&self, literal: &ast::Literal, condition: &[ast::Literal]) -> Vec<Head> {
        let (Negation::None, LiteralKind::Atom(atom, _)) = (literal.negation, &literal.kind) else { return Vec::new() };
        self.atoms(atom).map(|atom| Head { atom, condition: self.condition(condition) }).collect()
    }

    fn body(&self, body: &[BodyItem]) -> Vec<Literal> {
        let item = |item: &BodyItem| match item {
            BodyItem::Literal(literal) => self.literals(literal),
            BodyItem::Aggregate(negation, aggregate) => self.aggregates(*negation, aggregate),
            // It holds if no instance of the condition fails the literal.
            BodyItem::Conditional(literal, condition) => {
                let negation = if literal.negation == Negation::Not { Negation::None } else { Negation::Not };
                let failing = self.literals(&ast::Literal { negation, ..literal.clone() });
                let condition = [self.condition(condition), failing].concat();
                let elements =
                    vec![Element { tuple: condition.variables().iter().map(Expr::from).collect(), condition }];
                let (function, comparison) = (ast::Function::Count, ast::Comparison::Equal);
                vec![Literal::Aggregate(Aggregate { function, elements, comparison, bound: 0.into() })]
            }
        };
        body.iter().flat_map(item).collect()
    }

    fn condition(&self, literals: &[ast::Literal]) -> Vec<Literal> {
        literals.iter().flat_map(|literal| self.literals(literal)).collect()
    }

    /// One for each guard.
    fn aggregates(&self, negation: Negation, aggregate: &ast::Aggregate) -> Vec<Literal> {
        let element = |element: &ast::Element| {
            let counted = self.condition(element.literal.as_slice());
            let tuple = match &element.tuple {
                Some(tuple) => self.exprs(tuple)?,
                None => counted.first()?.atoms().first()?.arguments.clone(),
            };
            Some(Element { tuple, condition: [counted, self.condition(&element.condition)].concat() })
        };
        let elements: Vec<Element> = aggregate.elements.iter().filter_map(element).collect();
        let guarded = |guard: &ast::Guard| {
            Some(Literal::Aggregate(Aggregate {
                function: aggregate.function,
                elements: elements.clone(),
                comparison: if negation == Negation::Not { guard.comparison.negated() } else { guard.comparison },
                bound: self.expr(&guard.term)?,
            }))
        };
        aggregate.guards.iter().filter_map(guarded).collect()
    }

    fn literals(&self, literal: &ast::Literal) -> Vec<Literal> {
        let is_negated = literal.negation == Negation::Not;
        match &literal.kind {
            LiteralKind::Atom(atom, _) => {
                let sign = if is_negated { Sign::Not } else { Sign::Plain };
                self.atoms(atom).take(1).map(|atom| Literal::Atom(sign, atom)).collect()
            }
            LiteralKind::Comparison(first, links) if !is_negated || links.len() == 1 => {
                let lefts = [first].into_iter().chain(links.iter().map(|(_, term)| term));
                let link = |(left, (comparison, right)): (&ast::Term, &(ast::Comparison, ast::Term))| {
                    let comparison = if is_negated { comparison.negated() } else { *comparison };
                    Some(Literal::Compare(self.expr(left)?, comparison, self.expr(right)?))
                };
                lefts.zip(links).filter_map(link).collect()
            }
            _ => Vec::new(),
        }
    }

    /// One for each alternative of a pool.
    fn atoms(&self, atom: &ast::Atom) -> impl Iterator<Item = Atom> {
        let name = self.name(atom.functor);
        atom.arguments
            .iter()
            .filter_map(move |terms| Some(Atom { name: Rc::clone(&name), arguments: self.exprs(terms)? }))
    }

    fn name(&self, functor: Functor) -> Rc<str> {
        let minus = if functor.negated { "-" } else { "" };
        format!("{minus}{}", self.symbols.text(functor.name)).into()
    }

    fn exprs(&self, terms: &[ast::Term]) -> Option<Vec<Expr>> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn expr(&self, term: &ast::Term) -> Option<Expr> {
        self.nested(term, 0)
    }

    fn nested(&self, term: &ast::Term, depth: usize) -> Option<Expr> {
        let parts = |terms: &[ast::Term]| {
            // A chain nests once for each of its operations.
            let depth = depth + if let TermKind::Chain(_) = term.kind { terms.len() } else { 1 };
            terms.iter().map(|term| (depth <= DEEPEST).then(|| self.nested(term, depth))?).collect::<Option<Vec<_>>>()
        };
        Some(match &term.kind {
            TermKind::Symbol(symbol) => Expr::Value(self.symbols.export(*symbol)),
            TermKind::Variable(name) => Expr::Variable(Variable { name: self.symbols.text(*name).into(), number: 0 }),
            TermKind::Anonymous => Expr::Any,
            TermKind::Function(name, arguments) => {
                Expr::Function(Atom { name: self.symbols.text(*name).into(), arguments: parts(arguments)? })
            }
            TermKind::Unary(operator, operand) => {
                let operator = match operator {
                    UnaryOp::Minus => "-",
                    UnaryOp::Complement => "~",
                    UnaryOp::Absolute => "|",
                };
                Expr::Operation(operator, parts(std::slice::from_ref(operand))?)
            }
            TermKind::Chain(chain) => {
                let mut operands = parts(&chain.operands)?.into_iter();
                let first = operands.next()?;
                operands
                    .zip(&chain.links)
                    .fold(first, |left, (right, link)| Expr::binary(left, binary(link.operator), right))
            }
            TermKind::Interval(ends) => Expr::Operation("..", parts(ends)?),
            TermKind::Pool(alternatives) => Expr::Operation(";", parts(alternatives)?),
            TermKind::Call(..) | TermKind::Random(_) | TermKind::Restarts => return None,
        })
    }
}

fn binary(operator: BinaryOp) -> &'static str {
    match operator {
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Modulo => "\\",
        BinaryOp::Power => "**",
        BinaryOp::And => "&",
        BinaryOp::Or => "?",
        BinaryOp::Xor => "^",
    }
}

#[cfg(test)]
mod tests {
    use super::super::form::joined;
    use super::*;

    fn outline(text: &str) -> Outline {
        let mut program = crate::Program::new();
        program.add_text("test.lp", text).unwrap();
        Outline::new(program.syntax())
    }

    #[test]
    fn what_rests_on_a_guess_varies() {
        let outline = outline("a :- not b. b :- not a. c :- a. d :- not e. { f }. g :- #count { 1 : f } = 0.");
        let heads = outline.rules.iter().map(|rule| &rule.heads[0].atom);
        assert_eq!(joined(heads.filter(|atom| outline.varies(atom)), " "), "a b c f g");
    }

    #[test]
    fn the_bounds_of_a_choice_are_constraints() {
        let outline = outline("1 { p(X,Y) : -q(Y) } (X+1)*2 :- r(X), 0 < X <= |X-3|.");
        let bodies: Vec<_> = outline.rules[1..].iter().map(|rule| joined(&rule.body, ", ")).collect();
        let start = "r(X), 0 < X, X <= |X-3|, #count { X,Y : p(X,Y), TM -q(Y) }";
        assert_eq!(bodies, [format!("{start} < 1"), format!("{start} > (X+1)*2")]);
    }
}
