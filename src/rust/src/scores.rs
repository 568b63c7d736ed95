//! Scores of forecasts.

use crate::boundary::{respond, Fields};
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Result};
use fusednet_core::scores::{crps, score_all, Outcomes};

fn read_outcomes(set: &Fields) -> Result<Outcomes<'_>> {
    let (prob, links, blanks) =
        (set.doubles("prob")?, set.doubles("links")?, set.doubles("blanks")?);
    ensure(links.len() == prob.len() && blanks.len() == prob.len(), "forecasts")?;
    Ok(Outcomes { prob, links, blanks })
}

#[extendr]
fn core_scores(request: Robj) -> List {
    respond(&request, |fields| {
        let sets = fields.lists("sets")?.into_iter().map(read_outcomes);
        let (sets, tolerance) = (sets.collect::<Result<Vec<_>>>()?, fields.number("tolerance")?);
        fields.run(|_| Ok(score_all(&sets, tolerance)))
    })
}

// `draws` is an array of quantities by draws by periods, and `observed` lacks the draws.
#[extendr]
fn core_crps(request: Robj) -> List {
    respond(&request, |fields| {
        let (draws, observed) = (fields.doubles("draws")?, fields.doubles("observed")?);
        let (rows, fair) = (fields.count("rows")?.max(1), fields.flag("fair")?);
        let (size, mut own) = (draws.len() / observed.len().max(1) * rows, Vec::new());
        let score = |(k, &value): (usize, &f64)| {
            own.clear();
            own.extend(draws[k / rows * size..][..size].iter().skip(k % rows).step_by(rows));
            crps(&mut own, value, fair)
        };
        Ok(Vec::from_iter(observed.iter().enumerate().map(score)))
    })
}

extendr_module! {
    mod scores;
    fn core_crps;
    fn core_scores;
}
