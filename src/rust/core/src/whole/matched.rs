//! Draws from the factor copula, each at the level that gives it a set number of links.
//! They estimate the copula by simulation, with common random numbers.

use super::latent::{places_above, Dependence, Normals};
use super::thresholds::Thresholds;
use super::{statistics, Candidates, Graph, Link, Statistics};
use crate::draws::derive_seed;
use crate::error::Result;
use crate::job::Job;
use ndarray::{ArrayView1, ArrayView2};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// Every draw reads its links' noise from one array of normals, at one of this many offsets. That
/// halves the cost of a draw, and two draws seldom start at the same offset.
const OFFSETS: usize = 1 << 14;

pub struct PastForecast<'a> {
    pub logits: &'a [f64],
    /// For each draw, a row with the number of links in each of its periods.
    pub counts: ArrayView2<'a, i32>,
    pub present: usize,
}

/// The last period of a draw.
pub struct Matched {
    pub links: Vec<Link>,
    pub statistics: Statistics,
    /// The level at which it has its number of links.
    pub level: f64,
    /// How many of its links were there in the period before.
    pub kept: usize,
}

/// The indices of the `count` largest margins, and a value that separates them from the others.
fn leading(margins: &[f32], count: usize, scratch: &mut Vec<f32>) -> (Vec<usize>, f32) {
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
    places.retain(|&k| margins[k] > next);
    (places, if count == 0 { next } else { 0.5 * (next + lowest(taken)) })
}

/// The draws of each forecast in turn. `levels` are the level's equally likely values.
pub fn draw_matched(
    candidates: &Candidates,
    dependence: &Dependence,
    levels: &[f64],
    forecasts: &[PastForecast],
    seed: u64,
    job: &Job,
) -> Result<Vec<Matched>> {
    let (table, size) = (Thresholds::new(dependence, levels), candidates.links());
    let noise = Xoshiro256PlusPlus::seed_from_u64(seed).sample_iter(StandardNormal);
    let stock: Vec<f32> = noise.take(size + OFFSETS).collect();
    let workspace = || (Normals::new(candidates), vec![0.0; size], Vec::new());
    let drawn = forecasts.par_iter().enumerate().map_init(workspace, |work, (k, forecast)| {
        let (normals, margins, scratch) = work;
        let thresholds = table.of(forecast.logits);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(derive_seed(seed, &[k as u64]));
        let draw = |counts: ArrayView1<i32>| {
            let (mut places, mut cut, mut kept) = (Vec::new(), 0.0, 0);
            for (step, &count) in counts.iter().enumerate() {
                let noise = &stock[rng.gen_range(0..OFFSETS)..][..size];
                let persistence = if step == 0 { 0.0 } else { dependence.persistence };
                normals.advance(persistence, &mut rng, Some(noise));
                normals.margins(candidates, dependence, &thresholds, margins);
                let before = std::mem::take(&mut places);
                (places, cut) = leading(margins, count as usize, scratch);
                kept = before.iter().filter(|place| places.binary_search(place).is_ok()).count();
            }
            let links: Vec<Link> = places.iter().map(|&place| candidates.link(place)).collect();
            let graph = Graph::new(candidates.nodes, candidates.kind, &links);
            let statistics = statistics(&graph, forecast.present, &[]);
            job.check().map(|()| Matched { links, statistics, level: -f64::from(cut), kept })
        };
        forecast.counts.outer_iter().map(draw).collect::<Result<Vec<_>>>()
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
