//! Multiplying out pools, and the other alternatives that a piece of syntax can hide.

use crate::base::{Meter, Stop};
use crate::error::{Error, ErrorKind};
use crate::symbol::Symbol;
use crate::syntax::ast::{
    Aggregate, Atom, BodyItem, Chain, Comparison, Element, Guard, Literal, LiteralKind, Negation, Term, TermKind,
};
use crate::syntax::{Sources, Span};

/// The most parts that the pools of one statement may multiply out to.
const MAX_EXPANSION: usize = 1 << 22;
/// The bytes that one part takes at most, up to the end of grounding.
const BYTES_PER_PART: usize = 512;

type Alternatives<T> = Result<Vec<T>, Refusal>;

pub(super) fn children(term: &Term) -> &[Term] {
    match &term.kind {
        TermKind::Function(_, terms)
        | TermKind::Call(_, terms)
        | TermKind::Pool(terms)
        | TermKind::Random(terms)
        | TermKind::Interval(terms) => terms,
        TermKind::Unary(_, operand) => std::slice::from_ref(operand),
        TermKind::Chain(chain) => &chain.operands,
        TermKind::Symbol(_) | TermKind::Variable(_) | TermKind::Anonymous | TermKind::Restarts => &[],
    }
}

/// The literal that holds where this one does not.
pub(super) fn opposite(literal: &Literal) -> Literal {
    let negation = if literal.negation == Negation::Not { Negation::NotNot } else { Negation::Not };
    Literal { negation, ..literal.clone() }
}

/// The outermost parts of a term that stand for any number of values.
fn generators(term: &Term) -> Vec<&Term> {
    match term.kind {
        TermKind::Interval(_) | TermKind::Call(..) => vec![term],
        _ => children(term).iter().flat_map(generators).collect(),
    }
}

/// The literal that holds where one link of a chain does not. The chain has no instance unless the generators of its
/// other links have a value, so each is appended in two links that hold for any value.
fn failed_link<'t>(
    left: &Term,
    link: &(Comparison, Term),
    others: impl Iterator<Item = &'t Term>,
    span: Span,
) -> Literal {
    let greatest = Term { kind: TermKind::Symbol(Symbol::SUPREMUM), span };
    let demand = |other: &Term| [(Comparison::LessEqual, greatest.clone()), (Comparison::GreaterEqual, other.clone())];
    let links = [(link.0.negated(), link.1.clone())].into_iter().chain(others.flat_map(demand));
    Literal { negation: Negation::None, kind: LiteralKind::Comparison(left.clone(), links.collect()), span }
}

/// Why compiling cannot go on.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    /// The pools of a statement multiply out too far.
    TooLarge,
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Refusal {
    pub fn at(self, span: Span, sources: &Sources) -> Error {
        let error = match self {
            Self::Stopped(stop) => stop.error(" while compiling"),
            Self::TooLarge => {
                let message = format!("the pools of this statement multiply out to more than {MAX_EXPANSION} parts");
                Error::new(ErrorKind::SizeLimit, message)
            }
        };
        if span == Span::default() || error.is_resumable() { error } else { error.at(sources.excerpt(span)) }
    }
}

/// Works on one statement, and counts the parts that it makes.
pub(super) struct Unpool<'a> {
    pub meter: &'a mut Meter,
    parts: usize,
}

impl<'a> Unpool<'a> {
    pub fn new(meter: &'a mut Meter) -> Self {
        Self { meter, parts: 0 }
    }

    /// To be called before this many parts are made.
    pub fn reserve(&mut self, parts: usize) -> Result<(), Refusal> {
        self.parts = self.parts.saturating_add(parts);
        self.meter.afford_much(self.parts.min(MAX_EXPANSION) * BYTES_PER_PART)?;
        if self.parts > MAX_EXPANSION { Err(Refusal::TooLarge) } else { Ok(()) }
    }

    /// Every way to pick one alternative for each item.
    pub fn product<S, T: Clone>(
        &mut self,
        items: impl IntoIterator<Item = S>,
        mut expand: impl FnMut(&mut Self, S) -> Alternatives<T>,
    ) -> Alternatives<Vec<T>> {
        let mut rows = vec![Vec::new()];
        for item in items {
            let mut choices = expand(self, item)?;
            if rows.len() == 1 && choices.len() == 1 {
                rows[0].append(&mut choices);
                continue;
            }
            if let [only] = &choices[..] {
                self.reserve(rows.len())?;
                for row in &mut rows {
                    self.meter.keep(0)?;
                    row.push(only.clone());
                }
                continue;
            }
            let width = rows.first().map_or(0, Vec::len) + 1;
            self.reserve(rows.len().saturating_mul(choices.len()).saturating_mul(width))?;
            let longer = |(row, choice): (&Vec<T>, &T)| {
                self.meter.keep(0)?;
                Ok(row.iter().chain([choice]).cloned().collect())
            };
            let pairs = rows.iter().flat_map(|row| choices.iter().map(move |choice| (row, choice)));
            rows = pairs.map(longer).collect::<Alternatives<_>>()?;
        }
        Ok(rows)
    }

    pub fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Alternatives<Vec<Term>> {
        self.product(terms, Self::term)
    }

    pub fn term(&mut self, term: &Term) -> Alternatives<Term> {
        let mut found = Vec::new();
        if let TermKind::Pool(alternatives) = &term.kind {
            for alternative in alternatives {
                found.append(&mut self.term(alternative)?);
            }
            return Ok(found);
        }
        for parts in self.terms(children(term))? {
            let kind = match &term.kind {
                TermKind::Function(name, _) => TermKind::Function(*name, parts),
                TermKind::Call(name, _) => TermKind::Call(*name, parts),
                TermKind::Random(_) => TermKind::Random(parts),
                TermKind::Unary(op, _) => TermKind::Unary(*op, Box::new(parts[0].clone())),
                TermKind::Chain(chain) => TermKind::Chain(Box::new(Chain {
                    operands: parts.into_iter().collect(),
                    links: chain.links.clone(),
                })),
                TermKind::Interval(_) => TermKind::Interval(parts),
                leaf => leaf.clone(),
            };
            found.push(Term { kind, span: term.span });
        }
        Ok(found)
    }

    pub fn atom(&mut self, atom: &Atom) -> Alternatives<Atom> {
        let mut found = Vec::new();
        for arguments in &atom.arguments {
            let rows = self.terms(arguments)?.into_iter();
            found.extend(rows.map(|row| Atom { functor: atom.functor, arguments: vec![row], span: atom.span }));
        }
        Ok(found)
    }

    /// The literal without pools.
    pub fn literal(&mut self, literal: &Literal) -> Alternatives<Literal> {
        let kinds: Vec<_> = match &literal.kind {
            LiteralKind::Atom(atom, signs) => {
                self.atom(atom)?.into_iter().map(|atom| LiteralKind::Atom(atom, *signs)).collect()
            }
            LiteralKind::Comparison(first, links) => {
                let rows = self.terms([first].into_iter().chain(links.iter().map(|link| &link.1)))?;
                let chain = |mut row: Vec<Term>| {
                    LiteralKind::Comparison(row.remove(0), links.iter().map(|link| link.0).zip(row).collect())
                };
                rows.into_iter().map(chain).collect()
            }
            LiteralKind::Boolean(value) => vec![LiteralKind::Boolean(*value)],
        };
        Ok(kinds.into_iter().map(|kind| Literal { negation: literal.negation, kind, span: literal.span }).collect())
    }

    /// The same, and a negated chain of comparisons becomes one alternative for each link.
    pub fn premise(&mut self, literal: &Literal) -> Alternatives<Literal> {
        let mut found = Vec::new();
        for literal in self.literal(literal)? {
            match &literal.kind {
                LiteralKind::Comparison(first, links) if literal.negation == Negation::Not && links.len() > 1 => {
                    let terms: Vec<&Term> = [first].into_iter().chain(links.iter().map(|link| &link.1)).collect();
                    let generators: Vec<_> = terms.iter().map(|term| generators(term)).collect();
                    self.reserve(generators.iter().map(Vec::len).sum::<usize>() * (links.len() - 1))?;
                    let given: Vec<_> = generators
                        .iter()
                        .enumerate()
                        .flat_map(|(place, own)| own.iter().map(move |&term| (place, term)))
                        .collect();
                    for (place, link) in links.iter().enumerate() {
                        let others = given.iter().filter(|other| other.0 != place && other.0 != place + 1);
                        found.push(failed_link(terms[place], link, others.map(|other| other.1), literal.span));
                    }
                }
                _ => found.push(literal),
            }
        }
        Ok(found)
    }

    pub fn condition(&mut self, literals: &[Literal]) -> Alternatives<Vec<Literal>> {
        self.product(literals, Self::premise)
    }

    /// Pools in elements make more elements, and pools in guards make more aggregates.
    pub fn aggregate(&mut self, aggregate: &Aggregate) -> Alternatives<Aggregate> {
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            let tuples = self.product(&element.tuple, |unpool, tuple| unpool.terms(tuple))?;
            let literals = self.product(&element.literal, Self::literal)?;
            let conditions = self.condition(&element.condition)?;
            let counts = [tuples.len(), literals.len(), conditions.len()];
            for pick in self.product(counts, |_, count| Ok((0..count).collect()))? {
                let (tuple, literal) = (tuples[pick[0]].first().cloned(), literals[pick[1]].first().cloned());
                elements.push(Element { tuple, literal, condition: conditions[pick[2]].clone() });
            }
        }
        let bounds = self.terms(aggregate.guards.iter().map(|guard| &guard.term))?;
        self.reserve((bounds.len() - 1).saturating_mul(elements.len()))?;
        let with_bounds = |bounds: Vec<Term>| {
            let guards =
                aggregate.guards.iter().zip(bounds).map(|(old, term)| Guard { comparison: old.comparison, term });
            Aggregate { elements: elements.clone(), guards: guards.collect(), ..*aggregate }
        };
        Ok(bounds.into_iter().map(with_bounds).collect())
    }

    /// Conditional literals keep their pools, which make no further bodies.
    pub fn body(&mut self, items: &[BodyItem]) -> Alternatives<Vec<BodyItem>> {
        self.product(items, |unpool, item| {
            Ok(match item {
                BodyItem::Literal(literal) => unpool.premise(literal)?.into_iter().map(BodyItem::Literal).collect(),
                BodyItem::Aggregate(negation, aggregate) => unpool
                    .aggregate(aggregate)?
                    .into_iter()
                    .map(|aggregate| BodyItem::Aggregate(*negation, aggregate))
                    .collect(),
                BodyItem::Conditional(..) => vec![item.clone()],
            })
        })
    }
}
