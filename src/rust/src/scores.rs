//! Scores of forecasts.

use crate::boundary::{respond, Fields};
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Result};
use fusednet_core::scores::{score_all, Outcomes};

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

extendr_module! {
    mod scores;
    fn core_scores;
}
