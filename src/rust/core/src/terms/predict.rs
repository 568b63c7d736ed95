//! The second stage's forecasts of given pairs.

use super::design::{Focus, Terms};
use crate::error::Result;
use crate::job::Job;
use crate::network::Pairs;
use rayon::prelude::*;

const PAIRS_PER_TASK: usize = 1 << 12;

/// Gathers what `add` appends for each ordered pair. Pairs of one sender should stand together.
pub(super) fn for_pairs<T: Send + Clone>(
    terms: &Terms,
    pairs: Pairs,
    job: &Job,
    add: impl Fn(&Focus, usize, &mut Vec<T>) + Sync,
) -> Result<Vec<T>> {
    let tasks = pairs.from.par_chunks(PAIRS_PER_TASK).zip(pairs.to.par_chunks(PAIRS_PER_TASK));
    let parts = tasks.map(|(from, to)| {
        let (mut out, mut focus, mut focused) =
            (Vec::new(), Focus::new(terms.past.network.nodes), None);
        for (k, (sender, receiver)) in (Pairs { from, to }).iter().enumerate() {
            if focused.replace(sender) != Some(sender) {
                terms.focus_on(sender, &mut focus);
                terms.reach(from[k..].iter().take_while(|&&i| i == from[k]).count(), &mut focus);
            }
            add(&focus, receiver, &mut out);
        }
        job.check().map(|()| out)
    });
    Ok(parts.collect::<Result<Vec<_>>>()?.concat())
}

/// Every term of each pair in turn.
pub fn term_values(terms: &Terms, pairs: Pairs, job: &Job) -> Result<Vec<f64>> {
    for_pairs(terms, pairs, job, |focus, receiver, out| {
        terms.visit(focus, receiver, |_, value| out.push(value));
    })
}

/// The logit of each pair's forecast.
pub fn logits(terms: &Terms, coefficients: &[f64], pairs: Pairs, job: &Job) -> Result<Vec<f64>> {
    for_pairs(terms, pairs, job, |focus, receiver, out| {
        out.push(terms.logit(focus, receiver, coefficients));
    })
}
