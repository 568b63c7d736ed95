//! Draws of future periods from the factor copula.

use super::latent::{self, normal_cdf, places_above, Dependence};
use super::matched::leading;
use super::thresholds::Thresholds;
use super::{Candidates, Link};
use crate::draws::derive_seed;
use crate::error::Result;
use crate::job::Job;
use crate::terms::{Dynamics, Evolving};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The forecast of one future period.
pub struct Step<'a> {
    /// The links' log odds. In a period that is fed by those before, they are what its season and
    /// covariates add, and may be empty.
    pub logits: &'a [f64],
    /// The equally likely values of its random intercept (*shock*), in increasing order.
    pub shocks: &'a [f64],
    /// Of the root of its number of links: the centre, the scale of its error, and that error's
    /// correlation with the one before.
    pub centre: f64,
    pub scale: f64,
    pub correlation: f64,
}

/// What makes each period after the first follow from those drawn before it. Such a period takes
/// its number of links from their predictive distribution, so that no path drifts or degenerates.
pub struct Feedback<'a> {
    pub dynamics: &'a Dynamics<'a>,
    /// The equally likely errors in the root of that number, in units of their scale.
    pub errors: &'a [f64],
}

/// The one of some sorted values that is at the quantile of a standard normal.
fn at_quantile(values: &[f64], normal: f64) -> f64 {
    values[((normal_cdf(normal) * values.len() as f64) as usize).min(values.len() - 1)]
}

/// The links of each period of each draw in turn. Advances `job` by one unit per draw. The random
/// numbers of a period do not depend on any log odds, so that scenarios can share them.
pub fn draw_paths(
    candidates: &Candidates,
    dependence: &Dependence,
    steps: &[Step],
    feedback: Option<&Feedback>,
    draws: usize,
    seed: u64,
    job: &Job,
) -> Result<Vec<Vec<Link>>> {
    let (size, given) = (candidates.links(), if feedback.is_some() { &steps[..1] } else { steps });
    let thresholds = |step: &Step| Thresholds::new(dependence, step.shocks).of(step.logits);
    let given: Vec<Vec<f32>> = given.par_iter().map(thresholds).collect();
    let table = Thresholds::new(dependence, &[0.0]);
    let workspace = || {
        let state = feedback.map(|x| (Evolving::new(x.dynamics), x.errors, vec![0.0; size]));
        (state, [0; 3].map(|_| vec![0.0f32; size]), Vec::new())
    };
    let paths = (0..draws).into_par_iter().map_init(workspace, |work, draw| {
        let (state, [noise, thresholds, margins], scratch) = work;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(derive_seed(seed, &[draw as u64]));
        let (mut error, mut places, mut path) = (0.0, Vec::new(), Vec::new());
        for (k, step) in steps.iter().enumerate() {
            job.check()?;
            let (kept, normal) = (step.correlation, rng.sample::<f64, _>(StandardNormal));
            let renewed =
                |error: f64, fresh: f64| kept * error + (1.0 - kept * kept).sqrt() * fresh;
            noise.fill_with(|| rng.sample(StandardNormal));
            match state {
                Some((evolving, errors, logits)) if k > 0 => {
                    if k == 1 {
                        evolving.restart();
                        error = ((places.len() as f64).sqrt() - steps[0].centre) / steps[0].scale;
                    }
                    evolving.advance(&places);
                    evolving.logits(logits);
                    logits.iter_mut().zip(step.logits).for_each(|(logit, added)| *logit += added);
                    thresholds
                        .iter_mut()
                        .zip(&*logits)
                        .for_each(|(x, &logit)| *x = table.at(logit));
                    latent::margins(candidates, dependence, &mut rng, noise, thresholds, margins);
                    error = renewed(error, at_quantile(errors, normal));
                    let count = (step.centre + step.scale * error).max(0.0).powi(2).round();
                    places = leading(margins, (count as usize).min(size), scratch).0;
                }
                _ => {
                    error = renewed(error, normal);
                    latent::margins(candidates, dependence, &mut rng, noise, &given[k], margins);
                    places =
                        places_above(margins, -at_quantile(step.shocks, error) as f32).collect();
                }
            }
            path.push(places.iter().map(|&place| candidates.link(place)).collect());
        }
        job.advance(1).map(|()| path)
    });
    Ok(paths.collect::<Result<Vec<Vec<_>>>>()?.into_iter().flatten().collect())
}
