//! The samplers.

use crate::boundary::{respond, Fields};
use crate::network::read_network;
use extendr_api::prelude::*;
use fusednet_core::draws::polya_gamma_means;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::lanes::LANES;
use fusednet_core::sampler::{advance, Arrays, Method, Penalty, Prior, Request};

pub fn read_prior(request: &Fields) -> Result<Option<Prior>> {
    let read =
        |prior: &Fields| Ok(Prior { shape: prior.number("shape")?, rate: prior.number("rate")? });
    request.has("prior").then(|| read(request.list("prior")?)).transpose()
}

#[extendr]
fn core_sample(request: Robj) -> List {
    respond(&request, |fields| {
        let (shard, state) = (fields.list("shard")?, fields.list("state")?);
        let (penalty, sweep) =
            (state.list("penalty")?, |name| fields.count(name).map(|n| n as u64));
        let monitored: Vec<usize> =
            shard.integers("monitored")?.iter().map(|&k| k as usize - 1).collect();
        let request = Request {
            network: read_network(fields)?,
            pairs: shard.count("first")? - 1..shard.count("last")?,
            method: match fields.text("method")? {
                "ffbs" => Method::Ffbs,
                "direct" => Method::Direct,
                _ => return Err(Error::Corrupt("method")),
            },
            simd: fields.flag("simd")?,
            theta0: fields.doubles("theta0")?,
            prior: read_prior(fields)?,
            seed: state.count("seed")? as u64,
            sweeps: sweep("done")?..sweep("until")?,
            settled_from: sweep("settled_from")?,
            kept_from: sweep("kept_from")?,
            thinning: sweep("thinning")?,
            monitored: &monitored,
            penalty: Penalty {
                lambda: penalty.number("lambda")?,
                stride: penalty.number("stride")?,
                anchors: penalty.count("anchors")?,
            },
            arrays: Arrays {
                theta: state.doubles("theta")?,
                sums: state.doubles("sums")?,
                squares: state.doubles("squares")?,
                forecast: state.doubles("forecast")?,
            },
        };
        let advance = if request.network.is_directed() { advance::<3> } else { advance::<1> };
        let out = fields.run(|job| advance(&request, job))?;
        let Penalty { lambda, stride, anchors } = out.penalty;
        Ok(list!(
            penalty = list!(lambda = lambda, stride = stride, anchors = anchors as f64),
            theta = out.arrays.theta,
            sums = out.arrays.sums,
            squares = out.arrays.squares,
            forecast = out.arrays.forecast,
            changes = out.changes,
            lambda = out.lambda,
            monitored = out.monitored,
            last_theta = out.last_theta
        ))
    })
}

// The Pólya-Gamma kernel alone, for the benchmark: the mean of `repeats` draws at each z.
#[extendr]
fn core_polya_gamma(request: Robj) -> List {
    respond(&request, |fields| {
        let z = fields.doubles("z")?;
        ensure(z.len() % LANES == 0 && z.iter().all(|z| z.abs() < 1e100), "z")?;
        Ok(polya_gamma_means(z, fields.count("repeats")?, fields.flag("simd")?))
    })
}

extendr_module! {
    mod sampler;
    fn core_sample;
    fn core_polya_gamma;
}
