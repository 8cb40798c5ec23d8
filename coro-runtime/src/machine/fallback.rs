//! What a [`Machine`] holds when its body runs as a future made by rustc.

use super::Machine;
use super::closure::any;
use super::marker::{No, Type, Yes};
use super::support::{Inspect, Step};
use crate::future::ending::Ending;
use crate::future::frame::ByMailbox;
use crate::future::identity::Identity;
use crate::future::mailbox::{self, Entry};
use crate::future::pinned::waited;
use crate::future::stage::Stage;
use crate::future::support::{Closure, Invariant};
use crate::{Coroutine, CoroutineState, Status};
use alloc::boxed::Box;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::pin::Pin;
use core::task::{Context, Poll};

/// A type that stands for the coroutine's name.
pub trait Named {
    const NAME: &'static str;
}

/// Like a frame, but only the future is pinned, in a box.
pub struct Fallback<N, A, F, Fut, Y, R, E> {
    stage: Stage<A, F, InABox<Fut>>,
    identity: Identity,
    name: PhantomData<Invariant<N>>,
    types: PhantomData<Invariant<(F, Y, R, E)>>,
}

// A panic drops the future, so only what the caller has put in can be seen afterwards.
impl<N, A: UnwindSafe, F: UnwindSafe, Fut, Y, R, E> UnwindSafe for Fallback<N, A, F, Fut, Y, R, E> {}
impl<N, A: RefUnwindSafe, F: RefUnwindSafe, Fut, Y, R, E> RefUnwindSafe
    for Fallback<N, A, F, Fut, Y, R, E>
{
}

/// The byte is the anchor of the body's identity. A nested frame may begin where the future does.
struct InABox<Fut>(Box<(Fut, MaybeUninit<u8>)>);

impl<Fut> Unpin for InABox<Fut> {}

impl<Fut: Future> Future for InABox<Fut> {
    type Output = Fut::Output;

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Fut::Output> {
        // SAFETY: the future never leaves its box.
        unsafe { Pin::new_unchecked(&mut self.get_mut().0.0) }.poll(context)
    }
}

#[inline(always)]
pub fn fallback<N, A, F, Fut, Y, R, E>(
    _: N,
    body: Closure<A, F, ByMailbox<Y, R>, E>,
) -> Machine<Fallback<N, A, F, Fut, Y, R, E>>
where
    F: FnOnce(Entry<'static, A, Y, R>) -> Fut,
{
    Machine(Fallback {
        stage: Stage::Unstarted(body.call),
        identity: Identity::NONE,
        name: PhantomData,
        types: PhantomData,
    })
}

impl<N: Named, A, F, Fut, Y, R, E> Inspect for Fallback<N, A, F, Fut, Y, R, E> {
    const NAME: &'static str = N::NAME;

    #[inline]
    fn status(&self) -> Status {
        // SAFETY: the pointer is a borrow.
        unsafe { Stage::status(&self.stage) }
    }
}

#[diagnostic::do_not_recommend]
impl<N: Named, A, F, Fut, Y, R, E> Step<R> for Fallback<N, A, F, Fut, Y, R, E>
where
    F: FnOnce(Entry<'static, A, Y, R>) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Yield = Y;
    type Return = E::Return;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<Y, E::Return>> {
        let launch = |identity: &mut Identity| {
            let place = Box::<(Fut, MaybeUninit<u8>)>::new_uninit();
            // SAFETY: the anchor is in the future's own box. A `Closure` accepts any lifetime.
            let entry = unsafe {
                *identity = Identity::new((&raw const (*place.as_ptr()).1).cast());
                Entry::new(*identity)
            };
            |closure: F| InABox(Box::write(place, (closure(entry), MaybeUninit::uninit())))
        };
        let Self {
            stage, identity, ..
        } = self;
        // SAFETY: an `InABox` is `Unpin`, and nothing else runs this stage.
        match unsafe { mailbox::step::<A, F, _, Y, R, E, _>(stage, identity, input, launch) } {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => waited(N::NAME),
        }
    }
}

impl<R, Y, T> Type<(R, Y, T)> {
    /// Gives both copies of a `generator!` the same three types, whichever is chosen.
    #[inline(always)]
    pub fn is_interface_of<C: Coroutine<R, Yield = Y, Return = T>>(self, copy: C) -> C {
        copy
    }
}

/// With [`is_a_reference`], tells the edition: `into_iter` on this gives references before 2024.
pub fn answers() -> Box<[No]> {
    any()
}

pub trait Item {
    type IsAReference;
}

impl Item for No {
    type IsAReference = No;
}

impl Item for &No {
    type IsAReference = Yes;
}

pub fn is_a_reference<T: Item>(_: Option<T>) -> T::IsAReference {
    any()
}
