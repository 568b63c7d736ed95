//! The log-likelihood of a block's paths.

use super::block::Block;
use crate::draws::Draws;
use crate::lanes::{rows, Lanes, LANES};

#[inline(never)]
pub fn log_likelihood<const K: usize, D: Draws>(
    isa: D::Isa,
    block: &Block<K>,
    theta: &[Vec<f64>; K],
) -> Lanes<D::Isa> {
    // A period's partition function, scaled by its largest term, is at most 4. So this many can be
    // multiplied before a logarithm is needed.
    const PERIODS_PER_LOG: usize = 256;
    vectorised!(isa, {
        let (mut sum, mut product) = (Lanes::splat(isa, 0.0), Lanes::splat(isa, 1.0));
        for at in rows(block.periods() * LANES) {
            let a = Lanes::load(isa, &theta[0], at + LANES);
            let (top, scaled) = if K == 1 {
                (a.max(0.0), D::exp(-a.abs()) + 1.0)
            } else {
                let b = Lanes::load(isa, &theta[1 % K], at + LANES);
                let both = a + b + Lanes::load(isa, &theta[2 % K], at + LANES);
                let (left, right) = (a.max(0.0), b.max(both));
                let top = left.max(right);
                let lesser = D::exp(a.min(0.0) - top) + D::exp(b.min(both) - top);
                (top, lesser + D::exp(-(left - right).abs()) + 1.0)
            };
            let observed = Lanes::load_bytes(isa, &block.signs[0], at).abs();
            product = product * observed.if_below(0.5, 1.0, scaled);
            sum = sum - observed * top;
            for r in 0..K {
                let statistic = Lanes::load_bytes(isa, &block.signs[r], at).max(0.0);
                sum = statistic.mul_add(Lanes::load(isa, &theta[r], at + LANES), sum);
            }
            if (at / LANES + 1) % PERIODS_PER_LOG == 0 {
                (sum, product) = (sum - D::ln(product), product.all(1.0));
            }
        }
        sum - D::ln(product)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draws::{dispatch, WithDraws};
    use crate::model::{dot, moments, statistics, UNOBSERVED};
    use rand::{Rng, SeedableRng};

    struct LogLikelihood<'a>(&'a Block<3>);

    impl WithDraws for LogLikelihood<'_> {
        type Output = f64;

        fn run<D: Draws>(self, isa: D::Isa) -> f64 {
            log_likelihood::<3, D>(isa, self.0, &self.0.theta).total(self.0.pairs)
        }
    }

    #[test]
    fn the_likelihood_on_lanes_equals_the_models() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for spread in [0.01, 3.0, 900.0] {
            let (mut block, mut plain) = (Block::new(0, &[0; 11], 1500, [0.0; 3]), 0.0);
            for (period, lane) in (0..1500).flat_map(|t| (0..11).map(move |lane| (t, lane))) {
                let (state, theta) =
                    (rng.gen_range(0..5), [0; 3].map(|_| rng.gen_range(-spread..spread)));
                block.observe(lane, period..period + 1, state);
                (0..3).for_each(|r| block.theta[r][(period + 1) * LANES + lane] = theta[r]);
                if state != UNOBSERVED {
                    plain += dot(&theta, &statistics(state)) - moments(&theta).log_partition();
                }
            }
            for simd in [true, false] {
                assert!((dispatch(simd, LogLikelihood(&block)) / plain - 1.0).abs() < 1e-12);
            }
        }
    }
}
