//! Named yields: what a save calls them, and that they mean nothing else in any kind of coroutine.

use crate::support::{assert_yields, states};
use serde_json::json;

#[test]
fn a_save_has_the_name_in_place_of_the_number() {
    #[coro::coroutine(yield = u8, serde)]
    fn child() {
        yield_!('inner 3);
    }
    #[coro::coroutine(yield = u8, serde)]
    fn points() {
        yield_!('walking 1);
        yield_!(2);
        yield_from!('waiting child());
        assert!(matches!(coro::yield_!('r#type 4), ()));
        yield_!('start 5);
        yield_!('complete 'label: { 6 });
    }
    let saves = states(points());
    let keys = (0..6).map(|it| saves[it].as_object().unwrap().keys().next().unwrap());
    let expected = [
        "walking",
        "yield 2",
        "waiting",
        "type",
        "'start",
        "'complete",
    ];
    assert_eq!(Vec::from_iter(keys), expected);
    assert_yields(points(), 1..=6);
}

#[test]
fn under_a_version_only_unnamed_yields_are_counted() {
    let points = coro::generator!(serde(version = 1), || {
        yield_!('first);
        yield_!();
    });
    assert_eq!(states(points), json!([{"first": {}}, {"yield 1": {}}]));
}

macro_rules! twice {
    ($name:lifetime, $value:expr) => {{
        yield_!($name $value);
        yield_!('again $value,);
        yield_from!('rest coro::generator!(|| yield 'first 5));
    }};
}

/// Gives 1 to 4, and with `twice!` also 9, 9 and 5.
macro_rules! named {
    ($(#[$attribute:meta])* $($qualifier:ident)*; $name:lifetime; $($more:tt)*) => {{
        $(#[$attribute])*
        $($qualifier)* run() {
            yield_!('first 1);
            yield_!($name [#[cfg(any())] 0, 2][0]);
            #[cfg(any())]
            yield_!('first 0);
            yield_!('label: loop { break 'label 3 });
            yield_from!('inner coro::generator!(|| yield 'first ::core::cmp::max(4, 0)));
            $($more)*
        }
        run()
    }};
}

const ALL: [u8; 7] = [1, 2, 3, 4, 9, 9, 5];

#[test]
#[allow(deprecated, reason = "the feature `warn-fallback` reports it")]
fn a_name_is_harmless_in_a_machine_and_its_fallback() {
    let machine = named!(#[coro::coroutine(yield = u8, machine)] fn; 'second;);
    assert_eq!(Vec::from_iter(machine), ALL[..4]);
    let boxed = named!(#[coro::coroutine(yield = u8, boxed)] fn; 'second;);
    assert_eq!(Vec::from_iter(boxed), ALL[..4]);
    let fallback = named!(#[coro::coroutine(yield = u8)] fn; 'second; twice!('name, 9));
    assert_eq!(Vec::from_iter(fallback), ALL);
}

#[test]
fn a_name_is_harmless_when_pinned() {
    let pinned = named!(#[coro::coroutine(yield = u8, pinned)] fn; 'second; twice!('name, 9));
    assert_eq!(Vec::from_iter(std::pin::pin!(pinned)), ALL);
}

#[cfg(feature = "stackful")]
#[test]
fn a_name_is_harmless_on_a_stack() {
    let stackful = named!(#[coro::coroutine(yield = u8, stackful)] fn; 'second; twice!('name, 9));
    assert_eq!(Vec::from_iter(stackful), ALL);
    let in_closure = coro::generator!(|| (1..3).for_each(|it| yield_!('each it)));
    assert_eq!(Vec::from_iter(in_closure), [1, 2]);
}

#[cfg(feature = "stream")]
#[test]
fn a_name_is_harmless_in_a_stream() {
    let stream = named!(#[coro::coroutine(yield = u8)] async fn; 'second; twice!('name, 9));
    let items = futures::executor::block_on_stream(Box::pin(stream));
    assert_eq!(Vec::from_iter(items), ALL);
}
