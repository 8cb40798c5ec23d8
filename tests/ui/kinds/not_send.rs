use std::rc::Rc;

#[coro::coroutine(boxed(Send), pinned)]
fn holds_an_rc(shared: Rc<u8>) {
    yield_!();
    drop(shared);
}

fn main() {}
