//! Converts between R and the regression on the network terms.

use crate::boundary::{respond, Fields};
use crate::network::{read_gone, read_histories, read_network, read_pairs, write_pairs};
use crate::weights::read_series;
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::forecast::{
    self, Base, Covariate, Groups, Jackknife, Origin, PairValues, Past, Terms, Training,
};
use fusednet_core::job::Job;
use fusednet_core::network::Network;
use fusednet_core::weights::Series;
use ndarray::Array2;

fn read_groups(request: &Fields) -> Result<Groups> {
    let groups = request.list("groups")?;
    Ok(Groups {
        memory: groups.flag("memory")?,
        reciprocity: groups.flag("delrecip")?,
        sender: groups.flag("sender")?,
        receiver: groups.flag("receiver")?,
        partners: groups.flag("partners")?,
        // Fits saved before there were walks do not name them.
        walks: groups.has("walks") && groups.flag("walks")?,
    })
}

/// The past weights, which the request has only if they are among the terms.
fn read_weights(request: &Fields, network: &Network) -> Result<Option<Series>> {
    request.has("link_weights").then(|| read_series(request, network)).transpose()
}

fn read_covariate<'a>(covariate: &'a Fields, network: &Network) -> Result<Covariate<'a>> {
    let values = covariate.doubles("values")?;
    Ok(match covariate.text("kind")? {
        "nodeocov" => Covariate::Sender(values),
        "nodeicov" => Covariate::Receiver(values),
        "nodecov" => Covariate::Sum(values),
        "absdiff" => Covariate::Difference(values),
        "nodematch" => Covariate::Match(values),
        "edgecov" => Covariate::Pair(PairValues {
            pairs: read_pairs(covariate, network)?,
            values,
            usual: covariate.number("usual")?,
            known: covariate.integers("known")?,
        }),
        _ => return Err(Error::Corrupt("covariates")),
    })
}

fn read_origin<'a>(origin: &'a Fields, network: &Network) -> Result<Origin<'a>> {
    let (base, covariates) = (origin.list("base")?, origin.lists("covariates")?);
    Ok(Origin {
        periods: base.count("periods")?,
        base: Base {
            pairs: read_pairs(base, network)?,
            listed: base.columns("listed", 2)?,
            shared: base.integers("shared")?,
            quiet: base.columns("quiet", 2)?,
        },
        alike: origin
            .lists("alike")?
            .iter()
            .map(|x| x.integers("periods"))
            .collect::<Result<_>>()?,
        covariates: covariates.iter().map(|x| read_covariate(x, network)).collect::<Result<_>>()?,
    })
}

/// Runs `work` on the terms at the request's one origin.
fn with_terms<T: Send>(
    request: &Fields,
    work: impl FnOnce(&Terms, &Job) -> Result<T> + Send,
) -> Result<T> {
    let (network, groups) = (read_network(request)?, read_groups(request)?);
    let origin = read_origin(request.list("origin")?, &network)?;
    let weights = read_weights(request, &network)?;
    request.run(|job| work(&Terms::new(&Past::new(network, groups, weights), &origin), job))
}

fn write_jackknife(jackknife: Jackknife) -> Robj {
    let flat = |matrix: Array2<f64>| Vec::from_iter(matrix);
    Robj::from(list!(
        bread = flat(jackknife.bread),
        by_node = flat(jackknife.by_node),
        by_pair = flat(jackknife.by_pair),
        fourth_powers = jackknife.fourth_powers.to_vec(),
        centres = flat(jackknife.centres)
    ))
}

#[extendr]
fn core_train_terms(request: Robj) -> List {
    respond(&request, |request| {
        let (network, groups) = (read_network(request)?, read_groups(request)?);
        let origins = request.lists("origins")?.into_iter().map(|x| read_origin(x, &network));
        let start = request
            .list("start")
            .and_then(|start| Ok((start.doubles("coefficients")?, start.doubles("levels")?)));
        let training = Training {
            start: start.ok(),
            origins: &origins.collect::<Result<Vec<_>>>()?,
            weights: request.doubles("weights")?,
            rows_per_kind: request.count("rows")?,
            ridge: request.number("ridge")?,
            seed: request.count("seed")? as u64,
            jackknife: request.flag("jackknife")?,
        };
        let weights = read_weights(request, &network)?;
        let fit = request
            .run(|job| forecast::train(&Past::new(network, groups, weights), &training, job))?;
        Ok(list!(
            names = fit.names,
            coefficients = fit.coefficients,
            offset = fit.calibration.offset,
            expected = fit.calibration.expected,
            levels = fit.levels,
            loss = fit.loss,
            jackknife = fit.jackknife.map_or(Robj::from(()), write_jackknife),
            rows = fit.rows as f64,
            converged = fit.converged
        ))
    })
}

// The logits of the given ordered pairs, or their terms if there are no coefficients.
#[extendr]
fn core_pair_terms(request: Robj) -> List {
    respond(&request, |request| {
        let pairs = read_pairs(request.list("pairs")?, &read_network(request)?)?;
        if !request.has("coefficients") {
            return with_terms(request, |terms, job| forecast::term_values(terms, pairs, job));
        }
        let coefficients = request.doubles("coefficients")?;
        with_terms(request, |terms, job| {
            ensure(terms.names().len() == coefficients.len(), "stage")?;
            forecast::weighted_terms(terms, coefficients, pairs, job)
        })
    })
}

#[extendr]
fn core_top_terms(request: Robj) -> List {
    respond(&request, |request| {
        let (coefficients, top) = (request.doubles("coefficients")?, request.count("top")?);
        let network = read_network(request)?;
        let left_out = read_pairs(request.list("left_out")?, &network)?;
        let gone = read_gone(request, &network)?;
        with_terms(request, |terms, job| {
            ensure(terms.names().len() == coefficients.len(), "stage")?;
            forecast::top_pairs(terms, coefficients, top, left_out, &gone, job)
        })
        .map(|pairs| write_pairs(&pairs))
    })
}

#[extendr]
fn core_averages(request: Robj) -> List {
    respond(&request, |request| {
        let histories = read_histories(request)?;
        let (periods, rate) = (request.count("periods")?, request.number("rate")?);
        request.run(|_| Ok(forecast::averages(histories, periods, rate)))
    })
}

extendr_module! {
    mod forecast;
    fn core_train_terms;
    fn core_pair_terms;
    fn core_top_terms;
    fn core_averages;
}
