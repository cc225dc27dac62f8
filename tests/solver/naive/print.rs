//! Random programs as text.

use std::fmt::{Display, Formatter, Result};

use hunch::Term;

use super::language::{
    Aggregate, Argument, Atom, Directive, Element, Ground, Head, Literal, Polynomial, Predicate, Rule, Sample,
};

const VARIABLES: [&str; 4] = ["X", "Y", "I", "N"];
const PREDICATES: [&str; 5] = ["p", "q", "r", "s", "t"];

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Nothing if there are no literals.
fn after(prefix: &str, literals: impl IntoIterator<Item = impl Display>) -> String {
    let text = joined(literals, ", ");
    if text.is_empty() { text } else { format!(" {prefix} {text}") }
}

impl Ground {
    pub fn term(self) -> Term {
        let arguments = self.arguments[..self.predicate.arity].iter().map(|&number| number.into());
        Term::function(PREDICATES[self.predicate.index], arguments)
    }
}

impl Display for Argument {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match *self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Variable(variable) => write!(out, "{}", VARIABLES[variable]),
            Self::Successor(variable) => write!(out, "{}+1", VARIABLES[variable]),
            Self::Anonymous => write!(out, "_"),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut Formatter) -> Result {
        out.write_str(PREDICATES[self.predicate.index])?;
        if self.arguments.is_empty() { Ok(()) } else { write!(out, "({})", joined(&self.arguments, ",")) }
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let negation = |not: &bool| if *not { "not " } else { "" };
        match self {
            Self::Domain(variable) => write!(out, "d({})", VARIABLES[*variable]),
            Self::Atom { not, sign, atom } => write!(out, "{}{sign}{atom}", negation(not)),
            Self::Comparison(left, relation, right) => write!(out, "{left} {relation} {right}"),
            Self::Aggregate { not, aggregate, relation, bound } => {
                write!(out, "{}{aggregate} {relation} {bound}", negation(not))
            }
        }
    }
}

impl Display for Element {
    fn fmt(&self, out: &mut Formatter) -> Result {
        if self.factor != 1 {
            write!(out, "{}*", self.factor)?;
        }
        write!(out, "{},{}{}", self.weight, self.key, after(":", &self.condition))
    }
}

impl Display for Aggregate {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{} {{ {} }}", self.function, joined(&self.elements, "; "))
    }
}

impl Display for Rule {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match &self.head {
            Head::Disjunction(atoms) => write!(out, "{}", joined(atoms, " | "))?,
            Head::Choice { elements, bounds } => {
                let elements = elements.iter().map(|(atom, condition)| format!("{atom}{}", after(":", condition)));
                let elements = joined(elements, "; ");
                match bounds {
                    Some((least, most)) => write!(out, "{least} {{ {elements} }} {most}")?,
                    None => write!(out, "{{ {elements} }}")?,
                }
            }
        }
        write!(out, "{}.", after(":-", &self.body))
    }
}

impl Display for Polynomial {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let products = self.0.iter().map(|(factor, variables)| {
            let product = joined(variables.iter().map(|&variable| VARIABLES[variable]), "*");
            match factor {
                _ if variables.is_empty() => factor.to_string(),
                1 => product,
                -1 => format!("-{product}"),
                _ => format!("{factor}*{product}"),
            }
        });
        out.write_str(&joined(products, "+").replace("+-", "-"))
    }
}

impl Display for Directive {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let assignment = self.assignment.iter().map(|aggregate| format!("N = {aggregate}"));
        let condition = after(":", self.condition.iter().map(Literal::to_string).chain(assignment));
        write!(out, "#heuristic {}{}{condition}. [{}@{}]", self.sign, self.head, self.weight, self.level)
    }
}

impl Sample {
    /// The program with these directives. It shows every atom but those of the domain.
    pub fn text(&self, directives: &[Directive]) -> String {
        let show = |Predicate { index, arity }: &Predicate| format!("#show {}/{arity}.", PREDICATES[*index]);
        let shows = joined(self.predicates.iter().map(show), " ");
        format!("d(1..{}). {shows}\n{}\n{}", self.size, joined(&self.rules, "\n"), joined(directives, "\n"))
    }
}
