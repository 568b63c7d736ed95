//! The latent variables of one period of a draw.

use super::Candidates;
use rand::Rng;
use rand_distr::StandardNormal;
use statrs::function::erf::erfc;

/// Effects are rounded to multiples of this, so that the distribution of their sum is an exact
/// discrete convolution. It is small beside the noise, whose standard deviation is 1.
pub const SPACING: f64 = 1.0 / 16.0;
/// Effects are truncated at this many spacings. Ten standard deviations determine any link.
pub const LARGEST_EFFECT: i32 = 160;
/// The nodes fall at random into two halves, each of those into two, and so on, this many times.
/// The smallest groups then hold one node in 256, which is finer than real networks have needed.
pub const HALVINGS: usize = 8;

pub fn normal_cdf(x: f64) -> f64 {
    0.5 * erfc(-x * std::f64::consts::FRAC_1_SQRT_2)
}

/// Tukey's g distribution: `spread (exp(skew z) - 1) / skew` for a standard normal z.
#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub spread: f64,
    pub skew: f64,
}

impl Effect {
    fn at(&self, normal: f32) -> f32 {
        let z = f64::from(normal);
        let skewed = if self.skew == 0.0 { z } else { (self.skew * z).exp_m1() / self.skew };
        let limit = f64::from(LARGEST_EFFECT);
        ((self.spread * skewed / SPACING).round().clamp(-limit, limit) * SPACING) as f32
    }

    /// The normal at which the effect, before rounding, has this value.
    pub fn normal_at(&self, value: f64) -> f64 {
        let skewed = value / self.spread;
        if self.skew == 0.0 {
            skewed
        } else {
            (self.skew * skewed).max(-1.0).ln_1p() / self.skew
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Dependence {
    /// A node's effect on all of its links.
    pub activity: Effect,
    pub sender: Effect,
    pub receiver: Effect,
    /// What is added to a link's latent variable for each group that its nodes share.
    pub closure: f64,
    /// The correlation of the noise of a link and of its reverse.
    pub reciprocity: f64,
}

impl Dependence {
    pub fn closure_spacings(&self) -> usize {
        (self.closure / SPACING).round() as usize
    }
}

/// A node's effects on its outward and its inward links, and a bit for each half that it is in.
#[derive(Clone, Copy)]
struct Node {
    outward: f32,
    inward: f32,
    halves: u8,
}

/// Each link's *margin*: its latent variable, without the period's shock, less its threshold.
/// `noise` has a standard normal for each link.
pub fn margins(
    candidates: &Candidates,
    dependence: &Dependence,
    rng: &mut impl Rng,
    noise: &[f32],
    thresholds: &[f32],
    margins: &mut [f32],
) {
    let node = |_| {
        let [activity, sender, receiver] =
            [dependence.activity, dependence.sender, dependence.receiver]
                .map(|effect| effect.at(rng.sample(StandardNormal)));
        Node { outward: activity + sender, inward: activity + receiver, halves: rng.gen() }
    };
    let nodes: Vec<Node> = (0..candidates.nodes).map(node).collect();
    let each = (dependence.closure_spacings() as f64 * SPACING) as f32;
    let closure: [f32; 1 << HALVINGS] =
        std::array::from_fn(|differences| each * (differences as u8).leading_zeros() as f32);
    let of_nodes = candidates.pairs.iter().map(|(i, j)| {
        let (from, to) = (nodes[i], nodes[j]);
        let shared = closure[usize::from(from.halves ^ to.halves)];
        [from.outward + to.inward + shared, to.outward + from.inward + shared]
    });
    if !candidates.is_directed() {
        let links = margins.iter_mut().zip(noise).zip(thresholds);
        for (((margin, noise), threshold), [forward, _]) in links.zip(of_nodes) {
            *margin = forward + noise - threshold;
        }
        return;
    }
    let returned = dependence.reciprocity as f32;
    let own = (1.0 - returned * returned).sqrt();
    let pairs = margins.chunks_exact_mut(2).zip(noise.chunks_exact(2));
    for ((margin, noise), (threshold, [forward, backward])) in
        pairs.zip(thresholds.chunks_exact(2).zip(of_nodes))
    {
        margin[0] = forward + noise[0] - threshold[0];
        margin[1] = backward + returned * noise[0] + own * noise[1] - threshold[1];
    }
}

/// Where the margins are above `floor`. Testing them in blocks avoids a branch for each.
pub fn places_above(margins: &[f32], floor: f32) -> impl Iterator<Item = usize> + '_ {
    const BLOCK: usize = u32::BITS as usize;
    margins.chunks(BLOCK).enumerate().flat_map(move |(block, margins)| {
        let bit = |(k, &margin): (usize, &f32)| u32::from(margin > floor) << k;
        let mut bits = margins.iter().enumerate().map(bit).fold(0, |all, bit| all | bit);
        std::iter::from_fn(move || {
            let place = (bits != 0).then(|| block * BLOCK + bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            place
        })
    })
}
