//! Where a coroutine is in its life.

use core::fmt;

/// Where a coroutine is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// It has not started, or waits at a yield. It can be resumed.
    Suspended,
    /// It is the one that runs now. Only a shared handle can see this.
    Running,
    /// It has resumed another coroutine and waits for it. Only a shared handle can see this.
    Waiting,
    /// Its body has returned.
    Complete,
    /// Its body has panicked.
    Panicked,
}

impl Status {
    /// What an iterator or a stream in this status knows of its length.
    #[inline]
    pub(crate) fn size_hint(self) -> (usize, Option<usize>) {
        (0, (self == Self::Complete).then_some(0))
    }
}

/// The panic of a `resume` that comes too late.
#[cold]
#[inline(never)]
#[track_caller]
pub(crate) fn resumed_too_late(name: &str, status: Status) -> ! {
    match status {
        Status::Panicked => panic!("coroutine `{name}` resumed after it panicked"),
        _ => panic!("coroutine `{name}` resumed after it completed"),
    }
}

/// The `Debug` form of every wrapper around a body.
pub(crate) fn describe(
    formatter: &mut fmt::Formatter<'_>,
    wrapper: &str,
    name: &str,
    status: Status,
) -> fmt::Result {
    formatter
        .debug_struct(wrapper)
        .field("name", &name)
        .field("status", &status)
        .finish()
}
