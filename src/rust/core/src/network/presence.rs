//! Which nodes are present when. A pair with no link or unknown tie is *quiet*: all that matters of
//! it is the number of periods in which both nodes are present, so such pairs are only counted.

use super::{Kind, Network, Pairs};
use crate::error::Result;
use crate::job::Job;
use rayon::prelude::*;
use std::collections::HashMap;

/// The nodes of one mode that are present in the same periods.
struct Class {
    second_mode: bool,
    /// One bit per period.
    present: Vec<u64>,
    members: Vec<u32>,
}

impl Class {
    fn is_present(&self, period: usize) -> bool {
        self.present[period / 64] >> (period % 64) & 1 == 1
    }

    fn shared_periods(&self, other: &Class, before: usize) -> usize {
        let both = |word: usize| self.present[word] & other.present[word];
        let whole: u32 = (0..before / 64).map(|word| both(word).count_ones()).sum();
        (whole + (both(before / 64) & ((1 << (before % 64)) - 1)).count_ones()) as usize
    }
}

pub struct Presence {
    two_mode: bool,
    periods: usize,
    class_of: Vec<u32>,
    classes: Vec<Class>,
}

impl Presence {
    pub fn new(network: &Network) -> Self {
        let mut spans = vec![Vec::new(); network.nodes];
        let absent = network.absent;
        for k in 0..absent.node.len() {
            let span = absent.first[k] as usize - 1..absent.last[k] as usize;
            spans[absent.node[k] as usize - 1].push(span);
        }
        let (mut known, mut classes) = (HashMap::new(), Vec::new());
        let mut class_of = Vec::with_capacity(network.nodes);
        for (node, spans) in spans.iter().enumerate() {
            let second_mode =
                matches!(network.kind, Kind::TwoMode { first_mode } if node >= first_mode);
            let class = *known.entry((second_mode, spans)).or_insert_with(|| {
                let mut present = vec![u64::MAX; network.periods / 64 + 1];
                for period in spans.iter().cloned().flatten() {
                    present[period / 64] &= !(1 << (period % 64));
                }
                classes.push(Class { second_mode, present, members: Vec::new() });
                classes.len() - 1
            });
            classes[class].members.push(node as u32);
            class_of.push(class as u32);
        }
        let two_mode = matches!(network.kind, Kind::TwoMode { .. });
        Self { two_mode, periods: network.periods, class_of, classes }
    }

    fn class(&self, node: usize) -> &Class {
        &self.classes[self.class_of[node] as usize]
    }

    pub fn is_present(&self, node: usize, period: usize) -> bool {
        self.class(node).is_present(period)
    }

    /// In how many of the first `before` periods both nodes are present.
    pub fn shared_periods(&self, i: usize, j: usize, before: usize) -> usize {
        self.class(i).shared_periods(self.class(j), before)
    }

    /// Calls `visit` on stretches of `span`, with whether both nodes are present throughout them.
    pub fn split(
        &self,
        (i, j): (usize, usize),
        span: std::ops::Range<usize>,
        mut visit: impl FnMut(bool, usize),
    ) {
        let (first, second) = (&self.class(i).present, &self.class(j).present);
        let mut period = span.start;
        while period < span.end {
            let bits = (first[period / 64] & second[period / 64]) >> (period % 64);
            let whole = bits & 1 == 1;
            let length = if whole { bits.trailing_ones() } else { bits.trailing_zeros() };
            period = (period + (length as usize).min(64 - period % 64)).min(span.end);
            visit(whole, period);
        }
    }

    /// The number of pairs with both nodes present, period by period.
    pub fn whole_pairs(&self) -> Vec<f64> {
        let count = |period| {
            let mut present = [0.0, 0.0];
            for class in self.classes.iter().filter(|class| class.is_present(period)) {
                present[usize::from(class.second_mode)] += class.members.len() as f64;
            }
            present[0] * if self.two_mode { present[1] } else { (present[0] - 1.0) / 2.0 }
        };
        (0..self.periods).map(count).collect()
    }

    /// The classes from the `index`-th on whose members form pairs with its members.
    fn partner_classes(&self, index: usize) -> impl Iterator<Item = &Class> {
        let second_mode = self.classes[index].second_mode;
        self.classes[index..].iter().filter(move |c| !self.two_mode || c.second_mode != second_mode)
    }

    /// Counts the quiet pairs by how many of the first `before` periods they share. With
    /// `whole_at`, only the pairs whose nodes are both present in that period count.
    pub fn quiet_counts(
        &self,
        listed: &Pairs,
        before: usize,
        whole_at: Option<usize>,
        job: &Job,
    ) -> Result<Vec<u64>> {
        let counts_now = |class: &Class| whole_at.map_or(true, |period| class.is_present(period));
        let zeros = || vec![0u64; before + 1];
        let mut counts = (0..self.classes.len())
            .into_par_iter()
            .filter(|&index| counts_now(&self.classes[index]))
            .try_fold(zeros, |mut counts, index| {
                let class = &self.classes[index];
                let size = class.members.len() as u64;
                for other in self.partner_classes(index).filter(|other| counts_now(other)) {
                    let same = std::ptr::eq(class, other);
                    counts[class.shared_periods(other, before)] += if same {
                        size * (size - 1) / 2
                    } else {
                        size * other.members.len() as u64
                    };
                }
                job.check().map(|()| counts)
            })
            .try_reduce(zeros, |a, b| Ok(a.iter().zip(b).map(|(a, b)| a + b).collect()))?;
        for (i, j) in listed.iter() {
            if counts_now(self.class(i)) && counts_now(self.class(j)) {
                let count = &mut counts[self.shared_periods(i, j, before)];
                *count = count.saturating_sub(1);
            }
        }
        Ok(counts)
    }

    /// Finds up to `wanted[m]` quiet pairs among those that share m periods and have no node that
    /// is `gone`. The nodes of a class are gone together.
    pub fn quiet_pairs(
        &self,
        listed: &Pairs,
        gone: &[bool],
        mut wanted: Vec<usize>,
    ) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        let stays = |class: &Class| !gone[class.members[0] as usize];
        for (index, class) in self.classes.iter().enumerate().filter(|x| stays(x.1)) {
            for other in self.partner_classes(index).filter(|x| stays(x)) {
                let left = &mut wanted[class.shared_periods(other, self.periods)];
                let same = std::ptr::eq(class, other);
                let pairs = class.members.iter().enumerate().flat_map(|(k, &i)| {
                    let partners = &other.members[if same { k + 1 } else { 0 }..];
                    partners.iter().map(move |&j| (i.min(j) as usize, i.max(j) as usize))
                });
                let before = found.len();
                found.extend(pairs.filter(|&(i, j)| listed.find(i, j).is_none()).take(*left));
                *left -= found.len() - before;
            }
        }
        found
    }
}
