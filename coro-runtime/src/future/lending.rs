//! The option `lend`: items that borrow the body's own variables.
//!
//! A yield awaits a [`Loan`], which holds the item and leaves its address in the slot. Once the
//! body has stopped, the frame takes the item from there and gives it the lifetime of the borrow
//! that `next` was called with.
//!
//! # Soundness
//!
//! In the body the item is an `Item<'l>`, for some `'l` that may be as short as the yield. The caller
//! gets an `Item<'a>` for a `Pin<&'a mut _>`. None of this relies on the body being generated code.
//!
//! - *`'l` lasts until the `Loan` is dropped.* A `Loan` has a destructor, so the borrow checker
//!   demands that, provided that the destructor is sure to run.
//! - *It is sure to run.* The frame takes an item only from a `Loan` that is pinned inside the frame,
//!   where it cannot be leaked alone, as one in a box could. A dropped `Loan` withdraws its address.
//! - *It does not run during `'a`.* Only polling or dropping the frame runs it, and the frame is
//!   borrowed for `'a`. A poll that gives an item does not give that borrow back.
//! - *An `Item<'l>` can stand for an `Item<'a>`.* It could not if it were a `&mut Vec<&'l str>`, into
//!   which the caller could put a borrow that ends with `'a`. So each item goes through a closure
//!   that rustc has checked to turn any `Item<'l>` into an `Item<'a>`, given only that `'l: 'a`.

use core::cell::UnsafeCell;
use core::marker::{PhantomData, PhantomPinned};
use core::pin::Pin;
use core::ptr::NonNull;
use core::task::{Context, Poll, Waker};

use super::Pinned;
use super::ending::{Ending, Returns};
use super::frame::{Frame, FrameState, FutureBody, SlotFrame};
use super::pinned::waited;
use super::slot::{Handle, Slot, SlotEntry};
use super::support::{Closure, Invariant, Types};
use crate::lifecycle::Lifecycle;
use crate::status::resumed_too_late;
use crate::{CoroutineState, Status};

/// A lent type with its lifetime left open. That of `lend = &str` is
/// `PhantomData<dyn for<'l> Family<'l, Item = &'l str>>`, which needs no item to be declared.
pub trait Family<'l> {
    /// The type with that lifetime.
    type Item;
}

impl<'l, D: Family<'l> + ?Sized> Family<'l> for PhantomData<D> {
    type Item = D::Item;
}

pub(super) type Item<'l, L> = <L as Family<'l>>::Item;

/// The next item or the end. If the source has to wait, it is handed back for the next poll.
pub(super) type Attempt<'a, I, S> = Result<Option<I>, Pin<&'a mut S>>;

/// Describes a body with the option `lend` in a rewritten signature.
pub trait LendingBody: FrameState {
    /// What it lends.
    type Lends: for<'l> Family<'l>;

    /// Runs to the next yield, wait or end.
    fn poll_loan<'a>(
        self: Pin<&'a mut Self>,
        context: &mut Context<'_>,
    ) -> Attempt<'a, Item<'a, Self::Lends>, Self>;
}

/// Takes the place of the yielded type in a lending body's slot. It has no values.
pub struct Lends<L>(crate::never::Never, PhantomData<Invariant<L>>);

impl<L> Types<Lends<L>, ()> {
    /// `yield_!` in a lending body.
    #[inline(always)]
    pub fn lend<'l, 'h>(
        self,
        item: Item<'l, L>,
        handle: Handle<'h, Lends<L>, ()>,
    ) -> Loan<'h, Item<'l, L>, L>
    where
        L: Family<'l>,
    {
        Loan {
            item: UnsafeCell::new(Some(item)),
            handle,
            _pinned: PhantomPinned,
        }
    }
}

/// Waits until its item, which is of the family `L`, has been taken and the body is resumed.
pub struct Loan<'h, I, L> {
    item: UnsafeCell<Option<I>>,
    handle: Handle<'h, Lends<L>, ()>,
    _pinned: PhantomPinned,
}

impl<I, L> Future for Loan<'_, I, L> {
    type Output = ();

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        // SAFETY: nothing is moved.
        let this = unsafe { self.get_unchecked_mut() };
        if this.item.get_mut().is_none() {
            return Poll::Ready(());
        }
        // SAFETY: `lend` has made it an optional item of `L`. It is pinned, and `drop` withdraws it.
        unsafe { this.handle.put_loan(NonNull::from(&this.item).cast()) };
        Poll::Pending
    }
}

impl<I, L> Drop for Loan<'_, I, L> {
    #[inline(always)]
    fn drop(&mut self) {
        self.handle.take_loan();
    }
}

/// The hidden parameter of a `Pinned` or a `Streaming` that lends. Its body ends as `E` says.
pub struct Lender<B, Shorten, E> {
    frame: B,
    shorten: Shorten,
    ending: PhantomData<Invariant<E>>,
}

type LenderOf<A, F, Fut, L, Shorten, E> =
    Lender<SlotFrame<A, F, Fut, Lends<L>, (), Returns>, Shorten, E>;

impl<A, F, L: for<'l> Family<'l>, E> Closure<A, F, Slot<Lends<L>, ()>, E> {
    /// Makes it a lending iterator. `shorten` is `|item, _| item`, if the lent type is covariant.
    #[inline(always)]
    pub fn lending<Fut, Shorten>(
        self,
        name: &'static str,
        shorten: Shorten,
    ) -> Pinned<LenderOf<A, F, Fut, L, Shorten, E>>
    where
        F: FnOnce(SlotEntry<'static, A, Lends<L>, ()>) -> Fut,
        Shorten: for<'a, 'l> Fn(Item<'l, L>, &'a &'l ()) -> Item<'a, L>,
    {
        Pinned(Lender {
            // SAFETY: a `Closure` accepts any lifetime.
            frame: unsafe { Frame::new(name, self.call) },
            shorten,
            ending: PhantomData,
        })
    }
}

impl<B: Lifecycle, Shorten, E> Lifecycle for Lender<B, Shorten, E> {
    fn name(&self) -> &'static str {
        self.frame.name()
    }

    #[inline]
    fn status(&self) -> Status {
        self.frame.status()
    }
}

impl<B, Shorten, E> Lender<B, Shorten, E> {
    #[inline(always)]
    fn frame(self: Pin<&mut Self>) -> Pin<&mut B> {
        // SAFETY: the frame is pinned with its wrapper, which never moves it.
        unsafe { self.map_unchecked_mut(|lender| &mut lender.frame) }
    }
}

impl<B: FrameState, Shorten, E> FrameState for Lender<B, Shorten, E> {
    fn abandon(self: Pin<&mut Self>) {
        self.frame().abandon();
    }
}

impl<A, F, Fut, L, Shorten, E> LendingBody for LenderOf<A, F, Fut, L, Shorten, E>
where
    F: FnOnce(SlotEntry<'static, A, Lends<L>, ()>) -> Fut,
    Fut: Future,
    L: for<'l> Family<'l>,
    Shorten: for<'a, 'l> Fn(Item<'l, L>, &'a &'l ()) -> Item<'a, L>,
    E: for<'l> Ending<Item<'l, L>, Fut::Output, Return = ()>,
{
    type Lends = L;

    #[inline(always)]
    fn poll_loan<'a>(
        mut self: Pin<&'a mut Self>,
        context: &mut Context<'_>,
    ) -> Attempt<'a, Item<'a, L>, Self> {
        match self.as_mut().frame().poll_step(context, ()) {
            Poll::Pending => {}
            // The error of a `?` is the last item.
            Poll::Ready(Some(CoroutineState::Complete(output))) => {
                return Ok(<E as Ending<Item<'a, L>, _>>::split(output).err());
            }
            Poll::Ready(_) if self.status() == Status::Panicked => {
                resumed_too_late(self.name(), Status::Panicked)
            }
            Poll::Ready(_) => return Ok(None),
        }
        let loan = (self.as_mut().frame()).take_pinned_inside(|handle| handle.take_loan());
        // SAFETY: it is the item of a `Loan` that is pinned in this frame. The top of this file says
        // why its borrows last for `'a`, and why `shorten` must see it before the caller does.
        match loan.and_then(|it| unsafe { it.cast::<Option<Item<'a, L>>>().as_mut() }.take()) {
            Some(item) => Ok(Some((self.shorten)(item, &&()))),
            None => Err(self),
        }
    }
}

impl<B: LendingBody> Pinned<B> {
    /// The next item of a coroutine with the option `lend`, or `None` after its end.
    ///
    /// The item may borrow the coroutine's own variables, so it must be gone before the next call.
    ///
    /// ```
    /// #[coro::coroutine(lend = &str)]
    /// fn prefixes(word: &str) {
    ///     let mut prefix = String::new();
    ///     for letter in word.chars() {
    ///         prefix.push(letter);
    ///         yield_!(&prefix);
    ///     }
    /// }
    ///
    /// let mut prefixes = std::pin::pin!(prefixes("ab"));
    /// assert_eq!(prefixes.as_mut().next(), Some("a"));
    /// assert_eq!(prefixes.as_mut().next(), Some("ab"));
    /// assert_eq!(prefixes.as_mut().next(), None);
    /// ```
    ///
    /// # Panics
    /// If the body panics, or has panicked.
    #[inline]
    pub fn next(self: Pin<&mut Self>) -> Option<Item<'_, B::Lends>> {
        let attempt = (self.body()).poll_loan(&mut Context::from_waker(Waker::noop()));
        attempt.unwrap_or_else(|mut body| {
            body.as_mut().abandon();
            waited(body.name())
        })
    }
}
