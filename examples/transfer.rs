//! Passing control sideways: rule T-TRA of *Typing Coroutines*, and the symmetric coroutines of
//! section 5.1 of *Revisiting Coroutines*.

use coro::symmetric::{Current, Peer};
use coro::{Handle, NotSuspended};

/// Two coroutines with different input types serve one caller.
fn typed() -> Result<(), NotSuspended> {
    let squarer: Handle<String, i64> = Handle::new(|current, mut number: i64| {
        loop {
            number = current.suspend(format!("{number} squared is {}", number * number));
        }
    });
    let parser: Handle<String, &str> = Handle::new(move |current, mut text: &str| {
        loop {
            text = match text.parse::<i64>() {
                Ok(number) => current.transfer(&squarer, number).expect("it never ends"),
                Err(_) => current.suspend(format!("{text} is no number")),
            };
        }
    });
    for text in ["7", "seven", "12"] {
        println!("{:?}", parser.try_resume(text)?);
    }
    Ok(())
}

/// Main, `ping` and `pong` are equals: each names who runs next.
fn symmetric() -> Result<(), NotSuspended> {
    let ping: Peer<u32> = Peer::new(|current, mut count: u32| {
        let ping: Peer<u32> = current.peer();
        let pong: Peer<u32> = Peer::new(move |current, mut count: u32| {
            loop {
                println!("pong {count}");
                count = current
                    .transfer(&ping, count + 1)
                    .expect("ping is waiting for this");
            }
        });
        while count < 4 {
            println!("ping {count}");
            count = current.transfer(&pong, count + 1).expect("pong never ends");
        }
        count
    });
    let main: Current<'_, u32> = Current::main();
    println!("main {}", main.transfer(&ping, 0)?);
    if let Err(error) = main.transfer(&ping, 0) {
        println!("{error}");
    }
    Ok(())
}

fn main() -> Result<(), NotSuspended> {
    typed()?;
    symmetric()
}
