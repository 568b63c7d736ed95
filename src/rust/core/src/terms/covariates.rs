//! The user's covariates. Each has a *slice* for every stretch of periods in which it does not
//! change, and gives the regression some weighted sums of its slices: its history and its value.

use crate::network::Pairs;
use ndarray::ArrayView2;

/// Three averages of the past, the periods in between, and the value itself.
pub const MOST_COLUMNS: usize = 5;

pub enum Factor<'a> {
    Sender(&'a [f64]),
    Receiver(&'a [f64]),
    Sum(&'a [f64]),
    /// The absolute difference, to a power.
    Difference(&'a [f64], f64),
    Match(&'a [f64]),
    Pair(PairValues<'a>),
}

pub struct PairValues<'a> {
    /// Sorted ordered pairs, and their values.
    pub pairs: Pairs<'a>,
    pub values: &'a [f64],
    /// The value of any other pair of nodes that are `known`. That of other nodes' pairs is NaN.
    pub usual: f64,
    pub known: &'a [i32],
}

pub struct Covariate<'a> {
    /// Each is the product of its factors.
    pub slices: Vec<Vec<Factor<'a>>>,
    /// What stands for a value that is NaN.
    pub fill: f64,
    pub centre: f64,
    pub scale: f64,
}

/// A covariate's columns at one origin.
pub struct Reading<'a> {
    /// Numbered from 1.
    pub slices: &'a [i32],
    /// A row for each of those slices, with its share in each column.
    pub shares: ArrayView2<'a, f64>,
}

type Range = (f64, f64);

fn range(values: impl IntoIterator<Item = f64>) -> Range {
    let widen = |(low, high): Range, x: f64| (low.min(x), high.max(x));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

impl Factor<'_> {
    #[inline]
    fn value(&self, i: usize, j: usize) -> f64 {
        match *self {
            Self::Sender(x) => x[i],
            Self::Receiver(x) => x[j],
            Self::Sum(x) => x[i] + x[j],
            Self::Difference(x, power) => {
                let difference = (x[i] - x[j]).abs();
                if power == 1.0 {
                    difference
                } else {
                    difference.powf(power)
                }
            }
            Self::Match(x) => f64::from(x[i] == x[j]),
            Self::Pair(PairValues { pairs, values, usual, known }) => match pairs.find(i, j) {
                Some(place) => values[place],
                None if known[i] & known[j] == 1 => usual,
                None => f64::NAN,
            },
        }
    }

    fn range(&self) -> Range {
        let of = |x: &[f64]| range(x.iter().copied());
        match *self {
            Self::Sender(x) | Self::Receiver(x) => of(x),
            Self::Sum(x) => (2.0 * of(x).0, 2.0 * of(x).1),
            Self::Difference(x, power) => (0.0, (of(x).1 - of(x).0).powf(power)),
            Self::Match(_) => (0.0, 1.0),
            Self::Pair(PairValues { values, usual, .. }) => {
                range([of(values).0.min(usual), of(values).1.max(usual)])
            }
        }
    }
}

impl Covariate<'_> {
    /// NaN if it is unknown.
    #[inline]
    pub fn raw_value(&self, slice: usize, i: usize, j: usize) -> f64 {
        self.slices[slice].iter().map(|factor| factor.value(i, j)).product()
    }

    fn standard(&self, value: f64) -> f64 {
        (if value.is_nan() { self.fill } else { value } - self.centre) / self.scale
    }

    #[inline]
    pub fn columns(&self, reading: &Reading, i: usize, j: usize) -> impl Iterator<Item = f64> {
        let mut sums = [0.0; MOST_COLUMNS];
        for (&slice, shares) in reading.slices.iter().zip(reading.shares.rows()) {
            let value = self.standard(self.raw_value(slice as usize - 1, i, j));
            sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share * value);
        }
        sums.into_iter().take(reading.shares.ncols())
    }

    /// The most that its columns add to any link, unless that is a sum of a sender's and a
    /// receiver's part.
    pub fn most_added(&self, reading: &Reading, coefficients: &[f64]) -> Option<f64> {
        use Factor::{Receiver, Sender, Sum};
        if self.slices.iter().all(|slice| matches!(slice[..], [Sender(_) | Receiver(_) | Sum(_)])) {
            return None;
        }
        let times = |a: Range, b: Range| range([a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1]);
        let of_slice = |(&slice, shares): (&i32, ndarray::ArrayView1<f64>)| {
            let factors = self.slices[slice as usize - 1].iter();
            let (low, high) = factors.map(Factor::range).fold((1.0, 1.0), times);
            let slope: f64 = shares.iter().zip(coefficients).map(|(share, b)| share * b).sum();
            range([low, high, self.fill].map(|value| slope * self.standard(value))).1
        };
        Some(reading.slices.iter().zip(reading.shares.rows()).map(of_slice).sum())
    }
}
