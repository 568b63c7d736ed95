//! Networks, their histories and their quiet pairs.

use crate::boundary::{respond, Fields};
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::network::{
    all_within, Absences, Histories, Kind, Network, Pairs, Presence, Run, Tabulation, Ties,
};

pub fn read_network(request: &Fields) -> Result<Network<'_>> {
    read_unchecked(request)?.validate()
}

fn read_unchecked(request: &Fields) -> Result<Network<'_>> {
    let network = request.list("network")?;
    let ties = |name| -> Result<Ties> {
        let ties = network.list(name)?;
        let (from, to) = (ties.integers("from")?, ties.integers("to")?);
        Ok(Ties { from, to, period: ties.integers("period")? })
    };
    let absent = network.list("absent")?;
    Ok(Network {
        nodes: network.count("nodes")?,
        periods: network.count("periods")?,
        kind: match network.text("kind")? {
            "directed" => Kind::Directed,
            "undirected" => Kind::Undirected,
            "two-mode" => Kind::TwoMode { first_mode: network.count("first_mode")? },
            _ => return Err(Error::Corrupt("kind")),
        },
        links: ties("links")?,
        missing: ties("missing")?,
        absent: Absences {
            node: absent.integers("node")?,
            first: absent.integers("first")?,
            last: absent.integers("last")?,
        },
    })
}

/// For each node, whether the request lists it as `gone`.
pub fn read_gone(request: &Fields, network: &Network) -> Result<Vec<bool>> {
    let mut gone = vec![false; network.nodes];
    for &node in request.integers("gone")? {
        *gone.get_mut((node as usize).wrapping_sub(1)).ok_or(Error::Corrupt("gone"))? = true;
    }
    Ok(gone)
}

pub fn read_histories(request: &Fields) -> Result<Histories<'_>> {
    let histories = request.list("histories")?;
    let histories =
        Histories { offsets: histories.integers("offsets")?, runs: histories.integers("runs")? };
    histories.validate().map(|()| histories)
}

pub fn read_pairs<'a>(pairs: &'a Fields, network: &Network) -> Result<Pairs<'a>> {
    Pairs { from: pairs.integers("from")?, to: pairs.integers("to")? }.validate(network.nodes)
}

pub fn write_pairs(pairs: &[(usize, usize)]) -> List {
    let (from, to): (Vec<i32>, Vec<i32>) =
        pairs.iter().map(|&(i, j)| (i as i32 + 1, j as i32 + 1)).unzip();
    list!(from = from, to = to)
}

#[extendr]
fn core_ties_in_order(request: Robj) -> List {
    respond(&request, |request| {
        Ok(read_unchecked(request)?.validate().is_ok_and(|n| n.links_are_in_order()))
    })
}

// Empty if the links are not bipartite.
#[extendr]
fn core_bipartite_forest_size(request: Robj) -> List {
    respond(&request, |request| {
        let size = read_network(request)?.bipartite_forest_size();
        Ok(size.into_iter().map(|size| size as f64).collect::<Vec<_>>())
    })
}

#[extendr]
fn core_tabulate(request: Robj) -> List {
    respond(&request, |request| {
        let (network, merge) = (read_network(request)?, request.flag("merge_mirrors")?);
        let table = request.run(|_| Ok(Tabulation::new(&network, merge)))?;
        Ok(list!(
            pairs = list!(from = table.from, to = table.to, history = table.history),
            histories = list!(offsets = table.offsets, runs = table.runs),
            state_counts = table.state_counts.concat()
        ))
    })
}

#[extendr]
fn core_states_at(request: Robj) -> List {
    respond(&request, |request| {
        let (histories, period) = (read_histories(request)?, request.count("period")?);
        let states = (0..histories.count()).map(|h| i32::from(histories.state_at(h, period - 1)));
        Ok(states.collect::<Vec<_>>())
    })
}

// For each history in turn, its number of periods in each of the four observed states.
#[extendr]
fn core_state_periods(request: Robj) -> List {
    respond(&request, |request| {
        let histories = read_histories(request)?;
        let of_history = |h| [0, 1, 2, 3].map(|k| histories.periods_where(h, |s| s == k) as f64);
        Ok((0..histories.count()).flat_map(of_history).collect::<Vec<_>>())
    })
}

// For each number of `periods`, the run in which a pair is observed so long and has no link.
#[extendr]
fn core_unlinked_runs(request: Robj) -> List {
    respond(&request, |request| {
        let periods = request.integers("periods")?;
        ensure(all_within(periods, Run::MAX_END), "periods")?;
        Ok(periods.iter().map(|&end| Run::new(0, end as usize).0).collect::<Vec<_>>())
    })
}

#[extendr]
fn core_shared_periods(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let (presence, pairs) =
            (Presence::new(&network), read_pairs(request.list("pairs")?, &network)?);
        let spans = pairs.iter().zip(request.integers("through")?.iter().cycle());
        let shared = spans.map(|((i, j), &t)| presence.shared_periods(i, j, t as usize) as i32);
        Ok(shared.collect::<Vec<_>>())
    })
}

#[extendr]
fn core_quiet_counts(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let (listed, through) =
            (read_pairs(request.list("pairs")?, &network)?, request.count("through")?);
        let whole_at = request.flag("seen_next")?.then_some(through);
        let counts = request
            .run(|job| Presence::new(&network).quiet_counts(&listed, through, whole_at, job))?;
        Ok(counts.into_iter().map(|count| count as f64).collect::<Vec<_>>())
    })
}

#[extendr]
fn core_quiet_pairs(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let listed = read_pairs(request.list("pairs")?, &network)?;
        let wanted = request.doubles("wanted")?.iter().map(|&count| count as usize).collect();
        let gone = read_gone(request, &network)?;
        Ok(write_pairs(&Presence::new(&network).quiet_pairs(&listed, &gone, wanted)))
    })
}

extendr_module! {
    mod network;
    fn core_ties_in_order;
    fn core_bipartite_forest_size;
    fn core_tabulate;
    fn core_states_at;
    fn core_state_periods;
    fn core_unlinked_runs;
    fn core_shared_periods;
    fn core_quiet_counts;
    fn core_quiet_pairs;
}
