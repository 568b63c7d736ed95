//! Tests a step against the noise that the rest of its series' model leaves.

use super::regression::{Drift, Regression};
use super::series::Series;
use super::steps::{all_but, open_points, MOST_CORRELATION};
use super::{tails, PLAUSIBLE};
use std::ops::RangeInclusive;

/// The noise is measured again within this many points of a step, in case it is larger there.
const NEIGHBOURHOOD: usize = 15;

/// A model that can be laid on any series of the same periods.
pub struct Shape {
    drift: Drift,
    /// The period of each step's first point, in order.
    pub steps: Vec<usize>,
}

pub struct Test {
    pub height: f64,
    /// The step's score, and the weights on the periods that give it.
    pub score: f64,
    pub contrast: Vec<f64>,
    pub log_p: f64,
    /// The periods that could be the first of the new regime.
    pub plausible: RangeInclusive<usize>,
}

impl Shape {
    pub fn of(fit: &Regression) -> Self {
        let mut steps: Vec<_> = fit.steps.iter().map(|&k| fit.series.points[k].period).collect();
        steps.sort_unstable();
        Self { drift: fit.drift, steps }
    }

    fn points(&self, series: &Series) -> Vec<usize> {
        self.steps.iter().map(|&period| series.point_at(period)).collect()
    }

    /// The drift alone, under the larger of the chosen correlation and that of the residuals.
    fn stepless<'a>(&self, series: &'a Series) -> Regression<'a> {
        let plain = Regression::new(series, Drift { correlation: 0.0, ..self.drift });
        let plain = plain.with_steps(self.points(series));
        let (left, count) = (&plain.residuals, series.points.len() as f64);
        let lagged: f64 = left.iter().zip(left.iter().skip(1)).map(|(a, b)| a * b).sum();
        let seen = lagged / left.dot(left).max(f64::MIN_POSITIVE);
        // Each fitted column takes some correlation out of the residuals.
        let unbiased = seen + (plain.columns() as f64 * (1.0 + seen) + 2.0 * seen) / count;
        let correlation = unbiased.clamp(self.drift.correlation, MOST_CORRELATION);
        Regression::new(series, Drift { correlation, ..self.drift })
    }

    /// Tests one step given the others, if the series has points on both sides of it.
    pub fn test(&self, series: &Series, index: usize) -> Option<Test> {
        let (steps, count) = (self.points(series), series.points.len());
        let step = steps[index];
        if step == 0 || step >= count || !series.can_step() {
            return None;
        }
        let without = self.stepless(series).with_steps(all_but(&steps, index));
        let (scores, height) = (without.step_scores(), without.step_height(step));
        let with = without.with_steps([step]);
        let (score, variance) = (scores[step], local_variance(&with, step));
        let fits = |&k: &usize| score.powi(2) - scores[k].powi(2) < PLAUSIBLE * variance;
        let first = (1..step).rev().take_while(fits).last().unwrap_or(step);
        let last = (step..count).take_while(fits).last().unwrap_or(step);
        // Real noise has heavy tails, which a step that rests on few points does not average away.
        // These degrees of freedom match an excess kurtosis of 3 in each point.
        let freedom = with.degrees_of_freedom().min(4.0 + 2.0 * with.points_behind_last_column());
        Some(Test {
            height,
            score,
            contrast: series.by_period(with.last_contrast()),
            log_p: tails::student(score / variance.sqrt(), freedom),
            plausible: series.points[first - 1].period + 1..=series.points[last].period,
        })
    }

    /// The period and the log p-value of each further step that could be taken.
    pub fn further_steps(&self, series: &Series) -> Vec<(usize, f64)> {
        let fit = self.stepless(series).with_steps(self.points(series));
        let (scores, freedom) = (fit.step_scores(), fit.degrees_of_freedom());
        let test = |k: usize| tails::student(scores[k] / local_variance(&fit, k).sqrt(), freedom);
        open_points(&fit).map(|k| (series.points[k].period, test(k))).collect()
    }
}

fn local_variance(fit: &Regression, point: usize) -> f64 {
    let count = fit.residuals.len();
    let near = point.saturating_sub(NEIGHBOURHOOD)..count.min(point + NEIGHBOURHOOD);
    let mean = near.clone().map(|k| fit.residuals[k].powi(2)).sum::<f64>() / near.len() as f64;
    fit.variance().max(mean * count as f64 / fit.degrees_of_freedom().max(1.0))
}
