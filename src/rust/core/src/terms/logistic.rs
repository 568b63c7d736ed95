//! Weighted ridge logistic regression with a random intercept for each period, by
//! Newton's method with step halving.

use super::derivatives::{Derivatives, Effort};
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::linear::solve;
use ndarray::ArrayView1;
use rayon::prelude::*;

const MAX_STEPS: usize = 100;
/// The first steps are taken on about this many rows, where there are several times as many.
const ROUGH_ROWS: usize = 30_000;
/// Below this squared Newton decrement a step hardly changes the Hessian, which is then reused.
const SMALL_GAIN: f64 = 10.0;

/// The objective at one value of the coefficients and of the periods' intercepts.
pub struct Point {
    pub coefficients: Vec<f64>,
    pub intercepts: Vec<f64>,
    /// Of each period's likelihood.
    pub periods: Vec<Derivatives>,
    /// Of the whole objective, with the intercepts profiled out.
    pub total: Derivatives,
}

pub struct Objective<'a> {
    pub periods: &'a [Rows],
    /// The coefficients' prior mean.
    pub prior: &'a [f64],
    pub ridge: f64,
    pub intercept_precision: f64,
    pub job: &'a Job,
}

impl Objective<'_> {
    pub fn rows(&self) -> usize {
        self.periods.iter().map(|rows| rows.multiplicities.len()).sum()
    }

    /// With a point `nearby`, its Hessians are reused.
    fn at(
        &self,
        coefficients: Vec<f64>,
        intercepts: Vec<f64>,
        thinning: usize,
        nearby: Option<&Point>,
    ) -> Result<Point> {
        let (width, effort) = (coefficients.len(), Effort { thinning, hessian: nearby.is_none() });
        let of_period = |k: usize| {
            let mut own = Derivatives::of(&self.periods[k], &coefficients, intercepts[k], effort);
            if let Some(point) = nearby {
                own.hessian.assign(&point.periods[k].hessian);
            }
            self.job.check().map(|()| own)
        };
        let periods = (0..intercepts.len()).into_par_iter().with_max_len(1).map(of_period);
        let periods = periods.collect::<Result<Vec<_>>>()?;
        let profiled = periods
            .iter()
            .zip(&intercepts)
            .map(|(x, &intercept)| x.profiled(intercept, self.intercept_precision));
        let mut total = profiled.fold(Derivatives::zero(width), |sum, period| sum.plus(&period));
        for k in 0..width {
            let departure = coefficients[k] - self.prior[k];
            total.loss += 0.5 * self.ridge * departure * departure;
            total.gradient[k] += self.ridge * departure;
            total.hessian[[k, k]] += self.ridge;
        }
        Ok(Point { coefficients, intercepts, periods, total })
    }

    /// The same point, with Hessians of its own.
    pub fn exactly_at(&self, point: &Point) -> Result<Point> {
        self.at(point.coefficients.clone(), point.intercepts.clone(), 1, None)
    }

    /// A better point, or `None` at the minimum. `gain` is the last squared Newton decrement.
    fn improve(&self, point: &Point, thinning: usize, gain: &mut f64) -> Result<Option<Point>> {
        if !point.total.loss.is_finite() {
            return Err(Error::Numerical("the loss of the network terms was not finite"));
        }
        let step = solve(point.total.hessian.clone(), point.total.gradient.clone())?;
        let along = |values: ArrayView1<f64>| step.dot(&values);
        let mut expected = along(point.total.gradient.view());
        let intercept_step = |(period, intercept): (&Derivatives, &f64)| {
            let (slope, curvature) = (
                period.gradient[0] + self.intercept_precision * intercept,
                period.hessian[[0, 0]] + self.intercept_precision,
            );
            expected += slope * slope / curvature;
            (slope - along(period.hessian.row(0))) / curvature
        };
        let intercept_steps: Vec<f64> =
            point.periods.iter().zip(&point.intercepts).map(intercept_step).collect();
        let close = expected < SMALL_GAIN && expected < 0.25 * std::mem::replace(gain, expected);
        let enough = if thinning > 1 { SMALL_GAIN } else { 1e-4 };
        for length in (0..30).map(|halvings| 0.5f64.powi(halvings)).filter(|_| expected > enough) {
            let moved = |values: &[f64], steps: &[f64]| {
                values.iter().zip(steps).map(|(x, s)| x - length * s).collect()
            };
            let (coefficients, intercepts) = (
                moved(&point.coefficients, &step.to_vec()),
                moved(&point.intercepts, &intercept_steps),
            );
            let trial = self.at(coefficients, intercepts, thinning, close.then_some(point))?;
            if trial.total.loss < point.total.loss {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    fn descend(&self, mut point: Point, thinning: usize) -> Result<(Point, bool)> {
        let mut gain = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            let Some(better) = self.improve(&point, thinning, &mut gain)? else {
                return Ok((point, true));
            };
            point = better;
            self.job.advance(usize::from(thinning == 1))?;
        }
        Ok((point, false))
    }

    /// The minimum, and whether it was reached. A `start` of another width is passed over.
    pub fn minimise(&self, start: Option<(&[f64], &[f64])>) -> Result<(Point, bool)> {
        let start = start.filter(|(coefficients, _)| coefficients.len() == self.prior.len());
        let mut coefficients = start.map_or(self.prior, |start| start.0).to_vec();
        let mut intercepts = start.map_or(Vec::new(), |start| start.1.to_vec());
        let thinning = if intercepts.is_empty() { self.rows() / ROUGH_ROWS } else { 1 };
        intercepts.resize(self.periods.len(), 0.0);
        if thinning > 2 {
            let start = self.at(coefficients, intercepts, thinning, None)?;
            Point { coefficients, intercepts, .. } = self.descend(start, thinning)?.0;
        }
        self.descend(self.at(coefficients, intercepts, 1, None)?, 1)
    }
}
