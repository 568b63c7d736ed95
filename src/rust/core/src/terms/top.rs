//! An exact search for the likeliest links, which prunes pairs by an upper bound on their logit.
//!
//! The logit of a pair that has never linked is a sum: a part of the sender's, a part of the
//! receiver's, and parts for its shared partners and walks, which most pairs lack. A pair is scored
//! only if a bound on that sum reaches the lowest of the best logits found so far.

use super::adjacency::Spread;
use super::design::{Focus, Terms, PARTNER_TERMS, WALK_SCALES};
use crate::error::Result;
use crate::job::Job;
use crate::network::Pairs;
use rayon::prelude::*;

const ROUNDING: f64 = 1e-9;
/// Walks are bounded in sixteen bands to each power of two, from this value up to 2.
const FAINTEST_WALK: f64 = 1e-12;
const BAND_BITS: u32 = 48;

type Ranked = (f64, (usize, usize));

/// The best pairs so far, and the logit that another must reach.
struct Leaders {
    count: usize,
    pairs: Vec<Ranked>,
    bar: f64,
}

impl Leaders {
    fn offer(&mut self, pair: Ranked) {
        if pair.0 >= self.bar {
            self.pairs.push(pair);
            if self.pairs.len() > 2 * self.count {
                self.trim();
            }
        }
    }

    fn trim(&mut self) {
        if self.pairs.len() > self.count {
            let order = |a: &Ranked, b: &Ranked| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
            self.bar = self.pairs.select_nth_unstable_by(self.count, order).1 .0;
            self.pairs.truncate(self.count);
        }
    }
}

/// Upper bounds on the parts of the logit of a pair with no past.
struct Bounds {
    senders: Vec<f64>,
    receivers: Vec<f64>,
    /// The nodes by falling `receivers`.
    ranking: Vec<usize>,
    partners: [f64; 3],
    walk_bands: Vec<f64>,
    any_walk: f64,
}

fn walk_band(walks: f64) -> usize {
    ((walks.to_bits() >> BAND_BITS).saturating_sub(FAINTEST_WALK.to_bits() >> BAND_BITS)) as usize
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

impl Bounds {
    fn new(terms: &Terms, coefficients: &[f64]) -> Self {
        let (nodes, names) = (terms.past.network.nodes, terms.names());
        let untried = |term: String| -> f64 {
            let own = |name: &String| name.trim_start_matches("untried:") == term;
            names.iter().zip(coefficients).filter(|(name, _)| own(name)).map(|(_, b)| b).sum()
        };
        let fused = untried("fused".into());
        let quiet = || largest(terms.quiet_logits.iter().flatten().map(|x| fused * x));
        let mut rest = ROUNDING + if terms.origin.base.is_some() { quiet() } else { 0.0 };
        let mut additive: Vec<bool> = names.iter().map(|name| name != "fused").collect();
        let mut first = names.iter().take_while(|&name| name != "covariate").count();
        for (covariate, reading) in terms.past.covariates.iter().zip(&terms.origin.readings) {
            let own = first..first + reading.shares.ncols();
            let most = covariate.most_added(reading, &coefficients[own.clone()]);
            first = own.end;
            additive[own].fill(most.is_none());
            rest += most.unwrap_or(0.0);
        }
        let mut blank = Focus::new(nodes);
        let mut both_parts = |sender: usize, receiver: usize| {
            let (mut sum, mut k) = (0.0, 0);
            blank.sender = sender;
            terms.visit(&blank, receiver, |_, value| {
                sum += if additive[k] { value * coefficients[k] } else { 0.0 };
                k += 1;
            });
            sum
        };
        let rest = rest - both_parts(0, 0);
        let receivers: Vec<f64> = (0..nodes).map(|node| both_parts(0, node)).collect();
        let mut ranking: Vec<usize> = (0..nodes).collect();
        ranking.sort_by(|&a, &b| receivers[b].total_cmp(&receivers[a]));
        let walks = WALK_SCALES.map(|(name, scale)| (untried(format!("walks.{name}")), scale));
        let edge = |band: usize| match band {
            0 => 0.0,
            _ => {
                f64::from_bits(((FAINTEST_WALK.to_bits() >> BAND_BITS) + band as u64) << BAND_BITS)
            }
        };
        let in_band = |band: usize| -> f64 {
            let most =
                |&(b, scale): &(f64, f64)| b * (edge(band + usize::from(b > 0.0)) / scale).ln_1p();
            walks.iter().map(most).sum()
        };
        let walk_bands: Vec<f64> = (0..=walk_band(2.0)).map(in_band).collect();
        Self {
            senders: (0..nodes).map(|node| rest + both_parts(node, 0)).collect(),
            receivers,
            ranking,
            partners: PARTNER_TERMS.map(|name| untried(format!("partners.{name}"))),
            any_walk: largest(walk_bands.iter().copied()),
            walk_bands,
        }
    }

    fn for_walks(&self, walks: f64) -> f64 {
        self.walk_bands.get(walk_band(walks)).copied().unwrap_or(f64::INFINITY)
    }
}

/// One thread's search.
struct Search<'a, 't, 'o> {
    terms: &'a Terms<'t, 'o>,
    coefficients: &'a [f64],
    bounds: &'a Bounds,
    left_out: Pairs<'a>,
    gone: &'a [bool],
    focus: Focus,
    walks: Spread,
    leaders: Leaders,
}

impl Search<'_, '_, '_> {
    fn score_sender(&mut self, sender: usize) {
        let Self { terms, bounds, focus, walks, leaders, .. } = self;
        let network = &terms.past.network;
        let receivers = network.receivers(sender);
        if receivers.is_empty() || self.gone[sender] {
            return;
        }
        let plain = |node: usize| bounds.senders[sender] + bounds.receivers[node];
        let with_partners = |focus: &Focus, node: usize| {
            plain(node) + crate::model::dot(&terms.partner_terms(focus, node), &bounds.partners)
        };
        terms.focus_on(sender, focus);
        terms.partners.reach(sender, network.nodes, &mut focus.partners);
        let may_lead = |&node: &usize| {
            !focus.is_touched(node) && with_partners(focus, node) + bounds.any_walk >= leaders.bar
        };
        let near: Vec<usize> = focus.partners.nodes().filter(may_lead).collect();
        let far = plain(bounds.ranking[0]) + bounds.any_walk >= leaders.bar;
        let wanted = if far { network.nodes } else { near.len() + focus.touched.len() };
        terms.walks.reach(sender, wanted, &mut focus.walks);
        walks.clear();
        if far {
            terms.walks.all_values(&focus.walks, walks);
        }
        let score = |node: usize, bound: f64, leaders: &mut Leaders| {
            if bound >= leaders.bar
                && node != sender
                && receivers.contains(&node)
                && !self.gone[node]
            {
                let logit = terms.logit(focus, node, self.coefficients);
                if logit >= leaders.bar && self.left_out.find(sender, node).is_none() {
                    leaders.offer((logit, (sender, node)));
                }
            }
        };
        focus.touched.iter().for_each(|&node| score(node as usize, f64::INFINITY, leaders));
        for node in near {
            let walked = if far { bounds.for_walks(walks.at(node)) } else { bounds.any_walk };
            score(node, with_partners(focus, node) + walked, leaders);
        }
        let is_far = |node: usize| {
            !focus.is_touched(node) && terms.partners.value(&focus.partners, node) == 0.0
        };
        for node in walks.nodes() {
            let bound = plain(node) + bounds.for_walks(walks.at(node));
            if bound >= leaders.bar && is_far(node) {
                score(node, bound, leaders);
            }
        }
        for &node in &bounds.ranking {
            if plain(node) < leaders.bar {
                break;
            }
            if walks.at(node) == 0.0 && is_far(node) {
                score(node, plain(node), leaders);
            }
        }
    }
}

/// The `count` likeliest ordered pairs that are not in the sorted `left_out` and have no node that
/// is `gone`, in no order. Advances `job` by one unit per sender.
pub fn top_pairs(
    terms: &Terms,
    coefficients: &[f64],
    count: usize,
    left_out: Pairs,
    gone: &[bool],
    job: &Job,
) -> Result<Vec<(usize, usize)>> {
    let (nodes, bounds) = (terms.past.network.nodes, &Bounds::new(terms, coefficients));
    let leaders = |pairs| Leaders { count, pairs, bar: f64::NEG_INFINITY };
    let tasks = rayon::current_num_threads();
    let parts = (0..tasks).into_par_iter().map(|task| {
        let (focus, walks, leaders) = (Focus::new(nodes), Spread::new(nodes), leaders(Vec::new()));
        let mut search =
            Search { terms, coefficients, bounds, left_out, gone, focus, walks, leaders };
        for sender in (task..nodes).step_by(tasks) {
            search.score_sender(sender);
            job.advance(1)?;
        }
        Ok(search.leaders.pairs)
    });
    let mut best = leaders(parts.collect::<Result<Vec<_>>>()?.concat());
    best.trim();
    Ok(best.pairs.into_iter().map(|(_, pair)| pair).collect())
}
