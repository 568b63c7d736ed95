//! The backward recursion of a hidden Markov model on a lattice of θ, for a *silent* pair: one that
//! is always observed and never links.
//!
//! Such data cut off one tail of a path's prior, which is the shape that a Gaussian fits worst. In
//! a sparse network most pairs repeat that one error, and on real networks it would put λ a seventh
//! too high.

use super::chain::Outcome;
use super::gaussian::{cholesky, Factor, Normal};
use super::space::DIFFERENCE_STEP;
use super::walk::Walk;
use super::Model;
use crate::error::Result;
use crate::job::{in_parallel, Job};
use crate::model::{dot, link_probabilities, moments};
use ndarray::Array3;
use std::array::from_fn;

// Distances are in prior standard deviations of the sum of all steps, which the comments call the
// *walk*. *Silence* is the event that the pair never links.

/// The lattice extends this many standard deviations of the walk beyond the relevant starts.
const REACH: f64 = 4.0;
/// A link parameter that has fallen this far seldom rises again enough to affect the result.
const DEPTH: f64 = 3.0;
/// A silent pair's link parameters do not get this high.
const CEILING: f64 = 3.0;
/// A start is relevant if its contribution to the probability of a link is at least this fraction
/// of the largest.
const LEAST_SHARE: f64 = 1e-4;
const MOST_POINTS: f64 = 64.0;
/// A coarser lattice would not resolve the likelihood.
const WIDEST_SPACING: f64 = 2.0;
/// Below this probability of silence, the lattice's absolute error is not negligible.
const LEAST_CHANCE: f64 = 1e-4;
/// For the evidence, periods are grouped into blocks over which the walk gains at most this
/// variance. Placing a block's periods at its middle then changes the log evidence by about 0.1% at
/// most.
const BLOCK_VARIANCE: f64 = 0.15;

/// How far a lattice goes, and how coarse it may be.
struct Extent {
    /// Its least depth below the starts in each coordinate, in standard deviations of the walk.
    below: [f64; 3],
    /// A spacing of this many standard deviations of the walk is fine enough.
    spacing: f64,
    /// About how far apart the starts are.
    start_spacing: f64,
}

/// The next period's probability of a link varies on the scale of the likelihood, however wide the
/// walk is.
const FOR_FORECASTS: Extent =
    Extent { below: [DEPTH, DEPTH, REACH], spacing: 0.0, start_spacing: 1.0 };
/// The probability of any link in all the periods varies on the walk's scale, so a smaller lattice
/// will do. A reflecting boundary at depth d acts like a second start 2d lower, which matters
/// little if the starts are already far below the values at which links appear.
const FOR_EVIDENCE: Extent = Extent { below: [1.5, 1.5, 2.0], spacing: 0.22, start_spacing: 1.6 };

#[derive(Clone, Copy)]
struct Side {
    first: f64,
    spacing: f64,
    points: usize,
}

struct Lattice<const K: usize> {
    sides: [Side; K],
    /// The chance of no link in one period, at each point.
    silence: Array3<f64>,
    starts: Vec<Start<K>>,
}

/// A value of θ₀, and its weight.
type Start<const K: usize> = ([f64; K], f64);

/// The starts' weights on the lattice, and the starts outside it, whose paths are held constant.
struct Weights<const K: usize> {
    inside: Array3<f64>,
    outside: Vec<Start<K>>,
}

fn silence<const K: usize>(theta: &[f64; K]) -> f64 {
    (-moments(theta).log_partition()).exp()
}

/// The trapezoid rule along each column of the covariance's square root, with a spacing of about
/// `apart`.
fn starts<const K: usize>(model: &Model<K>, apart: f64) -> Vec<Start<K>> {
    let mut points = vec![(model.mean, 1.0)];
    if !model.has_own_starts() {
        return points;
    }
    let mut root = Normal::splat(pulp::Scalar::new(), &model.mean, &model.covariance).covariance;
    cholesky(&mut root);
    for s in 0..K {
        let column: [f64; K] = from_fn(|r| if r < s { 0.0 } else { root[r][s].lane(0) });
        let spacing = (1.0 + dot(&column, &column) / (apart * apart)).powf(-0.5);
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
    /// `None` if the prior after this number of steps is too wide for a lattice.
    fn new(model: &Model<K>, steps: usize, extent: &Extent) -> Option<Self> {
        let (starts, walk) =
            (starts(model, extent.start_spacing), (2.0 * steps as f64).sqrt() / model.lambda);
        let share = |(theta, weight): &Start<K>| {
            let raised: [f64; K] = theta.map(|x| x + (0.5 * walk * walk).min(DEPTH * walk));
            let hazard = moments(&raised).log_partition() * steps as f64;
            weight * hazard.min(1.0) * silence(theta).max(1e-100)
        };
        let shares: Vec<f64> = starts.iter().map(share).collect();
        let least = LEAST_SHARE * shares.iter().fold(0.0, |most, x| x.max(most));
        let (finest, most) = if K == 1 { (0.25, 40.0 * MOST_POINTS) } else { (0.9, MOST_POINTS) };
        let (enough, mut is_fine) = (extent.spacing * walk, true);
        let sides: [Side; K] = from_fn(|r| {
            let matter = starts.iter().zip(&shares).filter(|(_, &share)| share >= least);
            let widen = |(low, high): (f64, f64), x: f64| (low.min(x), high.max(x));
            let (low, high) = matter.map(|(start, _)| start.0[r]).fold((f64::MAX, f64::MIN), widen);
            let ceiling = if r == 2 { f64::INFINITY } else { (CEILING - high).max(2.0) };
            // A link parameter has room to fall `DEPTH` below the value at which one link is
            // expected.
            let gap = if r == 2 { f64::INFINITY } else { (-(steps as f64).ln() - low).max(0.0) };
            let below = (DEPTH * walk - gap).max(extent.below[r] * walk);
            let above = (REACH * walk).min(ceiling);
            let length = below + (high - low) + above;
            let spacing = (length * finest / 16.0).min(finest).max(length / most);
            is_fine &= spacing > 0.0 && spacing <= WIDEST_SPACING.max(2.0 * enough);
            let spacing = if K == 1 { spacing } else { spacing.max(enough) };
            let [below, above] = [below, high - low + above].map(|x| (x / spacing).ceil().max(2.0));
            Side { first: low - below * spacing, spacing, points: (below + above) as usize + 1 }
        });
        is_fine.then(|| Self { sides, silence: tabulate(&sides, |theta| silence(&theta)), starts })
    }

    fn walk(&self, lambda: f64, steps: f64) -> Walk {
        Walk::new(self.sides.iter().map(|side| (side.points, side.spacing)), lambda, steps)
    }

    /// The probability of no link in any period, given the start, with the periods grouped in
    /// blocks.
    fn chances(
        &self,
        lambda: f64,
        periods: usize,
        blocks: usize,
        job: &Job,
    ) -> Result<Array3<f64>> {
        let length = periods as f64 / blocks as f64;
        let silence = self.silence.mapv(|chance| chance.powf(length));
        let mut values = Array3::ones(silence.dim());
        let mut walks = [0.5 * (length + 1.0), length].map(|steps| self.walk(lambda, steps));
        for block in (0..blocks).rev() {
            job.check()?;
            weigh(&mut values, &silence);
            walks[block.min(1)].average(&mut values);
        }
        Ok(values)
    }

    /// Gives `visit` the points and weights of cubic interpolation at θ, if that is on the lattice.
    fn interpolate(&self, theta: &[f64; K], mut visit: impl FnMut([usize; 3], f64)) -> bool {
        let places: [f64; K] =
            from_fn(|r| (theta[r] - self.sides[r].first) / self.sides[r].spacing);
        if !(0..K).all(|r| (0.0..self.sides[r].points as f64 - 1.0).contains(&places[r])) {
            return false;
        }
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
                c.0.clone().zip(c.1).for_each(|(k, z)| visit([i, j, k], x * y * z));
            }
        }
        true
    }

    /// Weights that average a smooth function over the start.
    fn weights(&self) -> Weights<K> {
        let (mut inside, mut outside) = (Array3::zeros(self.silence.dim()), Vec::new());
        for &(theta, weight) in &self.starts {
            if !self.interpolate(&theta, |point, share| inside[point] += weight * share) {
                outside.push((theta, weight));
            }
        }
        Weights { inside, outside }
    }

    /// For each start, its chance of any link under each of two tables of `chances`.
    fn link_chances(&self, chances: &[Array3<f64>; 2], periods: usize) -> Vec<[f64; 2]> {
        let of_start = |(theta, _): &Start<K>| {
            let mut sums = [0.0; 2];
            let add =
                |point, share| (0..2).for_each(|k| sums[k] += share * (1.0 - chances[k][point]));
            match self.interpolate(theta, add) {
                true => sums,
                false => [-(-moments(theta).log_partition() * periods as f64).exp_m1(); 2],
            }
        };
        self.starts.iter().map(of_start).collect()
    }
}

/// The floor keeps the values clear of the slow subnormal numbers.
fn weigh(values: &mut Array3<f64>, silence: &Array3<f64>) {
    values.zip_mut_with(silence, |x, chance| *x = *x * chance + 1e-100);
}

/// One silent pair's log evidence and its derivatives, or `None` if the lattice cannot give them.
///
/// The sums are of the probability of a link, which stays precise when it is one in a billion. With
/// u = Σ⁻¹(start − mean), its derivatives with respect to the mean are its covariances with u and
/// with uu′.
pub fn silent_outcome<const K: usize>(
    model: &Model<K>,
    periods: usize,
    job: &Job,
) -> Result<Option<Outcome<K>>> {
    let Some(lattice) = Lattice::new(model, periods, &FOR_EVIDENCE) else { return Ok(None) };
    let variance = 2.0 * periods as f64 / model.lambda.powi(2);
    let blocks = ((variance / BLOCK_VARIANCE).ceil() as usize).clamp(1, periods);
    let chances = |lambda: f64| lattice.chances(lambda, periods, blocks, job);
    let (here, shifted) =
        rayon::join(|| chances(model.lambda), || chances(model.lambda * DIFFERENCE_STEP.exp()));
    let links = lattice.link_chances(&[here?, shifted?], periods);
    let each = || lattice.starts.iter().zip(&links);
    let [link, shifted] = [0, 1].map(|k| each().map(|(start, x)| start.1 * x[k]).sum::<f64>());
    let (mut slope, mut second_moment) = ([0.0; K], [[0.0; K]; K]);
    if model.has_own_starts() {
        let mut prior = Factor::flat(pulp::Scalar::new());
        Normal::splat(pulp::Scalar::new(), &model.mean, &model.covariance).write_factor(&mut prior);
        let precision = prior.precision.map(|row| row.map(|x| x.lane(0)));
        for ((theta, weight), own) in each() {
            let departure: [f64; K] = from_fn(|r| theta[r] - model.mean[r]);
            let u = precision.map(|row| dot(&row, &departure));
            let share = weight * (link - own[0]) / (1.0 - link);
            for r in 0..K {
                slope[r] += share * u[r];
                (0..K).for_each(|s| second_moment[r][s] += share * u[r] * u[s]);
            }
        }
    }
    Ok((link > 0.0 && 1.0 - link > LEAST_CHANCE).then(|| Outcome {
        log_evidence: (-link).ln_1p(),
        lambda_slope: (link - shifted) / (1.0 - link) / DIFFERENCE_STEP,
        start_slope: slope,
        start_curvature: from_fn(|r| from_fn(|s| slope[r] * slope[s] - second_moment[r][s])),
        change: 0.0,
    }))
}

impl<const K: usize> Weights<K> {
    /// The expectation of `function` times the indicator of silence. `values` holds the backward
    /// recursion so far.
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
    let Some(lattice) = Lattice::new(model, periods + horizon, &FOR_FORECASTS)
        .filter(|_| horizon <= LONGEST_HORIZON)
    else {
        return Ok(vec![f64::NAN; 2 * origins.len()]);
    };
    let weights = lattice.weights();
    // Runs the backward recursion through the future periods, and then through the silent ones.
    let means = |way: Option<usize>| -> Result<Vec<f64>> {
        let function = |theta: [f64; K]| way.map_or(1.0, |way| link_probabilities(&theta)[way]);
        let (mut values, mut walk) =
            (tabulate(&lattice.sides, function), lattice.walk(model.lambda, 1.0));
        (0..horizon).for_each(|_| walk.average(&mut values));
        let mut means = vec![weights.mean(&values, 0, function); origins.len()];
        for period in 1..=periods {
            job.check()?;
            weigh(&mut values, &lattice.silence);
            walk.average(&mut values);
            for (mean, _) in means.iter_mut().zip(origins).filter(|(_, &o)| o as usize == period) {
                *mean = weights.mean(&values, period, function);
            }
        }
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
