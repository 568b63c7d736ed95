//! The constants of the search, each with the reason for its value. They were chosen on the
//! scenarios and the real networks of the studies. The part `breaks-settings` halves and doubles
//! each. Those without a reason only bound time and memory.

/// Declares each setting once, with its default, and lets a study read and replace them by name.
macro_rules! settings {
    ($($(#[$doc:meta])+ $name:ident: $type:ty = $default:expr,)+) => {
        #[derive(Clone, Copy)]
        pub struct Settings {
            $($(#[$doc])+ pub $name: $type,)+
        }

        impl Settings {
            pub const DEFAULT: Self = Self { $($name: $default,)+ };

            pub fn values(&self) -> Vec<(&'static str, f64)> {
                vec![$((stringify!($name), self.$name as f64),)+]
            }

            pub fn read<E>(value: impl Fn(&'static str) -> Result<f64, E>) -> Result<Self, E> {
                Ok(Self { $($name: value(stringify!($name))? as $type,)+ })
            }
        }
    };
}

settings! {
    /// The hidden states span the mean log odds and 0, and this much more at each end.
    /// States reach chances of 0.98. A narrower grid misses small rewirings.
    grid_margin: f64 = 4.0,
    /// EM starts from transitions that decay at this rate per unit of log odds.
    /// States start nearly constant. Looser ones absorb small rewirings.
    transition_decay: f64 = 5.0,
    /// The precision of the normal priors on the period effects and the lag effect.
    /// Weak, but it keeps the effect of a nearly empty period finite.
    prior_precision: f64 = 0.1,
    /// Rounds of EM with no jump, and then the most in which jumps enter and leave.
    /// Fewer miss small rewirings, and more find no more.
    em_rounds: usize = 10,
    /// Rounds of EM for the effects of the outlying periods, before a jump is dated.
    /// An outlying period's effect needs a few bounded Newton steps.
    dating_rounds: usize = 3,
    /// A jump is in the model while its log likelihood ratio exceeds this.
    /// About the least that is significant among 100 candidates.
    entry_evidence: f64 = 6.0,
    /// A jump is compared with gradual change over this many candidates on each side.
    /// Defines gradual: spread over about 20 periods.
    jump_window: usize = 10,
    /// In a long series, it is also compared with change over one of this many parts of it.
    /// In a long series of sparse periods, gradual is spread over a fifth of it.
    wide_parts: usize = 10,
    /// The size of the grid of mixtures of a jump and gradual change.
    /// The size of the grid of mixtures. A finer one changes nothing.
    mixtures: usize = 10,
    /// The fewest periods from one rewiring to the next.
    /// Separates two rewirings that are three periods apart.
    shortest_spell: usize = 3,
    /// A period is idle below this share of the upper quartile of the densities on both sides.
    /// Nights and weekends have links of their own, and must not raise alarms.
    idle_share: f64 = 0.2,
    /// The smallest share of rewired links that counts as a break.
    /// In a large network a negligible rewiring would be significant.
    least_share: f64 = 0.02,
    /// A cycle is removed from a rate if it repeats this often.
    /// With fewer repeats, a few steps could pass for a cycle.
    least_cycles: usize = 6,
    /// The fewest points from one step in a rate to the next, and for each degree of its trend.
    /// Tells a regime of a rate from a run of outliers.
    shortest_regime: usize = 4,
    /// A change is abrupt, and a point far from the median, beyond this many standard deviations.
    /// Normal noise exceeds it about once in 2,000 points.
    outlier_z: f64 = 3.5,
    /// From this memory on, the density's AR(1) innovations are searched too.
    /// Below it the density follows a change within two periods anyway.
    least_memory: f64 = 0.6,
    /// What each parameter of the trend adds to the deviance.
    /// Less lets the trend absorb steps, and more raises false alarms.
    trend_penalty: f64 = 3.0,
    /// What the innovations pay besides, for correlated errors or a trend beyond a parabola.
    /// The innovations are so noisy that a flexible trend absorbs true steps.
    innovation_penalty: f64 = 14.0,
    /// Forward selection goes this many steps past the best model so far.
    /// A fall and the rise after it may lower the cost only together.
    look_ahead: usize = 3,
    /// For each correlation, this many of the best models have their steps moved or dropped.
    /// The best greedy model is not always the best once its steps have moved.
    refined_models: usize = 2,
    /// The local variance, and the rate before a step, use this many points on a side.
    /// 30 points give a local variance to within about a quarter.
    step_window: usize = 15,
    /// The excess kurtosis that a step's t test allows for in each point.
    /// That of the Laplace distribution. Less raises false alarms.
    kurtosis: f64 = 3.0,
    /// A node comes or goes at a step if its observed share changes by more than this.
    /// Above the change that scattered unknown ties make.
    presence_change: f64 = 0.25,
    /// A date is plausible within this deviance of the best.
    /// Wider than the usual 3.84, since a date's likelihood is not regular.
    plausible_deviance: f64 = 10.0,
    /// A rate names a break, in place of the density, if its log ratio is this many times as large.
    /// Random thinning moves other rates about as far as the density.
    beyond_density: f64 = 2.0,
    /// `R/breaks-overlap.R` searches at most this many series of windows.
    /// Further series share most of their data with these, but still cost `alpha`.
    window_series: usize = 4,
    /// It warns of an overlap if the variogram rises by this many standard errors,
    /// More misses true overlaps.
    overlap_rise_z: f64 = 4.0,
    /// and by this share of its height,
    /// Without it, a weekly cycle can pass for an overlap.
    overlap_least_rise: f64 = 0.03,
    /// and then bends by this many standard errors.
    /// Less warns where links merely persist, and more misses true overlaps.
    overlap_kink_z: f64 = 2.5,
    /// It reads this many of the latest periods,
    overlap_periods: usize = 750,
    /// and about this many links.
    overlap_links: f64 = 1e6,
    /// Histories are sampled until histories times periods come to this many for each link,
    cells_per_link: f64 = 20.0,
    /// but at least this many,
    least_cells: f64 = 4e6,
    /// and at most this many.
    most_cells: f64 = 5e7,
    /// The longest cycle that is tried.
    longest_cycle: usize = 400,
    /// The most steps in one rate.
    most_steps: usize = 40,
    /// The permutation test pools a longer series into this many blocks of neighbouring periods.
    most_blocks: usize = 256,
}
