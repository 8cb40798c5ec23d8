//! Seeded property tests: a damaged save is an error, never a panic or a huge allocation.

use crate::allocator::allocated;
use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, Strategy, any, prop_assert, prop_assert_eq, proptest};
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde::Serialize;
use serde_json::{Value, json};

#[coro::coroutine(yield = usize, serde)]
fn letters(word: String) {
    for (index, byte) in word.into_bytes().into_iter().enumerate().step_by(2) {
        yield_!(index ^ usize::from(byte));
    }
}

#[coro::coroutine(yield = usize, serde)]
fn report(words: Vec<String>) {
    let (_title, mut lengths) = (String::from("kept"), Vec::new());
    for word in words {
        lengths.push(word.len());
        yield_from!(letters(word));
    }
    // These two have the same variables, so only `check` tells them apart.
    yield_!(lengths.len());
    yield_!(lengths.len());
    for (n, length) in [1, 2].into_iter().chain(3..=4).zip(lengths) {
        yield_!(n ^ length);
    }
}

/// serde reserves up to 1 MiB for each collection on the word of its length alone.
const MEMORY: usize = 4 << 20;

fn suspended() -> impl Strategy<Value = impl Serialize + std::fmt::Debug> {
    (vec("[a-z]{0,4}", 0..4), 0..12_usize).prop_map(|(words, steps)| {
        let mut coroutine = report(words);
        coroutine.by_ref().take(steps).for_each(drop);
        coroutine
    })
}

fn encoded(coroutine: &impl Serialize, is_json: bool) -> Vec<u8> {
    match is_json {
        true => serde_json::to_vec(coroutine).unwrap(),
        false => postcard::to_allocvec(coroutine).unwrap(),
    }
}

/// The save as JSON, if it loads. What loads must also run.
fn load(bytes: &[u8], is_json: bool) -> Option<Value> {
    let (loaded, memory) = allocated(|| match is_json {
        true => coro::load_with(report, || serde_json::from_slice(bytes)).ok(),
        false => coro::load_with(report, || postcard::from_bytes(bytes)).ok(),
    });
    assert!(memory <= MEMORY, "{memory} bytes");
    let coroutine = loaded?;
    let save: Value = serde_json::to_value(&coroutine).unwrap();
    coroutine.take(100).for_each(drop);
    Some(save)
}

/// A save without its variables' values, which any value of their types can replace.
fn frame(save: &Value) -> Value {
    let mut frame: Value = save.clone();
    for variables in frame["state"].as_object_mut().unwrap().values_mut() {
        for (name, value) in variables.as_object_mut().unwrap() {
            *value = match name.starts_with("yield_from") {
                true => self::frame(value),
                false => Value::Null,
            };
        }
    }
    frame
}

/// The JSON pointer of every key in `value`.
fn keys(value: &Value, path: &str) -> Vec<String> {
    let fields = value.as_object().into_iter().flatten();
    let below = fields.flat_map(|(key, value)| {
        let path: String = format!("{path}/{key}");
        keys(value, &path).into_iter().chain([path])
    });
    below.collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_intact_save_loads(coroutine in suspended(), is_json: bool) {
        let save: Value = serde_json::to_value(&coroutine).unwrap();
        prop_assert_eq!(load(&encoded(&coroutine, is_json), is_json), Some(save));
    }

    #[test]
    fn a_truncated_save_does_not(coroutine in suspended(), is_json: bool, end: Index) {
        let bytes: Vec<u8> = encoded(&coroutine, is_json);
        prop_assert!(load(&bytes[..end.index(bytes.len())], is_json).is_none());
    }

    #[test]
    fn noise_does_not(bytes in vec(any::<u8>(), 0..200), is_json: bool) {
        prop_assert!(load(&bytes, is_json).is_none());
    }

    #[test]
    fn a_foreign_save_does_not(word in "[a-z]{0,4}", is_json: bool) {
        prop_assert!(load(&encoded(&letters(word), is_json), is_json).is_none());
    }

    #[test]
    fn edited_bytes_never_move_the_coroutine(
        coroutine in suspended(),
        is_json: bool,
        edits in vec((any::<Index>(), 1..8_u8, 0..6_u8), 1..3),
    ) {
        let mut bytes: Vec<u8> = encoded(&coroutine, is_json);
        for (at, bits, shift) in edits {
            *at.get_mut(&mut bytes) ^= bits << shift;
        }
        if let Some(loaded) = load(&bytes, is_json) {
            prop_assert_eq!(frame(&loaded), frame(&serde_json::to_value(&coroutine).unwrap()));
        }
    }

    #[test]
    fn a_huge_length_allocates_little(coroutine in suspended(), at: Index, size in 3..9_usize) {
        let mut bytes: Vec<u8> = encoded(&coroutine, false);
        let at: usize = at.index(bytes.len());
        bytes.splice(at..=at, std::iter::repeat_n(0xff, size).chain([0x01]));
        if let Some(loaded) = load(&bytes, false) {
            prop_assert_eq!(frame(&loaded), frame(&serde_json::to_value(&coroutine).unwrap()));
        }
    }

    #[test]
    fn a_removed_renamed_or_retyped_key_is_an_error(
        coroutine in suspended(),
        key: Index,
        name in select(&["yield 1", "yield 2", "yield 3", "start", "complete", "word", "x"][..]),
        edit in 0..3,
    ) {
        let original: Value = serde_json::to_value(&coroutine).unwrap();
        let (mut save, keys): (Value, Vec<String>) = (original.clone(), keys(&original, ""));
        let (parent, key): (&str, &str) = key.get(&keys).rsplit_once('/').unwrap();
        let fields = save.pointer_mut(parent).and_then(Value::as_object_mut).unwrap();
        let value: Value = fields.remove(key).unwrap();
        match edit {
            0 => fields.insert(name.to_owned(), value),
            1 => fields.insert(key.to_owned(), json!(true)),
            _ => None,
        };
        prop_assert_eq!(load(&encoded(&save, true), true).is_some(), save == original);
    }
}
