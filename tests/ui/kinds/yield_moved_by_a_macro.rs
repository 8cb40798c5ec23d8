macro_rules! later {
    ($value:expr) => {
        async { $value }
    };
}

#[coro::coroutine(yield = u8)]
async fn stream() {
    futures::executor::block_on(later!(yield_!(1)));
}

fn main() {}
