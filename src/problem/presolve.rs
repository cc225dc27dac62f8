//! The same problem without what its readers would each have to see through.
//!
//! Literals that a gate says are equal are replaced by the oldest of them. Fixed literals go, and with them the
//! constraints that they satisfy. A gate that is fixed becomes the clause that is left of it.

use std::sync::Arc;

use super::data::{Problem, Table};
use crate::base::{Buffer, Lit, Var};

/// Classes of equal literals. The constant literals stand for those that are fixed.
struct Classes {
    /// For each variable, an older literal that is equal to its positive one, or that one itself.
    parents: Buffer<Lit>,
}

impl Classes {
    fn new(problem: &Problem) -> Self {
        let own = |(var, value): (u32, &Option<bool>)| value.map_or(Var(var).lit(true), |value| Lit::TRUE.with(value));
        let mut classes = Self { parents: (0..).zip(&problem.fixed).map(own).collect() };
        problem.replaced.iter().for_each(|&[lit, replacement]| classes.unite(lit, replacement));
        for (gate, inputs) in problem.gates.definitions() {
            let mut open = inputs.iter().filter(|&&input| problem.value(input) != Some(true));
            if let (Some(&only), None) = (open.next(), open.next()) {
                classes.unite(gate, only);
            }
        }
        classes
    }

    fn parent(&self, lit: Lit) -> Lit {
        self.parents[lit.var().index()].with(lit.is_positive())
    }

    fn find(&mut self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            let grandparent = self.parent(self.parent(lit));
            self.parents[lit.var().index()] = grandparent.with(lit.is_positive());
            lit = grandparent;
        }
        lit
    }

    fn unite(&mut self, one: Lit, other: Lit) {
        let (one, other) = (self.find(one), self.find(other));
        if one.var() != other.var() {
            let (older, newer) = (one.min(other), one.max(other));
            self.parents[newer.var().index()] = older.with(newer.is_positive());
        }
    }

    /// Replaces `row` by the sorted literals but for the neutral constant. Tells whether it has none of the other
    /// constant, nor a literal with its negation.
    fn rewrite(&mut self, lits: &[Lit], neutral: Lit, row: &mut Vec<Lit>) -> bool {
        row.clear();
        row.extend(lits.iter().map(|&lit| self.find(lit)).filter(|&lit| lit != neutral));
        row.sort_unstable();
        row.dedup();
        !row.contains(&!neutral) && !row.windows(2).any(|pair| pair[0] == !pair[1])
    }
}

impl Problem {
    pub fn presolve(&mut self) {
        let mut classes = Classes::new(self);
        self.rewrite_clauses(&mut classes);
        self.rewrite_sums(&mut classes);

        let conditions = self.inequalities.iter_mut().map(|inequality| &mut inequality.condition);
        let conditions = conditions.chain(self.sources.iter_mut().map(|source| &mut source.condition));
        let bounds = self.bound_literals.iter_mut().map(|bound| &mut bound.lit);
        let bodies = self.supports.iter_mut().map(|support| &mut support.body);
        let edges = self.edges.iter_mut().map(|edge| &mut edge.1);
        let atoms = self.guessed.iter_mut().chain(self.cyclic.iter_mut());
        for lit in conditions.chain(bounds).chain(bodies).chain(edges).chain(atoms) {
            *lit = classes.find(*lit);
        }
        self.inequalities.remove_from(0, |inequality| inequality.condition == Lit::FALSE);
        self.sources.remove_from(0, |source| source.condition == Lit::FALSE);
        self.supports.remove_from(0, |support| support.body == Lit::FALSE);
        self.edges.remove_from(0, |edge| edge.1 == Lit::FALSE);
        self.guessed.remove_from(0, |lit| lit.var() == Lit::TRUE.var());

        let open = (0..).zip(&self.fixed).filter(|(_, value)| value.is_none()).map(|(var, _)| Var(var).lit(true));
        self.replaced = open.map(|lit| [lit, classes.find(lit)]).filter(|[lit, class]| lit != class).collect();
    }

    fn rewrite_clauses(&mut self, classes: &mut Classes) {
        let (mut clauses, mut gates, mut row) = (Table::default(), Table::default(), Vec::new());
        for clause in self.clauses.rows() {
            if classes.rewrite(clause, Lit::FALSE, &mut row) {
                clauses.push(row.iter().copied());
            }
        }
        for (gate, inputs) in self.gates.definitions() {
            match (classes.find(gate), classes.rewrite(inputs, Lit::TRUE, &mut row)) {
                (Lit::FALSE, false) => {}
                (Lit::FALSE, true) => clauses.push(row.iter().map(|&input| !input)),
                (gate, false) => clauses.push([!gate]),
                (Lit::TRUE, true) => row.iter().for_each(|&input| clauses.push([input])),
                (gate, true) if row == [gate] => {}
                (gate, true) => gates.push([gate].into_iter().chain(row.iter().copied())),
            }
        }
        self.clauses = clauses;
        self.gates = gates;
    }

    fn rewrite_sums(&mut self, classes: &mut Classes) {
        let mut unions = Table::default();
        for row in self.unions.rows() {
            let parts = row[1..].iter().map(|&part| classes.find(part)).filter(|&part| part != Lit::FALSE);
            let parts: Vec<Lit> = parts.collect();
            let whole = classes.find(row[0]);
            if whole != Lit::FALSE && parts != [whole] {
                unions.push([whole].into_iter().chain(parts));
            }
        }
        self.unions = unions;

        for same in self.thresholds.chunk_by_mut(|left, right| Arc::ptr_eq(&left.terms, &right.terms)) {
            let mut terms: Buffer<_> = same[0].terms.iter().copied().collect();
            let constant = rewrite_terms(&mut terms, classes);
            let terms: Arc<[_]> = terms[..].into();
            for threshold in same {
                threshold.gate = classes.find(threshold.gate);
                threshold.terms = Arc::clone(&terms);
                threshold.bound -= constant;
            }
        }
        for cost in &mut self.costs {
            cost.constant += rewrite_terms(&mut cost.terms, classes);
        }
        for group in self.groups.iter_mut() {
            let members = group.members.iter().map(|&member| classes.find(member));
            group.members = members.filter(|&member| member != Lit::FALSE).collect();
        }
        self.groups.remove_from(0, |group| group.members.len() < 2 || group.members.contains(&Lit::TRUE));
    }
}

/// Gives the weight of the terms that are true, which it removes with those that are false.
fn rewrite_terms(terms: &mut Buffer<(Lit, i128)>, classes: &mut Classes) -> i128 {
    let mut constant = 0;
    terms.remove_from(0, |(lit, weight)| {
        *lit = classes.find(*lit);
        if *lit == Lit::TRUE {
            constant += *weight;
        }
        lit.var() == Lit::TRUE.var()
    });
    constant
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Threshold;

    fn problem() -> (Problem, [Lit; 4]) {
        let fixed = [Some(true), None, None, None, Some(true)].into_iter().collect();
        (Problem { fixed, ..Problem::default() }, [1, 2, 3, 4].map(|var| Var(var).lit(true)))
    }

    #[test]
    fn a_gate_with_one_open_input_is_that_input() {
        let (mut problem, [a, b, c, fact]) = problem();
        problem.gates.push([c, !a, fact]);
        problem.clauses.push([c, b, !fact]);
        problem.clauses.push([c, a]);
        problem.presolve();
        assert_eq!(problem.clauses.rows().collect::<Vec<_>>(), [[!a, b]]);
        assert_eq!(problem.gates.len(), 0);

        problem.clauses.push([!c, !b]);
        problem.presolve();
        assert_eq!(problem.clauses.rows().collect::<Vec<_>>(), [[!a, b], [a, !b]]);
    }

    #[test]
    fn a_false_gate_is_a_clause_and_true_terms_lower_a_bound() {
        let (mut problem, [a, b, c, fact]) = problem();
        problem.gates.push([!fact, a, b]);
        problem.thresholds.push(Threshold { gate: c, terms: [(a, 2), (fact, 3), (!fact, 5)].into(), bound: 4 });
        problem.presolve();
        assert_eq!(problem.clauses.rows().collect::<Vec<_>>(), [[!a, !b]]);
        assert_eq!((&*problem.thresholds[0].terms, problem.thresholds[0].bound), (&[(a, 2)][..], 1));
    }
}
