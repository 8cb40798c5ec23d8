//! Passes values between a frame and a future that suspends only to yield.
//!
//! Each poll has a mailbox on its stack, and a waker that points to it. This is a body:
//!
//! ```text
//! let (key, mut turn, arguments, input) = first_resume().await.open(entry);
//! (turn, input) = turn.end_with(item).await.claim(key);          // yield_!(item)
//! ```
//!
//! The `Turn` is the pointer to the mailbox. It is given up before each `.await` and got again after
//! it, so it is never stored in the future. Nor is an item or an input, which therefore need not be `Send`.
//!
//! # Soundness
//!
//! Safe code can use these types in any order, and can pass the waker anywhere.
//!
//! - *The mailbox is alive.* A poll has one right to it: first unclaimed, then a `Resumed`, then a
//!   `Turn`, and a yield uses it up. The invariant lifetime `'h` keeps those inside the future. If
//!   a poll ends with no yield, the future is dropped before the mailbox is.
//! - *Its types are the body's.* Coroutines nest, so a body may come by another's waker. A `Resumed`
//!   is not followed until its identity has been found equal to that of the body's `Key`.
//! - *One thread uses it.* A waker can be shared between threads, so the mailbox says which is its
//!   own. `Resumed` and `Turn` are not `Send`.

use core::cell::{Cell, UnsafeCell};
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::pin::Pin;
use core::ptr::{self, NonNull};
use core::task::{Context, Poll, RawWaker, RawWakerVTable, Waker};

use super::ending::Ending;
use super::identity::{Identity, Thread};
use super::stage::{Polled, Stage};
use super::support::Invariant;
use crate::CoroutineState;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The input is there, and the right to the mailbox has not been handed out.
    Unclaimed,
    Claimed,
    /// The item is there.
    Yielded,
}

/// What can be read of a mailbox without knowing its types.
struct Header {
    /// The one field that another thread may read.
    thread: Thread,
    identity: Identity,
    phase: Cell<Phase>,
}

#[repr(C)]
struct Mailbox<Y, R> {
    header: Header,
    input: UnsafeCell<MaybeUninit<R>>,
    item: UnsafeCell<MaybeUninit<Y>>,
}

/// The first poll also delivers the arguments.
#[repr(C)]
struct Delivery<A, Y, R> {
    mailbox: Mailbox<Y, R>,
    arguments: MaybeUninit<A>,
}

/// Its address marks a waker whose data is a `Header`. There is nothing to wake, and a clone, which
/// could outlive the poll, does not point to the mailbox.
static VTABLE: RawWakerVTable = RawWakerVTable::new(
    |_| RawWaker::new(ptr::null(), Waker::noop().vtable()),
    |_| {},
    |_| {},
    |_| {},
);

/// Runs a body to its next yield or its end. `Pending` means that it has awaited something else,
/// and has been dropped for that.
///
/// # Safety
/// - `stage` is pinned unless its future is `Unpin`. Only this function starts or polls it, and
///   always with the same `identity` and types.
/// - `prepare` sets a new identity. The future that its result makes of the closure has the only
///   `Entry<'_, A, Y, R>` with that identity.
#[inline(always)]
pub(crate) unsafe fn step<A, F, Fut, Y, R, E, Launch>(
    stage: &mut Stage<A, F, Fut>,
    identity: &mut Identity,
    input: R,
    prepare: impl FnOnce(&mut Identity) -> Launch,
) -> Polled<Y, E::Return>
where
    Fut: Future,
    E: Ending<Y, Fut::Output>,
    Launch: FnOnce(F) -> Fut,
{
    let mut delivery = MaybeUninit::<Delivery<A, Y, R>>::uninit();
    let delivery = delivery.as_mut_ptr();
    if !stage.is_running() {
        crate::cold_path();
        if !matches!(stage, Stage::Unstarted(_)) {
            return stage.step_after_the_end::<Y, E>();
        }
        // This may allocate. It comes first, so that the arguments need not outlive that call.
        let launch = prepare(identity);
        // SAFETY: the stage is `Unstarted`.
        let call = unsafe { stage.take_call().unwrap_unchecked() };
        stage.put(Stage::Running(launch(call.closure)));
        // SAFETY: the pointer is to a local.
        unsafe { (&raw mut (*delivery).arguments).write(MaybeUninit::new(call.arguments)) };
    }

    // SAFETY: the vtable's functions do nothing with the data.
    let waker = ManuallyDrop::new(unsafe { Waker::new(delivery.cast(), &VTABLE) });
    let context = &mut Context::from_waker(&waker);
    // SAFETY: the pointer is to a local, and the item needs no value.
    let mailbox: &Mailbox<Y, R> = unsafe {
        (&raw mut (*delivery).mailbox.header).write(Header {
            thread: Thread::polling(context),
            identity: *identity,
            phase: Cell::new(Phase::Unclaimed),
        });
        (&raw mut (*delivery).mailbox.input)
            .cast::<R>()
            .write(input);
        &(*delivery).mailbox
    };
    // SAFETY: it is running, and the caller has pinned it.
    if let Poll::Ready(last) = unsafe { stage.poll::<Y, E>(context) } {
        return Poll::Ready(Some(last));
    }
    if mailbox.header.phase.get() != Phase::Yielded {
        crate::cold_path();
        // The future may still hold its right to this mailbox.
        *stage = Stage::Panicked;
        return Poll::Pending;
    }
    // SAFETY: the phase says that the item is there.
    let item = unsafe { mailbox.item.get().cast::<Y>().read() };
    Poll::Ready(Some(CoroutineState::Yielded(item)))
}

/// Stands for one body. Its closure accepts any `'h`, so nothing with this marker can leave it.
type Brand<'h> = PhantomData<Invariant<&'h ()>>;

/// The parameter of a body's closure: the right to its arguments.
pub struct Entry<'h, A, Y, R>(Key<'h, Y, R>, PhantomData<Invariant<A>>);

impl<A, Y, R> Entry<'_, A, Y, R> {
    /// # Safety
    /// It goes to a closure that accepts any lifetime, whose future `step` runs with this identity
    /// and these types.
    #[inline(always)]
    pub(crate) unsafe fn new(identity: Identity) -> Self {
        Self(Key(identity, PhantomData, PhantomData), PhantomData)
    }
}

/// Says which mailbox is the body's own, and what types that has.
pub struct Key<'h, Y, R>(Identity, Brand<'h>, PhantomData<Invariant<(Y, R)>>);

impl<Y, R> Clone for Key<'_, Y, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Y, R> Copy for Key<'_, Y, R> {}

/// Waits for a poll whose mailbox is unclaimed. It registers no waker: the resumer polls again.
pub struct NextResume<'h>(Brand<'h>);

/// What a body awaits first.
#[inline(always)]
pub fn first_resume<'h>() -> NextResume<'h> {
    NextResume(PhantomData)
}

impl<'h> Future for NextResume<'h> {
    type Output = Resumed<'h>;

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Resumed<'h>> {
        if !ptr::eq(context.waker().vtable(), &VTABLE) {
            return Poll::Pending;
        }
        let mailbox: *const Header = context.waker().data().cast();
        // SAFETY: only `step` makes a waker with that vtable, and lends it for less long than the
        // mailbox lives. This field does not change.
        if unsafe { (*mailbox).thread } != Thread::polling(context) {
            return Poll::Pending;
        }
        // SAFETY: the mailbox is alive, and this is the thread that it was made on.
        let header = unsafe { &*mailbox };
        if header.phase.get() != Phase::Unclaimed {
            return Poll::Pending;
        }
        header.phase.set(Phase::Claimed);
        Poll::Ready(Resumed(mailbox, header.identity, PhantomData))
    }
}

/// The right to some poll's mailbox. If that is another body's, it may have gone.
pub struct Resumed<'h>(*const Header, Identity, Brand<'h>);

impl<'h> Resumed<'h> {
    /// Takes the input. It aborts if the poll was another body's.
    #[inline(always)]
    pub fn claim<Y, R>(self, key: Key<'h, Y, R>) -> (Turn<'h, Y, R>, R) {
        if self.1 != key.0 {
            foreign();
        }
        // SAFETY: the mailbox is this body's, so it is alive and has these types. Each input comes
        // with one `Resumed`.
        unsafe {
            let turn = Turn(
                NonNull::new_unchecked(self.0.cast_mut()).cast(),
                PhantomData,
            );
            let input = turn.mailbox().input.get().cast::<R>().read();
            (turn, input)
        }
    }

    /// Takes the arguments and the first input.
    #[inline(always)]
    pub fn open<A, Y, R>(self, entry: Entry<'h, A, Y, R>) -> (Key<'h, Y, R>, Turn<'h, Y, R>, A, R) {
        let (turn, input) = self.claim(entry.0);
        let delivery = turn.0.cast::<Delivery<A, Y, R>>().as_ptr();
        // SAFETY: there is one `Entry`. No yield can come before it is opened, so this is the first poll.
        let arguments = unsafe { (*delivery).arguments.assume_init_read() };
        (entry.0, turn, arguments, input)
    }
}

/// Generated code cannot come here. It cannot unwind, so a yield needs no landing pad for it.
#[cold]
#[inline(never)]
extern "C" fn foreign() -> ! {
    panic!("a coroutine's yield was polled by another coroutine")
}

/// The right to end the current poll with a yield.
pub struct Turn<'h, Y, R>(NonNull<Mailbox<Y, R>>, Brand<'h>);

impl<'h, Y, R> Turn<'h, Y, R> {
    #[inline(always)]
    fn mailbox(&self) -> &Mailbox<Y, R> {
        // SAFETY: the future that has a turn is dropped before the mailbox is.
        unsafe { self.0.as_ref() }
    }

    /// Yields `item`.
    #[inline(always)]
    pub(super) fn end_with(self, item: Y) -> NextResume<'h> {
        let mailbox = self.mailbox();
        // SAFETY: nothing else has the right to the mailbox.
        unsafe { mailbox.item.get().cast::<Y>().write(item) };
        mailbox.header.phase.set(Phase::Yielded);
        NextResume(PhantomData)
    }

    /// Leaves the mailbox as if the poll had just begun with `input`, for a child to claim.
    #[inline(always)]
    pub(super) fn pass(self, input: R) -> Key<'h, Y, R> {
        let mailbox = self.mailbox();
        // SAFETY: nothing else has the right to the mailbox.
        unsafe { mailbox.input.get().cast::<R>().write(input) };
        mailbox.header.phase.set(Phase::Unclaimed);
        Key(mailbox.header.identity, PhantomData, PhantomData)
    }
}

impl<'h, Y, R> Key<'h, Y, R> {
    /// A whole `.await` and `claim`, for a future that is written by hand.
    #[inline(always)]
    pub(super) fn poll_turn(self, context: &mut Context<'_>) -> Poll<(Turn<'h, Y, R>, R)> {
        let polled = Pin::new(&mut NextResume(PhantomData)).poll(context);
        polled.map(|resumed| resumed.claim(self))
    }
}
