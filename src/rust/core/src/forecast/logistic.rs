//! Weighted logistic regression with a normal prior, by Newton's method.

use super::derivatives::Derivatives;
use super::rows::Rows;
use crate::error::{ensure, Result};
use crate::job::Job;
use ndarray::{s, Array1, Array2, ArrayView1};
use rayon::prelude::*;

/// The prior is centred on the fused forecast as it is, so scant data leave that unchanged.
const FUSED_TERM: usize = 1;
/// The prior precision of a period's own level.
const LEVEL_PRECISION: f64 = 1.0;
const MAX_STEPS: usize = 100;

pub struct Regression {
    pub names: Vec<String>,
    pub coefficients: Vec<f64>,
    /// The intercept and slope that turn the coefficients' logit into the forecast's.
    pub calibration: Vec<f64>,
    /// For each period, at the solution: the loss's gradient, and its Hessian.
    pub gradients: Vec<f64>,
    pub hessians: Vec<f64>,
    pub rows: usize,
    pub converged: bool,
}

/// The objective at one value of the coefficients and of the periods' levels.
struct Point {
    coefficients: Vec<f64>,
    levels: Vec<f64>,
    /// Of each period's likelihood.
    periods: Vec<Derivatives>,
    profiled: Vec<Derivatives>,
    total: Derivatives,
}

struct Objective<'a> {
    periods: &'a [Vec<Rows>],
    ridge: f64,
    level_precision: f64,
    job: &'a Job,
}

impl Objective<'_> {
    fn at(&self, coefficients: Vec<f64>, levels: Vec<f64>) -> Result<Point> {
        let width = coefficients.len();
        let of_period = |(parts, &level): (&Vec<Rows>, &f64)| {
            let pass = |rows| Derivatives::of(rows, &coefficients, level);
            self.job.check()?;
            Ok(parts.iter().map(pass).fold(Derivatives::zero(width), |sum, part| sum.plus(&part)))
        };
        let periods =
            self.periods.par_iter().zip(&levels).map(of_period).collect::<Result<Vec<_>>>()?;
        let profiled: Vec<_> = periods
            .iter()
            .zip(&levels)
            .map(|(period, &level)| period.profiled(level, self.level_precision))
            .collect();
        let mut total = profiled.iter().fold(Derivatives::zero(width), Derivatives::plus);
        for k in 0..width {
            let departure = coefficients[k] - f64::from(k == FUSED_TERM);
            total.loss += 0.5 * self.ridge * departure * departure;
            total.gradient[k] += self.ridge * departure;
            total.hessian[[k, k]] += self.ridge;
        }
        Ok(Point { coefficients, levels, periods, profiled, total })
    }

    /// A better point, or `None` at the minimum.
    fn improve(&self, point: &Point) -> Result<Option<Point>> {
        ensure(point.total.loss.is_finite(), "terms")?;
        let step = solve_positive(point.total.hessian.clone(), point.total.gradient.clone());
        let along = |values: ArrayView1<f64>| step.dot(&values);
        let mut expected = along(point.total.gradient.view());
        let level_step = |(period, level): (&Derivatives, &f64)| {
            let (slope, curvature) = (
                period.gradient[0] + self.level_precision * level,
                period.hessian[[0, 0]] + self.level_precision,
            );
            expected += slope * slope / curvature;
            (slope - along(period.hessian.row(0))) / curvature
        };
        let level_steps: Vec<f64> =
            point.periods.iter().zip(&point.levels).map(level_step).collect();
        for length in (0..30).map(|halvings| 0.5f64.powi(halvings)).filter(|_| expected > 1e-4) {
            let moved = |values: &[f64], steps: &[f64]| {
                values.iter().zip(steps).map(|(x, s)| x - length * s).collect()
            };
            let trial = self.at(
                moved(&point.coefficients, &step.to_vec()),
                moved(&point.levels, &level_steps),
            )?;
            if trial.total.loss < point.total.loss {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    /// The minimum, and whether it was reached.
    fn minimise(&self, width: usize) -> Result<(Point, bool)> {
        let start = (0..width).map(|k| f64::from(k == FUSED_TERM)).collect();
        let mut point = self.at(start, vec![0.0; self.periods.len()])?;
        for _ in 0..MAX_STEPS {
            let Some(better) = self.improve(&point)? else { return Ok((point, true)) };
            point = better;
            self.job.advance(1)?;
        }
        Ok((point, false))
    }
}

/// Busy and idle periods would distort the terms' effects, so each period has a level of its own.
/// The next period's level is unknown, so the result is then rescaled to fit without them.
pub fn fit(periods: &[Vec<Rows>], names: Vec<String>, ridge: f64, job: &Job) -> Result<Regression> {
    let objective = Objective { periods, ridge, level_precision: LEVEL_PRECISION, job };
    let (point, converged) = objective.minimise(names.len())?;
    let logit = |row: &[f32]| {
        row.iter().zip(&point.coefficients).map(|(&x, b)| f64::from(x) * b).sum::<f64>()
    };
    let logit_rows = |rows: &Rows| {
        let logits = rows.values.chunks(names.len()).map(logit);
        let values = logits.flat_map(|logit| [1.0, logit as f32]).collect();
        Rows { values, linked: rows.linked.clone(), weights: rows.weights.clone() }
    };
    let logits: Vec<Vec<Rows>> =
        periods.par_iter().map(|parts| parts.iter().map(logit_rows).collect()).collect();
    let (scale, rescaled) =
        Objective { periods: &logits, level_precision: 1e15, ..objective }.minimise(2)?;
    Ok(Regression {
        names,
        coefficients: point.coefficients,
        calibration: scale.coefficients,
        gradients: point.profiled.iter().flat_map(|period| period.gradient.clone()).collect(),
        hessians: point.profiled.into_iter().flat_map(|period| period.hessian).collect(),
        rows: periods.iter().flatten().map(|rows| rows.weights.len()).sum(),
        converged: converged && rescaled,
    })
}

/// Gaussian elimination, which needs no pivoting on a positive definite matrix.
fn solve_positive(mut matrix: Array2<f64>, mut right: Array1<f64>) -> Array1<f64> {
    for pivot in 0..right.len() {
        let pivot_row = matrix.slice(s![pivot, pivot..]).to_owned();
        for r in (0..right.len()).filter(|&r| r != pivot) {
            let factor = matrix[[r, pivot]] / pivot_row[0];
            matrix.slice_mut(s![r, pivot..]).scaled_add(-factor, &pivot_row);
            right[r] -= factor * right[pivot];
        }
    }
    right / matrix.diag()
}
