//! Parsers whose resume points an optimised build merges, each beside the same body as a future.

use coro::{Coroutine, CoroutineState};
use std::pin::pin;

/// Feeds both kinds every string of seven bytes below three.
macro_rules! agree {
    ($($name:ident |$byte:ident| $body:block)*) => {$(
        #[test]
        fn $name() {
            #[coro::coroutine(clone, yield = u64)]
            fn machine(#[resume] mut $byte: u8) $body
            #[coro::coroutine(pinned, yield = u64)]
            fn future(#[resume] mut $byte: u8) $body

            for digits in 0..3_u32.pow(7) {
                let (mut machine, mut future) = (machine(), pin!(future()));
                for byte in (0..7).map(|it| (digits / 3_u32.pow(it) % 3) as u8) {
                    let expected = future.resume(byte);
                    assert_eq!(machine.clone().resume(byte), expected);
                    assert_eq!(machine.resume(byte), expected);
                    if expected == CoroutineState::Complete(()) {
                        break;
                    }
                }
            }
        }
    )*};
}

agree! {
    a_yield_enters_the_next_loop |byte| {
        loop {
            let mut sum = 5_000_000_000;
            while byte != 0 {
                if byte == 1 {
                    byte = yield_!(1);
                    byte += 10;
                }
                sum += u64::from(byte);
                byte = yield_!(2);
            }
            byte = yield_!(sum);
        }
    }

    a_yield_enters_two_loops_with_what_it_holds |byte| {
        let mut frames: u64 = 0;
        'frames: loop {
            let mut rows: u64 = 7;
            loop {
                let mut cells: u64 = frames;
                while byte == 1 {
                    cells += 1;
                    byte = yield_!(cells + rows);
                }
                rows += cells;
                if byte == 0 {
                    break;
                }
                if rows > 12 {
                    break 'frames;
                }
                byte = yield_!(rows);
            }
            frames += 1;
            byte = yield_!(100 * frames);
        }
    }

    yields_that_hand_on_different_values_stay_apart |byte| {
        let mut last: u8 = 9;
        loop {
            let item = u64::from(byte * 10 + last);
            match byte {
                0 => byte = yield_!(item),
                1 => {
                    last = yield_!(item);
                    byte = 2;
                }
                _ => {
                    byte = yield_!(item);
                    last = byte;
                }
            }
        }
    }

    an_input_cannot_be_stored_before_it_arrives |byte| {
        loop {
            let first = byte;
            while byte != 0 {
                byte = yield_!(u64::from(first));
            }
            byte = yield_!(9);
        }
    }

    yields_meet_at_a_join |byte| {
        for round in 0..3 {
            let offset: u64 = round * 10;
            if byte == 0 {
                byte = yield_!(1);
            } else {
                byte = yield_!(2);
            }
            byte = yield_!(offset + u64::from(byte));
        }
    }
}
