// Here coro is called `co`, and `coro` is another crate.


use std::pin::pin;
use std::task::{Context, Poll, Waker};

mod types {
    pub type Item = u32;
}

mod facade {
    pub use co as inner;
    pub use co::*;
}

#[co::coroutine(crate = co, yield = u32, clone, serde)]
fn saved(limit: u32) {
    for n in 0..limit {
        co::yield_!(n);
    }
}

#[facade::coroutine(yield = crate::types::Item, crate = facade)]
fn falls_back(text: String) {
    for word in text.split(' ') {
        facade::yield_!(word.len() as u32);
    }
    yield_from!(saved(1));
}

#[co::coroutine(yield = u32, crate = crate::facade::inner, pinned)]
fn configured() {
    #[cfg(all())]
    yield_!(1);
    #[cfg(any())]
    yield_!(2);
}

#[co::coroutine(yield = u32, crate = ::co, boxed)]
fn countdown(from: u32) {
    yield_!(from);
    if from > 0 {
        yield_from!(countdown(from - 1));
    }
}

#[co::coroutine(yield = u32, crate = co)]
fn on_a_stack() {
    (0..2).for_each(|n| yield_!(n));
}

#[co::coroutine(yield = u32, crate = co)]
fn endless() -> ! {
    loop {
        yield_from!(co::generator!(crate = co, || ::co::yield_!(7)));
    }
}

#[co::coroutine(yield = &'static str, crate = co)]
async fn names_the_other_crate() {
    let _: Option<&dyn ::coro::Stream<Item = ()>> = None;
    yield_!(stringify!(::coro::Stream));
}

macro_rules! once {
    ($value:expr) => {
        $crate::facade::generator!(crate = $crate::facade, || yield $value)
    };
}

macro_rules! through {
    ($path:path) => {
        co::generator!(crate = $path, || yield 4)
    };
}

fn main() {
    use co::{Coroutine, CoroutineState::Yielded};

    assert!(saved(2).clone().eq([0, 1]));
    assert!(falls_back("a bc".into()).eq([1, 2, 0]));
    assert!(pin!(configured()).eq([1]));
    assert!(countdown(2).eq([2, 1, 0]));
    assert!(on_a_stack().eq([0, 1]));
    assert!(matches!(endless().resume(()), Yielded(7)));
    assert!(once!(3).eq([3]));
    assert!(through!(facade::inner).eq([4]));

    let context = &mut Context::from_waker(Waker::noop());
    let Poll::Ready(Some(name)) = coro::Stream::poll_next(pin!(names_the_other_crate()), context)
    else {
        panic!("the stream has an item");
    };
    assert_eq!(name.replace(' ', ""), "::coro::Stream");
}
