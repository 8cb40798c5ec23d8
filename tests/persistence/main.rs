//! Coroutines that are lent to, cloned, saved and loaded.

mod allocator;
mod cloning;
mod damage;
mod examples;
mod fixtures;
mod leaving;
mod lending;
mod loops;
mod programs;
mod refusals;
mod saving;
mod support;
