//! State machines: a body means what it means in a plain function.

#[path = "../common/allocator.rs"]
mod allocator;
mod basics;
mod corners;
mod diagnostics;
mod lints;
mod ownership;
mod programs;
#[path = "../common/events.rs"]
mod support;
mod syntax;
