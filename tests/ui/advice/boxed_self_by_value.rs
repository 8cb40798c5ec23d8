struct Bag(Vec<u32>);
impl IntoIterator for Bag {
    type Item = u32;
    type IntoIter = coro::Boxed<'static, u32>;
    #[coro::coroutine(yield = u32, boxed)]
    fn into_iter(self) {
        for n in self.0 {
            yield_!(n);
        }
    }
}
fn main() {}
