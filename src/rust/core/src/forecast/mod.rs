//! The second stage: a logistic regression of each period's links on the fused model's forecast of
//! that period and on network terms computed from earlier periods only.

mod adjacency;
mod derivatives;
mod logistic;
mod memory;
mod predict;
mod rows;
mod terms;

pub use logistic::Regression;
pub use predict::{term_values, top_pairs, weighted_terms};
pub use terms::Terms;

use crate::error::Result;
use crate::job::Job;
use crate::network::{Network, Pairs, Presence, Tabulation};
use ndarray::ArrayView2;

/// Which groups of built-in terms to use.
#[derive(Clone, Copy)]
pub struct Groups {
    pub memory: bool,
    pub reciprocity: bool,
    pub sender: bool,
    pub receiver: bool,
    pub partners: bool,
}

/// The fused model's forecast.
pub struct Base<'a> {
    pub pairs: Pairs<'a>,
    /// For each pair, the probabilities of i → j and j → i.
    pub listed: ArrayView2<'a, f64>,
    /// Any other pair is known by how many periods its nodes have shared.
    pub shared: &'a [i32],
    pub quiet: ArrayView2<'a, f64>,
}

pub enum Covariate<'a> {
    Sender(&'a [f64]),
    Receiver(&'a [f64]),
    Sum(&'a [f64]),
    Difference(&'a [f64]),
    Match(&'a [f64]),
    /// Sorted ordered pairs and their values. Other pairs have 0.
    Pair(Pairs<'a>, &'a [f64]),
}

/// All that is known after the first `periods` periods, beside the network itself.
pub struct Origin<'a> {
    pub periods: usize,
    pub base: Base<'a>,
    pub covariates: Vec<Covariate<'a>>,
}

/// A network, arranged for computing terms at any origin.
pub struct Past<'a> {
    network: Network<'a>,
    table: Tabulation,
    presence: Presence,
    groups: Groups,
}

impl<'a> Past<'a> {
    pub fn new(network: Network<'a>, groups: Groups) -> Self {
        let (table, presence) = (Tabulation::new(&network, false), Presence::new(&network));
        Self { network, table, presence, groups }
    }
}

pub struct Training<'a, 'o> {
    /// Each is followed by a period of the network.
    pub origins: &'a [Origin<'o>],
    /// How much each origin's period counts.
    pub weights: &'a [f64],
    /// About how many rows of each kind to draw in a period, at most.
    pub rows_per_kind: usize,
    /// The precision of the normal prior on every coefficient.
    pub ridge: f64,
    pub seed: u64,
}

/// Advances `job` by one unit per origin and one per Newton step.
pub fn train(past: &Past, training: &Training, job: &Job) -> Result<Regression> {
    let periods = training.origins.iter().zip(training.weights).map(|(origin, &weight)| {
        let rows = rows::draw(&Terms::new(past, origin), weight, training, job)?;
        job.advance(1).map(|()| rows)
    });
    let periods = periods.collect::<Result<Vec<_>>>()?;
    logistic::fit(&periods, Terms::new(past, &training.origins[0]).names(), training.ridge, job)
}
