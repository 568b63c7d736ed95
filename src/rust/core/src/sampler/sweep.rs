//! One Gibbs sweep over a block, with Pólya-Gamma augmentation (Polson, Scott and Windle, 2013).
//! Each coordinate's path is drawn by forward filtering and backward sampling (FFBS), or one period
//! at a time by the paper's direct sampler.

use super::block::Block;
use super::{Method, Start};
use crate::draws::{Conditionals, Draws};
use crate::lanes::{rows, Lanes, LANES};

/// The precision and the linear term of a hierarchical start, from `Start::conditional`.
type OwnStart<D> = (f64, Lanes<<D as Draws>::Isa>);

/// One thread's random stream and buffers.
pub struct Sweeper<D> {
    pub draws: D,
    /// Given the Pólya-Gamma variables, each period's likelihood is exp(−precision·θ²/2 +
    /// linear·θ).
    precision: Vec<f64>,
    linear: Vec<f64>,
    scratch: [Vec<f64>; 2],
    conditionals: Conditionals,
}

impl<D: Draws> Sweeper<D> {
    pub fn new(draws: D) -> Self {
        let (precision, linear, scratch, conditionals) = Default::default();
        Self { draws, precision, linear, scratch, conditionals }
    }

    pub fn sweep<const K: usize>(
        &mut self,
        block: &mut Block<K>,
        start: &Start<K>,
        method: Method,
        lambda: f64,
    ) {
        let [first, second] = &mut self.scratch;
        for buffer in [&mut self.precision, &mut self.linear, first, second] {
            buffer.resize(block.periods() * LANES, 0.0);
        }
        for r in 0..K {
            self.augment(block, r);
            let (own, theta) =
                (start.conditional(self.draws.isa(), &block.theta, r), &mut block.theta[r]);
            match method {
                Method::Ffbs => self.draw_path(theta, own, lambda),
                Method::Direct => {
                    (0..2).for_each(|parity| self.draw_sites(theta, parity, lambda));
                    own.into_iter().for_each(|own| self.draw_start(theta, own, lambda));
                }
            }
        }
    }

    fn augment<const K: usize>(&mut self, block: &Block<K>, r: usize) {
        let (isa, [logits, offsets]) = (self.draws.isa(), &mut self.scratch);
        vectorised!(isa, {
            for at in rows(logits.len()) {
                let (a, b, c) = (&block.theta[0], &block.theta[1 % K], &block.theta[2 % K]);
                let now = at + LANES;
                let offset = match (K, r) {
                    (1, _) => Lanes::splat(isa, 0.0),
                    (_, 2) => {
                        mutual_offset::<D>(Lanes::load(isa, a, now), Lanes::load(isa, b, now))
                    }
                    _ => one_way_offset::<D>(
                        Lanes::load(isa, [b, a][r], now),
                        Lanes::load(isa, c, now),
                    ),
                };
                offset.store(offsets, at);
                (Lanes::load(isa, &block.theta[r], now) + offset).store(logits, at);
            }
        });
        self.draws.polya_gamma(logits, &mut self.precision);
        vectorised!(isa, {
            for at in rows(offsets.len()) {
                let sign = Lanes::load_bytes(isa, &block.signs[r], at);
                let weight = Lanes::load(isa, &self.precision, at) * sign.abs();
                weight.store(&mut self.precision, at);
                (sign * 0.5 - weight * Lanes::load(isa, offsets, at)).store(&mut self.linear, at);
            }
        });
    }

    /// Draws the step variances τ², then the whole path. The filter runs from the last period back
    /// and the draws run forward: FFBS in reversed time, which needs no special case for θ₀ or
    /// gaps.
    fn draw_path(&mut self, theta: &mut [f64], start: Option<OwnStart<D>>, lambda: f64) {
        let (isa, [shifts, gains]) = (self.draws.isa(), &mut self.scratch);
        draw_scales(&mut self.draws, theta, lambda, shifts, gains);
        let mut noise = [0.0; LANES];
        if start.is_some() {
            self.draws.normal(&mut noise);
        }
        self.draws.normal(shifts);
        vectorised!(isa, {
            // Turns λ²τ² and a standard normal into the terms of θₜ = gain·θₜ₋₁ + shift.
            let (mut precision, mut linear) = (Lanes::splat(isa, 0.0), Lanes::splat(isa, 0.0));
            for at in rows(shifts.len()).rev() {
                let variance = Lanes::load(isa, gains, at) * lambda.powi(-2);
                let known = precision + Lanes::load(isa, &self.precision, at);
                let gain = 1.0 / variance.mul_add(known, 1.0);
                (precision, linear) =
                    (gain * known, gain * (linear + Lanes::load(isa, &self.linear, at)));
                let noise = (variance * gain).sqrt() * Lanes::load(isa, shifts, at);
                gain.store(gains, at);
                variance.mul_add(linear, noise).store(shifts, at);
            }
            if let Some((own_precision, own_linear)) = start {
                let known = precision + own_precision;
                (known.sqrt().mul_add(Lanes::load(isa, &noise, 0), linear + own_linear) / known)
                    .store(theta, 0);
            }
            let mut level = Lanes::load(isa, theta, 0);
            for at in rows(shifts.len()) {
                level = level.mul_add(Lanes::load(isa, gains, at), Lanes::load(isa, shifts, at));
                level.store(theta, at + LANES);
            }
        });
    }

    /// Draws the start given the first period.
    fn draw_start(&mut self, theta: &mut [f64], (precision, linear): OwnStart<D>, lambda: f64) {
        let (start, first) = theta[..2 * LANES].split_at_mut(LANES);
        let of = Conditionals {
            precision: vec![precision; LANES],
            linear: linear.values().to_vec(),
            rate: vec![lambda; LANES],
            low: first.to_vec(),
            high: first.to_vec(),
        };
        self.draws.conditional(&of, start);
    }

    /// Draws every other period given its neighbours, all at once.
    fn draw_sites(&mut self, theta: &mut [f64], parity: usize, lambda: f64) {
        let (isa, length, of) = (self.draws.isa(), self.linear.len(), &mut self.conditionals);
        let sites = || rows(length).skip(parity).step_by(2);
        for values in [&mut of.precision, &mut of.linear, &mut of.rate, &mut of.low, &mut of.high] {
            values.resize(sites().count() * LANES, 0.0);
        }
        let mut any_unobserved = false;
        vectorised!(isa, {
            for (to, at) in rows(length).zip(sites()) {
                let is_last = at + LANES == length;
                let before = Lanes::load(isa, theta, at);
                let after = Lanes::load(isa, theta, if is_last { at } else { at + 2 * LANES });
                // Unobserved periods get a placeholder precision here, and their true draw below.
                let weight = Lanes::load(isa, &self.precision, at);
                any_unobserved |= weight.has_zero();
                (-weight).if_below(0.0, weight, 1.0).store(&mut of.precision, to);
                Lanes::load(isa, &self.linear, at).store(&mut of.linear, to);
                before.all(if is_last { lambda } else { 2.0 * lambda }).store(&mut of.rate, to);
                before.min(after).store(&mut of.low, to);
                before.max(after).store(&mut of.high, to);
            }
        });
        let [drawn, uniform] = &mut self.scratch;
        let (drawn, uniform) = (&mut drawn[..of.low.len()], &mut uniform[..of.low.len()]);
        self.draws.conditional(of, drawn);
        if any_unobserved {
            self.draws.uniform(uniform);
            let lanes = sites().flat_map(|at| at..at + LANES).enumerate();
            for (k, _) in lanes.filter(|&(_, site)| self.precision[site] == 0.0) {
                drawn[k] = prior_quantile(of.low[k], of.high[k], of.rate[k], uniform[k]);
            }
        }
        for (row, drawn) in sites().zip(drawn.chunks_exact(LANES)) {
            theta[row + LANES..row + 2 * LANES].copy_from_slice(drawn);
        }
    }
}

/// Draws λ²τ² for each step of a path, where τ² is its variance as a mixture of normals.
pub fn draw_scales<D: Draws>(
    draws: &mut D,
    theta: &[f64],
    lambda: f64,
    scratch: &mut [f64],
    out: &mut [f64],
) {
    let isa = draws.isa();
    vectorised!(isa, {
        for at in rows(scratch.len()) {
            let step = Lanes::load(isa, theta, at + LANES) - Lanes::load(isa, theta, at);
            (step.abs() * lambda).store(scratch, at);
        }
    });
    draws.reciprocal_inverse_gaussian(scratch, out);
}

/// C₁ or C₂: ln((1 + e^(other + c)) / (1 + e^other)).
#[inline(always)]
fn one_way_offset<D: Draws>(other: Lanes<D::Isa>, mutual: Lanes<D::Isa>) -> Lanes<D::Isa> {
    let both = other + mutual;
    let ratio = (D::exp(-both.abs()) + 1.0) / (D::exp(-other.abs()) + 1.0);
    both.max(0.0) - other.max(0.0) + D::ln(ratio)
}

/// C₃: a + b − ln(1 + eᵃ + eᵇ).
#[inline(always)]
fn mutual_offset<D: Draws>(a: Lanes<D::Isa>, b: Lanes<D::Isa>) -> Lanes<D::Isa> {
    let top = a.max(b).max(0.0);
    a + b - top - D::ln(D::exp(-a.max(b).abs()) + D::exp(a.min(b) - top) + 1.0)
}

/// The quantile of a density that is flat on [low, high] and falls at `rate` on both sides.
fn prior_quantile(low: f64, high: f64, rate: f64, probability: f64) -> f64 {
    let total = 2.0 + rate * (high - low);
    let (from_left, from_right) = (probability * total, (1.0 - probability) * total);
    if from_left < 1.0 {
        low + from_left.ln() / rate
    } else if from_right < 1.0 {
        high - from_right.ln() / rate
    } else {
        low + (from_left - 1.0) / rate
    }
}
