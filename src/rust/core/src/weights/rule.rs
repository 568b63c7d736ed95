//! A backtest's simple rule for weights: the moving average of each link's log weights, shrunk
//! toward the median of recent first weights.

use super::Series;
use crate::average::Average;
use crate::error::{ensure, Result};
use crate::job::Job;
use statrs::statistics::{Data, Median};

pub struct Rule<'a> {
    pub horizon: usize,
    /// The weights of the newest period to try.
    pub rates: &'a [f64],
    /// By how many weights the average may be shrunk.
    pub priors: &'a [f64],
    /// The median is of at least this many first weights.
    pub firsts: usize,
}

/// The median of the `firsts`, sorted by period, in the latest of the first `periods`.
fn recent_median(firsts: &[(usize, f64)], periods: usize, least: usize) -> f64 {
    let known = &firsts[..firsts.partition_point(|first| first.0 < periods)];
    let since = known.get(known.len().saturating_sub(least)).map_or(0, |first| first.0);
    Data::new(Vec::from_iter(known.iter().filter(|x| x.0 >= since).map(|x| x.1))).median()
}

/// The mean absolute error of the log in each of the `periods`, from 1, at each prior's rates in
/// turn. While the weights have been whole numbers, the forecast is rounded.
pub fn rule_errors(series: &Series, periods: &[i32], rule: &Rule, job: &Job) -> Result<Vec<f64>> {
    ensure(periods.iter().all(|&period| i64::from(period) > rule.horizon as i64), "periods")?;
    let mut firsts = Vec::from_iter(series.links().map(|x| (x.1[0].period as usize, x.1[0].log)));
    firsts.sort_by_key(|first| first.0);
    let entries = series.links().flat_map(|(_, own)| own);
    let fractional = entries.filter(|x| x.log.exp().round().ln() != x.log).map(|x| x.period).min();
    let mut errors = Vec::new();
    for &period in periods {
        job.check()?;
        let known = period as usize - rule.horizon;
        let centre = recent_median(&firsts, known, rule.firsts);
        let whole = fractional.map_or(true, |first| first as usize >= known);
        let (mut sums, mut count) = (vec![0.0; rule.priors.len() * rule.rates.len()], 0.0);
        for (_, own) in series.links() {
            let Ok(place) = own.binary_search_by_key(&(period as u32 - 1), |x| x.period) else {
                continue;
            };
            count += 1.0;
            for (k, rate) in rule.rates.iter().enumerate() {
                let (mut average, mut latest) = (Average { mean: centre, count: 0.0 }, 0);
                for entry in own.iter().take_while(|entry| (entry.period as usize) < known) {
                    average.age((1.0 - rate).powi((entry.period - latest) as i32));
                    average.add(entry.log);
                    latest = entry.period;
                }
                average.age((1.0 - rate).powi(known as i32 - 1 - latest as i32));
                for (sums, &prior) in sums.chunks_mut(rule.rates.len()).zip(rule.priors) {
                    let shrunk = centre + average.excess(centre, prior);
                    let log = if prior > 0.0 { shrunk } else { average.mean };
                    let log = if whole { log.exp().round().max(1.0).ln() } else { log };
                    sums[k] += (own[place].log - log).abs();
                }
            }
        }
        errors.extend(sums.iter().map(|sum| sum / count));
    }
    Ok(errors)
}
