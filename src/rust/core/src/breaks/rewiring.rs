//! Rewiring: a period in which a share of the links are drawn afresh.
//!
//! The chain takes links as independent and turnover as steady, and real networks obey neither. So
//! a jump has to hold without its top node, stand out from the periods around it, and add to what
//! gradual turnover explains.

use super::chain::Chain;
use super::dating::Dating;
use super::evidence::{Gains, Jump};
use super::histories::Histories;
use super::messages::pass;
use super::panel::Panel;
use super::series::quantile;
use super::{tails, Change, Scan, Signal, PLAUSIBLE};
use crate::error::Result;
use crate::job::Job;
use ndarray::{Array1, Array2, ArrayView1};
use rayon::prelude::*;
use std::ops::{Range, RangeInclusive};

/// Rounds of EM with no jump, and then at most so many in which jumps enter and leave.
const WARM_ROUNDS: usize = 10;
const SEARCH_ROUNDS: usize = 14;

/// The evidence at which a jump enters the chain, and below which it leaves.
const ENTERS: f64 = 6.0;
const LEAVES: f64 = 3.0;

/// The periods around a date are this many candidates on each side.
const AROUND: usize = 10;
const LEAST_REACH: usize = 2;

/// Short periods hold too few links to tell a jump from a change over twenty of them. So in a long
/// series, gradual may also mean over one of this many parts of it on each side.
const WIDE_PART: usize = 10;

/// Two rewirings can be told apart with this many periods from one to the other.
pub const SHORTEST_SPELL: usize = 3;

/// No regime starts in a period with less than this share of the density of the busy periods on
/// both sides of it.
const IDLE: f64 = 0.2;

/// In a large network the smallest blip is significant. It is no break below this share.
const LEAST_SHARE: f64 = 0.02;

struct Search<'a> {
    panel: &'a Panel,
    histories: &'a Histories,
    chain: Chain,
    /// The periods that could be the first of a regime. All else here is by candidate.
    candidates: Vec<usize>,
    /// The gains, by period, and the jumps when no other jump is allowed for.
    lone_gains: Array2<f32>,
    lone: Vec<Jump>,
    /// The same given the jumps that have entered.
    gains: Array2<f32>,
    jumps: Vec<Jump>,
    entered: Vec<bool>,
}

pub fn scan(panel: &Panel, memory: f64, seed: u64, job: &Job) -> Result<Scan> {
    let histories = Histories::new(panel, seed);
    let search = Search::run(panel, &histories, memory, job)?;
    let count = search.candidates.len();
    let signals = (0..count).into_par_iter().map(|k| job.check().map(|()| search.test(k)));
    let mut signals: Vec<Signal> = signals.collect::<Result<_>>()?;
    search.redate(&mut signals, job)?;
    Ok(Scan { log_p: vec![0.0; panel.periods()], tests: count, signals })
}

fn around(k: usize, reach: usize, count: usize) -> Range<usize> {
    k.saturating_sub(reach)..count.min(k + reach + 1)
}

/// The ordinary periods that are not idle, and leave three to each regime.
fn candidates(panel: &Panel) -> Vec<usize> {
    let usable: Vec<usize> = (0..panel.periods()).filter(|&t| panel.ordinary[t]).collect();
    let everyone = vec![false; panel.nodes];
    let density = |&t: &usize| panel.links[t].len() as f64 / panel.possible_links(t, &everyone);
    let density: Vec<f64> = usable.iter().map(density).collect();
    let busy = |&k: &usize| {
        let near = around(k, 2 * AROUND, usable.len());
        let usual = |side: Range<usize>| quantile(density[side].iter().copied(), 0.75);
        density[k] >= IDLE * usual(near.start..k).min(usual(k + 1..near.end))
    };
    let inner = SHORTEST_SPELL..(usable.len() + 1).saturating_sub(SHORTEST_SPELL);
    inner.filter(busy).map(|k| usable[k]).collect()
}

impl<'a> Search<'a> {
    fn run(panel: &'a Panel, histories: &'a Histories, memory: f64, job: &Job) -> Result<Self> {
        let round = |chain: &mut Chain, gains: &mut Array2<f32>| {
            chain.update(&pass(chain, histories, &panel.ordinary, gains, job)?);
            job.advance(1)
        };
        let candidates = candidates(panel);
        let best_jumps = |gains: &Array2<f32>| -> Vec<Jump> {
            let best = |&t: &usize| Gains::new(histories, gains.row(t), t).best_jump();
            candidates.par_iter().map(best).collect()
        };
        let mut chain = Chain::new(panel, memory);
        let mut gains = Array2::zeros((panel.periods(), histories.listed.len() + 1));
        for _ in 0..WARM_ROUNDS {
            round(&mut chain, &mut gains)?;
        }
        let (lone_gains, lone) = (gains.clone(), best_jumps(&gains));
        let (mut jumps, mut entered) = (lone.clone(), vec![false; candidates.len()]);
        // The shares get one more round to settle after the last change.
        let mut unsettled = false;
        for _ in 0..SEARCH_ROUNDS {
            let changed = revise(&mut entered, &jumps);
            if !changed && !unsettled {
                break;
            }
            unsettled = changed;
            for (k, &t) in candidates.iter().enumerate() {
                chain.jumps[t] = if entered[k] { jumps[k].share } else { 0.0 };
            }
            round(&mut chain, &mut gains)?;
            jumps = best_jumps(&gains);
        }
        Ok(Self { panel, histories, chain, candidates, lone_gains, lone, gains, jumps, entered })
    }

    fn test(&self, k: usize) -> Signal {
        let (period, Jump { share, evidence }) = (self.candidates[k], self.jumps[k]);
        let unrest = self.unrest(k);
        let mut evidence = if share < LEAST_SHARE { 0.0 } else { evidence / unrest };
        // The other checks cost more, and can only lower what is already far from significant.
        if evidence > 1.0 {
            let gains = Gains::new(self.histories, self.gains.row(period), period);
            let thinning = gains.thinning_effect(share);
            let others = gains.without_top_node(share, self.panel.nodes).best_jump().evidence;
            let (others, wide) = (others / unrest.max(thinning), self.candidates.len() / WIDE_PART);
            evidence = others.min(self.suddenness(k, AROUND) / thinning);
            if wide > AROUND && others > evidence.max(LEAVES) {
                evidence = evidence.max(others.min(self.suddenness(k, wide) / thinning));
            }
        }
        let (log_p, plausible) = (tails::one_sided(2.0 * evidence), self.plausible(k));
        Signal { period, plausible, log_p, strength: -log_p, change: Change::Rewiring { share } }
    }

    /// Moves each signal that could be significant to an idle period beside it, if that fits better.
    fn redate(mut self, signals: &mut [Signal], job: &Job) -> Result<()> {
        let candidates = &self.candidates;
        let span = |k: usize| {
            let first = k.checked_sub(1).map_or(candidates[k], |j| candidates[j] + 1);
            first..candidates.get(k + 1).map_or(candidates[k] + 1, |&t| t)
        };
        let bar = -(signals.len() as f64).ln();
        let open = |&k: &usize| signals[k].log_p < bar && span(k).len() > 1;
        let open: Vec<usize> = (0..signals.len()).filter(open).collect();
        if open.is_empty() {
            return Ok(());
        }
        open.iter().for_each(|&k| self.chain.jumps[candidates[k]] = 0.0);
        let dating = Dating::new(self.panel, self.histories, self.chain, self.gains, job)?;
        for k in open {
            let Signal { period, plausible, .. } = &mut signals[k];
            *period = dating.date(*period, span(k));
            *plausible = *plausible.start()..=*plausible.end().max(period);
        }
        Ok(())
    }

    /// The mean deviance on the noisier side of a candidate, and at least 1. It leaves out the
    /// jumps that have entered, and the largest of the rest, which may be part of the same event.
    fn unrest(&self, k: usize) -> f64 {
        let near = around(k, AROUND, self.jumps.len());
        let side = |side: Range<usize>| {
            let others = side.filter(|&k| !self.entered[k]).map(|k| 2.0 * self.jumps[k].evidence);
            let (sum, most, count) =
                others.fold((0.0, 0.0, 0.0), |x, y| (x.0 + y, y.max(x.1), x.2 + 1.0));
            (sum - most) / f64::max(count - 1.0, 1.0)
        };
        side(near.start..k).max(side(k + 1..near.end)).max(1.0)
    }

    /// What a jump adds to the evidence for jumps spread evenly over the periods around it.
    fn suddenness(&self, k: usize, reach: usize) -> f64 {
        // Links that start alike turn over fastest at first, which a lopsided window would miss.
        let reach = k.clamp(LEAST_REACH, reach);
        let (period, near) = (self.candidates[k], around(k, reach, self.candidates.len()));
        let count = near.len() as f32;
        let rows = self.candidates[near].iter().map(|&t| self.lone_gains.row(t));
        let spread = rows.fold(Array1::zeros(self.gains.ncols()), |sum, row| sum + row) / count;
        let evidence =
            |gains: ArrayView1<f32>| Gains::new(self.histories, gains, period).best_jump().evidence;
        let blend = |tenths: u8| {
            let sudden = f32::from(tenths) / 10.0;
            evidence((&spread * (1.0 - sudden) + &self.lone_gains.row(period) * sudden).view())
        };
        let gradual = evidence(spread.view());
        (1..=10).map(blend).fold(gradual, f64::max) - gradual
    }

    fn plausible(&self, k: usize) -> RangeInclusive<usize> {
        let near = around(k, AROUND, self.lone.len());
        let fits = |&j: &usize| 2.0 * (self.lone[k].evidence - self.lone[j].evidence) < PLAUSIBLE;
        let first = (near.start..k).rev().take_while(fits).last().unwrap_or(k);
        let last = (k..near.end).take_while(fits).last().unwrap_or(k);
        let earliest = first.checked_sub(1).map_or(self.candidates[0], |j| self.candidates[j] + 1);
        earliest..=self.candidates[last]
    }
}

/// Lets weak jumps leave, and the highest peaks enter. Lower peaks wait, since they may be the
/// shoulders of higher ones. Says whether anything changed.
fn revise(entered: &mut [bool], jumps: &[Jump]) -> bool {
    let (count, before) = (jumps.len(), entered.to_vec());
    entered.iter_mut().zip(jumps).for_each(|(entered, jump)| *entered &= jump.evidence > LEAVES);
    let taken = |k: usize| around(k, SHORTEST_SPELL - 1, count).any(|j| entered[j]);
    let open = |k: usize| if taken(k) { 0.0 } else { jumps[k].evidence };
    let open: Vec<f64> = (0..count).map(open).collect();
    let bar = ENTERS.max(open.iter().copied().fold(0.0, f64::max) / 3.0);
    let is_peak = |k: usize| around(k, AROUND, count).all(|j| (open[j], k) <= (open[k], j));
    let mut peaks: Vec<usize> = (0..count).filter(|&k| open[k] > bar && is_peak(k)).collect();
    peaks.sort_by(|&a, &b| open[b].total_cmp(&open[a]));
    let room = (count / 8 + 2).saturating_sub(entered.iter().filter(|&&x| x).count());
    peaks.into_iter().take(room).for_each(|k| entered[k] = true);
    entered != before
}
