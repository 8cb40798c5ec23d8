//! Gives types to the body as an editor is shown it. None of this runs, or even builds into a program.

use core::iter::Empty;
use core::marker::PhantomData;

use crate::future::frame::FutureBody;
use crate::future::source::Source;
use crate::{Coroutine, Pinned};

/// A value of whatever type is wanted.
// Once inlined into a generic caller, its constant would be evaluated with no call at all.
#[inline(never)]
pub fn any<T>() -> T {
    // Every view calls this, so one that reached rustc by mistake would fail the build.
    const { panic!("coro has mistaken the compiler for rust-analyzer") }
}

/// The result of a body.
pub fn call<T>(_body: impl FnOnce() -> T) -> T {
    any()
}

/// The result of an `async` body.
pub fn wait<T>(_body: impl Future<Output = T>) -> T {
    any()
}

/// Lets a plain `for` stand for `for await`.
pub fn items<'a, Way, S: Source<'a, Way>>(_stream: S) -> Empty<S::Item> {
    any()
}

/// What a coroutine yields, and what it is resumed with.
pub struct Types<Y, R>(PhantomData<fn(Y) -> R>);

impl<Y, R> Types<Y, R> {
    /// The input of a resume.
    pub fn input(&self) -> R {
        any()
    }

    /// `yield_!`
    pub fn suspend(&self, _item: Y) -> R {
        any()
    }

    /// `yield_from!`
    pub fn child<C>(&self, _child: C, _first: R) -> Child<C, Y, R> {
        any()
    }
}

/// The operand of a `yield_from!`.
pub struct Child<C, Y, R>(PhantomData<fn(C, Y) -> R>);

/// `(&&&&&child).result()` finds the first of the implementations below that applies, as each is
/// behind one reference fewer than the last.
pub trait Delegate<T> {
    /// What the `yield_from!` evaluates to.
    fn result(&self) -> T {
        any()
    }
}

impl<C: Coroutine<R, Yield = Y>, Y, R> Delegate<C::Return> for &&&&Child<C, Y, R> {}
impl<B: FutureBody<R>, R> Delegate<B::Return> for &&&Child<Pinned<B>, B::Yield, R> {}
#[cfg(feature = "stream")]
impl<B: crate::__private::AsyncBody<R>, R> Delegate<B::Return>
    for &&&Child<crate::Streaming<B>, B::Yield, R>
{
}
impl<C: IntoIterator<Item = Y>, Y, R> Delegate<()> for &&Child<C, Y, R> {}
#[cfg(feature = "stream")]
impl<C: futures_core::Stream<Item = Y>, Y, R> Delegate<()> for &Child<C, Y, R> {}
/// Its items need a coercion, or its type is not known yet.
impl<C, Y, R, T> Delegate<T> for Child<C, Y, R> {}

/// Calls [`Delegate::result`].
#[doc(hidden)]
#[macro_export]
macro_rules! __coro_result {
    ($($child:tt)*) => {{
        use $crate::editor::Delegate as _;
        (&&&&&$($child)*).result()
    }};
}

pub use __coro_result as result;
