//! Pieces that a user's `macro_rules!` substitutes keep their grouping.

use crate::support::*;

macro_rules! assembled {
    ($name:ident [$($option:tt)*] $sum:expr, $negative:expr, $low:literal, $either:pat, $setup:stmt, $shown:ty) => {
        #[coro::coroutine(yield = i32, $($option)*)]
        fn $name(_: &$shown) {
            $setup;
            yield_!(2 * $sum);
            yield_!($negative.pow(2));
            yield_!(vec![$sum * 10][0]);
            let cast = $sum as i32;
            assert_eq!(stringify!($sum), "1 + 2");
            if let found @ $either = cast {
                yield_!(found);
            }
            if let $low..=0 = $negative {
                yield_!(i32::from(matches!(-1, $low..=0)));
            }
        }
    };
}

assembled!(machine [] 1 + 2, -3_i32, -5, 2 | 3, let _guard = Noisy("guard"), dyn Send + Sync);
assembled!(pinned [pinned] 1 + 2, -3_i32, -5, 2 | 3, let _guard = Noisy("guard"), dyn Send + Sync);

#[test]
fn expressions_patterns_statements_and_types_keep_their_precedence() {
    run(machine(&0));
    expect("Y(6) Y(9) Y(30) Y(3) Y(1) ~guard Done(())");
    run(std::pin::pin!(pinned(&0)));
    expect("Y(6) Y(9) Y(30) Y(3) Y(1) ~guard Done(())");
}
