//! Expectation propagation (Minka, 2001): a deterministic Gaussian approximation to the posterior,
//! computed once for each distinct history. `vignette("methods")` has the equations and the
//! references.
//!
//! The *evidence* is the marginal likelihood. A pair's *start* is its θ₀, and is called its *own
//! start* under the hierarchical prior. A *lane* is one position in a SIMD vector.

mod batches;
mod chain;
mod forecast;
pub(crate) mod gaussian;
mod guide;
mod laplace;
mod lattice;
mod likelihood;
mod paths;
mod plain;
mod quiet;
mod search;
mod space;
mod walk;

pub use forecast::{forecast, rolling_forecasts};
pub use guide::likelihood_sites;
pub use lattice::silent_forecasts;
pub use paths::{draw, fit, paths, Fit, Paths};
pub use quiet::QuietHistories;
pub use search::{search, Found};
pub use space::Unknowns;

use crate::error::{ensure, Result};
use crate::network::Histories;

/// The prior of a pair's path: the steps' rate, and the normal that its start is drawn from. A
/// covariance of zero is the paper's common start.
#[derive(Clone, Copy, Debug)]
pub struct Model<const K: usize> {
    pub lambda: f64,
    pub mean: [f64; K],
    pub covariance: [[f64; K]; K],
}

impl<const K: usize> Model<K> {
    pub fn has_own_starts(&self) -> bool {
        self.covariance[0][0] > 0.0
    }

    /// Whether this log evidence, and this derivative with respect to log λ, are possible.
    ///
    /// A period's log-likelihood lies between −log 4 − Σ|θ| and 0, which bounds the evidence by
    /// Jensen's inequality. The posterior's Kullback-Leibler divergence from the prior is at most
    /// minus the log evidence. By the Donsker-Varadhan inequality that bounds λΣ|step|, and so the
    /// derivative. The bounds are widened by 1 for the error of the approximation.
    fn allows(&self, log_evidence: f64, lambda_slope: f64, periods: usize) -> bool {
        let (periods, steps) = (periods as f64, (K * periods) as f64);
        let walk = 2.0 * periods / self.lambda.powi(2);
        let sizes = (0..K).map(|r| self.mean[r].abs() + (self.covariance[r][r] + walk).sqrt());
        (-periods * (4f64.ln() + sizes.sum::<f64>())..=1.0).contains(&log_evidence)
            && 0.5 * (steps - lambda_slope) <= steps * 2f64.ln() - log_evidence + 1.0
    }
}

/// When a history's iteration stops.
#[derive(Clone, Copy)]
pub struct Accuracy {
    /// The most that a pass may move a posterior mean, in standard deviations.
    pub tolerance: f64,
    pub max_passes: usize,
}

#[derive(Clone, Copy)]
pub struct Request<'a, const K: usize> {
    /// Each history covers all the periods.
    pub histories: Histories<'a>,
    pub periods: usize,
    pub model: Model<K>,
    pub accuracy: Accuracy,
    pub simd: bool,
}

impl<const K: usize> Request<'_, K> {
    fn validate(&self) -> Result<()> {
        ensure(self.model.lambda > 0.0 && self.accuracy.max_passes > 0, "lambda")?;
        self.histories.validate_periods(self.periods)
    }
}
