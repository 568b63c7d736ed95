//! Chooses the drift and the steps that explain a series at the least cost in deviance.

use super::regression::{Drift, Regression};
use super::series::{Series, SHORTEST_REGIME};
use crate::error::Result;
use crate::job::Job;
use rayon::prelude::*;

/// How far the errors' correlation goes from its least value to 1.
const CORRELATIONS: [f64; 7] = [0.0, 0.25, 0.45, 0.6, 0.75, 0.9, 0.98];
pub const MOST_CORRELATION: f64 = 0.98;
const DEGREES: [usize; 9] = [0, 1, 2, 3, 5, 7, 10, 14, 20];
const MOST_WAVES: f64 = 20.0;
const MOST_STEPS: usize = 40;

/// The price of each column of drift.
const COLUMN_PRICE: f64 = 3.0;

/// Where links persist, the heading of the density is so noisy that a few steps look like any
/// quick drift. There, drift beyond a parabola pays this as well, so that steps get the doubt.
const QUICK_DRIFT_PRICE: f64 = 14.0;

pub struct Choice<'a> {
    pub fit: Regression<'a>,
    /// The deviance that its steps gain on the best model with none, with all but one paid for.
    pub gain: f64,
}

pub fn choose<'a>(series: &'a Series, job: &Job) -> Result<Choice<'a>> {
    let count = series.points.len();
    // Steps up and down would pass for a wave in so noisy a series as the heading.
    let waves = (!series.is_heading()).then(|| best_waves(series));
    let wavy = waves.into_iter().flat_map(|waves| (0..=2).map(move |degree| (degree, Some(waves))));
    let plain = DEGREES.map(|degree| (degree, None));
    let shapes = plain.into_iter().chain(wavy);
    let shapes: Vec<_> = shapes.filter(|x| x.0 + x.1.map_or(0, |_| 3) <= count / 4).collect();
    let best_with = |extra: &f64| {
        let least = series.least_correlation;
        let correlation = (least + extra * (1.0 - least)).min(MOST_CORRELATION);
        let (mut stepless, mut fits) = (f64::INFINITY, Vec::new());
        for &(degree, waves) in &shapes {
            job.check()?;
            let fit = Regression::new(series, Drift { correlation, degree, waves });
            stepless = stepless.min(cost(&fit));
            fits.push(grow(fit));
        }
        fits.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        Ok((cheapest(fits.into_iter().take(2).map(polish)), stepless))
    };
    let fits = CORRELATIONS.par_iter().map(best_with).collect::<Result<Vec<_>>>()?;
    let stepless = fits.iter().map(|x| x.1).fold(f64::INFINITY, f64::min);
    let fit = cheapest(fits.into_iter().map(|x| x.0));
    Ok(Choice { gain: stepless - cost(&fit) + step_price(count), fit })
}

fn cheapest<'a>(fits: impl IntoIterator<Item = Regression<'a>>) -> Regression<'a> {
    fits.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there is always a fit")
}

/// Schwarz's price for a height and a date.
fn step_price(points: usize) -> f64 {
    2.0 * (points as f64).ln()
}

fn cost(fit: &Regression) -> f64 {
    let (count, Drift { correlation, degree, waves }) = (fit.residuals.len(), fit.drift);
    let quick = correlation > fit.series.least_correlation || degree > 2;
    let wave_price = waves.map_or(0.0, |_| 3.0 * COLUMN_PRICE);
    count as f64 * fit.variance().ln() - (1.0 - correlation.powi(2)).ln()
        + fit.steps.len() as f64 * step_price(count)
        + degree as f64 * COLUMN_PRICE
        + wave_price
        + if quick && fit.series.is_heading() { QUICK_DRIFT_PRICE } else { 0.0 }
}

/// How often the sine wave that fits best repeats.
fn best_waves(series: &Series) -> f64 {
    let most = MOST_WAVES.min(series.points.len() as f64 / 6.0).max(1.5);
    let fits = (15..=(10.0 * most) as usize).map(|tenths| {
        let waves = Some(tenths as f64 / 10.0);
        Regression::new(series, Drift { correlation: series.least_correlation, degree: 1, waves })
    });
    cheapest(fits).drift.waves.unwrap_or(most)
}

/// The points at which a step would leave every regime long enough.
pub fn open_points<'a>(fit: &'a Regression) -> impl Iterator<Item = usize> + 'a {
    (SHORTEST_REGIME..(fit.residuals.len() + 1).saturating_sub(SHORTEST_REGIME))
        .filter(|&k| fit.steps.iter().all(|&step| step.abs_diff(k) >= SHORTEST_REGIME))
}

fn best_step(fit: &Regression) -> Option<usize> {
    let scores = fit.step_scores();
    open_points(fit).max_by(|&a, &b| scores[a].abs().total_cmp(&scores[b].abs()))
}

pub fn all_but(steps: &[usize], index: usize) -> impl Iterator<Item = usize> + '_ {
    steps.iter().enumerate().filter(move |x| x.0 != index).map(|x| *x.1)
}

/// Adds steps greedily. It looks three past the best so far, since steps can pay only together.
fn grow(mut fit: Regression) -> Regression {
    let mut best = fit.clone();
    while fit.steps.len() < MOST_STEPS.min(best.steps.len() + 3) && fit.degrees_of_freedom() > 4.0 {
        let Some(step) = best_step(&fit) else { break };
        fit = fit.with_steps([step]);
        if cost(&fit) < cost(&best) {
            best = fit.clone();
        }
    }
    best
}

/// Moves or drops one step at a time, for as long as that pays.
fn polish(mut fit: Regression) -> Regression {
    let stepless = Regression::new(fit.series, fit.drift);
    let mut index = 0;
    while index < fit.steps.len() {
        let dropped = stepless.clone().with_steps(all_but(&fit.steps, index));
        let moved = dropped.clone().with_steps(best_step(&dropped));
        let other = cheapest([dropped, moved]);
        (fit, index) = if cost(&other) < cost(&fit) - 1e-6 { (other, 0) } else { (fit, index + 1) };
    }
    fit
}
