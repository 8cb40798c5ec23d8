//! A borrow of a local that is not used again does not block a yield, though it is still in scope.

#[coro::coroutine(yield = usize)]
fn fields(line: String) {
    let parts: Vec<&str> = line.split(',').collect();
    let n = parts.len();
    yield_!(n);
    yield_!(line.len());
}

struct Cursor<'a> {
    rest: &'a str,
}

impl Cursor<'_> {
    fn skip_spaces(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.rest.len()
    }
}

#[coro::coroutine(yield = usize)]
fn trimmed() {
    let mut text = String::from("  abc");
    let mut cursor = Cursor { rest: &text };
    let left = cursor.skip_spaces();
    yield_!(left);
    text.push('d');
    yield_!(text.len());
}

#[coro::coroutine(yield = i32)]
fn bump_last() {
    let mut values = vec![1, 2];
    let last = values.last_mut().unwrap();
    *last += 40;
    yield_!(0);
    yield_!(values[1]);
}

#[test]
fn works() {
    assert_eq!(fields("a,bb,c".to_string()).collect::<Vec<_>>(), [3, 6]);
    assert_eq!(trimmed().collect::<Vec<_>>(), [3, 6]);
    assert_eq!(bump_last().collect::<Vec<_>>(), [0, 42]);
}
