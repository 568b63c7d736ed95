//! Converts between R and the model of the weights.

use crate::boundary::{respond, Fields};
use crate::network::{read_network, read_pairs};
use extendr_api::prelude::*;
use fusednet_core::draws::keyed_normal;
use fusednet_core::error::Result;
use fusednet_core::network::{Network, Ties};
use fusednet_core::weights::{self, Request, Rule, Series};

pub fn read_series(request: &Fields, network: &Network) -> Result<Series> {
    Series::new(network, request.doubles("link_weights")?)
}

#[extendr]
fn core_weight_penalties(request: Robj) -> List {
    respond(&request, |request| {
        let series = read_series(request, &read_network(request)?)?;
        let (first, most) = (request.count("first")?.saturating_sub(1), request.count("most")?);
        let lambdas = request.doubles("lambdas")?;
        request.run(|job| weights::penalty_errors(&series, lambdas, first, most, job))
    })
}

#[extendr]
fn core_average_weight_errors(request: Robj) -> List {
    respond(&request, |request| {
        let series = read_series(request, &read_network(request)?)?;
        let rule = Rule {
            horizon: request.count("horizon")?,
            rates: request.doubles("rates")?,
            priors: request.doubles("priors")?,
            firsts: request.count("firsts")?,
        };
        let periods = request.integers("periods")?;
        request.run(|job| weights::rule_errors(&series, periods, &rule, job))
    })
}

// The fitted path of each link in turn, at the periods in which its weight is known.
#[extendr]
fn core_weight_paths(request: Robj) -> List {
    respond(&request, |request| {
        let network = read_network(request)?;
        let (series, lambda) = (read_series(request, &network)?, request.number("lambda")?);
        let path = |(from, to)| {
            let own = series.of(from, to, network.periods);
            weights::fitted_path(own, series.start(own, 0), lambda)
        };
        Ok(read_pairs(request.list("links")?, &network)?.iter().flat_map(path).collect::<Vec<_>>())
    })
}

#[extendr]
fn core_weight_terms(request: Robj) -> List {
    respond(&request, |request| {
        let (network, links) = (read_network(request)?, request.list("links")?);
        let (series, all) = (read_series(request, &network)?, request.doubles("link_weights")?);
        let (from, to) = (links.integers("from")?, links.integers("to")?);
        let coefficients = || request.columns("coefficients", request.count("width")?);
        let wanted = Request {
            links: Ties { from, to, period: links.integers("period")? },
            lambda: request.number("lambda")?,
            pooled: request.flag("pooled")?,
            coefficients: request.has("coefficients").then(coefficients).transpose()?,
        };
        let values =
            request.run(|job| weights::weight_terms(&network, all, &series, &wanted, job))?;
        Ok(list!(names = weights::term_names(&network, &series, &wanted), values = values))
    })
}

#[extendr]
fn core_keyed_normals(request: Robj) -> List {
    respond(&request, |request| {
        let (seed, keys) = (request.count("seed")? as u64, request.doubles("keys")?);
        Ok(Vec::from_iter(keys.iter().map(|key| keyed_normal(seed, key.to_bits()))))
    })
}

extendr_module! {
    mod weights;
    fn core_keyed_normals;
    fn core_weight_penalties;
    fn core_average_weight_errors;
    fn core_weight_paths;
    fn core_weight_terms;
}
