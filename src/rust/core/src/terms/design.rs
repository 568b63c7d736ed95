//! The regression's design matrix: the terms of any ordered pair at one forecast origin, computed
//! one sender at a time.

use super::adjacency::Adjacency;
use super::memory::{last_and_mean, recent_shares, Memory, FLOOR, MEMORY_TERMS};
use super::reach::{Partners, PartnersOf, Walks, WalksOf};
use super::sizes::{sizes, Sizes};
use super::{Origin, Past};
use crate::network::Kind;

pub const OUT: usize = 0;
pub const IN: usize = 1;
/// Keep the logarithms of zero activity and of no shared partner finite. The first is half of what
/// one new link adds to a middle average.
pub const ACTIVITY_FLOOR: f64 = 0.05;
const PARTNER_FLOOR: f64 = 0.01;
/// Walks enter on two scales, since they differ by orders of magnitude.
pub const WALK_SCALES: [(&str, f64); 2] = [("faint", 1e-4), ("strong", 1e-2)];
pub const PARTNER_TERMS: [&str; 3] = ["log", "cosine", "root"];
/// At a small λ the mode's logits run to ±50, and mean no more than this.
const LARGEST_LOGIT: f64 = 15.0;

/// Logs of a node's summed averages, its links in the last period, and its recent first links.
pub type Activity = [f64; 5];
pub const ACTIVITY_TERMS: [&str; 5] = ["slow", "middle", "fast", "last", "new"];

pub struct Terms<'a, 'o> {
    pub past: &'a Past<'a>,
    pub origin: &'a Origin<'o>,
    /// For each listed pair, its two directions.
    pub memories: Vec<[Memory; 2]>,
    sizes: Option<Vec<[Sizes; 2]>>,
    /// The pairs that have linked by now.
    linked: Adjacency<u32>,
    /// These are of the symmetrised network, and `norms` has the length of each node's row.
    pub partners: Partners,
    pub walks: Walks,
    norms: Vec<f64>,
    activity: Vec<[Activity; 2]>,
    forecast: Adjacency<u32>,
    pub quiet_logits: Vec<[f64; 2]>,
}

/// Working storage for the terms from one sender to every other node.
pub struct Focus {
    pub sender: usize,
    entries: Vec<Entry>,
    /// The nodes whose pair with the sender has a past or a forecast of its own.
    pub touched: Vec<u32>,
    pub partners: PartnersOf,
    pub walks: WalksOf,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Entry {
    memory: Option<u32>,
    forecast: Option<u32>,
}

impl Focus {
    pub fn new(nodes: usize) -> Self {
        let (partners, walks) = (PartnersOf::new(nodes), WalksOf::new(nodes));
        let entries = vec![Entry::default(); nodes];
        Self { sender: 0, entries, touched: Vec::new(), partners, walks }
    }

    pub fn is_touched(&self, receiver: usize) -> bool {
        self.entries[receiver] != Entry::default()
    }
}

fn logit(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln().clamp(-LARGEST_LOGIT, LARGEST_LOGIT)
}

impl<'a, 'o> Terms<'a, 'o> {
    pub fn new(past: &'a Past<'a>, origin: &'a Origin<'o>) -> Self {
        let (table, nodes) = (&past.table, past.network.nodes);
        let directions = [1, if past.network.is_directed() { 2 } else { 1 }];
        let recent = recent_shares(origin.periods);
        let remember = |&history: &i32| {
            let runs = || table.histories().get(history as usize - 1);
            directions.map(|direction| Memory::new(runs(), &recent, direction))
        };
        let memories: Vec<[Memory; 2]> = table.history.iter().map(remember).collect();
        let strength =
            |pair: usize| 0.5 * memories[pair].iter().map(|m| m.averages[1]).sum::<f64>();
        let mut linked: Vec<_> = table.pairs().iter().enumerate().collect();
        linked.retain(|&(pair, _)| memories[pair].iter().any(|memory| memory.ever > 0.0));

        let (mut activity, mut squares) = (vec![[Activity::default(); 2]; nodes], vec![0.0; nodes]);
        for &(pair, (i, j)) in &linked {
            for (memory, (from, to)) in memories[pair].iter().zip([(i, j), (j, i)]) {
                for (k, value) in memory.activity().iter().enumerate() {
                    activity[from][OUT][k] += value;
                    activity[to][IN][k] += value;
                }
                squares[from] += strength(pair).powi(2);
            }
        }
        activity.iter_mut().flatten().flatten().for_each(|sum| *sum = (*sum + ACTIVITY_FLOOR).ln());

        let (mut quiet_logits, base) = (vec![[f64::NAN; 2]; origin.periods + 1], &origin.base);
        for (&shared, both) in base.iter().flat_map(|x| x.shared.iter().zip(x.quiet.rows())) {
            quiet_logits[shared as usize] = [logit(both[0]), logit(both[1])];
        }
        let strengths: Vec<_> = linked.iter().map(|&(pair, ends)| (strength(pair), ends)).collect();
        let strengths_if = |used: bool| if used { &strengths[..] } else { &[] };
        Self {
            past,
            origin,
            linked: Adjacency::new(nodes, linked.iter().map(|&(pair, ends)| (pair as u32, ends))),
            partners: Partners::new(nodes, strengths_if(past.groups.partners)),
            walks: Walks::new(nodes, strengths_if(past.groups.walks)),
            memories,
            sizes: past
                .weights
                .as_ref()
                .map(|all| sizes(all, table.pairs().iter(), origin.periods)),
            norms: squares.into_iter().map(f64::sqrt).collect(),
            activity,
            forecast: Adjacency::new(nodes, (0..).zip(base.iter().flat_map(|x| x.pairs.iter()))),
            quiet_logits,
        }
    }

    /// The first step to a sender's terms. `reach` is the second.
    pub fn focus_on(&self, sender: usize, focus: &mut Focus) {
        let Focus { entries, touched, .. } = focus;
        touched.drain(..).for_each(|node| entries[node as usize] = Entry::default());
        for (node, pair) in self.forecast.of(sender) {
            entries[node].forecast = Some(pair);
            touched.push(node as u32);
        }
        for (node, pair) in self.linked.of(sender) {
            entries[node].memory = Some(pair);
            touched.extend(entries[node].forecast.is_none().then_some(node as u32));
        }
        focus.sender = sender;
    }

    /// Prepares in the way that is quickest for about this many receivers.
    pub fn reach(&self, receivers: usize, focus: &mut Focus) {
        self.partners.reach(focus.sender, receivers, &mut focus.partners);
        self.walks.reach(focus.sender, receivers, &mut focus.walks);
    }

    #[inline]
    pub fn partner_terms(&self, focus: &Focus, receiver: usize) -> [f64; 3] {
        let shared = self.partners.value(&focus.partners, receiver);
        if shared == 0.0 {
            return [0.0; 3];
        }
        let cosine = (shared / (self.norms[focus.sender] * self.norms[receiver])).min(1.0);
        [(shared / PARTNER_FLOOR).ln_1p(), cosine, cosine.sqrt()]
    }

    #[inline]
    pub fn walk_terms(&self, focus: &Focus, receiver: usize) -> [f64; 2] {
        let walks = self.walks.value(&focus.walks, receiver);
        WALK_SCALES.map(|(_, scale)| (walks / scale).ln_1p())
    }

    #[inline]
    pub fn logit(&self, focus: &Focus, receiver: usize, coefficients: &[f64]) -> f64 {
        let (mut sum, mut coefficients) = (0.0, coefficients.iter());
        self.visit(focus, receiver, |_, x| sum += x * coefficients.next().unwrap_or(&f64::NAN));
        sum
    }

    /// The terms' names, in order. Covariates are all called "covariate".
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        let focus = Focus::new(self.past.network.nodes);
        self.visit(&focus, 1, |name, _| names.push(name.concat()));
        names
    }

    /// Calls `emit(parts of the name, value)` for each term of the focused sender and `receiver`.
    #[inline(always)]
    pub fn visit(&self, focus: &Focus, receiver: usize, mut emit: impl FnMut(&[&str], f64)) {
        let (sender, entry, groups) = (focus.sender, focus.entries[receiver], self.past.groups);
        let way = usize::from(sender > receiver);
        let both = entry.memory.map_or(&[Memory::BLANK; 2], |pair| &self.memories[pair as usize]);
        let (own, reverse) = (&both[way], &both[1 - way]);
        emit(&["intercept"], 1.0);
        if let Some(base) = &self.origin.base {
            let shared =
                || self.past.presence.shared_periods(sender, receiver, self.origin.periods);
            let listed = entry.forecast.map(|pair| logit(base.listed[[pair as usize, way]]));
            emit(&["fused"], listed.unwrap_or_else(|| self.quiet_logits[shared()][way]));
        }
        for (whole, last, memory, group) in [
            (groups.memory, groups.last_link, own, "memory."),
            (groups.delrecip, groups.last_reverse, reverse, "delrecip."),
        ] {
            if whole {
                for (name, value) in MEMORY_TERMS.iter().zip(memory.terms()) {
                    emit(&[group, name], value);
                }
            } else if last {
                emit(&[group, MEMORY_TERMS[0]], memory.last);
            }
        }
        if let Some(sizes) = &self.sizes {
            let sizes = entry.memory.map_or([Sizes::default(); 2], |pair| sizes[pair as usize]);
            let directed = self.past.network.is_directed();
            for (used, memory, sizes, name) in [
                (true, own, sizes[way * usize::from(directed)], "weights."),
                (directed, reverse, sizes[1 - way], "weights.reverse."),
            ] {
                if used {
                    let [slow, middle, fast] = memory.averages;
                    for (k, frequency) in [slow, middle, fast, memory.last].into_iter().enumerate()
                    {
                        emit(&[name, ACTIVITY_TERMS[k]], frequency * f64::from(sizes[k]));
                    }
                    emit(&[name, "mean"], f64::from(sizes[1]));
                    emit(&[name, "latest"], f64::from(sizes[3]));
                }
            }
        }
        for alike in &self.origin.alike {
            let table = &self.past.table;
            let direction = if self.past.network.is_directed() { 1 << way } else { 1 };
            let at_phase = entry.memory.and_then(|pair| {
                let history = table.history[pair as usize] as usize - 1;
                let state =
                    |&period: &i32| table.histories().state_at(history, period as usize - 1);
                last_and_mean(alike.iter().map(state), direction)
            });
            // A link that has not been observed at this phase is taken to be as at any other.
            let [last, mean] = at_phase.unwrap_or([own.averages[1]; 2]);
            emit(&["season.", "last"], last);
            emit(&["season.", "mean"], mean);
            emit(&["season.", "log"], (mean / FLOOR).ln_1p());
        }
        // Activity and neighbours matter most where the pair has little history of its own.
        let familiar = own.roots[1];
        let (from, to) = (&self.activity[sender], &self.activity[receiver]);
        let mut emit_thrice = |group: &str, name: &str, value: f64| {
            emit(&[group, name], value);
            emit(&["untried:", group, name], value * (1.0 - own.ever));
            emit(&["familiar:", group, name], value * familiar);
        };
        if self.past.network.kind != Kind::Undirected {
            let directed = self.past.network.is_directed();
            for (used, name, values) in [
                (groups.sender, "sender.out.", from[OUT]),
                (groups.sender && directed, "sender.in.", from[IN]),
                (groups.receiver, "receiver.in.", to[IN]),
                (groups.receiver && directed, "receiver.out.", to[OUT]),
            ] {
                if used {
                    (0..values.len()).for_each(|k| emit_thrice(name, ACTIVITY_TERMS[k], values[k]));
                }
            }
        } else if groups.sender || groups.receiver {
            (0..ACTIVITY_TERMS.len()).for_each(|k| {
                emit_thrice("activity.", ACTIVITY_TERMS[k], from[OUT][k] + to[OUT][k])
            });
        }
        if groups.partners {
            for (name, value) in PARTNER_TERMS.iter().zip(self.partner_terms(focus, receiver)) {
                emit_thrice("partners.", name, value);
            }
        }
        if groups.walks {
            for ((name, _), value) in WALK_SCALES.iter().zip(self.walk_terms(focus, receiver)) {
                emit_thrice("walks.", name, value);
            }
        }
        for (covariate, reading) in self.past.covariates.iter().zip(&self.origin.readings) {
            covariate.columns(reading, sender, receiver).for_each(|x| emit(&["covariate"], x));
        }
    }
}
