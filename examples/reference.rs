//! A mutable reference whose only state is a coroutine's local: figure 2b of *Typing Coroutines*.

use std::convert::Infallible;

use coro::CoroutineState::Yielded;
use coro::{Handle, NotSuspended};

type Update = Box<dyn FnOnce(i32) -> i32>;

/// Resumed with a function, it applies that to its value and yields the result. It never returns,
/// so the type of a resume has no other case to handle.
struct Reference(Handle<i32, Update, Infallible>);

impl Reference {
    fn new(mut value: i32) -> Self {
        Self(Handle::new(move |current, mut update: Update| {
            loop {
                value = update(value);
                update = current.suspend(value);
            }
        }))
    }

    fn read(&self) -> Result<i32, NotSuspended> {
        let Yielded(value) = self.0.try_resume(Box::new(|value| value))?;
        Ok(value)
    }

    fn write(&self, value: i32) -> Result<(), NotSuspended> {
        self.0.try_resume(Box::new(move |_| value)).map(drop)
    }
}

fn main() -> Result<(), NotSuspended> {
    let reference: Reference = Reference::new(1);
    let before: i32 = reference.read()?;
    reference.write(2)?;
    println!("{before} {}", reference.read()?);
    Ok(())
}
