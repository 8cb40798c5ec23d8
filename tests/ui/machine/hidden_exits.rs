#![allow(unused_macros)]

macro_rules! unless {
    ($condition:expr, $action:expr) => {
        if !$condition {
            $action
        }
    };
}

#[coro::coroutine(yield = u32, machine)]
fn break_in_the_arguments(ready: bool) {
    loop {
        yield_!(1);
        unless!(ready, break);
    }
}

#[coro::coroutine(yield = u32, machine)]
fn labelled_break(ready: bool) {
    'outer: loop {
        yield_!(1);
        for _ in 0..3 {
            unless!(ready, break 'outer);
        }
    }
}

#[coro::coroutine(yield = u32, machine)]
fn continue_in_a_rule(readings: Vec<Option<u32>>) {
    macro_rules! or_skip {
        ($value:expr) => {
            match $value {
                Some(value) => value,
                None => continue,
            }
        };
    }
    for reading in readings {
        yield_!(or_skip!(reading));
    }
}

#[coro::coroutine(yield = u32, machine)]
fn return_of_a_value(ready: bool) -> u32 {
    yield_!(1);
    unless!(ready, return 0);
    1
}

#[coro::coroutine(yield = u32, machine)]
fn return_of_a_success(ready: bool) -> Option<u32> {
    yield_!(1);
    unless!(ready, return Some(0));
    None
}

#[coro::coroutine(yield = u32, machine)]
fn yield_in_the_arguments(ready: bool) {
    unless!(ready, yield_!(1));
}

fn main() {}
