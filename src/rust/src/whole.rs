//! Draws of whole networks, and their statistics.
//!
//! A batch of networks is a list of `from`, `to`, and the `sizes` that cut them into networks.

use crate::boundary::{respond, Fields};
use crate::network::{read_network, read_pairs};
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::network::Network;
use fusednet_core::whole::{
    self, Candidates, Dependence, Effect, Link, PastForecast, Statistics, Step,
};
use ndarray::ArrayView2;

fn read_candidates<'a>(request: &'a Fields, network: &Network) -> Result<Candidates<'a>> {
    let pairs = read_pairs(request.list("pairs")?, network)?;
    Ok(Candidates { nodes: network.nodes, kind: network.kind, pairs })
}

fn read_dependence(request: &Fields) -> Result<Dependence> {
    let fields = request.list("dependence")?;
    let effect = |spread, skew| -> Result<Effect> {
        Ok(Effect { spread: fields.number(spread)?, skew: fields.number(skew)? })
    };
    Ok(Dependence {
        activity: effect("activity", "activity_skew")?,
        sender: effect("sender", "sender_skew")?,
        receiver: effect("receiver", "receiver_skew")?,
        closure: fields.number("closure")?,
        reciprocity: fields.number("reciprocity")?,
        persistence: fields.number("persistence")?,
    })
}

fn read_logits<'a>(forecast: &'a Fields, candidates: &Candidates) -> Result<&'a [f64]> {
    let logits = forecast.doubles("logits")?;
    ensure(logits.len() == candidates.links(), "logits").map(|()| logits)
}

fn read_levels(fields: &Fields) -> Result<&[f64]> {
    let levels = fields.doubles("levels")?;
    ensure(!levels.is_empty() && levels.iter().all(|x| x.abs() < 1e3), "levels").map(|()| levels)
}

fn read_batch(batch: &Fields, network: &Network) -> Result<Vec<Vec<Link>>> {
    let (pairs, sizes) = (read_pairs(batch, network)?, batch.integers("sizes")?);
    let mut links = pairs.iter().map(|(i, j)| [i as u32, j as u32]);
    Ok(sizes.iter().map(|&size| links.by_ref().take(size as usize).collect()).collect())
}

fn write_batch<'a>(all: impl Iterator<Item = &'a Vec<Link>> + Clone) -> List {
    let ends = |end: usize| Vec::from_iter(all.clone().flatten().map(|x| x[end] as i32 + 1));
    let sizes = Vec::from_iter(all.clone().map(|links| links.len() as i32));
    list!(from = ends(0), to = ends(1), sizes = sizes)
}

fn write_statistics<'a>(all: impl Iterator<Item = &'a Statistics> + Clone) -> List {
    list!(
        values = all.clone().flat_map(|x| x.values).collect::<Vec<f64>>(),
        degrees = all.flat_map(|x| &x.degrees).copied().collect::<Vec<i32>>()
    )
}

#[extendr]
fn core_draw_paths(request: Robj) -> List {
    respond(&request, |request| {
        let candidates = read_candidates(request, &read_network(request)?)?;
        let steps = request.lists("steps")?.into_iter().map(|step| {
            Ok(Step {
                logits: read_logits(step, &candidates)?,
                levels: read_levels(step)?,
                level_correlation: step.number("correlation")?,
            })
        });
        let (steps, dependence) = (steps.collect::<Result<Vec<_>>>()?, read_dependence(request)?);
        let (draws, seed) = (request.count("draws")?, request.count("seed")? as u64);
        let drawn = request
            .run(|job| whole::draw_paths(&candidates, &dependence, &steps, draws, seed, job))?;
        Ok(write_batch(drawn.iter()))
    })
}

#[extendr]
fn core_draw_matched(request: Robj) -> List {
    respond(&request, |request| {
        let candidates = read_candidates(request, &read_network(request)?)?;
        let forecasts = request.lists("forecasts")?.into_iter().map(|forecast| {
            let (counts, draws) = (forecast.integers("counts")?, request.count("draws")?);
            let counts = ArrayView2::from_shape((draws, counts.len() / draws.max(1)), counts);
            Ok(PastForecast {
                logits: read_logits(forecast, &candidates)?,
                counts: counts.map_err(|_| Error::Corrupt("counts"))?,
                present: forecast.count("present")?,
            })
        });
        let forecasts = forecasts.collect::<Result<Vec<_>>>()?;
        let (dependence, levels) = (read_dependence(request)?, read_levels(request)?);
        let (seed, with_links) = (request.count("seed")? as u64, request.flag("links")?);
        let drawn = request.run(|job| {
            whole::draw_matched(&candidates, &dependence, levels, &forecasts, seed, job)
        })?;
        Ok(list!(
            batch = write_batch(drawn.iter().filter(|_| with_links).map(|x| &x.links)),
            statistics = write_statistics(drawn.iter().map(|x| &x.statistics)),
            levels = Vec::from_iter(drawn.iter().map(|x| x.level)),
            kept = Vec::from_iter(drawn.iter().map(|x| x.kept as f64))
        ))
    })
}

// The networks of the batch share their numbers of `present` nodes and their `unknown` pairs.
#[extendr]
fn core_describe(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let batch = read_batch(request.list("batch")?, &network)?;
        let unknown = read_batch(request.list("unknown")?, &network)?.concat();
        let (present, in_full) = (request.count("present")?, request.flag("distributions")?);
        let described = request.run(|job| {
            whole::describe_each(&network, &batch, job, |graph| {
                let distributions = in_full.then(|| whole::distributions(graph));
                (whole::statistics(graph, present, &unknown), distributions)
            })
        })?;
        let distributions =
            described.iter().filter_map(|(_, distributions)| distributions.as_ref());
        Ok(list!(
            statistics = write_statistics(described.iter().map(|(statistics, _)| statistics)),
            shared_partners =
                List::from_iter(distributions.clone().map(|x| x.shared_partners.clone())),
            distances = List::from_iter(distributions.map(|x| x.distances.clone()))
        ))
    })
}

extendr_module! {
    mod whole;
    fn core_draw_paths;
    fn core_draw_matched;
    fn core_describe;
}
