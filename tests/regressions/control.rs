//! Branches, patterns and unreachable code.

use crate::support::{Noisy, expect, run};

#[test]
fn a_block_that_returns_before_its_yield_has_any_type() {
    #[coro::coroutine]
    fn body(stops: bool) -> i32 {
        let value: i32 = if stops {
            return 1;
            yield_!();
        } else {
            2
        };
        value + 1
    }
    run(body(true));
    run(body(false));
    expect("Done(1) Done(3)");
}

#[test]
fn an_unused_binding_behind_a_reference_is_not_held() {
    #[coro::coroutine]
    fn body(value: Option<Noisy>) {
        if let Some(_inner) = &value {
            yield_!();
        }
        if let Some(ref _inner) = value {
            yield_!();
        }
        drop(value);
    }
    run(body(Some(Noisy("a"))));
    expect("Y(()) Y(()) ~a Done(())");
}

#[test]
fn a_link_of_a_chain_moves_the_binding_of_an_earlier_one() {
    #[coro::coroutine]
    fn body(value: Option<Noisy>) {
        if let Some(first) = value
            && let Some(second) = Some(first)
        {
            yield_!();
            drop(second);
        }
    }
    run(body(Some(Noisy("a"))));
    expect("Y(()) ~a Done(())");
}

#[test]
fn a_receiver_without_mut_can_be_its_own_argument() {
    #[coro::coroutine(yield = bool)]
    fn body(text: String) {
        for _ in 0..2 {
            yield_!(text.starts_with(&text));
        }
    }
    assert_eq!(body("a".to_owned()).collect::<Vec<_>>(), [true, true]);
}

#[test]
fn a_variable_after_a_yield_may_get_its_type_after_the_next() {
    #[coro::coroutine(yield = usize)]
    fn body(is_long: bool) {
        let word = String::from("ab");
        if is_long {
            yield_!(0);
            let mut lengths = Vec::new();
            yield_!(word.len());
            lengths.push(1_u8);
            yield_!(lengths.len());
        } else {
            yield_!(word.len());
        }
    }
    assert_eq!(body(true).collect::<Vec<_>>(), [0, 2, 1]);
}

#[test]
fn a_borrowed_operand_changes_on_a_path_that_leaves() {
    #[coro::coroutine]
    fn body(mut n: i32, leaves: bool) -> String {
        format!("{} {}", n, {
            if leaves {
                n += 1;
                return n.to_string();
            }
            yield_!();
            7
        })
    }
    run(body(1, true));
    run(body(1, false));
    expect("Done(\"2\") Y(()) Done(\"1 7\")");
}
