//! An event log, and ways to drive a coroutine and to observe panics and allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::fmt::{Debug, Display};
use std::panic::{self, AssertUnwindSafe};

use coro::{Coroutine, CoroutineState};

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static ALLOCATIONS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

pub fn log(event: impl Display) {
    EVENTS.with_borrow_mut(|events| events.push(event.to_string()));
}

/// The events since the last call.
pub fn events() -> String {
    EVENTS.take().join(" ")
}

#[track_caller]
pub fn expect(wanted: &str) {
    assert_eq!(events(), wanted);
}

/// Logs `~name` when it is dropped.
#[derive(Debug)]
pub struct Noisy(pub &'static str);

impl Noisy {
    pub fn rename(&mut self, name: &'static str) {
        self.0 = name;
    }
}

impl Drop for Noisy {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

/// Resumes once for each input, logging `Y(value)` or `Done(value)`. Stops at `Done`.
pub fn feed<R>(
    co: &mut impl Coroutine<R, Yield: Debug, Return: Debug>,
    inputs: impl IntoIterator<Item = R>,
) {
    for input in inputs {
        match co.resume(input) {
            CoroutineState::Yielded(value) => log(format!("Y({value:?})")),
            CoroutineState::Complete(value) => return log(format!("Done({value:?})")),
        }
    }
}

pub fn run(mut co: impl Coroutine<Yield: Debug, Return: Debug>) {
    feed(&mut co, [(); 1000]);
}

#[track_caller]
pub fn panic_message<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(action)) else {
        panic!("it did not panic");
    };
    match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload
            .downcast_ref::<&str>()
            .expect("a message")
            .to_string(),
    }
}

/// How many allocations `action` makes on this thread, and how many it frees.
pub fn allocations(action: impl FnOnce()) -> (usize, usize) {
    ALLOCATIONS.set((0, 0));
    action();
    ALLOCATIONS.get()
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.with(|it| it.update(|(made, freed)| (made + 1, freed)));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        ALLOCATIONS.with(|it| it.update(|(made, freed)| (made, freed + 1)));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}
