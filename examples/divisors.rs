//! A generator and its consumer: figure 2a of *Typing Coroutines*.

use coro::CoroutineState::Yielded;
use coro::Handle;

fn divisors_of(n: u32) -> Handle<u32> {
    Handle::new(move |current, ()| {
        for k in (1..=n).filter(|&k| n.is_multiple_of(k)) {
            current.suspend(k);
        }
    })
}

fn main() -> Result<(), coro::NotSuspended> {
    let divisors: Handle<u32> = divisors_of(24);
    while let Yielded(divisor) = divisors.try_resume(())? {
        print!("{divisor} ");
    }
    println!("finito");
    Ok(())
}
