//! Strongly connected components (Tarjan's algorithm, without recursion).

use super::limits::Buffer;

pub(crate) struct Graph {
    /// The edges of each node form a list, in the order in which they were added: its first and its last edge.
    ends: Buffer<(u32, u32)>,
    /// The target of each edge, and the next in its list.
    edges: Buffer<(u32, u32)>,
}

/// A search for components that can be taken step by step.
pub(crate) struct Tarjan {
    graph: Graph,
    found: Components,
    low: Buffer<u32>,
    open: Buffer<u32>,
    /// The nodes that are being visited, each with its place in `open` and whether it depends on itself.
    path: Buffer<(u32, u32, bool)>,
    root: usize,
}

/// Components are numbered so that no edge leads to a higher one.
#[derive(Default)]
pub(crate) struct Components {
    of: Buffer<u32>,
    cyclic: Buffer<bool>,
    /// The nodes, ordered by component.
    order: Buffer<u32>,
}

const UNSEEN: u32 = u32::MAX;

impl Graph {
    pub fn new(nodes: usize) -> Self {
        Self { ends: Buffer::filled((UNSEEN, UNSEEN), nodes), edges: Buffer::default() }
    }

    /// Notes that one node depends on another.
    pub fn add(&mut self, from: usize, to: usize) {
        let (edge, (first, last)) = (self.edges.len() as u32, &mut self.ends[from]);
        *self.edges.get_mut(*last as usize).map_or(first, |last| &mut last.1) = edge;
        *last = edge;
        self.edges.push((to as u32, UNSEEN));
    }

    pub fn components(self) -> Components {
        let mut tarjan = Tarjan::new(self);
        while tarjan.step() {}
        tarjan.finish()
    }
}

impl Tarjan {
    pub fn new(graph: Graph) -> Self {
        let nodes = graph.ends.len();
        let found = Components { of: Buffer::filled(UNSEEN, nodes), ..Components::default() };
        Self {
            graph,
            found,
            low: Buffer::filled(UNSEEN, nodes),
            open: Buffer::default(),
            path: Buffer::default(),
            root: 0,
        }
    }

    /// Tells whether there is more to do.
    pub fn step(&mut self) -> bool {
        let Some((node, depth, is_loop)) = self.path.last_mut() else {
            if self.low.get(self.root) == Some(&UNSEEN) {
                self.enter(self.root);
            }
            self.root += 1;
            return self.root <= self.low.len();
        };
        let (node, depth) = (*node as usize, *depth as usize);
        match self.graph.edges.get(self.graph.ends[node].0 as usize) {
            Some(&(target, _)) if self.low[target as usize] == UNSEEN => self.enter(target as usize),
            Some(&(target, next)) => {
                if self.found.of[target as usize] == UNSEEN {
                    self.low[node] = self.low[node].min(self.low[target as usize]);
                }
                *is_loop |= target as usize == node;
                self.graph.ends[node].0 = next;
            }
            None => {
                if self.low[node] as usize == depth {
                    let Components { of, cyclic, order } = &mut self.found;
                    self.open[depth..].iter().for_each(|&member| of[member as usize] = cyclic.len() as u32);
                    cyclic.push(*is_loop || self.open.len() > depth + 1);
                    order.extend(self.open.drain(depth..));
                }
                self.path.pop();
            }
        }
        true
    }

    fn enter(&mut self, node: usize) {
        self.low[node] = self.open.len() as u32;
        self.path.push((node as u32, self.low[node], false));
        self.open.push(node as u32);
    }

    /// To be called after the last step.
    pub fn finish(self) -> Components {
        self.found
    }
}

impl Components {
    pub fn of(&self, node: usize) -> usize {
        self.of[node] as usize
    }

    pub fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of(node)]
    }

    /// All nodes, ordered by component.
    pub fn nodes(&self) -> &[u32] {
        &self.order
    }

    /// The nodes of each component, from the lowest up.
    pub fn members(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.order.chunk_by(|&left, &right| self.of[left as usize] == self.of[right as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::Graph;

    #[test]
    fn finds_cycles_in_dependency_order() {
        let mut graph = Graph::new(6);
        [(0, 1), (1, 2), (2, 0), (2, 3), (4, 4), (4, 0), (5, 3)].into_iter().for_each(|(from, to)| graph.add(from, to));
        let components = graph.components();
        assert_eq!(components.members().collect::<Vec<_>>(), [&[3][..], &[0, 1, 2], &[4], &[5]]);
        assert_eq!(
            (0..6).map(|node| components.is_cyclic(node)).collect::<Vec<_>>(),
            [true, true, true, false, true, false]
        );
    }
}
