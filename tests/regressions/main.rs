//! The small cases of the faults that the differential test and the fuzzer have found.

mod control;
mod guards;
mod slots;
#[path = "../common/events.rs"]
mod support;
