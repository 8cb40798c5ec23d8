//! A body with more joins than fit in one nest of blocks still resumes at the right place.

macro_rules! divisors {
    ($name:ident, $rounds:expr, $($divisor:literal)*) => {
        #[coro::coroutine(yield = String)]
        fn $name(mut number: u32, prefix: String) {
            let mut rounds = $rounds;
            while rounds > 0 {
                $(
                    if number.is_multiple_of($divisor) {
                        yield_!(format!("{prefix}{}", $divisor));
                    }
                )*
                for _ in 0..1 {
                    yield_!("end".to_owned());
                }
                rounds -= 1;
                number += 1;
            }
        }
    };
}

divisors!(divisors, 2, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60);

#[test]
fn works() {
    let found: Vec<String> = divisors(58, "/".to_owned()).collect();
    assert_eq!(found.join(" "), "/1 /2 /29 /58 end /1 /59 end");
}
