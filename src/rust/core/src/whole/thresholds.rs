//! The threshold that a link's latent variable passes with a given probability. The variable's
//! distribution is found by discrete convolution, and inverted by linear interpolation in log odds.

use super::latent::{normal_cdf, Dependence, Effect, HALVINGS, LARGEST_EFFECT, SPACING};

/// Beyond this a normal tail has probability under 1e-18, which no number of draws can show.
const NORMAL_RANGE: f64 = 9.0;
/// Log odds are tabulated at this spacing out to probabilities of 1e-13. Beyond that, a link is
/// taken to be certain or impossible.
const LOGIT_STEP: f64 = 1.0 / 32.0;
const LARGEST_LOGIT: f64 = 30.0;

/// The probabilities of successive multiples of `SPACING`.
struct Masses {
    first: i32,
    values: Vec<f64>,
}

impl Masses {
    /// The distribution of an increasing function of a standard normal, rounded and truncated,
    /// given the function's inverse.
    fn of_normal(normal_at: impl Fn(f64) -> f64) -> Self {
        let edge = |bin: i32| match bin {
            _ if bin <= -LARGEST_EFFECT => -NORMAL_RANGE,
            _ if bin > LARGEST_EFFECT => NORMAL_RANGE,
            _ => normal_at((f64::from(bin) - 0.5) * SPACING).clamp(-NORMAL_RANGE, NORMAL_RANGE),
        };
        let bins = (-LARGEST_EFFECT..=LARGEST_EFFECT).map(|bin| (bin, edge(bin), edge(bin + 1)));
        let bins: Vec<_> = bins.filter(|&(_, low, high)| high > low).collect();
        // Each tail is taken from its own side, where the differences are not lost to rounding.
        let mass = |&(_, low, high): &(i32, f64, f64)| match low > 0.0 {
            true => normal_cdf(-low) - normal_cdf(-high),
            false => normal_cdf(high) - normal_cdf(low),
        };
        Self { first: bins[0].0, values: bins.iter().map(mass).collect() }
    }

    fn of_effect(effect: &Effect) -> Self {
        Self::of_normal(|value| effect.normal_at(value))
    }

    /// Shares each of some equally likely values between its two neighbours. That keeps their
    /// mean, and adds the variance that is returned too.
    fn of_values(values: &[f64]) -> (Self, f64) {
        let below = |value: &f64| (value / SPACING).floor() as i32;
        let first = values.iter().map(below).min().unwrap_or(0);
        let last = values.iter().map(below).max().unwrap_or(0);
        let (mut masses, mut added) = (vec![0.0; (last - first) as usize + 2], 0.0);
        let each = 1.0 / values.len() as f64;
        for value in values {
            let (bin, above) = ((below(value) - first) as usize, (value / SPACING).rem_euclid(1.0));
            masses[bin] += each * (1.0 - above);
            masses[bin + 1] += each * above;
            added += each * above * (1.0 - above) * SPACING * SPACING;
        }
        (Self { first, values: masses }, added)
    }

    fn plus(&self, other: &Self) -> Self {
        let mut values = vec![0.0; self.values.len() + other.values.len() - 1];
        for (shift, &mass) in other.values.iter().enumerate() {
            for (sum, own) in values[shift..].iter_mut().zip(&self.values) {
                *sum += mass * own;
            }
        }
        Self { first: self.first + other.first, values }
    }
}

/// The threshold at each tabulated log odds.
pub struct Thresholds(Vec<f32>);

impl Thresholds {
    /// `shocks` are the equally likely values of the period's shock.
    pub fn new(dependence: &Dependence, shocks: &[f64]) -> Self {
        let (shocks, added) = Masses::of_values(shocks);
        let noise = Masses::of_normal(|value| value / (1.0 - added).sqrt());
        let mut closure = vec![0.0; HALVINGS * dependence.closure_spacings() + 1];
        for shared in 0..=HALVINGS {
            let chance = 0.5f64.powi(HALVINGS.min(shared + 1) as i32);
            closure[shared * dependence.closure_spacings()] += chance;
        }
        let Dependence { activity, sender, receiver, .. } = dependence;
        let effects = [activity, activity, sender, receiver].map(Masses::of_effect);
        let others = [shocks, Masses { first: 0, values: closure }];
        let sum = effects.iter().chain(&others).fold(noise, |sum, part| sum.plus(part));

        let running = |total: &mut f64, mass: &f64| Some(std::mem::replace(total, *total + mass));
        let below: Vec<f64> = sum.values.iter().scan(0.0, running).collect();
        // The lower edge of each bin, from the top, with the log odds of passing it.
        let mut above = 0.0;
        let edges = (1..below.len()).rev().map(|bin| {
            above += sum.values[bin];
            ((f64::from(sum.first) + bin as f64 - 0.5) * SPACING, (above / below[bin]).ln())
        });
        let edges: Vec<(f64, f64)> = edges.filter(|edge| edge.1.is_finite()).collect();
        let threshold = |point: usize| {
            let logit = point as f64 * LOGIT_STEP - LARGEST_LOGIT;
            let after = edges.partition_point(|edge| edge.1 < logit).clamp(1, edges.len() - 1);
            let (low, high) = (edges[after - 1], edges[after]);
            (low.0 + (high.0 - low.0) * (logit - low.1) / (high.1 - low.1)) as f32
        };
        Self((0..=(2.0 * LARGEST_LOGIT / LOGIT_STEP) as usize + 1).map(threshold).collect())
    }

    /// A link whose log odds are NaN is never drawn.
    #[inline]
    pub fn at(&self, logit: f64) -> f32 {
        if logit.abs() < LARGEST_LOGIT {
            let place = (logit + LARGEST_LOGIT) * LOGIT_STEP.recip();
            let point = place as i32;
            let (low, high) = (self.0[point as usize], self.0[point as usize + 1]);
            low + (high - low) * (place - f64::from(point)) as f32
        } else if logit > 0.0 {
            f32::NEG_INFINITY
        } else {
            f32::INFINITY
        }
    }

    pub fn of(&self, logits: &[f64]) -> Vec<f32> {
        logits.iter().map(|&logit| self.at(logit)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_effects_give_the_closed_form() {
        let normal = |spread| Effect { spread, skew: 0.0 };
        let dependence =
            Dependence { activity: normal(0.7), sender: normal(0.4), ..Dependence::default() };
        let (shocks, logits) = ([-0.33, 0.0, 0.21], [-14.0, -6.0, -1.0, 0.0, 2.5, 9.0]);
        // Rounding an effect adds a twelfth of the squared spacing to its variance.
        let spread = (1.0 + 2.0 * 0.49 + 0.16 + 3.0 * SPACING * SPACING / 12.0).sqrt();
        let thresholds = Thresholds::new(&dependence, &shocks).of(&logits);
        for (logit, threshold) in logits.into_iter().zip(thresholds) {
            let passes = shocks.map(|shock| normal_cdf((shock - f64::from(threshold)) / spread));
            let prob = passes.iter().sum::<f64>() / 3.0;
            assert!(((prob / (1.0 - prob)).ln() - logit).abs() < 1e-3, "{logit} {prob}");
        }
    }
}
