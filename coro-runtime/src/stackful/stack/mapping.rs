//! The system calls behind stacks on Unix: map, guard, give back, unmap.

use core::ffi::{c_int, c_void};
use core::ops::Range;
use core::ptr;
use std::io;

#[cfg(any(target_os = "linux", target_os = "android"))]
const EXTRA_FLAGS: c_int = libc::MAP_STACK | libc::MAP_NORESERVE;
#[cfg(target_os = "openbsd")]
const EXTRA_FLAGS: c_int = libc::MAP_STACK;
#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "openbsd")))]
const EXTRA_FLAGS: c_int = 0;

pub(super) fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    let size: libc::c_long = unsafe { libc::sysconf(libc::_SC_PAGESIZE) };
    usize::try_from(size).expect("every Unix knows its page size")
}

/// Readable and writable address space, which takes memory only where it is touched.
pub(super) struct Mapping {
    pub(super) start: usize,
    length: usize,
}

impl Mapping {
    pub(super) fn new(length: usize) -> io::Result<Self> {
        let access: c_int = libc::PROT_READ | libc::PROT_WRITE;
        let flags: c_int = libc::MAP_PRIVATE | libc::MAP_ANON | EXTRA_FLAGS;
        // SAFETY: the system picks the address, so nothing that exists is replaced.
        let start: *mut c_void =
            unsafe { libc::mmap(ptr::null_mut(), length, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let start: usize = start.expose_provenance();
        Ok(Self { start, length })
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the range is this mapping, and each slot that is lent keeps its slab alive. If
        // the call fails, address space is leaked and nothing worse.
        unsafe { libc::munmap(pointer(self.start), self.length) };
    }
}

/// Makes every access to `pages` fault.
///
/// # Safety
/// They must be whole pages of a [`Mapping`], and not in use.
pub(super) unsafe fn guard(pages: Range<usize>) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    // SAFETY: the caller's promise is passed on.
    if unsafe { install_guard_markers(&pages) } {
        return Ok(());
    }
    // SAFETY: nothing uses these pages.
    match unsafe { libc::mprotect(pointer(pages.start), pages.len(), libc::PROT_NONE) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Guards `pages` in the page tables (Linux 6.13 and later). Unlike `mprotect`, that does not split
/// the mapping, of which a process may have only 65,530.
///
/// # Safety
/// As for [`guard`].
#[cfg(target_os = "linux")]
unsafe fn install_guard_markers(pages: &Range<usize>) -> bool {
    const MADV_POPULATE_READ: c_int = 22;
    const MADV_GUARD_INSTALL: c_int = 102;
    static MARKERS_FAULT: std::sync::OnceLock<bool> = std::sync::OnceLock::new();

    // SAFETY: nothing uses these pages, so either advice can disturb nothing.
    let advise =
        |advice: c_int| unsafe { libc::madvise(pointer(pages.start), pages.len(), advice) };
    // An emulator may accept advice that it ignores, so see once that a read really faults.
    advise(MADV_GUARD_INSTALL) == 0
        && *MARKERS_FAULT.get_or_init(|| {
            advise(MADV_POPULATE_READ) != 0
                && io::Error::last_os_error().raw_os_error() == Some(libc::EFAULT)
        })
}

/// Gives the memory behind `pages` back to the system. They stay mapped.
///
/// # Safety
/// As for [`guard`].
pub(super) unsafe fn discard(pages: Range<usize>) {
    // SAFETY: nothing needs what these pages hold. If the call fails they merely stay resident.
    unsafe { libc::madvise(pointer(pages.start), pages.len(), libc::MADV_DONTNEED) };
}

pub(super) fn pointer(address: usize) -> *mut c_void {
    ptr::with_exposed_provenance_mut(address)
}
