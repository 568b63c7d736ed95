//! Draws of whole networks, and their statistics.
//!
//! A batch of networks is a list of `from`, `to`, and the `sizes` that cut them into networks.

use crate::boundary::{respond, Fields};
use crate::network::{read_network, read_pairs};
use crate::terms::with_terms;
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Result};
use fusednet_core::network::Network;
use fusednet_core::terms::Dynamics;
use fusednet_core::whole::{
    self, Candidates, Dependence, Effect, Feedback, Link, PastForecast, Statistics, Step,
};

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
    })
}

fn read_logits<'a>(forecast: &'a Fields, candidates: &Candidates) -> Result<&'a [f64]> {
    let logits = forecast.doubles("logits")?;
    ensure(logits.len() == candidates.links(), "logits").map(|()| logits)
}

fn read_shocks(fields: &Fields) -> Result<&[f64]> {
    let shocks = fields.doubles("shocks")?;
    ensure(!shocks.is_empty() && shocks.iter().all(|x| x.abs() < 1e3), "shocks").map(|()| shocks)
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
        let is_fed = request.has("feedback");
        let steps = request.lists("steps")?.into_iter().map(|step| {
            let adds_nothing = is_fed && !step.has("logits");
            Ok(Step {
                logits: if adds_nothing { &[] } else { read_logits(step, &candidates)? },
                shocks: read_shocks(step)?,
                centre: if is_fed { step.number("centre")? } else { 0.0 },
                scale: if is_fed { step.number("scale")? } else { 1.0 },
                correlation: step.number("correlation")?,
            })
        });
        let (steps, dependence) = (steps.collect::<Result<Vec<_>>>()?, read_dependence(request)?);
        let (draws, seed) = (request.count("draws")?, request.count("seed")? as u64);
        let draw = |feedback: Option<&Feedback>, job: &_| {
            whole::draw_paths(&candidates, &dependence, &steps, feedback, draws, seed, job)
        };
        let drawn = if is_fed {
            let fields = request.list("feedback")?;
            let (coefficients, errors) =
                (fields.doubles("coefficients")?, fields.doubles("errors")?);
            let inflation = read_logits(fields, &candidates)?;
            with_terms(request, fields, |terms, job| {
                let dynamics = &Dynamics::new(
                    terms,
                    coefficients,
                    candidates.pairs,
                    inflation,
                    steps.len(),
                    job,
                )?;
                draw(Some(&Feedback { dynamics, errors }), job)
            })?
        } else {
            request.run(|job| draw(None, job))?
        };
        Ok(write_batch(drawn.iter()))
    })
}

#[extendr]
fn core_draw_matched(request: Robj) -> List {
    respond(&request, |request| {
        let candidates = read_candidates(request, &read_network(request)?)?;
        let forecasts = request.lists("forecasts")?.into_iter().map(|forecast| {
            Ok(PastForecast {
                logits: read_logits(forecast, &candidates)?,
                counts: forecast.integers("counts")?,
                present: forecast.count("present")?,
            })
        });
        let forecasts = forecasts.collect::<Result<Vec<_>>>()?;
        let (dependence, shocks) = (read_dependence(request)?, read_shocks(request)?);
        let (seed, with_links) = (request.count("seed")? as u64, request.flag("links")?);
        let drawn = request.run(|job| {
            whole::draw_matched(&candidates, &dependence, shocks, &forecasts, seed, job)
        })?;
        Ok(list!(
            batch = write_batch(drawn.iter().filter(|_| with_links).map(|x| &x.links)),
            statistics = write_statistics(drawn.iter().map(|x| &x.statistics)),
            shocks = Vec::from_iter(drawn.iter().map(|x| x.shock))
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
