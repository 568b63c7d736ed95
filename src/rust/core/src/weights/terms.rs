//! What is known of a link's weight before a period: from its own past, its reverse's and its
//! nodes'.

use super::path::Filter;
use super::series::{Entry, Series};
use crate::average::{decay, Average};
use crate::error::{ensure, Result};
use crate::job::Job;
use crate::network::{all_within, Kind, Network, Ties};
use ndarray::ArrayView2;
use rayon::prelude::*;

/// The weight of the newest period in each moving average. They remember about 20, 3 and 1.5
/// periods.
const RATES: [f64; 3] = [0.05, 0.3, 0.7];
const RATE_NAMES: [&str; 3] = ["slow", "middle", "fast"];
/// A link's and a node's averages are shrunk to the network's by this many values. A link's then
/// fades only after a long silence, and a node's needs several links.
const LINK_PRIOR: f64 = 0.15;
const NODE_PRIOR: f64 = 2.0;
/// Keeps the logarithm of a zero frequency finite.
const FLOOR: f64 = 0.01;
const LINKS_PER_TASK: usize = 1 << 10;

pub struct Request<'a> {
    /// Each link is described from the periods before its own, which may follow the last.
    pub links: Ties<'a>,
    pub lambda: f64,
    /// Whether to add the terms that come from other links.
    pub pooled: bool,
    /// With these, a link gets one weighted sum of its terms for each row, in place of the terms.
    pub coefficients: Option<ArrayView2<'a, f64>>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    logs: [Average; 3],
    /// Of its links' log weights, each from its last one.
    change: Average,
}

/// The averages of the whole network, and of each node as a sender and as a receiver.
struct Surroundings {
    all: Node,
    nodes: Vec<[Node; 2]>,
}

impl Node {
    fn age(&mut self) {
        (0..3).for_each(|k| self.logs[k].age(1.0 - RATES[k]));
        self.change.age(1.0 - RATES[2]);
    }

    fn add(&mut self, log: f64, change: Option<f64>) {
        self.logs.iter_mut().for_each(|average| average.add(log));
        change.into_iter().for_each(|change| self.change.add(change));
    }
}

#[derive(Default)]
struct Link {
    logs: [Average; 3],
    /// The size of its changes.
    swing: Average,
    last: Option<Entry>,
}

impl Link {
    fn new(own: &[Entry], period: usize, kept: &[[f64; 3]]) -> Self {
        let mut link = Self::default();
        for &entry in own {
            link.age_to(entry.period as usize, kept);
            link.logs.iter_mut().for_each(|average| average.add(entry.log));
            if let Some(last) = link.last.replace(entry) {
                link.swing.age(1.0 - RATES[1]);
                link.swing.add((entry.log - last.log).abs());
            }
        }
        link.age_to(period.saturating_sub(1), kept);
        link
    }

    fn age_to(&mut self, period: usize, kept: &[[f64; 3]]) {
        if let Some(last) = self.last {
            (0..3).for_each(|k| self.logs[k].age(kept[period - last.period as usize][k]));
        }
    }
}

struct Origin<'a, 'r> {
    network: &'a Network<'a>,
    series: &'a Series,
    request: &'a Request<'r>,
    kept: Vec<[f64; 3]>,
    around: Surroundings,
    /// How many periods are known.
    periods: usize,
}

impl<'a, 'r> Origin<'a, 'r> {
    fn new(network: &'a Network, series: &'a Series, request: &'a Request<'r>) -> Self {
        let around =
            Surroundings { all: Node::default(), nodes: vec![Default::default(); network.nodes] };
        Self { network, series, request, kept: decay(RATES, network.periods), around, periods: 0 }
    }

    /// Takes in the next period, whose links have these `weights`.
    fn advance(&mut self, weights: &[f64]) {
        let Surroundings { all, nodes } = &mut self.around;
        all.age();
        nodes.iter_mut().flatten().for_each(Node::age);
        let side = usize::from(self.network.kind != Kind::Undirected);
        for ((from, to), weight) in self.network.links.of_period(self.periods).zip(weights) {
            if weight.is_nan() {
                continue;
            }
            let log = weight.ln();
            if !self.request.pooled {
                all.add(log, None);
                continue;
            }
            let change = self.series.of(from, to, self.periods).last().map(|last| log - last.log);
            all.add(log, change);
            nodes[from][0].add(log, change);
            nodes[to][side].add(log, change);
        }
        self.periods += 1;
    }

    /// Calls `emit(parts of the name, value)` for each term. The first is the end of the link's
    /// path. The others do not depend on the unit of the weights.
    #[inline(always)]
    fn visit(&self, link: (usize, usize), filter: &mut Filter, mut emit: impl FnMut(&[&str], f64)) {
        let ((from, to), periods) = (link, self.periods);
        let entries = self.series.of(from, to, periods);
        let start = self.series.start(entries, periods);
        filter.restart(start, self.request.lambda);
        let path = entries.iter().fold(start, |_, entry| filter.add(entry.log)[1]);
        let (own, all) = (Link::new(entries, periods, &self.kept), &self.around.all);
        let centre = all.logs[1].mean;
        let frequency = |link: &Link, k: usize| (RATES[k] * link.logs[k].count / FLOOR).ln_1p();
        let familiar = RATES[1] * own.logs[1].count;
        let untried = f64::from(entries.is_empty());
        emit(&["path"], path);
        emit(&["intercept"], 1.0);
        emit(&["untried"], untried);
        emit(&["once"], f64::from(entries.len() == 1));
        let mut emit_twice = |group: &str, name: &str, value: f64| {
            emit(&[group, name], value);
            emit(&["familiar:", group, name], value * familiar);
        };
        emit_twice("own.", "path", path - centre);
        emit_twice("own.", "swing", own.swing.mean);
        emit_twice("own.", "last", own.last.map_or(0.0, |last| last.log - path));
        for k in 0..3 {
            emit_twice("frequency.", RATE_NAMES[k], frequency(&own, k));
        }
        if !self.request.pooled {
            return;
        }
        for k in 0..3 {
            emit_twice("own.", RATE_NAMES[k], own.logs[k].excess(centre, LINK_PRIOR));
        }
        if self.network.is_directed() {
            let reverse = Link::new(self.series.of(to, from, periods), periods, &self.kept);
            emit_twice("reverse.", "middle", reverse.logs[1].excess(centre, LINK_PRIOR));
            emit_twice("reverse.", "frequency", frequency(&reverse, 1));
        }
        let of_node = |node: &Node| {
            [
                node.logs[1].excess(centre, NODE_PRIOR),
                node.logs[2].excess(all.logs[2].mean, NODE_PRIOR),
                node.change.excess(all.change.mean, NODE_PRIOR),
            ]
        };
        let undirected = self.network.kind == Kind::Undirected;
        let sender = of_node(&self.around.nodes[from][0]);
        let receiver = of_node(&self.around.nodes[to][usize::from(!undirected)]);
        for (k, name) in ["middle", "fast", "change"].into_iter().enumerate() {
            if undirected {
                emit_twice("nodes.", name, sender[k] + receiver[k]);
            } else {
                emit_twice("sender.", name, sender[k]);
                emit_twice("receiver.", name, receiver[k]);
            }
        }
    }

    fn describe(&self, from: &[i32], to: &[i32]) -> Vec<f64> {
        let (mut filter, mut terms, mut out) = (Filter::default(), Vec::new(), Vec::new());
        for (&i, &j) in from.iter().zip(to) {
            terms.clear();
            self.visit((i as usize - 1, j as usize - 1), &mut filter, |_, x| terms.push(x));
            match self.request.coefficients {
                Some(rows) => out.extend(
                    rows.outer_iter()
                        .map(|row| row.iter().zip(&terms).map(|(b, x)| b * x).sum::<f64>()),
                ),
                None => out.extend(&terms),
            }
        }
        out
    }
}

pub fn term_names(network: &Network, series: &Series, request: &Request) -> Vec<String> {
    let (origin, mut names) = (Origin::new(network, series, request), Vec::new());
    origin.visit((0, 1), &mut Filter::default(), |name, _| names.push(name.concat()));
    names
}

/// The terms of each link of the request in turn, or their weighted sums.
pub fn weight_terms(
    network: &Network,
    weights: &[f64],
    series: &Series,
    request: &Request,
    job: &Job,
) -> Result<Vec<f64>> {
    let Ties { from, to, period } = request.links;
    ensure(from.len() == to.len() && from.len() == period.len(), "links")?;
    ensure(all_within(from, network.nodes) && all_within(to, network.nodes), "links")?;
    ensure(all_within(period, network.periods + 1), "links")?;
    ensure(period.windows(2).all(|t| t[0] <= t[1]), "links")?;
    let width = term_names(network, series, request).len();
    ensure(request.coefficients.map_or(true, |rows| rows.ncols() == width), "weight_model")?;
    let mut origin = Origin::new(network, series, request);
    let mut out =
        Vec::with_capacity(from.len() * request.coefficients.map_or(width, |b| b.nrows()));
    let mut done = 0;
    while done < from.len() {
        while origin.periods + 1 < period[done] as usize {
            let first = network.links.period.partition_point(|&t| t as usize <= origin.periods);
            origin.advance(&weights[first..]);
            job.check()?;
        }
        let own = done..period.partition_point(|&t| t <= period[done]);
        let chunks = from[own.clone()].par_chunks(LINKS_PER_TASK);
        let parts = chunks
            .zip(to[own.clone()].par_chunks(LINKS_PER_TASK))
            .map(|(from, to)| job.check().map(|()| origin.describe(from, to)));
        parts.collect::<Result<Vec<_>>>()?.iter().for_each(|part| out.extend(part));
        done = own.end;
    }
    Ok(out)
}
