//! Every kind of draw against its exact distribution, on both code paths.

use crate::draws::{dispatch, Conditionals, Draws, WithDraws};
use std::f64::consts::PI;

const DRAWS: usize = 160_000;

#[derive(Clone, Copy, Debug)]
enum Target {
    Normal,
    PolyaGamma(f64),
    ReciprocalInverseGaussian(f64),
    TruncatedNormal { a: f64, width: f64 },
    Conditional { precision: f64, linear: f64, rate: f64, low: f64, high: f64 },
}

impl WithDraws for Target {
    type Output = Vec<f64>;

    fn run<D: Draws>(self, isa: D::Isa) -> Vec<f64> {
        let (mut draws, mut out, all) = (D::new(isa), vec![0.0; DRAWS], |x| vec![x; DRAWS]);
        draws.reseed(
            format!("{self:?}")
                .bytes()
                .fold(7, |seed: u64, b| seed.wrapping_mul(31) ^ u64::from(b)),
        );
        match self {
            Self::Normal => draws.normal(&mut out),
            Self::PolyaGamma(z) => draws.polya_gamma(&all(z), &mut out),
            Self::ReciprocalInverseGaussian(z) => {
                draws.reciprocal_inverse_gaussian(&all(z), &mut out)
            }
            Self::TruncatedNormal { a, width } => {
                draws.truncated_normal_excess(&all(a), &all(width), &mut out)
            }
            Self::Conditional { precision, linear, rate, low, high } => {
                let [precision, linear, rate, low, high] =
                    [precision, linear, rate, low, high].map(all);
                draws.conditional(&Conditionals { precision, linear, rate, low, high }, &mut out);
            }
        }
        out
    }
}

impl Target {
    /// Up to a constant, from the definitions.
    fn log_density(self, x: f64) -> f64 {
        match self {
            Self::Normal => -x * x / 2.0,
            Self::PolyaGamma(z) => {
                let term = |n: i32| {
                    (-1f64).powi(n)
                        * f64::from(2 * n + 1)
                        * (-f64::from(n * (n + 1)) / (2.0 * x)).exp()
                };
                (0..40).map(term).sum::<f64>().ln()
                    - 1.5 * x.ln()
                    - 1.0 / (8.0 * x)
                    - z * z * x / 2.0
            }
            Self::ReciprocalInverseGaussian(z) => -0.5 * x.ln() - (x - z).powi(2) / (2.0 * x),
            Self::TruncatedNormal { a, .. } => -x * (x / 2.0 + a),
            Self::Conditional { precision, linear, rate, low, high } => {
                x * (linear - precision * x / 2.0)
                    - rate * ((x - low).abs() + (x - high).abs()) / 2.0
            }
        }
    }

    fn support(self) -> (f64, f64) {
        match self {
            Self::Normal | Self::Conditional { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Self::TruncatedNormal { width, .. } => (0.0, width),
            _ => (0.0, f64::INFINITY),
        }
    }

    /// Checks the distribution function, and the mean and variance, found by quadrature between the
    /// sorted draws and on beyond them. `closed_form` is a second source of the two moments.
    fn check(self, closed_form: Option<(f64, f64)>) {
        for simd in [true, false] {
            let mut draws = dispatch(simd, self);
            draws.sort_by(f64::total_cmp);
            let ((floor, ceiling), first, last) = (self.support(), draws[0], draws[DRAWS - 1]);
            assert!(floor <= first && last <= ceiling, "{self:?} left its support");
            let (lowest, highest) =
                ((2.0 * first - last).max(floor), (2.0 * last - first).min(ceiling));
            let points: Vec<f64> = [lowest]
                .iter()
                .chain(draws.iter().step_by(160))
                .chain([&highest])
                .copied()
                .collect();
            let (peak, centre) = (self.log_density(draws[DRAWS / 2]), draws[DRAWS / 2]);
            let (mut moments, mut below) = ([0.0; 3], Vec::new());
            for cell in points.windows(2) {
                let pieces = if cell[0] <= first || cell[1] == highest { 20_000 } else { 20 };
                let width = (cell[1] - cell[0]) / f64::from(pieces);
                for x in (0..pieces).map(|k| cell[0] + width * (f64::from(k) + 0.5)) {
                    let mass = width * (self.log_density(x) - peak).exp();
                    (0..3).for_each(|k| moments[k] += mass.max(0.0) * (x - centre).powi(k as i32));
                }
                below.push(moments[0]);
            }
            let gaps = below
                .iter()
                .enumerate()
                .map(|(k, mass)| (mass / moments[0] - k as f64 / 1000.0).abs());
            let distance = gaps.fold(0.0, f64::max) * (DRAWS as f64).sqrt();
            assert!(distance < 2.2, "{self:?}, simd {simd}: Kolmogorov distance {distance}");
            let shift = moments[1] / moments[0];
            let (mean, variance) =
                closed_form.unwrap_or((centre + shift, moments[2] / moments[0] - shift * shift));
            assert_mean(draws.iter().map(|x| x - mean), self);
            assert_mean(draws.iter().map(|x| (x - mean).powi(2) - variance), self);
        }
    }
}

fn assert_mean(errors: impl Iterator<Item = f64> + Clone, target: Target) {
    let z = errors.clone().sum::<f64>() / errors.map(|e| e * e).sum::<f64>().sqrt();
    assert!(z.abs() < 4.2, "{target:?}: a moment is {z} standard errors off");
}

#[test]
fn normal() {
    Target::Normal.check(Some((0.0, 1.0)));
}

#[test]
fn polya_gamma() {
    Target::PolyaGamma(0.0).check(Some((0.25, 1.0 / 24.0)));
    for z in [1e-3f64, 0.3, -1.0, 2.0, 3.1, PI, -5.0, 12.0, 40.0, 100.0, -100.0, 600.0] {
        let variance = (z.sinh() - z) / (4.0 * z.powi(3) * (z / 2.0).cosh().powi(2));
        Target::PolyaGamma(z).check(Some(((z / 2.0).tanh() / (2.0 * z), variance)));
    }
}

#[test]
fn inverse_gaussian() {
    for z in [0.0, 1e-12, 1e-3, 0.2, 1.0, 7.0, 100.0, 1e5] {
        Target::ReciprocalInverseGaussian(z).check(Some((z + 1.0, z + 2.0)));
    }
}

#[test]
fn truncated_normal() {
    for a in [-100.0f64, -3.0, -0.9, -0.39, -1e-4, 0.0, 0.7, 4.0, 40.0, 100.0] {
        let widths = [1e-7, 5e-3, 0.3, 1.9, 2.1, 7.0, f64::INFINITY];
        for width in widths.into_iter().filter(|width| 2.0 * a + width >= 0.0) {
            Target::TruncatedNormal { a, width }.check(None);
        }
    }
}

#[test]
fn mixture_of_truncated_normals() {
    for (precision, linear) in [(0.25, 0.5), (0.005, -0.5), (2.0, 3.0)] {
        for (low, high) in
            [(-0.3, 0.4), (1.0, 1.0), (-100.0, -99.0), (60.0, 100.0), (-100.0, 100.0)]
        {
            for rate in [0.1, 6.0, 200.0] {
                Target::Conditional { precision, linear, rate, low, high }.check(None);
            }
        }
    }
}
