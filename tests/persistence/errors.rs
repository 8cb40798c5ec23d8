//! What a `LoadError` says: its cause is there, and each fact is said once.

use crate::support::reversed;
use serde_json::{Value, json};
use std::error::Error;

#[coro::coroutine(yield = u32, serde)]
fn tally(total: u32) {
    yield_!(total);
}

fn edited(state: Value) -> Value {
    let mut save = serde_json::to_value(tally(1)).unwrap();
    save["state"] = state;
    save
}

#[test]
fn the_cause_is_the_source_and_nothing_is_said_twice() {
    let long = "é".repeat(40);
    for (save, fact) in [
        (json!(7), "integer `7`"),
        (edited(json!(7)), "integer `7`"),
        (edited(json!({"start": 7})), "integer `7`"),
        (edited(json!({"start": {"total": "seven"}})), "seven"),
        (edited(json!({"start": {"total": "seven"}})), "`total`"),
        (edited(json!({"start": {}})), "`total` is missing"),
        (edited(json!({"start": {"total": 1, "tip": 2}})), "`tip`"),
        (edited(json!({"pai\nd": {}})), "`pai\u{fffd}d`"),
        (edited(json!({long: {}})), "é…`"),
    ] {
        for text in [save.to_string(), reversed(&save)] {
            let error = coro::load(tally, &mut serde_json::Deserializer::from_str(&text));
            let error = error.unwrap_err();
            assert!(error.source().unwrap().is::<serde_json::Error>());
            let chain = format!("{:#}", anyhow::Error::from(error));
            let counts = ["`tally`", fact].map(|it| chain.matches(it).count());
            assert_eq!(counts, [1, 1], "{chain}");

            let own = coro::load_with(tally, || serde_json::from_str(&text)).unwrap_err();
            assert!(own.to_string().matches("`tally`").count() <= 1, "{own}");
        }
    }
}

#[test]
fn a_short_save_keeps_its_kind_of_error() {
    let bytes = postcard::to_allocvec(&tally(1 << 30)).unwrap();
    for end in 0..bytes.len() {
        let error = coro::load_with(tally, || postcard::from_bytes(&bytes[..end])).unwrap_err();
        assert_eq!(error, postcard::Error::DeserializeUnexpectedEnd);
    }
}
