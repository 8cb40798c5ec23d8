//! State machines: a body means what it means in a plain function.

mod basics;
mod corners;
mod ownership;
mod programs;
mod support;
mod syntax;
