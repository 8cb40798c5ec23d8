//! State machines: a body means what it means in a plain function.
#![allow(
    deprecated,
    reason = "coro warns of a fallback or a released guard this way"
)]

#[path = "../common/allocator.rs"]
mod allocator;
mod any_body;
mod basics;
mod borrows;
mod corners;
mod diagnostics;
mod fallback;
mod hidden;
mod large;
mod lints;
mod ownership;
mod parsers;
mod programs;
mod recursion;
mod strict;
#[path = "../common/events.rs"]
mod support;
mod syntax;
