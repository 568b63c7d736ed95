//! Dates a rewiring among the idle periods beside it.
//!
//! Weekends and nights have links of their own, so they cannot be trusted to raise an alarm. Once a
//! busy period has raised one, their few links can still say on which side of it they fall.

use super::chain::Chain;
use super::evidence::Gains;
use super::histories::Histories;
use super::messages::pass;
use super::panel::Panel;
use super::PLAUSIBLE;
use crate::error::Result;
use crate::job::Job;
use ndarray::Array2;
use std::ops::Range;

/// Rounds of EM in which the periods that were set aside find their levels.
const LEVEL_ROUNDS: usize = 3;

pub struct Dating<'a> {
    panel: &'a Panel,
    histories: &'a Histories,
    gains: Array2<f32>,
}

impl<'a> Dating<'a> {
    /// `chain` has the jumps to allow for, which leave out those to be dated.
    pub fn new(
        panel: &'a Panel,
        histories: &'a Histories,
        mut chain: Chain,
        mut gains: Array2<f32>,
        job: &Job,
    ) -> Result<Self> {
        let active: Vec<bool> = (0..panel.periods()).map(|t| panel.is_active(t)).collect();
        for _ in 0..if active == panel.ordinary { 0 } else { LEVEL_ROUNDS } {
            chain.update_levels(&pass(&chain, histories, &active, &mut gains, job)?);
        }
        pass(&chain, histories, &active, &mut gains, job)?;
        Ok(Self { panel, histories, gains })
    }

    /// The period in which the jump was found if that is plausible, or else the likeliest in `span`.
    pub fn date(&self, busy: usize, span: Range<usize>) -> usize {
        let deviance = |t: usize| {
            let jump = Gains::new(self.histories, self.gains.row(t), t).best_jump();
            2.0 * jump.evidence + if t == busy { PLAUSIBLE } else { 0.0 }
        };
        let dates = span.filter(|&t| self.panel.is_active(t)).map(|t| (deviance(t), t));
        dates.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(busy, |best| best.1)
    }
}
