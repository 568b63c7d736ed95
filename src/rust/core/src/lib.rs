//! The Bayesian fused lasso model for dynamic binary networks, with no R in it.
//!
//! Arrays that travel to and from R number nodes and periods from 1. All else counts from 0.

// Loops over the few coordinates or lanes index several arrays at once.
#![allow(clippy::needless_range_loop)]

/// Evaluates an expression with the instruction set `$isa` enabled. All that it calls on lanes
/// must be `#[inline(always)]`.
macro_rules! vectorised {
    ($isa:expr, $work:expr) => {
        crate::lanes::vectorise(
            $isa,
            #[inline(always)]
            || $work,
        )
    };
}

/// Evaluates an expression with `$isa` bound to the best instructions that this processor has.
macro_rules! on_best_lanes {
    ($isa:ident => $work:expr) => {
        match crate::lanes::best_instructions() {
            Some($isa) => $work,
            None => {
                let $isa = pulp::Scalar::new();
                $work
            }
        }
    };
}

mod average;
pub mod breaks;
pub mod draws;
pub mod ep;
pub mod error;
pub mod job;
pub mod lanes;
mod linear;
pub mod mode;
pub mod model;
pub mod network;
pub mod prior;
pub mod sampler;
pub mod scores;
pub mod series;
pub mod terms;
pub mod weights;
pub mod whole;

#[cfg(test)]
#[path = "../tests/mod.rs"]
mod tests;
