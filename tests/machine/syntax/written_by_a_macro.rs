//! A user's macro may assemble a coroutine from fragments, which keep their grouping and may yield.

use crate::support::*;

macro_rules! scaled {
    ($name:ident, $t:ty, $factor:expr, [$($item:expr),*]) => {
        #[coro::coroutine(yield = $t)]
        fn $name() {
            let mut sum: $t = Default::default();
            $(
                sum += $item;
                yield_!(sum * $factor);
            )*
        }
    };
}

macro_rules! asking {
    ($name:ident, $question:expr, $pattern:pat => $body:block) => {
        #[coro::coroutine(yield = i32)]
        fn $name(#[resume] _: i32) -> i32 {
            match yield_!(2 * $question) {
                $pattern => $body,
                other => other,
            }
        }
    };
}

scaled!(whole, u8, 1 + 1, [1, 2 + 3]);
scaled!(fractional, f32, 0.5, [1.0, 4.0]);
asking!(ask, yield_!(1) + 1, n @ 10.. => { yield_!(n) + n });

#[test]
fn works() {
    assert_eq!(whole().collect::<Vec<_>>(), [2, 12]);
    assert_eq!(fractional().collect::<Vec<_>>(), [0.5, 2.5]);
    feed(&mut ask(), [0, 2, 9]);
    expect("Y(1) Y(6) Done(9)");
    feed(&mut ask(), [0, 4, 11, 100]);
    expect("Y(1) Y(10) Y(11) Done(111)");
}
