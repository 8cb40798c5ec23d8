//! A search tries every answer to each question by resuming clones of the suspended coroutine.
use coro::{Coroutine, CoroutineState};

#[coro::coroutine(yield = usize, clone)]
fn queens(size: usize, #[resume] _: usize) -> Option<Vec<usize>> {
    let mut placed: Vec<usize> = Vec::new();
    for row in 0..size {
        let column = yield_!(size);
        for (r, &c) in placed.iter().enumerate() {
            if c == column || c.abs_diff(column) == row - r {
                return None;
            }
        }
        placed.push(column);
    }
    Some(placed)
}

fn solutions<C, T>(mut co: C, answer: usize) -> Vec<T>
where
    C: Coroutine<usize, Yield = usize, Return = Option<T>> + Clone,
{
    match co.resume(answer) {
        CoroutineState::Yielded(choices) => (0..choices)
            .flat_map(|n| solutions(co.clone(), n))
            .collect(),
        CoroutineState::Complete(found) => found.into_iter().collect(),
    }
}

#[test]
fn runs() {
    assert_eq!(solutions(queens(3), 0).len(), 0);
    assert_eq!(solutions(queens(4), 0), [[1, 3, 0, 2], [2, 0, 3, 1]]);
    assert_eq!(solutions(queens(6), 0).len(), 4);
}
