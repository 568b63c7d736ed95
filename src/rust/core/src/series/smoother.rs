//! Exponential smoothing with a damped trend or a reverting level, and an additive season (Hyndman,
//! Koehler, Ord and Snyder 2008), made robust by clipping its errors (Gelper, Fried and Croux
//! 2010).

use super::settings::*;

#[derive(Clone, Copy, Default)]
struct Phase {
    effect: f64,
    visits: f64,
    /// The sign of its last error if that was a shock, or else 0.
    shock: f64,
}

#[derive(Clone, Copy)]
struct Shape {
    slope_rate: f64,
    damping: f64,
    reversion: f64,
}

const PLAIN: Shape = Shape { slope_rate: 0.0, damping: 1.0, reversion: 1.0 };
const SHAPES: [Shape; 4] = [
    PLAIN,
    Shape { slope_rate: SLOPE_RATE, damping: DAMPING, ..PLAIN },
    Shape { reversion: REVERSION, ..PLAIN },
    Shape { slope_rate: SLOPE_RATE / 2.0, ..PLAIN },
];

pub struct Smoother {
    level_rate: f64,
    shape: Shape,
    robust: bool,
    /// NaN before the first value.
    level: f64,
    /// The long-run mean of the level.
    anchor: f64,
    slope: f64,
    phases: Vec<Phase>,
    /// The mean absolute error, and how many errors there have been.
    scale: f64,
    errors: f64,
    /// The sign of the last error if that was a shock, or else 0.
    shock: f64,
}

impl Smoother {
    fn new(level_rate: f64, shape: Shape, robust: bool, length: usize) -> Self {
        Self {
            level_rate,
            shape,
            robust,
            level: f64::NAN,
            anchor: 0.0,
            slope: 0.0,
            phases: vec![Phase::default(); length],
            scale: 0.0,
            errors: 0.0,
            shock: 0.0,
        }
    }

    /// Each shape at each rate, robust or not. One step ahead, an undamped trend would only repeat
    /// the damped one. Further ahead a trend is robust, or a shock would grow with the horizon.
    pub fn bank(length: usize, horizon: usize) -> impl Iterator<Item = Self> {
        let skipped = if horizon > 1 && length == 1 { SLOW_RATES } else { 0 };
        let all = LEVEL_RATES.into_iter().skip(skipped).flat_map(move |rate| {
            let both =
                move |shape| [true, false].map(|robust| Self::new(rate, shape, robust, length));
            SHAPES.into_iter().take(SHAPES.len() - usize::from(horizon == 1)).flat_map(both)
        });
        all.filter(move |own| horizon == 1 || own.robust || own.shape.slope_rate == 0.0)
    }

    pub fn prior(&self) -> f64 {
        if self.robust {
            ROBUST_ODDS
        } else {
            1.0
        }
    }

    fn level_at(&self, steps: usize) -> f64 {
        let (steps, Shape { damping, reversion, .. }) =
            (steps.min(i32::MAX as usize) as i32, self.shape);
        let moves = if damping < 1.0 {
            damping * (1.0 - damping.powi(steps)) / (1.0 - damping)
        } else {
            // A trend is carried no further ahead than it has been seen.
            f64::from(steps).min(self.errors.max(1.0))
        };
        self.level - (1.0 - reversion.powi(steps)) * (self.level - self.anchor) + self.slope * moves
    }

    /// The forecast `steps` periods ahead; NaN if its phase has not been seen.
    pub fn at(&self, steps: usize, phase: usize) -> f64 {
        let Phase { effect, visits, .. } = self.phases[phase];
        if visits > 0.0 {
            self.level_at(steps) + effect
        } else {
            f64::NAN
        }
    }

    /// Moves on by one period, whose `value` is NaN if it is missing.
    pub fn update(&mut self, value: f64, phase: usize) {
        (self.level, self.slope) = (self.level_at(1), self.shape.damping * self.slope);
        if value.is_nan() {
            return;
        }
        if self.level.is_nan() {
            (self.level, self.anchor) = (value, value);
        }
        self.phases[phase].visits += 1.0;
        let error = value - self.level - self.phases[phase].effect;
        if self.phases[phase].visits == 1.0 {
            self.phases[phase].effect = error;
        } else {
            self.learn(error, phase);
        }
    }

    /// One large error is a shock, and is clipped. A second on the same side is a step: of the
    /// level if it comes in the next period, and of the season if it comes a cycle later.
    fn learn(&mut self, error: f64, phase: usize) {
        let large =
            self.robust && self.errors >= FEWEST_ERRORS && error.abs() > LARGE_ERROR * self.scale;
        let side = if large { error.signum() } else { 0.0 };
        let kept = if large { side * LARGE_ERROR * self.scale } else { error };
        self.errors += 1.0;
        // Until its rate takes over, each average is the plain mean of what it has seen.
        let early = (self.errors + 1.0).recip();
        let (seasonal, own) = (self.phases.len() > 1, &mut self.phases[phase]);
        let shock = if large && side == self.shock {
            self.level += error;
            0.0
        } else if large && side == own.shock {
            own.effect += error;
            0.0
        } else {
            let rate = self.level_rate.max(early);
            self.level += rate * kept;
            self.slope += self.level_rate * self.shape.slope_rate * kept;
            if seasonal {
                own.effect += SEASON_RATE.max(own.visits.recip()) * (1.0 - rate / 2.0) * kept;
            }
            side
        };
        (self.shock, own.shock) = (shock, shock);
        self.anchor += ANCHOR_RATE.max(early) * (self.level - self.anchor);
        // A series that has been constant has no scale yet, so its first error gives one.
        let size = if self.scale > 0.0 { kept } else { error }.abs();
        self.scale += SCALE_RATE.max(self.errors.recip()) * (size - self.scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(mut smoother: Smoother, values: impl Iterator<Item = f64>) -> Smoother {
        let length = smoother.phases.len();
        values.enumerate().for_each(|(period, value)| smoother.update(value, period % length));
        smoother
    }

    fn jittered(level: f64, count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |period| level + [0.1, -0.1][period % 2])
    }

    #[test]
    fn a_slow_level_is_the_mean_of_the_values_that_are_not_missing() {
        let values = [3.0, f64::NAN, 5.0, 10.0, f64::NAN];
        let smoother = after(Smoother::new(0.03, PLAIN, false, 1), values.into_iter());
        assert!((smoother.at(7, 0) - 6.0).abs() < 1e-12);
    }

    #[test]
    fn one_large_error_is_a_shock_and_two_are_a_step() {
        let forecast = |count| {
            let values = jittered(10.0, 40).chain(jittered(50.0, count));
            after(Smoother::new(0.1, PLAIN, true, 1), values).at(1, 0)
        };
        assert!((forecast(1) - 10.0).abs() < 0.1);
        assert!((forecast(2) - 50.0).abs() < 0.2);
    }

    #[test]
    fn two_large_errors_a_cycle_apart_change_that_phase_alone() {
        let thin = |(period, value)| if period >= 30 && period % 5 == 0 { 2.0 } else { value };
        let values = jittered(10.0, 40).enumerate().map(thin);
        let smoother = after(Smoother::new(0.1, PLAIN, true, 5), values);
        assert!((smoother.at(1, 0) - 2.0).abs() < 0.2 && (smoother.at(2, 1) - 10.0).abs() < 0.2);
    }
}
