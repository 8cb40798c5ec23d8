//! A `?` that a macro consumes for itself does not make the generator fallible.

macro_rules! attempt {
    ($($body:tt)*) => { (|| Some($($body)*))() };
}

#[coro::coroutine(yield = char)]
fn initials(names: &[Option<&str>]) {
    for name in names {
        let initial = attempt!(name.as_ref()?.chars().next()?);
        yield_!(initial.unwrap_or('-'));
    }
}

#[test]
fn works() {
    assert_eq!(
        initials(&[Some("fir"), None, Some(""), Some("yew")]).collect::<String>(),
        "f--y"
    );
}
