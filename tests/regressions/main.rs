//! The small cases of the faults that the differential test and the fuzzer have found.
#![allow(
    deprecated,
    reason = "coro warns of a fallback or a released guard this way"
)]

mod control;
mod guards;
mod slots;
#[path = "../common/events.rs"]
mod support;
