use coro::{Stackful, Yielder};

fn main() {
    let mut kept: Option<&Yielder<u8>> = None;
    Stackful::new(|yielder, ()| kept = Some(yielder)).scoped(|co| co.next());
    kept.unwrap().suspend(1);
}
