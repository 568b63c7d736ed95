//! The posterior mode: a fused lasso (Tibshirani et al., 2005) with a multinomial logistic loss,
//! for every history at one or more forecast origins. `vignette("methods")` has the equations
//! and the references.

mod bregman;
mod bundle;
mod certificate;
mod evaluation;
mod newton;
mod polish;
mod problem;
mod solver;

use crate::error::Result;
use crate::job::Job;
use crate::network::Histories;
use ndarray::{ArrayView1, ArrayView2};
use pulp::Simd;
use rayon::prelude::*;
use solver::Solver;

const HISTORIES_PER_TASK: usize = 32;

pub struct Request<'a> {
    pub histories: Histories<'a>,
    pub lambda: f64,
    /// How many periods each fit uses, in increasing order. Each is warm-started from the one
    /// before.
    pub origins: &'a [i32],
    /// A row for each origin.
    pub theta0: ArrayView2<'a, f64>,
    pub warm: Option<WarmStart<'a>>,
    /// The largest violation of the optimality conditions that counts as none.
    pub tolerance: f64,
    pub max_steps: usize,
    /// Whether later origins may be solved several at a time.
    pub simd: bool,
}

/// Paths from an earlier `Solution`, to start from at the first origin.
pub struct WarmStart<'a> {
    /// For each history, which path to start from, from 1; 0 for none.
    pub path: &'a [i32],
    /// Path p has the segments `offsets[p]..offsets[p + 1]`.
    pub offsets: &'a [i32],
    pub start: &'a [i32],
    /// A row for each segment.
    pub theta: ArrayView2<'a, f64>,
    pub theta0: ArrayView1<'a, f64>,
}

/// The paths at the first origin, by segments, and the forecasts from every origin.
#[derive(Default, PartialEq, Debug)]
pub struct Solution {
    /// How many segments each history has.
    pub segments: Vec<i32>,
    /// Each segment's first period, from 1. A path begins at its first observed period.
    pub start: Vec<i32>,
    /// `K` values for each segment.
    pub theta: Vec<f64>,
    pub log_likelihood: Vec<f64>,
    /// The number of constant blocks, over the `K` coordinates.
    pub blocks: Vec<i32>,
    /// The worst violation of the optimality conditions, over the origins.
    pub violation: Vec<f64>,
    /// By history, then origin: the probabilities of i → j and of j → i.
    pub forecast: Vec<f64>,
}

impl Solution {
    fn append(&mut self, other: Self) {
        self.segments.extend(other.segments);
        self.start.extend(other.start);
        self.theta.extend(other.theta);
        self.log_likelihood.extend(other.log_likelihood);
        self.blocks.extend(other.blocks);
        self.violation.extend(other.violation);
        self.forecast.extend(other.forecast);
    }
}

/// Advances `job` by one unit per history.
pub fn solve<const K: usize>(request: &Request, job: &Job) -> Result<Solution> {
    on_best_lanes!(isa => solve_on::<_, K>(isa, request, job))
}

fn solve_on<S: Simd, const K: usize>(isa: S, request: &Request, job: &Job) -> Result<Solution> {
    let count = request.histories.count();
    let tasks = (0..count.div_ceil(HISTORIES_PER_TASK)).into_par_iter().with_max_len(2).map_init(
        || Solver::<S, K>::new(isa, request),
        |solver, task| {
            let mut part = Solution::default();
            let histories = task * HISTORIES_PER_TASK..count.min((task + 1) * HISTORIES_PER_TASK);
            for history in histories.clone() {
                solver.solve_history(history, &mut part);
                job.check()?;
            }
            job.advance(histories.len()).map(|()| part)
        },
    );
    let mut solution = Solution::default();
    tasks.collect::<Result<Vec<_>>>()?.into_iter().for_each(|part| solution.append(part));
    Ok(solution)
}
