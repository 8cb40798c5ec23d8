macro_rules! present {
    ($value:expr) => {
        match $value {
            Some(value) => value,
            None => continue,
        }
    };
}

#[coro::coroutine(yield = u8)]
fn readings(all: Vec<Option<u8>>) {
    for reading in all {
        yield_!(present!(reading));
    }
}

fn main() {}
