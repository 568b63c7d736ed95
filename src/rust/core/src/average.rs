//! A moving average of values that come at uneven times.

/// It holds the mean and not the sum, so that the mean outlasts a gap of any length.
#[derive(Clone, Copy, Default)]
pub struct Average {
    pub mean: f64,
    /// How many values it rests on, each discounted by its age.
    pub count: f64,
}

impl Average {
    #[inline]
    pub fn age(&mut self, kept: f64) {
        self.count *= kept;
    }

    #[inline]
    pub fn add(&mut self, value: f64) {
        self.add_many(value, 1.0);
    }

    #[inline]
    pub fn add_many(&mut self, value: f64, count: f64) {
        self.count += count;
        self.mean += (value - self.mean) * count / self.count;
    }

    /// How far the mean is from `centre`, had there been `prior` more values at the centre.
    pub fn excess(&self, centre: f64, prior: f64) -> f64 {
        (self.mean - centre) * self.count / (self.count + prior)
    }
}

/// What an average keeps of its count after 0, 1, 2, ... periods, at each of some rates.
pub fn decay<const N: usize>(rates: [f64; N], periods: usize) -> Vec<[f64; N]> {
    (0..=periods as i32).map(|age| rates.map(|rate| (1.0 - rate).powi(age))).collect()
}
