//! Carves stacks out of large mappings, so that a million of them need only thousands of mappings
//! whatever the order in which they end.
//!
//! ```text
//!   | guard | stack 0 | guard | stack 1 | ... | guard | stack 63 |      stacks grow leftwards
//! ```
//!
//! A slot that comes back gives up its memory at once, and a slab is unmapped with its last slot.

use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::ops::Range;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use corosensei::stack::StackPointer;
use corosensei::stack::valgrind::ValgrindStackRegistration;

use super::mapping::{self, Mapping};
use crate::stackful::error::StackFailure;

/// On most processors Rust probes each page of a large frame. Several pages also stop most frames
/// that are not probed, such as C's.
const MIN_GUARD_SIZE: usize = 16 << 10;
/// The address space that a slab aims for.
const SLAB_SIZE: usize = if usize::BITS < 64 { 4 << 20 } else { 32 << 20 };

/// For each power of two, the slabs of that stack size that have a free slot, each once. One that
/// has been unmapped stays listed until its turn comes.
static WITH_ROOM: [Mutex<Vec<Weak<Slab>>>; usize::BITS as usize] =
    [const { Mutex::new(Vec::new()) }; usize::BITS as usize];

/// One stack with the guard below it, lent by a slab.
pub(super) struct Slot {
    limit: StackPointer,
    base: StackPointer,
    _valgrind: ValgrindStackRegistration,
    slab: Arc<Slab>,
}

impl Slot {
    /// `size` is a power of two.
    pub(super) fn new(size: usize) -> Result<Self, StackFailure> {
        let (slab, limit): (Arc<Slab>, usize) = lend(size)?;
        let address = |value: usize| StackPointer::new(value).expect("no mapping is at zero");
        Ok(Self {
            limit: address(limit),
            base: address(limit + slab.stride),
            _valgrind: ValgrindStackRegistration::new(mapping::pointer(limit).cast(), slab.stride),
            slab,
        })
    }

    pub(super) fn guard(&self) -> Range<usize> {
        self.limit.get()..self.limit.get() + guard_size()
    }
}

// SAFETY: the slab guarded the pages at `limit` before it lent the slot, the rest is writable and
// at least a page, both ends are page-aligned, and nothing else has the slot until it is dropped.
unsafe impl corosensei::stack::Stack for Slot {
    #[inline]
    fn base(&self) -> StackPointer {
        self.base
    }

    #[inline]
    fn limit(&self) -> StackPointer {
        self.limit
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        // SAFETY: these are the slot's own pages, and a fiber drops it only once it has no frames.
        unsafe { mapping::discard(self.guard().end..self.base.get()) };
        take_back(&self.slab, self.limit.get());
    }
}

fn guard_size() -> usize {
    MIN_GUARD_SIZE.next_multiple_of(mapping::page_size())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_room(size: usize) -> MutexGuard<'static, Vec<Weak<Slab>>> {
    lock(&WITH_ROOM[size.ilog2() as usize])
}

/// A slab, and the lowest address of a guarded slot in it for a stack of `size` bytes.
fn lend(size: usize) -> Result<(Arc<Slab>, usize), StackFailure> {
    let mut listed: MutexGuard<'_, Vec<Weak<Slab>>> = with_room(size);
    let slab: Arc<Slab> = loop {
        match listed.pop().map(|slab| slab.upgrade()) {
            Some(Some(slab)) => break slab,
            Some(None) => {}
            None => break Arc::new(Slab::new(size).map_err(StackFailure::Memory)?),
        }
    };
    let limit: io::Result<usize> = slab.lend();
    if slab.has_room() {
        listed.push(Arc::downgrade(&slab));
    }
    Ok((slab, limit.map_err(StackFailure::Guard)?))
}

fn take_back(slab: &Arc<Slab>, limit: usize) {
    let mut listed: MutexGuard<'_, Vec<Weak<Slab>>> = with_room(slab.size);
    if !slab.has_room() {
        listed.push(Arc::downgrade(slab));
    }
    lock(&slab.usage).lent &= !(1 << ((limit - slab.mapping.start) / slab.stride));
}

struct Slab {
    mapping: Mapping,
    /// The bytes that were asked for each stack.
    size: usize,
    /// The bytes of one slot: guard and stack.
    stride: usize,
    slots: usize,
    /// Changed only while its list in [`WITH_ROOM`] is locked, so that the two agree.
    usage: Mutex<Usage>,
}

#[derive(Default)]
struct Usage {
    /// One bit for each slot.
    lent: u64,
    /// How many slots have their guard. They get it when first lent, lowest first.
    guarded: usize,
}

impl Slab {
    fn new(size: usize) -> io::Result<Self> {
        let stride: usize = guard_size() + size.next_multiple_of(mapping::page_size());
        let slots: usize = (SLAB_SIZE / stride).clamp(1, u64::BITS as usize);
        Ok(Self {
            mapping: Mapping::new(slots * stride)?,
            size,
            stride,
            slots,
            usage: Mutex::default(),
        })
    }

    fn has_room(&self) -> bool {
        (lock(&self.usage).lent.count_ones() as usize) < self.slots
    }

    /// The slab must have a free slot.
    fn lend(&self) -> io::Result<usize> {
        let mut usage: MutexGuard<'_, Usage> = lock(&self.usage);
        let index: usize = usage.lent.trailing_ones() as usize;
        assert!(index < self.slots, "a full slab was listed as having room");
        let limit: usize = self.mapping.start + index * self.stride;
        if index == usage.guarded {
            let pages: Range<usize> = limit..limit + guard_size();
            // SAFETY: these are the first pages of a slot that has never been lent.
            unsafe { mapping::guard(pages) }?;
            usage.guarded += 1;
        }
        usage.lent |= 1 << index;
        Ok(limit)
    }
}
