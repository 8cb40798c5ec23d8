#[coro::coroutine(yield = u64)]
fn collatz(mut n: u64, limit: u64) -> Option<u32> {
    let mut steps = 0;
    while n != 1 {
        yield_!(n);
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
        match n.checked_sub(limit) {
            Some(over) if over > 0 => return None,
            Some(_) => break,
            None => steps += 1,
        }
    }
    for _ in 0..steps {
        println!("{steps}");
    }
    let Some(total) = u32::checked_add(steps, 1) else {
        return None;
    };
    Some(total)
}
