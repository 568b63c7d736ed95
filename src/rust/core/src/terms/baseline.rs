//! The exponentially weighted moving average of every history, for a backtest's baselines.

use crate::average::Average;
use crate::model::{State, UNOBSERVED};
use crate::network::{Histories, Run};
use rayon::prelude::*;

/// Of one direction over the observed periods; NaN if there are none. For each length of a run,
/// `decay` has what it leaves of earlier periods, and the weight of its own.
fn average(history: impl Iterator<Item = Run>, direction: State, decay: &[(f64, f64)]) -> f64 {
    let periods = decay.len() - 1;
    let mut average = Average::default();
    let mut add = |linked: bool, length: usize| {
        if length > 0 {
            average.age(decay[length].0);
            average.add_many(f64::from(linked), decay[length].1);
        }
    };
    // Runs that this direction does not tell apart are added as one, so that equal series tie.
    let (mut start, mut linked, mut pending) = (0, false, 0);
    for run in history {
        let end = run.end().min(periods);
        let length = end - std::mem::replace(&mut start, end);
        if run.state() != UNOBSERVED && length > 0 {
            if (run.state() & direction != 0) != linked {
                add(linked, std::mem::take(&mut pending));
                linked = !linked;
            }
            pending += length;
        }
    }
    add(linked, pending);
    if average.count > 0.0 {
        average.mean
    } else {
        f64::NAN
    }
}

/// Both directions of each history in turn. The newest period has the weight `rate`.
pub fn averages(histories: Histories, periods: usize, rate: f64) -> Vec<f64> {
    let longer = |&(left, weight): &(f64, f64)| Some((left * (1.0 - rate), weight + left));
    let decay: Vec<_> = std::iter::successors(Some((1.0, 0.0)), longer).take(periods + 1).collect();
    let both = |h: usize| [1, 2].map(|way| average(histories.get(h), way, &decay));
    (0..histories.count()).into_par_iter().map(both).collect::<Vec<_>>().concat()
}
