//! An overflow names its coroutine, and every fault still reaches the handler that it did before.

use std::ffi::{c_int, c_void};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::{mem, ptr, thread};

use coro_runtime::stackful::Stackful;

use super::{KERNELS, Kernel, descend, on_each, started};

const MESSAGE: &str = "coroutine `bottomless` has overflowed its stack of 128 KiB: \
                       give it a larger `stack_size`";
/// The exit code of the test's own handlers.
const HANDLED: c_int = 42;

fn overflow_this_stack() {
    descend::<256>(usize::MAX, usize::MAX);
}

#[coro::coroutine(stack_size = 100 << 10)]
fn bottomless() {
    yield_!();
    overflow_this_stack();
}

/// Overflows a reused stack, in the middle of a list that other stacks have joined and left.
fn overflow() {
    let reserve = || Stackful::with_stack_size(128 << 10, |yielder, ()| yielder.suspend(()));
    let (older, _oldest) = (reserve(), started::<1>());
    assert_eq!(reserve().unwrap().count(), 1);
    let mut co = bottomless();
    co.next();
    let (newer, _newest) = (reserve(), started::<1>());
    drop((older, newer, reserve()));
    co.next();
}

fn outcome(action: impl FnOnce()) -> (ExitStatus, String) {
    let child = on_each(&[Kernel::Real], action).remove(0);
    (child.status, String::from_utf8(child.stderr).unwrap())
}

#[track_caller]
fn is_reported(action: impl FnOnce()) {
    let (status, said) = outcome(action);
    assert_eq!(said.matches(MESSAGE).count(), 1, "{said}");
    assert_eq!(status.signal(), Some(libc::SIGSEGV));
}

fn set_action(handler: libc::sighandler_t, flags: c_int) {
    // SAFETY: each caller's handler has the type that its flags call for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, flags);
        assert_eq!(libc::sigaction(libc::SIGSEGV, &action, ptr::null_mut()), 0);
    }
}

extern "C" fn exit(_: c_int) {
    // SAFETY: a handler may call it.
    unsafe { libc::_exit(HANDLED) }
}

/// Writes to a page that allows no access.
fn touch_a_protected_page() {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: the page is this function's own.
    unsafe {
        let page = libc::mmap(ptr::null_mut(), 1, libc::PROT_NONE, flags, -1, 0);
        page.cast::<u8>().write_volatile(1);
    }
}

#[test]
fn an_overflow_is_reported_whatever_the_guard() {
    for child in on_each(&KERNELS, overflow) {
        let said = String::from_utf8_lossy(&child.stderr);
        assert!(said.contains(MESSAGE), "{said}");
    }
}

#[test]
fn an_overflow_is_reported_on_a_second_thread() {
    is_reported(|| {
        let _here = started::<1>();
        thread::spawn(overflow).join().unwrap();
    });
}

#[test]
fn an_overflow_is_reported_on_a_thread_that_std_did_not_start() {
    extern "C" fn start(_: *mut c_void) -> *mut c_void {
        overflow();
        ptr::null_mut()
    }

    // SAFETY: `start` uses no argument, and the thread is joined once.
    is_reported(|| unsafe {
        let mut thread: libc::pthread_t = mem::zeroed();
        libc::pthread_create(&mut thread, ptr::null(), start, ptr::null_mut());
        libc::pthread_join(thread, ptr::null_mut());
    });
}

#[test]
fn an_overflow_names_the_inner_coroutine() {
    is_reported(|| {
        let mut outer = Stackful::new(|yielder, ()| {
            overflow();
            yielder.suspend(());
        });
        outer.next();
    });
}

#[test]
fn an_overflow_goes_on_to_the_users_handler() {
    let (status, said) = outcome(|| {
        set_action(exit as *const () as _, libc::SA_ONSTACK);
        overflow();
    });
    assert!(said.contains(MESSAGE), "{said}");
    assert_eq!(status.code(), Some(HANDLED));
}

#[test]
fn std_still_reports_the_overflow_of_a_thread() {
    let (status, said) = outcome(|| {
        let _coroutine = started::<1>();
        overflow_this_stack();
    });
    assert!(
        said.contains("fatal runtime error: stack overflow"),
        "{said}"
    );
    assert!(!said.contains("coroutine"), "{said}");
    assert_eq!(status.signal(), Some(libc::SIGABRT));
}

#[test]
fn another_fault_reaches_a_plain_handler() {
    let (status, said) = outcome(|| {
        set_action(exit as *const () as _, 0);
        let _coroutine = started::<1>();
        touch_a_protected_page();
    });
    assert_eq!((status.code(), &*said), (Some(HANDLED), ""));
}

#[test]
fn a_handler_can_repair_other_faults_and_an_overflow_is_still_reported() {
    unsafe extern "C" fn unprotect(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: the address is that of the page of `touch_a_protected_page`. In a guard it is not
        // the start of a page, so the call fails.
        unsafe {
            if libc::mprotect((*info).si_addr(), 1, libc::PROT_WRITE) != 0 {
                libc::signal(libc::SIGSEGV, libc::SIG_DFL);
            }
        }
    }

    is_reported(|| {
        set_action(
            unprotect as *const () as _,
            libc::SA_SIGINFO | libc::SA_ONSTACK,
        );
        let mut co = Stackful::new(|yielder, ()| {
            touch_a_protected_page();
            yielder.suspend(());
        });
        co.next();
        touch_a_protected_page();
        overflow();
    });
}

#[test]
fn with_no_handler_another_fault_is_fatal() {
    let (status, said) = outcome(|| {
        set_action(libc::SIG_DFL, 0);
        let _coroutine = started::<1>();
        touch_a_protected_page();
    });
    assert!(!said.contains("coroutine"), "{said}");
    assert_eq!(status.signal(), Some(libc::SIGSEGV));
}

#[test]
fn with_no_handler_a_signal_that_is_sent_is_fatal() {
    let (status, _) = outcome(|| {
        set_action(libc::SIG_DFL, 0);
        let _coroutine = started::<1>();
        // SAFETY: it has no preconditions.
        unsafe { libc::raise(libc::SIGSEGV) };
    });
    assert_eq!(status.signal(), Some(libc::SIGSEGV));
}
