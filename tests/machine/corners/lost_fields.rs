//! A struct that has certainly lost a field is held as the fields that are still used.

struct U {
    name: String,
    email: String,
    age: u32,
}
fn u() -> U {
    U {
        name: "n".into(),
        email: "e".into(),
        age: 3,
    }
}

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
