//! The syntax of random programs, and the evaluation that rules and directives have in common.

use std::collections::BTreeSet;

/// A set of ground atoms, each at its [`Ground::bit`].
pub type AtomSet = u128;
/// The values of the variables [`X`], [`Y`], [`I`] and [`N`].
pub type Binding = [i64; 4];

pub const X: usize = 0;
pub const Y: usize = 1;
/// The variable that is local to an element.
pub const I: usize = 2;
/// The variable that an aggregate in a directive binds.
pub const N: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate {
    pub index: usize,
    pub arity: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ground {
    pub predicate: Predicate,
    /// Those past the arity are 0.
    pub arguments: [i64; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    Number(i64),
    Variable(usize),
    Successor(usize),
    Anonymous,
}

#[derive(Clone)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Vec<Argument>,
}

#[derive(Clone)]
pub enum Literal {
    Domain(usize),
    /// The sign is as it is written in a directive. In a rule it is empty.
    Atom {
        not: bool,
        sign: &'static str,
        atom: Atom,
    },
    Comparison(Argument, &'static str, Argument),
    Aggregate {
        not: bool,
        aggregate: Aggregate,
        relation: &'static str,
        bound: Argument,
    },
}

#[derive(Clone)]
pub struct Aggregate {
    pub function: &'static str,
    pub elements: Vec<Element>,
}

/// The tuple is `factor*weight,key`.
#[derive(Clone)]
pub struct Element {
    pub factor: i64,
    pub weight: Argument,
    pub key: Argument,
    pub condition: Vec<Literal>,
}

pub enum Head {
    /// A constraint has no atom, and a normal rule has one.
    Disjunction(Vec<Atom>),
    Choice {
        elements: Vec<(Atom, Vec<Literal>)>,
        bounds: Option<(u32, u32)>,
    },
}

pub struct Rule {
    pub head: Head,
    pub body: Vec<Literal>,
    /// How many of `X` and `Y` it uses.
    pub variables: usize,
}

/// A sum of products of a number and variables.
#[derive(Clone)]
pub struct Polynomial(pub Vec<(i64, Vec<usize>)>);

#[derive(Clone)]
pub struct Directive {
    pub sign: &'static str,
    pub head: Atom,
    pub condition: Vec<Literal>,
    /// The aggregate that binds `N`.
    pub assignment: Option<Aggregate>,
    pub variables: usize,
    pub weight: Polynomial,
    pub level: Polynomial,
}

/// A program without its directives.
pub struct Sample {
    pub size: i64,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
}

/// Tells whether some of the atoms satisfy the sign. The first argument is whether `not` stands before them.
pub type Lookup<'a> = &'a dyn Fn(bool, &str, AtomSet) -> bool;

impl Ground {
    pub fn bit(self) -> AtomSet {
        1 << (self.predicate.index as i64 * 25 + self.arguments[0] * 5 + self.arguments[1])
    }
}

impl Argument {
    fn value(self, binding: Binding) -> i64 {
        match self {
            Self::Number(number) => number,
            Self::Variable(variable) => binding[variable],
            Self::Successor(variable) => binding[variable] + 1,
            Self::Anonymous => 0,
        }
    }
}

impl Atom {
    pub fn ground(&self, binding: Binding) -> Ground {
        let argument = |position: usize| self.arguments.get(position).map_or(0, |argument| argument.value(binding));
        Ground { predicate: self.predicate, arguments: [argument(0), argument(1)] }
    }
}

impl Polynomial {
    pub fn value(&self, binding: Binding) -> i64 {
        self.0.iter().map(|(factor, variables)| factor * variables.iter().map(|&v| binding[v]).product::<i64>()).sum()
    }
}

fn compare(left: i64, relation: &str, right: i64) -> bool {
    match relation {
        "=" => left == right,
        "!=" => left != right,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        _ => unreachable!("{relation} is no relation"),
    }
}

impl Sample {
    /// The atoms whose arguments go up to `most`.
    pub fn atoms_up_to(&self, most: i64) -> Vec<Ground> {
        let of = |&predicate: &Predicate| {
            tuples(predicate.arity, most)
                .map(move |[first, second, ..]| Ground { predicate, arguments: [first, second] })
        };
        self.predicates.iter().flat_map(of).collect()
    }

    /// The atoms that can be in a head.
    pub fn atoms(&self) -> Vec<Ground> {
        self.atoms_up_to(self.size)
    }

    pub fn bindings(&self, variables: usize) -> impl Iterator<Item = Binding> + use<> {
        tuples(variables, self.size)
    }

    /// The binding with each value for the local variable.
    pub fn extensions(&self, [x, y, _, n]: Binding) -> impl Iterator<Item = Binding> + use<> {
        (1..=self.size).map(move |i| [x, y, i, n])
    }

    /// The atoms that an atom stands for: several if it has an anonymous variable.
    pub fn matches(&self, atom: &Atom, binding: Binding) -> AtomSet {
        let mut ground = atom.ground(binding);
        let Some(blank) = atom.arguments.iter().position(|&argument| argument == Argument::Anonymous) else {
            return ground.bit();
        };
        (1..=self.size).fold(0, |set, value| {
            ground.arguments[blank] = value;
            set | ground.bit()
        })
    }

    pub fn all_hold(&self, literals: &[Literal], binding: Binding, lookup: Lookup) -> bool {
        literals.iter().all(|literal| self.holds(literal, binding, lookup))
    }

    pub fn holds(&self, literal: &Literal, binding: Binding, lookup: Lookup) -> bool {
        match literal {
            Literal::Domain(_) => true,
            Literal::Atom { not, sign, atom } => lookup(*not, sign, self.matches(atom, binding)) != *not,
            Literal::Comparison(left, relation, right) => compare(left.value(binding), relation, right.value(binding)),
            Literal::Aggregate { not, aggregate, relation, bound } => {
                compare(self.total(aggregate, binding, lookup), relation, bound.value(binding)) != *not
            }
        }
    }

    /// The value of an aggregate, with the least and greatest integer for `#inf` and `#sup`.
    pub fn total(&self, aggregate: &Aggregate, binding: Binding, lookup: Lookup) -> i64 {
        let mut tuples = BTreeSet::new();
        for element in &aggregate.elements {
            for binding in self.extensions(binding).filter(|&inner| self.all_hold(&element.condition, inner, lookup)) {
                tuples.insert((element.factor * element.weight.value(binding), element.key.value(binding)));
            }
        }
        let weights = tuples.iter().map(|&(weight, _)| weight);
        match aggregate.function {
            "#count" => tuples.len() as i64,
            "#sum" => weights.sum(),
            "#min" => weights.min().unwrap_or(i64::MAX),
            "#max" => weights.max().unwrap_or(i64::MIN),
            other => unreachable!("{other} is no aggregate function"),
        }
    }
}

/// Every way to give the first `length` of two places a value from 1 to `most`.
fn tuples(length: usize, most: i64) -> impl Iterator<Item = Binding> {
    let values = move |place| if place < length { 1..=most } else { 0..=0 };
    values(0).flat_map(move |x| values(1).map(move |y| [x, y, 0, 0]))
}
