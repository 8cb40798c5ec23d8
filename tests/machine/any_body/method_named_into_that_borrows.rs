//! A method's name does not decide whether it consumes its receiver.

use crate::support::{Noisy, expect, run};

struct Lease(Noisy);

impl Lease {
    #[expect(clippy::wrong_self_convention)]
    fn into_length(&self) -> usize {
        self.0.0.len()
    }
}

#[coro::coroutine(yield = usize)]
fn measure() {
    let lease = Lease(Noisy("lease"));
    let length = lease.into_length();
    yield_!(length);
}

#[test]
fn works() {
    run(measure());
    expect("Y(5) ~lease Done(())");
}
