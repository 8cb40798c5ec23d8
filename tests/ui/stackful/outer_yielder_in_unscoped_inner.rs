// The inner coroutine could be resumed while the outer one is not running.
use coro::{Handle, Stackful, Yielder};

fn main() {
    let _ =
        Stackful::new(|outer: &Yielder<u8>, ()| Handle::<()>::new(move |_, ()| outer.suspend(1)));
}
