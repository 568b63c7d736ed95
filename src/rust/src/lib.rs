//! The boundary between R and `fusednet_core`: conversion and nothing else.

mod boundary;
mod breaks;
mod forecast;
mod mode;
mod network;
mod sampler;

use extendr_api::prelude::*;

extendr_module! {
    mod fusednet;
    use breaks;
    use forecast;
    use mode;
    use network;
    use sampler;
}
