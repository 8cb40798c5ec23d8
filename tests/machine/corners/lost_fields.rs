//! A struct that has certainly lost a field is held as the fields that are still used.

use super::taken_fields::{U, u};

#[coro::coroutine(yield = String)]
fn a(u: U) {
    yield_!(u.name);
    yield_!(u.email);
    yield_!(u.age.to_string());
}

#[test]
fn works() {
    assert_eq!(a(u()).collect::<Vec<_>>(), ["n", "e", "3"]);
}
