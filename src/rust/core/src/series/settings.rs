//! The constants of the forecaster of a series. On the real networks, halving or doubling any one
//! of them changed the forecasts' score by about 1% or less.

/// The weights that a level may give the newest error, from a long memory to none.
pub const LEVEL_RATES: [f64; 6] = [0.03, 0.1, 0.25, 0.5, 0.75, 1.0];
/// Beyond one step, so many of the slowest serve only with a season. Without one, a quick level that
/// reverts has as long a memory, and leaving them out lowered the score by 1% to 3%.
pub const SLOW_RATES: usize = 2;
/// A slope takes this share of each change in the level.
pub const SLOPE_RATE: f64 = 0.2;
/// What a damped slope keeps in each period, within the range that Hyndman et al. (2008) advise.
/// One that is not damped is for lasting growth, and learns at half the rate.
pub const DAMPING: f64 = 0.95;
/// What a reverting level keeps in each period of its distance from its long-run mean.
pub const REVERSION: f64 = 0.6;
/// The long-run mean spans about fifty periods, and a season about eight cycles.
pub const ANCHOR_RATE: f64 = 0.02;
pub const SEASON_RATE: f64 = 0.12;
/// An error is large beyond this many mean absolute errors, which is 2.8 standard deviations of a
/// normal. That mean has the rate of Gelper, Fried and Croux (2010), and needs a few errors.
pub const LARGE_ERROR: f64 = 3.5;
pub const SCALE_RATE: f64 = 0.1;
pub const FEWEST_ERRORS: f64 = 3.0;
/// An error's say in the weights of the smoothers halves over this many periods.
pub const LOSS_HALF_LIFE: f64 = 15.0;
/// The chance of finding a cycle in a random walk, and the longest that is sought. A false one only
/// adds smoothers, which must still earn their weight.
pub const FALSE_CYCLES: f64 = 0.01;
pub const LONGEST_CYCLE: usize = 200;
/// Until a series has had large errors, nothing shows whether they last. A robust smoother starts
/// with this much more weight, so that the first shock fades.
pub const ROBUST_ODDS: f64 = 4.0;
