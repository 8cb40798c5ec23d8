//! A search that backtracks by cloning. The puzzle reads as if every guess were right.

use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, CoroutineState};

/// Yields a number of options, and is resumed with the one to take.
#[coro::coroutine(yield = usize, clone)]
fn queens(size: usize, #[resume] _: usize) -> Option<Vec<usize>> {
    let mut columns: Vec<usize> = Vec::new();
    for row in 0..size {
        let column: usize = yield_!(size);
        let attacks = |(other_row, &other): (usize, &usize)| {
            other == column || other.abs_diff(column) == row - other_row
        };
        if columns.iter().enumerate().any(attacks) {
            return None;
        }
        columns.push(column);
    }
    Some(columns)
}

/// Goes on from `step` with every option, each in a copy of `puzzle`.
fn search<T, C>(puzzle: &C, step: CoroutineState<usize, Option<T>>, solutions: &mut Vec<T>)
where
    C: Coroutine<usize, Yield = usize, Return = Option<T>> + Clone,
{
    match step {
        Complete(solution) => solutions.extend(solution),
        Yielded(options) => {
            for option in 0..options {
                let mut branch: C = puzzle.clone();
                let step = branch.resume(option);
                search(&branch, step, solutions);
            }
        }
    }
}

fn main() {
    let (mut puzzle, mut solutions) = (queens(8), Vec::new());
    let first_step = puzzle.resume(0);
    search(&puzzle, first_step, &mut solutions);
    println!("{} solutions", solutions.len());
    println!("the first is {:?}", solutions[0]);
}
