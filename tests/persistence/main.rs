//! Coroutines that are lent to, cloned, saved and loaded.

#[path = "../common/allocator.rs"]
mod allocator;
mod cloning;
mod damage;
mod edits;
mod errors;
mod fixtures;
mod formats;
mod leaving;
mod lending;
mod loops;
mod names;
mod no_allocation;
#[path = "../common/package.rs"]
mod package;
mod programs;
mod recursion;
mod refusals;
mod saving;
mod skipping;
mod stack;
mod support;
mod versions;
