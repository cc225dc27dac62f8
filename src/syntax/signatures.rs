//! The predicates that a statement derives, and those that it reads.

use super::ast::{
    Aggregate, Atom, BodyItem, Head, Literal, LiteralKind, Negation, Signature, Statement, StatementKind,
};

#[derive(Default)]
pub(super) struct Signatures {
    pub derived: Vec<Signature>,
    pub read: Vec<Signature>,
}

fn signatures(atom: &Atom) -> impl Iterator<Item = Signature> {
    atom.arguments.iter().map(|arguments| Signature { functor: atom.functor, arity: arguments.len() })
}

impl Signatures {
    /// A directive without a modifier reads the assignment, and not the atoms of a stage. So it has none.
    pub fn of(statement: &Statement) -> Self {
        let mut found = Self::default();
        match &statement.kind {
            StatementKind::Rule { head, body } => {
                found.head(head);
                found.body(body);
            }
            StatementKind::External { atom, body, .. } => {
                found.derived.extend(signatures(atom));
                found.body(body);
            }
            StatementKind::Modifier { atom, body, .. } | StatementKind::ProjectAtom { atom, body } => {
                found.read.extend(signatures(atom));
                found.body(body);
            }
            StatementKind::Cost { body, .. }
            | StatementKind::ShowTerm { body, .. }
            | StatementKind::Edge { body, .. } => found.body(body),
            StatementKind::Query(atom) => found.read.extend(signatures(atom)),
            StatementKind::Directive(_)
            | StatementKind::Const { .. }
            | StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::ProjectSignature(_) => {}
        }
        found
    }

    fn head(&mut self, head: &Head) {
        match head {
            Head::Disjunction(disjuncts) => {
                for disjunct in disjuncts {
                    self.conclusion(&disjunct.literal);
                    self.premises(disjunct.condition.iter().flatten());
                }
            }
            Head::Aggregate(Aggregate { elements, .. }) => {
                for element in elements {
                    element.literal.iter().for_each(|literal| self.conclusion(literal));
                    self.premises(&element.condition);
                }
            }
        }
    }

    fn conclusion(&mut self, literal: &Literal) {
        match &literal.kind {
            LiteralKind::Atom(atom, _) if literal.negation == Negation::None => self.derived.extend(signatures(atom)),
            _ => self.premises([literal]),
        }
    }

    fn body(&mut self, body: &[BodyItem]) {
        for item in body {
            match item {
                BodyItem::Literal(literal) => self.premises([literal]),
                BodyItem::Conditional(literal, condition) => self.premises(condition.iter().chain([literal])),
                BodyItem::Aggregate(_, Aggregate { elements, .. }) => {
                    self.premises(elements.iter().flat_map(|element| element.condition.iter().chain(&element.literal)));
                }
            }
        }
    }

    fn premises<'a>(&mut self, literals: impl IntoIterator<Item = &'a Literal>) {
        for literal in literals {
            if let LiteralKind::Atom(atom, _) = &literal.kind {
                self.read.extend(signatures(atom));
            }
        }
    }
}
