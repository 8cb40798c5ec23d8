//! The consumer at the end of every workload.

use std::hint::black_box;

/// An item as one word.
pub trait Digest {
    fn digest(self) -> u64;
}

impl Digest for u64 {
    #[inline]
    fn digest(self) -> u64 {
        self
    }
}

/// Depends on the order of the items, and costs two instructions so as not to flatten the ratios.
#[derive(Clone, Copy, Default)]
pub struct Checksum(pub u64);

impl Checksum {
    #[inline]
    pub fn add(&mut self, item: impl Digest) {
        self.0 = self.0.rotate_left(5).wrapping_add(item.digest());
    }
}

/// Calls `next` where the optimiser can see it.
#[inline(always)]
pub fn drain(items: impl Iterator<Item: Digest>) -> u64 {
    let mut checksum = Checksum::default();
    for item in items {
        checksum.add(item);
    }
    checksum.0
}

/// Calls `next` through a vtable that the optimiser cannot see.
#[inline(always)]
pub fn drain_dyn<T: Digest>(mut items: impl Iterator<Item = T>) -> u64 {
    drain(black_box::<&mut dyn Iterator<Item = T>>(&mut items))
}
