//! Boxes whichever copy of a body its types have chosen.
//!
//! The choice must come before the box, since the other copy need not be `Send`.

use super::linked::Signal;
use super::support::{Local, Sendable};
use super::{Boxed, SendBoxed};
use crate::future::ending::Ending;
use crate::future::frame::SlotFrame;
use crate::future::slot::SlotEntry;
use crate::{Coroutine, Machine, Pinned};

/// A copy of a body, for the boxing `S`.
pub trait Boxable<'a, Y, R, S> {
    /// A `Boxed` or a `SendBoxed`.
    type Boxed;

    /// Allocates its frame.
    fn boxed(self, name: &'static str) -> Self::Boxed;
}

/// A state machine that hands its children to the chain.
pub struct Linking<C>(pub C);

macro_rules! boxable {
    ($boxing:ident, $boxed:ident $(, $send:ident)?) => {
        impl<'a, Y, R, S> Boxable<'a, Y, R, $boxing> for Machine<S>
        where
            Self: Coroutine<R, Yield = Y> + 'a $(+ $send)?,
        {
            type Boxed = $boxed<'a, Y, R, <Self as Coroutine<R>>::Return>;

            #[inline]
            fn boxed(self, name: &'static str) -> Self::Boxed {
                $boxing::plain(name, self)
            }
        }

        impl<'a, Y, R, C> Boxable<'a, Y, R, $boxing> for Linking<C>
        where
            C: Coroutine<Option<R>, Yield = Signal<'a, Y, R, $boxing>> + 'a $(+ $send)?,
        {
            type Boxed = $boxed<'a, Y, R, C::Return>;

            #[inline]
            fn boxed(self, name: &'static str) -> Self::Boxed {
                $boxing::linked(name, self.0)
            }
        }

        impl<'a, A, F, Fut, Y, R, E> Boxable<'a, Y, R, $boxing> for Pinned<SlotFrame<A, F, Fut, Y, R, E>>
        where
            F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
            Fut: Future,
            E: Ending<Y, Fut::Output>,
            SlotFrame<A, F, Fut, Y, R, E>: 'a $(+ $send)?,
        {
            type Boxed = $boxed<'a, Y, R, E::Return>;

            #[inline]
            fn boxed(self, _: &'static str) -> Self::Boxed {
                $boxing::joining(self)
            }
        }
    };
}

boxable!(Local, Boxed);
boxable!(Sendable, SendBoxed, Send);
