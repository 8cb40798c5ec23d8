#[coro::coroutine(machine)]
fn formatted(#[resume] mut n: u32) {
    println!("{} {}", n, { n = yield_!(); n });
}

#[coro::coroutine(machine)]
fn compared_with_a_message(#[resume] mut n: u32) {
    assert_ne!(n, 0, "{}", if yield_!() > 1 { n += 1; 1 } else { 2 });
}

#[coro::coroutine(machine)]
fn compared_with_an_operand(#[resume] mut n: u32) {
    assert_eq!(n, { n += 1; 2 }, "{}", yield_!());
}

// A plain function reads the new element, so a copy of the array would be wrong.
#[coro::coroutine(machine)]
fn indexed(#[resume] _: usize) -> u32 {
    let mut items = [1, 2];
    items[{ items[0] = 5; yield_!() }]
}

fn main() {}
