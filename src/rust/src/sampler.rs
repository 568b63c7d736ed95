//! The samplers.

use crate::boundary::{respond, Fields};
use crate::ep::{read_prior, read_request, respond_by_size};
use extendr_api::prelude::*;
use fusednet_core::draws::polya_gamma_means;
use fusednet_core::ep::likelihood_sites;
use fusednet_core::error::{ensure, Error, Result};
use fusednet_core::lanes::LANES;
use fusednet_core::sampler::{advance, Arrays, FreeLambda, Method, Penalty, Request, Start};

fn sample<const K: usize>(fields: &Fields) -> Result<List> {
    let (shard, state) = (fields.list("shard")?, fields.list("state")?);
    let (penalty, sweep) = (state.list("penalty")?, |name| fields.count(name).map(|n| n as u64));
    let monitored: Vec<usize> =
        shard.integers("monitored")?.iter().map(|&k| k as usize - 1).collect();
    let (approximation, prior) = (read_request::<K>(fields)?, read_prior(fields)?);
    let guide =
        prior.map(|_| fields.run(|job| likelihood_sites(&approximation, job))).transpose()?;
    let request = Request {
        histories: approximation.histories,
        periods: approximation.periods,
        pairs: shard.integers("history")?,
        counts: shard.doubles("count")?,
        skipped: shard.count("first")? - 1,
        method: match fields.text("method")? {
            "ffbs" => Method::Ffbs,
            "direct" => Method::Direct,
            _ => return Err(Error::Corrupt("method")),
        },
        simd: approximation.simd,
        start: Start::new(approximation.model.mean, approximation.model.covariance)?,
        free: prior.zip(guide.as_ref()).map(|(prior, guide)| FreeLambda { prior, guide }),
        seed: state.count("seed")? as u64,
        sweeps: sweep("done")?..sweep("until")?,
        settled_from: sweep("settled_from")?,
        kept_from: sweep("kept_from")?,
        thinning: sweep("thinning")?,
        monitored: &monitored,
        penalty: Penalty {
            lambda: penalty.number("lambda")?,
            stride: penalty.number("stride")?,
            level: penalty.number("level")?,
        },
        arrays: Arrays {
            theta: state.doubles("theta")?,
            sums: state.doubles("sums")?,
            squares: state.doubles("squares")?,
            forecast: state.doubles("forecast")?,
            starts: state.doubles("starts")?,
        },
    };
    let out = fields.run(|job| advance(&request, job))?;
    Ok(list!(
        penalty = list!(
            lambda = out.penalty.lambda,
            stride = out.penalty.stride,
            level = out.penalty.level
        ),
        theta = out.arrays.theta,
        sums = out.arrays.sums,
        squares = out.arrays.squares,
        forecast = out.arrays.forecast,
        starts = out.arrays.starts,
        changes = out.changes,
        lambda = out.lambda,
        monitored = out.monitored,
        last_theta = out.last_theta
    ))
}

#[extendr]
fn core_sample(request: Robj) -> List {
    respond_by_size(&request, sample::<1>, sample::<3>)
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
