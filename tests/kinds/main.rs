//! The front end, and every kind of coroutine that it can choose.
#![allow(
    deprecated,
    reason = "coro warns of a fallback or a released guard this way"
)]
#![cfg(all(feature = "stackful", feature = "stream"))]

mod boxed;
mod boxed_signatures;
mod builds;
mod configuration;
mod delegation;
mod editor;
mod for_await;
mod fragments;
mod frames;
mod generators;
mod inputs;
mod iterables;
mod lending;
mod lengths;
mod mailboxes;
mod offers;
mod pinned;
mod recursion;
mod same_meaning;
mod signatures;
mod streams;
mod support;
