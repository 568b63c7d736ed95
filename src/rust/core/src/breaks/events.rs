//! Merges the signals that are one event.

use super::panel::Panel;
use super::rewiring::SHORTEST_SPELL;
use super::series::SHORTEST_REGIME;
use super::{Change, Signal};

fn is_rewiring(signal: &Signal) -> bool {
    matches!(signal.change, Change::Rewiring { .. })
}

/// From the strongest down, each signal joins the nearest event that it could belong to.
pub fn merge(mut signals: Vec<Signal>, panel: &Panel, memory: f64) -> Vec<Vec<Signal>> {
    signals.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    // Where links persist, the rates go on moving for this long after their cause.
    let lag = ((1.0 - memory).recip().round() as usize).max(SHORTEST_REGIME);
    let mut events: Vec<Vec<Signal>> = Vec::new();
    for signal in signals {
        let apart = |first: &Signal| {
            let between = first.period.min(signal.period)..first.period.max(signal.period);
            between.filter(|&t| panel.is_active(t)).count()
        };
        let belongs = |first: &Signal| {
            let room = match is_rewiring(&signal) {
                true if is_rewiring(first) => SHORTEST_SPELL,
                false if first.period < signal.period => lag,
                _ => SHORTEST_REGIME,
            };
            signal.plausible.contains(&first.period) || apart(first) < room
        };
        let near = events.iter_mut().filter(|event| belongs(&event[0]));
        match near.min_by_key(|event| apart(&event[0])) {
            Some(event) => event.push(signal),
            None => events.push(vec![signal]),
        }
    }
    events.sort_by_key(|event| event[0].period);
    events
}
