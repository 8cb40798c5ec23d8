//! What the generated programs link to: the values and effects that their bodies use, and the code
//! that runs each body both ways and compares the logs.
#![warn(missing_docs)]

mod compare;
mod guards;
mod macros;
mod subject;
mod values;
mod world;

pub use compare::{Case, run};
pub use guards::*;
pub use subject::{Subject, as_is, begin, cloned, delegate, saved, suspend};
pub use values::*;
