//! The variance of a contrast over time in a rate, from how much pairs and nodes disagree on it.
//!
//! This needs no model of time, so it holds however long links last or nodes burst. A change that
//! comes from one node gets a standard error about as large as itself.

use super::panel::{lower_first, Link, Panel};
use super::rates::{Fraction, Rate};
use crate::error::Result;
use crate::job::Job;
use std::collections::HashMap;

/// `contrast` weighs each period's rate on the arcsine scale.
pub fn variance(
    panel: &Panel,
    rate: Rate,
    left_out: &[bool],
    fractions: &[Fraction],
    contrast: &[f64],
    job: &Job,
) -> Result<f64> {
    // Each pair's influence on the contrast, and how much it takes part.
    let mut pairs: HashMap<Link, (f64, f64)> = HashMap::new();
    for (t, (whole, &weight)) in fractions.iter().zip(contrast).enumerate() {
        job.check()?;
        if weight == 0.0 {
            continue;
        }
        let value = (whole.hits + 0.5) / (whole.trials + 1.0);
        let slope = weight / (2.0 * (value * (1.0 - value)).sqrt() * whole.trials);
        rate.visit_links(panel, t, left_out, |link, part| {
            let pair = pairs.entry(lower_first(link)).or_default();
            *pair = (pair.0 + slope * rate.influence(part, value), pair.1 + slope.abs());
        });
    }
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.sort_unstable_by_key(|x| x.0);
    let (total, volume) = pairs.iter().fold((0.0, 0.0), |sum, (_, x)| (sum.0 + x.0, sum.1 + x.1));
    let (mut by_pair, mut nodes) = (0.0, vec![0.0; panel.nodes]);
    for ((i, j), (influence, part)) in pairs {
        let excess = influence - total * part / volume;
        by_pair += excess * excess;
        nodes[i as usize] += excess;
        nodes[j as usize] += excess;
    }
    // The nodes' sums count each pair's own noise twice.
    let by_node: f64 = nodes.iter().map(|x| x * x).sum();
    Ok(f64::max(by_pair, by_node - by_pair))
}
