//! What `for await` loops over, and what a lending body can `yield_from!`.
//!
//! Both take one item at a time, which may borrow its source. `Way` only keeps the implementations
//! apart, and is inferred.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use super::Pinned;
use super::lending::{Attempt, Item, LendingBody};

/// Gives items that may borrow it for `'a`.
#[diagnostic::on_unimplemented(
    message = "`for await` needs a stream, and `{Self}` is not one",
    note = "to loop over an iterator, write `for` with no `await`"
)]
pub trait Source<'a, Way> {
    type Item;

    fn poll_item(
        self: Pin<&'a mut Self>,
        context: &mut Context<'_>,
    ) -> Attempt<'a, Self::Item, Self>;
}

/// The way of a coroutine with the option `lend`.
pub enum Lent {}
/// The way of an iterator.
pub enum Iterated {}

impl<'a, B: LendingBody> Source<'a, Lent> for Pinned<B> {
    type Item = Item<'a, B::Lends>;

    #[inline(always)]
    fn poll_item(self: Pin<&'a mut Self>, _: &mut Context<'_>) -> Attempt<'a, Self::Item, Self> {
        Ok(self.next())
    }
}

/// An iterator as a source.
pub struct Items<I>(I);

impl<I> Unpin for Items<I> {}

impl<'a, I: Iterator> Source<'a, Iterated> for Items<I> {
    type Item = I::Item;

    #[inline(always)]
    fn poll_item(self: Pin<&'a mut Self>, _: &mut Context<'_>) -> Attempt<'a, I::Item, Self> {
        Ok(self.get_mut().0.next())
    }
}

/// The operand of `yield_from!` in a lending body.
#[diagnostic::on_unimplemented(
    message = "a lending coroutine cannot `yield_from!` a `{Self}`",
    note = "it takes an iterable, another lending coroutine or, in an `async` body, a stream"
)]
pub trait IntoSource<Way, const IS_ASYNC: bool> {
    type Source;

    fn into_source(self) -> Self::Source;
}

impl<I: IntoIterator, const IS_ASYNC: bool> IntoSource<Iterated, IS_ASYNC> for I {
    type Source = Items<I::IntoIter>;

    #[inline(always)]
    fn into_source(self) -> Self::Source {
        Items(self.into_iter())
    }
}

impl<B: LendingBody, const IS_ASYNC: bool> IntoSource<Lent, IS_ASYNC> for Pinned<B> {
    type Source = Self;

    #[inline(always)]
    fn into_source(self) -> Self {
        self
    }
}

/// Prepares that operand.
#[inline(always)]
pub fn into_source<const IS_ASYNC: bool, Way, C: IntoSource<Way, IS_ASYNC>>(child: C) -> C::Source {
    child.into_source()
}

/// Waits for the next item of `source`.
#[inline(always)]
pub fn next_item<'a, Way, S: Source<'a, Way>>(source: Pin<&'a mut S>) -> NextItem<'a, S, Way> {
    NextItem(Some(source), PhantomData)
}

/// Its borrow of the source goes to the item, so polling it again cannot give a second one.
pub struct NextItem<'a, S, Way>(Option<Pin<&'a mut S>>, PhantomData<fn() -> Way>);

impl<'a, Way, S: Source<'a, Way>> Future for NextItem<'a, S, Way> {
    type Output = Option<S::Item>;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let source = (self.0.take()).expect("`next` was polled again after it had given its item");
        match source.poll_item(context) {
            Ok(item) => Poll::Ready(item),
            Err(source) => {
                self.0 = Some(source);
                Poll::Pending
            }
        }
    }
}
