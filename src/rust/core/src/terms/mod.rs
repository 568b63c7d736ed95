//! The second stage: a ridge logistic regression of each period's links on the fused model's
//! forecast of that period and on network terms computed from earlier periods only.
//! `vignette("methods")` has the equations.

mod adjacency;
mod baseline;
mod calibration;
mod covariates;
mod derivatives;
mod design;
mod dynamics;
mod jackknife;
mod logistic;
mod memory;
mod predict;
mod reach;
mod rows;
mod sizes;
mod top;

pub use baseline::averages;
pub use calibration::Calibration;
pub use covariates::{Covariate, Factor, PairValues, Reading, MOST_COLUMNS};
pub use design::Terms;
pub use dynamics::{Dynamics, Evolving};
pub use jackknife::Jackknife;
pub use predict::{logits, term_values};
pub use top::top_pairs;

use crate::error::Result;
use crate::job::Job;
use crate::network::{Network, Pairs, Presence, Tabulation};
use crate::weights::Series;
use ndarray::{Array1, ArrayView2};
use rayon::prelude::*;

/// Which groups of built-in terms to use.
#[derive(Clone, Copy, Default)]
pub struct Groups {
    pub memory: bool,
    pub delrecip: bool,
    /// The last period's link alone, and its reverse alone.
    pub last_link: bool,
    pub last_reverse: bool,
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

/// All that is known after the first `periods` periods, beside the network itself.
pub struct Origin<'a> {
    pub periods: usize,
    /// If the fused forecast is among the terms.
    pub base: Option<Base<'a>>,
    /// For each season, the earlier periods at the phase of the one forecast, from 1 and in order.
    pub alike: Vec<&'a [i32]>,
    /// One for each of the covariates.
    pub readings: Vec<Reading<'a>>,
}

/// A network, arranged for computing terms at any origin.
pub struct Past<'a> {
    network: Network<'a>,
    table: Tabulation,
    presence: Presence,
    groups: Groups,
    /// The past weights, if they are a group of terms.
    weights: Option<Series>,
    covariates: Vec<Covariate<'a>>,
}

impl<'a> Past<'a> {
    pub fn new(
        network: Network<'a>,
        groups: Groups,
        weights: Option<Series>,
        covariates: Vec<Covariate<'a>>,
    ) -> Self {
        let (table, presence) = (Tabulation::new(&network, false), Presence::new(&network));
        Self { network, table, presence, groups, weights, covariates }
    }
}

/// Which links a regression is of.
#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    Nothing,
    /// Those that were observed in the origin's last period.
    Observed,
    /// Those seen in none, or in all, of the periods between the origin and the target.
    Quiet,
    Linked,
}

pub struct Training<'a, 'o> {
    pub origins: &'a [Origin<'o>],
    /// The period that each origin forecasts, from 1.
    pub targets: &'a [i32],
    pub given: Given,
    /// How much each origin counts, at most 1.
    pub importance: &'a [f64],
    /// About how many rows of each kind to draw from an origin that counts in full, at most.
    pub rows_per_kind: usize,
    /// The precision of the normal prior on every coefficient, and on each period's intercept.
    pub ridge: f64,
    pub intercept_precision: f64,
    pub seed: u64,
    /// Coefficients and periods' intercepts near the minimum, if any are known.
    pub start: Option<(&'a [f64], &'a [f64])>,
    /// How far to move the built-in coefficients back toward the start, if at all.
    pub retreat: Option<Retreat>,
    /// Whether to find the coefficients' variance.
    pub jackknife: bool,
}

/// At most a `share` of the way, and no further than raises the loss by so many standard `errors`,
/// which come from its variation between periods.
#[derive(Clone, Copy)]
pub struct Retreat {
    pub share: f64,
    pub errors: f64,
}

impl Retreat {
    fn from(
        self,
        point: &logistic::Point,
        precision: f64,
        start: &[f64],
        names: &[String],
    ) -> Vec<f64> {
        let back =
            |k: usize| (start[k] - point.coefficients[k]) * f64::from(names[k] != "covariate");
        let back: Array1<f64> = (0..names.len()).map(back).collect();
        let whole_rise = 0.5 * back.dot(&point.total.hessian.dot(&back));
        let periods = point.periods.iter().zip(&point.intercepts);
        let squares: f64 =
            periods.map(|(x, &own)| x.profiled(own, precision).gradient.dot(&back).powi(2)).sum();
        let share = self.share.min(self.errors * squares.sqrt() / whole_rise);
        point.coefficients.iter().zip(back).map(|(own, back)| own + share * back).collect()
    }
}

pub struct Regression {
    pub names: Vec<String>,
    pub coefficients: Vec<f64>,
    pub calibration: Calibration,
    /// Each period's random intercept.
    pub intercepts: Vec<f64>,
    /// The penalised log loss at the minimum.
    pub loss: f64,
    pub jackknife: Option<Jackknife>,
    pub rows: usize,
    /// How many links those rows stand for.
    pub cases: f64,
    pub converged: bool,
}

/// Differences in density would confound the terms' effects, so each period has its own intercept.
/// Advances `job` by one unit per origin and one per Newton step.
pub fn train(past: &Past, training: &Training, job: &Job) -> Result<Regression> {
    let drawn = (0..training.origins.len()).into_par_iter().with_max_len(1).map(|k| {
        let terms = Terms::new(past, &training.origins[k]);
        let rows = rows::draw(
            &terms,
            training.targets[k] as usize - 1,
            training.importance[k],
            training,
            job,
        )?;
        job.advance(1).map(|()| (rows, terms.names()))
    });
    let (periods, mut names): (Vec<_>, Vec<_>) =
        drawn.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let names = names.swap_remove(0);
    // The prior is centred on the fused forecast as it is, so scant data leave that unchanged.
    let prior: Vec<f64> = names.iter().map(|name| f64::from(name == "fused")).collect();
    let Training { ridge, intercept_precision, .. } = *training;
    let objective =
        logistic::Objective { periods: &periods, prior: &prior, ridge, intercept_precision, job };
    let (point, converged) = objective.minimise(training.start)?;
    let coefficients = match (training.retreat, training.start) {
        (Some(retreat), Some((start, _))) if start.len() == names.len() => {
            retreat.from(&point, intercept_precision, start, &names)
        }
        _ => point.coefficients.clone(),
    };
    let calibration = calibration::calibrate(&periods, training.importance, &coefficients);
    let jackknife = || jackknife::jackknife(&objective, &point, past.network.nodes);
    Ok(Regression {
        jackknife: training.jackknife.then(jackknife).transpose()?,
        names,
        coefficients,
        intercepts: point.intercepts,
        loss: point.total.loss,
        rows: objective.rows(),
        cases: periods
            .iter()
            .zip(training.importance)
            .map(|(x, w)| x.multiplicities.iter().sum::<f64>() / w)
            .sum(),
        converged,
        calibration,
    })
}
