// The hidden trait is no way around `scoped`.
fn step(body: &mut impl coro::__private::StackBody<()>) {
    body.step(());
}

fn main() {}
