//! The regression's log odds along a drawn path. Each drawn period is fed back into the links'
//! memories and the nodes' activity. Shared partners and walks stay as they were last observed.

use super::design::{
    Activity, Terms, ACTIVITY_FLOOR, ACTIVITY_TERMS, IN, OUT, PARTNER_TERMS, WALK_SCALES,
};
use super::memory::{recent_shares, Memory, MEMORY_TERMS};
use super::predict::for_pairs;
use super::Past;
use crate::error::Result;
use crate::job::Job;
use crate::model::{dot, UNOBSERVED};
use crate::network::Pairs;

/// A term enters as it is, for links never seen, and by how familiar the link is.
const MODIFIERS: [&str; 3] = ["", "untried:", "familiar:"];
const NO_PAST: u32 = u32::MAX;

/// A pair that has linked.
#[derive(Clone)]
struct Tried {
    pair: usize,
    observed: usize,
    memories: [Memory; 2],
    /// A bit for each direction that is in the period being added.
    linked: u8,
}

/// What all paths share. Links are stored pair by pair: i → j, and if directed then j → i.
pub struct Dynamics<'a> {
    past: &'a Past<'a>,
    pairs: Pairs<'a>,
    ways: usize,
    /// For each link, the log of how many it stands for until it is drawn; NaN if it cannot be.
    inflation: &'a [f64],
    recent: Vec<[f64; 3]>,
    /// The coefficients of a link's own memory and of its reverse.
    memory: [[f64; 12]; 2],
    /// For the sender and the receiver, by modifier, those of the outward and inward activity.
    activity: [[[Activity; 2]; 3]; 2],
    /// For each pair, by modifier, the part of the log odds that does not change.
    fixed: Vec<[f32; 3]>,
    start: Vec<Tried>,
}

impl<'a> Dynamics<'a> {
    /// The `pairs` are sorted, and include all that have linked. Seasons and covariates are left
    /// out.
    pub fn new(
        terms: &Terms<'a, '_>,
        coefficients: &[f64],
        pairs: Pairs<'a>,
        inflation: &'a [f64],
        steps: usize,
        job: &Job,
    ) -> Result<Self> {
        let names = terms.names();
        let named = |parts: &[&str]| {
            names.iter().position(|name| *name == parts.concat()).map_or(0.0, |k| coefficients[k])
        };
        // In an undirected network both nodes have the same coefficients, of their degree.
        let activity = |group: &str, undirected: f64, modifier: &str| {
            ACTIVITY_TERMS.map(|x| {
                named(&[modifier, group, x]) + undirected * named(&[modifier, "activity.", x])
            })
        };
        let activity = [["sender.out.", "sender.in."], ["receiver.out.", "receiver.in."]].map(
            |[out, inward]| MODIFIERS.map(|x| [activity(out, 1.0, x), activity(inward, 0.0, x)]),
        );
        let partners = MODIFIERS.map(|x| PARTNER_TERMS.map(|name| named(&[x, "partners.", name])));
        let walks = MODIFIERS.map(|x| WALK_SCALES.map(|(name, _)| named(&[x, "walks.", name])));
        let intercept = [named(&["intercept"]), 0.0, 0.0];
        let fixed =
            for_pairs(terms, pairs, job, |focus, receiver, out| {
                let (near, far) =
                    (terms.partner_terms(focus, receiver), terms.walk_terms(focus, receiver));
                out.push([0, 1, 2].map(|k| {
                    (intercept[k] + dot(&near, &partners[k]) + dot(&far, &walks[k])) as f32
                }));
            })?;
        let table = &terms.past.table;
        let listed = table.pairs();
        let start = listed.iter().zip(&terms.memories).zip(&table.history).filter_map(
            |(((i, j), &memories), &history)| {
                let pair = pairs.find(i, j).filter(|_| memories.iter().any(|x| x.ever > 0.0))?;
                let observed =
                    table.histories().periods_where(history as usize - 1, |x| x != UNOBSERVED);
                Some(Tried { pair, observed, memories, linked: 0 })
            },
        );
        Ok(Self {
            past: terms.past,
            pairs,
            ways: 1 + usize::from(terms.past.network.is_directed()),
            inflation,
            recent: recent_shares(terms.past.network.periods + steps),
            memory: ["memory.", "delrecip."].map(|group| MEMORY_TERMS.map(|x| named(&[group, x]))),
            activity,
            fixed,
            start: start.collect(),
        })
    }

    fn ends(&self, pair: usize) -> [(usize, usize); 2] {
        let (i, j) = (self.pairs.from[pair] as usize - 1, self.pairs.to[pair] as usize - 1);
        [(i, j), (j, i)]
    }

    fn can_link(&self, pair: usize) -> bool {
        self.inflation[pair * self.ways..][..self.ways].iter().any(|x| !x.is_nan())
    }
}

/// The state of one path.
pub struct Evolving<'a> {
    dynamics: &'a Dynamics<'a>,
    steps: usize,
    tried: Vec<Tried>,
    /// Where each pair stands in `tried`.
    places: Vec<u32>,
}

impl<'a> Evolving<'a> {
    pub fn new(dynamics: &'a Dynamics<'a>) -> Self {
        let places = vec![NO_PAST; dynamics.fixed.len()];
        Self { dynamics, steps: 0, tried: Vec::new(), places }
    }

    /// Begins a path, after the last observed period.
    pub fn restart(&mut self) {
        self.tried.iter().for_each(|tried| self.places[tried.pair] = NO_PAST);
        self.tried.clone_from(&self.dynamics.start);
        self.tried.iter().zip(0..).for_each(|(tried, place)| self.places[tried.pair] = place);
        self.steps = 0;
    }

    /// Adds a period that has the links at these places.
    pub fn advance(&mut self, links: &[usize]) {
        let dynamics = self.dynamics;
        let (past, periods) = (dynamics.past, dynamics.past.network.periods);
        for &link in links {
            let pair = link / dynamics.ways;
            if self.places[pair] == NO_PAST {
                let (i, j) = dynamics.ends(pair)[0];
                let of_listed = |k: usize| {
                    past.table
                        .histories()
                        .periods_where(past.table.history[k] as usize - 1, |x| x != UNOBSERVED)
                };
                let before = past
                    .table
                    .pairs()
                    .find(i, j)
                    .map_or_else(|| past.presence.shared_periods(i, j, periods), of_listed);
                self.places[pair] = self.tried.len() as u32;
                self.tried.push(Tried {
                    pair,
                    observed: before + self.steps,
                    memories: [Memory::BLANK; 2],
                    linked: 0,
                });
            }
            self.tried[self.places[pair] as usize].linked |= 1 << (link % dynamics.ways);
        }
        for tried in self.tried.iter_mut().filter(|tried| dynamics.can_link(tried.pair)) {
            tried.observed += 1;
            let (linked, totals) =
                (std::mem::take(&mut tried.linked), dynamics.recent[tried.observed]);
            tried.memories[0].advance(linked & 1 != 0, totals);
            match dynamics.ways {
                2 => tried.memories[1].advance(linked & 2 != 0, totals),
                _ => tried.memories[1] = tried.memories[0],
            }
        }
        self.steps += 1;
    }

    /// For each node, by modifier, what it adds as a sender and as a receiver.
    fn node_parts(&self) -> Vec<[[f64; 3]; 2]> {
        let mut sums = vec![[Activity::default(); 2]; self.dynamics.past.network.nodes];
        for tried in &self.tried {
            for (memory, (from, to)) in tried.memories.iter().zip(self.dynamics.ends(tried.pair)) {
                for (k, value) in memory.activity().iter().enumerate() {
                    sums[from][OUT][k] += value;
                    sums[to][IN][k] += value;
                }
            }
        }
        let parts = |sums: &[Activity; 2]| {
            let logs = sums.map(|side| side.map(|sum| (sum + ACTIVITY_FLOOR).ln()));
            self.dynamics
                .activity
                .map(|role| role.map(|b| dot(&b[OUT], &logs[OUT]) + dot(&b[IN], &logs[IN])))
        };
        sums.iter().map(parts).collect()
    }

    /// Writes the log odds of every link in the next period.
    pub fn logits(&self, logits: &mut [f64]) {
        let (dynamics, nodes, ways) = (self.dynamics, self.node_parts(), self.dynamics.ways);
        let untried: Vec<[f64; 2]> =
            nodes.iter().map(|x| x.map(|role| role[0] + role[1])).collect();
        let links = logits.chunks_exact_mut(ways).zip(dynamics.inflation.chunks_exact(ways));
        for (((logits, inflation), fixed), (i, j)) in
            links.zip(&dynamics.fixed).zip(dynamics.pairs.iter())
        {
            let fixed = f64::from(fixed[0] + fixed[1]);
            logits[0] = fixed + inflation[0] + untried[i][0] + untried[j][1];
            if ways == 2 {
                logits[1] = fixed + inflation[1] + untried[j][0] + untried[i][1];
            }
        }
        for tried in &self.tried {
            let terms = [tried.memories[0].terms(), tried.memories[1].terms()];
            for (way, &(from, to)) in dynamics.ends(tried.pair)[..ways].iter().enumerate() {
                let (own, fixed) = (&tried.memories[way], dynamics.fixed[tried.pair]);
                let parts =
                    [0, 1, 2].map(|k| f64::from(fixed[k]) + nodes[from][0][k] + nodes[to][1][k]);
                let logit = &mut logits[tried.pair * ways + way];
                if !logit.is_nan() {
                    *logit = dot(&parts, &[1.0, 1.0 - own.ever, own.roots[1]])
                        + dot(&terms[way], &dynamics.memory[0])
                        + dot(&terms[1 - way], &dynamics.memory[1]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{logits as plain_logits, Groups, Origin};
    use super::*;
    use crate::network::{Absences, Kind, Network, Ties};
    use rand::{Rng, SeedableRng};

    #[test]
    fn feeding_periods_back_equals_computing_the_terms_of_the_longer_network() {
        const NODES: usize = 12;
        let (mut rng, job) = (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), Job::default());
        for kind in [Kind::Directed, Kind::Undirected, Kind::TwoMode { first_mode: 5 }] {
            let absent = Absences { node: &[3], first: &[1], last: &[2] };
            let none = Ties::default();
            let blank =
                Network { nodes: NODES, periods: 9, kind, links: none, missing: none, absent };
            let columns = |ends: &mut dyn Iterator<Item = (usize, usize)>| -> (Vec<i32>, Vec<i32>) {
                ends.map(|(i, j)| (i as i32 + 1, j as i32 + 1)).unzip()
            };
            let ways = 1 + usize::from(kind == Kind::Directed);
            let ends: Vec<_> =
                blank.pairs().flat_map(|(i, j)| [(i, j), (j, i)].into_iter().take(ways)).collect();
            let is_drawn = |rng: &mut dyn rand::RngCore, t: usize, k: usize| {
                rng.gen::<f64>() < 0.1 && (t > 1 || ends[k].0 != 2 && ends[k].1 != 2)
            };
            let drawn: Vec<Vec<usize>> = (0..9)
                .map(|t| (0..ends.len()).filter(|&k| is_drawn(&mut rng, t, k)).collect())
                .collect();
            let mut ties: Vec<_> =
                drawn.iter().zip(1..).flat_map(|(x, t)| x.iter().map(move |&k| (t, k))).collect();
            ties.sort_by_key(|&(t, k)| (t, ends[k]));
            let ((from, to), period): (_, Vec<i32>) =
                (columns(&mut ties.iter().map(|x| ends[x.1])), ties.iter().map(|x| x.0).collect());
            let (pairs, links) = (columns(&mut blank.pairs()), columns(&mut ends.iter().copied()));
            let past_of = |periods: usize, reaches: bool| {
                let n = period.partition_point(|&t| t as usize <= periods);
                let links = Ties { from: &from[..n], to: &to[..n], period: &period[..n] };
                let groups = Groups {
                    memory: true,
                    delrecip: ways == 2,
                    sender: true,
                    receiver: true,
                    partners: reaches,
                    walks: reaches,
                    ..Groups::default()
                };
                Past::new(Network { periods, links, ..blank }, groups, None, Vec::new())
            };
            let origin_of =
                |periods| Origin { periods, base: None, alike: Vec::new(), readings: Vec::new() };
            // Partners and walks are those of the observed periods, so only the start has them.
            for (steps, reaches) in [(0, true), (1, false), (5, false)] {
                let (past, origin) = (past_of(4, reaches), origin_of(4));
                let (terms, zeros) = (Terms::new(&past, &origin), vec![0.0; ends.len()]);
                let coefficients: Vec<f64> =
                    terms.names().iter().map(|_| rng.gen_range(-1.0..1.0)).collect();
                let pairs = Pairs { from: &pairs.0, to: &pairs.1 };
                let dynamics =
                    Dynamics::new(&terms, &coefficients, pairs, &zeros, 5, &job).unwrap();
                let (mut path, mut logits) = (Evolving::new(&dynamics), zeros.clone());
                for first in [0, 4] {
                    path.restart();
                    drawn[first..first + steps].iter().for_each(|links| path.advance(links));
                }
                path.logits(&mut logits);
                let (past, origin) = (past_of(4 + steps, reaches), origin_of(4 + steps));
                let links = Pairs { from: &links.0, to: &links.1 };
                let plain =
                    plain_logits(&Terms::new(&past, &origin), &coefficients, links, &job).unwrap();
                assert!(
                    logits.iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-4),
                    "{kind:?} {steps}"
                );
            }
        }
    }
}
