//! Guards, the pool and refused memory, each in a process of its own and on three kinds of kernel.
//!
//! This binary defines `madvise` itself, to stand in for the kernels that it does not run on.
#![cfg(all(feature = "stackful", target_os = "linux", target_pointer_width = "64"))]

#[path = "../../tests/common/child.rs"]
mod child;
#[path = "stacks/signals.rs"]
mod signals;

use std::ffi::{c_int, c_void};
use std::hint::black_box;
use std::os::unix::process::ExitStatusExt;
use std::process::Output;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, ptr, thread};

use coro_runtime::stackful::{StackError, Stackful, Yielder};

const MADV_GUARD_INSTALL: c_int = 102;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kernel {
    Real,
    /// Before Linux 6.13.
    WithoutMarkers,
    /// An emulator, which accepts any advice and follows none.
    IgnoringAdvice,
}

const KERNELS: [Kernel; 3] = [Kernel::Real, Kernel::WithoutMarkers, Kernel::IgnoringAdvice];

static KERNEL: OnceLock<Kernel> = OnceLock::new();
static ADVICE_CALLS: AtomicUsize = AtomicUsize::new(0);

/// # Safety
/// As for the C function.
#[unsafe(no_mangle)]
unsafe extern "C" fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int {
    ADVICE_CALLS.fetch_add(1, Ordering::Relaxed);
    let advice: c_int = match KERNEL.get() {
        Some(Kernel::IgnoringAdvice) => return 0,
        Some(Kernel::WithoutMarkers) if advice == MADV_GUARD_INSTALL => -1,
        _ => advice,
    };
    // SAFETY: the caller's own request, or one that the kernel rejects as unknown.
    unsafe { libc::syscall(libc::SYS_madvise, start, length, advice) as c_int }
}

/// Runs the calling test again in one process for each kernel, where it runs `action` alone.
fn on_each(kernels: &[Kernel], action: impl FnOnce()) -> Vec<Output> {
    const CHOICE: &str = "CORO_TEST_KERNEL";
    if let Ok(index) = env::var(CHOICE) {
        KERNEL
            .set(kernels[index.parse::<usize>().unwrap()])
            .unwrap();
        limit(libc::RLIMIT_CORE as c_int, 0);
        action();
        std::process::exit(0);
    }
    let run = |index: usize| {
        child::this_test()
            .env(CHOICE, index.to_string())
            .output()
            .unwrap()
    };
    (0..kernels.len()).map(run).collect()
}

fn passes_on_each(kernels: &[Kernel], action: impl FnOnce()) {
    for (kernel, child) in kernels.iter().zip(on_each(kernels, action)) {
        assert!(
            child.status.success(),
            "{kernel:?}: {}",
            String::from_utf8_lossy(&child.stderr)
        );
    }
}

fn limit(resource: c_int, value: usize) {
    let limit = libc::rlimit {
        rlim_cur: value as _,
        rlim_max: value as _,
    };
    // SAFETY: the pointer is to a live `rlimit`.
    assert_eq!(unsafe { libc::setrlimit(resource as _, &limit) }, 0);
}

/// A figure of `/proc/self/status`, in bytes.
fn memory(field: &str) -> usize {
    let status: String = fs::read_to_string("/proc/self/status").unwrap();
    let line: &str = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<usize>()
        .unwrap()
        << 10
}

fn mappings() -> usize {
    fs::read_to_string("/proc/self/maps")
        .unwrap()
        .lines()
        .count()
}

/// A started coroutine that has written to `TOUCHED` bytes of its stack.
fn started<const TOUCHED: usize>() -> Result<impl Iterator<Item = ()>, StackError> {
    let mut co = Stackful::with_stack_size(256 << 10, |yielder, ()| {
        black_box(&mut [1_u8; TOUCHED]);
        yielder.suspend(());
    })?;
    co.next();
    Ok(co)
}

fn finish(all: Vec<impl Iterator<Item = ()>>) {
    all.into_iter().for_each(|co| assert_eq!(co.count(), 0));
}

/// Recurses in frames of `FRAME` bytes, and returns if it gets `distance` below `top`.
fn descend<const FRAME: usize>(top: usize, distance: usize) {
    let mut frame: [u8; FRAME] = [0; FRAME];
    if top - ptr::from_mut(black_box(&mut frame)).addr() < distance {
        descend::<FRAME>(top, distance);
    }
    black_box(&frame);
}

/// An overflow must fault before it gets anywhere, although writable stacks lie just below.
fn overflow_faults<const FRAME: usize>() {
    let children: Vec<Output> = on_each(&KERNELS, || {
        let _below: Vec<_> = (0..8).map(|_| started::<1>().unwrap()).collect();
        // These leave slots whose memory has been given back, and whose guards must have stayed.
        thread::spawn(|| finish((0..8).map(|_| started::<1>().unwrap()).collect()))
            .join()
            .unwrap();
        let mut co = Stackful::new(|yielder: &Yielder<()>, ()| {
            let top: usize = ptr::from_ref(yielder).addr();
            descend::<FRAME>(top, 128 << 10);
            println!("the stack is usable");
            descend::<FRAME>(top, 257 << 10);
            std::process::exit(0);
        });
        let _: Option<()> = co.next();
    });
    for (kernel, child) in KERNELS.iter().zip(children) {
        assert!(String::from_utf8_lossy(&child.stdout).contains("the stack is usable"));
        assert_eq!(child.status.signal(), Some(libc::SIGSEGV), "{kernel:?}");
    }
}

#[test]
fn an_overflow_hits_the_guard() {
    overflow_faults::<256>();
}

#[test]
fn a_frame_larger_than_the_guard_does_not_jump_it() {
    overflow_faults::<{ 50 << 10 }>();
}

fn real_kernel_has_markers() -> bool {
    // SAFETY: an empty range, so the kernel only checks that it knows the advice.
    unsafe { libc::syscall(libc::SYS_madvise, 0_usize, 0_usize, MADV_GUARD_INSTALL) == 0 }
}

#[test]
fn guards_cost_mappings_only_without_markers() {
    passes_on_each(&KERNELS, || {
        let before: usize = mappings();
        let mut all: Vec<_> = (0..4000).map(|_| started::<1>().ok()).collect();
        // Ending every other one must not split the mappings either.
        all.iter_mut().step_by(2).for_each(|co| *co = None);
        let added: usize = mappings() - before;
        if KERNEL.get() == Some(&Kernel::Real) && real_kernel_has_markers() {
            assert!(added < 100, "{added}");
        } else {
            assert!(added >= 4000, "{added}");
        }
    });
}

#[test]
fn running_out_of_mappings_is_an_error_that_names_the_limit() {
    let most: String = fs::read_to_string("/proc/sys/vm/max_map_count").unwrap();
    let most: usize = most.trim().parse().unwrap();
    if most > 2_000_000 {
        return eprintln!("skipped: this system allows {most} mappings");
    }
    passes_on_each(&[Kernel::WithoutMarkers], || {
        let reserve = || Stackful::with_stack_size(0, |_: &Yielder<()>, ()| ());
        let mut all: Vec<_> = Vec::with_capacity(most);
        let error: StackError = loop {
            assert!(all.len() < most, "the limit was never reached");
            match reserve() {
                Ok(co) => all.push(co),
                Err(error) => break error,
            }
        };
        assert!(all.len() > most / 3);
        drop(all);
        assert!(error.to_string().contains("vm.max_map_count"), "{error}");
        assert!(started::<1>().is_ok());
    });
}

#[test]
fn refused_memory_is_an_error_and_an_unstarted_coroutine_needs_none() {
    passes_on_each(&[Kernel::Real], || {
        limit(libc::RLIMIT_AS as c_int, memory("VmSize") + (8 << 20));
        let error: String = started::<1>().map(drop).unwrap_err().to_string();
        assert!(error.starts_with("no stack of 262144 bytes: the system refused the memory"));

        let mut co = Stackful::new(|_: &Yielder<()>, ()| ());
        let error: String = co.catch_resume(()).unwrap_err().to_string();
        assert!(
            error.contains("cannot start: no stack of 262144 bytes"),
            "{error}"
        );
    });
}

#[test]
fn a_pooled_stack_is_reused_with_no_system_call() {
    passes_on_each(&[Kernel::Real], || {
        finish(vec![started::<1>().unwrap()]);
        let before: usize = ADVICE_CALLS.load(Ordering::Relaxed);
        assert!(before > 0);
        (0..1000).for_each(|_| drop(started::<1>().unwrap()));
        assert_eq!(ADVICE_CALLS.load(Ordering::Relaxed), before);
    });
}

#[test]
fn the_pool_is_bounded_and_the_rest_goes_back() {
    passes_on_each(&[Kernel::Real, Kernel::WithoutMarkers], || {
        let (resident, reserved) = (memory("VmRSS"), memory("VmSize"));
        let all = (0..2000).map(|_| started::<{ 64 << 10 }>().unwrap());
        let (few, most): (Vec<_>, Vec<_>) = all.enumerate().partition(|(index, _)| index % 50 == 0);
        assert!(memory("VmRSS") > resident + (120 << 20));
        // Every slab still has a stack in use.
        drop(most);
        assert!(memory("VmRSS") < resident + (20 << 20));
        drop(few);
        // Stacks of another size push the scattered ones out of the pool.
        finish(vec![
            Stackful::with_stack_size(16 << 20, |_, ()| ()).unwrap(),
        ]);
        assert!(memory("VmSize") < reserved + (40 << 20));
    });
}

#[test]
fn slots_that_come_back_to_full_slabs_are_used_again() {
    passes_on_each(&[Kernel::Real], || {
        let mut all: Vec<_> = (0..2000).map(|_| started::<1>().ok()).collect();
        let reserved: usize = memory("VmSize");
        for step in [2, 3, 50] {
            all.iter_mut().step_by(step).for_each(|co| *co = None);
            (all.iter_mut().step_by(step)).for_each(|co| *co = started::<1>().ok());
        }
        assert!(all.iter().all(Option::is_some));
        assert!(memory("VmSize") < reserved + (4 << 20));
    });
}

#[test]
fn a_thread_gives_its_pool_back_when_it_ends() {
    passes_on_each(&[Kernel::Real], || {
        let resident: usize = memory("VmRSS");
        for _ in 0..10 {
            let work = || {
                finish(
                    (0..60)
                        .map(|_| started::<{ 64 << 10 }>().unwrap())
                        .collect(),
                )
            };
            thread::spawn(work).join().unwrap();
        }
        assert!(memory("VmRSS") < resident + (3 << 20));
    });
}
