//! A move that lets λ mix: it scales every path's wiggles about a coarse outline at once.
//!
//! Given the paths, λ is known almost exactly, so the conjugate draw alone crawls. The data say
//! little about the wiggles, so scaling them is often accepted, and λ then follows. The outline
//! joins θ₀ and a few evenly spaced periods, the anchors, by straight lines. The move leaves the
//! anchors alone, so it is linear with determinant scale^(periods − anchors) on each path.

use super::block::Block;
use crate::draws::Draws;
use crate::lanes::{rows, Lanes, LANES};
use pulp::Simd;

#[derive(Clone, Copy)]
pub struct Stretch {
    pub scale: f64,
    pub anchors: usize,
}

/// What the move would do, summed over pairs.
#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub log_likelihood_gain: f64,
    /// The sum of the absolute steps, before and after.
    pub variation: [f64; 2],
}

impl Effect {
    pub fn plus(self, other: Self) -> Self {
        Self {
            log_likelihood_gain: self.log_likelihood_gain + other.log_likelihood_gain,
            variation: [0, 1].map(|k| self.variation[k] + other.variation[k]),
        }
    }
}

impl Stretch {
    #[inline(always)]
    fn apply_to_path<S: Simd>(self, isa: S, path: &mut [f64]) {
        let periods = path.len() / LANES - 1;
        for piece in 0..self.anchors.max(1) {
            // With no anchor the outline stays at θ₀, to beyond the last period.
            let (first, last) = match self.anchors {
                0 => (0, periods + 1),
                anchors => (piece * periods / anchors, (piece + 1) * periods / anchors),
            };
            let mut outline = Lanes::load(isa, path, first * LANES);
            let end = Lanes::load(isa, path, last % (periods + 1) * LANES);
            let slope = (end - outline) / (last - first) as f64;
            for at in (first + 1..last).map(|t| t * LANES) {
                outline = outline + slope;
                (Lanes::load(isa, path, at) - outline).mul_add(self.scale, outline).store(path, at);
            }
        }
    }

    pub fn apply<const K: usize, S: Simd>(self, isa: S, theta: &mut [Vec<f64>; K]) {
        vectorised!(isa, {
            for path in theta {
                self.apply_to_path(isa, path);
            }
        });
    }

    /// `trial` is space for the stretched paths.
    pub fn effect<const K: usize, D: Draws>(
        self,
        isa: D::Isa,
        block: &Block<K>,
        trial: &mut [Vec<f64>; K],
    ) -> Effect {
        trial.clone_from(&block.theta);
        self.apply(isa, trial);
        let [before, after] =
            [&block.theta, &*trial].map(|theta| log_likelihood::<K, D>(isa, block, theta));
        Effect {
            log_likelihood_gain: after - before,
            variation: [&block.theta, &*trial].map(|theta| variation(isa, theta, block.pairs)),
        }
    }
}

fn variation<S: Simd>(isa: S, paths: &[Vec<f64>], pairs: usize) -> f64 {
    vectorised!(isa, {
        let mut sum = Lanes::splat(isa, 0.0);
        for path in paths {
            for at in rows(path.len() - LANES) {
                sum = sum + (Lanes::load(isa, path, at + LANES) - Lanes::load(isa, path, at)).abs();
            }
        }
        sum.total(pairs)
    })
}

fn log_likelihood<const K: usize, D: Draws>(
    isa: D::Isa,
    block: &Block<K>,
    theta: &[Vec<f64>; K],
) -> f64 {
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
        (sum - D::ln(product)).total(block.pairs)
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
            log_likelihood::<3, D>(isa, self.0, &self.0.theta)
        }
    }

    #[test]
    fn the_likelihood_on_lanes_equals_the_models() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for spread in [0.01, 3.0, 900.0] {
            let (mut block, mut plain) = (Block::new(0, 11, 1500, [0.0; 3]), 0.0);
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
