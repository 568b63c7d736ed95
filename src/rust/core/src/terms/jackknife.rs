//! The one-step jackknives over nodes and over periods, for the variance of the coefficients.
//!
//! Leaving out all the rows of node i moves the coefficients by one Newton step, (H − Hᵢ)⁻¹gᵢ,
//! where gᵢ and Hᵢ are those rows' gradient and Hessian. With H in place of H − Hᵢ, the sum of
//! squares over nodes less that over pairs is the dyadic cluster-robust variance of Aronow, Samii
//! and Assenova (2015), which is too small where a few nodes hold much of the information.

use super::logistic::{Objective, Point};
use crate::error::Result;
use crate::linear::{inverse, solve};
use ndarray::linalg::general_mat_mul;
use ndarray::{s, Array, Array1, Array2, ArrayView1, Axis, Dimension};
use rayon::prelude::*;

/// The nodes are dealt into this many groups, whatever the number of threads.
const GROUPS: usize = 16;
/// A node's step is solved until its residual is this share of what it was, which changes a
/// standard error by far less than its own noise.
const TOLERANCE: f64 = 0.03;
/// If a node holds this share of a term's information, a small part of its gradient can make a
/// large step. Its step is then solved in full.
const HIGH_LEVERAGE: f64 = 0.3;
const FULL_TOLERANCE: f64 = 1e-6;

pub struct Jackknife {
    /// H⁻¹.
    pub bread: Array2<f64>,
    /// The sums of the outer products of the nodes' steps, and of the pairs'.
    pub by_node: Array2<f64>,
    pub by_pair: Array2<f64>,
    /// The sum of the fourth powers of the nodes' steps.
    pub fourth_powers: Array1<f64>,
    /// By period, the mean row that its own intercept absorbs.
    pub centres: Array2<f64>,
    /// By period, the step that leaving it out causes.
    pub period_steps: Array2<f64>,
}

/// A row in the list of one of its two nodes.
#[derive(Clone, Copy)]
struct Entry {
    other: u32,
    period: u32,
    row: u32,
}

/// One node's gradient, the curvature of each of its rows, and how well to solve its step. Its
/// centred rows are copied side by side, since finding them takes longer than using them.
struct Own {
    gradient: Array1<f64>,
    curvatures: Vec<f64>,
    rows: Vec<f32>,
    tolerance: f64,
}

/// A sum of outer products, added a tile of rows at a time.
struct Products {
    sum: Array2<f64>,
    waiting: Vec<f64>,
}

impl Products {
    const TILE: usize = 256;

    fn new(width: usize) -> Self {
        Self { sum: Array2::zeros((width, width)), waiting: Vec::new() }
    }

    fn add(&mut self, row: &[f64]) {
        self.waiting.extend(row);
        if self.waiting.len() == Self::TILE * row.len() {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let shape = (self.waiting.len() / self.sum.nrows(), self.sum.nrows());
        let tile = ArrayView1::from(&self.waiting).into_shape_with_order(shape);
        let tile = tile.expect("the rows are whole");
        general_mat_mul(1.0, &tile.t(), &tile, 1.0, &mut self.sum);
        self.waiting.clear();
    }

    fn total(mut self) -> Array2<f64> {
        self.flush();
        self.sum
    }
}

/// With each row centred in its period, the Hessian of the coefficients and the periods' intercepts
/// is block diagonal. A step has the coefficients first, and then the intercepts.
struct Nodes<'a> {
    objective: &'a Objective<'a>,
    point: &'a Point,
    bread: Array2<f64>,
    centres: Array2<f64>,
    intercept_curvatures: Array1<f64>,
    /// What each period adds to a centred row's log odds.
    offsets: Array1<f64>,
}

fn flat<D: Dimension>(array: &Array<f64, D>) -> &[f64] {
    array.as_slice().expect("the layout is standard")
}

#[inline(always)]
fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    let sum = &mut sum[..row.len()];
    for k in 0..row.len() {
        sum[k] += factor * row[k];
    }
}

/// Separate partial sums let the compiler use vector instructions.
#[inline(always)]
fn dot(first: &[f64], second: &[f64]) -> f64 {
    const SUMS: usize = 8;
    let (first, second) = (first.chunks_exact(SUMS), second.chunks_exact(SUMS));
    let rest: f64 = first.remainder().iter().zip(second.remainder()).map(|(a, b)| a * b).sum();
    let mut sums = [0.0; SUMS];
    for (first, second) in first.zip(second) {
        for k in 0..SUMS {
            sums[k] += first[k] * second[k];
        }
    }
    rest + sums.iter().sum::<f64>()
}

/// The product of a block diagonal matrix, whose second block is diagonal, with a vector.
fn times(block: &Array2<f64>, diagonal: &Array1<f64>, vector: &Array1<f64>) -> Array1<f64> {
    let (first, second) = vector.view().split_at(Axis(0), block.nrows());
    block.dot(&first).into_iter().chain(diagonal * &second).collect()
}

impl Nodes<'_> {
    /// Writes the entry's centred row, and gives its product with `vector`.
    #[inline(always)]
    fn centred_dot(&self, entry: Entry, row: &mut [f64], vector: &[f64]) -> f64 {
        let (period, width) = (entry.period as usize, row.len());
        let values = &self.objective.periods[period].values[entry.row as usize * width..][..width];
        let centres = &flat(&self.centres)[period * width..][..width];
        for k in 0..width {
            row[k] = f64::from(values[k]) - centres[k];
        }
        dot(row, &vector[..width])
    }

    /// Also adds the gradients of the node's pairs with later nodes to `pairs`.
    #[inline(always)]
    fn derivatives(
        &self,
        node: u32,
        own: &[Entry],
        pairs: &mut Products,
        mut copies: Vec<f32>,
    ) -> Own {
        copies.clear();
        let coefficients = &self.point.coefficients;
        let [mut gradient, mut information, mut pair, mut row] =
            [0; 4].map(|_| vec![0.0; coefficients.len()]);
        let mut intercepts = vec![0.0; self.offsets.len()];
        let mut curvatures = Vec::with_capacity(own.len());
        for (k, &entry) in own.iter().enumerate() {
            let (rows, at) = (&self.objective.periods[entry.period as usize], entry.row as usize);
            let logit = self.centred_dot(entry, &mut row, coefficients)
                + self.offsets[entry.period as usize];
            let chance = 1.0 / (1.0 + (-logit).exp());
            let residual = rows.multiplicities[at] * (chance - f64::from(rows.linked[at]));
            add_multiple(&mut pair, residual, &row);
            intercepts[entry.period as usize] += residual;
            let curvature = rows.multiplicities[at] * chance * (1.0 - chance);
            information.iter_mut().zip(&row).for_each(|(sum, x)| *sum += curvature * x * x);
            curvatures.push(curvature);
            copies.extend(row.iter().map(|&x| x as f32));
            if own.get(k + 1).map_or(true, |next| next.other != entry.other) {
                add_multiple(&mut gradient, 1.0, &pair);
                if entry.other > node {
                    pairs.add(&pair);
                }
                pair.fill(0.0);
            }
        }
        let mut shares = information.iter().zip(self.point.total.hessian.diag());
        let is_high = shares.any(|(own, all)| own / all > HIGH_LEVERAGE);
        let tolerance = if is_high { FULL_TOLERANCE } else { TOLERANCE };
        Own {
            gradient: gradient.into_iter().chain(intercepts).collect(),
            curvatures,
            rows: copies,
            tolerance,
        }
    }

    /// Conjugate gradients, with H⁻¹ as the preconditioner. Most nodes need one or two rounds.
    #[inline(always)]
    fn step(&self, own: &[Entry], derivatives: &Own) -> Array1<f64> {
        let (Own { curvatures, rows, tolerance, .. }, gradient) =
            (derivatives, derivatives.gradient.clone());
        let (width, reciprocals) = (self.bread.nrows(), 1.0 / &self.intercept_curvatures);
        let (mut step, mut row) = (Array1::zeros(gradient.len()), vec![0.0; width]);
        let (mut direction, mut residual) = (times(&self.bread, &reciprocals, &gradient), gradient);
        let mut size = residual.dot(&direction);
        let enough = tolerance * tolerance * size;
        for _ in 0..residual.len() {
            if size <= enough {
                break;
            }
            let mut bent = times(&self.point.total.hessian, &self.intercept_curvatures, &direction);
            let (along, sums) = (flat(&direction), bent.as_slice_mut().expect("it is new"));
            for ((&entry, curvature), copy) in
                own.iter().zip(curvatures).zip(rows.chunks_exact(width))
            {
                let intercept = width + entry.period as usize;
                row.iter_mut().zip(copy).for_each(|(wide, &x)| *wide = f64::from(x));
                let pull = curvature * (dot(&row, &along[..width]) + along[intercept]);
                add_multiple(sums, -pull, &row);
                sums[intercept] -= pull;
            }
            let length = size / direction.dot(&bent);
            step.scaled_add(length, &direction);
            residual.scaled_add(-length, &bent);
            let scaled = times(&self.bread, &reciprocals, &residual);
            let before = std::mem::replace(&mut size, residual.dot(&scaled));
            direction = scaled + direction * (size / before);
        }
        step.slice_move(s![..width])
    }
}

/// Each node's rows, with those of one pair together.
fn rows_by_node(objective: &Objective, nodes: usize) -> Vec<Vec<Entry>> {
    let mut lists = vec![Vec::new(); nodes];
    for (rows, period) in objective.periods.iter().zip(0..) {
        for (&[from, to], row) in rows.ends.iter().zip(0..) {
            lists[from as usize].push(Entry { other: to, period, row });
            lists[to as usize].push(Entry { other: from, period, row });
        }
    }
    lists.par_iter_mut().for_each(|list| list.sort_by_key(|entry| entry.other));
    lists
}

fn period_steps(objective: &Objective, point: &Point) -> Result<Array2<f64>> {
    let mut steps = Array2::zeros((point.periods.len(), point.coefficients.len()));
    let periods = point.periods.iter().zip(&point.intercepts);
    for (mut step, (period, &intercept)) in steps.rows_mut().into_iter().zip(periods) {
        let own = period.profiled(intercept, objective.intercept_precision);
        let hessian = &point.total.hessian - &own.hessian;
        step.assign(&solve(hessian, &own.gradient - &point.total.gradient)?);
    }
    Ok(steps)
}

/// `point` is the minimum of `objective`.
pub fn jackknife(objective: &Objective, point: &Point, nodes: usize) -> Result<Jackknife> {
    // H − Hᵢ can be a small difference, so H must not be that of a nearby point.
    let (width, point) = (point.coefficients.len(), &objective.exactly_at(point)?);
    let curvatures =
        point.periods.iter().map(|x| x.hessian[[0, 0]] + objective.intercept_precision);
    let intercept_curvatures: Array1<f64> = curvatures.collect();
    let centres = Array2::from_shape_fn((point.periods.len(), width), |(period, term)| {
        point.periods[period].hessian[[0, term]] / intercept_curvatures[period]
    });
    let offsets =
        centres.dot(&ArrayView1::from(&point.coefficients)) + ArrayView1::from(&point.intercepts);
    let bread = inverse(&point.total.hessian)?;
    let all = Nodes { objective, point, bread, centres, intercept_curvatures, offsets };
    let lists = rows_by_node(objective, nodes);
    let of_group = |group: usize| {
        let (mut steps, mut pairs) = (Products::new(width), Products::new(width));
        let (mut fourth_powers, mut copies) = (Array1::zeros(width), Vec::new());
        for node in (group..nodes).step_by(GROUPS).filter(|&node| !lists[node].is_empty()) {
            objective.job.check()?;
            let rows = &lists[node];
            let step = on_best_lanes!(isa => vectorised!(isa, {
                let spare = std::mem::take(&mut copies);
                let own = all.derivatives(node as u32, rows, &mut pairs, spare);
                let step = all.step(rows, &own);
                copies = own.rows;
                step
            }));
            steps.add(flat(&step));
            fourth_powers += &step.mapv(|x| x.powi(4));
        }
        Ok((steps.total(), pairs.total(), fourth_powers))
    };
    let groups = (0..GROUPS).into_par_iter().with_max_len(1).map(of_group);
    let groups = groups.collect::<Result<Vec<_>>>()?.into_iter();
    let sums = groups.reduce(|sum, own| (sum.0 + own.0, sum.1 + own.1, sum.2 + own.2));
    let (by_node, gradients, fourth_powers) = sums.expect("there are groups");
    let Nodes { bread, centres, .. } = all;
    Ok(Jackknife {
        by_pair: bread.dot(&gradients).dot(&bread),
        bread,
        by_node,
        fourth_powers,
        centres,
        period_steps: period_steps(objective, point)?,
    })
}
