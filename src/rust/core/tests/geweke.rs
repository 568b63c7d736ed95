//! Geweke's joint-distribution test: alternating a sweep with a fresh draw of the data must leave
//! the prior as the distribution of the parameters.

use crate::job;
use crate::model::UNOBSERVED;
use crate::network::{Histories, Run};
use crate::prior::GammaPrior;
use crate::sampler::{advance, Arrays, FreeLambda, Method, Penalty, Request, Start};
use ndarray::Array3;
use rand::distributions::WeightedIndex;
use rand::{Rng, SeedableRng};
use std::array::from_fn;

const PERIODS: usize = 5;
/// The places, by pair and period from 0, of the three pairs' two unknown ties.
const UNKNOWN: [(usize, usize); 2] = [(0, 2), (2, 4)];
const THETA0: [f64; 3] = [-0.6, -1.0, 1.2];
const COVARIANCE: [[f64; 3]; 3] = [[1.5, 0.8, -0.5], [0.8, 1.2, -0.3], [-0.5, -0.3, 0.9]];
const PRIOR: GammaPrior = GammaPrior { shape: 12.0, rate: 4.0 };
const ROUNDS: u64 = 20_000;
const STATISTICS: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 1.]];

fn weights<const K: usize>(paths: &[f64], t: usize) -> Vec<f64> {
    let weight = |s: &[f64; 3]| (0..K).map(|r| s[r] * paths[r * PERIODS + t]).sum::<f64>().exp();
    STATISTICS[..=K].iter().map(weight).collect()
}

/// Functions of the parameters and the data whose means are zero under the joint distribution.
fn checks<const K: usize>(
    lambda: f64,
    now: &Arrays<Vec<f64>>,
    states: &[[usize; PERIODS]; 3],
) -> Vec<f64> {
    let mean = PRIOR.shape / PRIOR.rate;
    let mut checks = vec![lambda - mean, (lambda - mean).powi(2) - mean / PRIOR.rate];
    let start = |pair: usize, r: usize| now.starts.get(pair * K + r).map_or(0.0, |x| x - THETA0[r]);
    for r in 0..K {
        let mut sums = [0.0; 4];
        for (pair, paths) in now.theta.chunks(K * PERIODS).enumerate() {
            for t in 0..PERIODS {
                let (level, weights) = (paths[r * PERIODS + t] - THETA0[r], weights::<K>(paths, t));
                let step = level
                    - if t == 0 { start(pair, r) } else { paths[r * PERIODS + t - 1] - THETA0[r] };
                let expected: f64 = weights.iter().zip(STATISTICS).map(|(w, s)| w * s[r]).sum();
                let residual =
                    STATISTICS[states[pair][t]][r] - expected / weights.iter().sum::<f64>();
                let residual = if UNKNOWN.contains(&(pair, t)) { 0.0 } else { residual };
                let values = [level, lambda * step.abs() - 1.0, residual, residual * level];
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
            }
        }
        checks.extend(sums);
        if !now.starts.is_empty() {
            checks.push((0..3).map(|pair| start(pair, r)).sum());
            let excess = |s: usize| {
                (0..3).map(|k| start(k, r) * start(k, s) - COVARIANCE[r][s]).sum::<f64>()
            };
            checks.extend((0..=r).map(excess));
        }
    }
    checks
}

/// Rough Gaussian sites for the likelihoods. The moves must be right with any.
fn guide<const K: usize>(states: &[[usize; PERIODS]; 3]) -> Array3<f64> {
    Array3::from_shape_fn((3, PERIODS, K + K * K), |(pair, t, k)| match k.checked_sub(K) {
        _ if UNKNOWN.contains(&(pair, t)) => 0.0,
        None => STATISTICS[states[pair][t]][k] - 0.4,
        Some(entry) => 0.1 + 0.15 * f64::from(entry / K == entry % K),
    })
}

/// The largest of the checks' means, in standard errors from batches.
fn worst_score<const K: usize>(method: Method, simd: bool, own_starts: bool) -> f64 {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(u64::from(simd));
    let covariance = from_fn(|r| from_fn(|s| COVARIANCE[r][s] * f64::from(own_starts)));
    let start = Start::<K>::new(from_fn(|r| THETA0[r]), covariance).unwrap();
    let theta = (0..3 * K * PERIODS).map(|k| THETA0[k / PERIODS % K]).collect();
    let (mut now, mut penalty) = (
        Arrays { theta, ..Arrays::<Vec<f64>>::default() },
        Penalty { lambda: 3.0, stride: 0.3, level: 0.5 },
    );
    let mut batches = vec![Vec::new(); 50];
    let rounds = |job: &job::Job| {
        for round in 0..ROUNDS {
            let states: [[usize; PERIODS]; 3] = from_fn(|pair| {
                let paths = &now.theta[pair * K * PERIODS..];
                from_fn(|t| rng.sample(WeightedIndex::new(weights::<K>(paths, t)).unwrap()))
            });
            let runs: [i32; 3 * PERIODS] = from_fn(|k| {
                let (pair, t) = (k / PERIODS, k % PERIODS);
                Run::new(
                    if UNKNOWN.contains(&(pair, t)) { UNOBSERVED } else { states[pair][t] as u8 },
                    t + 1,
                )
                .0
            });
            let guide = guide::<K>(&states);
            let request = Request {
                histories: Histories {
                    offsets: &[0, 1, 2, 3].map(|k| k * PERIODS as i32),
                    runs: &runs,
                },
                periods: PERIODS,
                pairs: &[1, 2, 3],
                counts: &[1.0; 3],
                skipped: 0,
                method,
                simd,
                start,
                free: Some(FreeLambda { prior: PRIOR, guide: &guide }),
                seed: 1,
                sweeps: 2 * round..2 * round + 2,
                settled_from: 0,
                kept_from: 0,
                thinning: 1,
                monitored: &[],
                penalty,
                arrays: Arrays { theta: &now.theta, starts: &now.starts, ..Default::default() },
            };
            let out = advance(&request, job)?;
            (now, penalty) = (out.arrays, out.penalty);
            let (batch, checks) = (
                &mut batches[(round * 50 / ROUNDS) as usize],
                checks::<K>(penalty.lambda, &now, &states),
            );
            batch.resize(checks.len(), 0.0);
            batch.iter_mut().zip(checks).for_each(|(sum, x)| *sum += x);
        }
        Ok(())
    };
    job::run(1, |_| true, rounds).unwrap();
    let score = |k: usize| {
        let mean = batches.iter().map(|batch| batch[k]).sum::<f64>() / 50.0;
        let squares: f64 = batches.iter().map(|batch| (batch[k] - mean).powi(2)).sum();
        mean.abs() / (squares / (49.0 * 50.0)).sqrt()
    };
    (0..batches[0].len()).map(score).max_by(f64::total_cmp).unwrap()
}

fn check(method: Method) {
    for (simd, own) in [(true, false), (true, true), (false, true)] {
        let scores = [worst_score::<3>(method, simd, own), worst_score::<1>(method, simd, own)];
        assert!(
            scores.iter().all(|&score| score < 4.0),
            "simd {simd}, own starts {own}: {scores:?}"
        );
    }
}

#[test]
fn ffbs_keeps_the_joint_distribution() {
    check(Method::Ffbs);
}

#[test]
fn the_direct_sampler_keeps_the_joint_distribution() {
    check(Method::Direct);
}
