//! Exponentially weighted moving averages and recency of one directed link. Time runs over its
//! observed periods only.

use crate::model::{State, UNOBSERVED};
use crate::network::Run;

/// The weight of the newest period in each moving average.
pub const RATES: [f64; 3] = [0.02, 0.1, 0.4];
/// Keeps the logarithm of a zero average finite.
pub const FLOOR: f64 = 0.01;

/// The weight that each average gives to its last 0, 1, 2, ... periods.
pub fn recent_weights(periods: usize) -> Vec<[f64; 3]> {
    (0..=periods as i32).map(|length| RATES.map(|rate| 1.0 - (1.0 - rate).powi(length))).collect()
}

#[derive(Clone, Copy)]
pub struct Memory {
    pub last: f64,
    pub ever: f64,
    pub averages: [f64; 3],
    pub roots: [f64; 3],
    pub logs: [f64; 3],
    /// ln(1 + periods since the last link), or 0 if there was none.
    pub silence: f64,
    /// The weight that the middle average gives to the very first link.
    pub novelty: f64,
}

impl Memory {
    pub const BLANK: Self = Self {
        last: 0.0,
        ever: 0.0,
        averages: [0.0; 3],
        roots: [0.0; 3],
        logs: [0.0; 3],
        silence: 0.0,
        novelty: 0.0,
    };

    /// `direction` is the state bit to follow over the first periods, as many as `recent` spans.
    pub fn new(history: impl Iterator<Item = Run>, recent: &[[f64; 3]], direction: State) -> Self {
        let periods = recent.len() - 1;
        let (mut start, mut observed, mut sums) = (0, 0, [0.0; 3]);
        let (mut first_link, mut last_link) = (None, 0);
        for run in history {
            if start >= periods {
                break;
            }
            let length = run.end().min(periods) - std::mem::replace(&mut start, run.end());
            if run.state() == UNOBSERVED {
                continue;
            }
            let linked = run.state() & direction != 0;
            for (sum, weight) in sums.iter_mut().zip(recent[length]) {
                *sum += (f64::from(linked) - *sum) * weight;
            }
            if linked {
                first_link.get_or_insert(observed + 1);
                last_link = observed + length;
            }
            observed += length;
        }
        let Some(first_link) = first_link else { return Self::BLANK };
        let totals = recent[observed];
        let averages = [0, 1, 2].map(|k| sums[k] / totals[k]);
        Self {
            last: f64::from(last_link == observed),
            ever: 1.0,
            averages,
            roots: averages.map(f64::sqrt),
            logs: averages.map(|average| (average / FLOOR).ln_1p()),
            silence: ((observed - last_link) as f64).ln_1p(),
            novelty: RATES[1] * (1.0 - RATES[1]).powi((observed - first_link) as i32) / totals[1],
        }
    }
}

/// The last and the mean of one direction's `states` that were observed, if any was.
pub fn last_and_mean(states: impl Iterator<Item = State>, direction: State) -> Option<[f64; 2]> {
    let links = states.filter(|&state| state != UNOBSERVED).map(|x| f64::from(x & direction != 0));
    let (last, sum, count) = links.fold((0.0, 0.0, 0.0), |(_, sum, n), x| (x, sum + x, n + 1.0));
    (count > 0.0).then_some([last, sum / count])
}
