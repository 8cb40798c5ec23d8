//! The stackful runtime and the operators built on it.
#![cfg(feature = "stackful")]

mod asymmetric;
mod attribute;
mod builds;
mod cancellation;
mod continuations;
mod faults;
mod handles;
mod large_values;
mod subcontinuations;
mod support;
mod symmetric;
