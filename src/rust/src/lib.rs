//! The boundary between R and `fusednet_core`: conversion and nothing else.

mod boundary;
mod breaks;
mod ep;
mod mode;
mod network;
mod sampler;
mod scores;
mod series;
mod terms;
mod weights;
mod whole;

use extendr_api::prelude::*;

extendr_module! {
    mod fusednet;
    use ep;
    use breaks;
    use terms;
    use mode;
    use network;
    use sampler;
    use scores;
    use series;
    use weights;
    use whole;
}
