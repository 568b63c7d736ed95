//! Markov chain Monte Carlo: advances one chain, or a subset (*shard*) of its pairs, by a number of
//! sweeps. `vignette("methods")` has the equations and the references.
//!
//! Every block has a fresh random stream in every sweep, determined by the seed, the block and the
//! sweep. So the draws depend neither on threads nor on how the pairs or the sweeps are split over
//! calls.

mod block;
mod chain;
mod likelihood;
mod penalty;
mod start;
mod summaries;
mod sweep;
mod transport;

pub use penalty::Penalty;
pub use start::Start;

use crate::draws::{dispatch, Draws, WithDraws};
use crate::error::Result;
use crate::job::Job;
use crate::network::Histories;
use crate::prior::GammaPrior;
use ndarray::Array3;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Method {
    Ffbs,
    Direct,
}

/// Arrays over the shard's pairs. The first three hold each pair's `K` paths in turn, `forecast`
/// its two probabilities, and `starts` its own start. An empty one stands for θ₀ or for zeros.
#[derive(Default, PartialEq, Debug)]
pub struct Arrays<T> {
    pub theta: T,
    pub sums: T,
    pub squares: T,
    pub forecast: T,
    pub starts: T,
}

/// The inputs that are needed to sample λ.
#[derive(Clone, Copy)]
pub struct FreeLambda<'a> {
    pub prior: GammaPrior,
    /// From `ep::likelihood_sites`, for all the histories.
    pub guide: &'a Array3<f64>,
}

pub struct Request<'a, const K: usize> {
    pub histories: Histories<'a>,
    pub periods: usize,
    /// The history of each of the shard's pairs, from 1.
    pub pairs: &'a [i32],
    /// How many pairs each stands for in `Output::changes`.
    pub counts: &'a [f64],
    /// How many pairs come before the shard. Unless the shard holds all the pairs, this is a
    /// multiple of `LANES`, and λ is fixed.
    pub skipped: usize,
    pub method: Method,
    pub simd: bool,
    pub start: Start<K>,
    /// `None` keeps λ fixed.
    pub free: Option<FreeLambda<'a>>,
    pub seed: u64,
    /// Sweeps are numbered from the beginning of the chain, not of the call.
    pub sweeps: Range<u64>,
    /// Before this sweep, the paths are drawn by FFBS and λ stays fixed.
    pub settled_from: u64,
    /// The first sweep after the warm-up.
    pub kept_from: u64,
    /// Every `thinning`-th kept sweep adds to `Output::last_theta`.
    pub thinning: u64,
    /// Places in the shard of the pairs whose every draw is kept.
    pub monitored: &'a [usize],
    pub penalty: Penalty,
    pub arrays: Arrays<&'a [f64]>,
}

#[derive(PartialEq, Debug)]
pub struct Output {
    pub penalty: Penalty,
    pub arrays: Arrays<Vec<f64>>,
    /// For each period, the number of large steps over the kept sweeps and the observed pairs.
    pub changes: Vec<f64>,
    pub lambda: Vec<f64>,
    /// By kept sweep, monitored pair, coordinate and period.
    pub monitored: Vec<f64>,
    /// The last period's values by thinned sweep, pair and coordinate.
    pub last_theta: Vec<f64>,
}

/// Advances `job` by one unit per sweep.
pub fn advance<const K: usize>(request: &Request<K>, job: &Job) -> Result<Output> {
    struct Advance<'a, const K: usize>(&'a Request<'a, K>, &'a Job);

    impl<const K: usize> WithDraws for Advance<'_, K> {
        type Output = Result<Output>;

        fn run<D: Draws>(self, isa: D::Isa) -> Result<Output> {
            chain::run::<K, D>(isa, self.0, self.1)
        }
    }

    dispatch(request.simd, Advance::<K>(request, job))
}
