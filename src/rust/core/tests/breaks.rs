//! The whole search, on random networks that are small, odd and full of gaps.

use crate::breaks::{find, Change, Settings, Target};
use crate::job;
use crate::network::{Absences, Kind, Network, Ties};
use rand::{Rng, SeedableRng};

#[test]
fn any_network_gives_sound_breaks_on_any_number_of_threads() {
    let mut found = 0;
    for seed in 0..120 {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let kind = [Kind::Directed, Kind::Undirected, Kind::TwoMode { first_mode: 1 }];
        let (nodes, periods) = (rng.gen_range(2..14), rng.gen_range(1..50));
        let (change, leaves) = (rng.gen_range(0..periods), [rng.gen_range(0..periods) as i32 + 1]);
        let densities = [0, 0].map(|_| [0.0, 0.01, 0.2, 0.7, 1.0][rng.gen_range(0..5)]);
        let (unknown, idle) = (rng.gen_range(-0.5f64..0.5).max(0.0), rng.gen_range(2..40));
        let (none, last) = (Ties::default(), [periods as i32]);
        let absent = Absences { node: &[2], first: &leaves, last: &last };
        let kind = kind[seed as usize % 3];
        let blank = Network { nodes, periods, kind, links: none, missing: none, absent };
        let [mut links, mut missing]: [[Vec<i32>; 3]; 2] = Default::default();
        for t in (0..periods).filter(|t| t % idle != 1) {
            for (i, j) in (0..nodes).flat_map(|i| blank.receivers(i).map(move |j| (i, j))) {
                let present = i != j && (t as i32 + 1 < leaves[0] || i != 1 && j != 1);
                let known = !rng.gen_bool(unknown);
                if present && (!known || rng.gen_bool(densities[usize::from(t >= change)])) {
                    let columns = if known { &mut links } else { &mut missing };
                    columns.iter_mut().zip([i, j, t]).for_each(|(x, y)| x.push(y as i32 + 1));
                }
            }
        }
        let [links, missing] =
            [&links, &missing].map(|[from, to, period]| Ties { from, to, period });
        let network = Network { links, missing, ..blank }.validate().unwrap();
        let (targets, settings) = (&[Target::Rewiring, Target::Rates], &Settings::DEFAULT);
        let [breaks, again] = [1, 3].map(|threads| {
            job::run(
                threads,
                |_| true,
                |job| find(&network, targets, 0.05, 999, seed, settings, job),
            )
            .unwrap()
        });
        assert_eq!(breaks, again);
        assert!(breaks.curves.iter().flat_map(|x| &x.log_p).all(|&x| x <= 1e-12));
        for signal in breaks.events.iter().flatten() {
            assert!(signal.log_p <= 0.05f64.ln() && signal.plausible.contains(&signal.period));
            assert!(match signal.change {
                Change::Rewiring { share } => (0.0..1.0).contains(&share),
                Change::Shift { before, after, .. } => before > 0.0 && (0.0..=1.0).contains(&after),
            });
        }
        found += breaks.events.len();
    }
    assert!(found > 5, "only {found} breaks");
}
