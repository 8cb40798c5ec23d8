//! A variable that is not used again, and may have been moved, is still dropped on time.

use crate::support::{Noisy, expect, log, run, tick};

fn consume(_: Noisy) -> bool {
    true
}

#[test]
fn kept_through_a_loop_that_only_one_branch_runs() {
    #[coro::coroutine(yield = i32)]
    fn body(rounds: i32) {
        let a = Noisy("a");
        if rounds > 0 {
            for round in 0..rounds {
                yield_!(round);
            }
        } else {
            drop(a);
        }
        yield_!(9);
    }
    run(body(1));
    expect("Y(0) Y(9) ~a Done(())");
    run(body(0));
    expect("~a Y(9) Done(())");
}

#[test]
fn moved_on_the_right_of_a_lazy_operator() {
    #[coro::coroutine(yield = bool)]
    fn body(first: bool) {
        let (a, b) = (Noisy("a"), Noisy("b"));
        yield_!(first && consume(a));
        yield_!(first || consume(b));
    }
    run(body(true));
    expect("~a Y(true) Y(true) ~b Done(())");
    run(body(false));
    expect("Y(false) ~b Y(true) ~a Done(())");
}

#[test]
fn filled_again_in_a_loop_without_a_yield() {
    #[coro::coroutine]
    fn body(rounds: i32) {
        let mut a = Noisy("a");
        drop(a);
        for round in 0..rounds {
            a = Noisy("b");
            if round == 0 {
                continue;
            }
            a = Noisy("c");
        }
        yield_!();
    }
    run(body(0));
    expect("~a Y(()) Done(())");
    run(body(1));
    expect("~a Y(()) ~b Done(())");
    run(body(2));
    expect("~a ~b ~b Y(()) ~c Done(())");
}

#[test]
fn hidden_where_a_branch_leaves_it_unmoved() {
    #[coro::coroutine]
    fn body(other: Option<Noisy>) {
        let a = Noisy("a");
        match other {
            Some(a) => drop(a),
            None => drop(a),
        }
        yield_!();
    }
    run(body(Some(Noisy("b"))));
    expect("~b Y(()) ~a Done(())");
    run(body(None));
    expect("~a Y(()) Done(())");
}

#[test]
fn last_borrowed_by_a_closure() {
    #[coro::coroutine(yield = bool)]
    fn body() {
        let a = tick("made", Noisy("a"));
        yield_!([Noisy("b")].iter().any(|it| *it != a));
    }
    run(body());
    expect("made ~b Y(true) ~a Done(())");
}

#[test]
fn a_closure_that_one_branch_calls_lets_go_of_what_it_borrows() {
    #[coro::coroutine(yield = usize)]
    fn body(a: Noisy, is_skipped: bool) {
        let length = || a.0.len();
        if !is_skipped {
            yield_!(length());
        }
        yield_!(9);
        drop(a);
    }
    run(body(Noisy("a"), true));
    run(body(Noisy("b"), false));
    expect("Y(9) ~a Done(()) Y(1) Y(9) ~b Done(())");
}

#[test]
fn a_borrow_that_was_last_read_ends_there() {
    #[coro::coroutine(yield = usize)]
    fn body(mut numbers: Vec<i32>) {
        let first = numbers.first();
        assert_eq!(first, Some(&1));
        numbers.push(2);
        yield_!(numbers.len());
    }
    run(body(vec![1]));
    expect("Y(2) Done(())");
}

#[test]
fn a_temporary_that_a_let_keeps_alive_is_held() {
    #[coro::coroutine]
    fn body() {
        let _guard = &Noisy("guard");
        yield_!();
        log("end");
    }
    run(body());
    expect("Y(()) end ~guard Done(())");
}

#[test]
fn unreachable_code_in_a_loop_can_name_a_variable_in_its_slot() {
    #[coro::coroutine]
    #[allow(unreachable_code)]
    fn body(guard: Noisy) {
        log(format!("{guard:?}").len());
        loop {
            yield_!();
            continue;
            drop(guard);
        }
    }
    assert_eq!(body(Noisy("a")).take(2).count(), 2);
    expect("10 ~a");
}

#[test]
fn a_slot_that_does_not_keep_a_reference_does_not_prolong_its_borrow() {
    #[coro::coroutine]
    fn body(_held: Noisy) {
        let owner = Noisy("owner");
        let borrow = std::convert::identity(&owner);
        log(std::ptr::eq(&borrow, &borrow));
        drop(owner);
        yield_!();
    }
    run(body(Noisy("held")));
    expect("true ~owner Y(()) ~held Done(())");
}
