//! A dynamic network as sparse arrays borrowed from the caller.

mod bipartite;
mod histories;
mod presence;
mod tabulation;

pub use histories::{Histories, Pairs, Run};
pub use presence::Presence;
pub use tabulation::Tabulation;

use crate::error::{ensure, Result};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Directed,
    Undirected,
    /// Links join the first `first_mode` nodes to the others.
    TwoMode {
        first_mode: usize,
    },
}

/// Ties sorted by period, numbered from 1.
#[derive(Clone, Copy, Default)]
pub struct Ties<'a> {
    pub from: &'a [i32],
    pub to: &'a [i32],
    pub period: &'a [i32],
}

impl<'a> Ties<'a> {
    /// The ties of one period, with everything numbered from 0.
    pub fn of_period(&self, period: usize) -> impl Iterator<Item = (usize, usize)> + 'a {
        let span = self.period.partition_point(|&t| t as usize <= period)
            ..self.period.partition_point(|&t| t as usize <= period + 1);
        let ends = self.from[span.clone()].iter().zip(&self.to[span]);
        ends.map(|(&i, &j)| (i as usize - 1, j as usize - 1))
    }
}

/// Inclusive spans of periods in which a node is absent, numbered from 1.
#[derive(Clone, Copy, Default)]
pub struct Absences<'a> {
    pub node: &'a [i32],
    pub first: &'a [i32],
    pub last: &'a [i32],
}

#[derive(Clone, Copy)]
pub struct Network<'a> {
    pub nodes: usize,
    pub periods: usize,
    pub kind: Kind,
    pub links: Ties<'a>,
    pub missing: Ties<'a>,
    pub absent: Absences<'a>,
}

/// Whether every value numbers one of `count` things, from 1.
pub fn all_within(values: &[i32], count: usize) -> bool {
    let count = u32::try_from(count).unwrap_or(u32::MAX);
    values.iter().fold(true, |all, &x| all & ((x as u32).wrapping_sub(1) < count))
}

impl Network<'_> {
    pub fn validate(self) -> Result<Self> {
        ensure(self.nodes >= 2 && (1..=Run::MAX_END).contains(&self.periods), "size")?;
        if let Kind::TwoMode { first_mode } = self.kind {
            ensure((1..self.nodes).contains(&first_mode), "first_mode")?;
        }
        for (Ties { from, to, period }, part) in [(self.links, "links"), (self.missing, "missing")]
        {
            ensure(from.len() == to.len() && from.len() == period.len(), part)?;
            ensure(all_within(from, self.nodes) && all_within(to, self.nodes), part)?;
            ensure(all_within(period, self.periods), part)?;
            ensure(period.windows(2).fold(true, |all, t| all & (t[0] <= t[1])), part)?;
            ensure(from.iter().zip(to).fold(true, |all, (i, j)| all & (i != j)), part)?;
        }
        let Absences { node, first, last } = self.absent;
        ensure(node.len() == first.len() && node.len() == last.len(), "absent")?;
        ensure(all_within(node, self.nodes), "absent")?;
        ensure(all_within(first, self.periods) && all_within(last, self.periods), "absent")?;
        Ok(self)
    }

    /// Whether the links suit the network's kind and are sorted by period and nodes, with no
    /// repeat.
    pub fn links_are_in_order(&self) -> bool {
        let Ties { from, to, period } = self.links;
        let (mut previous, mut sound) = (0, true);
        for ((&i, &j), &t) in from.iter().zip(to).zip(period) {
            let key =
                u128::from(t as u32) << 64 | u128::from(i as u32) << 32 | u128::from(j as u32);
            sound &= (key > std::mem::replace(&mut previous, key))
                & match self.kind {
                    Kind::Directed => i != j,
                    Kind::Undirected => i < j,
                    Kind::TwoMode { first_mode } => {
                        (i as usize <= first_mode) & (j as usize > first_mode)
                    }
                };
        }
        sound
    }

    pub fn is_directed(&self) -> bool {
        self.kind == Kind::Directed
    }

    /// The nodes j > i that form a pair with node i.
    pub fn partners(&self, i: usize) -> Range<usize> {
        match self.kind {
            Kind::TwoMode { first_mode } if i < first_mode => first_mode..self.nodes,
            Kind::TwoMode { .. } => self.nodes..self.nodes,
            _ => i + 1..self.nodes,
        }
    }

    /// The nodes that node i can send a link to, with each undirected link counted once. In a
    /// directed network the range includes i itself.
    pub fn receivers(&self, i: usize) -> Range<usize> {
        if self.is_directed() {
            0..self.nodes
        } else {
            self.partners(i)
        }
    }

    /// Every pair, by its lower node and then its higher one.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.nodes).flat_map(|i| self.partners(i).map(move |j| (i, j)))
    }
}
