//! Exact random draws, a slice at a time: a SIMD implementation, and a plain scalar one to test it
//! by.

pub(crate) mod elementary;
mod inverse_gaussian;
mod plain;
mod polya_gamma;
mod rejection;
mod simd;
mod stream;
mod truncated_normal;

use crate::lanes::Lanes;
use plain::Plain;
use simd::Vectorised;

/// Densities proportional to exp(−precision·x²/2 + linear·x − rate·(distance from x to [low,
/// high])).
#[derive(Default)]
pub struct Conditionals {
    pub precision: Vec<f64>,
    pub linear: Vec<f64>,
    pub rate: Vec<f64>,
    pub low: Vec<f64>,
    pub high: Vec<f64>,
}

/// Every slice holds whole rows of `LANES` values.
pub trait Draws: Send {
    type Isa: pulp::Simd;

    fn new(isa: Self::Isa) -> Self;
    fn isa(&self) -> Self::Isa;
    /// eˣ, for x up to about 700.
    fn exp(x: Lanes<Self::Isa>) -> Lanes<Self::Isa>;
    /// ln x, for a normal positive x.
    fn ln(x: Lanes<Self::Isa>) -> Lanes<Self::Isa>;

    fn reseed(&mut self, seed: u64);
    /// Strictly between 0 and 1.
    fn uniform(&mut self, out: &mut [f64]);
    fn normal(&mut self, out: &mut [f64]);
    /// PG(1, z).
    fn polya_gamma(&mut self, z: &[f64], out: &mut [f64]);
    /// 1/X for an inverse Gaussian X of mean 1/z and shape 1. z may be 0.
    fn reciprocal_inverse_gaussian(&mut self, z: &[f64], out: &mut [f64]);
    /// Z − a for a standard normal Z kept to [a, a + width], where 2a + width ≥ 0.
    fn truncated_normal_excess(&mut self, a: &[f64], width: &[f64], out: &mut [f64]);
    /// The three-part mixture of truncated normals.
    fn conditional(&mut self, of: &Conditionals, out: &mut [f64]);
}

/// Work that can be done with either implementation.
pub trait WithDraws {
    type Output;

    fn run<D: Draws>(self, isa: D::Isa) -> Self::Output;
}

/// Does `work` with the best instructions that this processor has, or with the scalar version.
pub fn dispatch<W: WithDraws>(simd: bool, work: W) -> W::Output {
    struct Tuned<W>(W);

    impl<W: WithDraws> pulp::WithSimd for Tuned<W> {
        type Output = W::Output;

        fn with_simd<S: pulp::Simd>(self, isa: S) -> W::Output {
            self.0.run::<Vectorised<S>>(isa)
        }
    }

    if simd {
        pulp::Arch::new().dispatch(Tuned(work))
    } else {
        work.run::<Plain>(pulp::Scalar::new())
    }
}

/// The mean of `repeats` draws of PG(1, z) at each z.
pub fn polya_gamma_means(z: &[f64], repeats: usize, simd: bool) -> Vec<f64> {
    struct Means<'a>(&'a [f64], usize);

    impl WithDraws for Means<'_> {
        type Output = Vec<f64>;

        fn run<D: Draws>(self, isa: D::Isa) -> Vec<f64> {
            let (Self(z, repeats), mut draws) = (self, D::new(isa));
            let (mut sums, mut drawn) = (vec![0.0; z.len()], vec![0.0; z.len()]);
            for _ in 0..repeats {
                draws.polya_gamma(z, &mut drawn);
                sums.iter_mut().zip(&drawn).for_each(|(sum, x)| *sum += x);
            }
            sums.into_iter().map(|sum| sum / repeats as f64).collect()
        }
    }

    dispatch(simd, Means(z, repeats))
}

/// A standard normal that depends on the seed and the `key` alone.
pub fn keyed_normal(seed: u64, key: u64) -> f64 {
    use rand::{Rng, SeedableRng};
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(derive_seed(seed, &[key]));
    rng.sample(rand_distr::StandardNormal)
}

/// The seed of the stream that the `keys` identify (the finaliser of SplitMix64, chained).
pub fn derive_seed(seed: u64, keys: &[u64]) -> u64 {
    keys.iter().fold(seed, |state, &key| {
        let mix = |x: u64| {
            let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            x ^ x >> 31
        };
        mix(mix(state.wrapping_add(0x9e37_79b9_7f4a_7c15)) ^ key)
    })
}
