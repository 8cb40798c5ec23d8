//! `generator!`: its keyword, its inference and its captures.

use crate::support::*;
use coro::generator;
use std::pin::pin;

#[test]
fn the_keyword_takes_a_whole_expression_wherever_it_stands() {
    let mut co = generator!(|first: i32| {
        let sum = first + (yield first + 1);
        let last = yield yield sum * 2;
        match last {
            0 => "zero",
            _ => "other",
        }
    });
    feed(&mut co, [1, 10, 5, 0]);
    expect(r#"Y(2) Y(22) Y(5) Done("zero")"#);
}

#[test]
fn the_keyword_works_inside_macros() {
    let mut co = pin!(generator!(pinned, |_: u8| format!(
        "{}{}",
        yield 'a',
        yield 'b'
    )));
    feed(&mut co, [0, 1, 2]);
    expect(r#"Y('a') Y('b') Done("12")"#);
}

#[test]
fn an_endless_one_is_an_iterator_and_an_empty_one_needs_no_types() {
    let ones = generator!(|| loop {
        yield 1;
    });
    assert_eq!(ones.take(3).sum::<i32>(), 3);
    run(generator!(|| 5));
    expect("Done(5)");
}

#[test]
fn a_question_mark_yields_unless_the_body_has_a_value() {
    let words = ["1", "x", "2"];
    let yielding = generator!(pinned, || for word in words {
        yield Some(word.parse::<u8>().ok()?);
    });
    assert_eq!(yielding.into_iter().collect::<Vec<_>>(), [Some(1), None]);

    run(generator!(stackful, move || for word in words {
        yield Some(word.parse::<u8>().ok()?);
    }));
    expect("Y(Some(1)) Y(None) Done(())");

    run(generator!(boxed, pinned, || {
        for word in words {
            yield word.parse::<u8>().ok()?;
        }
        Some("all")
    }));
    expect("Y(1) Done(None)");
}

#[test]
fn a_state_machine_infers_what_its_question_mark_works_on() {
    let words = ["1", "x", "2"];
    run(generator!(|| for word in words {
        yield Some(word.parse::<u8>().ok()?);
    }));
    run(generator!(|| {
        for word in words {
            yield word.parse::<u8>().ok()?;
        }
        Some("all")
    }));
    expect("Y(Some(1)) Y(None) Done(()) Y(1) Done(None)");
}

#[test]
fn generators_nest_and_keep_their_own_kinds() {
    let outer: coro::Machine<_> = generator!(|| for n in 1..3 {
        let inner = generator!(move || (0..n).for_each(|m| yield m));
        yield inner.collect::<Vec<_>>();
    });
    assert_eq!(outer.collect::<Vec<_>>(), [vec![0], vec![0, 1]]);
}

#[test]
fn without_move_every_kind_borrows() {
    let (names, mut count) = (vec!["a".to_owned()], 0);
    let pinned = generator!(pinned, || for name in &names {
        count += 1;
        yield name;
    });
    assert!(pinned.into_iter().eq(&names));
    let stackful = generator!(|| names.iter().for_each(|name| {
        count += 10;
        yield name.len()
    }));
    assert_eq!(stackful.scoped(|co| co.count()), 1);
    assert_eq!(count, 11);
}

#[test]
fn with_move_every_kind_takes_a_variable_whole() {
    let pair = (Noisy("used"), Noisy("unused"));
    run(pin!(generator!(pinned, move || yield pair.0.0)));
    expect(r#"Y("used") ~used ~unused Done(())"#);

    let pair = (Noisy("used"), Noisy("unused"));
    run(generator!(stackful, move || {
        let local = (1, 2);
        yield format!("{}{}", pair.0.0, local.1)
    }));
    expect(r#"Y("used2") ~used ~unused Done(())"#);
}
