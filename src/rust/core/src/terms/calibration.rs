//! The terms' forecasts without the periods' own intercepts, since that of the next is unknown.

use super::rows::Rows;
use rayon::prelude::*;

pub struct Calibration {
    /// What to add to the intercept, so that the periods together expect as many links as they had.
    pub offset: f64,
    /// How many links each period then expects.
    pub expected: Vec<f64>,
}

/// `weights` say how much each period counts, and are part of its rows' weights.
pub fn calibrate(periods: &[Rows], weights: &[f64], coefficients: &[f64]) -> Calibration {
    let odds_against = |row: &[f32]| {
        (-row.iter().zip(coefficients).map(|(&x, b)| f64::from(x) * b).sum::<f64>()).exp()
    };
    let of_rows = |rows: &Rows| rows.values.chunks(coefficients.len()).map(odds_against).collect();
    let odds: Vec<Vec<f64>> = periods.par_iter().map(of_rows).collect();
    let expected = |offset: f64| -> Vec<f64> {
        let factor = (-offset).exp();
        let total = |(rows, odds): (&Rows, &Vec<f64>)| {
            rows.multiplicities
                .iter()
                .zip(odds)
                .map(|(weight, odds)| weight / (1.0 + factor * odds))
                .sum()
        };
        periods.par_iter().zip(&odds).map(total).collect()
    };
    let rows = || periods.iter().flat_map(|rows| rows.multiplicities.iter().zip(&rows.linked));
    let possible: f64 = rows().map(|(weight, _)| weight).sum();
    let links: f64 = rows().filter(|(_, &linked)| linked).map(|(weight, _)| weight).sum();
    // Half a link on each side keeps the offset finite where there are none, or no others.
    let wanted = possible * (links + 0.5) / (possible + 1.0);
    let (mut low, mut high) = (-32.0, 32.0);
    while high - low > 1e-4 {
        let middle = 0.5 * (low + high);
        *if expected(middle).iter().sum::<f64>() < wanted { &mut low } else { &mut high } = middle;
    }
    let expected = expected(low).iter().zip(weights).map(|(sum, weight)| sum / weight).collect();
    Calibration { offset: low, expected }
}
