//! A variable may be moved out before a yield and assigned again after it.

#[coro::coroutine(yield = Vec<i32>)]
fn batches(items: Vec<i32>, size: usize) {
    let mut batch = Vec::new();
    for item in items {
        batch.push(item);
        if batch.len() == size {
            yield_!(batch);
            batch = Vec::new();
        }
    }
    if !batch.is_empty() {
        yield_!(batch);
    }
}

#[coro::coroutine(yield = String)]
fn consumed_by_a_method(text: String) {
    let mut bytes = text.into_bytes();
    yield_!(bytes.len().to_string());
    bytes.reverse();
    let parsed = String::from_utf8(bytes);
    yield_!(parsed.unwrap());
    yield_!("end".into());
}

#[test]
fn works() {
    let all: Vec<_> = batches(vec![1, 2, 3, 4, 5], 2).collect();
    assert_eq!(all, [vec![1, 2], vec![3, 4], vec![5]]);
    let all: Vec<_> = consumed_by_a_method("abc".into()).collect();
    assert_eq!(all, ["3", "cba", "end"]);
}
