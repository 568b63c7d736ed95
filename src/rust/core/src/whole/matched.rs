//! Draws from the factor copula, each at the shock that gives it a set number of links.
//! They estimate the copula by simulation, with common random numbers.

use super::latent::{self, places_above, Dependence};
use super::thresholds::Thresholds;
use super::{statistics, Candidates, Graph, Link, Statistics};
use crate::draws::derive_seed;
use crate::error::Result;
use crate::job::Job;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// Every draw reads its links' noise from one array of normals, at one of this many offsets. That
/// halves the cost of a draw, and two draws seldom start at the same offset.
const OFFSETS: usize = 1 << 14;

pub struct PastForecast<'a> {
    pub logits: &'a [f64],
    /// The number of links of each draw.
    pub counts: &'a [i32],
    pub present: usize,
}

pub struct Matched {
    pub links: Vec<Link>,
    pub statistics: Statistics,
    /// The shock at which it has its number of links.
    pub shock: f64,
}

/// The indices of the `count` largest margins, and a value that separates them from the others.
pub(super) fn leading(margins: &[f32], count: usize, scratch: &mut Vec<f32>) -> (Vec<usize>, f32) {
    let falling = |a: &f32, b: &f32| b.total_cmp(a);
    // A sample finds a floor that most margins are below, so that few need to be ordered.
    const STRIDE: usize = 15;
    scratch.clear();
    scratch.extend(margins.iter().step_by(STRIDE));
    let rank = 3 * count / (2 * STRIDE) + 10;
    let guess = (rank < scratch.len()).then(|| *scratch.select_nth_unstable_by(rank, falling).1);
    let above = |floor: f32| places_above(margins, floor).collect::<Vec<_>>();
    let mut places = guess.map(above).unwrap_or_default();
    if places.len() <= count {
        places = above(f32::NEG_INFINITY);
    }
    scratch.clear();
    scratch.extend(places.iter().map(|&k| margins[k]));
    let lowest = |values: &[f32]| values.iter().copied().fold(f32::INFINITY, f32::min);
    if count >= places.len() {
        return (places, lowest(scratch));
    }
    let (taken, &mut next, _) = scratch.select_nth_unstable_by(count, falling);
    // Moving every place, and keeping only some, avoids a branch that cannot be predicted.
    let mut kept = 0;
    for k in 0..places.len() {
        places[kept] = places[k];
        kept += usize::from(margins[places[k]] > next);
    }
    places.truncate(kept);
    (places, if count == 0 { next } else { 0.5 * (next + lowest(taken)) })
}

/// The draws of each forecast in turn. `shocks` are the shock's equally likely values.
pub fn draw_matched(
    candidates: &Candidates,
    dependence: &Dependence,
    shocks: &[f64],
    forecasts: &[PastForecast],
    seed: u64,
    job: &Job,
) -> Result<Vec<Matched>> {
    let (table, size) = (Thresholds::new(dependence, shocks), candidates.links());
    let noise = Xoshiro256PlusPlus::seed_from_u64(seed).sample_iter(StandardNormal);
    let stock: Vec<f32> = noise.take(size + OFFSETS).collect();
    let workspace = || (vec![0.0; size], Vec::new());
    let drawn = forecasts.par_iter().enumerate().map_init(workspace, |work, (k, forecast)| {
        let ((margins, scratch), thresholds) = (work, table.of(forecast.logits));
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(derive_seed(seed, &[k as u64]));
        let draw = |&count: &i32| {
            let noise = &stock[rng.gen_range(0..OFFSETS)..][..size];
            latent::margins(candidates, dependence, &mut rng, noise, &thresholds, margins);
            let (places, cut) = leading(margins, count as usize, scratch);
            let links: Vec<Link> = places.iter().map(|&place| candidates.link(place)).collect();
            let graph = Graph::new(candidates.nodes, candidates.kind, &links);
            let statistics = statistics(&graph, forecast.present, &[]);
            job.check().map(|()| Matched { links, statistics, shock: -f64::from(cut) })
        };
        forecast.counts.iter().map(draw).collect::<Result<Vec<_>>>()
    });
    Ok(drawn.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leading_margins_are_those_of_a_full_sort() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..300 {
            let size = rng.gen_range(1..3000);
            // In some cases the sample sees only the largest margins, so its floor is too high.
            let bonus = |k: usize| if case % 3 == 0 && k % 15 == 0 { 9.0 } else { 0.0 };
            let margins: Vec<f32> = (0..size).map(|k| rng.gen::<f32>() + bonus(k)).collect();
            let count = rng.gen_range(0..=size) >> (case % 5);
            let mut sorted: Vec<usize> = (0..size).collect();
            sorted.sort_by(|&a, &b| margins[b].total_cmp(&margins[a]));
            let (places, cut) = leading(&margins, count, &mut Vec::new());
            assert!(sorted[..count].iter().all(|&k| margins[k] >= cut));
            assert!(sorted[count..].iter().all(|&k| margins[k] <= cut));
            sorted.truncate(count);
            sorted.sort_unstable();
            assert_eq!(places, sorted);
        }
    }
}
