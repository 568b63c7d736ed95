//! Converts between R and the forecaster of a series.

use crate::boundary::{respond, Fields};
use extendr_api::prelude::*;
use fusednet_core::error::{ensure, Result};
use fusednet_core::series::{self, Season};

/// A season's length, and its phase in each of the `periods` and in the one that is forecast.
fn read_season(season: &Fields, periods: usize) -> Result<(usize, Vec<usize>)> {
    let length = season.count("length")?;
    let phases: Vec<usize> = season.integers("phases")?.iter().map(|&k| k as usize).collect();
    ensure(phases.len() == periods + 1 && phases.iter().all(|&k| k < length), "phases")?;
    Ok((length, phases))
}

// Each series' past forecasts, and then its forecast at the horizon.
#[extendr]
fn core_forecast_series(request: Robj) -> List {
    respond(&request, |request| {
        let (values, periods) = (request.doubles("values")?, request.count("periods")?);
        let (lead, horizon) = (request.count("lead")?, request.count("horizon")?);
        ensure(lead > 0 && periods > 0 && values.len() % periods == 0, "series")?;
        let seasons = request.lists("seasons")?.into_iter().map(|x| read_season(x, periods));
        let seasons = seasons.collect::<Result<Vec<_>>>()?;
        let seasons = Vec::from_iter(seasons.iter().map(|(length, phases)| Season {
            length: *length,
            past: &phases[..periods],
            ahead: phases[periods],
        }));
        request.run(|job| series::forecast_each(values, periods, &seasons, lead, horizon, job))
    })
}

#[extendr]
fn core_find_cycle(request: Robj) -> List {
    respond(&request, |request| {
        let found = series::find_cycle(request.doubles("values")?);
        Ok(Vec::from_iter(found.map(|length| length as i32)))
    })
}

extendr_module! {
    mod series;
    fn core_forecast_series;
    fn core_find_cycle;
}
