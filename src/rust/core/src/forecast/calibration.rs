//! Fits the terms' logit to the periods without their own levels, since the next one is unknown.
//!
//! A season predicts that level: by the median of the last few at the same phase.

use super::logistic::{Objective, Point};
use super::rows::Rows;
use crate::error::Result;
use rayon::prelude::*;

const SEASONS_REMEMBERED: usize = 5;
/// A season must cut the loss by this share, over at least so many periods, and steadily enough for
/// this t statistic.
const LEAST_GAIN: f64 = 0.005;
const LEAST_PERIODS: usize = 6;
const LEAST_T: f64 = 2.0;

pub struct Calibration {
    /// The intercept and the slope that turn the terms' logit into the forecast's.
    pub line: Vec<f64>,
    /// What the season adds at each phase: the period, from 0, modulo its length. Empty if none.
    pub season: Vec<f64>,
    pub converged: bool,
}

/// The median of the last levels before `period` at its phase.
fn usual_level(period: usize, length: usize, periods: &[usize], levels: &[f64]) -> Option<f64> {
    let alike =
        |&(&earlier, _): &(&usize, &f64)| earlier < period && (period - earlier) % length == 0;
    let recent = periods.iter().zip(levels).rev().filter(alike).take(SEASONS_REMEMBERED);
    let mut recent: Vec<f64> = recent.map(|(_, &level)| level).collect();
    recent.sort_by(f64::total_cmp);
    let count = recent.len();
    (count > 0).then(|| 0.5 * (recent[(count - 1) / 2] + recent[count / 2]))
}

/// The share of the loss that a season saves, if it earns its place.
fn earned_gain(plain: &Point, seasonal: &Point, usual: &[Option<f64>]) -> Option<f64> {
    let judged = (0..usual.len()).filter(|&k| usual[k].is_some());
    let gain = |k: usize| plain.periods[k].loss - seasonal.periods[k].loss;
    let (count, total) = (judged.clone().count(), judged.clone().map(gain).sum::<f64>());
    let spread =
        judged.clone().map(|k| (gain(k) - total / count as f64).powi(2)).sum::<f64>().sqrt();
    let share = total / judged.map(|k| plain.periods[k].loss).sum::<f64>();
    let steady = count >= LEAST_PERIODS && total > LEAST_T * spread;
    (steady && share > LEAST_GAIN && seasonal.coefficients[2] > 0.0).then_some(share)
}

/// `periods` are those of the objective, from 0, and `seasons` the lengths to try.
pub fn calibrate(
    objective: &Objective,
    terms: &Point,
    periods: &[usize],
    seasons: &[usize],
) -> Result<Calibration> {
    let logit = |row: &[f32]| {
        row.iter().zip(&terms.coefficients).map(|(&x, b)| f64::from(x) * b).sum::<f64>() as f32
    };
    let logits = |rows: &Rows| rows.values.chunks(terms.coefficients.len()).map(logit).collect();
    let logits: Vec<Vec<f32>> = objective.periods.par_iter().map(logits).collect();
    let fit = |usual: &[Option<f64>]| {
        let of_period = |k: usize| {
            let (rows, level) = (&objective.periods[k], usual[k].unwrap_or(0.0) as f32);
            Rows {
                values: logits[k].iter().flat_map(|&logit| [1.0, logit, level]).collect(),
                linked: rows.linked.clone(),
                weights: rows.weights.clone(),
            }
        };
        let periods: Vec<Rows> = (0..periods.len()).into_par_iter().map(of_period).collect();
        Objective { periods: &periods, level_precision: 1e15, ..*objective }.minimise(3)
    };
    let (plain, converged) = fit(&vec![None; periods.len()])?;
    let line = plain.coefficients[..2].to_vec();
    let (mut best, mut best_gain) = (Calibration { line, season: Vec::new(), converged }, 0.0);
    for &length in seasons {
        let usual = |period: usize| usual_level(period, length, periods, &terms.levels);
        let past: Vec<_> = periods.iter().map(|&period| usual(period)).collect();
        let (seasonal, converged) = fit(&past)?;
        if let Some(gain) = earned_gain(&plain, &seasonal, &past).filter(|&gain| gain > best_gain) {
            let later = (periods[periods.len() - 1] + 1).next_multiple_of(length);
            let added = |phase| seasonal.coefficients[2] * usual(later + phase).unwrap_or(0.0);
            let (line, season) =
                (seasonal.coefficients[..2].to_vec(), (0..length).map(added).collect());
            (best, best_gain) = (Calibration { line, season, converged }, gain);
        }
    }
    Ok(best)
}
