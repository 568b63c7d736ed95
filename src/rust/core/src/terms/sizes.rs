//! How heavy a link has been when it was there, as terms for whether it will be there again.

use super::memory::RATES;
use crate::average::{decay, Average};
use crate::weights::{Entry, Series};

/// The moving averages of a link's log weights and the last of them, each taken from the mean of
/// its own period, so that a trend in all weights says nothing. All are zero if it has had no
/// weight.
pub type Sizes = [f32; 4];

/// The sizes of both directions of some pairs, after the first `periods` periods.
pub fn sizes(
    series: &Series,
    pairs: impl Iterator<Item = (usize, usize)>,
    periods: usize,
) -> Vec<[Sizes; 2]> {
    let (kept, levels) = (decay(RATES, periods), series.levels());
    let size = |entry: &Entry| entry.log - levels[entry.period as usize];
    let of_link = |from: usize, to: usize| {
        let own = series.of(from, to, periods);
        let Some(last) = own.last() else { return Sizes::default() };
        let (mut averages, mut before) = ([Average::default(); 3], 0);
        for entry in own {
            let gap = entry.period - std::mem::replace(&mut before, entry.period);
            for (average, kept) in averages.iter_mut().zip(kept[gap as usize]) {
                average.age(kept);
                average.add(size(entry));
            }
        }
        let [slow, middle, fast] = averages.map(|average| average.mean);
        [slow, middle, fast, size(last)].map(|size| size as f32)
    };
    pairs.map(|(i, j)| [of_link(i, j), of_link(j, i)]).collect()
}
