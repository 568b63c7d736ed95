//! The tuned mode against a plain solver that knows nothing of runs, knots or Newton steps.

use crate::mode::{solve, Request, Solution};
use crate::network::{Histories, Run};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const STATISTICS: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 1.]];

fn tuned<const K: usize>(states: &[u8], lambda: f64, origins: &[i32], theta0: &[f64]) -> Solution {
    let runs: Vec<i32> = states.iter().enumerate().map(|(t, &s)| Run::new(s, t + 1).0).collect();
    let histories = Histories { offsets: &[0, runs.len() as i32], runs: &runs };
    let theta0 = ndarray::ArrayView2::from_shape((origins.len(), K), theta0).unwrap();
    let request = Request {
        histories,
        lambda,
        origins,
        theta0,
        warm: None,
        tolerance: 1e-8,
        max_steps: 200,
        simd: true,
    };
    solve::<K>(&request, &Default::default()).unwrap()
}

/// The steps of the tuned path, period by period.
fn tuned_steps<const K: usize>(states: &[u8], lambda: f64, theta0: [f64; K]) -> Vec<[f64; K]> {
    let solution = tuned::<K>(states, lambda, &[states.len() as i32], &theta0);
    let (mut steps, mut level) = (vec![[0.0; K]; states.len()], theta0);
    for (&start, theta) in solution.start.iter().zip(solution.theta.chunks(K)) {
        steps[start as usize - 1] = std::array::from_fn(|r| theta[r] - level[r]);
        level.copy_from_slice(theta);
    }
    steps
}

/// The loss, and its gradient in the steps.
fn loss<const K: usize>(
    states: &[u8],
    theta0: [f64; K],
    steps: &[[f64; K]],
) -> (f64, Vec<[f64; K]>) {
    let (mut total, mut theta, mut gradient) = (0.0, theta0, vec![[0.0; K]; steps.len()]);
    for (t, (&state, step)) in states.iter().zip(steps).enumerate() {
        theta = std::array::from_fn(|r| theta[r] + step[r]);
        let Some(observed) = STATISTICS.get(state as usize) else { continue };
        let weight = |s: &[f64; 3]| (0..K).map(|r| s[r] * theta[r]).sum::<f64>().exp();
        let sum: f64 = STATISTICS[..=K].iter().map(weight).sum();
        total -= (weight(observed) / sum).ln();
        for (r, seen) in observed[..K].iter().enumerate() {
            let expected: f64 = STATISTICS[..=K].iter().map(|s| s[r] * weight(s) / sum).sum();
            gradient[..=t].iter_mut().for_each(|g| g[r] += expected - seen);
        }
    }
    (total, gradient)
}

/// Accelerated proximal gradient descent on the steps.
fn plain_steps<const K: usize>(states: &[u8], lambda: f64, theta0: [f64; K]) -> Vec<[f64; K]> {
    let rate = 1.0 / (states.len() as f64).powi(2);
    let mut steps = vec![[0.0; K]; states.len()];
    let mut ahead = steps.clone();
    for round in 0..6000 {
        let (gradient, momentum) =
            (loss(states, theta0, &ahead).1, round as f64 / (round + 3) as f64);
        for ((step, ahead), gradient) in steps.iter_mut().zip(&mut ahead).zip(gradient) {
            for r in 0..K {
                let moved = ahead[r] - rate * gradient[r];
                let shrunk = (moved.abs() - rate * lambda).max(0.0).copysign(moved);
                (ahead[r], step[r]) = (shrunk + momentum * (shrunk - step[r]), shrunk);
            }
        }
    }
    steps
}

fn objective_gap<const K: usize>(states: &[u8], lambda: f64, theta0: [f64; K]) -> f64 {
    let objective = |steps: Vec<[f64; K]>| {
        let variation: f64 = steps.iter().flatten().map(|step| step.abs()).sum();
        loss(states, theta0, &steps).0 + lambda * variation
    };
    objective(plain_steps(states, lambda, theta0)) - objective(tuned_steps(states, lambda, theta0))
}

/// The summed gap between the forecasts from all origins at once, and from each alone.
fn gap_from_cold<const K: usize>(
    states: &[u8],
    lambda: f64,
    origins: &[i32],
    theta0: &[f64],
) -> f64 {
    let alone = origins.iter().zip(theta0.chunks(K)).flat_map(|(&origin, theta0)| {
        tuned::<K>(&states[..origin as usize], lambda, &[origin], theta0).forecast
    });
    let together = tuned::<K>(states, lambda, origins, theta0).forecast;
    alone.zip(together).map(|(x, y)| (x - y).abs()).sum()
}

/// Runs of random states and lengths; state 4 is a gap.
fn histories(runs: usize, longest: usize) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec((0u8..5, 1..=longest), 1..=runs)
        .prop_map(|runs| runs.into_iter().flat_map(|(state, n)| vec![state; n]).collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn tuned_equals_plain(states in histories(7, 3), lambda in 0.2..4.0, theta0 in prop::array::uniform3(-3.0..3.0)) {
        let gap = objective_gap(&states, lambda, theta0);
        prop_assert!((-1e-7..1e-4).contains(&gap), "directed: {gap}");
        let states: Vec<u8> = states.iter().map(|state| state & 5).collect();
        let gap = objective_gap(&states, lambda, [theta0[0]]);
        prop_assert!((-1e-7..1e-4).contains(&gap), "undirected: {gap}");
    }

    #[test]
    fn the_conditions_hold_in_every_period(
        states in histories(60, 12), log_lambda in -5.0..4.0f64, theta0 in prop::array::uniform3(-12.0..12.0),
    ) {
        let lambda = log_lambda.exp();
        let steps = tuned_steps(&states, lambda, theta0);
        let scores = loss(&states, theta0, &steps).1;
        for (step, score) in steps.iter().flatten().zip(scores.iter().flatten()) {
            let violation =
                if *step == 0.0 { score.abs() - lambda } else { (score + lambda * step.signum()).abs() };
            prop_assert!(violation < 1e-7, "{violation}");
        }
    }

    #[test]
    fn warm_starts_and_bundles_equal_cold_starts(
        states in histories(120, 3), log_lambda in -3.0..2.5f64, count in 2..24i32, base in -9.0..1.0f64,
    ) {
        let origins: Vec<i32> = ((states.len() as i32 - count).max(1)..=states.len() as i32).collect();
        let theta0: Vec<f64> = origins.iter().flat_map(|&t| [base - 0.01 * f64::from(t), base, 1.0]).collect();
        let gap = gap_from_cold::<3>(&states, log_lambda.exp(), &origins, &theta0);
        prop_assert!(gap < 1e-6, "directed: {gap}");
        let states: Vec<u8> = states.iter().map(|state| state & 5).collect();
        let theta0: Vec<f64> = theta0.into_iter().step_by(3).collect();
        let gap = gap_from_cold::<1>(&states, log_lambda.exp(), &origins, &theta0);
        prop_assert!(gap < 1e-6, "undirected: {gap}");
    }
}
