//! A save loads into the code that made it, however that is laid out, and into no other.

use crate::support::reversed;
use coro::LoadError;
use serde_json::{Value, json};

#[coro::coroutine(yield = u32, serde)]
fn steps(to: u32) {
    let double = |n: u32| n * 2;
    let first = u32::max(double(0), 1);
    for n in first..to {
        match n {
            0 => return,
            _ => yield_!(n),
        }
    }
}

fn suspended() -> impl serde::Serialize {
    let mut coroutine = steps(4);
    coroutine.next();
    coroutine
}

fn save() -> Value {
    serde_json::to_value(suspended()).unwrap()
}

#[test]
fn layout_comments_and_other_options_do_not_count() {
    /// Documented.
    #[rustfmt::skip]
    #[coro::coroutine(clone, serde, yield = u32)]
    pub fn steps(
        to: u32,
    ) {
        let double = |n: u32| { n*2 };
        // A comment.
        #[allow(unused)]
        let first = u32::max(
            double(0),
            1,
        );
        for n in first .. to {
            match n {
                0 => { return; }
                _ => { coro::yield_!(n) }
            }
        }
    }
    assert_eq!(Vec::from_iter(coro::load(steps, save()).unwrap()), [2, 3]);
}

#[test]
fn the_spelling_of_a_yield_does_not_count() {
    let keyword = || coro::generator!(serde, || yield 1 + 2);
    let call = || coro::generator!(serde, || yield_!(1 + 2));
    let save: Value = serde_json::to_value(keyword()).unwrap();
    assert_eq!(coro::load(call, save).unwrap().next(), Some(3));
}

/// For each format, whether `steps` with these pieces refuses the save as changed.
macro_rules! refuses {
    ($yielded:ty, $to:ty, $factor:literal) => {{
        #[coro::coroutine(yield = $yielded, serde)]
        fn steps(to: $to) {
            let double = |n: u32| n * $factor;
            let first = u32::max(double(0), 1);
            for n in first..to {
                match n {
                    0 => return,
                    _ => yield_!(n),
                }
            }
        }
        let bytes: Vec<u8> = postcard::to_allocvec(&suspended()).unwrap();
        let text: String = reversed(&save());
        [
            coro::load(steps, save()).map_err(|it| it.to_string()),
            coro::load(steps, &mut postcard::Deserializer::from_bytes(&bytes))
                .map_err(|it| it.to_string()),
            coro::load_with(steps, || serde_json::from_str(&text)).map_err(|it| it.to_string()),
        ]
        .map(|it| it.is_err_and(|it| it.contains("`steps`: its code has changed")))
    }};
}

#[test]
fn a_change_to_the_body_or_to_a_type_does() {
    type Other = u32;
    assert_eq!(refuses!(u32, u32, 2), [false; 3]);
    assert_eq!(refuses!(u32, u32, 3), [true; 3]);
    assert_eq!(refuses!(u32, Other, 2), [true; 3]);
    assert_eq!(refuses!(Other, u32, 2), [true; 3]);
}

#[test]
fn each_refusal_has_its_variant_and_names_the_coroutine() {
    let edited = |field: &str, value: Value| {
        let mut save: Value = save();
        save[field] = value;
        let error: LoadError<serde_json::Error> = coro::load(steps, save).unwrap_err();
        assert!(error.to_string().contains("`steps`"), "{error}");
        error
    };
    let error = edited("format", json!(2));
    assert!(matches!(error, LoadError::UnknownFormat { version: 2, .. }));
    let error = edited("coroutine", json!("stairs"));
    assert!(matches!(error, LoadError::Foreign { .. }));
    let error = edited("fingerprint", json!("0123456789abcdef"));
    assert!(matches!(error, LoadError::Changed { .. }));
    for (state, fault) in [
        (json!({"yield 2": {}}), "no such suspension point"),
        (json!({"yield 1": {}}), "`for 1` is missing"),
        (json!({"yield 1": {"n": 1}}), "unknown variable"),
        (json!({"complete": {}}), "does not match"),
        (
            json!({"complete": {}, "start": {}}),
            "two suspension points",
        ),
    ] {
        let error = edited("state", state);
        assert!(matches!(error, LoadError::Unreadable { .. }));
        assert!(error.to_string().contains(fault), "{error}");
    }
}

#[test]
fn nothing_may_be_said_twice() {
    let text: String = save().to_string();
    let range: &str = r#""for 1":{"end":4,"start":2}"#;
    for piece in [range, r#""format":1"#] {
        let twice: String = text.replace(piece, &format!("{piece},{piece}"));
        assert!(coro::load_with(steps, || serde_json::from_str(&twice)).is_err());
    }
}

#[test]
fn an_iterator_that_could_not_exist_is_refused() {
    #[coro::coroutine(serde)]
    fn paired() {
        for _ in (1..=9).step_by(2).zip([1, 2]) {
            yield_!();
        }
    }
    let mut coroutine = paired();
    coroutine.next();
    let loads = |iterator: Value| {
        let mut save: Value = serde_json::to_value(&coroutine).unwrap();
        save["state"]["yield 1"]["for 1"] = iterator;
        coro::load(paired, save).is_ok()
    };
    assert!(loads(json!([[2, 1, [2, 9, false]], [2]])));
    assert!(!loads(json!([[0, 1, [2, 9, false]], [2]])));
    assert!(!loads(json!([[2, 1, [2, 9, true]], [2]])));
    assert!(!loads(json!([[2, 1, [2, 9, false]], [1, 2, 3]])));
}
