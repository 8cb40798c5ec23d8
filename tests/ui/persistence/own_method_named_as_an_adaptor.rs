struct Deck(Vec<u8>);

impl Deck {
    fn take(&mut self, count: usize) -> Vec<u8> {
        self.0.split_off(count)
    }
}

#[coro::coroutine(serde, yield = u8)]
fn deal() {
    for card in Deck(vec![1, 2, 3]).take(2) {
        yield_!(card);
    }
}

fn main() {
    let _ = deal();
}
