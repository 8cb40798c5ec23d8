//! Lists the distinct arrangements of some items in dictionary order.

#[coro::coroutine(yield = Vec<T>)]
fn permutations<T>(items: impl IntoIterator<Item = T>)
where
    T: Ord + Clone,
{
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    loop {
        yield_!(items.clone());
        let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else {
            break;
        };
        let successor = items.iter().rposition(|item| *item > items[pivot]).unwrap();
        items.swap(pivot, successor);
        items[pivot + 1..].reverse();
    }
}

#[test]
fn works() {
    let words: Vec<_> = permutations("noon".chars())
        .map(String::from_iter)
        .collect();
    assert_eq!(words, ["nnoo", "nono", "noon", "onno", "onon", "oonn"]);
    assert_eq!(permutations(1..=6).count(), 720);
    assert_eq!(permutations("mississippi".bytes()).count(), 34_650);
    assert_eq!(permutations(0..0).count(), 1);

    let deranged = |order: &Vec<usize>| order.iter().enumerate().all(|(i, &item)| i != item);
    assert_eq!(permutations(0..5).filter(deranged).count(), 44);
}
