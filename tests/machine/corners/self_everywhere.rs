//! `self` works in format strings, assertions, closures and nested generators.

use crate::support::feed;
use coro::Coroutine;
use coro::CoroutineState::Yielded;

#[derive(Debug, Default)]
struct P {
    pos: usize,
    items: Vec<u8>,
    log: String,
}

impl P {
    fn bump(&mut self) -> usize {
        self.pos += 1;
        self.pos
    }
    #[coro::coroutine(yield = String)]
    fn a(&mut self, #[resume] _: u8) {
        while self.pos < 2 {
            self.bump();
            assert!(self.pos > 0);
            self.items.push(yield_!(format!("{self:?}")));
            self.log += "x";
        }
    }
    #[coro::coroutine(yield = usize)]
    fn b(mut self: Box<Self>) -> Box<Self> {
        for _ in 0..2 {
            let f = |n| n + self.pos;
            yield_!(f(1));
            self.pos += 1;
        }
        self
    }
    #[coro::coroutine(yield = &mut u8)]
    fn c(&mut self) {
        for x in &mut self.items {
            yield_!(x);
        }
    }
    #[coro::coroutine(yield = usize)]
    fn d(&self) {
        fn inner(p: &P) -> usize {
            p.pos
        }
        struct L;
        impl L {
            fn g(&self) -> usize {
                let _ = self;
                1
            }
        }
        yield_!(inner(self) + L.g());
        yield_from!(coro::generator!(move || {
            yield self.pos;
        }));
    }
}

#[test]
fn works() {
    let mut p = P::default();
    feed(&mut p.a(), [0, 1, 2]);
    assert_eq!(p.items, [1, 2]);
    for x in p.c() {
        *x += 1
    }
    assert_eq!(p.d().collect::<Vec<_>>(), [3, 2]);
    let mut c = Box::new(p).b();
    assert!(matches!(c.resume(()), Yielded(3)));
}
