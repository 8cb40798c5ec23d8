//! Carves stacks out of large mappings, so that a million of them need only thousands of mappings
//! whatever the order in which they end.
//!
//! ```text
//!   | guard | stack 0 | guard | stack 1 | ... | guard | stack 63 |      stacks grow leftwards
//! ```
//!
//! A slot that comes back gives up its memory at once, and a slab is unmapped with its last slot.

use alloc::collections::{BTreeMap, BTreeSet};
use core::ops::Range;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use corosensei::stack::StackPointer;
use corosensei::stack::valgrind::ValgrindStackRegistration;

use super::mapping::{self, Mapping};
use crate::stackful::error::StackFailure;

/// Rust probes each page of a large frame. Several pages also stop most C frames, which do not.
const MIN_GUARD_SIZE: usize = 16 << 10;
/// The address space that a slab aims for.
const SLAB_SIZE: usize = if usize::BITS < 64 { 4 << 20 } else { 32 << 20 };

static SLABS: Mutex<Slabs> = Mutex::new(Slabs {
    by_start: BTreeMap::new(),
    with_room: BTreeSet::new(),
});

/// One stack with the guard below it, lent by a slab.
pub(super) struct Slot {
    limit: StackPointer,
    base: StackPointer,
    _valgrind: ValgrindStackRegistration,
}

impl Slot {
    /// `size` is a power of two.
    pub(super) fn new(size: usize) -> Result<Self, StackFailure> {
        let stride: usize = guard_size() + size.next_multiple_of(mapping::page_size());
        let limit: usize = slabs().lend(stride)?;
        let address = |value: usize| StackPointer::new(value).expect("no mapping is at zero");
        Ok(Self {
            limit: address(limit),
            base: address(limit + stride),
            _valgrind: ValgrindStackRegistration::new(mapping::pointer(limit).cast(), stride),
        })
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
        unsafe { mapping::discard(self.limit.get() + guard_size()..self.base.get()) };
        slabs().take_back(self.limit.get());
    }
}

fn guard_size() -> usize {
    MIN_GUARD_SIZE.next_multiple_of(mapping::page_size())
}

fn slabs() -> MutexGuard<'static, Slabs> {
    SLABS.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Slabs {
    by_start: BTreeMap<usize, Slab>,
    /// The stride and start of each slab that has a free slot.
    with_room: BTreeSet<(usize, usize)>,
}

impl Slabs {
    /// The lowest address of a guarded slot of `stride` bytes.
    fn lend(&mut self, stride: usize) -> Result<usize, StackFailure> {
        let roomy: Option<&(usize, usize)> =
            self.with_room.range((stride, 0)..(stride + 1, 0)).next();
        let start: usize = match roomy {
            Some(&(_, start)) => start,
            None => {
                let slab: Slab = Slab::new(stride).map_err(StackFailure::Memory)?;
                let start: usize = slab.mapping.start;
                self.by_start.insert(start, slab);
                start
            }
        };
        let slab: &mut Slab = self.by_start.get_mut(&start).expect("the slab is listed");
        let slot: io::Result<usize> = slab.lend();
        self.refile(start);
        slot.map_err(StackFailure::Guard)
    }

    fn take_back(&mut self, limit: usize) {
        let (&start, slab) =
            (self.by_start.range_mut(..=limit).next_back()).expect("a slab lent it");
        slab.lent &= !(1 << ((limit - start) / slab.stride));
        self.refile(start);
    }

    /// Brings the lists up to date after a change to one slab, and unmaps it if it is unused.
    fn refile(&mut self, start: usize) {
        let &Slab {
            stride,
            slots,
            lent,
            ..
        } = &self.by_start[&start];
        if lent == 0 || lent.count_ones() as usize == slots {
            self.with_room.remove(&(stride, start));
        } else {
            self.with_room.insert((stride, start));
        }
        if lent == 0 {
            self.by_start.remove(&start);
        }
    }
}

struct Slab {
    mapping: Mapping,
    /// The bytes of one slot: guard and stack.
    stride: usize,
    slots: usize,
    /// One bit for each slot.
    lent: u64,
    /// How many slots have their guard. They get it when first lent, lowest first.
    guarded: usize,
}

impl Slab {
    fn new(stride: usize) -> io::Result<Self> {
        let slots: usize = (SLAB_SIZE / stride).clamp(1, u64::BITS as usize);
        Ok(Self {
            mapping: Mapping::new(slots * stride)?,
            stride,
            slots,
            lent: 0,
            guarded: 0,
        })
    }

    /// The slab must have a free slot.
    fn lend(&mut self) -> io::Result<usize> {
        let index: usize = self.lent.trailing_ones() as usize;
        assert!(index < self.slots, "a full slab was listed as having room");
        let limit: usize = self.mapping.start + index * self.stride;
        if index == self.guarded {
            let pages: Range<usize> = limit..limit + guard_size();
            // SAFETY: these are the first pages of a slot that has never been lent.
            unsafe { mapping::guard(pages) }?;
            self.guarded += 1;
        }
        self.lent |= 1 << index;
        Ok(limit)
    }
}
