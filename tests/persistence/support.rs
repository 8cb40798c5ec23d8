//! What the tests of saves share.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::cell::RefCell;
use std::fmt::Debug;

/// `value` as JSON, with the keys of every object in descending order.
pub fn reversed(value: &Value) -> String {
    let Value::Object(fields) = value else {
        return value.to_string();
    };
    let entry = |(key, value): (&String, &Value)| format!("{key:?}:{}", reversed(value));
    let entries: Vec<String> = fields.iter().rev().map(entry).collect();
    format!("{{{}}}", entries.join(","))
}

/// A copy of `coroutine` that has been through every format.
pub fn reload<C: Serialize + DeserializeOwned>(coroutine: &C) -> C {
    let copy: C = serde_json::from_str(&serde_json::to_string(coroutine).unwrap()).unwrap();
    let copy: C = postcard::from_bytes(&postcard::to_allocvec(&copy).unwrap()).unwrap();
    let copy: C = serde_json::from_value(serde_json::to_value(&copy).unwrap()).unwrap();
    serde_json::from_str(&reversed(&serde_json::to_value(&copy).unwrap())).unwrap()
}

/// Checks what `coroutine` yields when it is saved and loaded before every step, and at its end.
#[track_caller]
pub fn assert_yields<C, T>(mut coroutine: C, expected: impl IntoIterator<Item = T>)
where
    C: Iterator<Item: PartialEq<T> + Debug> + Serialize + DeserializeOwned,
    T: Debug,
{
    let step = || {
        coroutine = reload(&coroutine);
        coroutine.next()
    };
    let items: Vec<C::Item> = std::iter::from_fn(step).take(1000).collect();
    assert_eq!(items, Vec::from_iter(expected));
    assert!(reload(&coroutine).next().is_none());
}

/// The field `state` of the save.
pub fn state(coroutine: &impl Serialize) -> Value {
    serde_json::to_value(coroutine).unwrap()["state"].take()
}

/// The `state` after each yield.
pub fn states(mut coroutine: impl Iterator + Serialize) -> Value {
    std::iter::from_fn(|| coroutine.next().map(|_| state(&coroutine))).collect()
}

thread_local!(static DROPPED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// A value that notes when it is dropped.
#[derive(Clone, Serialize, Deserialize)]
pub struct Guard(pub u8);

impl Drop for Guard {
    fn drop(&mut self) {
        DROPPED.with_borrow_mut(|it| it.push(self.0));
    }
}

/// The guards that have been dropped since the last call.
pub fn dropped() -> Vec<u8> {
    DROPPED.take()
}
