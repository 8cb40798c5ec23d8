//! A macro's own variable and its caller's variable of the same name stay two variables.

macro_rules! with_name {
    ($function:ident, $name:ident) => {
        #[coro::coroutine(yield = i32)]
        fn $function() {
            let n = 1;
            let $name = 20;
            yield_!(0);
            yield_!(n);
            yield_!($name);
            yield_!(n + $name);
        }
    };
}

with_name!(same, n);
with_name!(different, m);

#[test]
fn works() {
    assert_eq!(same().collect::<Vec<_>>(), [0, 1, 20, 21]);
    assert_eq!(different().collect::<Vec<_>>(), [0, 1, 20, 21]);
}
