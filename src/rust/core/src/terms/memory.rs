//! Exponentially weighted moving averages and recency of one directed link. Time runs over its
//! observed periods only.

use crate::model::{State, UNOBSERVED};
use crate::network::Run;

/// The share of the newest period in each moving average. They span about 50, 10 and 2.5 periods,
/// and the regression weighs the three.
pub const RATES: [f64; 3] = [0.02, 0.1, 0.4];
/// Keeps the logarithm of a zero average finite.
pub const FLOOR: f64 = 0.01;

pub const MEMORY_TERMS: [&str; 12] = [
    "last",
    "ever",
    "silence",
    "slow",
    "sqrt.slow",
    "log.slow",
    "middle",
    "sqrt.middle",
    "log.middle",
    "fast",
    "sqrt.fast",
    "log.fast",
];

/// The weight that each average gives to its last 0, 1, 2, ... periods.
pub fn recent_shares(periods: usize) -> Vec<[f64; 3]> {
    (0..=periods as i32).map(|length| RATES.map(|rate| 1.0 - (1.0 - rate).powi(length))).collect()
}

#[derive(Clone, Copy)]
pub struct Memory {
    pub last: f64,
    pub ever: f64,
    pub averages: [f64; 3],
    pub roots: [f64; 3],
    pub logs: [f64; 3],
    /// The periods since the last link, or 0 if there was none; and the log of one more.
    gap: usize,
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
        gap: 0,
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
        let novelty = RATES[1] * (1.0 - RATES[1]).powi((observed - first_link) as i32) / totals[1];
        Self::after_link(averages, observed - last_link, novelty)
    }

    fn after_link(averages: [f64; 3], gap: usize, novelty: f64) -> Self {
        Self {
            last: f64::from(gap == 0),
            ever: 1.0,
            averages,
            roots: averages.map(f64::sqrt),
            logs: averages.map(|average| (1.0 + average / FLOOR).ln()),
            gap,
            silence: (1.0 + gap as f64).ln(),
            novelty,
        }
    }

    /// Adds one period. `totals` are the `recent_shares` of the observed periods, with this one.
    pub fn advance(&mut self, linked: bool, totals: [f64; 3]) {
        if linked || self.ever > 0.0 {
            let gains = [0, 1, 2].map(|k| RATES[k] / totals[k]);
            let moved =
                |k: usize| self.averages[k] + gains[k] * (f64::from(linked) - self.averages[k]);
            let novelty = if self.ever > 0.0 { self.novelty * (1.0 - gains[1]) } else { gains[1] };
            *self = Self::after_link(
                [0, 1, 2].map(moved),
                if linked { 0 } else { self.gap + 1 },
                novelty,
            );
        }
    }

    /// What a link adds to its nodes' activity.
    pub fn activity(&self) -> [f64; 5] {
        let [slow, middle, fast] = self.averages;
        [slow, middle, fast, self.last, self.novelty]
    }

    /// The values of `MEMORY_TERMS`.
    #[inline(always)]
    pub fn terms(&self) -> [f64; 12] {
        let Self { last, ever, silence, averages: a, roots: r, logs: l, .. } = *self;
        [last, ever, silence, a[0], r[0], l[0], a[1], r[1], l[1], a[2], r[2], l[2]]
    }
}

/// The last and the mean of one direction's `states` that were observed, if any was.
pub fn last_and_mean(states: impl Iterator<Item = State>, direction: State) -> Option<[f64; 2]> {
    let links = states.filter(|&state| state != UNOBSERVED).map(|x| f64::from(x & direction != 0));
    let (last, sum, count) = links.fold((0.0, 0.0, 0.0), |(_, sum, n), x| (x, sum + x, n + 1.0));
    (count > 0.0).then_some([last, sum / count])
}
