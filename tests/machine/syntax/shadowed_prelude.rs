//! A coroutine works in a module that gives the prelude's names other meanings.

use crate::support::*;

#[allow(dead_code, unused_macros)]
mod odd {
    mod core {}
    mod std {}
    struct Result;
    struct Ok;
    struct Err;
    trait Iterator {}
    trait IntoIterator {}
    trait From {}
    fn drop() {}
    macro_rules! unreachable {
        () => {
            compile_error!("not the standard macro")
        };
    }

    #[derive(Debug)]
    pub enum Option {
        Some(i32, i32),
        None,
    }
    use self::Option::{None, Some};

    #[coro::coroutine(yield = Option)]
    pub fn pairs(last: ::std::result::Result<i32, u8>) -> ::std::result::Result<i32, u32> {
        for n in 0..2 {
            yield_!(Some(n, n + 1));
        }
        let last = last?;
        yield_!(None);
        ::std::result::Result::Ok(last)
    }
}

#[test]
fn works() {
    run(odd::pairs(Ok(5)));
    expect("Y(Some(0, 1)) Y(Some(1, 2)) Y(None) Done(Ok(5))");
    run(odd::pairs(Err(6)));
    expect("Y(Some(0, 1)) Y(Some(1, 2)) Done(Err(6))");
}
