//! Whole networks whose links keep given probabilities, by a factor copula (Krupskii and Joe 2013)
//! with the factors of the social relations model (Warner, Kenny and Stoto 1979).
//!
//! The link from i to j is there if `shock + a_i + a_j + s_i + r_j + closure g_ij + e_ij`
//! passes a threshold that is set by the link's probability. Here `g_ij` counts the nested
//! random groups that the nodes share. `vignette("methods")` has the equations.

mod distributions;
mod graph;
mod latent;
mod matched;
mod paths;
mod statistics;
mod thresholds;

pub use distributions::{distributions, Distributions};
pub use graph::{describe_each, Graph, Link};
pub use latent::{Dependence, Effect};
pub use matched::{draw_matched, Matched, PastForecast};
pub use paths::{draw_paths, Feedback, Step};
pub use statistics::{statistics, Statistics};

use crate::network::{Kind, Pairs};

/// The pairs that can link. Values for their links are stored pair by pair: i → j, and in a
/// directed network then j → i.
#[derive(Clone, Copy)]
pub struct Candidates<'a> {
    pub nodes: usize,
    pub kind: Kind,
    pub pairs: Pairs<'a>,
}

impl Candidates<'_> {
    fn is_directed(&self) -> bool {
        self.kind == Kind::Directed
    }

    pub fn links(&self) -> usize {
        self.pairs.from.len() << usize::from(self.is_directed())
    }

    fn link(&self, place: usize) -> Link {
        let pair = place >> usize::from(self.is_directed());
        let (i, j) = (self.pairs.from[pair] as u32 - 1, self.pairs.to[pair] as u32 - 1);
        if self.is_directed() && place % 2 == 1 {
            [j, i]
        } else {
            [i, j]
        }
    }
}
