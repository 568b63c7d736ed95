//! Adjacency lists in compressed sparse row form, and their products with sparse vectors.

pub struct Adjacency<T> {
    starts: Vec<usize>,
    /// The other node and the pair's value.
    entries: Vec<(u32, T)>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// `pairs` holds each pair's value and its nodes.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (T, (usize, usize))> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        for (_, (i, j)) in pairs.clone() {
            starts[i + 1] += 1;
            starts[j + 1] += 1;
        }
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, T::default()); starts[nodes]]);
        for (value, (i, j)) in pairs {
            for (node, other) in [(i, j), (j, i)] {
                entries[next[node]] = (other as u32, value);
                next[node] += 1;
            }
        }
        Self { starts, entries }
    }

    pub fn of(&self, node: usize) -> impl Iterator<Item = (usize, T)> + '_ {
        let entries = &self.entries[self.starts[node]..self.starts[node + 1]];
        entries.iter().map(|&(other, value)| (other as usize, value))
    }

    pub fn degree(&self, node: usize) -> usize {
        self.starts[node + 1] - self.starts[node]
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Twice the number of pairs.
    pub fn ends(&self) -> usize {
        self.entries.len()
    }
}

/// A symmetric matrix of positive strengths.
pub type Strengths = Adjacency<f64>;

impl Strengths {
    /// One element of the product with `vector`.
    #[inline]
    pub fn row_times(&self, node: usize, vector: &Spread) -> f64 {
        self.of(node).map(|(other, strength)| strength * vector.values[other]).sum()
    }

    /// How many strengths the product with `vector` reads.
    pub fn cost(&self, vector: &Spread) -> usize {
        vector.nodes().map(|node| self.degree(node)).sum()
    }

    /// Adds the product with `vector` to `sum`.
    pub fn add_product(&self, vector: &Spread, sum: &mut Spread) {
        // Reading every row is several times quicker, strength for strength, than scattering.
        if 3 * self.cost(vector) > self.ends() + self.nodes() {
            return (0..self.nodes()).for_each(|node| sum.add(node, self.row_times(node, vector)));
        }
        for node in vector.nodes() {
            let value = vector.values[node];
            self.of(node).for_each(|(other, strength)| sum.add(other, strength * value));
        }
    }
}

/// A vector over the nodes that knows which of its elements are positive.
pub struct Spread {
    values: Vec<f64>,
    positive: Vec<u32>,
}

impl Spread {
    pub fn new(nodes: usize) -> Self {
        Self { values: vec![0.0; nodes], positive: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, node: usize, value: f64) {
        if self.values[node] == 0.0 && value > 0.0 {
            self.positive.push(node as u32);
        }
        self.values[node] += value;
    }

    #[inline]
    pub fn at(&self, node: usize) -> f64 {
        self.values[node]
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.positive.iter().map(|&node| node as usize)
    }

    pub fn set(&mut self, values: impl Iterator<Item = (usize, f64)>) {
        self.clear();
        values.for_each(|(node, value)| self.add(node, value));
    }

    pub fn clear(&mut self) {
        self.positive.drain(..).for_each(|node| self.values[node as usize] = 0.0);
    }
}
