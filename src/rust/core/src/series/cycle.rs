//! Finds the length of a cycle by the F test for stable seasonality (Shiskin, Young and Musgrave
//! 1967), on a series' changes from one period to the next.

use super::settings::{FALSE_CYCLES, LONGEST_CYCLE};
use statrs::function::beta::checked_beta_reg;

/// The chance that changes with no cycle differ as much between the phases of one of this length.
fn p_value(changes: &[(usize, f64)], length: usize) -> f64 {
    let mut phases = vec![(0.0, 0.0); length];
    for &(period, change) in changes {
        let (sum, count) = &mut phases[period % length];
        (*sum, *count) = (*sum + change, *count + 1.0);
    }
    phases.retain(|&(_, count)| count > 0.0);
    let between: f64 = phases.iter().map(|(sum, count)| sum * sum / count).sum();
    let total: f64 = changes.iter().map(|(_, change)| change * change).sum();
    let (groups, count) = (phases.len() as f64, changes.len() as f64);
    // Rounding must not decide between an exact cycle and its multiples.
    let unexplained = (1.0 - between / total).clamp(1e-9, 1.0);
    checked_beta_reg((count - groups) / 2.0, (groups - 1.0) / 2.0, unexplained).unwrap_or(1.0)
}

/// The most significant length among those seen twice, if it passes Bonferroni's rule.
pub fn find_cycle(values: &[f64]) -> Option<usize> {
    let mut changes: Vec<_> = values.windows(2).map(|two| two[1] - two[0]).enumerate().collect();
    changes.retain(|(_, change)| !change.is_nan());
    let mean = changes.iter().map(|(_, change)| change).sum::<f64>() / changes.len() as f64;
    changes.iter_mut().for_each(|(_, change)| *change -= mean);
    let lengths = 2..=(changes.len() / 2).min(LONGEST_CYCLE);
    let level = FALSE_CYCLES / lengths.clone().count() as f64;
    let tested = lengths.map(|length| (length, p_value(&changes, length)));
    tested.filter(|&(_, p)| p < level).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(length, _)| length)
}
