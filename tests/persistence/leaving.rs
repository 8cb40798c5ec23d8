//! Yields from which control never goes round their loop again.

use crate::support::{Guard, assert_yields, dropped, reload};

/// Runs each body with `serde` and without, for every `stop`, and compares items and destructors.
macro_rules! as_without_serde {
    ($stop:ident; $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[coro::coroutine(yield = u8)]
            fn plain($stop: u8) $body
            #[coro::coroutine(yield = u8, serde)]
            fn saved($stop: u8) $body
            for stop in 0..8 {
                assert_yields(saved(stop), plain(stop));
                dropped();
                for steps in 0..8 {
                    assert_eq!(trace(saved(stop), steps), trace(plain(stop), steps));
                }
                let mut coroutine = saved(stop);
                coroutine.nth(usize::from(stop));
                assert!(reload(&coroutine).eq(coroutine));
                dropped();
            }
        }
    )*};
}

/// The item and the drops of each of `steps`, and the drops of abandoning `coroutine` there.
fn trace(mut coroutine: impl Iterator<Item = u8>, steps: usize) -> Vec<(Option<u8>, Vec<u8>)> {
    let mut trace = Vec::from_iter((0..steps).map(|_| (coroutine.next(), dropped())));
    drop(coroutine);
    trace.push((None, dropped()));
    trace
}

#[coro::coroutine(yield = u8, serde)]
fn pair(n: u8) {
    for m in [n, n + 1] {
        yield_!(m);
    }
}

as_without_serde! {
    stop;
    returns_or_breaks {
        let (_outer, mut seen) = (Guard(100), Vec::new());
        for n in Vec::from_iter(0..5) {
            let _inner = Guard(n);
            if n == stop {
                yield_!(50);
                if n % 2 == 0 {
                    return;
                }
                yield_!(seen.len() as u8);
                break;
            }
            seen.push(n);
            yield_!(n);
        }
        yield_!(seen.iter().sum());
    }
    leaves_two_loops {
        let _outer = Guard(100);
        'rows: for row in 0..3 {
            let _row = Guard(10 + row);
            for column in 0..2 {
                let _cell = Guard(column);
                match (row * 2 + column == stop, column) {
                    (true, 0) => {
                        yield_!(70);
                        continue 'rows;
                    }
                    (true, _) => {
                        yield_!(80 + row);
                        break 'rows;
                    }
                    _ => yield_!(column),
                }
            }
            yield_!(60);
        }
        yield_!(90);
    }
    ends_in_other_loops {
        let (_outer, mut total) = (Guard(100), 0);
        for n in 0..5 {
            let _inner = Guard(n);
            if n == stop {
                yield_from!(pair(total));
                for m in 0..3 {
                    let _last = Guard(20 + m);
                    if m == n {
                        yield_!(n);
                        return;
                    }
                    yield_!(m + total);
                }
                break;
            }
            total += n;
            yield_!(total);
        }
    }
    joins_a_path_that_does_not_yield {
        let mut n = 0;
        let last = loop {
            let guard = Guard(n);
            if n >= stop {
                if n % 2 == 0 {
                    yield_!(40);
                }
                let moved = guard;
                yield_!(moved.0);
                drop(moved);
                break n + 1;
            }
            n += 1;
            yield_!(n);
        };
        yield_!(last);
    }
    yields_what_it_has_borrowed {
        let items = vec![1, 2, 3];
        for index in 0..items.len() {
            let item = &items[index];
            if *item == stop {
                yield_!(*item + 10);
                break;
            }
            yield_!(*item);
        }
    }
}
