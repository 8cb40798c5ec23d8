//! A clone taken before the start, at any yield or after the end carries on from there and leaves
//! the original alone.
#[coro::coroutine(yield = String, clone)]
fn story(hero: String) {
    yield_!(format!("meet {hero}"));
    let mut path = String::new();
    for step in ['n', 'e'] {
        path.push(step);
        yield_!(path.clone());
    }
    yield_!(hero + &path);
}

#[test]
fn runs() {
    let all = ["meet al", "n", "ne", "alne"];
    let mut co = story("al".to_string());
    for taken in 0..=all.len() {
        assert_eq!(co.clone().collect::<Vec<_>>(), all[taken..]);
        assert_eq!(co.next().as_deref(), all.get(taken).copied());
    }
    assert_eq!(co.clone().next(), None);
}
