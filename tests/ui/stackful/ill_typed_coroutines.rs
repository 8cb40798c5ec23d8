// Programs that the type system of "Typing Coroutines" rejects.
use coro::{Current, Handle};

// T-YIE: the yields of one coroutine have one type, and so do its inputs.
fn yields(current: &Current<u8, u8>) {
    current.suspend(true);
    let _: bool = current.suspend(1);
}

// T-RES: the argument has the coroutine's input type.
fn resumes(co: &Handle<u8, u8>) {
    let _ = co.try_resume(true);
}

// T-TRA: the target yields and returns what the source does, and gets its own input type.
fn transfers(
    current: &Current<u8, u8, u8>,
    a: &Handle<bool, u8, u8>,
    b: &Handle<u8, u8, bool>,
    c: &Handle<u8, char, u8>,
) {
    let _ = current.transfer(a, 1);
    let _ = current.transfer(b, 1);
    let _ = current.transfer(c, true);
}

// T-CREATE: the body returns the coroutine's return type.
fn creates() -> Handle<u8, u8, u8> {
    Handle::new(|_, _| true)
}

// T-PROG: the main program is no coroutine, so it has nothing to yield with.
fn main() {
    coro::Yielder::suspend(1);
}
