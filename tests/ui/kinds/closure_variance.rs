// A body was checked to accept any lifetime. A supertype of it could return another future, which keeps the handle.
use coro::__private::{Closure, HandWritten};

fn generated<'a>(body: Closure<(), &'static (), (), ()>) -> Closure<(), &'a (), (), ()> {
    body
}

fn hand_written<'a>(body: HandWritten<&'static (), (), ()>) -> HandWritten<&'a (), (), ()> {
    body
}

fn main() {}
