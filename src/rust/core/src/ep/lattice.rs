//! The posterior of a pair that is always observed and never links, on a lattice.
//!
//! Silence cuts off one tail of a path's prior, which a normal fits worst, and in a sparse network
//! most pairs repeat that one error. On real networks it would put λ a seventh too high.

use super::batches::in_parallel;
use super::gaussian::{cholesky, Normal};
use super::Model;
use crate::error::Result;
use crate::job::Job;
use crate::model::{dot, link_probabilities, moments};
use ndarray::Array3;
use std::array::from_fn;

/// The lattice reaches this many standard deviations of the walk beyond the starts that matter.
const REACH: f64 = 4.0;
/// A link parameter that has fallen this far seldom comes back to matter.
const DEPTH: f64 = 3.0;
/// A silent pair's link parameters do not get this high.
const CEILING: f64 = 3.0;
/// A start matters if it has this share of the most that any adds to the chance of a link.
const LEAST_SHARE: f64 = 1e-4;
const MOST_POINTS: f64 = 64.0;
/// A coarser lattice would not resolve the likelihood.
const WIDEST_SPACING: f64 = 2.0;
/// Below this chance of silence, the lattice's absolute error matters.
const LEAST_CHANCE: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Side {
    first: f64,
    spacing: f64,
    points: usize,
}

pub struct Lattice<const K: usize> {
    sides: [Side; K],
    /// The chance of no link in one period, at each point.
    silence: Array3<f64>,
}

/// A value of θ₀, and its weight.
type Start<const K: usize> = ([f64; K], f64);

/// The starts' weights on the lattice, and the starts outside it, which are taken not to walk.
struct Weights<const K: usize> {
    inside: Array3<f64>,
    outside: Vec<Start<K>>,
}

fn silence<const K: usize>(theta: &[f64; K]) -> f64 {
    (-moments(theta).log_partition()).exp()
}

/// The trapezoid rule along each column of the covariance's root, with points about a unit apart.
fn starts<const K: usize>(model: &Model<K>) -> Vec<Start<K>> {
    let mut points = vec![(model.mean, 1.0)];
    if !model.has_own_starts() {
        return points;
    }
    let mut root = Normal::splat(pulp::Scalar::new(), &model.mean, &model.covariance).covariance;
    cholesky(&mut root);
    for s in 0..K {
        let column: [f64; K] = from_fn(|r| if r < s { 0.0 } else { root[r][s].lane(0) });
        let spacing = (1.0 + dot(&column, &column)).powf(-0.5);
        let reach = (7.0 / spacing) as i32;
        let line = (-reach..=reach).map(|k| f64::from(k) * spacing);
        let line: Vec<_> = line.map(|z| (z, (-0.5 * z * z).exp())).collect();
        let total: f64 = line.iter().map(|(_, height)| height).sum();
        let along = |&(theta, weight): &Start<K>| {
            let each = line.iter().map(move |(z, height)| {
                (from_fn(|r| theta[r] + column[r] * z), weight * height / total)
            });
            each.filter(|&(_, weight)| weight > 1e-13)
        };
        points = points.iter().flat_map(along).collect();
    }
    points
}

impl<const K: usize> Lattice<K> {
    /// `None` if the prior after so many steps is too wide for a lattice.
    pub fn new(model: &Model<K>, steps: usize) -> Option<Self> {
        let (starts, walk) = (starts(model), (2.0 * steps as f64).sqrt() / model.lambda);
        let share = |(theta, weight): &Start<K>| {
            let raised: [f64; K] = theta.map(|x| x + (0.5 * walk * walk).min(DEPTH * walk));
            let hazard = moments(&raised).log_partition() * steps as f64;
            weight * hazard.min(1.0) * silence(theta).max(1e-100)
        };
        let shares: Vec<f64> = starts.iter().map(share).collect();
        let least = LEAST_SHARE * shares.iter().fold(0.0, |most, x| x.max(most));
        let (finest, most) = if K == 1 { (0.25, 40.0 * MOST_POINTS) } else { (0.9, MOST_POINTS) };
        let sides: [Side; K] = from_fn(|r| {
            let matter = starts.iter().zip(&shares).filter(|(_, &share)| share >= least);
            let widen = |(low, high): (f64, f64), x: f64| (low.min(x), high.max(x));
            let (low, high) = matter.map(|(start, _)| start.0[r]).fold((f64::MAX, f64::MIN), widen);
            let (below, above) = match r {
                2 => (REACH * walk, REACH * walk),
                _ => (DEPTH * walk, (REACH * walk).min((CEILING - high).max(2.0))),
            };
            let length = below + (high - low) + above;
            let spacing = (length * finest / 16.0).min(finest).max(length / most);
            let [below, above] = [below, high - low + above].map(|x| (x / spacing).ceil().max(2.0));
            Side { first: low - below * spacing, spacing, points: (below + above) as usize + 1 }
        });
        let is_fine = sides.iter().all(|side| side.spacing > 0.0 && side.spacing <= WIDEST_SPACING);
        is_fine.then(|| Self { sides, silence: tabulate(&sides, |theta| silence(&theta)) })
    }

    /// Replaces each value by its mean after a Laplace step in every coordinate.
    ///
    /// That mean y of x solves y − y″/λ² = x. Numerov's scheme for it is of the fourth order, and
    /// tridiagonal. The lattice's faces reflect.
    fn step(&self, values: &mut Array3<f64>, spare: &mut Vec<f64>, lambda: f64) {
        let flat = values.as_slice_mut().expect("the layout is standard");
        spare.resize(flat.len(), 0.0);
        for side in &self.sides {
            let (points, width) = (side.points, flat.len() / side.points);
            let pull = (lambda * side.spacing).powi(-2) - 1.0 / 12.0;
            let mut gains = Vec::with_capacity(points);
            for k in 0..points {
                let row = |k: usize| &flat[k * width..][..width];
                let (before, own, after) =
                    (row(k.max(1) - 1), row(k), row((k + 1).min(points - 1)));
                let faces = f64::from(k == 0) + f64::from(k + 1 == points);
                let scale = 1.0 / (1.0 + pull * (2.0 - faces - gains.last().unwrap_or(&0.0)));
                let (done, rest) = spare.split_at_mut(k * width);
                let (last, carried) =
                    if k == 0 { (own, 0.0) } else { (&done[(k - 1) * width..], pull) };
                for ((((y, x), below), above), last) in
                    rest.iter_mut().zip(own).zip(before).zip(after).zip(last)
                {
                    *y = ((below + above + 10.0 * x) * (1.0 / 12.0) + carried * last) * scale;
                }
                gains.push(pull * scale);
            }
            for k in (0..points - 1).rev() {
                let (own, next) = spare[k * width..].split_at_mut(width);
                own.iter_mut().zip(next).for_each(|(y, next)| *y += gains[k] * *next);
            }
            // Each axis in turn comes first, so that the loops above run along whole slices.
            for (place, line) in flat.chunks_exact_mut(points).enumerate() {
                line.iter_mut()
                    .zip(spare[place..].iter().step_by(width))
                    .for_each(|(x, y)| *x = *y);
            }
        }
    }

    /// Takes a function of the last period's θ back through silent periods. `visit` gets their
    /// number so far, and the function's mean jointly with silence, given the start.
    fn go_back(
        &self,
        mut values: Array3<f64>,
        lambda: f64,
        periods: usize,
        job: &Job,
        mut visit: impl FnMut(usize, &Array3<f64>),
    ) -> Result<Array3<f64>> {
        let mut spare = Vec::new();
        for period in 1..=periods {
            job.check()?;
            // The floor keeps the values clear of the slow subnormal numbers.
            values.zip_mut_with(&self.silence, |x, chance| *x = *x * chance + 1e-100);
            self.step(&mut values, &mut spare, lambda);
            visit(period, &values);
        }
        Ok(values)
    }

    /// The chance of silence throughout, given the start.
    pub fn chances(&self, lambda: f64, periods: usize, job: &Job) -> Result<Array3<f64>> {
        self.go_back(Array3::ones(self.silence.dim()), lambda, periods, job, |_, _| ())
    }

    /// Weights that average a smooth function over the start, by cubic interpolation.
    fn weights(&self, model: &Model<K>) -> Weights<K> {
        let mut weights =
            Weights { inside: Array3::zeros(self.silence.dim()), outside: Vec::new() };
        for (theta, weight) in starts(model) {
            let places: [f64; K] =
                from_fn(|r| (theta[r] - self.sides[r].first) / self.sides[r].spacing);
            if places
                .iter()
                .zip(&self.sides)
                .all(|(x, side)| (0.0..side.points as f64 - 1.0).contains(x))
            {
                self.spread(&mut weights.inside, places, weight);
            } else {
                weights.outside.push((theta, weight));
            }
        }
        weights
    }

    fn spread(&self, weights: &mut Array3<f64>, places: [f64; K], weight: f64) {
        let [a, b, c] = from_fn(|r| match self.sides.get(r) {
            Some(side) => {
                let corner = (places[r] as usize).clamp(1, side.points - 3) - 1;
                let [p, q, r, s] = from_fn(|k| places[r] - (corner + k) as f64);
                (
                    corner..corner + 4,
                    [-q * r * s / 6.0, p * r * s / 2.0, -p * q * s / 2.0, p * q * r / 6.0],
                )
            }
            None => (0..1, [1.0; 4]),
        });
        for (i, x) in a.0.zip(a.1) {
            for (j, y) in b.0.clone().zip(b.1) {
                c.0.clone().zip(c.1).for_each(|(k, z)| weights[[i, j, k]] += weight * x * y * z);
            }
        }
    }

    /// The log evidence of one silent pair, from `chances`. `None` if silence is too unlikely.
    pub fn log_evidence(
        &self,
        chances: &Array3<f64>,
        model: &Model<K>,
        periods: usize,
    ) -> Option<f64> {
        let chance = self.weights(model).mean(chances, periods, |_| 1.0);
        (chance > LEAST_CHANCE).then(|| chance.ln())
    }
}

impl<const K: usize> Weights<K> {
    /// The mean of `function` jointly with silence, where `values` is that taken back so far.
    fn mean(
        &self,
        values: &Array3<f64>,
        periods: usize,
        function: impl Fn([f64; K]) -> f64,
    ) -> f64 {
        let still = |&(theta, weight): &Start<K>| {
            weight * silence(&theta).powi(periods as i32) * function(theta)
        };
        (&self.inside * values).sum() + self.outside.iter().map(still).sum::<f64>()
    }
}

fn tabulate<const K: usize>(sides: &[Side; K], function: impl Fn([f64; K]) -> f64) -> Array3<f64> {
    let shape: [usize; 3] = from_fn(|r| sides.get(r).map_or(1, |side| side.points));
    Array3::from_shape_fn(shape, |(i, j, k)| {
        function(from_fn(|r| sides[r].first + [i, j, k][r] as f64 * sides[r].spacing))
    })
}

/// A silent pair's two link probabilities, `horizon` periods after each number of periods in
/// `origins`. NaN where the lattice cannot give them.
pub fn silent_forecasts<const K: usize>(
    model: &Model<K>,
    origins: &[i32],
    horizon: usize,
    job: &Job,
) -> Result<Vec<f64>> {
    const LONGEST_HORIZON: usize = 1000;
    let periods = origins.iter().fold(0, |most, &origin| origin.max(most)) as usize;
    let Some(lattice) =
        Lattice::new(model, periods + horizon).filter(|_| horizon <= LONGEST_HORIZON)
    else {
        return Ok(vec![f64::NAN; 2 * origins.len()]);
    };
    let weights = lattice.weights(model);
    let means = |way: Option<usize>| -> Result<Vec<f64>> {
        let function = |theta: [f64; K]| way.map_or(1.0, |way| link_probabilities(&theta)[way]);
        let mut values = tabulate(&lattice.sides, function);
        (0..horizon).for_each(|_| lattice.step(&mut values, &mut Vec::new(), model.lambda));
        let mut means = vec![weights.mean(&values, 0, function); origins.len()];
        lattice.go_back(values, model.lambda, periods, job, |period, values| {
            for (mean, _) in means.iter_mut().zip(origins).filter(|(_, &o)| o as usize == period) {
                *mean = weights.mean(values, period, function);
            }
        })?;
        Ok(means)
    };
    let ways = [None, Some(0), Some(1)].into_iter();
    let all =
        in_parallel(ways.take(if model.mean[0] == model.mean[1 % K] { 2 } else { 3 }), job, means)?;
    let both = all[0].iter().zip(all[1].iter().zip(&all[all.len() - 1]));
    let share = |joint: f64, chance: f64| {
        if chance > LEAST_CHANCE && joint > 0.0 && joint < chance {
            joint / chance
        } else {
            f64::NAN
        }
    };
    Ok(both.flat_map(|(&chance, (&x, &y))| [share(x, chance), share(y, chance)]).collect())
}
