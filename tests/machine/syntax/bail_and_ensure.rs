//! The `return` hidden in `bail!` and `ensure!` completes the coroutine with that error.

use anyhow::{Context, bail, ensure};
use coro::{Coroutine, CoroutineState};

#[coro::coroutine(yield = i32)]
fn total(words: &[&str], limit: i32) -> anyhow::Result<i32> {
    ensure!(!words.is_empty(), "no words");
    let mut sum = 0;
    for word in words {
        let n: i32 = word.parse().with_context(|| format!("bad word {word}"))?;
        yield_!(n);
        if n < 0 {
            bail!("{n} is negative");
        }
        sum += n;
        anyhow::ensure!(sum <= limit, "{sum} is over {limit}");
    }
    Ok(sum)
}

fn outcome(words: &[&str]) -> String {
    let (mut co, mut seen) = (total(words, 10), vec![]);
    loop {
        match co.resume(()) {
            CoroutineState::Yielded(n) => seen.push(n),
            CoroutineState::Complete(Ok(sum)) => return format!("{seen:?} = {sum}"),
            CoroutineState::Complete(Err(error)) => return format!("{seen:?} {error}"),
        }
    }
}

#[test]
fn works() {
    assert_eq!(outcome(&["1", "2"]), "[1, 2] = 3");
    assert_eq!(outcome(&[]), "[] no words");
    assert_eq!(outcome(&["1", "x"]), "[1] bad word x");
    assert_eq!(outcome(&["-4", "1"]), "[-4] -4 is negative");
    assert_eq!(outcome(&["6", "7", "8"]), "[6, 7] 13 is over 10");
}
