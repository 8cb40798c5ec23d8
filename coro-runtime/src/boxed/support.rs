//! What generated code needs to box a coroutine.

use core::marker::PhantomData;
use core::pin::Pin;

use super::frame::{self, Event, Level};
use super::linked::Linked;
use super::{Boxed, SendBoxed};
use crate::future::nested::InPlace;
use crate::{Coroutine, CoroutineState};

pub use super::either::{Boxable, Linking};
pub use super::linked::{LinkAny, Operand, Signal, resumed};
pub use super::pinned::{JoinAny, Joiner};
pub use alloc::boxed::Box;

/// The boxing of `boxed`.
pub enum Local {}
/// The boxing of `boxed(Send)`.
pub enum Sendable {}

impl Local {
    /// Boxes a coroutine of any kind.
    #[inline]
    pub fn plain<'a, R, Way: 'a, C>(
        name: &'static str,
        body: C,
    ) -> Boxed<'a, C::Yield, R, C::Return>
    where
        C: InPlace<R, Way> + 'a,
    {
        boxed(name, Plain(body, PhantomData::<Way>))
    }

    /// Boxes a linked state machine.
    #[inline]
    pub fn linked<'a, Y, R, C>(name: &'static str, body: C) -> Boxed<'a, Y, R, C::Return>
    where
        C: Coroutine<Option<R>, Yield = Signal<'a, Y, R, Self>> + 'a,
    {
        boxed(name, Linked(body))
    }
}

impl Sendable {
    /// Boxes a coroutine of any kind.
    #[inline]
    pub fn plain<'a, R, Way: 'a, C>(
        name: &'static str,
        body: C,
    ) -> SendBoxed<'a, C::Yield, R, C::Return>
    where
        C: InPlace<R, Way> + Send + 'a,
    {
        SendBoxed(Local::plain(name, body))
    }

    /// Boxes a linked state machine.
    #[inline]
    pub fn linked<'a, Y, R, C>(name: &'static str, body: C) -> SendBoxed<'a, Y, R, C::Return>
    where
        C: Coroutine<Option<R>, Yield = Signal<'a, Y, R, Self>> + Send + 'a,
    {
        SendBoxed(boxed(name, Linked(body)))
    }
}

#[inline(always)]
pub(super) fn boxed<'a, Y, R, L: Level<'a, Y, R> + 'a>(
    name: &'static str,
    body: L,
) -> Boxed<'a, Y, R, L::Return> {
    let (chain, ticket) = frame::allocate(body);
    Boxed {
        chain,
        ticket: Some(ticket),
        name,
    }
}

struct Plain<C, Way>(C, PhantomData<Way>);

impl<'a, R, Way, C: InPlace<R, Way>> Level<'a, C::Yield, R> for Plain<C, Way> {
    type Return = C::Return;

    #[inline(always)]
    fn advance(
        self: Pin<&mut Self>,
        input: Option<R>,
    ) -> CoroutineState<Event<'a, C::Yield, R>, C::Return> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        let body: Pin<&mut C> = unsafe { self.map_unchecked_mut(|plain| &mut plain.0) };
        match body.resume_pinned(resumed(input)) {
            CoroutineState::Yielded(value) => CoroutineState::Yielded(Event::Yielded(value)),
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        }
    }
}
