//! The boundary between R and `fusednet_core`: conversion and nothing else.

mod boundary;
mod breaks;
mod ep;
mod forecast;
mod mode;
mod network;
mod sampler;
mod scores;
mod series;
mod weights;
mod whole;

use extendr_api::prelude::*;

extendr_module! {
    mod fusednet;
    use ep;
    use breaks;
    use forecast;
    use mode;
    use network;
    use sampler;
    use scores;
    use series;
    use weights;
    use whole;
}
