//! Forecasts of one series: a weighted average of robust exponential smoothers, whose weights
//! follow their recent errors (Yang 2004; Kolassa 2011). `vignette("methods")` has the equations.

mod cycle;
mod settings;
mod smoother;

pub use cycle::find_cycle;

use crate::error::Result;
use crate::job::Job;
use rayon::prelude::*;
use settings::LOSS_HALF_LIFE;
use smoother::Smoother;
use std::collections::VecDeque;

/// A season's phase in each period of a series, and in the period that is forecast.
pub struct Season<'a> {
    pub length: usize,
    pub past: &'a [usize],
    pub ahead: usize,
}

/// The smoothers' discounted absolute errors at one lead.
struct Losses {
    sums: Vec<f64>,
    priors: Vec<f64>,
    count: f64,
    lead: usize,
}

impl Losses {
    /// A smoother that had no forecast is charged the error of the average, so it neither gains nor
    /// loses (Chernov and Vovk 2009).
    fn add(&mut self, value: f64, forecasts: &[f64], average: f64) {
        let kept = 0.5f64.powf(LOSS_HALF_LIFE.recip());
        self.count = kept * self.count + 1.0;
        for (sum, &forecast) in self.sums.iter_mut().zip(forecasts) {
            *sum = kept * *sum + (value - if forecast.is_nan() { average } else { forecast }).abs();
        }
    }

    /// The weights are the likelihoods of Laplace errors. Errors further ahead overlap, so they
    /// count for less.
    fn average(&self, forecasts: &[f64]) -> f64 {
        let known = || (0..forecasts.len()).filter(|&k| !forecasts[k].is_nan());
        let least = known().map(|k| self.sums[k]).fold(f64::INFINITY, f64::min);
        let power = self.count / (self.lead as f64).sqrt();
        let likelihood = |sum: f64| if sum == least { 1.0 } else { (least / sum).powf(power) };
        // Summing departures from one forecast keeps a constant series exact.
        let first = known().next().map_or(f64::NAN, |k| forecasts[k]);
        let (total, weights) = known().fold((0.0, 0.0), |(total, weights), k| {
            let weight = self.priors[k] * likelihood(self.sums[k]);
            (total + weight * (forecasts[k] - first), weights + weight)
        });
        first + total / weights
    }
}

/// The forecast of each period from `lead` periods before it, and then that of the period `horizon`
/// after the last. NaN stands for a missing value, and for no forecast.
fn forecast(values: &[f64], seasons: &[Season], lead: usize, horizon: usize) -> Vec<f64> {
    let constant = vec![0; values.len()];
    let none = Season { length: 1, past: &constant, ahead: 0 };
    let mut bank: Vec<(&Season, Smoother)> = std::iter::once(&none)
        .chain(seasons)
        .flat_map(|season| Smoother::bank(season.length, horizon).map(move |one| (season, one)))
        .collect();
    let priors = bank.iter().map(|(_, one)| one.prior()).collect();
    let mut losses = Losses { sums: vec![0.0; bank.len()], priors, count: 0.0, lead };
    let (mut past, mut pending) = (vec![f64::NAN; values.len()], VecDeque::<Vec<f64>>::new());
    for (period, &value) in values.iter().enumerate() {
        let due = if period >= lead { pending.pop_front() } else { None };
        if let Some(forecasts) = due.filter(|_| !(value + past[period]).is_nan()) {
            losses.add(value, &forecasts, past[period]);
        }
        bank.iter_mut().for_each(|(season, one)| one.update(value, season.past[period]));
        if let Some(average) = past.get_mut(period + lead) {
            let each = bank.iter().map(|(season, one)| one.at(lead, season.past[period + lead]));
            let forecasts: Vec<f64> = each.collect();
            *average = losses.average(&forecasts);
            pending.push_back(forecasts);
        }
    }
    let last: Vec<f64> = bank.iter().map(|(season, one)| one.at(horizon, season.ahead)).collect();
    past.push(losses.average(&last));
    past
}

/// The forecasts of each series in turn, where `values` has `periods` for each.
pub fn forecast_each(
    values: &[f64],
    periods: usize,
    seasons: &[Season],
    lead: usize,
    horizon: usize,
    job: &Job,
) -> Result<Vec<f64>> {
    let one = |values| job.check().map(|()| forecast(values, seasons, lead, horizon));
    Ok(values.par_chunks(periods).map(one).collect::<Result<Vec<_>>>()?.concat())
}
