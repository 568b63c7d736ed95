//! The sparse table of histories, and the counts of quiet pairs, against a dense array of states.

use crate::model::{mirror, UNOBSERVED};
use crate::network::{Absences, Kind, Network, Presence, Tabulation, Ties};
use rand::{Rng, SeedableRng};

const NODES: usize = 8;

fn push(columns: &mut [Vec<i32>; 3], row: [usize; 3]) {
    columns.iter_mut().zip(row).for_each(|(column, x)| column.push(x as i32 + 1));
}

fn ties([from, to, period]: &[Vec<i32>; 3]) -> Ties<'_> {
    Ties { from, to, period }
}

#[test]
fn histories_and_quiet_counts_equal_the_dense_ones() {
    for seed in 0..200 {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let kind =
            [Kind::Directed, Kind::Undirected, Kind::TwoMode { first_mode: 3 }][seed as usize % 3];
        let (periods, rate) = (rng.gen_range(1..200), [0.002, 0.3][seed as usize % 2]);
        let [mut links, mut missing, mut gone]: [[Vec<i32>; 3]; 3] = Default::default();
        let mut present = vec![vec![true; periods]; NODES];
        for node in (0..NODES).step_by(2) {
            let first = rng.gen_range(0..periods);
            let last = rng.gen_range(first..periods);
            present[node][first..=last].fill(false);
            push(&mut gone, [node, first, last]);
        }
        let absent = Absences { node: &gone[0], first: &gone[1], last: &gone[2] };
        let blank = Network {
            nodes: NODES,
            periods,
            kind,
            links: Ties::default(),
            missing: Ties::default(),
            absent,
        };
        let pairs: Vec<_> = blank.pairs().collect();
        let (mut states, mut listed) = (vec![Vec::new(); pairs.len()], vec![false; pairs.len()]);
        for (t, k) in (0..periods).flat_map(|t| (0..pairs.len()).map(move |k| (t, k))) {
            let (i, j) = pairs[k];
            let mut state = if present[i][t] && present[j][t] { 0 } else { UNOBSERVED };
            if state == 0 && rng.gen_bool(rate) {
                state = rng.gen_range(1..5) & if blank.is_directed() { 7 } else { 5 };
                listed[k] |= state != 0;
                match state {
                    UNOBSERVED => push(&mut missing, [i, j, t]),
                    _ => [(1, [i, j, t]), (2, [j, i, t])]
                        .into_iter()
                        .filter(|(bit, _)| state & bit != 0)
                        .for_each(|(_, row)| push(&mut links, row)),
                }
            }
            states[k].push(state);
        }
        let network =
            Network { links: ties(&links), missing: ties(&missing), ..blank }.validate().unwrap();
        let (table, presence) = (Tabulation::new(&network, true), Presence::new(&network));
        let origin = rng.gen_range(0..periods);
        let mut quiet = vec![0; origin + 1];
        for (k, &(i, j)) in pairs.iter().enumerate() {
            let place = table.pairs().find(i, j);
            assert_eq!(place.is_some(), listed[k]);
            if let Some(history) = place.map(|place| table.history[place]) {
                let stored = (0..periods)
                    .map(|t| table.histories().state_at(history.unsigned_abs() as usize - 1, t));
                let own: Vec<_> =
                    stored.map(|state| if history < 0 { mirror(state) } else { state }).collect();
                assert_eq!(own, states[k]);
            } else if states[k][origin] == 0 {
                quiet[states[k][..origin].iter().filter(|&&state| state == 0).count()] += 1;
            }
        }
        assert_eq!(
            presence.quiet_counts(&table.pairs(), origin, Some(origin), &Default::default()),
            Ok(quiet)
        );
        for (t, counts) in table.state_counts.iter().enumerate() {
            assert_eq!(
                *counts,
                [0, 1, 2, 3].map(|s| states.iter().filter(|own| own[t] == s).count() as f64)
            );
        }
    }
}
