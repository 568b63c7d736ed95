//! The logistic loss of weighted rows, with its gradient and Hessian.

use super::rows::Rows;
use crate::lanes::{rows, Lanes, LANES};
use ndarray::{Array1, Array2};

/// This many rows are added to the Hessian at a time. They stay in the nearest cache.
const TILE: usize = 32;

#[derive(Clone, Copy)]
pub struct Effort {
    /// Only one tile of rows in this many is used, and its weights are scaled up to match.
    pub thinning: usize,
    /// Without it, the Hessian is left at zero.
    pub hessian: bool,
}

#[derive(Clone)]
pub struct Derivatives {
    pub loss: f64,
    pub gradient: Array1<f64>,
    pub hessian: Array2<f64>,
}

impl Derivatives {
    pub fn zero(width: usize) -> Self {
        Self { loss: 0.0, gradient: Array1::zeros(width), hessian: Array2::zeros((width, width)) }
    }

    pub fn of(rows: &Rows, coefficients: &[f64], intercept: f64, effort: Effort) -> Self {
        pulp::Arch::new().dispatch(Pass { rows, coefficients, intercept, effort })
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.loss += other.loss;
        self.gradient += &other.gradient;
        self.hessian += &other.hessian;
        self
    }

    /// The derivatives in the coefficients with the period's intercept profiled out. It acts
    /// as the common one does, and has the given prior precision.
    pub fn profiled(&self, intercept: f64, precision: f64) -> Self {
        let (coupling, curvature) = (self.hessian.row(0), self.hessian[[0, 0]] + precision);
        let mut out = self.clone();
        out.loss += 0.5 * precision * intercept * intercept;
        out.gradient.scaled_add(-(self.gradient[0] + precision * intercept) / curvature, &coupling);
        for (mut row, own) in out.hessian.rows_mut().into_iter().zip(coupling) {
            row.scaled_add(-own / curvature, &coupling);
        }
        out
    }
}

/// One pass over some rows.
struct Pass<'a> {
    rows: &'a Rows,
    effort: Effort,
    coefficients: &'a [f64],
    intercept: f64,
}

impl pulp::WithSimd for Pass<'_> {
    type Output = Derivatives;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, isa: S) -> Derivatives {
        let (Effort { thinning, hessian }, width) = (self.effort, self.coefficients.len());
        let stride = width.next_multiple_of(LANES);
        let (mut out, mut tile) = (Derivatives::zero(width), vec![0.0; stride * TILE]);
        let (mut products, mut coefficients) =
            (vec![0.0; stride * stride], self.coefficients.to_vec());
        let mut gradient = vec![0.0; stride];
        coefficients.resize(stride, 0.0);
        let Rows { values, linked, multiplicities, .. } = self.rows;
        let tiles =
            values.chunks(width * TILE).zip(linked.chunks(TILE)).zip(multiplicities.chunks(TILE));
        for ((values, linked), multiplicities) in tiles.step_by(thinning) {
            let tile = &mut tile[..values.len() / width * stride];
            for (k, (values, row)) in values.chunks(width).zip(tile.chunks_mut(stride)).enumerate()
            {
                row.iter_mut().zip(values).for_each(|(wide, &x)| *wide = f64::from(x));
                let mut terms = Lanes::splat(isa, 0.0);
                for at in rows(stride) {
                    terms = Lanes::load(isa, row, at)
                        .mul_add(Lanes::load(isa, &coefficients, at), terms);
                }
                let (y, weight) = (f64::from(linked[k]), multiplicities[k] * thinning as f64);
                let logit = terms.sum() + self.intercept;
                let odds = (-logit.abs()).exp();
                let residual = weight * (if logit > 0.0 { 1.0 } else { odds } / (1.0 + odds) - y);
                let root = (weight * odds).sqrt() / (1.0 + odds);
                out.loss += weight * (logit.max(0.0) + (1.0 + odds).ln() - y * logit);
                for at in rows(stride) {
                    let x = Lanes::load(isa, row, at);
                    x.mul_add(residual, Lanes::load(isa, &gradient, at)).store(&mut gradient, at);
                    (x * root).store(row, at);
                }
            }
            if hessian {
                add_products(isa, tile, width, &mut products);
            }
        }
        out.gradient = gradient[..width].iter().copied().collect();
        for ((r, s), value) in out.hessian.indexed_iter_mut() {
            *value = products[r.max(s) * stride + r.min(s)];
        }
        out
    }
}

/// Adds at least the lower triangle of `tile`'s cross product, two of its rows at a time.
#[inline(always)]
fn add_products<S: pulp::Simd>(isa: S, tile: &[f64], width: usize, products: &mut [f64]) {
    let stride = width.next_multiple_of(LANES);
    for r in (0..width).step_by(2) {
        for at in rows(r + LANES) {
            let mut first = Lanes::load(isa, products, r * stride + at);
            let mut second = Lanes::load(isa, products, (r + 1) * stride + at);
            for row in tile.chunks_exact(stride) {
                let values = Lanes::load(isa, row, at);
                (first, second) =
                    (values.mul_add(row[r], first), values.mul_add(row[r + 1], second));
            }
            first.store(products, r * stride + at);
            second.store(products, (r + 1) * stride + at);
        }
    }
}
