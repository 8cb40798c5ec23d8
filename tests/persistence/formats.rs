//! What saves without an error loads, in JSON, postcard and TOML.

use crate::support::{Guard, dropped};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Checks what `coroutine` yields when it goes through each format before every step.
#[track_caller]
fn assert_survives<C>(mut coroutine: C, expected: &[u32])
where
    C: Iterator<Item = u32> + Serialize + DeserializeOwned,
{
    let step = || {
        coroutine = toml::from_str(&toml::to_string(&coroutine).unwrap()).unwrap();
        coroutine = (toml::Value::try_from(&coroutine).unwrap().try_into()).unwrap();
        coroutine = crate::support::reload(&coroutine);
        coroutine.next()
    };
    assert_eq!(Vec::from_iter(std::iter::from_fn(step)), expected);
}

#[derive(Serialize, Deserialize)]
struct Wrapped(Option<u32>);

macro_rules! in_both_formats {
    ($expected:expr, $($body:tt)*) => {{
        #[coro::coroutine(yield = u32, serde)]
        fn first(_unused: Option<u32>) { $($body)* }
        #[coro::coroutine(yield = u32, serde(version = 1))]
        fn second(_unused: Option<u32>) { $($body)* }
        assert_survives(first(None), &$expected);
        assert_survives(second(None), &$expected);
    }};
}

#[test]
fn a_held_none_loads() {
    in_both_formats! {
        [0, 9, 1, 0, 7],
        let (mut last, wrapped, boxed) = (None, Wrapped(None), Box::new(None));
        let (_empty, _full): (Option<Guard>, _) = (None, Some(Guard(1)));
        for n in 0..2 {
            yield_!(n);
            yield_!(last.unwrap_or(9));
            last = Some(n);
        }
        yield_!(wrapped.0.or(*boxed).unwrap_or(7));
    }
}

#[test]
fn a_chain_with_a_spent_half_loads() {
    in_both_formats! {
        [0, 1, 5, 6, 6, 5, 1, 0],
        for n in (0..2).chain(vec![5, 6]) {
            yield_!(n);
        }
        for n in (0..2).chain([5, 6]).rev() {
            yield_!(n);
        }
    }
}

#[test]
fn a_delegate_with_a_none_loads() {
    #[coro::coroutine(yield = u32, serde)]
    fn child(last: Option<u32>) {
        yield_!(1);
        yield_!(last.unwrap_or(2));
    }
    in_both_formats!([1, 2], yield_from!(child(None)));
}

#[test]
fn what_toml_cannot_hold_fails_to_save() {
    #[coro::coroutine(yield = usize, serde)]
    fn gaps(items: Option<Vec<Option<u8>>>) {
        yield_!(items.map_or(0, |it| it.len()));
    }
    let coroutine = gaps(Some(vec![Some(1), None]));
    assert!(toml::to_string(&coroutine).is_err());
    assert!(toml::Value::try_from(&coroutine).is_err());
}

#[test]
fn a_moved_option_is_not_made_again() {
    #[derive(Serialize, Deserialize)]
    struct Armed(Option<u8>);
    impl Drop for Armed {
        fn drop(&mut self) {
            drop(Guard(0));
        }
    }
    #[coro::coroutine(serde)]
    fn disarm(is_early: bool) {
        let armed = Armed(Some(1));
        if is_early {
            drop(armed);
        }
        yield_!();
    }
    let mut running = disarm(true);
    running.next();
    dropped();
    let save = toml::to_string(&running).unwrap();
    drop(coro::load_with(disarm, || toml::from_str(&save)).unwrap());
    assert!(dropped().is_empty());
}

#[test]
fn json_keeps_every_float() {
    #[coro::coroutine(yield = f64, serde)]
    fn hold(value: f64) {
        yield_!(value);
    }
    for value in (1..=1000).map(|it| f64::from(it).sqrt() / 7.0) {
        let save = serde_json::to_string(&hold(value)).unwrap();
        let mut loaded = coro::load_with(hold, || serde_json::from_str(&save)).unwrap();
        assert_eq!(loaded.next().map(f64::to_bits), Some(value.to_bits()));
    }
}
