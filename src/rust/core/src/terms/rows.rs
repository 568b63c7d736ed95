//! Stratified case-control sampling of a period's training rows, with inverse probability weights.
//!
//! Links with a past fall into four strata, by whether they were there last and are there now. The
//! fifth has all the rest, so the cost is not quadratic in the number of nodes. A small network
//! keeps every row.

use super::design::{Focus, Terms};
use super::{Given, Training};
use crate::draws::derive_seed;
use crate::error::Result;
use crate::job::Job;
use crate::model::{State, UNOBSERVED};
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The rest have no link, and are only compared with the few links that are new. Ten for each of
/// those hold nine tenths of the information, and they have at least a quarter of a stratum's rows.
const REST_PER_NEW_LINK: f64 = 10.0;
const LEAST_REST: f64 = 0.25;

#[derive(Default)]
pub struct Rows {
    /// Row after row. Single precision halves the memory and is far finer than the terms' meaning.
    pub values: Vec<f32>,
    pub linked: Vec<bool>,
    /// How many links a row stands for, times the importance of its period.
    pub multiplicities: Vec<f64>,
    /// The sender and the receiver.
    pub ends: Vec<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unused,
    Rest,
    Stratum { last: bool, linked: bool },
}

/// Where both directions of a listed pair belong.
fn places(terms: &Terms, pair: usize, target: usize, given: Given) -> [Place; 2] {
    let (table, origin, memories) =
        (&terms.past.table, terms.origin.periods, &terms.memories[pair]);
    let state = |period| table.histories().state_at(table.history[pair] as usize - 1, period);
    let between = || (origin..target).map(state).map(|x| if x == UNOBSERVED { 0 } else { x });
    let now = state(target);
    let at_risk: State = match given {
        _ if now == UNOBSERVED => 0,
        Given::Observed if state(origin - 1) == UNOBSERVED => 0,
        Given::Nothing | Given::Observed => 3,
        Given::Quiet => !between().fold(0, |any, x| any | x),
        Given::Linked => between().fold(3, |all, x| all & x),
    };
    let has_past = given == Given::Linked || memories.iter().any(|memory| memory.ever > 0.0);
    [0, 1].map(|way| {
        let linked = now >> way & 1 == 1;
        if at_risk >> way & 1 == 0 || way == 1 && !terms.past.network.is_directed() {
            Place::Unused
        } else if has_past || linked {
            Place::Stratum { last: memories[way].last > 0.0, linked }
        } else {
            Place::Rest
        }
    })
}

/// The ends, the outcome and the sampling rate of each row, by sender.
fn sample(
    terms: &Terms,
    target: usize,
    size: f64,
    training: &Training,
) -> Vec<([u32; 2], bool, f64)> {
    let (past, listed) = (terms.past, terms.past.table.pairs());
    let all: Vec<_> =
        (0..listed.from.len()).map(|k| places(terms, k, target, training.given)).collect();
    let (mut counts, mut new_links) = ([[0.0; 2]; 2], 0.0);
    for (&place, memory) in all.iter().flatten().zip(terms.memories.iter().flatten()) {
        if let Place::Stratum { last, linked } = place {
            counts[usize::from(last)][usize::from(linked)] += 1.0;
            new_links += f64::from(linked) * (1.0 - memory.ever);
        }
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(derive_seed(training.seed, &[target as u64]));
    let mut drawn = Vec::new();
    for (both, (i, j)) in all.iter().zip(listed.iter()) {
        for (&place, ends) in both.iter().zip([[i, j], [j, i]]) {
            if let Place::Stratum { last, linked } = place {
                let rate = (size / counts[usize::from(last)][usize::from(linked)]).min(1.0);
                drawn.extend((rng.gen::<f64>() < rate).then_some((
                    ends.map(|x| x as u32),
                    linked,
                    rate,
                )));
            }
        }
    }
    let blanks =
        past.table.state_counts[target][0] * if past.network.is_directed() { 2.0 } else { 1.0 };
    let rate = ((REST_PER_NEW_LINK * new_links).clamp(LEAST_REST * size, size) / blanks).min(1.0);
    let is_present = |node: usize| {
        let is_there = |period| past.presence.is_present(node, period);
        is_there(target)
            && (training.given != Given::Observed || is_there(terms.origin.periods - 1))
    };
    for i in (0..past.network.nodes).filter(|&i| training.given != Given::Linked && is_present(i)) {
        // Geometric gaps take each receiver with the same chance, without visiting the others.
        let mut rest = past.network.receivers(i);
        while let Some(j) = rest.nth((rng.sample::<f64, _>(Exp1) / -(-rate).ln_1p()) as usize) {
            let is_rest = |pair: usize| all[pair][usize::from(i > j)] == Place::Rest;
            if i != j && is_present(j) && listed.find(i.min(j), i.max(j)).map_or(true, is_rest) {
                drawn.push(([i as u32, j as u32], false, rate));
            }
        }
    }
    drawn.sort_unstable_by_key(|row| row.0);
    drawn
}

/// The rows of the period `target`, from 0. A period that counts for less has fewer.
pub fn draw(
    terms: &Terms,
    target: usize,
    importance: f64,
    training: &Training,
    job: &Job,
) -> Result<Rows> {
    let drawn = sample(terms, target, importance * training.rows_per_kind as f64, training);
    let mut values = Vec::with_capacity(drawn.len() * terms.names().len());
    let (mut focus, mut focused) = (Focus::new(terms.past.network.nodes), None);
    for (k, &([sender, receiver], ..)) in drawn.iter().enumerate() {
        if focused.replace(sender) != Some(sender) {
            job.check()?;
            terms.focus_on(sender as usize, &mut focus);
            terms.reach(drawn[k..].iter().take_while(|row| row.0[0] == sender).count(), &mut focus);
        }
        terms.visit(&focus, receiver as usize, |_, value| values.push(value as f32));
    }
    Ok(Rows {
        values,
        linked: drawn.iter().map(|row| row.1).collect(),
        multiplicities: drawn.iter().map(|row| importance / row.2).collect(),
        ends: drawn.iter().map(|row| row.0).collect(),
    })
}
