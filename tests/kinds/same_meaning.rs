//! The kinds that leave the body to rustc mean exactly what a plain function does.

macro_rules! suite {
    ($module:ident, $start:path, $($option:tt)*) => {
        mod $module {
            use crate::support::*;
            use coro::{Coroutine, Status};
            use std::num::ParseIntError;

            struct Owner(Noisy);

            impl Owner {
                #[coro::coroutine(yield = u8, $($option)*)]
                fn parameters(
                    mut self,
                    _first: Noisy,
                    #[resume] _: Noisy,
                    (_, _right): (Noisy, Noisy),
                    _: Noisy,
                ) -> usize {
                    let _local = Noisy("local");
                    yield_!(1);
                    self.0.rename("self");
                    Noisy("tail").0.len()
                }

                fn plain(mut self, _first: Noisy, _: Noisy, (_, _right): (Noisy, Noisy), _: Noisy) -> usize {
                    let _local = Noisy("local");
                    self.0.rename("self");
                    Noisy("tail").0.len()
                }
            }

            fn pair() -> (Noisy, Noisy) {
                (Noisy("left"), Noisy("right"))
            }

            #[test]
            fn parameters_are_dropped_as_a_function_drops_them() {
                let start = || $start(Owner(Noisy("owner")).parameters(Noisy("first"), pair(), Noisy("last")));
                Owner(Noisy("owner")).plain(Noisy("first"), Noisy("input"), pair(), Noisy("last"));
                let plain: String = events();
                feed(&mut start(), ["input", "next"].map(Noisy));
                expect(&format!("Y(1) ~next {plain} Done(4)"));

                feed(&mut start(), [Noisy("input")]);
                expect("Y(1) ~local ~last ~right ~left ~input ~first ~owner");
                drop(start());
                expect("~last ~left ~right ~first ~owner");
            }

            #[coro::coroutine(yield = Result<u8, ParseIntError>, $($option)*)]
            fn numbers(text: &'static str, _argument: Noisy) {
                let _local = Noisy("local");
                let mut words = text.split(' ');
                loop {
                    let Some(word) = words.next() else { return };
                    if word == "last" {
                        return yield_!(Ok(0));
                    }
                    yield_!(Ok(word.parse::<u8>()?));
                }
            }

            #[test]
            fn an_error_is_yielded_after_the_drops_and_before_the_end() {
                let mut co = $start(numbers("1 x 3", Noisy("argument")));
                feed(&mut co, [(); 2]);
                expect("Y(Ok(1)) ~local ~argument Y(Err(ParseIntError { kind: InvalidDigit }))");
                assert_eq!(co.status(), Status::Suspended);
                run(&mut co);
                expect("Done(())");
                assert_eq!(co.status(), Status::Complete);

                run($start(numbers("1", Noisy("argument"))));
                expect("Y(Ok(1)) ~local ~argument Done(())");
                run($start(numbers("last 2", Noisy("argument"))));
                expect("Y(Ok(0)) ~local ~argument Done(())");
            }

            #[coro::coroutine(yield = anyhow::Result<u8>, $($option)*)]
            fn checked(n: u8) {
                yield_!(Ok(n));
                anyhow::ensure!(n < 10, "too large");
            }

            #[test]
            fn a_hidden_return_of_an_error_is_yielded_too() {
                let show = |n| $start(checked(n)).map(|it| it.map_err(|e| e.to_string())).collect::<Vec<_>>();
                assert_eq!(show(1), [Ok(1)]);
                assert_eq!(show(10), [Ok(10), Err("too large".to_owned())]);
            }

            macro_rules! twice {
                ($value:expr) => {
                    yield_!($value) + yield_!($value)
                };
            }

            #[coro::coroutine(yield = Box<dyn std::fmt::Debug>, $($option)*)]
            fn operands(#[resume] first: i32) -> Box<dyn std::fmt::Debug> {
                let nested = yield_!(Box::new(yield_!(Box::new(first))));
                yield_!(Box::new(Noisy("temporary").0));
                Box::new(nested + twice!(Box::new("again")))
            }

            #[test]
            fn a_yield_is_a_call_that_macros_may_write() {
                feed(&mut $start(operands()), [1, 2, 3, 0, 40, 500]);
                expect(r#"Y(1) Y(2) Y("temporary") ~temporary Y("again") Y("again") Done(543)"#);
            }

            #[coro::coroutine(yield = u8, $($option)*)]
            fn forever() -> ! {
                loop {
                    yield_!(1);
                }
            }

            #[coro::coroutine(yield = u8, $($option)*)]
            fn endless() -> std::convert::Infallible {
                loop {
                    yield_!(0);
                    yield_from!(coro::generator!(pinned, || yield 2));
                }
            }

            #[coro::coroutine($($option)*)]
            fn either(early: bool) -> &'static [u8] {
                if early {
                    return &[1];
                }
                &[2, 3]
            }

            #[test]
            fn results_are_coerced_and_may_be_impossible() {
                feed(&mut $start(forever()), [()]);
                run($start(either(true)));
                run($start(either(false)));
                feed(&mut $start(endless()), [(); 2]);
                expect("Y(1) Done([1]) Done([2, 3]) Y(0) Y(2)");
            }

            #[coro::coroutine($($option)*)]
            fn lighthouse(fail: bool) {
                let _local = Noisy("local");
                yield_!();
                assert!(!fail, "broken");
            }

            #[test]
            fn a_late_resume_names_the_coroutine_and_the_cause() {
                let mut co = $start(lighthouse(false));
                assert_eq!([co.next(), co.next(), co.next()], [Some(()), None, None]);
                assert_eq!(panic_message(|| co.resume(())), "coroutine `lighthouse` resumed after it completed");

                let mut co = $start(lighthouse(true));
                co.next();
                assert_eq!(panic_message(|| co.resume(())), "broken");
                assert_eq!(co.status(), Status::Panicked);
                expect("~local ~local");
                assert_eq!(panic_message(|| co.next()), "coroutine `lighthouse` resumed after it panicked");
            }
        }
    };
}

suite!(pinned, Box::pin, pinned);
suite!(stackful, std::convert::identity, stackful);
suite!(boxed_pinned, std::convert::identity, boxed, pinned);
suite!(boxed_stackful, std::convert::identity, boxed('static), stack_size = 128 * 1024);
