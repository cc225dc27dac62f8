//! Stops and the ways between them, as plain data. Routes begin and end at stop 0, the depot.

/// The cost of a way that does not exist, and of leaving out a stop that must be made. Thousands of them fit in a sum.
pub(crate) const FORBIDDEN: i64 = 1 << 48;

/// A number for each ordered pair of stops.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matrix<T> {
    size: usize,
    cells: Vec<T>,
}

impl<T: Copy> Matrix<T> {
    pub fn new(size: usize, value: T) -> Self {
        Self { size, cells: vec![value; size * size] }
    }

    #[inline]
    pub fn get(&self, from: usize, to: usize) -> T {
        self.cells[from * self.size + to]
    }

    pub fn set(&mut self, from: usize, to: usize, value: T) {
        self.cells[from * self.size + to] = value;
    }

    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.cells[..])
    }
}

/// Something that accumulates along a route, such as a load or the time. It is 0 on leaving the depot, grows by a step
/// on each way, is raised to the least value of the stop, and must not pass the greatest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub steps: Matrix<i64>,
    pub least: Vec<i64>,
    pub most: Vec<i64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub costs: Matrix<i64>,
    /// For each stop, the cost of leaving it out.
    pub penalties: Vec<i64>,
    pub quantities: Vec<Quantity>,
    pub fewest_routes: usize,
    pub most_routes: usize,
}

impl Network {
    /// With the depot.
    pub fn stops(&self) -> usize {
        self.penalties.len()
    }

    /// Whether any way costs more than another.
    pub fn is_priced(&self) -> bool {
        self.costs.cells().iter().any(|&cost| cost != 0 && cost != FORBIDDEN)
    }

    /// Whether it asks for one round trip through all stops, and nothing else.
    pub fn is_tour(&self) -> bool {
        self.most_routes == 1 && self.quantities.is_empty() && self.penalties[1..].iter().all(|&cost| cost == FORBIDDEN)
    }

    pub fn memory(&self) -> usize {
        self.costs.memory() * (1 + self.quantities.len())
    }
}
