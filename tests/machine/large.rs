//! Bodies so large that their enums are divided, or that they release their short-lived numbers.

use crate::allocator::allocations;
use crate::support::{Noisy, events, log, panic_message, tick};

macro_rules! bodies {
    ($($name:ident)*) => {
        const NAMES: &[&str] = &[$(stringify!($name)),*];

        #[coro::coroutine(yield = u64)]
        fn numbers(mut seed: u64) {
            let _guard = Noisy("guard");
            $(
                let $name = seed.wrapping_add(1);
                yield_!($name);
                seed = $name + 1;
            )*
            yield_!(seed);
        }

        #[coro::coroutine(yield = usize)]
        fn guards() {
            $(
                let $name = tick("+", Noisy(stringify!($name)));
                yield_!($name.0.len());
            )*
            log("end");
        }

        #[coro::coroutine(clone, yield = usize)]
        fn rounds(fatal: &'static str) {
            for round in 0..2 {
                $({
                    let $name = Noisy(stringify!($name));
                    if round == 0 || $name.0.ends_with('0') {
                        yield_!(round);
                    }
                    assert!($name.0 != fatal, "fatal");
                    drop($name);
                })*
            }
        }
    };
}

bodies! {
    p0 p1 p2 p3 p4 p5 p6 p7 p8 p9 q0 q1 q2 q3 q4 q5 q6 q7 q8 q9 r0 r1 r2 r3 r4 r5 r6 r7 r8 r9
    s0 s1 s2 s3 s4 s5 s6 s7 s8 s9 t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 u0 u1 u2 u3 u4 u5 u6 u7 u8 u9
}

fn drops<'a>(names: impl Iterator<Item = &'a &'a str>) -> String {
    Vec::from_iter(names.map(|it| format!("~{it}"))).join(" ")
}

#[test]
fn many_short_lived_numbers_need_no_allocation() {
    let mut co = numbers(0);
    let expected = (0..NAMES.len() as u64).map(|it| 2 * it + 1);
    let made = allocations(|| assert!(co.by_ref().take(NAMES.len()).eq(expected)));
    assert_eq!(
        (made, co.next(), events()),
        ((0, 0), Some(120), String::new())
    );
    assert_eq!((co.next(), events()), (None, "~guard".to_owned()));
}

#[test]
fn many_values_with_destructors_are_still_dropped_on_time() {
    assert_eq!(guards().count(), NAMES.len());
    let made = "+ ".repeat(NAMES.len());
    assert_eq!(events(), format!("{made}end {}", drops(NAMES.iter().rev())));
}

#[test]
fn a_divided_state_resumes_clones_and_drops_at_each_yield() {
    let all = Vec::from_iter(rounds(""));
    assert_eq!(all, [vec![0; 60], vec![1; 6]].concat());
    assert_eq!(events(), drops(NAMES.iter().chain(NAMES)));
    for taken in 1..=NAMES.len() {
        let mut co = rounds("");
        co.nth(taken - 1);
        let copy = co.clone();
        drop(co);
        assert_eq!(events(), drops(NAMES[..taken].iter()));
        assert_eq!(Vec::from_iter(copy), all[taken..]);
        events();
    }
}

#[test]
fn a_panic_in_a_divided_state_drops_each_value_once() {
    assert_eq!(panic_message(|| rounds("t5").count()), "fatal");
    assert_eq!(events(), drops(NAMES[..46].iter()));
}
