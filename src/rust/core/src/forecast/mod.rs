//! The second stage: a ridge logistic regression of each period's links on the fused model's
//! forecast of that period and on network terms computed from earlier periods only.
//! `vignettes/terms.Rmd` has the equations and the reasons for the constants.

mod adjacency;
mod baseline;
mod calibration;
mod derivatives;
mod jackknife;
mod logistic;
mod memory;
mod predict;
mod reach;
mod rows;
mod sizes;
mod terms;
mod top;

pub use baseline::averages;
pub use calibration::Calibration;
pub use jackknife::Jackknife;
pub use predict::{term_values, weighted_terms};
pub use terms::Terms;
pub use top::top_pairs;

use crate::error::Result;
use crate::job::Job;
use crate::network::{Network, Pairs, Presence, Tabulation};
use crate::weights::Series;
use ndarray::ArrayView2;
use rayon::prelude::*;

/// The prior precision of a period's level, which is a random intercept on the logit scale.
const LEVEL_PRECISION: f64 = 1.0;

/// Which groups of built-in terms to use.
#[derive(Clone, Copy)]
pub struct Groups {
    pub memory: bool,
    pub reciprocity: bool,
    pub sender: bool,
    pub receiver: bool,
    pub partners: bool,
    pub walks: bool,
}

/// The fused model's forecast.
pub struct Base<'a> {
    pub pairs: Pairs<'a>,
    /// For each pair, the probabilities of i → j and j → i.
    pub listed: ArrayView2<'a, f64>,
    /// Any other pair's forecast depends only on the number of periods with both nodes present.
    pub shared: &'a [i32],
    pub quiet: ArrayView2<'a, f64>,
}

pub enum Covariate<'a> {
    Sender(&'a [f64]),
    Receiver(&'a [f64]),
    Sum(&'a [f64]),
    Difference(&'a [f64]),
    Match(&'a [f64]),
    Pair(PairValues<'a>),
}

pub struct PairValues<'a> {
    /// Sorted ordered pairs, and their values.
    pub pairs: Pairs<'a>,
    pub values: &'a [f64],
    /// The value of any other pair of nodes that are `known`. The pairs of other nodes have 0.
    pub usual: f64,
    pub known: &'a [i32],
}

/// All that is known after the first `periods` periods, beside the network itself.
pub struct Origin<'a> {
    pub periods: usize,
    pub base: Base<'a>,
    /// For each season, the earlier periods at the phase of the one forecast, from 1 and in order.
    pub alike: Vec<&'a [i32]>,
    pub covariates: Vec<Covariate<'a>>,
}

/// A network, arranged for computing terms at any origin.
pub struct Past<'a> {
    network: Network<'a>,
    table: Tabulation,
    presence: Presence,
    groups: Groups,
    /// The past weights, if they are a group of terms.
    weights: Option<Series>,
}

impl<'a> Past<'a> {
    pub fn new(network: Network<'a>, groups: Groups, weights: Option<Series>) -> Self {
        let (table, presence) = (Tabulation::new(&network, false), Presence::new(&network));
        Self { network, table, presence, groups, weights }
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
    /// Coefficients and levels near the minimum, if any are known.
    pub start: Option<(&'a [f64], &'a [f64])>,
    /// Whether to find the coefficients' variance.
    pub jackknife: bool,
}

pub struct Regression {
    pub names: Vec<String>,
    pub coefficients: Vec<f64>,
    pub calibration: Calibration,
    /// Each period's random intercept.
    pub levels: Vec<f64>,
    /// The penalised log loss at the minimum.
    pub loss: f64,
    pub jackknife: Option<Jackknife>,
    pub rows: usize,
    pub converged: bool,
}

/// Differences in density would confound the terms' effects, so each period has its own intercept.
/// Advances `job` by one unit per origin and one per Newton step.
pub fn train(past: &Past, training: &Training, job: &Job) -> Result<Regression> {
    let origins = training.origins.par_iter().zip(training.weights).with_max_len(1);
    let drawn = origins.map(|(origin, &weight)| {
        let terms = Terms::new(past, origin);
        let rows = rows::draw(&terms, weight, training, job)?;
        job.advance(1).map(|()| (rows, terms.names()))
    });
    let (periods, mut names): (Vec<_>, Vec<_>) =
        drawn.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let (names, ridge) = (names.swap_remove(0), training.ridge);
    let objective =
        logistic::Objective { periods: &periods, ridge, level_precision: LEVEL_PRECISION, job };
    let (point, converged) = match training.start {
        Some((coefficients, levels)) => objective.minimise_from(coefficients, levels)?,
        None => objective.minimise(names.len())?,
    };
    let calibration = calibration::calibrate(&periods, training.weights, &point.coefficients);
    let jackknife = || jackknife::jackknife(&objective, &point, past.network.nodes);
    Ok(Regression {
        jackknife: training.jackknife.then(jackknife).transpose()?,
        names,
        coefficients: point.coefficients,
        levels: point.levels,
        loss: point.total.loss,
        rows: objective.rows(),
        converged,
        calibration,
    })
}
