//! Strongly connected components (Tarjan's algorithm, without recursion).

pub(crate) struct Graph {
    nodes: usize,
    edges: Vec<(u32, u32)>,
}

/// Components are numbered so that no edge leads to a higher one.
#[derive(Default)]
pub(crate) struct Components {
    of: Vec<u32>,
    cyclic: Vec<bool>,
    /// The nodes, ordered by component.
    order: Vec<u32>,
}

const UNSEEN: u32 = u32::MAX;

impl Graph {
    pub fn new(nodes: usize) -> Self {
        Self { nodes, edges: Vec::new() }
    }

    /// Notes that one node depends on another.
    pub fn add(&mut self, from: usize, to: usize) {
        self.edges.push((from as u32, to as u32));
    }

    pub fn components(&self) -> Components {
        // The edges of each node form a list, in the order in which they were added.
        let (mut first, mut next) = (vec![UNSEEN; self.nodes], vec![UNSEEN; self.edges.len()]);
        for (edge, &(from, _)) in self.edges.iter().enumerate().rev() {
            next[edge] = std::mem::replace(&mut first[from as usize], edge as u32);
        }
        let mut found = Components { of: vec![UNSEEN; self.nodes], ..Components::default() };
        let (mut low, mut open, mut path) = (vec![UNSEEN; self.nodes], Vec::new(), Vec::new());
        for root in 0..self.nodes {
            let mut entered = Some(root).filter(|&root| low[root] == UNSEEN);
            loop {
                if let Some(node) = entered.take() {
                    low[node] = open.len() as u32;
                    path.push((node, open.len()));
                    open.push(node as u32);
                }
                let Some(&(node, depth)) = path.last() else { break };
                if let Some(&(_, target)) = self.edges.get(first[node] as usize) {
                    let target = target as usize;
                    if low[target] == UNSEEN {
                        entered = Some(target);
                        continue;
                    }
                    if found.of[target] == UNSEEN {
                        low[node] = low[node].min(low[target]);
                    }
                    first[node] = next[first[node] as usize];
                    continue;
                }
                path.pop();
                if low[node] as usize == depth {
                    open[depth..].iter().for_each(|&member| found.of[member as usize] = found.cyclic.len() as u32);
                    found.cyclic.push(open.len() > depth + 1);
                    found.order.extend(open.drain(depth..));
                }
            }
        }
        for &(node, _) in self.edges.iter().filter(|edge| edge.0 == edge.1) {
            found.cyclic[found.of[node as usize] as usize] = true;
        }
        found
    }
}

impl Components {
    pub fn of(&self, node: usize) -> usize {
        self.of[node] as usize
    }

    pub fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of(node)]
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
