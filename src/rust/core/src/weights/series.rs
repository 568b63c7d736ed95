//! The known log weights of each link, in order of time.

use crate::average::Average;
use crate::error::{ensure, Result};
use crate::network::Network;

/// What the mean of the links' first log weights keeps of its past in each period.
const START_KEPT: f64 = 0.7;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    to: u32,
    pub period: u32,
    pub log: f64,
}

pub struct Series {
    /// Where each sender's entries begin. They are sorted by receiver and then by period.
    offsets: Vec<usize>,
    entries: Vec<Entry>,
    /// For each period, and the one after the last, where the path of a link that is new in it
    /// starts: at the recent mean of earlier links' first log weights. The very first links have
    /// only their own mean.
    starts: Vec<f64>,
    levels: Vec<f64>,
}

impl Series {
    /// `weights` has one for each link of the network, and NaN where it is unknown.
    pub fn new(network: &Network, weights: &[f64]) -> Result<Self> {
        let links = network.links;
        ensure(weights.len() == links.from.len(), "weights")?;
        let known = || (0..weights.len()).filter(|&k| !weights[k].is_nan());
        let mut offsets = vec![0; network.nodes + 1];
        known().for_each(|k| offsets[links.from[k] as usize] += 1);
        (0..network.nodes).for_each(|node| offsets[node + 1] += offsets[node]);
        let (mut next, mut entries) =
            (offsets.clone(), vec![Entry::default(); offsets[network.nodes]]);
        let mut levels = vec![Average::default(); network.periods];
        for k in known() {
            let place = &mut next[links.from[k] as usize - 1];
            let (to, period) = (links.to[k] as u32 - 1, links.period[k] as u32 - 1);
            entries[*place] = Entry { to, period, log: weights[k].ln() };
            levels[period as usize].add(entries[*place].log);
            *place += 1;
        }
        offsets.windows(2).for_each(|own| entries[own[0]..own[1]].sort_by_key(|entry| entry.to));
        let levels = levels.iter().map(|level| level.mean).collect();
        let mut series = Self { offsets, entries, starts: Vec::new(), levels };
        series.starts = series.find_starts(network.periods);
        Ok(series)
    }

    fn find_starts(&self, periods: usize) -> Vec<f64> {
        let mut firsts = vec![Vec::new(); periods + 1];
        self.links().for_each(|(_, own)| firsts[own[0].period as usize].push(own[0].log));
        let (mut recent, mut any) = (Average::default(), false);
        let start = |logs: Vec<f64>| {
            let before = any.then_some(recent.mean);
            any |= !logs.is_empty();
            recent.age(START_KEPT);
            logs.into_iter().for_each(|log| recent.add(log));
            before.unwrap_or(recent.mean)
        };
        firsts.into_iter().map(start).collect()
    }

    /// The mean log weight of each period; 0 if it has none.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The entries of one link in the first `periods` periods.
    pub fn of(&self, from: usize, to: usize, periods: usize) -> &[Entry] {
        let sent = &self.entries[self.offsets[from]..self.offsets[from + 1]];
        let before = |period: usize| {
            sent.partition_point(|entry| (entry.to as usize, entry.period as usize) < (to, period))
        };
        &sent[before(0)..before(periods)]
    }

    /// The sender, the receiver and the entries of each link that has any.
    pub fn links(&self) -> impl Iterator<Item = ((usize, usize), &[Entry])> {
        self.offsets.windows(2).enumerate().flat_map(move |(from, span)| {
            let mut rest = &self.entries[span[0]..span[1]];
            std::iter::from_fn(move || {
                let (to, own) = (rest.first()?.to, rest);
                let length = own.iter().take_while(|entry| entry.to == to).count();
                rest = &own[length..];
                Some(((from, to as usize), &own[..length]))
            })
        })
    }

    /// Where the path of a link starts, if it has these entries before `period`.
    pub fn start(&self, own: &[Entry], period: usize) -> f64 {
        self.starts[own.first().map_or(period, |first| first.period as usize)]
    }
}
