//! Counting true literals in unary, only as far as is asked for (Bailleux and Boufkhad; Martins and others).

use crate::base::{Buffer, Lit};
use crate::cdcl::Cdcl;

/// A node of a tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sum(u32);

struct Node {
    parts: Option<[Sum; 2]>,
    inputs: usize,
    /// The one at place `n` becomes true once more than `n` inputs are.
    outputs: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Totalizers {
    nodes: Buffer<Node>,
}

impl Totalizers {
    /// There must be at least one input.
    pub fn add(&mut self, inputs: &[Lit]) -> Sum {
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let parts = (!left.is_empty()).then(|| [self.add(left), self.add(right)]);
        let outputs = if parts.is_some() { Vec::new() } else { inputs.to_vec() };
        self.nodes.push(Node { parts, inputs: inputs.len(), outputs });
        Sum(self.nodes.len() as u32 - 1)
    }

    /// A literal that becomes true once this many inputs are, if there are so many.
    pub fn at_least(&mut self, sum: Sum, count: usize, cdcl: &mut Cdcl) -> Option<Lit> {
        self.extend(sum, count, cdcl);
        self.node(sum).outputs.get(count - 1).copied()
    }

    fn node(&self, sum: Sum) -> &Node {
        &self.nodes[sum.0 as usize]
    }

    fn extend(&mut self, sum: Sum, count: usize, cdcl: &mut Cdcl) {
        let missing = self.node(sum).outputs.len() + 1..=count.min(self.node(sum).inputs);
        let Some(parts) = self.node(sum).parts.filter(|_| !missing.is_empty()) else { return };
        parts.into_iter().for_each(|part| self.extend(part, count, cdcl));
        for total in missing {
            let output = cdcl.new_auxiliary_var().lit(true);
            let reaches = |part: Sum, count: usize| {
                count.checked_sub(1).map_or(Some(Lit::TRUE), |place| self.node(part).outputs.get(place).copied())
            };
            for left in 0..=total {
                if let (Some(left), Some(right)) = (reaches(parts[0], left), reaches(parts[1], total - left)) {
                    cdcl.add_clause(&[!left, !right, output]);
                }
            }
            self.nodes[sum.0 as usize].outputs.push(output);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::testing::{NoTheory, lits};

    #[test]
    fn an_output_follows_from_any_choice_of_as_many_inputs() {
        let (mut cdcl, mut totalizers) = (Cdcl::default(), Totalizers::default());
        let inputs: [Lit; 5] = lits(&mut cdcl);
        let sum = totalizers.add(&inputs);
        let outputs: Vec<Lit> = (1..=6).filter_map(|count| totalizers.at_least(sum, count, &mut cdcl)).collect();
        for subset in 0..32u32 {
            cdcl.backjump(0, &mut NoTheory);
            (0..5).filter(|place| subset >> place & 1 == 1).for_each(|place| cdcl.decide(inputs[place]));
            assert!(cdcl.propagate_units(&mut NoTheory));
            let values: Vec<bool> = outputs.iter().map(|&output| cdcl.trail.is_true(output)).collect();
            assert_eq!(values, (0..5).map(|place| place < subset.count_ones()).collect::<Vec<_>>());
        }
    }
}
