//! Tests that span modules. They share one binary with the unit tests, so the crate is built once.

mod breaks;
mod draws;
mod geweke;
mod imports;
mod mode;
mod network;
