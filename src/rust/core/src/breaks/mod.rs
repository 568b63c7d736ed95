//! Breaks in a dynamic network, by scans whose tests share `alpha` under Bonferroni's rule.
//!
//! `vignette("methods")` has the equations, and names the file of each step.

mod clusters;
mod events;
mod evidence;
mod forward_backward;
mod histories;
mod hmm;
pub mod level;
mod panel;
mod permutation;
mod rates;
mod regression;
mod rewiring;
mod series;
mod settings;
mod shifts;
mod step_test;
mod steps;
mod tails;
#[cfg(test)]
mod twins;

pub use rates::Rate;
pub use settings::Settings;

use crate::error::{ensure, Result};
use crate::job::Job;
use crate::network::Network;
use panel::Panel;
use series::Series;
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub enum Target {
    Rewiring,
    Rates,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Change {
    Rewiring { share: f64 },
    Shift { rate: Rate, before: f64, after: f64 },
}

#[derive(Clone, PartialEq, Debug)]
pub struct Signal {
    /// The first period of the new regime.
    pub period: usize,
    pub plausible: RangeInclusive<usize>,
    /// For this one test in a `Scan`, and for the whole series in `Breaks`.
    pub log_p: f64,
    /// Minus the log p-value of the step or jump at this date, which ranks the signals of an event.
    pub strength: f64,
    pub change: Change,
}

struct Scan {
    /// By period, the best of the tests that gave no signal.
    log_p: Vec<f64>,
    tests: usize,
    signals: Vec<Signal>,
}

#[derive(PartialEq, Debug)]
pub struct Curve {
    /// The best single test in each period.
    pub log_p: Vec<f64>,
    /// Where a single test is significant for the whole series.
    pub bar: f64,
}

#[derive(PartialEq, Debug)]
pub struct Breaks {
    /// In order of time. The first signal of each dates it.
    pub events: Vec<Vec<Signal>>,
    /// One for each target.
    pub curves: Vec<Curve>,
}

/// Scans for each of the `targets`. The seed shuffles the periods, and samples a large network.
pub fn find(
    network: &Network,
    targets: &[Target],
    alpha: f64,
    shuffles: u64,
    seed: u64,
    settings: &Settings,
    job: &Job,
) -> Result<Breaks> {
    ensure(network.links_are_in_order(), "links")?;
    let mut panel = Panel::new(network, *settings);
    let active = panel.ordinary.clone();
    panel.ordinary = ordinary_periods(&panel, job)?;
    let memory = rates::memory(&panel);
    let scan = |target: &Target| match target {
        Target::Rewiring => rewiring::scan(&panel, memory, seed, job),
        Target::Rates => shifts::scan(&panel, memory, job),
    };
    let scans: Vec<Scan> = targets.iter().map(scan).collect::<Result<_>>()?;
    let log_tests = |scan: &Scan| ((targets.len() * scan.tests.max(1)) as f64).ln();
    let alarms = |scan: &Scan| scan.signals.iter().any(|x| x.log_p + log_tests(scan) <= alpha.ln());
    // Which periods are outliers depends on their order, so the permutation test reads them all.
    panel.ordinary = active;
    // No p-value may be below that test's, which matters only after an alarm.
    let floor = match scans.iter().any(alarms) {
        true => permutation::p_value(&panel, shuffles, seed, job)?.ln(),
        false => f64::NEG_INFINITY,
    };
    let (mut signals, mut curves) = (Vec::new(), Vec::new());
    for mut scan in scans {
        let log_tests = log_tests(&scan);
        // The curve shows a test's own p-value, unless the permutation test overrules it.
        let shown = if floor > alpha.ln() { floor - log_tests } else { f64::NEG_INFINITY };
        for mut signal in scan.signals {
            scan.log_p[signal.period] = scan.log_p[signal.period].min(signal.log_p.max(shown));
            signal.log_p = (signal.log_p + log_tests).max(floor);
            signals.extend((signal.log_p <= alpha.ln()).then_some(signal));
        }
        curves.push(Curve { log_p: scan.log_p, bar: alpha.ln() - log_tests });
    }
    Ok(Breaks { events: events::merge(signals, &panel), curves })
}

/// An outlier in density counts as missing, since links would seem to forget their past in it.
fn ordinary_periods(panel: &Panel, job: &Job) -> Result<Vec<bool>> {
    let density = Rate::Density.series(panel, &vec![false; panel.nodes], job)?;
    let mut ordinary = vec![false; panel.periods()];
    let series = Series::new(&density, 0.0, 0.0, &panel.settings);
    series.points.iter().for_each(|x| ordinary[x.period] = true);
    Ok(ordinary)
}
