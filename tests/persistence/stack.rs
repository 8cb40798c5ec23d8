//! Loading takes a small multiple of the state's size in stack, even in a debug build.

use serde::Serialize;
use serde::de::DeserializeOwned;

const LENGTH: usize = 32 * 1024;

/// Loads `coroutine` after one step, on a stack of `multiple` times its size. Too little aborts the tests.
fn load_within<C>(multiple: usize, mut coroutine: C)
where
    C: Iterator<Item = u8> + Serialize + DeserializeOwned,
{
    coroutine.next();
    let text = serde_json::to_string(&coroutine).unwrap();
    let bytes = postcard::to_allocvec(&coroutine).unwrap();
    let load = || {
        let json = || serde_json::from_str::<C>(&text).is_ok();
        let postcard = || postcard::from_bytes::<C>(&bytes).is_ok();
        json() && postcard()
    };
    let thread = std::thread::Builder::new().stack_size(multiple * size_of::<C>());
    std::thread::scope(|scope| assert!(thread.spawn_scoped(scope, load).unwrap().join().unwrap()));
}

#[coro::coroutine(yield = u8, serde)]
fn cells(a: u8, b: u8, c: u8, d: u8) {
    let cells = [1; LENGTH];
    yield_!(0);
    yield_!(a);
    yield_!(b);
    yield_!(c);
    for n in 0..d {
        yield_!(cells[usize::from(n)]);
    }
}

#[test]
fn an_array() {
    load_within(20, cells(1, 2, 3, 4));
}

#[test]
fn a_grid() {
    #[coro::coroutine(yield = u8, serde(version = 1))]
    fn grid() {
        let rows = [[1; LENGTH / 128]; 128];
        yield_!(0);
        yield_!(rows[5][5]);
    }
    load_within(20, grid());
}

#[test]
fn a_loop_over_an_array() {
    #[coro::coroutine(yield = u8, serde)]
    fn each() {
        for (_, cell) in [1; LENGTH].into_iter().enumerate() {
            yield_!(cell);
        }
    }
    load_within(24, each());
}

#[test]
fn a_delegate() {
    #[coro::coroutine(yield = u8, serde)]
    fn parent() {
        yield_from!(cells(1, 2, 3, 4));
    }
    load_within(24, parent());
}

#[test]
fn a_coroutine_with_a_length() {
    #[coro::coroutine(yield = u8, serde, len = 2)]
    fn counted() {
        let cells = [1; LENGTH];
        yield_!(0);
        yield_!(cells[5]);
    }
    load_within(24, counted());
}

#[test]
fn a_recursive_coroutine() {
    #[coro::coroutine(yield = u8, serde)]
    fn deep(depth: u8) {
        let cells = [depth; LENGTH];
        if depth > 0 {
            yield_from!(deep(depth - 1));
        }
        yield_!(0);
        yield_!(cells[5]);
    }
    load_within(24, deep(1));
}
