//! Coroutines that are lent to, cloned, saved and loaded.

#[path = "../common/allocator.rs"]
mod allocator;
mod cloning;
mod damage;
mod fixtures;
mod leaving;
mod lending;
mod loops;
mod no_allocation;
mod programs;
mod recursion;
mod refusals;
mod saving;
mod support;
