//! Strength common neighbours (shared partners), and a Katz index truncated to walks of two to four
//! steps on the degree-normalised network.
//!
//! Both are products of sparse matrices. For a few receivers, each value is an inner product of a
//! vector from the sender and one from the receiver; for many, the sender's whole row is computed.

use super::adjacency::{Spread, Strengths};

/// What each step of a walk keeps, and what is added to a node's strength before dividing by it.
/// Longer walks count for less, and each further step would cost a matrix product.
const DAMPING: f64 = 0.8;
const STRENGTH_FLOOR: f64 = 0.05;
/// Walks use every pair while nodes times pairs is within the first limit, or the two-step walks
/// from an average node are within the second. Beyond both, the lightest pairs are left out.
const WHOLE_WORK: usize = 25_000_000;
const TWO_STEP_WALKS: usize = 200;

pub type Strength = (f64, (usize, usize));

pub struct Partners(Strengths);

pub struct PartnersOf {
    own: Spread,
    shared: Spread,
    is_spread: bool,
}

impl PartnersOf {
    pub fn new(nodes: usize) -> Self {
        Self { own: Spread::new(nodes), shared: Spread::new(nodes), is_spread: false }
    }

    /// Every node with a shared partner, after a `reach` of all the nodes.
    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.shared.nodes()
    }
}

impl Partners {
    pub fn new(nodes: usize, strengths: &[Strength]) -> Self {
        Self(Strengths::new(nodes, strengths.iter().copied()))
    }

    pub fn reach(&self, sender: usize, receivers: usize, of: &mut PartnersOf) {
        of.own.set(self.0.of(sender));
        of.shared.clear();
        of.is_spread = self.0.cost(&of.own) * self.0.nodes() <= receivers * self.0.ends();
        if of.is_spread {
            self.0.add_product(&of.own, &mut of.shared);
        }
    }

    #[inline]
    pub fn value(&self, of: &PartnersOf, receiver: usize) -> f64 {
        if of.is_spread {
            of.shared.at(receiver)
        } else {
            self.0.row_times(receiver, &of.own)
        }
    }
}

pub struct Walks {
    steps: Strengths,
    two_step_walks: usize,
}

/// The sender's walks of one step, of up to two, and if `is_spread`, of up to three.
pub struct WalksOf {
    one: Spread,
    two: Spread,
    three: Spread,
    is_spread: bool,
}

impl WalksOf {
    pub fn new(nodes: usize) -> Self {
        let spread = || Spread::new(nodes);
        Self { one: spread(), two: spread(), three: spread(), is_spread: false }
    }
}

impl Walks {
    pub fn new(nodes: usize, strengths: &[Strength]) -> Self {
        let mut steps: Vec<Strength> =
            strengths.iter().map(|&(s, ends)| (s.sqrt(), ends)).collect();
        let mut sums = vec![STRENGTH_FLOOR; nodes];
        for &(root, (i, j)) in &steps {
            sums[i] += root;
            sums[j] += root;
        }
        steps.iter_mut().for_each(|(w, (i, j))| *w *= DAMPING / (sums[*i] * sums[*j]).sqrt());
        let lightest = heaviest_left_out(nodes, &steps);
        let steps = Strengths::new(nodes, steps.iter().copied().filter(|&(w, _)| w > lightest));
        let walks: usize = (0..nodes).map(|node| steps.degree(node).pow(2)).sum();
        Self { steps, two_step_walks: walks / nodes }
    }

    pub fn reach(&self, sender: usize, receivers: usize, of: &mut WalksOf) {
        of.one.set(self.steps.of(sender));
        of.two.set(self.steps.of(sender));
        self.steps.add_product(&of.one, &mut of.two);
        of.is_spread = receivers >= self.steps.nodes()
            || self.steps.cost(&of.two) <= receivers * self.two_step_walks;
        if of.is_spread {
            of.three.set(self.steps.of(sender));
            self.steps.add_product(&of.two, &mut of.three);
        }
    }

    #[inline]
    pub fn value(&self, of: &WalksOf, receiver: usize) -> f64 {
        if of.is_spread {
            return self.steps.row_times(receiver, &of.three);
        }
        let up_to_three = |node| of.one.at(node) + self.steps.row_times(node, &of.two);
        self.steps.of(receiver).map(|(node, strength)| strength * up_to_three(node)).sum()
    }

    /// Every `value` at once, after a `reach` of all the nodes.
    pub fn all_values(&self, of: &WalksOf, values: &mut Spread) {
        values.clear();
        self.steps.add_product(&of.three, values);
    }
}

/// The strength at and below which pairs are left out of the walks.
fn heaviest_left_out(nodes: usize, steps: &[Strength]) -> f64 {
    let passes_limits = |steps: &[Strength]| {
        let (mut degrees, mut walks) = (vec![0; nodes], 0);
        steps.iter().enumerate().position(|(count, &(_, (i, j)))| {
            walks += 2 * (degrees[i] + degrees[j] + 1);
            degrees[i] += 1;
            degrees[j] += 1;
            count * nodes > WHOLE_WORK && walks > TWO_STEP_WALKS * nodes
        })
    };
    if passes_limits(steps).is_none() {
        return 0.0;
    }
    let mut steps = steps.to_vec();
    // No more pairs than this can be within the limits, since degrees are at best equal.
    let most = (WHOLE_WORK / nodes).max(nodes * (TWO_STEP_WALKS as f64).sqrt() as usize) + 2;
    let heavier = |a: &Strength, b: &Strength| b.0.total_cmp(&a.0);
    if steps.len() > most {
        steps.select_nth_unstable_by(most, heavier);
        steps.truncate(most);
    }
    steps.sort_unstable_by(heavier);
    passes_limits(&steps).map_or(0.0, |first| steps[first].0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use ndarray::Array2;
    use rand::{Rng, SeedableRng};

    fn random_pairs(nodes: usize, count: usize, seed: u64) -> Vec<Strength> {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let ends = (0..count).map(|_| (rng.gen_range(0..nodes), rng.gen_range(0..nodes)));
        let ends: std::collections::BTreeSet<_> = ends.filter(|(i, j)| i < j).collect();
        ends.into_iter().map(|ends| (rng.gen::<f64>(), ends)).collect()
    }

    #[test]
    fn both_ways_of_reaching_equal_dense_products() {
        const NODES: usize = 60;
        for (seed, count) in [40, 200, 3000].into_iter().enumerate() {
            let pairs = random_pairs(NODES, count, seed as u64);
            let mut strengths = Array2::zeros((NODES, NODES));
            pairs.iter().for_each(|&(s, (i, j))| (strengths[[i, j]], strengths[[j, i]]) = (s, s));
            let roots = strengths.mapv(f64::sqrt);
            let sums = roots.sum_axis(ndarray::Axis(0)) + 0.05;
            let step = Array2::from_shape_fn((NODES, NODES), |(i, j)| {
                0.8 * roots[[i, j]] / (sums[i] * sums[j]).sqrt()
            });
            let (shared, two) = (strengths.dot(&strengths), step.dot(&step));
            let walked = &two + two.dot(&step) + two.dot(&two);
            let (partners, walks) = (Partners::new(NODES, &pairs), Walks::new(NODES, &pairs));
            let (mut near, mut far) = (PartnersOf::new(NODES), WalksOf::new(NODES));
            let mut all = Spread::new(NODES);
            for (i, receivers) in (0..NODES).flat_map(|i| [(i, 0), (i, NODES)]) {
                partners.reach(i, receivers, &mut near);
                walks.reach(i, receivers, &mut far);
                walks.all_values(&far, &mut all);
                for j in 0..NODES {
                    assert!((partners.value(&near, j) - shared[[i, j]]).abs() < 1e-12);
                    assert!((walks.value(&far, j) - walked[[i, j]]).abs() < 1e-12);
                    assert!(receivers == 0 || (all.at(j) - walked[[i, j]]).abs() < 1e-12);
                }
            }
        }
    }

    #[test]
    fn a_large_network_keeps_as_many_pairs_as_the_limit_allows() {
        let walks = Walks::new(3000, &random_pairs(3000, 200_000, 1));
        assert!((TWO_STEP_WALKS - 2..=TWO_STEP_WALKS).contains(&walks.two_step_walks));
    }
}
