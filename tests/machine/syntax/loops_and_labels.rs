//! `break` and `continue` reach the loop they name, from loops with and without a yield.

#[coro::coroutine(yield = (i32, i32))]
fn grid() {
    'rows: for row in 0..5 {
        let mut column = 0;
        while column < 4 {
            column += 1;
            match (row, column) {
                (0, 2) => continue,
                (1, 2) => continue 'rows,
                (2, 3) => break,
                (3, 2) => break 'rows,
                _ => yield_!((row, column)),
            }
        }
        yield_!((row, -1));
    }
}

#[coro::coroutine(yield = u32)]
fn primes(limit: u32) {
    'candidates: for n in 2.. {
        for divisor in 2.. {
            if n > limit {
                break 'candidates;
            } else if divisor * divisor > n {
                break;
            } else if n % divisor == 0 {
                continue 'candidates;
            }
        }
        yield_!(n);
    }
    yield_!(0);
}

#[coro::coroutine(yield = i32)]
fn reused_label() {
    'again: for tens in [10, 20] {
        for ones in 1.. {
            yield_!(tens + ones);
            if ones == 2 {
                continue 'again;
            }
        }
    }
    'again: loop {
        loop {
            yield_!(0);
            break 'again;
        }
    }
}

#[test]
fn works() {
    let cells: Vec<_> = grid()
        .map(|(row, column)| format!("{row}:{column}"))
        .collect();
    assert_eq!(cells.join(" "), "0:1 0:3 0:4 0:-1 1:1 2:1 2:2 2:-1 3:1");
    assert_eq!(primes(12).collect::<Vec<_>>(), [2, 3, 5, 7, 11, 0]);
    assert_eq!(reused_label().collect::<Vec<_>>(), [11, 12, 21, 22, 0]);
}
