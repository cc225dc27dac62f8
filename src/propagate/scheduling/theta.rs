//! Vilím's Θ-Λ tree (2004): when a set of tasks can end at the earliest, and when with one more from a second set.
//!
//! Its leaves are the tasks in the order of their earliest starts. Those of the first set are white, the others grey.

use crate::problem::recognise::NEVER;

#[derive(Clone, Copy)]
struct Node {
    length: i64,
    end: i64,
    /// The greatest with at most one grey task.
    grey_length: i64,
    grey_end: i64,
}

const EMPTY: Node = Node { length: 0, end: NEVER, grey_length: 0, grey_end: NEVER };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Colour {
    White,
    Grey,
    Gone,
}

#[derive(Clone, Default)]
pub(super) struct Theta {
    /// The root is at 1, and the leaves are the second half.
    nodes: Vec<Node>,
}

fn leaf_node(colour: Colour, start: i64, length: i64) -> Node {
    match colour {
        Colour::White => Node { length, end: start + length, grey_length: length, grey_end: start + length },
        Colour::Grey => Node { grey_length: length, grey_end: start + length, ..EMPTY },
        Colour::Gone => EMPTY,
    }
}

impl Theta {
    /// Each leaf is a colour, a start and a length.
    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = (Colour, i64, i64)>) {
        let width = leaves.len().next_power_of_two();
        self.nodes.resize(width, EMPTY);
        self.nodes.extend(leaves.map(|(colour, start, length)| leaf_node(colour, start, length)));
        self.nodes.resize(2 * width, EMPTY);
        (1..width).rev().for_each(|node| self.join(node));
    }

    #[inline]
    fn join(&mut self, node: usize) {
        let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        self.nodes[node] = Node {
            length: left.length + right.length,
            end: right.end.max(left.end + right.length),
            grey_length: (left.grey_length + right.length).max(left.length + right.grey_length),
            grey_end: right.grey_end.max(left.end + right.grey_length).max(left.grey_end + right.length),
        };
    }

    pub fn set(&mut self, leaf: usize, colour: Colour, start: i64, length: i64) {
        let mut node = self.nodes.len() / 2 + leaf;
        self.nodes[node] = leaf_node(colour, start, length);
        while node > 1 {
            node /= 2;
            self.join(node);
        }
    }

    pub fn end(&self) -> i64 {
        self.nodes[1].end
    }

    pub fn grey_end(&self) -> i64 {
        self.nodes[1].grey_end
    }

    /// The leaf from which on the white tasks below a node give its end.
    fn first_below(&self, mut node: usize) -> usize {
        let width = self.nodes.len() / 2;
        while node < width {
            node = 2 * node + usize::from(self.nodes[node].end == self.nodes[2 * node + 1].end);
        }
        node - width
    }

    pub fn first(&self) -> usize {
        self.first_below(1)
    }

    /// The grey leaf that gives the grey end, which must be after the white one, and the leaf from which on it does so.
    pub fn culprit(&self) -> (usize, usize) {
        let width = self.nodes.len() / 2;
        let mut node = 1;
        while node < width {
            let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
            if self.nodes[node].grey_end == right.grey_end {
                node = 2 * node + 1;
            } else if self.nodes[node].grey_end == left.grey_end + right.length {
                node *= 2;
            } else {
                return (self.longest_grey(2 * node + 1), self.first_below(2 * node));
            }
        }
        (node - width, node - width)
    }

    fn longest_grey(&self, mut node: usize) -> usize {
        let width = self.nodes.len() / 2;
        while node < width {
            let is_right =
                self.nodes[node].grey_length == self.nodes[2 * node].length + self.nodes[2 * node + 1].grey_length;
            node = 2 * node + usize::from(is_right);
        }
        node - width
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_names_the_grey_task_that_ends_the_set_latest() {
        let mut theta = Theta::default();
        let leaves = [
            (Colour::White, 0, 2),
            (Colour::White, 5, 4),
            (Colour::Grey, 6, 1),
            (Colour::Grey, 6, 3),
            (Colour::White, 7, 2),
        ];
        theta.fill(leaves.into_iter());
        assert_eq!((theta.end(), theta.first(), theta.grey_end(), theta.culprit()), (11, 1, 14, (3, 1)));
        theta.set(1, Colour::Gone, 5, 4);
        assert_eq!((theta.end(), theta.first(), theta.grey_end(), theta.culprit()), (9, 4, 11, (3, 3)));
    }
}
