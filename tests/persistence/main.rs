//! Coroutines that are lent to, cloned, saved and loaded.
#![forbid(unsafe_code)]

mod cloning;
mod lending;
mod loops;
mod programs;
mod saving;
mod support;
