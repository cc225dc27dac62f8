//! Terms and literals as the learner takes them apart and writes them: with the program's own names, and no places.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use crate::Term;
use crate::syntax::ast::{Comparison, Function};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub name: Rc<str>,
    /// Tells variables of one name apart. It is 0 for those that are written in the program.
    pub number: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Variable(Variable),
    Any,
    Value(Term),
    /// A function, or a tuple if the name is empty.
    Function(Atom),
    /// One operand or two. `|` with one is the absolute value.
    Operation(&'static str, Vec<Expr>),
}

/// The name of a classically negated one begins with `-`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Atom {
    pub name: Rc<str>,
    pub arguments: Vec<Expr>,
}

/// A name with an arity.
pub(super) type Predicate = (Rc<str>, usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    Plain,
    Not,
    Derived,
    NotDerived,
    False,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Literal {
    Atom(Sign, Atom),
    Compare(Expr, Comparison, Expr),
    Aggregate(Aggregate),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Aggregate {
    pub function: Function,
    pub elements: Vec<Element>,
    pub comparison: Comparison,
    pub bound: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Element {
    pub tuple: Vec<Expr>,
    pub condition: Vec<Literal>,
}

/// What a variable is to become, if it is to change.
pub(super) type Substitution<'a> = dyn FnMut(&Variable) -> Option<Expr> + 'a;

pub(super) trait Form: Clone {
    fn substitute(&mut self, substitution: &mut Substitution);

    fn with(&self, substitution: &mut Substitution) -> Self {
        let mut copy = self.clone();
        copy.substitute(substitution);
        copy
    }

    /// Each occurrence, in the order of the text.
    fn occurrences(&self) -> Vec<Variable> {
        let mut found = Vec::new();
        self.with(&mut |variable| {
            found.push(variable.clone());
            None
        });
        found
    }

    /// Each once, in the order of the text.
    fn variables(&self) -> Vec<Variable> {
        let mut found = Vec::new();
        for variable in self.occurrences() {
            if !found.contains(&variable) {
                found.push(variable);
            }
        }
        found
    }

    /// With `_` for every variable.
    fn skeleton(&self) -> Self {
        self.with(&mut |_| Some(Expr::Any))
    }
}

impl Form for Expr {
    fn substitute(&mut self, substitution: &mut Substitution) {
        match self {
            Self::Variable(variable) => {
                if let Some(replacement) = substitution(variable) {
                    *self = replacement;
                }
            }
            Self::Function(function) => function.substitute(substitution),
            Self::Operation(_, operands) => operands.substitute(substitution),
            Self::Any | Self::Value(_) => {}
        }
    }
}

impl Form for Atom {
    fn substitute(&mut self, substitution: &mut Substitution) {
        self.arguments.substitute(substitution);
    }
}

impl Form for Element {
    fn substitute(&mut self, substitution: &mut Substitution) {
        self.tuple.substitute(substitution);
        self.condition.substitute(substitution);
    }
}

impl Form for Literal {
    fn substitute(&mut self, substitution: &mut Substitution) {
        match self {
            Self::Atom(_, atom) => atom.substitute(substitution),
            Self::Compare(left, _, right) => {
                left.substitute(substitution);
                right.substitute(substitution);
            }
            Self::Aggregate(aggregate) => {
                aggregate.bound.substitute(substitution);
                aggregate.elements.substitute(substitution);
            }
        }
    }
}

impl<T: Form> Form for Vec<T> {
    fn substitute(&mut self, substitution: &mut Substitution) {
        for item in self {
            item.substitute(substitution);
        }
    }
}

impl From<&Variable> for Expr {
    fn from(variable: &Variable) -> Self {
        Self::Variable(variable.clone())
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self::Value(value.into())
    }
}

impl Expr {
    pub fn binary(left: Self, operator: &'static str, right: Self) -> Self {
        Self::Operation(operator, vec![left, right])
    }

    /// The variable in `X`, `X+1` or `X-1`.
    pub fn shifted_variable(&self) -> Option<&Variable> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Operation("+" | "-", operands) => match &operands[..] {
                [Self::Variable(variable), Self::Value(_)] => Some(variable),
                _ => None,
            },
            _ => None,
        }
    }
}

impl Atom {
    pub fn predicate(&self) -> Predicate {
        (Rc::clone(&self.name), self.arguments.len())
    }

    /// The values of its variables that make it the other atom, if there are any.
    pub fn match_with(&self, other: &Self) -> Option<Vec<(Variable, Expr)>> {
        let mut found = Vec::new();
        self.extend_match(other, &mut found).then_some(found)
    }

    fn extend_match(&self, other: &Self, found: &mut Vec<(Variable, Expr)>) -> bool {
        let matches = |pair: (&Expr, &Expr)| match pair {
            (Expr::Any, _) => true,
            (Expr::Variable(variable), value) => match lookup(found, variable) {
                Some(known) => known == *value,
                None => {
                    found.push((variable.clone(), value.clone()));
                    true
                }
            },
            (Expr::Function(own), Expr::Function(other)) => own.extend_match(other, found),
            (own, other) => own == other,
        };
        self.predicate() == other.predicate() && self.arguments.iter().zip(&other.arguments).all(matches)
    }
}

pub(super) fn lookup(values: &[(Variable, Expr)], variable: &Variable) -> Option<Expr> {
    values.iter().find(|(known, _)| known == variable).map(|(_, value)| value.clone())
}

/// The name itself, or with the least number from 2 on that makes it new.
pub(super) fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> Rc<str> {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let mut name = name.to_owned();
    for number in 2.. {
        if !is_taken(&name) {
            break;
        }
        name = format!("{stem}{number}");
    }
    name.into()
}

impl Literal {
    /// `value = #function { elements }`
    pub fn assign(value: &Variable, function: Function, elements: Vec<Element>) -> Self {
        Self::Aggregate(Aggregate { function, elements, comparison: Comparison::Equal, bound: value.into() })
    }

    pub fn positive(&self) -> Option<&Atom> {
        if let Self::Atom(Sign::Plain, atom) = self { Some(atom) } else { None }
    }

    /// Its atom, or those of an aggregate's elements.
    pub fn atoms(&self) -> Vec<&Atom> {
        match self {
            Self::Atom(_, atom) => vec![atom],
            Self::Compare(..) => Vec::new(),
            Self::Aggregate(aggregate) => {
                aggregate.elements.iter().flat_map(|element| &element.condition).flat_map(Self::atoms).collect()
            }
        }
    }

    pub fn change_atoms(&mut self, change: &impl Fn(&mut Atom)) {
        match self {
            Self::Atom(_, atom) => change(atom),
            Self::Compare(..) => {}
            Self::Aggregate(aggregate) => {
                for literal in aggregate.elements.iter_mut().flat_map(|element| &mut element.condition) {
                    literal.change_atoms(change);
                }
            }
        }
    }
}

pub(super) fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.name)
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let enclosed = |operand: &Self| match operand {
            Self::Operation(..) => format!("({operand})"),
            Self::Value(value) if value.as_integer().is_some_and(i64::is_negative) => format!("({operand})"),
            _ => operand.to_string(),
        };
        match self {
            Self::Variable(variable) => variable.fmt(out),
            Self::Any => out.write_str("_"),
            Self::Value(value) => value.fmt(out),
            Self::Function(function) => function.fmt(out),
            Self::Operation(operator, operands) => match (*operator, &operands[..]) {
                ("|", [operand]) => write!(out, "|{operand}|"),
                (_, [operand]) => write!(out, "{operator}{}", enclosed(operand)),
                (";", _) => write!(out, "({})", joined(operands, ";")),
                ("/", [product @ Self::Operation("*", _), right]) => write!(out, "{product}/{}", enclosed(right)),
                _ => out.write_str(&joined(operands.iter().map(enclosed), operator)),
            },
        }
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match (&*self.name, &self.arguments[..]) {
            ("", [only]) => write!(out, "({only},)"),
            (name, []) if !name.is_empty() => out.write_str(name),
            (name, arguments) => write!(out, "{name}({})", joined(arguments, ",")),
        }
    }
}

pub(super) fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::LessEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterEqual => ">=",
        Comparison::Equal => "=",
        Comparison::NotEqual => "!=",
    }
}

/// In the syntax of a directive's condition.
impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Atom(sign, atom) => {
                // A bare `-` would be read as a sign.
                let unsigned = if atom.name.starts_with('-') { "TM " } else { "" };
                match sign {
                    Sign::Plain => write!(out, "{unsigned}{atom}"),
                    Sign::Not => write!(out, "not {unsigned}{atom}"),
                    Sign::Derived => write!(out, "T {atom}"),
                    Sign::NotDerived => write!(out, "not T {atom}"),
                    Sign::False => write!(out, "F {atom}"),
                }
            }
            Self::Compare(left, comparison, right) => write!(out, "{left} {} {right}", symbol(*comparison)),
            Self::Aggregate(Aggregate { function, elements, comparison, bound }) => {
                let function = match function {
                    Function::Count => "#count",
                    Function::Sum => "#sum",
                    Function::SumPlus => "#sum+",
                    Function::Min => "#min",
                    Function::Max => "#max",
                };
                let element = |element: &Element| {
                    format!("{} : {}", joined(&element.tuple, ","), joined(&element.condition, ", "))
                };
                let elements = joined(elements.iter().map(element), "; ");
                match comparison {
                    Comparison::Equal => write!(out, "{bound} = {function} {{ {elements} }}"),
                    _ => write!(out, "{function} {{ {elements} }} {} {bound}", symbol(*comparison)),
                }
            }
        }
    }
}
