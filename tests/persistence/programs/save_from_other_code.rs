//! A save loads into the same body however it is laid out, and is refused by a changed one.
use serde::de::DeserializeOwned;

mod released {
    #[coro::coroutine(yield = u32, serde)]
    pub fn count(to: u32) {
        for n in 0..to {
            yield_!(n);
        }
    }
}

mod commented {
    /// Counts up.
    #[coro::coroutine(yield = u32, serde)]
    pub fn count(to: u32) {
        // from zero

        for n in 0..to {
            yield_!(n);
        }
    }
}

mod changed {
    #[coro::coroutine(yield = u32, serde)]
    pub fn count(to: u32) {
        for n in 0..to {
            yield_!(100);
            yield_!(n);
        }
    }
}

fn load_as<C: DeserializeOwned>(_: C, save: &str) -> serde_json::Result<C> {
    serde_json::from_str(save)
}

#[test]
fn runs() {
    let mut co = released::count(3);
    co.next();
    let save = serde_json::to_string(&co).unwrap();
    assert_eq!(
        load_as(commented::count(0), &save)
            .unwrap()
            .collect::<Vec<_>>(),
        [1, 2]
    );
    let error = load_as(changed::count(0), &save).err().unwrap().to_string();
    assert!(error.contains("count"), "{error}");
    assert!(load_as(released::count(0), &save[..save.len() / 2]).is_err());
}
