//! What a [`Machine`] holds when its body runs as a future made by rustc.

use super::Machine;
use super::closure::any;
use super::marker::{No, Type, Yes};
use super::support::{Inspect, Step};
use crate::future::ending::Ending;
use crate::future::frame::Frame;
use crate::future::slot::Handle;
use crate::future::support::Closure;
use crate::{Coroutine, CoroutineState, Pinned, Status};
use alloc::boxed::Box;
use core::marker::PhantomData;
use core::mem;
use core::pin::Pin;

/// A type that stands for the coroutine's name.
pub trait Named {
    const NAME: &'static str;
}

pub struct Fallback<N, F, Fut, Y, R, E>(Stage<F, Fut, Y, R, E>, PhantomData<N>);

type InABox<B> = Pin<Box<Pinned<B>>>;

enum Stage<F, Fut, Y, R, E> {
    Started(InABox<Frame<F, Fut, Y, R, E>>),
    Unstarted(Closure<F, Y, R, E>),
    /// Only while the box is being made.
    Moving,
}

#[inline(always)]
pub fn fallback<N, F, Fut, Y, R, E>(
    _: N,
    body: Closure<F, Y, R, E>,
) -> Machine<Fallback<N, F, Fut, Y, R, E>>
where
    F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
{
    Machine(Fallback(Stage::Unstarted(body), PhantomData))
}

impl<N: Named, F, Fut, Y, R, E> Fallback<N, F, Fut, Y, R, E>
where
    F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
{
    #[cold]
    fn start(&mut self) {
        if let Stage::Unstarted(body) = mem::replace(&mut self.0, Stage::Moving) {
            self.0 = Stage::Started(Box::pin(body.pinned(N::NAME)));
        }
    }
}

impl<N: Named, F, Fut, Y, R, E> Inspect for Fallback<N, F, Fut, Y, R, E> {
    const NAME: &'static str = N::NAME;

    #[inline]
    fn status(&self) -> Status {
        match &self.0 {
            Stage::Started(body) => body.status(),
            Stage::Unstarted(_) => Status::Suspended,
            Stage::Moving => Status::Panicked,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<N: Named, F, Fut, Y, R, E> Step<R> for Fallback<N, F, Fut, Y, R, E>
where
    F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Yield = Y;
    type Return = E::Return;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<Y, E::Return>> {
        if !matches!(self.0, Stage::Started(_)) {
            self.start();
        }
        match &mut self.0 {
            Stage::Started(body) => body.as_mut().step(input),
            _ => None,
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
