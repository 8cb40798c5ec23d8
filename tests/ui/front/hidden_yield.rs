macro_rules! emit {
    ($value:expr) => {
        yield_!($value)
    };
}

// The inner yield must not suspend the outer coroutine.
#[coro::coroutine(yield = u8, stackful)]
fn outer() {
    let _inner = coro::generator!(machine, || {
        emit!(1);
    });
}

fn main() {}
