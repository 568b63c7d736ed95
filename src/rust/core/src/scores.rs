//! Scores of probability forecasts.

use rayon::prelude::*;

/// Each forecast stands for `links` links and `blanks` non-links.
pub struct Outcomes<'a> {
    pub prob: &'a [f64],
    pub links: &'a [f64],
    pub blanks: &'a [f64],
}

/// A forecast of exactly 0 or 1 would otherwise have an infinite log loss.
const LEAST_CHANCE: f64 = 1e-15;

/// AUC, average precision, log loss and Brier score; NaN where there is nothing to score. For the
/// first two, a forecast within the relative `tolerance` of the one above ties with it.
pub fn score(outcomes: &Outcomes, tolerance: f64) -> [f64; 4] {
    let Outcomes { prob, links, blanks } = *outcomes;
    // The bits of non-negative numbers sort as the numbers do, and sort faster.
    let mut ranking: Vec<(u64, usize)> = prob.iter().map(|p| p.abs().to_bits()).zip(0..).collect();
    ranking.sort_unstable_by_key(|x| x.0);
    let (mut found, mut tied, mut sums) = ([0.0; 2], [0.0; 2], [0.0; 4]);
    while let Some((bits, k)) = ranking.pop() {
        let p = f64::from_bits(bits);
        let bounded = p.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
        if links[k] > 0.0 {
            sums[2] -= links[k] * bounded.ln();
        }
        sums[2] -= blanks[k] * (-bounded).ln_1p();
        sums[3] += links[k] * (1.0 - p).powi(2) + blanks[k] * p * p;
        tied = [tied[0] + links[k], tied[1] + blanks[k]];
        if ranking.last().is_some_and(|next| f64::from_bits(next.0) >= p - tolerance * p) {
            continue;
        }
        // Each tie gets half credit, as with midranks.
        sums[0] += tied[1] * (found[0] + tied[0] / 2.0);
        found = [found[0] + tied[0], found[1] + tied[1]];
        if tied[0] > 0.0 {
            sums[1] += tied[0] * found[0] / (found[0] + found[1]);
        }
        tied = [0.0; 2];
    }
    let all = found[0] + found[1];
    [sums[0] / (found[0] * found[1]), sums[1] / found[0], sums[2] / all, sums[3] / all]
}

/// Scores the sets side by side, on the job's threads.
pub fn score_all(sets: &[Outcomes], tolerance: f64) -> Vec<f64> {
    sets.par_iter().flat_map_iter(|outcomes| score(outcomes, tolerance)).collect()
}

/// The continuous ranked probability score of some `draws`, which are sorted in place and may be
/// NaN. If `fair`, it is an unbiased estimate of that of their source.
pub fn crps(draws: &mut Vec<f64>, observed: f64, fair: bool) -> f64 {
    draws.retain(|x| !x.is_nan());
    draws.sort_unstable_by(f64::total_cmp);
    let count = draws.len() as f64;
    let gaps: f64 = draws.iter().zip(0..).map(|(x, k)| (f64::from(2 * k + 1) - count) * x).sum();
    let errors: f64 = draws.iter().map(|x| (x - observed).abs()).sum();
    (errors - gaps / (count - f64::from(fair)).max(1.0)) / count
}
