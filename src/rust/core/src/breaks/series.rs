//! A rate made ready for regression: on a steady scale, without its cycle or its passing extremes.

use super::rates::Fraction;

/// A cycle is part of the network's normal life once it has repeated this often.
const LEAST_CYCLES: usize = 6;
const LONGEST_CYCLE: usize = 400;

/// A regime lasts at least this many points. Anything shorter is a passing extreme.
pub const SHORTEST_REGIME: usize = 4;

/// In standard deviations: a leap from one point to the next, and a point far from the median.
const LEAP: f64 = 3.5;
const FAR: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Point {
    pub period: usize,
    pub value: f64,
    /// The inverse of its relative standard deviation, at most 1.
    pub precision: f64,
}

pub struct Series {
    pub points: Vec<Point>,
    extremes: Vec<Point>,
    /// The degrees of freedom that the cycle took.
    pub spent: usize,
    /// The variance that counting in whole links leaves, however steady the series.
    pub least_variance: f64,
    /// The correlation from point to point that the links' own memory leaves.
    pub least_correlation: f64,
    /// The variance of a point, by a measure that steps and extremes do not move.
    noise: f64,
    /// What each period was divided by to remove the cycle, and the share of it taken from the next.
    seasons: Vec<f64>,
    memory: f64,
}

pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    let at = share * values.len().saturating_sub(1) as f64;
    let value = |at: f64| values.get(at as usize).copied().unwrap_or(0.0);
    value(at.floor()) + at.fract() * (value(at.ceil()) - value(at.floor()))
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// What the change between two points says of the variance of one.
fn half_square(pair: &[Point]) -> f64 {
    ((pair[1].value - pair[0].value) * pair[0].precision.min(pair[1].precision)).powi(2) / 2.0
}

impl Series {
    /// With `memory`, each point loses that share of the one before. What is left is where the rate
    /// is heading, which moves at once even where the rate itself can only follow slowly.
    pub fn new(fractions: &[Fraction], memory: f64, least_correlation: f64) -> Self {
        let seen = || fractions.iter().enumerate().filter(|x| x.1.trials > 0.0);
        let (hits, trials) = (mean(seen().map(|x| x.1.hits)), mean(seen().map(|x| x.1.trials)));
        let points = seen().map(|(period, x)| Point {
            period,
            value: (x.hits / x.trials).min(1.0).sqrt().asin(),
            precision: (x.trials / trials).min(1.0).sqrt(),
        });
        let least_variance = 0.25 / (trials * hits.min(trials - hits).max(1.0));
        let mut series = Self {
            points: points.collect(),
            extremes: Vec::new(),
            spent: 0,
            least_variance,
            least_correlation,
            noise: f64::INFINITY,
            seasons: vec![1.0; fractions.len()],
            memory,
        };
        series.remove_cycle();
        if series.is_heading() {
            let adjacent = series.points.windows(2).filter(|x| x[0].period + 1 == x[1].period);
            let news = adjacent.map(|x| Point { value: x[1].value - memory * x[0].value, ..x[1] });
            series.points = news.collect();
        }
        series.remove_extremes();
        series
    }

    pub fn is_heading(&self) -> bool {
        self.memory > 0.0
    }

    /// Whether there is room for two regimes.
    pub fn can_step(&self) -> bool {
        self.points.len() >= 2 * SHORTEST_REGIME
    }

    /// The first point from this period on.
    pub fn point_at(&self, period: usize) -> usize {
        self.points.partition_point(|x| x.period < period)
    }

    /// Weights on the points, as weights on each period's own rate.
    pub fn by_period(&self, weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.seasons.len()];
        for (&Point { period, .. }, weight) in self.points.iter().zip(weights) {
            sums[period] += weight / self.seasons[period];
            if self.is_heading() {
                sums[period - 1] -= self.memory * weight / self.seasons[period - 1];
            }
        }
        sums
    }

    /// The length of cycle that best explains the changes from point to point, by BIC.
    fn cycle_length(&self) -> Option<usize> {
        let changes: Vec<_> =
            self.points.windows(2).map(|x| (x[1].period, x[1].value - x[0].value)).collect();
        let span = self.points.last()?.period - self.points[0].period + 1;
        let count = changes.len() as f64;
        let cost = |length: usize| {
            let mut phases = vec![(0.0, 0.0); length];
            for &(period, change) in &changes {
                let phase = &mut phases[period % length];
                *phase = (phase.0 + change, phase.1 + 1.0);
            }
            phases.retain(|x| x.1 > 0.0);
            let left = changes.iter().map(|x| x.1 * x.1).sum::<f64>()
                - phases.iter().map(|x| x.0 * x.0 / x.1).sum::<f64>();
            let price = phases.len() as f64 * count.ln() + if length > 1 { 6.0 } else { 0.0 };
            count * left.max(count * self.least_variance).ln() + price
        };
        let lengths = (1..=LONGEST_CYCLE.min(span / LEAST_CYCLES)).map(|x| (cost(x), x));
        lengths.min_by(|a, b| a.0.total_cmp(&b.0)).map(|x| x.1).filter(|&length| length > 1)
    }

    /// Divides by each phase's usual ratio to the mean over one whole cycle around it.
    fn remove_cycle(&mut self) {
        let Some(length) = self.cycle_length() else { return };
        let points = &self.points;
        let (first, end) = (points[0].period, points[points.len() - 1].period + 1);
        let mut ratios = vec![Vec::new(); length];
        for point in points {
            let start = point.period.saturating_sub(length / 2).clamp(first, end - length);
            let cycle = &points[self.point_at(start)..self.point_at(start + length)];
            let around = mean(cycle.iter().map(|x| x.value));
            ratios[point.period % length].push((point.value, around));
        }
        let usual = |x: &Vec<(f64, f64)>| mean(x.iter().map(|x| x.0)) / mean(x.iter().map(|x| x.1));
        let usual: Vec<f64> = ratios.iter().map(usual).collect();
        self.spent = usual.iter().filter(|&&ratio| ratio > 0.0).count().saturating_sub(1);
        self.points.retain_mut(|point| {
            let ratio = usual[point.period % length];
            self.seasons[point.period] = ratio;
            point.value /= ratio;
            point.precision *= ratio.min(1.0);
            ratio > 0.0
        });
    }

    /// Sets aside the points that the series leaps to and from, and that lie far from a running
    /// median, which follows steps but no shorter excursion.
    fn remove_extremes(&mut self) {
        let (points, width) = (&self.points, 2 * SHORTEST_REGIME - 1);
        if points.len() < width {
            return;
        }
        let squares: Vec<f64> = points.windows(2).map(half_square).collect();
        // The smallest nine tenths of squared normals have mean 0.623.
        let cut = quantile(squares.iter().copied(), 0.9);
        let variance = mean(squares.iter().copied().filter(|&x| x <= cut)) / 0.623;
        let variance = variance.max(self.least_variance);
        // Each end of the series counts as a leap.
        let leap = |k: usize| squares.get(k).map_or(true, |&x| x > LEAP.powi(2) * variance);
        let is_extreme = |k: usize| {
            let start = k.saturating_sub(width / 2).min(points.len() - width);
            let median = quantile(points[start..start + width].iter().map(|x| x.value), 0.5);
            ((points[k].value - median) * points[k].precision).powi(2) > FAR.powi(2) * variance
                && (1..SHORTEST_REGIME).any(|back| k.checked_sub(back).map_or(true, leap))
                && (k..k + SHORTEST_REGIME - 1).any(leap)
        };
        let mut flags = (0..points.len()).map(is_extreme);
        (self.extremes, self.points) = points.iter().partition(|_| flags.next() == Some(true));
        self.noise = variance;
    }

    /// Whether the series leaps to this point, a fair part of the way to the next.
    fn is_on_its_way(&self, point: usize) -> bool {
        let Some(&[old, here, new]) = self.points.get(point.saturating_sub(1)..point + 2) else {
            return false;
        };
        (here.value - old.value) / (new.value - old.value) > 0.25
            && half_square(&[old, here]) > LEAP.powi(2) * self.noise
    }

    /// The first period of the regime that a step at this point leads to. A rate can take two periods
    /// to arrive. Extremes just before count if they are nearer to the new regime than to the old.
    pub fn first_period(&self, point: usize) -> usize {
        let point = point - usize::from(self.is_on_its_way(point - 1));
        let (old, new) = (self.points[point - 1], self.points[point]);
        let between = self.extremes.iter().filter(|x| (old.period..new.period).contains(&x.period));
        let belongs = |x: &&Point| (x.value - new.value).abs() < (x.value - old.value).abs();
        between.rev().take_while(belongs).last().map_or(new.period, |x| x.period)
    }
}
