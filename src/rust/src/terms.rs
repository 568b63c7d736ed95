//! Converts between R and the regression on the network terms.

use crate::boundary::{respond, Fields};
use crate::network::{read_gone, read_histories, read_network, read_pairs, write_pairs};
use crate::weights::read_series;
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::job::Job;
use fusednet_core::network::{all_within, Network};
use fusednet_core::terms::{
    self, Base, Covariate, Factor, Given, Groups, Jackknife, Origin, PairValues, Past, Reading,
    Retreat, Terms, Training, MOST_COLUMNS,
};
use ndarray::Array2;

fn read_groups(fields: &Fields) -> Result<Groups> {
    let groups = fields.list("groups")?;
    // A saved fit does not name the groups that came after it.
    let has = |name| if groups.has(name) { groups.flag(name) } else { Ok(false) };
    Ok(Groups {
        memory: has("memory")?,
        delrecip: has("delrecip")?,
        last_link: has("last_link")?,
        last_reverse: has("last_reverse")?,
        sender: has("sender")?,
        receiver: has("receiver")?,
        partners: has("partners")?,
        walks: has("walks")?,
    })
}

fn read_factor<'a>(factor: &'a Fields, network: &Network) -> Result<Factor<'a>> {
    let (values, kind) = (factor.doubles("values")?, factor.text("kind")?);
    ensure(kind == "edgecov" || values.len() == network.nodes, "covariates")?;
    Ok(match kind {
        "nodeocov" => Factor::Sender(values),
        "nodeicov" => Factor::Receiver(values),
        "nodecov" => Factor::Sum(values),
        "absdiff" => Factor::Difference(values, factor.number("power")?),
        "nodematch" => Factor::Match(values),
        "edgecov" => Factor::Pair(PairValues {
            pairs: read_pairs(factor, network)?,
            values,
            usual: factor.number("usual")?,
            known: factor.integers("known")?,
        }),
        _ => return Err(Error::Corrupt("covariates")),
    })
}

fn read_covariates<'a>(fields: &'a Fields, network: &Network) -> Result<Vec<Covariate<'a>>> {
    let slice =
        |x: &'a Fields| x.lists("factors")?.iter().map(|x| read_factor(x, network)).collect();
    let covariate = |x: &'a Fields| {
        Ok(Covariate {
            slices: x.lists("slices")?.into_iter().map(slice).collect::<Result<_>>()?,
            fill: x.number("fill")?,
            centre: x.number("centre")?,
            scale: x.number("scale")?,
        })
    };
    fields.lists("covariates")?.into_iter().map(covariate).collect()
}

fn read_origin<'a>(origin: &'a Fields, network: &Network) -> Result<Origin<'a>> {
    let base = |base: &'a Fields| {
        Ok(Base {
            pairs: read_pairs(base, network)?,
            listed: base.columns("listed", 2)?,
            shared: base.integers("shared")?,
            quiet: base.columns("quiet", 2)?,
        })
    };
    let reading = |x: &'a Fields| {
        let (slices, shares) = (x.integers("slices")?, x.columns("shares", x.count("columns")?)?);
        ensure(shares.ncols() <= MOST_COLUMNS && all_within(slices, usize::MAX), "covariates")?;
        Ok(Reading { slices, shares })
    };
    Ok(Origin {
        periods: origin.count("periods")?,
        base: origin.has("base").then(|| base(origin.list("base")?)).transpose()?,
        alike: origin
            .lists("alike")?
            .iter()
            .map(|x| x.integers("periods"))
            .collect::<Result<_>>()?,
        readings: origin.lists("readings")?.into_iter().map(reading).collect::<Result<_>>()?,
    })
}

/// Runs `work` on the network and the terms that `fields` describe.
fn with_past<T: Send>(
    request: &Fields,
    fields: &Fields,
    work: impl FnOnce(&Past, &Job) -> Result<T> + Send,
) -> Result<T> {
    let (network, groups) = (read_network(fields)?, read_groups(fields)?);
    let covariates = read_covariates(fields, &network)?;
    // The past weights are there only if they are among the terms.
    let weights = fields.has("link_weights").then(|| read_series(fields, &network)).transpose()?;
    request.run(|job| work(&Past::new(network, groups, weights, covariates), job))
}

/// The same at their one origin. Any `coefficients` must be as many as the terms.
pub fn with_terms<T: Send>(
    request: &Fields,
    fields: &Fields,
    work: impl FnOnce(&Terms, &Job) -> Result<T> + Send,
) -> Result<T> {
    let origin = read_origin(fields.list("origin")?, &read_network(fields)?)?;
    let width = fields.has("coefficients").then(|| fields.doubles("coefficients")).transpose()?;
    with_past(request, fields, |past, job| {
        let terms = Terms::new(past, &origin);
        ensure(width.map_or(true, |x| x.len() == terms.names().len()), "stage")?;
        work(&terms, job)
    })
}

fn write_jackknife(jackknife: Jackknife) -> Robj {
    let flat = |matrix: Array2<f64>| Vec::from_iter(matrix);
    Robj::from(list!(
        bread = flat(jackknife.bread),
        by_node = flat(jackknife.by_node),
        by_pair = flat(jackknife.by_pair),
        fourth_powers = jackknife.fourth_powers.to_vec(),
        centres = flat(jackknife.centres),
        period_steps = flat(jackknife.period_steps)
    ))
}

#[extendr]
fn core_train_terms(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let origins = request.lists("origins")?.into_iter().map(|x| read_origin(x, &network));
        let start = request
            .list("start")
            .and_then(|start| Ok((start.doubles("coefficients")?, start.doubles("intercepts")?)));
        let training = Training {
            start: start.ok(),
            retreat: request
                .list("retreat")
                .and_then(|x| {
                    Ok(Retreat { share: x.number("share")?, errors: x.number("errors")? })
                })
                .ok(),
            origins: &origins.collect::<Result<Vec<_>>>()?,
            targets: request.integers("targets")?,
            given: match request.text("given")? {
                "observed" => Given::Observed,
                "any" => Given::Quiet,
                "all" => Given::Linked,
                _ => Given::Nothing,
            },
            importance: request.doubles("importance")?,
            intercept_precision: request.number("intercept_precision")?,
            rows_per_kind: request.count("rows")?,
            ridge: request.number("ridge")?,
            seed: request.count("seed")? as u64,
            jackknife: request.flag("jackknife")?,
        };
        let fit = with_past(request, request, |past, job| terms::train(past, &training, job))?;
        Ok(list!(
            names = fit.names,
            coefficients = fit.coefficients,
            offset = fit.calibration.offset,
            expected = fit.calibration.expected,
            intercepts = fit.intercepts,
            loss = fit.loss,
            jackknife = fit.jackknife.map_or(Robj::from(()), write_jackknife),
            rows = fit.rows as f64,
            cases = fit.cases,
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
            return with_terms(request, request, |terms, job| {
                terms::term_values(terms, pairs, job)
            });
        }
        let coefficients = request.doubles("coefficients")?;
        with_terms(request, request, |terms, job| terms::logits(terms, coefficients, pairs, job))
    })
}

#[extendr]
fn core_top_terms(request: Robj) -> List {
    respond(&request, |request| {
        let (coefficients, top) = (request.doubles("coefficients")?, request.count("top")?);
        let network = read_network(request)?;
        let left_out = read_pairs(request.list("left_out")?, &network)?;
        let gone = read_gone(request, &network)?;
        with_terms(request, request, |terms, job| {
            terms::top_pairs(terms, coefficients, top, left_out, &gone, job)
        })
        .map(|pairs| write_pairs(&pairs))
    })
}

// The values of the given ordered pairs, covariate by covariate and slice by slice.
#[extendr]
fn core_covariate_values(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let (pairs, mut values) = (read_pairs(request.list("pairs")?, &network)?, Vec::new());
        for covariate in read_covariates(request, &network)? {
            for slice in 0..covariate.slices.len() {
                values.extend(pairs.iter().map(|(i, j)| covariate.raw_value(slice, i, j)));
            }
        }
        Ok(values)
    })
}

#[extendr]
fn core_averages(request: Robj) -> List {
    respond(&request, |request| {
        let histories = read_histories(request)?;
        let (periods, rate) = (request.count("periods")?, request.number("rate")?);
        request.run(|_| Ok(terms::averages(histories, periods, rate)))
    })
}

extendr_module! {
    mod terms;
    fn core_train_terms;
    fn core_pair_terms;
    fn core_top_terms;
    fn core_covariate_values;
    fn core_averages;
}
