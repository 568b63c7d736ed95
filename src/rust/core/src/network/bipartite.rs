//! Whether links are bipartite, by union-find on the graph's bipartite double cover.

use super::Network;

impl Network<'_> {
    /// The number of pairs in a spanning forest of all periods' links, whatever their direction, or
    /// `None` if they have a cycle of odd length.
    pub fn bipartite_forest_size(&self) -> Option<usize> {
        // Items 2i and 2i + 1 stand for node i on the one side and on the other.
        let mut parents: Vec<usize> = (0..2 * self.nodes).collect();
        let mut size = 0;
        for (&from, &to) in self.links.from.iter().zip(self.links.to) {
            let (i, j) = (2 * (from as usize - 1), 2 * (to as usize - 1));
            let [a, a_other, b, b_other] = [i, i + 1, j, j + 1].map(|k| root(&mut parents, k));
            if a == b {
                return None;
            }
            if a != b_other {
                parents[a] = b_other;
                parents[a_other] = b;
                size += 1;
            }
        }
        Some(size)
    }
}

fn root(parents: &mut [usize], mut item: usize) -> usize {
    while parents[item] != item {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    item
}
