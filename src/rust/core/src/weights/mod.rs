//! The weight of a link, given that it is there: each link's path of log weights, and the terms
//! that pool the links. `vignette("methods")` has the equations.

mod path;
mod rule;
mod series;
mod terms;

pub use path::{fitted_path, penalty_errors};
pub use rule::{rule_errors, Rule};
pub use series::{Entry, Series};
pub use terms::{term_names, weight_terms, Request};
