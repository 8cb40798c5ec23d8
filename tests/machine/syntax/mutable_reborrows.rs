//! A borrow made through a `&mut` argument may cross a yield, or be yielded.

#[coro::coroutine(yield = i32)]
fn running_totals(rows: &mut [Vec<i32>]) {
    let mut total = 0;
    for row in rows.iter_mut() {
        for cell in row.iter_mut() {
            yield_!(*cell);
            total += *cell;
            *cell = total;
        }
    }
}

#[coro::coroutine(yield = &'a mut [u8])]
fn growing_chunks<'a>(mut rest: &'a mut [u8]) {
    let mut size = 1;
    while size <= rest.len() {
        let (chunk, tail) = rest.split_at_mut(size);
        yield_!(chunk);
        rest = tail;
        size += 1;
    }
}

fn append(out: &mut Vec<i32>, n: i32) {
    out.push(n);
}

#[coro::coroutine(yield = usize)]
fn lends_between_yields(out: &mut Vec<i32>) {
    for n in 0..2 {
        append(out, n);
        yield_!(out.len());
    }
    append(out, 9);
}

#[test]
fn works() {
    let mut rows = [vec![1, 2], vec![], vec![3]];
    assert_eq!(running_totals(&mut rows).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(rows, [vec![1, 3], vec![], vec![6]]);
    let mut bytes = [0; 7];
    for chunk in growing_chunks(&mut bytes).collect::<Vec<_>>() {
        chunk.fill(chunk.len() as u8);
    }
    assert_eq!(bytes, [1, 2, 2, 3, 3, 3, 0]);
    let mut out = vec![];
    assert_eq!(lends_between_yields(&mut out).collect::<Vec<_>>(), [1, 2]);
    assert_eq!(out, [0, 1, 9]);
}
