//! A retry policy that is told how each attempt went and answers with how long to wait.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use std::time::Duration;

enum Reply {
    Body(&'static str),
    Timeout,
    SlowDown { seconds: u64 },
    Refused(u16),
}

#[coro::coroutine(yield = Duration)]
fn retry(attempts: u32, #[resume] mut reply: Reply) -> Result<&'static str, String> {
    const CEILING: Duration = Duration::from_millis(500);
    let mut delay = Duration::from_millis(100);
    for attempt in 1.. {
        let pause = match reply {
            Reply::Body(body) => return Ok(body),
            Reply::Refused(code) => return Err(format!("{code} on attempt {attempt}")),
            _ if attempt == attempts => break,
            Reply::SlowDown { seconds } => Duration::from_secs(seconds),
            Reply::Timeout => {
                let pause = delay;
                delay = CEILING.min(delay * 2);
                pause
            }
        };
        reply = yield_!(pause);
    }
    Err(format!("gave up after {attempts} attempts"))
}

fn simulate(replies: impl IntoIterator<Item = Reply>) -> (Vec<u128>, Result<&'static str, String>) {
    let mut policy = retry(6);
    let mut pauses = Vec::new();
    for reply in replies {
        match policy.resume(reply) {
            Yielded(pause) => pauses.push(pause.as_millis()),
            Complete(outcome) => return (pauses, outcome),
        }
    }
    panic!("the policy wanted another attempt");
}

#[test]
fn works() {
    use Reply::*;
    let recovered = simulate([Timeout, SlowDown { seconds: 3 }, Timeout, Body("pong")]);
    assert_eq!(recovered, (vec![100, 3000, 200], Ok("pong")));

    let refused = simulate([Timeout, Refused(403)]);
    assert_eq!(refused, (vec![100], Err("403 on attempt 2".into())));

    let (pauses, outcome) = simulate(std::iter::repeat_with(|| Timeout));
    assert_eq!(pauses, [100, 200, 400, 500, 500]);
    assert_eq!(outcome.unwrap_err(), "gave up after 6 attempts");
}
