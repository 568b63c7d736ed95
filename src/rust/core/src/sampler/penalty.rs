//! The update of λ: a Metropolis move that carries the paths along, then the conjugate draw.

use super::transport::Effect;
use rand::Rng;
use rand_distr::{Gamma, Open01};

const ACCEPTANCE_RATE: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Prior {
    pub shape: f64,
    pub rate: f64,
}

/// The part of a chain's state that all pairs share.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Penalty {
    pub lambda: f64,
    /// The typical change in log λ of the next proposal. It keeps its sign until one is refused
    /// (Gustafson's guided walk), which travels further than a random walk.
    pub stride: f64,
}

impl Penalty {
    pub fn propose(&self, rng: &mut impl Rng) -> f64 {
        self.lambda * (self.stride * rng.gen_range(0.5..1.5)).exp()
    }

    /// `steps` counts those of all paths. Returns whether the proposal was accepted.
    pub fn update(
        &mut self,
        (proposed, effect): (f64, Effect),
        prior: Prior,
        steps: usize,
        rng: &mut impl Rng,
    ) -> bool {
        let log_ratio = effect.gain + prior.shape * (proposed / self.lambda).ln()
            - prior.rate * (proposed - self.lambda);
        let accepted = rng.sample::<f64, _>(Open01).ln() < log_ratio;
        if !accepted {
            self.stride = -self.stride;
        }
        let rate = prior.rate + effect.variation[usize::from(accepted)];
        if let Ok(gamma) = Gamma::new(prior.shape + steps as f64, 1.0 / rate) {
            self.lambda = rng.sample(gamma);
        }
        accepted
    }

    /// Tunes the move after the `round`-th update of the warm-up.
    pub fn adapt(&mut self, accepted: bool, round: u64) {
        let gain = (1.0 + round as f64 / 20.0).powf(-0.6);
        let stride = self.stride * (gain * (f64::from(accepted) - ACCEPTANCE_RATE)).exp();
        self.stride = stride.clamp(-1.0, 1.0);
    }
}
