//! Random safe programs and directives.

use super::language::{
    Aggregate, Argument, Atom, Directive, Element, Head, I, Literal, N, Polynomial, Predicate, Rule, Sample, X, Y,
};
use crate::support::Dice;

const RELATIONS: [&str; 7] = ["=", "=", "!=", "<", "<=", ">", ">="];
const SIGNS: [&str; 14] = ["", "", "", "+", "+", "-", "-", "T ", "M ", "F ", "TM ", "MF ", "TF ", "TMF "];
/// A size of the domain and the arities of the predicates, for at most 11 atoms.
const SHAPES: [(i64, &[usize]); 6] = [
    (2, &[1, 1, 1, 1, 1]),
    (2, &[2, 1, 1, 0, 0]),
    (2, &[1, 2, 1, 1]),
    (3, &[1, 1, 1, 0]),
    (3, &[1, 0, 1, 0, 1]),
    (2, &[1, 0, 0, 1, 0]),
];

pub struct Generator {
    pub dice: Dice,
    size: i64,
    predicates: Vec<Predicate>,
    /// Whether the literals being made are those of a directive.
    signed: bool,
    /// Whether the first two predicates are choices of one number.
    is_numeric: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice(seed);
        let (size, arities) = dice.pick(&SHAPES);
        let predicates = arities.iter().enumerate().map(|(index, &arity)| Predicate { index, arity }).collect();
        Self { dice, size, predicates, signed: false, is_numeric: false }
    }

    /// For programs whose numbers can become integer variables. They may have too many atoms for brute force.
    pub fn numeric(seed: u64) -> Self {
        let mut dice = Dice(seed);
        let arities = dice.pick(&[[2, 1, 1, 0], [1, 1, 1, 1], [1, 2, 0, 1], [2, 2, 1, 0]]);
        let predicates = arities.iter().enumerate().map(|(index, &arity)| Predicate { index, arity }).collect();
        Self { size: dice.between(2, 3), dice, predicates, signed: false, is_numeric: true }
    }

    /// At most one value for each key.
    fn choice_of_number(&mut self, predicate: Predicate) -> Rule {
        let variables = predicate.arity - 1;
        let arguments = [X, I][1 - variables..].iter().copied().map(Argument::Variable).collect();
        let elements = vec![(Atom { predicate, arguments }, vec![Literal::Domain(I)])];
        let length = usize::from(predicate.index > 0 && self.dice.percent(30));
        let bounds = Some(self.dice.pick(&[(1, 1), (1, 1), (0, 1)]));
        Rule { head: Head::Choice { elements, bounds }, body: self.body(variables, length), variables }
    }

    /// Bodies may read any predicate, so that there are positive loops, also through choices and aggregates.
    pub fn sample(&mut self, with_disjunction: bool) -> Sample {
        self.signed = false;
        let mut rules = Vec::new();
        for predicate in self.predicates.clone() {
            if self.is_numeric && predicate.index < 2 {
                rules.push(self.choice_of_number(predicate));
                continue;
            }
            let (length, guesses) = if predicate.index == 0 { (0, true) } else { (1, self.dice.percent(50)) };
            let length = if guesses { self.dice.below(length + 1) } else { 1 + self.dice.below(2) };
            rules.push(self.rule(predicate, length, guesses, with_disjunction));
            if self.dice.percent(40) {
                let (length, guesses) = (1 + self.dice.below(2), self.dice.percent(25));
                rules.push(self.rule(predicate, length, guesses, with_disjunction));
            }
        }
        for _ in 0..self.dice.below(4) {
            let (variables, length) = (self.dice.below(3), self.dice.pick(&[1, 2, 2, 3, 3, 3]));
            let body = self.body(variables, length);
            rules.push(Rule { head: Head::Disjunction(vec![]), body, variables });
        }
        Sample { size: self.size, predicates: self.predicates.clone(), rules }
    }

    pub fn directives(&mut self) -> Vec<Directive> {
        (0..2 + self.dice.below(4)).map(|_| self.directive()).collect()
    }

    pub fn directive(&mut self) -> Directive {
        self.signed = true;
        let predicate = self.dice.pick(&self.predicates);
        let variables = (predicate.arity + usize::from(self.dice.percent(25))).min(2);
        let length = self.dice.pick(&[0, 1, 1, 1, 2, 2]);
        let condition = self.body(variables, length);
        let mut scope = [X, Y][..variables].to_vec();
        let head = self.head_atom(predicate, &scope);
        let assignment = self.dice.percent(25).then(|| self.aggregate(&scope));
        let mut weight = self.polynomial(&scope, 70);
        if assignment.is_some() {
            weight.0.push((self.dice.pick(&[1, 1, -1, 2]), vec![N]));
            scope.push(N);
        }
        let level = self.polynomial(&scope, 12);
        let sign = self.dice.pick(&["", "", "+", "T ", "-", "-", "F "]);
        Directive { sign, head, condition, assignment, variables, weight, level }
    }

    fn polynomial(&mut self, scope: &[usize], chance: usize) -> Polynomial {
        let mut products = Vec::new();
        for &variable in scope {
            if self.dice.percent(chance) {
                let other = self.dice.percent(25).then(|| self.dice.pick(scope));
                products.push((self.dice.pick(&[1, 1, -1, 2, -3]), [variable].into_iter().chain(other).collect()));
            }
        }
        if products.is_empty() || self.dice.percent(30) {
            products.push((self.dice.pick(&[0, 0, 0, 1, 2, -1]), vec![]));
        }
        Polynomial(products)
    }

    fn rule(&mut self, predicate: Predicate, length: usize, guesses: bool, with_disjunction: bool) -> Rule {
        let local = guesses && predicate.arity > 0 && self.dice.percent(50);
        let variables = (predicate.arity - usize::from(local) + usize::from(self.dice.percent(20))).min(2);
        let body = self.body(variables, length);
        let scope = &[X, Y][..variables];
        let other = self.dice.pick(&self.predicates);
        let head = if guesses {
            let inner = [scope, &[I][..usize::from(local)]].concat();
            let extra = usize::from(predicate.index > 0 && self.dice.percent(25));
            let condition = self.condition(&inner, &inner[variables..], extra);
            let mut elements = vec![(self.head_atom(predicate, &inner), condition)];
            elements.extend(self.dice.percent(25).then(|| (self.head_atom(other, scope), vec![])));
            let bounded = (local || elements.len() > 1) && self.dice.percent(40);
            Head::Choice { elements, bounds: bounded.then(|| self.dice.pick(&[(1, 1), (0, 1), (1, 2), (2, 3)])) }
        } else {
            let mut atoms = vec![self.head_atom(predicate, scope)];
            atoms.extend((with_disjunction && self.dice.percent(40)).then(|| self.head_atom(other, scope)));
            Head::Disjunction(atoms)
        };
        Rule { head, body, variables }
    }

    fn head_atom(&mut self, predicate: Predicate, scope: &[usize]) -> Atom {
        let arguments = match scope.len().checked_sub(predicate.arity) {
            Some(start) if self.dice.percent(85) => scope[start..].iter().copied().map(Argument::Variable).collect(),
            _ => (0..predicate.arity).map(|_| self.argument(scope)).collect(),
        };
        Atom { predicate, arguments }
    }

    fn argument(&mut self, scope: &[usize]) -> Argument {
        if !scope.is_empty() && self.dice.percent(80) {
            Argument::Variable(self.dice.pick(scope))
        } else {
            Argument::Number(self.dice.between(1, self.size))
        }
    }

    fn body(&mut self, variables: usize, length: usize) -> Vec<Literal> {
        let scope = &[X, Y][..variables];
        let aggregates = (0..length).filter(|_| self.dice.percent(20)).count();
        let mut body = self.condition(scope, scope, length - aggregates);
        for _ in 0..aggregates {
            body.push(Literal::Aggregate {
                not: self.dice.percent(25),
                aggregate: self.aggregate(scope),
                relation: self.dice.pick(&RELATIONS),
                bound: if self.dice.percent(30) { Argument::Number(0) } else { self.argument(scope) },
            });
        }
        body
    }

    /// Random literals over the scope, and a domain atom for each fresh variable that they leave unbound.
    fn condition(&mut self, scope: &[usize], fresh: &[usize], length: usize) -> Vec<Literal> {
        let mut literals: Vec<_> = (0..length).map(|_| self.literal(scope)).collect();
        for &variable in fresh {
            let binds = |literal: &Literal| {
                matches!(literal, Literal::Atom { not: false, sign, atom }
                    if !sign.contains(['-', 'F']) && atom.arguments.contains(&Argument::Variable(variable)))
            };
            if !literals.iter().any(binds) {
                literals.insert(self.dice.below(literals.len() + 1), Literal::Domain(variable));
            }
        }
        literals
    }

    fn literal(&mut self, scope: &[usize]) -> Literal {
        if scope.len() > 1 && self.dice.percent(20) {
            let relation = self.dice.pick(&RELATIONS);
            return Literal::Comparison(Argument::Variable(scope[0]), relation, self.argument(&scope[1..]));
        }
        let predicate = self.dice.pick(&self.predicates);
        let sign = if self.signed { self.dice.pick(&SIGNS) } else { "" };
        let mut arguments: Vec<_> = (0..predicate.arity).map(|_| self.argument(scope)).collect();
        if predicate.arity > 0 {
            let place = self.dice.below(predicate.arity);
            // Which atoms there are to be F is the solver's choice, so `_` goes only with the other signs.
            if !sign.contains(['-', 'F']) && self.dice.percent(10) {
                arguments[place] = Argument::Anonymous;
            } else if !scope.is_empty() && self.dice.percent(10) {
                arguments[place] = Argument::Successor(self.dice.pick(scope));
            }
        }
        let not = self.dice.percent(if self.signed { 60 } else { 40 });
        Literal::Atom { not, sign, atom: Atom { predicate, arguments } }
    }

    fn aggregate(&mut self, scope: &[usize]) -> Aggregate {
        let inner = [scope, &[I, I]].concat();
        let function = self.dice.pick(&["#count", "#count", "#sum", "#sum", "#min", "#max"]);
        let elements = (0..self.dice.pick(&[1, 1, 2])).map(|_| {
            let length = self.dice.pick(&[1, 1, 2]);
            Element {
                factor: self.dice.pick(&[1, 1, 1, 2, -1]),
                weight: self.argument(&[I]),
                key: self.argument(&inner),
                condition: self.condition(&inner, &[I], length),
            }
        });
        Aggregate { function, elements: elements.collect() }
    }
}
