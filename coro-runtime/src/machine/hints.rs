//! What an optimised step tells the optimiser. None of it is an instruction.

/// Marks the branch that calls it as unlikely.
#[cfg(has_cold_path)]
#[clippy::msrv = "1.95"]
#[inline(always)]
pub fn cold_path() {
    core::hint::cold_path();
}

/// Marks the branch that calls it as unlikely, in the way that works before Rust 1.95.
#[cfg(not(has_cold_path))]
#[cold]
#[inline]
pub fn cold_path() {}

/// From this size on, filling a state takes a call to `memset` or `memcpy`.
const FILLED_BY_A_CALL: usize = 256;

/// Follows the filling of `state` for a loop. The loop then reads it afresh, so no register has to
/// outlive the call, which every resume would have to save.
#[inline(always)]
pub fn filled<S>(_state: &S) {
    if size_of::<S>() > FILLED_BY_A_CALL {
        #[cfg(target_has_atomic = "ptr")]
        core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
    }
}

/// Keeps the test before it out of the jump table after it. `cold_path` would too, but it stops
/// calls from being inlined in what follows.
#[inline(always)]
pub fn test_separately() {
    core::hint::black_box(());
}
