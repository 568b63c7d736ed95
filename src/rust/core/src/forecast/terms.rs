//! The regression's terms for any ordered pair at one origin, one sender at a time.

use super::adjacency::Adjacency;
use super::memory::Memory;
use super::{Covariate, Origin, Past};
use crate::network::Kind;
use rayon::prelude::*;

const OUT: usize = 0;
const IN: usize = 1;
/// Keep the logarithms of zero activity and of no shared partner finite.
const ACTIVITY_FLOOR: f64 = 0.05;
const PARTNER_FLOOR: f64 = 0.01;
/// At a small λ the mode's logits run to ±50, and mean no more than this.
const LARGEST_LOGIT: f64 = 15.0;

/// Logs of a node's summed averages, its links in the last period, and its recent first links.
type Activity = [f64; 5];

pub struct Terms<'a, 'o> {
    pub past: &'a Past<'a>,
    pub origin: &'a Origin<'o>,
    /// For each listed pair, its two directions.
    memories: Vec<[Memory; 2]>,
    /// The pairs that have linked by now.
    pub linked: Adjacency,
    /// The symmetrised network: each listed pair's weight, and the length of each node's row.
    strengths: Vec<f64>,
    norms: Vec<f64>,
    activity: Vec<[Activity; 2]>,
    forecast: Adjacency,
    quiet_logits: Vec<[f64; 2]>,
}

/// One sender's view of every other node.
pub struct Focus {
    sender: usize,
    entries: Vec<Entry>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    memory: Option<u32>,
    forecast: Option<u32>,
    partners: f64,
}

impl Focus {
    pub fn new(nodes: usize) -> Self {
        Self { sender: 0, entries: vec![Entry::default(); nodes], touched: Vec::new() }
    }

    pub fn has_linked(&self, receiver: usize) -> bool {
        self.entries[receiver].memory.is_some()
    }
}

fn logit(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln().clamp(-LARGEST_LOGIT, LARGEST_LOGIT)
}

impl<'a, 'o> Terms<'a, 'o> {
    pub fn new(past: &'a Past<'a>, origin: &'a Origin<'o>) -> Self {
        let (table, nodes) = (&past.table, past.network.nodes);
        let directions = [1, if past.network.is_directed() { 2 } else { 1 }];
        let remember = |&history: &i32| {
            let runs = || table.histories().get(history as usize - 1);
            directions.map(|direction| Memory::new(runs(), origin.periods, direction))
        };
        let memories: Vec<[Memory; 2]> = table.history.par_iter().map(remember).collect();
        let strengths: Vec<f64> =
            memories.iter().map(|[a, b]| 0.5 * (a.averages[1] + b.averages[1])).collect();
        let mut linked: Vec<_> = table.pairs().iter().enumerate().collect();
        linked.retain(|&(pair, _)| memories[pair].iter().any(|memory| memory.ever > 0.0));

        let (mut activity, mut squares) = (vec![[Activity::default(); 2]; nodes], vec![0.0; nodes]);
        for &(pair, (i, j)) in &linked {
            for (memory, (from, to)) in memories[pair].iter().zip([(i, j), (j, i)]) {
                let [slow, middle, fast] = memory.averages;
                for (k, value) in
                    [slow, middle, fast, memory.last, memory.novelty].iter().enumerate()
                {
                    activity[from][OUT][k] += value;
                    activity[to][IN][k] += value;
                }
                squares[from] += strengths[pair].powi(2);
            }
        }
        activity.iter_mut().flatten().flatten().for_each(|sum| *sum = (*sum + ACTIVITY_FLOOR).ln());

        let mut quiet_logits = vec![[f64::NAN; 2]; origin.periods + 1];
        for (&shared, both) in origin.base.shared.iter().zip(origin.base.quiet.rows()) {
            quiet_logits[shared as usize] = [logit(both[0]), logit(both[1])];
        }
        Self {
            past,
            origin,
            memories,
            linked: Adjacency::new(nodes, &linked),
            strengths,
            norms: squares.into_iter().map(f64::sqrt).collect(),
            activity,
            forecast: Adjacency::new(
                nodes,
                &origin.base.pairs.iter().enumerate().collect::<Vec<_>>(),
            ),
            quiet_logits,
        }
    }

    pub fn focus_on(&self, sender: usize, focus: &mut Focus) {
        let Focus { entries, touched, .. } = focus;
        touched.drain(..).for_each(|node| entries[node as usize] = Entry::default());
        for (node, pair) in self.forecast.of(sender) {
            entries[node].forecast = Some(pair as u32);
            touched.push(node as u32);
        }
        for (partner, pair) in self.linked.of(sender) {
            entries[partner].memory = Some(pair as u32);
            touched.push(partner as u32);
            for (node, second) in self.linked.of(partner).filter(|_| self.past.groups.partners) {
                if entries[node].partners == 0.0 {
                    touched.push(node as u32);
                }
                entries[node].partners += self.strengths[pair] * self.strengths[second];
            }
        }
        focus.sender = sender;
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
        const RATES: [&str; 5] = ["slow", "middle", "fast", "last", "new"];
        let (sender, entry, groups) = (focus.sender, focus.entries[receiver], self.past.groups);
        let way = usize::from(sender > receiver);
        let both = entry.memory.map_or(&[Memory::BLANK; 2], |pair| &self.memories[pair as usize]);
        let (own, reverse) = (&both[way], &both[1 - way]);
        let base = match entry.forecast {
            Some(pair) => logit(self.origin.base.listed[[pair as usize, way]]),
            None => {
                self.quiet_logits
                    [self.past.presence.shared_periods(sender, receiver, self.origin.periods)][way]
            }
        };
        emit(&["intercept"], 1.0);
        emit(&["fused"], base);
        for (used, memory, [name, root, log]) in [
            (groups.memory, own, ["memory.", "memory.sqrt.", "memory.log."]),
            (groups.reciprocity, reverse, ["delrecip.", "delrecip.sqrt.", "delrecip.log."]),
        ] {
            if used {
                emit(&[name, "last"], memory.last);
                emit(&[name, "ever"], memory.ever);
                emit(&[name, "silence"], memory.silence);
                for k in 0..3 {
                    emit(&[name, RATES[k]], memory.averages[k]);
                    emit(&[root, RATES[k]], memory.roots[k]);
                    emit(&[log, RATES[k]], memory.logs[k]);
                }
            }
        }
        // Who the nodes are matters most where the pair has little history of its own.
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
                    (0..values.len()).for_each(|k| emit_thrice(name, RATES[k], values[k]));
                }
            }
        } else if groups.sender || groups.receiver {
            (0..RATES.len())
                .for_each(|k| emit_thrice("activity.", RATES[k], from[OUT][k] + to[OUT][k]));
        }
        if groups.partners {
            let (count, cosine) = if entry.partners > 0.0 {
                let lengths = self.norms[sender] * self.norms[receiver];
                ((entry.partners / PARTNER_FLOOR).ln_1p(), (entry.partners / lengths).min(1.0))
            } else {
                (0.0, 0.0)
            };
            for (name, value) in [("log", count), ("cosine", cosine), ("root", cosine.sqrt())] {
                emit_thrice("partners.", name, value);
            }
        }
        for covariate in &self.origin.covariates {
            emit(&["covariate"], covariate.value(sender, receiver));
        }
    }
}

impl Covariate<'_> {
    fn value(&self, i: usize, j: usize) -> f64 {
        match *self {
            Self::Sender(x) => x[i],
            Self::Receiver(x) => x[j],
            Self::Sum(x) => x[i] + x[j],
            Self::Difference(x) => (x[i] - x[j]).abs(),
            Self::Match(x) => f64::from(x[i] == x[j]),
            Self::Pair(pairs, values) => pairs.find(i, j).map_or(0.0, |place| values[place]),
        }
    }
}
