//! Which tasks or stops each node of the circuit depends on, if those are at most two.

use super::circuit::{Circuit, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    Empty,
    One(u32),
    /// In ascending order.
    Two(u32, u32),
    Many,
}

impl Scope {
    pub fn has(self, member: u32) -> bool {
        match self {
            Self::Empty => false,
            Self::One(only) => only == member,
            Self::Two(first, second) => first == member || second == member,
            Self::Many => true,
        }
    }

    pub fn union(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::Empty, larger) => larger,
            (smaller, larger) if smaller == larger => larger,
            (Self::One(first), Self::One(second)) => Self::Two(first, second),
            (Self::One(only), larger) if larger.has(only) => larger,
            _ => Self::Many,
        }
    }

    /// [`Scope::Many`] counts as all.
    pub fn intersection(self, other: Self) -> Self {
        let kept = |member: u32| if other.has(member) { Self::One(member) } else { Self::Empty };
        match self {
            Self::Empty => Self::Empty,
            Self::One(only) => kept(only),
            Self::Two(first, second) => kept(first).union(kept(second)),
            Self::Many => other,
        }
    }
}

/// The scope of each node, given those of some, which are final.
pub(super) fn scopes(circuit: &Circuit, seeds: impl IntoIterator<Item = (Node, Scope)>, work: &mut u64) -> Vec<Scope> {
    let mut scopes = vec![Scope::Empty; circuit.kinds.len()];
    let mut is_seed = vec![false; circuit.kinds.len()];
    let mut todo = std::collections::VecDeque::new();
    for (node, scope) in seeds {
        scopes[node] = scope;
        is_seed[node] = true;
        todo.push_back(node);
    }
    while let Some(node) = todo.pop_front() {
        *work += 1 + circuit.readers(node).len() as u64 / 2;
        for reader in circuit.readers(node).filter(|&reader| !is_seed[reader]) {
            let union = scopes[reader].union(scopes[node]);
            if std::mem::replace(&mut scopes[reader], union) != union {
                todo.push_back(reader);
            }
        }
    }
    scopes
}

#[cfg(test)]
mod tests {
    use super::Scope::{Empty, Many, One, Two};

    #[test]
    fn scopes_are_sets_of_up_to_two() {
        assert_eq!(
            [One(3).union(One(1)), Two(1, 3).union(One(3)), Two(1, 3).union(One(2))],
            [Two(1, 3), Two(1, 3), Many]
        );
        let meets = [Two(1, 3).intersection(Two(3, 4)), Many.intersection(One(2)), One(1).intersection(Two(2, 3))];
        assert_eq!(meets, [One(3), One(2), Empty]);
    }
}
