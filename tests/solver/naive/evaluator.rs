//! The applicable instances of a directive, found by trying all of them on the values that the solver reports.

use hunch::{Solver, Value};

use super::language::{AtomSet, Binding, Directive, Ground, Head, Literal, N, Sample};

/// The partial assignment at one moment.
#[derive(Default)]
pub struct Assignment {
    derived: AtomSet,
    must_be_true: AtomSet,
    ruled_out: AtomSet,
    /// Whether a negative literal counts as open even if its atom is F. A value of an integer can be ruled out before the
    /// rules that test for it know, so one of those may still be blocked as a whole.
    pub doubts_falsity: bool,
}

/// An applicable instance of a directive.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub atom: Ground,
    pub value: bool,
    /// The level, then the weight.
    pub priority: (i64, i64),
    /// The values of atoms do not show everything: a rule with two open literals, or with one and a choice, may be
    /// blocked as a whole, and an aggregate has a value of its own. An instance is certain if it needs no such rule.
    pub certain: bool,
}

impl Assignment {
    pub fn read(sample: &Sample, solver: &mut Solver) -> Self {
        let mut assignment = Self::default();
        // Conditions can name the atoms just past the domain.
        for atom in sample.atoms_up_to(sample.size + 1) {
            match solver.value(&atom.term()).unwrap() {
                Value::True => assignment.derived |= atom.bit(),
                Value::MustBeTrue => assignment.must_be_true |= atom.bit(),
                Value::False => assignment.ruled_out |= atom.bit(),
                Value::Unassigned => {}
            }
        }
        assignment
    }

    /// Whether one of the atoms has a value that the sign allows.
    pub fn has(&self, sign: &str, atoms: AtomSet) -> bool {
        let letters = match sign {
            "" => "TM",
            "+" => "T",
            "-" => "F",
            letters => letters,
        };
        [('T', self.derived), ('M', self.must_be_true), ('F', self.ruled_out)]
            .iter()
            .any(|&(letter, set)| letters.contains(letter) && set & atoms != 0)
    }

    pub fn describe(&self, sample: &Sample) -> String {
        let with = |sign| {
            let atoms = sample.atoms().into_iter().filter(|atom| self.has(sign, atom.bit()));
            format!("{sign}: {:?}", atoms.map(Ground::term).collect::<Vec<_>>())
        };
        ["T", "M", "F"].map(with).join(", ")
    }

    pub fn applicable(&self, sample: &Sample, directive: &Directive) -> Vec<Instance> {
        let lookup = |_, sign: &str, atoms| self.has(sign, atoms);
        let instance = |mut binding: Binding| {
            let atom = directive.head.ground(binding);
            if self.has("TF", atom.bit()) || !sample.all_hold(&directive.condition, binding, &lookup) {
                return None;
            }
            if let Some(aggregate) = &directive.assignment {
                binding[N] = sample.total(aggregate, binding, &lookup);
                if [i64::MIN, i64::MAX].contains(&binding[N]) {
                    return None;
                }
            }
            Some(Instance {
                atom,
                value: !matches!(directive.sign, "-" | "F "),
                priority: (directive.level.value(binding), directive.weight.value(binding)),
                certain: self.derivable(sample, atom)?,
            })
        };
        sample.bindings(directive.variables).filter_map(instance).collect()
    }

    /// If an applicable rule could derive the atom, whether that is certain.
    fn derivable(&self, sample: &Sample, goal: Ground) -> Option<bool> {
        let mut best = None;
        for rule in &sample.rules {
            for binding in sample.bindings(rule.variables).flat_map(|binding| sample.extensions(binding)) {
                let mut consider = |atom: Ground, condition: &[Literal]| {
                    if atom == goal {
                        let body = rule.body.iter().chain(condition);
                        let choice = u32::from(matches!(rule.head, Head::Choice { .. }));
                        best = best.max(self.open_literals(sample, body, binding, goal).map(|open| open + choice < 2));
                    }
                };
                match &rule.head {
                    Head::Disjunction(atoms) => atoms.iter().for_each(|atom| consider(atom.ground(binding), &[])),
                    Head::Choice { elements, .. } => {
                        elements.iter().for_each(|(atom, condition)| consider(atom.ground(binding), condition));
                    }
                }
            }
        }
        best
    }

    /// If the positive literals are derived and the negative ones are not contradicted, how many are open. One whose
    /// state cannot be told, or that negates the goal itself, counts twice.
    fn open_literals<'a>(
        &self,
        sample: &Sample,
        body: impl Iterator<Item = &'a Literal>,
        binding: Binding,
        goal: Ground,
    ) -> Option<u32> {
        let mut open = 0;
        for literal in body {
            if let Literal::Aggregate { .. } = literal {
                open += 2;
            } else if !sample.holds(literal, binding, &|not, _, atoms| self.has(if not { "TM" } else { "T" }, atoms)) {
                return None;
            } else if let Literal::Atom { not: true, atom, .. } = literal {
                let atoms = sample.matches(atom, binding);
                let doubtful = atoms.count_ones() > 1 || atoms == goal.bit();
                let settled = if self.doubts_falsity { 0 } else { self.ruled_out };
                open += if doubtful { 2 } else { (atoms & !settled).count_ones() };
            }
        }
        Some(open)
    }
}
