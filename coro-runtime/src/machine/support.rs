//! The traits that describe a state machine in a rewritten signature.

use crate::{CoroutineState, Status};

/// What can be asked of a state machine without naming its resume type.
pub trait Inspect {
    const NAME: &'static str;

    fn status(&self) -> Status;
}

/// A state and the function that advances it.
pub trait Step<R>: Inspect {
    type Yield;
    type Return;

    /// `None` if the machine has already completed or panicked.
    fn step(&mut self, input: R) -> Option<CoroutineState<Self::Yield, Self::Return>>;
}
