//! A clone copies only what is still held: not a moved value, nor one that crosses no yield and is
//! not `Clone`.
use super::events::*;

struct Loud(Noisy);

impl Clone for Loud {
    fn clone(&self) -> Self {
        log(format!("+{}", self.0.0));
        Loud(self.0.clone())
    }
}

struct Unique;

#[coro::coroutine(yield = i32, clone)]
fn spend() {
    let coin = Loud(Noisy("coin"));
    yield_!(1);
    let ticket = Unique;
    drop(coin);
    let _ = { ticket };
    yield_!(2);
    let _receipt = Loud(Noisy("receipt"));
    yield_!(3);
}

#[test]
fn runs() {
    let mut co = spend();
    for events in [
        "Y(1) +coin ~coin",
        "~coin Y(2)",
        "Y(3) +receipt ~receipt",
        "~receipt Done(())",
    ] {
        feed(&mut co, [()]);
        drop(co.clone());
        expect(events);
    }
}
