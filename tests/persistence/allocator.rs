//! Counts the bytes that a thread asks for.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static BYTES: Cell<usize> = const { Cell::new(0) });

/// What `action` gives, and how many bytes it allocates.
pub fn allocated<T>(action: impl FnOnce() -> T) -> (T, usize) {
    BYTES.set(0);
    (action(), BYTES.get())
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.with(|it| it.update(|bytes| bytes.saturating_add(layout.size())));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn lending_cloning_saving_and_loading_allocate_nothing() {
    use coro::{Coroutine, CoroutineState::Yielded};

    #[coro::coroutine(yield = u32, clone, serde)]
    fn add(terms: [u32; 3], #[resume] mut total: &mut u32) {
        for term in terms.into_iter().rev() {
            *total += term;
            total = yield_!(*total);
        }
    }
    #[coro::coroutine(yield = u32, clone, serde)]
    fn outer(#[resume] total: &mut u32) {
        yield_from!(add([1, 2, 3],), total);
    }
    let outcome = allocated(|| {
        let (mut coroutine, mut total, mut buffer) = (outer(), 0, [0; 256]);
        coroutine.resume(&mut total);
        let save: &[u8] = postcard::to_slice(&coroutine.clone(), &mut buffer).unwrap();
        let loaded = coro::load_with(outer, || postcard::from_bytes(save));
        loaded.unwrap().resume(&mut total)
    });
    assert_eq!(outcome, (Yielded(5), 0));
    assert_eq!(allocated(|| Box::new(1_u32)).1, 4);
}
