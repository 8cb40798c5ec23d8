//! What a rewritten signature names, and the module that a rewritten body calls into.

use crate::{CoroutineState, Status};

/// What can be asked of a state machine without naming its resume type.
pub trait Inspect {
    const NAME: &'static str;

    fn status(&self) -> Status;

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

/// A state and the function that advances it.
#[diagnostic::on_unimplemented(
    message = "this coroutine is not resumed with `{R}`",
    label = "its `#[resume]` parameter has another type, or it has none",
    note = "only one that is resumed with `()` is an iterator: drive any other with `resume(value)`"
)]
pub trait Step<R>: Inspect {
    type Yield;
    type Return;
    /// The optimiser overrates the size of its step, and would leave a call in its consumer's loop.
    const INSISTS_ON_INLINING: bool = false;

    /// `None` if the machine has already completed or panicked.
    fn step(&mut self, input: R) -> Option<CoroutineState<Self::Yield, Self::Return>>;

    /// Hands all the items to `sink`, if that is faster than stepping. Otherwise it does nothing.
    /// After a panic the machine can only be dropped.
    #[inline(always)]
    fn drain(&mut self, _sink: impl FnMut(Self::Yield)) {}
}

/// Generated code imports this under one short name.
pub mod machine {
    pub use super::super::blank::*;
    pub use super::super::closure::*;
    pub use super::super::destructors::*;
    pub use super::super::draining::*;
    pub use super::super::exits::*;
    #[cfg(feature = "alloc")]
    pub use super::super::fallback::*;
    pub use super::super::hints::*;
    pub use super::super::lending::*;
    pub use super::super::marker::*;
    pub use super::super::operands::*;
    pub use super::super::outcome::*;
    pub use super::super::questions::*;
    pub use super::super::unit::*;
    pub use super::super::verdict::*;
    pub use crate::fallible::Fallible;
    pub use crate::never::Never;
    #[cfg(feature = "serde")]
    pub use crate::save::support as save;
    pub use crate::{__has_destructor as has_destructor, __state as state};

    pub use crate::{Coroutine, CoroutineState, Status};
    pub use Enter::{Head, Resume};

    pub use core::mem::replace;
    pub use core::option::Option::{None, Some};

    /// What only a body that calls its own name uses.
    #[cfg(feature = "alloc")]
    pub mod recursion {
        pub use super::super::super::own_calls::*;
        pub use super::super::super::recursion::*;
    }

    /// The traits whose methods generated code calls. No method has a name that a user's could have.
    pub mod methods {
        pub use super::NotClone as _;
        #[cfg(feature = "alloc")]
        pub use super::recursion::{Other as _, Receiver as _};
        #[cfg(feature = "serde")]
        pub use super::save::{AsItIs as _, Converted as _, NotIterating as _};
        pub use super::{
            Fails as _, Inferred as _, Leaf as _, NeverFails as _, Reference as _, Shared as _,
            Unsettled as _,
        };
        pub use crate::coroutine::IntoDelegate as _;
        pub use crate::iterable::{NotADelegate as _, WithNoFirstInput as _};
    }
}
