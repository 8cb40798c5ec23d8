use futures::Stream;
use std::num::ParseIntError;

fn ports(list: String) -> impl Stream<Item = Result<u16, ParseIntError>> {
    coro::generator!(async move || {
        for entry in list.split(',') {
            let port: u16 = entry.parse()?;
            yield port;
        }
    })
}

#[coro::coroutine(yield = Result<u16, ParseIntError>)]
async fn port(entry: String) {
    yield_!(entry.parse::<u16>()?);
}

fn main() {}
