//! Generic and unsafe methods, and pinned receivers.

trait Tr {
    #[coro::coroutine(yield = u8)]
    fn a(&self, n: u8);
    #[coro::coroutine(yield = u8)]
    fn b<T: Into<u8>>(&mut self, t: T)
    where
        Self: Sized,
    {
        yield_from!(self.a(t.into()));
    }
}

struct P<'a, T>(&'a [T]);

impl<'a, T: Copy + Into<u8>> Tr for P<'a, T> {
    #[coro::coroutine(yield = u8)]
    fn a(&self, n: u8) {
        for x in self.0 {
            yield_!((*x).into() + n)
        }
    }
}

impl<'a, T> P<'a, T> {
    #[coro::coroutine(yield = &'a T)]
    fn c(self: std::pin::Pin<&mut Self>) {
        for x in self.0 {
            yield_!(x)
        }
    }
    #[coro::coroutine(yield = u8)]
    unsafe fn u(p: *const u8) {
        yield_!(unsafe { *p });
    }
}

#[test]
fn works() {
    let mut p = P(&[1u8]);
    assert_eq!(p.b(1u8).sum::<u8>(), 2);
    assert_eq!(std::pin::Pin::new(&mut p).c().count(), 1);
    assert_eq!(unsafe { P::<u8>::u(&1) }.count(), 1);
}
