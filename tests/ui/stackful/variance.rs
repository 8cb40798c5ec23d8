// Each of these would let a short borrow be taken for a `'static` one.
use coro::subcontinuation::Controller;
use coro::{Handle, Yielder};

fn yields_less<'y, 'a>(yielder: &'y Yielder<&'static str>) -> &'y Yielder<&'a str> {
    yielder
}

fn receives_more<'y, 'a>(yielder: &'y Yielder<(), &'a str>) -> &'y Yielder<(), &'static str> {
    yielder
}

fn handle<'a>(handle: Handle<(), &'static str>) -> Handle<(), &'a str> {
    handle
}

fn controller<'a>(controller: Controller<&'static str>) -> Controller<&'a str> {
    controller
}

fn main() {}
