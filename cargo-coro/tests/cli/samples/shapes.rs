//! One coroutine of each shape and kind.

#[coro::coroutine(yield = (u32, u32))]
fn nested_loops(n: u32) {
    for i in 0..n {
        for j in 0..i {
            yield_!((i, j));
        }
    }
}

#[coro::coroutine(yield = i32)]
fn resume_value(#[resume] a: i32) -> i32 {
    let c = yield_!(a + 2);
    c * 2
}

#[coro::coroutine(yield = u8)]
fn conditional_move(text: String, early: bool) {
    if early {
        drop(text);
    }
    yield_!(1);
}

#[coro::coroutine(yield = (u32, u32))]
fn delegation() {
    yield_from!(nested_loops(3));
}

#[coro::coroutine(yield = usize, pinned)]
fn pinned(text: String) {
    for word in text.split(' ') {
        yield_!(word.len());
    }
}

#[coro::coroutine(yield = u8)]
fn stackful() {
    [1, 2].into_iter().for_each(|n| yield_!(n));
    yield_!(3);
}

#[coro::coroutine(yield = u8)]
async fn stream() {
    yield_!(std::future::ready(1).await);
}

#[coro::coroutine(yield = u8, boxed)]
fn boxed(n: u8) {
    yield_!(n);
}

fn main() {
    let evens = coro::generator!(|| for n in [1, 2, 3, 4] {
        if n % 2 == 0 {
            yield n
        }
    });
    println!("{:?}", evens.collect::<Vec<_>>());
    println!("{:?}", delegation().collect::<Vec<_>>());
    println!("{:?}", coro::Coroutine::resume(&mut resume_value(), 20));
    println!("{:?}", conditional_move("a".into(), true).collect::<Vec<_>>());
    println!("{:?}", pinned("a bc".into()).into_iter().collect::<Vec<_>>());
    println!("{:?}", stackful().chain(boxed(4)).collect::<Vec<_>>());
    drop(stream());
}
