//! Names the coroutine whose stack has overflowed.
//!
//! A stack never leaves its thread, so each thread lists the guards of its own, and the handler of
//! `SIGSEGV` searches that list with no lock. Whether or not it finds the address there, the fault
//! goes on to the handler that was there before, which is usually std's.

use alloc::boxed::Box;
use core::cell::Cell;
use core::ffi::{c_int, c_void};
use core::fmt::{self, Write};
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};
use core::{mem, ptr};
use std::sync::{Once, OnceLock};

use super::slab::Slot;
use super::{MIN_SIZE, mapping};

/// Some systems raise the second for a protected page.
const SIGNALS: [c_int; 2] = [libc::SIGSEGV, libc::SIGBUS];

/// What each of [`SIGNALS`] did before. It is set before the handler is installed.
static PREVIOUS: OnceLock<[libc::sigaction; 2]> = OnceLock::new();

std::thread_local! {
    /// The head of this thread's list. It has no destructor, so a handler can always read it.
    static NEWEST: Cell<*const Entry> = const { Cell::new(ptr::null()) };
    static SIGNAL_STACK: Option<SignalStack> = SignalStack::unless_present();
}

struct Entry {
    guard: Range<usize>,
    size: usize,
    name: Cell<&'static str>,
    newer: Cell<*const Entry>,
    older: Cell<*const Entry>,
}

/// Keeps a stack in its thread's list. It owns the entry, and is not `Send`.
///
/// rustc gives an error for each type that is not `Send`, and a fiber already has this one.
pub(super) struct Watch(*mut ());

impl Watch {
    pub(super) fn new(slot: &Slot, size: usize) -> Self {
        install_handler();
        // Late in the end of a thread this fails, and an overflow then has no message.
        let _ = SIGNAL_STACK.try_with(|_| ());
        let older = NEWEST.get();
        let entry = Box::into_raw(Box::new(Entry {
            guard: slot.guard(),
            size,
            name: Cell::new(""),
            newer: Cell::new(ptr::null()),
            older: Cell::new(older),
        }));
        // SAFETY: an entry is freed only after it has left the list.
        if let Some(older) = unsafe { older.as_ref() } {
            older.newer.set(entry);
        }
        // This code may itself overflow a stack, so the list must be whole at every instruction.
        compiler_fence(Ordering::SeqCst);
        NEWEST.set(entry);
        Self(entry.cast())
    }

    #[inline]
    fn entry(&self) -> &Entry {
        // SAFETY: only the drop frees it.
        unsafe { &*self.0.cast() }
    }

    #[inline]
    pub(super) fn set_name(&self, name: &'static str) {
        self.entry().name.set(name);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let (newer, older) = (self.entry().newer.get(), self.entry().older.get());
        // SAFETY: its neighbours are in the list, and so are alive. Once they have forgotten it,
        // nothing else points to it.
        unsafe {
            match newer.as_ref() {
                Some(newer) => newer.older.set(older),
                None => NEWEST.set(older),
            }
            if let Some(older) = older.as_ref() {
                older.newer.set(newer);
            }
            compiler_fence(Ordering::SeqCst);
            drop(Box::from_raw(self.0.cast::<Entry>()));
        }
    }
}

/// Where the handler runs, on a thread that has no such place: std gives one only to its own
/// threads, in a program whose `main` is Rust's.
struct SignalStack(Slot);

impl SignalStack {
    fn unless_present() -> Option<Self> {
        let mut stack = Self::current();
        if stack.ss_flags & libc::SS_DISABLE == 0 {
            return None;
        }
        let slot = Slot::new(MIN_SIZE).ok()?;
        stack.ss_sp = mapping::pointer(slot.guard().end);
        (stack.ss_size, stack.ss_flags) = (MIN_SIZE, 0);
        // SAFETY: the memory is the slot's, which is kept until the drop has withdrawn it.
        (unsafe { libc::sigaltstack(&stack, ptr::null_mut()) } == 0).then_some(Self(slot))
    }

    fn current() -> libc::stack_t {
        // SAFETY: zeros are a valid `stack_t`, and the call only fills it in.
        unsafe {
            let mut stack: libc::stack_t = mem::zeroed();
            libc::sigaltstack(ptr::null(), &mut stack);
            stack
        }
    }
}

impl Drop for SignalStack {
    fn drop(&mut self) {
        let mut stack = Self::current();
        if stack.ss_sp.addr() == self.0.guard().end {
            stack.ss_flags = libc::SS_DISABLE;
            // SAFETY: this only withdraws the stack.
            unsafe { libc::sigaltstack(&stack, ptr::null_mut()) };
        }
    }
}

fn install_handler() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // SAFETY: zeros are a valid `sigaction`, and the call only fills it in.
        let current = |signal| unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action);
            action
        };
        let previous = PREVIOUS.get_or_init(|| SIGNALS.map(current));
        for (signal, mut action) in SIGNALS.into_iter().zip(*previous) {
            // The mask and the other flags stay, as the previous handler counts on them.
            action.sa_sigaction = handle as Handler as libc::sighandler_t;
            action.sa_flags |= libc::SA_SIGINFO | libc::SA_ONSTACK;
            // SAFETY: `handle` takes no lock, does not allocate, and is of the type that
            // `SA_SIGINFO` calls for.
            unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
        }
    });
}

type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

/// # Safety
/// The arguments must be those of a signal handler.
unsafe extern "C" fn handle(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    let Some(previous) = PREVIOUS.get() else {
        return;
    };
    let previous = &previous[usize::from(signal != SIGNALS[0])];
    // SAFETY: the caller's promise.
    let (code, address) = unsafe { ((*info).si_code, (*info).si_addr().addr()) };
    // The codes of `kill` and its like are below this range on Linux, and above it on the BSDs.
    let is_fault = (1..0x10000).contains(&code);
    let is_overflow = is_fault && report_overflow(address);
    // SAFETY: the previous action is put back, or its handler is called as its flags say.
    unsafe {
        match previous.sa_sigaction {
            libc::SIG_IGN if !is_fault => {}
            // The instruction runs again on return, and faults as if this handler had never been.
            action if is_overflow || action == libc::SIG_DFL || action == libc::SIG_IGN => {
                libc::sigaction(signal, previous, ptr::null_mut());
                if !is_fault {
                    libc::raise(signal);
                }
            }
            action if previous.sa_flags & libc::SA_SIGINFO != 0 => {
                mem::transmute::<libc::sighandler_t, Handler>(action)(signal, info, context);
            }
            action => mem::transmute::<libc::sighandler_t, extern "C" fn(c_int)>(action)(signal),
        }
    }
}

/// Prints the message if `address` is in the guard of one of this thread's stacks.
fn report_overflow(address: usize) -> bool {
    let mut next = NEWEST.get();
    // SAFETY: an entry is freed only after it has left the list.
    while let Some(entry) = unsafe { next.as_ref() } {
        if entry.guard.contains(&address) {
            let _ = writeln!(
                RawStderr,
                "\ncoroutine `{}` has overflowed its stack of {} KiB: give it a larger `stack_size`",
                entry.name.get(),
                entry.size >> 10,
            );
            return true;
        }
        next = entry.older.get();
    }
    false
}

/// Standard error without its lock, which the code that overflowed may hold.
struct RawStderr;

impl Write for RawStderr {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the pointer and the length are those of `text`.
        unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
        Ok(())
    }
}
